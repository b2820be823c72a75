import shutil
from pathlib import Path

import pytest
from openpyxl import Workbook

from ltigrade.errors import InputError
from ltigrade.progress import watching
from ltigrade.workflows.grading.grade import grade
from tests.exams.classroom import FULL, edit_review, everyone, issue, rows_of, save, table, wide

SAMPLE = Path(__file__).parents[2] / "formats" / "grading-1"
TROUBLE = {
    "007": {"det.a": "3-Jan"},
    "s3": {"modes.b.T": "[1, 1; -5", "modes.b.J": "[-5 0; 0"},
    "s4": {"det.a": "0.11"},
}


@pytest.fixture
def exam(tmp_path):
    folder = tmp_path / "exam"
    issue(folder)
    grade(folder, save(folder / "in.csv", wide(everyone(TROUBLE))))
    return folder


@pytest.fixture
def out(exam):
    return exam / "grades"


def moves(graded):
    return [
        (change.student, change.label, change.before, change.after, change.why) for change in graded.changes
    ]


def test_doubtful_answers_are_pending_with_the_verdict_of_each_reading(out):
    assert [(row["total"], row["pending"]) for row in rows_of(out / "grades.csv")[:3]] == [
        ("10", "2"), ("12", "0"), ("9", "3"),
    ]  # fmt: skip
    rows = rows_of(out / "review.csv")
    assert [(row["id"], row["part"]) for row in rows] == [
        ("007", "det.a"),
        ("s3", "modes.b.T"),
        ("s3", "modes.b.J"),
    ]
    assert rows[0]["readings"] == "1/3 => correct (2 of 2) | 3/1 => incorrect (0 of 2)"


def test_an_ambiguous_answer_shows_both_readings(exam):
    answer = "[2e-t - exp(-2t), exp(-t) - exp(-2t); 2exp(-2t) - 2exp(-t), 2exp(-2t) - exp(-t)]"
    graded = grade(exam, save(exam / "in.csv", wide(everyone({"007": {"modes.c": answer}}))))
    readings = rows_of(graded.folder / "review.csv")[0]["readings"].split(" | ")
    assert sorted(reading.endswith("=> correct (5 of 5)") for reading in readings) == [False, True]


def test_a_correction_and_a_score_settle_answers_and_outlive_the_review(exam, out):
    edit_review(out, "007", "det.a", corrected_answer="1/3")
    edit_review(out, "s3", "modes.b.J", score="1,5", comment="Close your brackets.")
    graded = grade(exam)
    assert (graded.pending, graded.to_review) == ({}, 0)
    assert moves(graded) == [
        ("007", "det.a", None, 2, "review: read as 1/3"),
        ("s3", "modes.b", None, 1.5, "review: a score of 50%"),
    ]
    assert "Close your brackets." in (out / "feedback" / "s3.html").read_text(encoding="utf-8")
    for lost in ("review.csv", "decisions.json"):
        (out / lost).unlink()
        assert grade(exam, exam / "in.csv").totals == graded.totals


def test_a_review_saved_by_excel_keeps_every_edit(exam, out):
    edit_review(out, "007", "det.a", corrected_answer="'1/3", checked_by="Zoë")
    for _ in range(2):
        rows = rows_of(out / "review.csv")
        resaved = [list(rows[0]), *([cell.lstrip("0") for cell in row.values()] for row in reversed(rows))]
        save(out / "review.csv", table(resaved, ";").encode("cp1252"))
        assert grade(exam).totals["007"] == FULL
    assert rows_of(out / "review.csv")[-1]["checked_by"] == "Zoë"


def test_a_review_saved_as_a_workbook_is_read_once(exam, out):
    book, rows = Workbook(), rows_of(out / "review.csv")
    book.active.append(list(rows[0]))
    book.active.append(list((rows[0] | {"id": 7, "score": 0.5}).values()))
    book.save(out / "review.xlsx")
    assert grade(exam).totals["007"] == 10.5
    edit_review(out, "007", "det.a", score="1")
    assert grade(exam).totals["007"] == grade(exam).totals["007"] == 11


def test_clearing_a_cell_withdraws_a_decision_but_an_old_copy_does_not(exam, out):
    old_copy = (out / "review.csv").read_bytes()
    edit_review(out, "007", "det.a", score="1")
    grade(exam)
    save(out / "review.csv", old_copy)
    assert grade(exam).totals["007"] == 11
    edit_review(out, "007", "det.a", score="")
    assert grade(exam).pending["007"] == 2


def test_a_decision_lapses_when_the_answer_changes_and_returns_with_it(exam, out):
    edit_review(out, "007", "det.a", score="1")
    graded = grade(exam, save(exam / "later.csv", wide(everyone(TROUBLE | {"007": {"det.a": "9"}}))))
    assert graded.totals["007"] == 10
    assert "not applied" in graded.warnings[0]
    assert [rows_of(out / "review.csv")[-1][column] for column in ("status", "score")] == ["lapsed", "1"]
    assert grade(exam, exam / "in.csv").totals["007"] == 11


def test_an_edit_in_the_wrong_column_is_pointed_out_and_kept(exam, out):
    edit_review(out, "007", "det.a", answer="1/3")
    assert "nothing new under corrected_answer" in grade(exam).warnings[0]
    assert rows_of(out / "review-before.csv")[0]["answer"] == "1/3"


def test_an_added_row_overrides_any_mark(exam, out):
    with (out / "review.csv").open("a", encoding="utf-8") as file:
        file.write("120,,modes.b,,,,,,50%\n")
    assert moves(grade(exam)) == [("0120", "modes.b", 3, 1.5, "review: a score of 50%")]


def test_a_review_saved_during_the_grading_is_left_alone(exam, out):
    with watching(lambda *_: edit_review(out, "007", "det.a", score="2")):
        graded = grade(exam)
    assert "saved during the grading" in graded.warnings[0]
    assert grade(exam).totals["007"] == FULL


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"det.a": {"score": "7"}}, "line 2: the score is '7'. Give points from 0 to 2"),
        ({"det.a": {"corrected_answer": "3-Jan"}}, "turned this into a date"),
        ({"det.a": {"score": "1", "id": "s4"}}, "that of 007's det.a"),
        ({"modes.b.T": {"score": "1"}, "modes.b.J": {"score": "2"}}, "two scores for modes.b"),
    ],
)
def test_an_edit_that_cannot_be_taken_changes_nothing(exam, out, edits, message):
    for label, cells in edits.items():
        edit_review(out, "007" if label == "det.a" else "s3", label, **cells)
    before = {path: path.read_bytes() for path in out.glob("*.*")}
    with pytest.raises(InputError, match=message):
        grade(exam)
    assert {path: path.read_bytes() for path in out.glob("*.*")} == before


def test_a_change_of_tolerance_shows_who_moved_and_holds_until_restored(exam, out):
    reason = "the tolerance changed from 3 digits to 2 digits"
    ((student, _, before, after, why),) = moves(grade(exam, tolerance={"all": "2digits"}))
    assert (student, before < 2, after, why) == ("s4", True, 2, reason)
    assert rows_of(out / "changes.csv")[0]["why"] == reason
    assert grade(exam, exam / "in.csv").changes == ()
    assert grade(exam, restore="all").totals["s4"] < FULL


def test_a_score_follows_a_change_of_points(exam, out):
    edit_review(out, "007", "det.a", score="1")
    grade(exam)
    graded = grade(exam, points={"det.a": 5})
    assert (graded.maximum, moves(graded)[0]) == (
        15,
        ("007", "det.a", 1, 2.5, "the points changed from 2 to 5"),
    )
    assert rows_of(out / "review.csv")[-1]["score"] == "2.5"


def test_a_percentage_in_a_workbook_is_no_number_of_points(exam, out):
    book = Workbook()
    book.active.append(["id", "part", "corrected_answer", "score", "comment", "ref"])
    book.active.append(["007", "det.a", None, 0.75])
    book.active["D2"].number_format = "0%"
    book.save(out / "review.xlsx")
    assert grade(exam).totals["007"] == 11.5


def test_a_dropped_part_leaves_the_maximum_and_the_review(exam):
    graded = grade(exam, drop="modes.b")
    assert (graded.maximum, graded.pending, graded.to_review) == (9, {"007": 2}, 1)
    assert {(change.label, change.why) for change in graded.changes} == {("modes.b", "the part was dropped")}


def test_a_moved_folder_regrades(exam):
    assert grade(exam.rename(exam.with_name("moved"))).changes == ()


@pytest.mark.parametrize("name", ["decisions.json", "marks.json"])
@pytest.mark.parametrize(("content", "message"), [("{", "damaged"), ('{"format": 99}', "newer ltigrade")])
def test_unreadable_records_are_not_overwritten(exam, out, name, content, message):
    save(out / name, content)
    with pytest.raises(InputError, match=message):
        grade(exam)
    assert (out / name).read_text() == content


@pytest.mark.parametrize("lost", ["review.csv", "decisions.json"])
def test_format_1_still_regrades(tmp_path, lost):
    """Either file alone carries the decisions on answers."""
    shutil.copytree(SAMPLE, tmp_path / "exam")
    (tmp_path / "exam" / "grades" / lost).unlink()
    graded = grade(tmp_path / "exam", points={"modes.c": 6} if lost == "decisions.json" else None)
    assert (graded.totals["007"], graded.totals["s3"], graded.changes) == (13, 11.5, ())


def test_format_1_keeps_its_decisions_on_answer_files(tmp_path):
    """Version 0.1 sent the sign-off to review, gave 0 for the working, and did not see the PDF."""
    shutil.copytree(SAMPLE.with_name("grading-1-files"), tmp_path / "exam")
    graded = grade(tmp_path / "exam")
    assert (graded.totals["1002"], graded.totals["1003"], graded.adjustments) == (
        7,
        1.5,
        ("modes.d is dropped",),
    )
    assert "lapsed" not in {row["status"] for row in rows_of(graded.folder / "review.csv")}


def test_format_1_keeps_whose_a_file_is_and_the_columns_maximum(tmp_path):
    shutil.copytree(SAMPLE.with_name("grading-1-owners"), tmp_path / "exam")
    graded = grade(tmp_path / "exam")
    assert (graded.changes, graded.upload.read_text()) == ((), "id,Quiz\n1002,100\n")


def test_format_1_keeps_scores_for_what_it_could_not_read(tmp_path):
    """Version 0.1 saw nothing in 1002's Word file, and ran 1003's `1c)` into the answer before."""
    exam = shutil.copytree(SAMPLE.with_name("grading-1-unread"), tmp_path / "exam")
    for first in (True, False):
        graded = grade(exam)
        assert (graded.totals["1002"], graded.totals["1003"]) == (7.5, 8.25)
        assert {row["status"] for row in rows_of(graded.folder / "review.csv")} == {"settled"}
        assert any("Your decisions stand" in warning for warning in graded.warnings) == first
    graded = grade(exam, save(exam / "later.txt", "id: 1002\nmodes.a: -4, -3"))
    assert graded.totals["1002"] == 2


def test_format_1_lets_a_score_lapse_for_an_answer_that_has_changed(tmp_path):
    exam = shutil.copytree(SAMPLE.with_name("grading-1-unread"), tmp_path / "exam")
    save(exam / "in" / "1003.txt", "id: 1003\nmodes.b: 4711")
    assert grade(exam).totals["1003"] == 0


def test_format_2_keeps_marks_from_the_desk_the_forms_and_the_review(tmp_path):
    """1001 sat an earlier printing, 1002 is in answers.xlsx, and 1003 in marks.xlsx."""
    graded = grade(shutil.copytree(SAMPLE.with_name("grading-2"), tmp_path / "exam"))
    assert graded.totals == {"1001": 7.5, "1002": 3, "1003": 7.5}
    assert (graded.pending, graded.changes, graded.warnings) == ({}, (), ())


def test_a_score_for_a_blank_lapses_when_a_file_comes_in_later(exam, out):
    grade(exam, save(exam / "s3.txt", "id: s3\nmodes.a: 1"))
    save(out / "review.csv", "id,part,corrected_answer,score,comment,ref\ns3,det.a,,1,,\n")
    assert grade(exam).totals["s3"] == 1
    assert grade(exam, save(exam / "s3.txt", "id: s3\ndet.a: 1/7")).totals["s3"] == 2
