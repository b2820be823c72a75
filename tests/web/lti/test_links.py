"""Which assignment a link opens: after a duplication, a reinstallation and a new registration."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select
from typer.testing import CliRunner

from ltigrade.cli.lms import lms
from ltigrade.errors import InputError
from ltigrade.lms.lti.platforms import register
from ltigrade.lms.storage.tables import Assignment
from tests.lms.fixtures import registered_peer, running_tool
from tests.lms.peer import INSTRUCTOR, Click
from tests.lms.people import BANK, SETTINGS, Course, Form, Person, eventually, text


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def tool(request, tmp_path_factory):
    with running_tool(tmp_path_factory.mktemp("links"), backend=request.param) as running:
        yield running


@pytest.fixture
def peer(tool):
    with registered_peer(*tool) as peer:
        yield peer


@pytest.fixture
def run(tool):
    address = {"LTIGRADE_DATABASE_URL": tool[0].engine.url.render_as_string(hide_password=False)}

    def run(line, typed=None, status=0):
        result = CliRunner().invoke(lms, line.split(), typed, env=address, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return run


@pytest.fixture
def done(course):
    """A course in whose gradebook Ada has 2 of 10."""
    course.student().answer("modes.a", course.key("modes.a"))
    eventually(lambda: course.status().sheet.score.state == "sent")
    return course


def refusal(person):
    page = person.send(person.signed_launch())
    assert page.status_code == 403
    return text(page)


def cure(person):
    """The command that a refusal names."""
    return re.search("<code>ltigrade lms (.*?)</code>", refusal(person))[1]


def pick(course, title):
    author = Person(course.peer, Click("prof", INSTRUCTOR, course.id)).launch()
    author.send(Form(author.post("setup/create", {"bank": BANK} | SETTINGS | {"title": title})))
    return course.peer.items[-1]


def short_id(course, link):
    with course.database.reading() as session:
        return session.scalars(select(Assignment.id).filter_by(course=course.id, link=link)).one()[:8]


def test_a_duplicate_that_is_opened_first_leaves_the_original_as_it_was_set(new_course):
    course = new_course(due="2100-01-01T12:00")
    prof = course.person("prof", INSTRUCTOR, link="duplicate").launch()
    assert prof.post("class/settings", SETTINGS | {"action": "save", "title": "Quiz 2", "attempts": "9"}).ok
    course.student(link="duplicate").answer("modes.a", "777")
    ada = course.student()
    status = course.status()
    assert "<h1>Quiz 1</h1>" in ada.page.text
    assert (status.policy.attempts, bool(status.due), status.sheet.attempts) == (2, True, [])
    ada.answer("modes.a", course.key("modes.a"))
    assert eventually(course.grade) == (2, 10)
    assert eventually(lambda: course.peer.grade("duplicate", "ada")) == (0, 10)
    assert "keeps the first one" not in course.instructor().page.text


def test_another_bank_for_the_duplicate_leaves_the_original_its_own(course):
    course.student(link="duplicate")
    other = pick(course, "Other")["custom"]
    assert "<h1>Other</h1>" in course.student(link="duplicate", custom=other).page.text
    assert "<h1>Quiz 1</h1>" in course.student().page.text


def test_a_duplicate_made_after_the_due_date_waits_for_an_instructor(new_course):
    course = new_course(due="2001-01-01T12:00", solutions="after_due")
    course.student()
    assert "has not set this assignment up" in refusal(course.person("ada", link="next-week"))
    prof = course.person("prof", INSTRUCTOR, link="next-week").launch()
    prof.send(Form(prof.post("setup/create", {"bank": BANK} | SETTINGS | {"title": "Quiz 2"})))
    assert "<h1>Quiz 2</h1>" in course.student(link="next-week").page.text


def test_a_copied_course_is_offered_the_settings_as_they_now_are(course):
    course.instructor().post("class/settings", SETTINGS | {"action": "save", "title": "Mended"})
    assert 'value="Mended"' in course.person("prof", INSTRUCTOR, course="next", link="new").launch().page.text


def test_a_class_that_arrives_at_once_shares_one_assignment(course):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(course.student, "abcd"))
    assert "4 opened the assignment" in course.instructor().page.text


def test_reinstalling_the_app_keeps_the_work_and_the_grade(done, run):
    done.peer.deployment = "9:reinstalled"
    run(cure(done.person("ada")))
    assert ">Ada<" in done.instructor().page.text
    ada = done.student()
    assert "<strong>2</strong> of 10" in ada.page.text
    ada.answer("modes.b", done.key("modes.b"))
    eventually(lambda: done.grade() == (10, 10))
    assert [score["scoreGiven"] for score in done.peer.scores[done.link, "ada"]] == [2, 10]


@pytest.mark.parametrize("change", ["picked again", "no parameters", "new link id", "new address"])
def test_nothing_else_that_comes_with_a_reinstallation_starts_the_class_again(done, run, change, monkeypatch):
    peer, column = done.peer, done.peer.line_item(done.link)
    peer.deployment = "second"
    run(cure(done.person("ada")))
    click = {}
    if change == "picked again":
        click["custom"] = pick(done, "Again")["custom"]
    elif change == "no parameters":
        click["custom"] = {}
    elif change == "new link id":
        click["link"] = "renumbered"
    else:
        column = column.replace("type_id=7", "type_id=8")
    monkeypatch.setattr(peer, "line_item", lambda link: column)
    assert "<strong>2</strong> of 10" in done.student(**click).page.text
    assert (done.status().sheet.score.state, len(peer.scores[done.link, "ada"])) == ("sent", 1)


@pytest.mark.parametrize("moved", [False, True], ids=["new client id", "new issuer"])
def test_a_new_registration_waits_for_the_work_to_be_brought_over(done, tool, run, moved):
    with registered_peer(*tool) as elsewhere:
        if moved:
            done.peer = elsewhere
        else:
            peer, done.peer.client_id = done.peer, "tool-2"
            with tool[0].writing() as session:
                register(session, peer.url, peer.client_id, [peer.deployment], peer.urls)
        assert cure(done.person("prof", INSTRUCTOR)).startswith("rebind --platform")
        assert "Moved 1 assignment from" in run(cure(done.person("ada")))
        done.student().answer("modes.b", done.key("modes.b"))
        eventually(lambda: done.grade() == (10, 10))
        assert "<h1>Quiz 1</h1>" in done.student(link="duplicate").page.text


def test_work_under_both_registrations_is_left_for_the_administrator(done, tool, run):
    with registered_peer(*tool) as other:
        twin = Course.set_up(other, tool[0], name=done.id)
        twin.link = done.link
        twin.student("ben").answer("modes.a", "777")
        said = run(f"rebind --platform {done.peer.number} --to {other.number}")
        assert "Moved 0" in said and "work under both" in said
        assert ">Ben<" in twin.instructor().page.text and ">Ada<" in done.instructor().page.text


def test_an_activity_that_was_made_again_is_joined_to_the_old_work_and_back(done, run):
    again = {"link": "again", "custom": pick(done, "Again")["custom"]}
    ben = done.student("ben", **again)
    ben.answer("modes.a", "777")
    old, new = short_id(done, done.link), short_id(done, "again")
    assert re.search(rf"{old} +Quiz 1 +1 +{done.peer.number} +{done.id} +{done.link}", run("assignments"))
    line = f"rebind --assignment {old} --to {new}"
    assert "the work of 1 student" in run(line, "n\n", status=2)
    run(line, "y\n")
    assert eventually(lambda: done.peer.grade("again", "ada")) == (2, 10)
    assert ben.answer("modes.a", "778").status_code == 403
    page = done.person("prof", INSTRUCTOR, **again).launch().page.text
    assert ">Ada<" in page and ">Ben<" not in page and "keeps the first one" not in page
    assert re.search(rf"{new} +Again +1 .*\(set aside\)", run("assignments"))
    for bad, message in ((line, "No activity opens"), (f"rebind --assignment {old} --to {old}", "the other")):
        with pytest.raises(InputError, match=message):
            run(bad)
    run(f"rebind --assignment {new} --to {old} --yes")
    assert "777" in done.student("ben", **again).page.text


def test_a_class_that_the_first_format_split_in_two_is_joined(done, run):
    peer, old = done.peer, short_id(done, done.link)
    peer.deployment = "second"
    run(cure(done.person("ada")))
    with done.database.writing() as session:
        first = session.scalars(select(Assignment).filter_by(link=done.link)).one()
        copied = ("platform_id", "course", "link", "line_item", "source", "bank", "seed", "policy")
        same = {name: getattr(first, name) for name in copied}
        session.add(Assignment(id=f"{done.link}-second", deployment="second", title="Started again", **same))
    peer.deployment = "third"
    run(cure(done.person("ada")))
    assert "Started again" in done.student().page.text
    run(f"rebind --assignment {old} --to {done.link}")
    assert "<strong>2</strong> of 10" in done.student().page.text
    eventually(lambda: len(peer.scores[done.link, "ada"]) == 2)
