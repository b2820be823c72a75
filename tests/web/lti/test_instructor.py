import re
from datetime import UTC, datetime

import pytest
from flask import request

from ltigrade.documents.pages.working import TypesetResult
from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import bundled_names
from ltigrade.grading.result import Result
from ltigrade.lms.coursework.attempts import submit
from ltigrade.web.app import create_app
from ltigrade.web.limits import Limits
from ltigrade.web.lti import setup
from ltigrade.web.lti.forms import read_due, read_settings, settings_fields
from ltigrade.web.lti.routes import blueprint
from ltigrade.web.site import Site
from tests.lms.fixtures import registered_peer
from tests.lms.peer import INSTRUCTOR, LEARNER, Click
from tests.lms.people import BANK, SETTINGS, Form, Person, eventually, text
from tests.web.serving import WORKERS


@pytest.fixture
def author(peer):
    return Person(peer, Click("prof", INSTRUCTOR, "new-course")).launch()


def upload(author, content, name="mine.toml"):
    return author.post("setup/preview", files={"upload": (name, content)})


def test_a_bank_is_picked_or_uploaded_and_previewed(author):
    name = bundled_names()[0]
    assert f'value="{name}"' in author.page.text
    assert "Sample variant 1" in author.post("setup/preview", {"bundled": name}).text
    for encoding in ("utf-8-sig", "utf-16"):
        page = upload(author, BANK.replace("Modes", "Modés <i>").replace("\n", "\r\n").encode(encoding))
        assert "<h1>Modés &lt;i&gt;</h1>" in page.text
        assert "1 problem, 10 points" in text(page)
    assert author.post("setup/preview", {"bundled": "../pyproject"}).status_code == 400


def test_the_key_for_decimal_givens_is_in_decimals(author):
    bank = BANK.replace('structure = "distinct"\nsize = 2', 'given.A = "[0.1 1; -2.5 -3.2]"')
    page = upload(author, bank.encode()).text
    assert "<mn>1.078" in page and "<msqrt>" not in page  # the eigenvalues are (-31 ± √89)/20


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"title = Modes", "not valid TOML"),
        (BANK.replace("expm", "exmp").encode(), "expm"),
        (b"\x89PNG\0\0\0\r" + bytes(range(256)), "mine.toml"),
        (BANK.replace("Modes", "Modés").encode("cp1252"), "not UTF-8"),
    ],
)
def test_a_bad_upload_is_explained(author, content, message):
    page = upload(author, content)
    assert page.status_code == 400
    assert message in text(page)


def test_an_uploaded_bank_runs_no_code_and_reads_no_file(author, tmp_path):
    (tmp_path / "html").mkdir()
    for name in ("secret.txt", "html/solution.html"):
        (tmp_path / name).write_text("TOP-SECRET", encoding="utf-8")
    secret, made = (tmp_path / "secret.txt").as_posix(), tmp_path / "made"
    statements = [
        "{{ 1234 * 2 }}",
        f'{{% include "{secret}" %}}',
        rf"$\input{{{secret}}}$",
        "<script>alert(1)</script>",
    ]
    banks = [BANK.replace("size = 2", f"size = 2\nstatement = '{statement}'") for statement in statements]
    banks.append(f"templates = '{tmp_path}'" + BANK)
    banks.append(
        BANK.replace('structure = "distinct"\nsize = 2', f"""given.A = 'open("{made.as_posix()}", "w")'""")
    )
    pages = [upload(author, bank.encode()) for bank in banks]
    assert {page.status_code for page in pages} == {200, 400}
    assert not any(re.search("TOP-SECRET|>[^<]*2468|<script>alert", page.text) for page in pages)
    assert not made.exists()


def test_a_bank_that_is_slow_to_draw_is_stopped_and_refused(author, monkeypatch):
    monkeypatch.setattr(setup, "site", lambda: Site(False, Limits(seconds=0.02), WORKERS))
    slow = "[[problem]]\nsize = 6\n[[problem.part]]\ntype = 'expm'\n" * 100
    assert "mine.toml takes over 0.01 seconds" in upload(author, slow.encode()).text


def test_bad_settings_keep_what_was_typed_and_a_double_click_adds_one(author):
    page = author.post(
        "setup/create", {"bank": BANK} | SETTINGS | {"title": "My title", "feedback": "after_due"}
    )
    assert page.status_code == 400
    assert "Set a due date" in page.text and 'value="My title"' in page.text
    for _ in range(2):
        author.send(Form(author.post("setup/create", {"bank": BANK} | SETTINGS)))
    assert author.peer.items[-1] == author.peer.items[-2]


def test_settings_read_back_and_due_dates_follow_the_browsers_zone():
    title, policy = read_settings(SETTINGS | {"due": "2031-07-01T23:59", "zone": "America/New_York"})
    assert datetime.fromtimestamp(policy.due, UTC) == datetime(2031, 7, 2, 3, 59, 59, tzinfo=UTC)
    assert read_settings(settings_fields(title, policy)) == (title, policy)
    for form in ({"due": "0031-07-01T23:59"}, {"due": "soon"}, {"due": "2031-07-01T23:59", "zone": "../x"}):
        with pytest.raises(InputError):
            read_due(form)


def test_a_student_reaches_no_instructors_route(course):
    ada = course.student()
    app = create_app()
    app.register_blueprint(blueprint)
    rules = [
        rule for rule in app.url_map.iter_rules() if rule.endpoint.startswith(("lti.instructor", "lti.setup"))
    ]
    paths = [
        re.sub("<.*>", str(course.status().sheet.id), rule.rule) for rule in rules if "POST" in rule.methods
    ]
    assert len(paths) == 10
    assert {ada.post(path.removeprefix("/lti/")).status_code for path in paths} == {403}
    picker = Person(course.peer, Click("ada", LEARNER, course.id))
    assert picker.send(picker.signed_launch()).status_code == 403


def test_an_instructor_reaches_no_other_course(course, new_course):
    course.student().answer("modes.a", "777")
    sheet = course.status().sheet
    other = new_course().instructor()
    page = f"class/students/{sheet.id}"
    forms = [
        (page, {}),
        (page, {"action": "override", "part": "modes.a", "points": "2"}),
        (page, {"action": "extend", "attempts": "5"}),
        (
            "class/review",
            {"action": "settle", "sheet": sheet.id, "attempt": sheet.attempts[0].id, "points": "2"},
        ),
    ]
    assert {other.post(path, fields).status_code for path, fields in forms} == {403}
    assert (course.status().points, course.status().sheet.extra_attempts) == (0, 0)
    assert ">Ada<" not in other.page.text


def test_a_link_opens_nothing_in_another_course_or_platform(course, tool):
    course.student()
    assert "Choose a bank" in course.person("rival", INSTRUCTOR, course="other").launch().page.text
    stranger = course.person("ada", course="other")
    assert "has not set this assignment up" in stranger.send(stranger.signed_launch()).text
    with registered_peer(*tool) as other:
        twin = Person(other, course.person("prof", INSTRUCTOR).click).launch()
    assert "Choose a bank" in twin.page.text


def test_a_copied_course_starts_from_its_authors_bank_with_no_students(course):
    course.student()
    prof = course.person("prof", INSTRUCTOR, course="next-year", link="copy").launch()
    assert 'value="Quiz 1"' in prof.page.text
    page = prof.send(Form(prof.post("setup/create", {"bank": BANK} | SETTINGS)))
    assert "No student has opened this yet" in page.text
    assert "Quiz 1" in course.student("ben", course="next-year", link="copy").page.text


def test_another_bank_takes_a_links_place_only_until_work_is_submitted(course):
    def pick(title):
        author = Person(course.peer, Click("prof", INSTRUCTOR, course.id)).launch()
        author.send(Form(author.post("setup/create", {"bank": BANK} | SETTINGS | {"title": title})))
        course.item = course.peer.items[-1]

    course.student()
    pick("Second")
    ada = course.student()
    assert "<h1>Second</h1>" in ada.page.text
    assert "keeps the first one" not in course.instructor().page.text
    ada.answer("modes.a", "777")
    pick("Third")
    assert "<h1>Second</h1>" in course.student().page.text
    assert "keeps the first one" in course.instructor().page.text


def test_the_class_its_report_and_a_students_attempts(course):
    course.student(name="=<b>Ada</b>").answer("modes.a", "770 + 7")
    prof = course.instructor()
    eventually(lambda: course.status().sheet.score.state == "sent")
    pages = [
        prof.post(path).text
        for path in ("class", f"class/students/{course.status().sheet.id}", "class/report")
    ]
    assert course.status().sheet.variant.code in pages[0] and ">sent<" in pages[0]
    assert "770 + 7" in pages[1]
    assert "modes.a" in pages[2]
    assert not any("<b>Ada" in page for page in pages)
    assert prof.post("class/grades.csv").text.splitlines()[1] == "ada,'=<b>Ada</b>,0,10,0,sent"


def test_an_extension_opens_the_assignment_for_one_student(new_course):
    course = new_course(due="2001-01-01T12:00", attempts="1", solutions="after_due")
    ada, ben, prof = course.student(), course.student("ben"), course.instructor()
    page = f"class/students/{course.status().sheet.id}"
    assert prof.post(page, {"action": "extend", "due": "2000-01-01T12:00"}).status_code == 400
    assert prof.post(page, {"action": "extend", "due": "2100-01-01T12:00", "attempts": "1"}).ok
    assert [ada.answer("modes.a", typed).status_code for typed in ("777", "778", "779")] == [200, 200, 409]
    assert ben.answer("modes.a", "777").status_code == 409
    assert [each.answer("modes.a", {}, "solutions").status_code for each in (ada, ben)] == [403, 200]


def test_an_override_reaches_the_student_and_the_gradebook(course):
    ada, prof = course.student(), course.instructor()
    page, form = f"class/students/{course.status().sheet.id}", {"action": "override", "part": "modes.b"}
    assert {prof.post(page, form | {"points": points}).status_code for points in ("9", "-1", "nan")} == {400}
    prof.post(page, form | {"points": "6,5", "comment": "Handed in on paper"})
    assert eventually(course.grade) == (6.5, 10)
    assert "Handed in on paper" in ada.post("assignment").text
    assert ada.answer("modes.b", course.key("modes.b")).status_code == 409
    prof.post(page, form)
    assert course.status().sheet.score.points == 0


def test_the_review_queue(course):
    course.student()
    submit(
        course.database,
        lambda *job: (Result("undecided", None), TypesetResult()),
        course.status(),
        "modes.b",
        {"answer": "hard"},
    )
    prof, sheet = course.instructor(), course.status().sheet
    assert "An answer awaits review" in prof.page.text
    assert "<code>hard</code>" in prof.post("class/review").text
    form = {"action": "settle", "sheet": sheet.id, "attempt": sheet.attempts[0].id, "points": "8"}
    assert "Nothing awaits review" in prof.post("class/review", form).text
    assert eventually(course.grade) == (8, 10)


def test_regrading_with_fewer_digits_and_a_dropped_part(new_course):
    course = new_course(BANK.replace('structure = "distinct"\nsize = 2', 'given.A = "[1/3, 0; 0, 1]"'))
    assert course.student().answer("modes.a", "0.3").json()["verdict"] != "correct"
    form = {"action": "start", "digits.modes.a": "1", "points.modes.b": "0"}
    assert course.instructor().post("class/regrade", form).ok
    eventually(lambda: course.grade() == (2, 2))


def test_a_refused_grade_is_shown_and_can_be_sent_again(course, peer, monkeypatch):
    monkeypatch.setattr(
        peer, "trouble", lambda: ("Not published", 422) if course.link in request.path else None
    )
    course.student().answer("modes.a", course.key("modes.a"))
    eventually(lambda: course.status().sheet.score.state == "refused")
    prof = course.instructor()
    assert "answered 422: Not published" in prof.page.text
    peer.trouble = None
    prof.post("class", {"action": "retry"})
    assert eventually(course.grade) == (2, 10)


def test_after_a_course_reset_every_grade_can_be_sent_again(course):
    for user in ("ada", "ben"):
        course.student(user).answer("modes.a", course.key("modes.a", user))
        eventually(lambda user=user: course.status(user).sheet.score.state == "sent")
        del course.peer.scores[course.link, user]
    prof = course.instructor()
    assert 'value="send_all"' in prof.page.text
    prof.post("class", {"action": "send_all"})
    eventually(lambda: course.grade() == course.grade("ben") == (2, 10))


def test_grades_catch_up_when_the_link_gets_a_gradebook_column(new_course):
    course = new_course(graded=False)
    course.student().answer("modes.a", course.key("modes.a"))
    assert "no gradebook column" in course.instructor().page.text
    course.graded = True
    course.instructor()
    assert eventually(course.grade) == (2, 10)
