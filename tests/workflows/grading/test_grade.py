import pytest
from openpyxl import load_workbook

from ltigrade.errors import InputError
from ltigrade.exams.labels import keys_of
from ltigrade.exams.submissions.forms import write_forms, write_key_table
from ltigrade.workflows.grading import batch
from ltigrade.workflows.grading.grade import grade
from tests.exams.classroom import FULL, LABELS, STUDENTS, everyone, issue, right, rows_of, save, wide


def with_forms(exam, folder):
    keys = [keys_of(variant) for variant in exam.variants]
    write_forms(exam, folder, keys)
    write_key_table(exam, folder, keys)


@pytest.fixture
def exam(tmp_path):
    with_forms(issue(tmp_path), tmp_path)
    return tmp_path


def test_the_keys_earn_full_marks(exam):
    graded = grade(str(exam), str(exam / "key.csv"))
    assert (graded.totals, graded.warnings) == (dict.fromkeys(STUDENTS, FULL), ())
    first = rows_of(graded.folder / "grades.csv")[0]
    assert list(first.items())[:5] == [
        ("id", "007"), ("name", "José Núñez"), ("total", "12"), ("max", "12"), ("pending", "0"),
    ]  # fmt: skip
    assert [cell.value for cell in load_workbook(graded.folder / "grades.xlsx").active[2]][:3] == [
        "007",
        "José Núñez",
        12,
    ]


@pytest.mark.parametrize("form", ["answers.csv", "answers.xlsx", "answers"])
def test_blank_forms_earn_nothing(exam, form):
    graded = grade(exam, [exam / form])
    assert (graded.totals, graded.pending) == (dict.fromkeys(STUDENTS, 0), {})
    assert [warning.partition(".")[0] for warning in graded.warnings] == ["Every answer is blank"]


def test_the_blank_workbook_is_formatted_as_text(exam):
    sheet = load_workbook(exam / "answers.xlsx").active
    assert [cell.value for cell in sheet[1]] == ["id", "name", *LABELS]
    assert {cell.number_format for row in sheet.rows for cell in row} == {"@"}


def test_unknown_duplicate_and_missing_students_are_all_reported(exam):
    rows = wide([("007", right("007")), ("007", {"det.a": "1/3"}), ("s9", right("s3")), ("s3", {})])
    graded = grade(exam, save(exam / "in.csv", rows))
    assert (graded.totals["007"], graded.missing) == (2, ("0120", "s3", "s4"))
    report = (graded.folder / "report.html").read_text(encoding="utf-8")
    for fact in ("(s9) awaits you", "Duplicate: 007", "0120, s3, s4"):
        assert fact in " ".join(graded.warnings)
        assert fact in report
    assert grade(exam, repeats="best").totals["007"] == FULL


def test_an_attempt_that_could_be_the_best_is_listed_for_review(exam):
    rows = wide([("s3", {"det.a": "1/7"}), ("s3", {"modes.c": "[1, 2"})])
    graded = grade(exam, save(exam / "in.csv", rows), repeats="best")
    assert (graded.totals["s3"], graded.to_review) == (2, 1)


def test_lettered_versions(tmp_path):
    with_forms(issue(tmp_path, lettered=True), tmp_path)
    assert grade(tmp_path, tmp_path / "key.csv").totals == {"A": FULL, "B": FULL}
    rows = [["id", "variant", *LABELS], ["x", "B", *right("B").values()], ["y", "A", *right("B").values()]]
    graded = grade(tmp_path, save(tmp_path / "in.csv", rows))
    assert graded.totals["x"] == FULL
    assert graded.totals["y"] < 0.15 * FULL
    assert sorted(path.name for path in (graded.folder / "feedback").iterdir()) == ["x.html", "y.html"]


def test_students_text_never_becomes_a_formula(tmp_path):
    issue(tmp_path, names={"s3": '=HYPERLINK("x")'})
    answers = {"modes.a": "=cmd|'/c calc'!A1", "modes.c": "@SUM(1", "det.a": "+1+"}
    graded = grade(tmp_path, save(tmp_path / "in.csv", wide([("s3", answers)])))
    assert graded.to_review == 3
    for name in ("grades.csv", "review.csv"):
        assert not any(
            cell.startswith(tuple("=+-@")) for row in rows_of(graded.folder / name) for cell in row.values()
        )
    assert load_workbook(graded.folder / "grades.xlsx").active["B2"].data_type == "s"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"files": ()}, "no earlier grading"),
        ({"files": "nowhere.csv"}, "no file nowhere.csv"),
        ({"repeats": "first"}, "'last' or 'best'"),
        ({"drop": "mode.a"}, "Did you mean 'modes.a'"),
        ({"points": {"modes": 3}}, "has several"),
        ({"points": {"det.a": "nan"}}, "must be a number"),
        ({"tolerance": {"all": "loose"}}, "not a tolerance"),
        ({"column": "Quiz"}, "--gradebook"),
    ],
)
def test_bad_input_writes_nothing(exam, options, message):
    with pytest.raises(InputError, match=message):
        grade(exam, **{"files": exam / "key.csv"} | options)
    assert not (exam / "grades").exists()


def test_input_is_never_overwritten(exam):
    answers = save(exam / "grades.csv", wide(everyone()))
    with pytest.raises(InputError, match="would overwrite"):
        grade(exam, answers, out=exam)


def test_several_processes_give_the_same_files(exam, monkeypatch):
    answers = save(exam / "in.csv", wide(everyone({"s3": {"det.a": "2-Jan"}, "s4": right("007")})))
    alone = grade(exam, answers, out=exam / "alone")
    monkeypatch.setattr(batch, "_CHUNK", 1)
    grade(exam, answers)
    for name in ("grades.csv", "review.csv", "report.html", "feedback/s4.html"):
        assert (exam / "grades" / name).read_bytes() == (alone.folder / name).read_bytes()
