"""People who are neither plain students nor plain instructors, with the roles that Canvas and Moodle send."""

from flask import request

from ltigrade.lms.coursework.privacy import erase_person
from ltigrade.lms.coursework.scores import unsent
from ltigrade.lms.storage.tables import Platform
from tests.lms.peer import INSTRUCTOR, LEARNER, ROLES, TEST_USER, Click
from tests.lms.people import BANK, SETTINGS, Form, Person, eventually, text

DESIGNER, OBSERVER = f"{ROLES}membership#ContentDeveloper", f"{ROLES}membership#Mentor"
ADMIN, USER = f"{ROLES}institution/person#Administrator", f"{ROLES}system/person#User"


def status_of(person):
    return person.send(person.signed_launch()).status_code


def test_canvas_test_student_gets_a_grade_and_counts_for_nothing(course):
    course.student("tester", role=f"{LEARNER} {TEST_USER}").answer("modes.a", course.key("modes.a", "tester"))
    assert eventually(lambda: course.grade("tester")) == (2, 10)
    course.student().answer("modes.a", "777")
    prof = course.instructor()
    assert "1 opened the assignment, and 1 answered" in prof.page.text and ">trial<" in prof.page.text
    assert [line[:4] for line in prof.post("class/grades.csv").text.splitlines()[1:]] == ["ada,"]
    with_trial = prof.post("class/report").text
    with course.database.reading() as session:
        platform = session.get_one(Platform, course.peer.number)
    erase_person(course.database, platform, "tester")
    assert prof.post("class/report").text == with_trial


def test_an_instructor_who_switches_role_causes_no_refused_grade(course, peer, monkeypatch):
    refusal = ("[]", "400 Incorrect score received")
    monkeypatch.setattr(peer, "trouble", lambda: refusal if course.link in request.path else None)
    for user in ("prof", "colleague"):
        course.student(user).answer("modes.a", "777")
        eventually(lambda user=user: course.status(user).sheet.score.state == "refused")
    page = text(course.instructor().page)
    assert "has not accepted 1 grade." in page and "switched role" in page
    page = course.person("colleague", INSTRUCTOR).launch().page.text
    assert "has not accepted" not in page and "refused" not in page and page.count(">trial<") == 2
    with course.database.reading() as session:
        assert course.id not in [status.sheet.assignment.course for status in unsent(session)]


def test_a_trial_does_not_stop_the_choice_of_another_bank(course):
    course.student("tester", role=f"{LEARNER} {TEST_USER}").answer("modes.a", "777")
    author = Person(course.peer, Click("prof", INSTRUCTOR, course.id)).launch()
    author.send(Form(author.post("setup/create", {"bank": BANK} | SETTINGS | {"title": "Second"})))
    assert "<h1>Second</h1>" in course.student(custom=course.peer.items[-1]["custom"]).page.text


def test_a_student_who_was_once_an_assistant_is_graded_and_counted(course):
    course.person("ada", INSTRUCTOR).launch()
    course.student().answer("modes.a", course.key("modes.a"))
    assert eventually(course.grade) == (2, 10)
    eventually(lambda: "1 opened the assignment" in course.instructor().page.text)


def test_a_designer_sets_assignments_up_and_sees_no_student(course):
    picker = Person(course.peer, Click("des", DESIGNER, course.id)).launch()
    assert picker.send(Form(picker.post("setup/create", {"bank": BANK} | SETTINGS))).ok
    course.student().answer("modes.a", "777")
    designer = course.person("des", DESIGNER).launch()
    assert "Designer's view" in text(designer.page) and "Ada" not in designer.page.text
    assert designer.post("class/settings", SETTINGS | {"action": "save", "attempts": "7"}).ok
    assert course.status().policy.attempts == 7
    paths = ("review", "regrade", "report", "grades.csv", f"students/{course.status().sheet.id}")
    assert {designer.post(f"class/{path}").status_code for path in paths} == {403}


def test_an_administrator_is_an_instructor_unless_enrolled_as_something_else(course):
    assert "Instructor's view" in text(course.person("root", f"{ADMIN} {USER}").launch().page)
    assert "Submit each part" in course.student(role=f"{ADMIN} {LEARNER}").page.text
    assert status_of(course.person("parent", f"{ADMIN} {OBSERVER}")) == 403


def test_an_instructor_of_a_concluded_course_may_look_and_not_change(course):
    course.student().answer("modes.a", "777")
    former, page = course.person("prof", USER).launch(), f"class/students/{course.status().sheet.id}"
    assert "777" in former.post(page).text and "ada," in former.post("class/grades.csv").text
    changes = [
        (page, {"action": "override", "part": "modes.a", "points": "2"}),
        ("class/settings", SETTINGS | {"action": "save"}),
        ("class", {"action": "send_all"}),
        ("setup/create", {"bank": BANK} | SETTINGS),
    ]
    assert {former.post(*change).status_code for change in changes} == {403}
    strangers = [
        course.person("ada", USER),
        course.person("prof", USER, course="never-taught"),
        course.person("prof", OBSERVER),
    ]
    assert set(map(status_of, strangers)) == {403}
