"""Files as students and registrars produce them, and downloads from Moodle 4.3. The names are invented."""

import shutil
from zipfile import ZipFile

import pytest

from ltigrade.errors import InputError
from ltigrade.exams.store import load_exam
from ltigrade.workflows.grading.grade import grade
from ltigrade.workflows.making.make import make
from tests.exams.classroom import edit_review, issue, rows_of, save
from tests.exams.samples import EXAM, SAMPLES

FILES, MOODLE = SAMPLES / "handed-in", SAMPLES / "moodle"
WORKSHEET, WRONG_ID = MOODLE / "grading-worksheet.csv", MOODLE / "submissions-files-wrong-id.zip"
OTHERS = {"1002": "18", "001001": "20", "noid@example.invalid": "20"}


def standing(graded):
    """A total, or 'pending', for everyone who is not missing."""
    rows = rows_of(graded.folder / "grades.csv")
    return {
        r["id"]: r["total" if r["status"] == "graded" else "status"] for r in rows if r["status"] != "missing"
    }


@pytest.mark.parametrize(
    ("name", "student", "total"),
    [
        ("working-above.txt", "1002", "9"),
        ("first-label-lost.txt", "1002", "9"),
        ("label-swallowed.txt", "1002", "9"),
        ("sheet-numbers.txt", "1002", "4"),
        ("markdown.md", "1002", "9"),
        ("word/1002.docx", "1002", "9"),
        ("matlab/1003.m", "1003", "9"),
        ("noid/1002.txt.txt", "1002", "9"),
    ],
)
def test_a_students_file(tmp_path, name, student, total):
    graded = grade(EXAM, [FILES / name, FILES / "classmate.txt"], out=tmp_path)
    assert (standing(graded), graded.to_review) == ({student: total, "1004": "9"}, 0)


def test_a_forms_row_counter_is_no_id(tmp_path):
    graded = grade(FILES / "lettered", FILES / "msforms-german.csv", out=tmp_path)
    assert list(graded.totals) == ["cy@example.edu"]
    assert any("handed in more than once" in warning for warning in graded.warnings)


def test_an_untouched_row_is_absent_until_a_score_is_given(tmp_path):
    book, out = save(tmp_path / "book.csv", "id,Quiz\n1001,\n1002,7\n"), tmp_path / "out"
    graded = grade(EXAM, FILES / "absent-row.csv", out=out, gradebook=book, column="Quiz")
    assert (standing(graded), graded.upload.read_text()) == ({"1001": "3"}, "id,Quiz\n1001,3\n1002,7\n")
    shutil.copy(FILES / "score-for-missing.csv", out / "review.csv")
    graded = grade(EXAM, out=out)
    assert (standing(graded)["1002"], graded.upload.read_text()) == ("2", "id,Quiz\n1001,3\n1002,2\n")
    assert [change.why for change in graded.changes] == ["review: a score of 100%"]


@pytest.mark.parametrize(
    ("roster", "first", "columns", "warning"),
    [
        (FILES / "roster-uin.csv", ("650001", "Jo Bell"), "id = 'UIN'", ""),
        (FILES / "roster-sis.csv", ("501", "Jo Bell"), "id = 'Student ID'", "'Student SIS ID' may hold them"),
        (FILES / "roster-korean.csv", ("20260001", "김하늘"), "id = '학번', name = '이름'", ""),
        (MOODLE / "gradebook.ods", ("1005", "Sam Lee"), "email = 'Email address'", "there is no id"),
    ],
)
def test_a_registrars_roster(tmp_path, roster, first, columns, warning):
    made = make(FILES / "mini.toml", roster=roster, out=tmp_path, engine="none")
    sheet = load_exam(tmp_path).variants[0]
    assert ((sheet.id, sheet.name), columns in made.columns) == (first, True)
    assert [warning in each for each in made.warnings] == [True] * bool(warning)


def test_the_blank_form_says_how_to_fill_it_in_and_is_read_back(tmp_path):
    make(FILES / "mini.toml", variants=2, out=tmp_path, engine="none")
    form, key = (tmp_path / "answers" / "B.txt").read_text(), rows_of(tmp_path / "key.csv")[1]["d.a"]
    assert form.startswith("# Type each answer after its label")
    filled = save(tmp_path / "B.txt", form.replace("id: ", "id: 77").replace("d.a: ", f"d.a: {key}"))
    graded = grade(tmp_path, filled)
    assert (graded.totals, graded.warnings) == ({"77": 2}, ())


def test_another_students_id_changes_nobody_elses_marks(tmp_path):
    graded = grade(MOODLE / "exam", WRONG_ID, out=tmp_path)
    assert standing(graded) == OTHERS | {"1005": "pending", "1006": "pending"}
    graded = grade(MOODLE / "exam", [WRONG_ID, WORKSHEET], out=tmp_path)
    assert standing(graded) == OTHERS | {"1005": "20", "1006": "pending"}
    (row,) = rows_of(tmp_path / "review.csv")
    assert (row["id"], row["part"], row["readings"]) == ("1006", "file", "1006 => 0 of 20")
    assert row["reason"].startswith("1006 uploaded it, but it says that it is 001001's.")
    edit_review(tmp_path, "1006", "file", corrected_answer="1006")
    assert standing(grade(MOODLE / "exam", out=tmp_path)) == OTHERS | {"1005": "20", "1006": "0"}
    edit_review(tmp_path, "1006", "file", corrected_answer="Ignore")
    assert standing(grade(MOODLE / "exam", out=tmp_path)) == OTHERS | {"1005": "20"}


def test_namesakes_are_settled_in_the_review_and_stay_so(tmp_path):
    download, out = MOODLE / "submissions-files.zip", tmp_path / "out"
    grade(MOODLE / "exam", download, out=out)
    assert {row["readings"] for row in rows_of(out / "review.csv")} == {"1005 => 20 of 20 | 1006 => 0 of 20"}
    for cells, message in (
        ({"score": "3"}, "takes no score"),
        ({"corrected_answer": "99"}, "not on the roster"),
    ):
        edit_review(out, "1006", "file", **{"score": ""} | cells)
        with pytest.raises(InputError, match=message):
            grade(MOODLE / "exam", out=out)
    edit_review(out, "1006", "file", corrected_answer="1005")
    assert standing(grade(MOODLE / "exam", out=out)) == OTHERS | {"1005": "20"}
    ZipFile(download).extractall(tmp_path / "unpacked")
    for lost in ("review.csv", "decisions.json"):
        (out / lost).unlink()
        graded = grade(MOODLE / "exam", tmp_path / "unpacked", out=out)
        assert (standing(graded), graded.to_review) == (OTHERS | {"1005": "20"}, 0)


def test_online_text_with_the_worksheet_of_another_assignment(tmp_path):
    graded = grade(MOODLE / "exam", [MOODLE / "submissions-onlinetext.zip", WORKSHEET], out=tmp_path)
    assert standing(graded) == {"1002": "20", "001001": "20"}


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "ods"])
def test_each_form_of_moodles_gradebook_gives_one_upload(tmp_path, suffix):
    options = {"gradebook": MOODLE / f"gradebook.{suffix}", "column": "Homework files", "out_of": 100}
    graded = grade(MOODLE / "exam", [MOODLE / "submissions-files.zip", WORKSHEET], out=tmp_path, **options)
    rows = rows_of(tmp_path / "upload.csv")
    assert list(rows[0]) == [
        "First name",
        "Last name",
        "ID number",
        "Email address",
        "Assignment: Homework files (Real)",
    ]
    assert [list(row.values())[-1] for row in rows] == ["100", "-", "90", "100", "100", "-"]
    with ZipFile(graded.feedback_zip) as archive:
        assert len(archive.namelist()) == 4
        page = archive.read("Sam Lee_6_assignsubmission_file/feedback.html")
    assert page == (tmp_path / "feedback" / "1005.html").read_bytes()


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("Număr matricol;Prenume;Nume", "Jan Bos"),
        ("Reg. Number;Roepnaam;Achternaam", "Jan Bos"),
        ("NIM;Nama Mahasiswa;Kelas", "Jan"),
    ],
)
def test_more_registrars_headings(tmp_path, heading, name):
    roster = save(tmp_path / "roster.csv", f"{heading}\n1234;Jan;Bos\n")
    make(FILES / "mini.toml", roster=roster, out=tmp_path / "exam", engine="none")
    assert [(sheet.id, sheet.name) for sheet in load_exam(tmp_path / "exam").variants] == [("1234", name)]


def test_a_student_is_told_their_files_name_and_the_instructor_its_place(tmp_path):
    issue(tmp_path / "exam")
    save(tmp_path / "private" / "s3 {0}.pdf", b"%PDF-1.4")
    save(tmp_path / "private" / "s4.txt", "id: s4\nno labels")
    graded = grade(tmp_path / "exam", save(tmp_path / "private" / "007.pdf", b"%PDF-1.4").parent)
    for student, name, cause in (("007", "007.pdf", "is a PDF"), ("s4", "s4.txt", "has no line")):
        page = (graded.folder / "feedback" / f"{student}.html").read_text(encoding="utf-8")
        assert f"{name} {cause}" in page and "private" not in page
        assert any(f"{tmp_path / 'private' / name} {cause}" in warning for warning in graded.warnings)
    assert any("s3 {0}.pdf is a PDF" in warning for warning in graded.warnings)
