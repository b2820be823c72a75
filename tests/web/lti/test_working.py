"""Working in a graded assignment, where the pad must be no free oracle."""

import pytest
from playwright.sync_api import expect

from tests.exams.banks import bank_text
from tests.lms.people import JSON, eventually, text
from tests.web.lti.test_browser import framed, window
from tests.web.lti.test_student import day
from tests.web.visitor import Pad

PAGE = "λ1 = -1, λ2 = -2\nv1 = [1; -1]\nv2 = [1; 2]"
MARKS = ["correct", "correct", "slip"]
WRONG = "[t, t; t, t^2]"


def bank(credit=0.8, level="hint"):
    part = f'points = 10\noptions.feedback = "{level}"\ncredit.working = {credit}'
    return bank_text('given.A = "[0 1; -2 -3]"', part=part, top='title = "Modes"')


def send(student, route, answer="", working=PAGE):
    fields = {"part": "q.a", "answer.answer": answer, "working": working}
    return student.post(f"assignment/{route}", fields, headers=JSON)


def marks(reply):
    return [line["verdict"] for line in reply.json().get("lines", [])]


def tells_of_lines(response):
    return any(sign in text(response) for sign in ("slip", "eigenvector"))


def test_working_is_judged_with_an_attempt_earns_credit_and_is_seen_by_the_instructor(new_course):
    course = new_course(bank=bank())
    ada = course.student()
    assert send(ada, "working").status_code == 403
    assert marks(send(ada, "reading")) == [None] * 3
    assert not tells_of_lines(send(ada, "submit", "[1 +* 2"))
    assert course.status().part("q.a").attempts_left == 2

    for _ in range(2):  # the same again counts once
        reply = send(ada, "submit", WRONG)
        assert (marks(reply), course.status().part("q.a").attempts_left) == (MARKS, 1)
    assert eventually(course.grade) == (pytest.approx(10 * reply.json()["score"]), 10)
    assert 0 < reply.json()["score"] < 0.8

    assert marks(send(ada, "submit", WRONG, PAGE.replace("; 2", "; -2"))) == ["correct"] * 3
    assert send(ada, "submit", WRONG, "det(A) = 2").status_code == 409
    assert send(ada, "working").status_code == 403

    prof, points = course.instructor(), course.status().points
    page = text(prof.post(f"class/students/{course.status().sheet.id}"))
    assert ("<code>v2 = [1; 2]</code>" in page, 'data-verdict="slip"' in page) == (True, True)
    assert prof.post("class/regrade", {"action": "start"}).ok
    eventually(lambda: course.status().sheet.regradings)
    assert course.status().points == points


@pytest.mark.parametrize(("credit", "left"), [(0, 2), (0.8, 1)])
@pytest.mark.parametrize("working", [PAGE, "det(A) = 77"])
def test_whether_working_alone_costs_an_attempt_does_not_depend_on_it(new_course, credit, left, working):
    course = new_course(bank=bank(credit))
    reply = send(course.student(), "submit", working=working)
    assert (course.status().part("q.a").attempts_left, tells_of_lines(reply)) == (left, bool(credit))


@pytest.mark.parametrize(("level", "feedback"), [("verdict", "at_once"), ("hint", "withheld")])
def test_lines_are_not_marked_where_feedback_is_held_back(new_course, level, feedback):
    course = new_course(bank=bank(level=level), feedback=feedback)
    assert not tells_of_lines(send(course.student(), "submit", WRONG))
    page = course.student().page
    assert ("v2 = [1; 2]" in text(page), tells_of_lines(page)) == (True, False)


def test_past_the_due_date_it_is_checked_freely_and_the_instructor_is_told(new_course):
    course = new_course(bank=bank(), feedback="after_due", due=day(-1))
    ada = course.student()
    assert marks(send(ada, "working")) == MARKS
    assert (course.status().sheet.attempts, course.status().sheet.saw_solutions) == ([], True)
    assert send(ada, "draft").json() == {"saved": False}


def test_the_pad_in_a_frame(browser, new_course, peer):
    course = new_course(bank=bank(), solutions="when_finished")
    with window(browser) as page:
        frame = framed(page, peer, course.person("ada").click)
        pad, free = Pad(frame), frame.get_by_role("button", name="Check each line")
        expect(frame.locator(".preview")).not_to_be_empty()
        frame.get_by_text("Your working", exact=True).click()
        with page.expect_response("**/draft"):
            pad.line(1).fill(PAGE)
        expect(pad.rows.last.locator("mtable")).to_be_visible()
        expect(free).to_be_hidden()

        framed(page, peer, course.person("ada").click)
        pad.expect_marks("", "", "")
        frame.get_by_role("button", name="Submit").click()
        pad.expect_marks(*MARKS)

        framed(page, peer, course.person("ada").click)
        pad.expect_marks(*MARKS)
        pad.line(3).fill("v2 = [1; 3]")
        frame.get_by_role("button", name="Submit").click()
        expect(free).to_be_visible()
        pad.line(3).fill("v2 = [1; -2]")
        free.click()
        pad.expect_marks("correct", "correct", "correct")
    assert len(course.status().sheet.attempts) == 2
