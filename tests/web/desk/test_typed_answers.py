"""The desk for answers that await review and for written parts, and how `grade` takes its marks."""

import json
import shutil
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import pytest
from msgspec.structs import replace

from ltigrade import grade, make
from ltigrade.errors import InputError
from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.desk.presses import Award
from ltigrade.exams.marking.desk.rubrics import PartRubric
from ltigrade.exams.marking.desk.rulings import ruling_of
from ltigrade.grading.options import Credit, Options
from ltigrade.notation.style import Style
from ltigrade.notation.write.plain import to_plain
from ltigrade.workflows.desk.cards import card_of
from tests.exams.banks import question_of
from tests.exams.classroom import STUDENTS, edit_review, everyone, issue, rows_of, save, wide
from tests.web.desk.sitting import Sitting, desk_command

DOUBTFUL = {student: {"det.a": "3-Jan"} for student in STUDENTS} | {"s4": {"modes.b.T": "<b>[1, 1; -7"}}
PROOF = """
title = "Proofs"
[[problem]]
id = "proof"
  [[problem.part]]
  type = "written"
  statement = "Show it."
  rubric = [{ text = "Starts", points = 1 }, { text = "Ends", points = 3 }]
"""


@pytest.fixture
def exam(tmp_path):
    issue(tmp_path / "exam")
    grade(tmp_path / "exam", save(tmp_path / "in.csv", wide(everyone(DOUBTFUL))))
    return tmp_path / "exam"


def marks(exam, part="det.a", **options):
    grade(exam, **options)
    return {row["id"]: row[part] for row in rows_of(exam / "grades" / "grades.csv")}


def test_only_what_awaits_review_is_shown_and_without_names(exam):
    ana = Sitting(exam)
    assert {part: len(stack) for part, stack in ana.desk.stacks.items()} == {"modes.b": 1, "det.a": 3}
    page = ana.get(ana.path("s4", "modes.b")).text
    assert "&lt;b&gt;[1, 1; -7" in page and "<b>[1" not in page and "Bo Wu" not in page
    assert "turned this into a date" in ana.page("s3", "det.a")


def test_the_sheets_own_results_stand_beside_the_answer(exam):
    desk = Sitting(exam).desk
    card = desk.card(desk.stacks["modes.b"][0])
    polynomial, eigenvalues = map(to_plain, card.on_the_way)
    assert polynomial == "p(lambda) = lambda^2 + 15*lambda + 56"
    assert set(eigenvalues.removeprefix("lambda = ").split(", ")) == {"-7", "-8"}
    assert "mistake:transposed" in card.wrong_answers


def test_each_coefficient_stands_beside_its_own_name():
    def card(type, **given):
        part = Part("a", type, given, 1)
        return card_of(Question("q", (part,)), part, Style())

    assert "beta_1(t) = t" in map(to_plain, card("expm", A="[0 1; 0 0]").on_the_way)
    wrong = card("cayley_hamilton", A="[2 -4; 2 -4]", f="x^4").wrong_answers  # A² = -2A
    assert to_plain(wrong["mistake:order_reversed"]) == "beta_0 = -8, beta_1 = 0"


def test_a_typed_reading_is_judged_and_a_score_counts(exam):
    ana = Sitting(exam)
    assert "Not correct" in ana.press("007", "det.a", "judge", **{"field.answer": "3"})["page"]
    assert not ana.desk.journals.path.exists()
    assert "error" in ana.press("007", "det.a", **{"field.answer": "1/"})
    ana.press("007", "det.a", **{"field.answer": "1/3"})
    ana.press("0120", "det.a", points="0,5")
    ana.press("s4", "modes.b", **{"field.T": "[2, -1; -14, 8]", "field.J": "="})
    assert marks(exam) == {"007": "2", "0120": "0.5", "s3": "", "s4": "2"}
    assert marks(exam, "modes.b")["s4"] == "3"
    assert grade(exam).to_review == 1


def test_changing_an_item_changes_everyones_mark_and_can_be_undone(exam):
    ana = Sitting(exam)
    ana.press("007", "det.a", text="No working", points="-1")
    item = ana.item("s3", "det.a", "No working")
    ana.press("s3", "det.a", item=item)
    assert marks(exam) == {"007": "1", "0120": "", "s3": "1", "s4": "2"}
    ana.press("s3", "det.a", "edit", item=item, text="Show your working", points="0")
    assert marks(exam) == {"007": "2", "0120": "", "s3": "2", "s4": "2"}
    assert "Show your working" in (exam / "grades/feedback/007.html").read_text(encoding="utf-8")
    ana.post("undo")
    assert marks(exam, points={"det.a": 6})["007"] == "3"


@pytest.mark.parametrize("later", [{"code": "renamed"}, {"share": 0.1}])
@pytest.mark.parametrize("frozen", [False, True])
def test_no_later_version_moves_a_mark_for_a_typical_mistake(exam, monkeypatch, later, frozen):
    if frozen:
        shutil.copytree(Path(__file__).parents[2] / "formats" / "marking-1-mistake", exam / "marking")
    else:
        Sitting(exam).press("s4", "modes.b", item="mistake:transposed")
    given, now = marks(exam, "modes.b")["s4"], PartRubric._mistakes

    def changed(rubric):
        for code, hint, share in now(rubric):
            yield later.get("code", code), hint, later.get("share", share)

    monkeypatch.setattr(PartRubric, "_mistakes", changed)
    assert marks(exam, "modes.b")["s4"] == given == "1.8"
    assert "error" not in Sitting(exam).press("s4", "modes.b", new_comment="See me")
    assert marks(exam, "modes.b")["s4"] == given


def test_a_marker_or_the_bank_moves_a_mark_for_a_typical_mistake(exam):
    ana, item = Sitting(exam), "mistake:transposed"
    ana.press("s4", "modes.b", item=item)
    (task,) = ana.desk.stacks["modes.b"]
    (signed,) = ana.desk.marks(task).awards[task.piece]
    strict = replace(task.part, options=Options(credit=Credit(mistakes={"transposed": 0.2})))
    assert ruling_of(signed.value, PartRubric(task.question, strict, {})).share == 0.2
    ana.press("s4", "modes.b", "edit", item=item, text="Rows", points="1")
    assert marks(exam, "modes.b")["s4"] == "1"


def test_a_mark_does_not_pass_to_another_of_the_banks_own_mistakes():
    def rubric(*answers):
        mistakes = ", ".join(f'{{ answer = "{answer}", credit = 0.5 }}' for answer in answers)
        question = question_of("", "formula", f'statement = "Add."\nanswer = "4"\nmistakes = [{mistakes}]')
        return PartRubric(question, question.parts[0], {})

    award = rubric(3, 5).with_shown(Award(items=("mistake:mistake_1",)))
    assert ruling_of(award, rubric(3, 5)).share == ruling_of(award, rubric(3, 6, 7)).share == 0.5
    assert "another look" in ruling_of(award, rubric(5, 3)).trouble


def test_a_change_says_that_it_came_from_the_desk(exam):
    ana = Sitting(exam)
    ana.press("007", "det.a", points="2")
    assert [change.why for change in grade(exam).changes] == ["marking desk: a score of 100%"]
    ana.post("undo")
    assert [change.why for change in grade(exam).changes] == ["marking desk: the decision no longer applies"]


def test_a_comment_is_no_mark_and_stays_text(exam):
    ana = Sitting(exam)
    ana.press("s3", "det.a", new_comment="<script>x</script>")
    assert marks(exam)["s3"] == ""
    ana.press("007", "det.a", comment=ana.item("007", "det.a", "<script>"))
    ana.press("007", "det.a", points="2")
    assert marks(exam)["007"] == "2"
    assert "&lt;script&gt;x" in (exam / "grades/feedback/007.html").read_text(encoding="utf-8")
    assert "<script>x" not in ana.get(ana.path("007", "det.a")).text


def test_markers_merge_and_a_disagreement_stays_pending(exam):
    ana, bo = Sitting(exam), Sitting(shutil.copytree(exam, exam.with_name("copy")), "bo")
    for sitting, sheet, points in [
        (ana, "007", 2),
        (bo, "007", 1),
        (ana, "s3", 1),
        (bo, "s3", 1),
        (bo, "0120", 0),
    ]:
        sitting.press(sheet, "det.a", points=points)
    shutil.copy(bo.desk.journals.path, exam / "marking")
    assert marks(exam) == {"007": "", "0120": "0", "s3": "1", "s4": "2"}
    assert any("007 det.a" in text and "ana and bo" in text for text in grade(exam).warnings)
    assert "error" in ana.press("007", "det.a", new_comment="This must not settle it")
    ana.press("007", "det.a", points=2, seen="")  # from a page that was shown before bo's marks came in
    assert marks(exam)["007"] == ""
    ana.press("007", "det.a", points=1.5)
    assert marks(exam)["007"] == "1.5"


def test_an_item_changed_in_two_ways_holds_up_its_marks(exam):
    ana = Sitting(exam)
    ana.press("007", "det.a", text="Sign", points="-1")
    item, bo = ana.item("007", "det.a", "Sign"), Sitting(shutil.copytree(exam, exam.with_name("copy")), "bo")
    for sitting, points in ((ana, "-2"), (bo, "-0.5")):
        sitting.press("007", "det.a", "edit", item=item, text="Sign", points=points)
    shutil.copy(bo.desk.journals.path, exam / "marking")
    assert marks(exam)["007"] == "" and "different points" in ana.page("007", "det.a")
    seen = " ".join(each.press for each in ana.desk.journals.items()["det.a", item])
    ana.press("007", "det.a", "edit", item=item, text="Sign", points="-0.5", seen=seen)
    assert marks(exam)["007"] == "1.5"


def test_the_review_goes_before_the_desk_and_both_say_so(exam):
    ana = Sitting(exam)
    ana.press("s3", "det.a", points=2)
    grade(exam)
    edit_review(exam / "grades", "s3", "det.a", score="0.5")
    assert any("desk does not: s3 det.a" in text for text in grade(exam).warnings)
    assert marks(exam)["s3"] == "0.5" and "whatever you give here" in ana.page("s3", "det.a")


def test_a_table_of_marks_goes_before_the_desk_where_it_has_a_mark(exam):
    ana = Sitting(exam)
    ana.press("007", "det.a", points=2)
    ana.press("s3", "det.a", points=2)
    table = save(exam.parent / "marks.csv", "id,det.a\n007,1\ns3,\n0120,0\n")
    assert marks(exam, marks=table) == {"007": "1", "0120": "0", "s3": "2", "s4": "2"}
    assert "whatever you give here" in ana.page("007", "det.a") and "Nothing is left" not in ana.get().text


def test_a_typical_mistake_reaches_the_report_and_its_points_can_be_changed(exam):
    ana = Sitting(exam)
    ana.press("s4", "modes.b", item=(mistake := ana.item("s4", "modes.b", "Transposed")))
    hint = ana.desk.rubric(ana.desk.stacks["modes.b"][0]).versions(mistake)[0].text
    assert marks(exam, "modes.b")["s4"] == "1.8"
    assert "Transposed" in (exam / "grades/report.html").read_text(encoding="utf-8")
    ana.press("s4", "modes.b", "edit", item=mistake, text=hint, points="1")
    assert marks(exam, "modes.b")["s4"] == "1"


def test_new_points_leave_each_sheet_its_own_numbers_in_the_rubric(tmp_path):
    bank = (
        PROOF.replace('"proof"', '"proof"\ndraw.a = [17, 23]')
        .replace("Starts", "Finds {a}")
        .replace("it.", "{a}.")
    )
    make(
        save(tmp_path / "bank.toml", bank), variants=2, out=(exam := tmp_path / "exam"), engine="none", seed=1
    )
    grade(exam, save(tmp_path / "in.csv", "id,variant,proof.a\n1,A,It is so.\n2,B,Clearly.\n"))
    ana = Sitting(exam)
    item, tasks = ana.item("1", "proof.a", "Finds"), ana.desk.stacks["proof.a"]
    before = [ana.desk.rubric(task).versions(item)[0].text for task in tasks]
    ana.press(tasks[0].piece.sheet, "proof.a", "edit", item=item, text=before[0], points="2")
    after = [ana.desk.rubric(task).versions(item)[0] for task in tasks]
    assert sorted(before) == ["Finds 17", "Finds 23"]
    assert [(each.text, each.share) for each in after] == [(text, 0.5) for text in before]


def test_a_mark_does_not_pass_to_another_answer(exam):
    ana = Sitting(exam)
    path = ana.path("s3", "det.a")
    ana.press("s3", "det.a", points=2)
    save(exam.parent / "in.csv", wide(everyone(DOUBTFUL | {"s3": {"det.a": "7-Jan"}})))
    assert marks(exam)["s3"] == "" and "needs another look" in ana.page("s3", "det.a")
    assert "have changed" in ana.post(f"{path}/mark", points=2)["error"]


def test_a_written_part_is_marked_by_the_banks_rubric(tmp_path):
    exam, options = tmp_path / "exam", {"variants": 1, "out": tmp_path / "exam", "engine": "none", "seed": 1}
    make(save(tmp_path / "bank.toml", PROOF), **options)
    grade(exam, save(tmp_path / "in.csv", "id,variant,proof.a\n1,A,It is so.\n2,A,Clearly.\n"))
    ana = Sitting(exam)
    ana.press("1", "proof.a", item=ana.item("1", "proof.a", "Starts"), stay="")
    ana.press("1", "proof.a", item=ana.item("1", "proof.a", "Ends"), adding="")
    ana.press("2", "proof.a", item=ana.item("2", "proof.a", "Ends"))
    assert marks(exam, "proof.a") == {"1": "4", "2": "3"}
    make(save(tmp_path / "bank.toml", PROOF.replace("[{", '[{ text = "Defines", points = 2 }, {')), **options)
    assert marks(exam, "proof.a") == {"1": "4", "2": "3"}
    make(save(tmp_path / "bank.toml", PROOF.replace("Starts", "Draws")), **options)
    assert marks(exam, "proof.a") == {"1": "", "2": "3"}


@pytest.mark.parametrize(
    "form",
    [
        {"points": "3"},
        {"points": "nan"},
        {"item": "nothing"},
        {"comment": "nothing"},
        {"text": " ", "points": "1"},
        {"text": "a", "points": "--1"},
        {"new_comment": "a" * 2001},
        {"field.T": "1"},
        {},
    ],
)
def test_a_bad_press_is_refused_and_saves_nothing(exam, form):
    ana = Sitting(exam)
    assert ana.press("s3", "det.a", **form)["error"]
    assert not ana.desk.journals.path.exists()


def test_only_its_own_page_can_drive_the_desk(exam):
    """These requests go to the application itself, and through no socket."""
    ana = Sitting(exam)
    url, token = f"{ana.address}{ana.path('s3', 'det.a')}/mark", ana.address.split("/")[3]
    refused = [
        ana.client.post(url, data={"points": 2}, headers=headers)
        for headers in (
            {},
            {"Origin": "null"},
            {"Origin": "http://127.0.0.1:9"},
            ana.headers | {"Host": "other.test"},
        )
    ]
    refused += [ana.client.post(url.replace(token, "é"), data={"points": 2}, headers=ana.headers)]
    refused += [ana.client.get(ana.address, headers={"Host": "other.test:8123"})]
    refused += [ana.client.get(ana.address.replace(f"{token}/", rest)) for rest in ("", "static/none.css")]
    assert [each.status_code for each in refused] == [403] * 7 + [404]
    assert not any(token in each.text for each in refused) and not ana.desk.journals.path.exists()
    policy = ana.get().headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in policy and "unsafe" not in policy


def test_a_killed_desk_has_lost_nothing(exam):
    paths = {sheet: Sitting(exam).path(sheet, "det.a") for sheet in ("007", "0120", "s3")}

    def post(address, path, **form):
        origin = {"Origin": address.rsplit("/", 2)[0]}
        with urlopen(Request(address + path, urlencode(form).encode(), origin), timeout=60) as reply:
            assert json.load(reply)["page"]

    with desk_command(exam) as (process, address):
        for sheet, points in zip(paths, (2, 0.5, 0), strict=True):
            post(address, f"{paths[sheet]}/mark", points=points)
        process.kill()
    assert marks(exam) == {"007": "2", "0120": "0.5", "s3": "0", "s4": "2"}
    with (exam / "marking/ana.jsonl").open("ab") as journal:
        journal.write(b'{"format":1,"id":"killed in the mid')
    with desk_command(exam) as (process, again):
        post(again, "undo")
        process.terminate()
        assert "ltigrade grade" in process.stdout.read()
    assert marks(exam) == {"007": "2", "0120": "0.5", "s3": "", "s4": "2"}
    assert again.split("/")[3] != address.split("/")[3]


def test_with_nothing_to_mark_it_says_what_to_do(tmp_path):
    issue(tmp_path)
    with pytest.raises(InputError, match="ltigrade scan"):
        Sitting(tmp_path)
    assert not (tmp_path / "grades").exists()


def test_the_frozen_journals_are_read(exam):
    shutil.copytree(Path(__file__).parents[2] / "formats" / "marking-1", exam / "marking")
    assert marks(exam) == {"007": "2", "0120": "0.5", "s3": "1.5", "s4": "2"}
    assert "Mind the sign" in (exam / "grades/feedback/s3.html").read_text(encoding="utf-8")
