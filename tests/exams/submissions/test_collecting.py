import datetime
import io
import zipfile

import pytest
from openpyxl import Workbook

from ltigrade.errors import InputError
from ltigrade.exams.submissions.collecting import Collector
from ltigrade.exams.submissions.headings import headings_of
from ltigrade.exams.submissions.matching import match_submissions, roster_of
from ltigrade.files.spreadsheet_damage import Damaged
from tests.exams.classroom import LABELS, STUDENTS, email, everyone, issue, right, save, table, wide

ROWS = wide(everyone())
EXPECTED = {student: [answers] for student, answers in everyone()}


@pytest.fixture
def read(tmp_path):
    """Gives each student's attempts, and all notices as one text."""

    def read(*contents, name="in.csv", lettered=False, **options):
        exam = issue(tmp_path / "exam", lettered)
        collector = Collector(headings_of(exam), roster_of(exam), **options)
        for number, content in enumerate(contents):
            path = tmp_path / str(number) / name
            if isinstance(content, dict):
                for member, text in content.items():
                    save(path / member, text)
            else:
                save(path, content)
            collector.add(path)
        matches, notices = match_submissions(exam, collector.submissions)
        notices += filter(None, (matched.repeat_notice("last") for matched in matches))
        attempts = {matched.student.id: matched.attempts() for matched in matches if matched.submissions}
        return attempts, "\n".join(collector.notices + notices)

    return read


def workbook(rows):
    book, buffer = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


def archive(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as zipped:
        for name, content in files.items():
            zipped.writestr(name, content)
    return buffer.getvalue()


def form(student, answers=None):
    return f"id: {student}\n" + "".join(
        f"{label}: {text}\n" for label, text in (answers or right(student)).items()
    )


TABLES = {
    "clean": table(ROWS),
    "UTF-16 with tabs": table(ROWS, "\t").encode("utf-16"),
    "semicolons under a title": "Quiz 1; modes\n\n" + table(ROWS, ";"),
    "columns reversed, in capitals": table(
        [[cell.upper() for cell in ROWS[0][::-1]], *(r[::-1] for r in ROWS[1:])]
    ),
    "leading zeros lost": table([[row[0].lstrip("0"), *row[1:]] for row in ROWS]),
    "names alone": table([row[1:] for row in ROWS]),
    "names under Student": table([["Student", *LABELS], *(row[1:] for row in ROWS[1:])]),
    "xlsx": workbook([[int(row[0]) if row[0].isdigit() else row[0], *row[1:]] for row in ROWS]),
    "long": table(
        [["Student", "Part", "Answer"], *([s, *pair] for s, a in everyone() for pair in a.items())]
    ),
    "long, with the label in three columns": table(
        [["id", "problem", "part", "field", "answer"]]
        + [
            [s, *[*label.split("."), ""][:3], text]
            for s, answers in everyone()
            for label, text in answers.items()
        ]
    ),
    "two fields in a cell": table(
        [["id", "modes.a", "modes.b", "modes.c", "det.a"]]
        + [[row[0], row[2], f"T = {row[3]}, J = {row[4]}", *row[5:]] for row in ROWS[1:]]
    ),
    "Google Forms": table(
        [["Timestamp", "Email Address", "Score", *(f"Your answer to {label}." for label in LABELS)]]
        + [["3/9/2026 10:00:00", email(row[0]).upper(), "0 / 5", *row[2:]] for row in ROWS[1:]]
    ),
    "Microsoft Forms": workbook(
        [["ID", "Start time", "Completion time", "Email", "Name", "Student ID", *LABELS, "Points - det.a"]]
        + [[7, "", "", "anonymous", "", row[0], *row[2:], 0] for row in ROWS[1:]]
    ),
}


@pytest.mark.parametrize("kind", TABLES)
def test_an_ordinary_table_reads_as_the_clean_one(read, kind):
    assert read(TABLES[kind]) == (EXPECTED, "")


def test_a_table_saved_as_unicode_text(read):
    assert read(TABLES["UTF-16 with tabs"], name="in.txt") == (EXPECTED, "")


def test_answer_files_in_a_folder_or_a_zip(read):
    files = {
        f"{name}_1_assignsubmission_file_/answers.txt": form(student) for student, name in STUDENTS.items()
    }
    files["__MACOSX/._answers.txt"] = "\0\5"
    assert read(files, name="in") == read(archive(files), name="in.zip") == (EXPECTED, "")


def test_an_answer_runs_on_to_the_next_label(read):
    text = "Name: Al Ng\r\nMODES.B.T : [1 1\r\n -5 -6]\r\n\r\nmodes.b.J:\r\ndet.a:\r\n1/7\r\n"
    attempts, _ = read(text.encode("utf-16"), name="s3.txt")
    assert attempts == {"s3": [{"modes.b.T": "[1 1\n -5 -6]", "modes.b.J": "", "det.a": "1/7"}]}


def test_every_file_that_is_passed_over_is_named(read):
    files = {"s3.txt": form("s3"), "scan.pdf": "%PDF-", "notes.txt": "hello", "007.txt": form("s4")}
    attempts, notices = read(files | {"x.txt": form("nobody", right("s3"))}, name="in")
    assert list(attempts) == ["s3"]
    assert all(f"{name}" in notices for name in ("scan.pdf", "notes.txt", "named after 007", "nobody"))


def test_unknown_students_and_labels_are_named(read):
    rows = [["id", "name", "part", "answer"], ["s9", "Al Ng", "det.a", "1"], ["s4", "", "det.z", "1"]]
    attempts, notices = read(rows)
    assert attempts == {}
    assert "line 2 (s9, Al Ng) was not graded: not on the roster, where that name has the id s3" in notices
    assert "line 3 was not graded: the exam has no label 'det.z'" in notices


def test_an_id_and_an_email_that_disagree_are_not_guessed_at(read):
    rows = [["id", "email", "det.a"], ["s3", email("s4"), "1"]]
    attempts, notices = read(rows)
    assert (attempts, "--id-column" in notices) == ({}, True)
    assert read(rows, id_column="Email") == ({"s4": [{"det.a": "1"}]}, "")


def test_files_for_different_parts_add_up_to_one_attempt(read):
    assert read([row[:4] for row in ROWS], [row[:2] + row[4:] for row in ROWS]) == (EXPECTED, "")


def test_a_long_table_that_repeats_every_part_is_two_attempts(read):
    rows = [["s3", label, text] for text in "12" for label in LABELS]
    assert read([["id", "part", "answer"], *rows])[0] == {
        "s3": [dict.fromkeys(LABELS, text) for text in "12"]
    }


def test_an_empty_row_replaces_nothing(read):
    attempts, notices = read([*ROWS, ["s3", "Al Ng"]])
    assert (attempts, "Duplicate: s3" in notices) == (EXPECTED, True)


@pytest.mark.parametrize(
    ("first", "second", "order"),
    [
        ("2026-03-09 10:00", "2026-03-09 09:00", "21"),
        ("3/9/2026 1:00:00 PM", "3/9/2026 11:00:00 AM", "21"),
        ("01/04/2026 10:00", "31/03/2026 10:00", "21"),
        ("2026/03/09 1:00:00 PM GMT+1", "2026/03/09 9:00:00 AM GMT+1", "21"),
        ("3/2/2026", "2/3/2026", "12"),  # either could be first, so the rows' order stands
        ("soon", "later", "12"),
    ],
)
def test_repeats_go_by_their_timestamps(read, first, second, order):
    attempts, _ = read([["Timestamp", "id", "det.a"], [first, "s3", "1"], [second, "s3", "2"]])
    assert "".join(attempt["det.a"] for attempt in attempts["s3"]) == order


def test_what_a_workbook_did_to_answers_is_noticed(read):
    row = ["s3", datetime.datetime(2026, 1, 2), "#NAME?", "=-exp(t)", "=-1/3", 0.25]
    (answers,) = read(workbook([["id", *LABELS], row]))[0]["s3"]
    assert [isinstance(text, Damaged) for text in answers.values()] == [True, True, True, False, False]
    assert (answers["modes.b.J"].readings, answers["modes.c"], answers["det.a"]) == (
        ("-exp(t)",),
        "-1/3",
        "0.25",
    )


def test_a_row_split_at_an_unquoted_comma_is_not_trusted(read):
    (answers,) = read("id,modes.a,det.a\ns3,-5, -6,1/7\n")[0]["s3"]
    assert all(isinstance(text, Damaged) for text in answers.values())


def test_lettered_versions_come_from_the_variant_column(read):
    rows = [
        ["id", "Version", "det.a"],
        ["1", "b", "1"],
        ["2", "Version A", "2"],
        ["3", "C", "3"],
        ["4", "", "4"],
    ]
    attempts, notices = read(rows, lettered=True)
    assert list(attempts) == ["1", "2"]
    assert "no version 'C'" in notices
    assert "line 5 (4) was not graded: it names no version" in notices


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["id", "name", "det.a"], ["A", "Al", "1"], ["A", "Bo", "2"]], "several students have the id A"),
        ([["id", "variant", "det.a"], ["1", "A", "1"], ["1", "B", "2"]], "on version B"),
    ],
)
def test_lettered_rows_that_conflict_are_refused(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(rows, lettered=True)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (["id", "Question 1"], "no column of answers"),
        (["who", "det.a"], "--id-column"),
        (["id", "det.a", "DET.A"], "two columns for det.a"),
        (["id", "det.a", "mode.c"], "'mode.c'.*'modes.c'"),
    ],
)
def test_an_unclear_header_names_the_cure(read, header, message):
    with pytest.raises(InputError, match=message):
        read([header, ["s3", "1", "1"][: len(header)]])
