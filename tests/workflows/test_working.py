"""Working in what a class hands in. Student 007 has A = [0 1; -2 -3]."""

import sys

import pytest
from msgspec.structs import replace

import ltigrade
from ltigrade.exams.store import save_exam
from ltigrade.exams.submissions.headings import headings_of
from ltigrade.grading.options import Credit, Options
from tests.exams.classroom import issue, right, rows_of, save

PAGE = "p(λ) = λ² + 3λ + 2\nλ1 = -1, λ2 = -2\nv1 = [1; -1]\nv2 = [1; 2]\nT = [1 1; -1 2]"
WRONG = "[t, t; t, t^2]"


def graded(folder, content, name="answers.csv", credit=0.8, **settings):
    exam, options = issue(folder, names={"007": "José"}), Options(credit=Credit(working=credit))
    sheet = exam.variants[0].with_parts(lambda _, part: replace(part, options=options))
    save_exam(replace(exam, variants=(sheet,)), folder)
    return ltigrade.grade(folder, save(folder / name, content), **settings)


def by_check(answer):
    given, credit = {"A": "[0 1; -2 -3]"}, {"working": 0.8}
    return round(5 * ltigrade.check("expm", given, answer, working=PAGE, credit=credit).score, 2)


@pytest.mark.parametrize("credit", [0, 0.8])
def test_working_above_an_answer_is_shown_and_earns_only_what_the_bank_sets(tmp_path, credit):
    done = graded(tmp_path, f"id: 007\nmodes.c: {PAGE}\n{WRONG}\n", "007.txt", credit, pdf=bool(credit))
    assert done.totals == {"007": by_check(WRONG) if credit else 0}
    assert by_check(WRONG) > 1
    page = (done.folder / "feedback" / "007.html").read_text(encoding="utf-8")
    verdicts = [line.split('"')[3] for line in page.split("<li ")[1:]]
    assert verdicts == ["correct", "correct", "correct", "slip", "follows"]
    assert page.count("v2 = [1; 2]") == 1
    assert not [warning for warning in done.warnings if "feedback/" in warning]


@pytest.mark.parametrize(
    "rows",
    [
        [["id", "modes.c", "modes.c working"], ["007", WRONG, PAGE]],
        [["id", "Working for 1c", "1c"], ["007", PAGE, WRONG]],
        [["id", "Find e^At (modes.c)", "Show your working (modes.c)"], ["007", WRONG, PAGE]],
        [["id", "part", "answer", "working"], ["007", "modes.c", WRONG, PAGE]],
        [["id", "modes.c", "modes.c (working)"], ["007", "", PAGE]],
    ],
)
def test_a_column_of_working(tmp_path, rows):
    done = graded(tmp_path, rows)
    assert (done.totals, done.to_review) == ({"007": by_check(WRONG)}, 0)
    assert not [warning for warning in done.warnings if "orking" in warning]


def test_a_question_that_asks_for_working_is_still_the_answers_column(tmp_path):
    heading = "Find e^At, and show your working (modes.c)"
    assert headings_of(issue(tmp_path)).working_for(heading, ()) is None
    assert graded(tmp_path, [["id", heading], ["007", right("007")["modes.c"]]]).totals == {"007": 5}


def test_a_change_of_working_is_named_on_regrading(tmp_path):
    for page in (PAGE, PAGE.partition("\n")[0]):
        done = graded(tmp_path, [["id", "modes.c", "modes.c working"], ["007", WRONG, page]])
    assert [row["why"] for row in rows_of(done.folder / "changes.csv")] == ["the working changed"]


def test_a_class_without_working_never_loads_the_checker(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ltigrade.problems.working.marking", None)
    monkeypatch.setitem(sys.modules, "ltigrade.problems.working.statements", None)
    done = graded(tmp_path, f"id: 007\nmodes.c: My answer:\n{WRONG}\nmodes.a: -1, -2", "007.txt")
    assert done.totals == {"007": 2}
    assert (done.folder / "feedback" / "007.html").exists()


def test_working_past_the_limit_is_named_in_the_feedback(tmp_path):
    nearly = right("007")["modes.c"].replace("[2*", "[3*")
    done = graded(tmp_path, [["id", "modes.c", "modes.c working"], ["007", nearly, "a = 1\n" * 201]])
    assert "200 lines" in (done.folder / "feedback" / "007.html").read_text(encoding="utf-8")
