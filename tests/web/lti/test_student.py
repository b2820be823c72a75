import json
import re
from datetime import UTC, datetime, timedelta

import pytest
import requests

from ltigrade.documents.pages.html import formula_html
from ltigrade.generator.seeds import is_own_seed
from ltigrade.notation.style import Style
from ltigrade.problems.problem import problem
from ltigrade.web.practice import pages
from ltigrade.workflows.practice import Selection, draw_exercise
from tests.lms.people import BANK, SETTINGS, eventually, text

WRONG = "[1, 0; 0, t]"


def day(offset):
    return f"{datetime.now(UTC) + timedelta(days=offset):%Y-%m-%dT%H:%M}"


def solutions(student):
    return student.answer("modes.b", {}, "solutions")


def test_from_deep_link_to_gradebook(course, peer):
    assert course.item["lineItem"] == {"scoreMaximum": 10, "label": "Quiz 1"}
    assert peer.last_reply["https://purl.imsglobal.org/spec/lti-dl/claim/data"] == {"opaque": course.id}
    ada = course.student()
    reply = ada.answer("modes.b", course.key("modes.b")).json()
    assert (reply["verdict"], reply["closed"]) == ("correct", True)
    assert course.status().sheet.score.points == 8  # committed before the reply
    assert eventually(course.grade) == (8, 10)


def test_a_student_has_one_variant_of_their_own(course):
    course.student()
    first = course.status().sheet.variant
    assert first.code in course.student(name="Ada King").page.text
    assert (course.status().sheet.variant, course.status().sheet.name) == (first, "Ada King")
    for user in ("ben", "cy"):
        course.student(user)
    assert (
        first.questions != course.status("ben").questions or first.questions != course.status("cy").questions
    )


def test_a_draft_comes_back_as_text_and_only_to_its_writer(course):
    ben = course.student("ben")
    course.student().answer("modes.a", "</textarea><b>3/4", "draft")
    assert "&lt;/textarea&gt;&lt;b&gt;3/4" in course.student().page.text
    named = {"sheet": course.status().sheet.id, "sheet_id": course.status().sheet.id, "user": "ada"}
    assert "&lt;b&gt;3/4" not in ben.post("assignment", named).text
    assert not course.status().started


def test_what_costs_an_attempt(course):
    ada = course.student()
    assert ada.answer("modes.a", {"stray": "1"}).status_code == 400
    verdicts = [
        ada.answer("modes.a", typed).json()["verdict"] for typed in ("", "3 +* (", "777", "777", "778")
    ]
    assert verdicts == ["blank", "unreadable", "incorrect", "incorrect", "incorrect"]
    assert ada.answer("modes.a", "778").ok  # a double click on the last attempt
    late = ada.answer("modes.a", course.key("modes.a"))
    assert (late.status_code, late.json()["error"]) == (409, "No attempts are left for this part.")
    assert [attempt.answers["answer"] for attempt in course.status().sheet.attempts] == ["777", "778"]
    assert ada.answer("modes.z", "1").status_code == 400


def test_an_unreadable_answer_tells_nothing_about_its_other_fields(new_course):
    course = new_course(BANK.replace("expm", "diagonalize"))
    ada = course.student()
    right, wrong = (
        ada.answer("modes.b", {"T": "[1, +* 2", "J": J}).json()
        for J in (course.key("modes.b")["J"], "[7, 0; 0, 77]")
    )
    assert right["verdict"] == "unreadable"
    assert right | {"read_as": None} == wrong | {"read_as": None}


def test_a_slip_is_paid_for_once(new_course):
    bank = BANK.replace('structure = "distinct"\nsize = 2', 'given.A = "[1, 0; 0, 2]"')
    ada = new_course(bank.replace("determinant", "diagonalize")).student()
    assert ada.answer("modes.a", {"T": "[1, 0; 0, 1]", "J": "[1, 0; 0, 3]"}).json()["score"] < 1
    assert ada.answer("modes.b", "[e^t, 0; 0, e^(3t)]").json()["mistakes"] == ["follow_through"]


def test_nothing_is_accepted_after_the_due_date(new_course):
    course = new_course(due=day(-1))
    ada = course.student()
    assert "This was due" in ada.page.text
    assert ada.answer("modes.a", course.key("modes.a")).json() == {"error": "The due date has passed."}


def test_no_route_gives_the_key_before_its_release(new_course):
    course = new_course('options.feedback = "full"' + BANK)
    ada = course.student()
    part = course.status().part("modes.b").part
    posed = problem(part.type, part.given)
    replies = [
        ada.page,
        ada.answer("modes.b", WRONG),
        ada.answer("modes.b", "[1, 0; 0, 2t]"),
        ada.post("assignment/preview", {"part": "modes.b", "field": "answer", "text": "expm(A*t)"}),
        ada.post("assignment"),
        solutions(ada),
    ]
    shown = str(formula_html(posed.key_formulas(Style())["answer"], display=True))
    secrets = [
        posed.key()["answer"],
        re.search("<mtable.*</mtable>", shown)[0],
        course.status().sheet.assignment.seed,
    ]
    assert is_own_seed(secrets[2])
    assert secrets[1] in course.instructor().post(f"class/students/{course.status().sheet.id}").text
    for reply in replies:
        assert not any(secret in reply.text or json.dumps(secret)[1:-1] in reply.text for secret in secrets)
    assert replies[-1].status_code == 403
    for route in ("check", "solve"):
        own = {"type": part.type, "given": part.given, "answer": WRONG}
        assert requests.post(f"{course.peer.tool}/api/v1/{route}", json=own).status_code == 403


def test_practice_keeps_the_key_of_a_students_own_problem_until_its_release(new_course, monkeypatch):
    drawn = draw_exercise(Selection(type="expm", seed="lucky")).given["A"]
    bank = BANK.replace('structure = "distinct"\nsize = 2', f'given.A = "{drawn}"')
    course = new_course(bank, due=day(1), solutions="after_due")
    practice = f"{course.peer.tool}/practice/problem"

    def statuses():
        routes = ("check", "hints", "solution", "curves")
        return {requests.post(f"{practice}/{route}?type=expm&seed=lucky").status_code for route in routes}

    course.student()
    assert statuses() == {403}
    assert "in a graded assignment" in requests.get(f"{practice}?type=expm&seed=lucky").text
    monkeypatch.setattr(pages, "new_seed", iter(["lucky", "other"]).__next__)
    assert requests.get(f"{practice}?type=expm").url.endswith("seed=other")
    prof, over = course.instructor(), SETTINGS | {"action": "save", "due": day(-1)}
    prof.post("class/settings", over)
    assert statuses() == {403}  # the solutions are withheld
    prof.post("class/settings", over | {"solutions": "after_due"})
    assert requests.post(f"{practice}/hints?type=expm&seed=lucky").ok
    prof.post(f"class/students/{course.status().sheet.id}", {"action": "extend", "due": day(1)})
    assert statuses() == {403}


def test_a_bank_that_gives_only_verdicts_marks_no_entry(new_course):
    ada = new_course('options.feedback = "verdict"' + BANK).student()
    reply = ada.answer("modes.b", WRONG).json()
    assert (reply["score"] < 1, reply["fields"], reply["mistakes"]) == (True, {}, [])
    assert "wrong_entries" not in ada.post("assignment").text


def test_solutions_wait_until_the_whole_problem_is_finished(new_course):
    course = new_course(solutions="when_finished", attempts="1")
    ada = course.student()
    assert not ada.answer("modes.b", WRONG).json()["solutions"]
    assert solutions(ada).status_code == 403
    assert ada.answer("modes.a", course.key("modes.a")).json()["solutions"]
    assert "Solution of part b" in solutions(ada).json()["html"]
    assert ada.answer("modes.b", course.key("modes.b"), "draft").json() == {"saved": False}
    assert "Draft, not" not in course.instructor().post(f"class/students/{course.status().sheet.id}").text
    assert "has opened worked solutions" in text(course.instructor().post("class/settings"))


@pytest.mark.parametrize("feedback", ["after_due", "withheld"])
def test_withheld_feedback_shows_nowhere_until_it_is_released(new_course, feedback):
    course = new_course(feedback=feedback, due=day(1), solutions="when_finished", attempts="1")
    ada, ben = course.student(), course.student("ben")
    right, wrong = ada.answer("modes.a", course.key("modes.a")).json(), ben.answer("modes.a", "777").json()
    assert right | {"status": ""} == wrong | {"status": ""}
    assert "verdict" not in right
    ada.answer("modes.b", WRONG)
    page = text(ada.post("assignment")) + right["status"]
    assert not any(sign in page for sign in ("Correct", "is complete", "2 of 2 points", "%", "data-marks"))
    assert solutions(ada).status_code == 403
    assert course.status().sheet.score.send_at == course.status().feedback_from
    assert not course.grade()
    released = {"action": "save", "feedback": "after_due", "solutions": "after_due", "due": day(-1)}
    assert course.instructor().post("class/settings", SETTINGS | released).ok
    assert "2 of 2 points" in text(ada.post("assignment"))
    assert solutions(ada).ok
    assert eventually(lambda: course.grade("ben")) == (0, 10)


def test_the_email_address_is_not_stored(course):
    course.student()
    with course.database.engine.connect() as connection:
        dump = "".join(connection.connection.iterdump())
    assert "Ada" in dump
    assert "private@example.edu" not in dump
