"""An instructor's own formula, choice and written parts, from the upload to the gradebook."""

from io import BytesIO

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.exams.banks import OWN_BANK, bank_text
from tests.lms.peer import INSTRUCTOR, Click
from tests.lms.people import JSON, Course, Person, eventually, text
from tests.web.lti.test_browser import framed, window

WITH_FIGURE = OWN_BANK.replace('id = "tank"', 'id = "tank"\nfigure = "pictures/tank.png"')
PROOF = "x(t) = x(0) e^(-at),\nand <b>exponentials</b> are positive."


def picture():
    Image.new("RGB", (320, 120), "steelblue").save(file := BytesIO(), "PNG")
    return file.getvalue()


@pytest.fixture
def course(new_course):
    return new_course(bank=OWN_BANK, attempts="")


def mark(course, *points, seen=1, path="class/review", comment=""):
    fields = {"action": "score", "sheet": course.status().sheet.id, "part": "tank.why", "seen": seen}
    return course.instructor().post(path, fields | {"points": list(points), "comment": comment})


def test_a_written_answer_holds_the_grade_until_it_is_marked(course):
    ada = course.student()
    assert ada.answer("tank.why", " ").json()["verdict"] == "blank"
    assert "will mark it" in ada.answer("tank.why", PROOF).json()["html"]
    assert "4 not marked yet" in ada.answer("tank.level", course.key("tank.level")).json()["total"]
    assert course.status().sheet.score.send_at is None
    page = text(ada.launch().page)
    assert "Argues its sign" not in page and "positive multiple" not in page
    assert course.instructor().post("class/grades.csv").text.splitlines()[1].endswith(",2,8,4,held")
    review = course.instructor().post("class/review")
    assert "&lt;b&gt;exponentials" in review.text and "positive multiple" in review.text

    assert mark(course, "1", "1.5", comment="Say why.").ok
    eventually(lambda: course.grade() == (4.5, 8))
    page = text(ada.launch().page)
    assert all(shown in page for shown in ("Argues its sign", "1.5 of 3", "Say why."))
    assert ada.answer("tank.why", "Something else").status_code == 409

    assert course.instructor().post("class/regrade", {"action": "start", "points.tank.why": "8"}).ok
    eventually(lambda: course.grade() == (7, 12))
    assert mark(course, "", "", path=f"class/students/{course.status().sheet.id}").ok
    assert course.status().awaits_review


@pytest.mark.parametrize(
    ("points", "seen", "cause"),
    [
        (("2", "0"), 2, "Give line 1 of the rubric from 0 to 1 points."),
        (("1", ""), 2, "every line of the rubric"),
        (("1", "3", "1"), 2, "every line of the rubric"),
        (("1", "x"), 2, "not a number of points"),
        (("1", "3"), 1, "changed their answer"),
    ],
)
def test_a_mark_that_does_not_fit_is_refused_and_keeps_its_comment(course, points, seen, cause):
    ada = course.student()
    ada.answer("tank.why", "A first try")
    ada.answer("tank.why", PROOF)
    refused = mark(course, *points, seen=seen, comment="Nearly")
    assert refused.status_code == 400
    assert all(shown in text(refused) for shown in (cause, 'value="Nearly"', "exponentials"))
    assert "A first try" not in refused.text
    assert course.status().awaits_review


def test_a_student_cannot_mark_and_an_essay_is_never_cut_short(course):
    ada = course.student()
    refused = ada.answer("tank.why", "x" * 30_000)
    assert (refused.status_code, course.status().sheet.attempts) == (400, [])
    assert "20,000 characters" in refused.json()["error"]
    fields = {"action": "score", "sheet": course.status().sheet.id, "part": "tank.why", "points": ["1", "3"]}
    assert ada.post("class/review", fields, headers=JSON).status_code == 403


def test_an_instructor_is_warned_of_a_given_that_is_an_answer(peer):
    author = Person(peer, Click("prof", INSTRUCTOR, "warned")).launch()
    bank = bank_text(part='[[problem.part]]\ntype = "recover_a"')
    assert "gives away an answer to q.b" in text(author.post("setup/preview", {"bank": bank}))


def test_a_figure_comes_only_from_the_upload(peer, tmp_path):
    (tmp_path / "tank.png").write_bytes(picture())
    author = Person(peer, Click("prof", INSTRUCTOR, "figures")).launch()

    def upload(bank, content=None):
        figures = [("figures", ("tank.png", content))] if content else []
        return author.post("setup/preview", files=[("upload", ("bank.toml", bank)), *figures])

    on_the_server = upload(WITH_FIGURE.replace("pictures/tank.png", (tmp_path / "tank.png").as_posix()))
    assert (on_the_server.status_code, "Add 'tank.png'" in text(on_the_server)) == (400, True)
    assert "no PNG, JPEG or PDF" in text(upload(WITH_FIGURE, b"<svg/>"))
    assert "data:image/png;base64," in upload(WITH_FIGURE, picture()).text
    assert author.post("setup/create", {"bank": WITH_FIGURE, "figures": "[", "title": "Q"}).status_code == 400


def test_uploading_answering_and_marking_on_a_phone(browser, tool, peer):
    def fits():
        (inner,) = page.main_frame.child_frames
        inner.wait_for_load_state()
        assert inner.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def opened(click):
        frame = framed(page, peer, click)
        page.locator("iframe").evaluate("frame => (frame.style.cssText = 'width:375px;height:800px')")
        return frame

    with window(browser) as page:
        frame = opened(Click("prof", INSTRUCTOR, "own"))
        for label, name, content in (
            ("Your own", "b.toml", WITH_FIGURE.encode()),
            ("figures", "tank.png", picture()),
        ):
            frame.get_by_label(label).set_input_files(
                {"name": name, "mimeType": "text/plain", "buffer": content}
            )
        fits()
        frame.get_by_role("button", name="Upload and preview").click()
        frame.get_by_role("button", name="Draw another").click()
        expect(frame.get_by_text("Sample variant 2")).to_be_visible()
        fits()
        frame.get_by_role("button", name="Add to the course").click()
        expect(frame.get_by_text("Added to the course.")).to_be_visible()

        course = Course(peer, tool[0], "own")
        frame = opened(course.person("ada").click)
        level, one, some, why = (frame.locator(".part").nth(n) for n in range(4))
        expect(level.locator(".preview")).not_to_be_empty()  # the form's script has started
        expect(frame.get_by_alt_text("The figure")).to_have_js_property("naturalWidth", 320)
        with page.expect_response(lambda response: "tank.why" in (response.request.post_data or "")):
            some.get_by_role("checkbox", name="Stable").check()
            some.get_by_role("checkbox", name="Linear").check()
            why.get_by_role("textbox").press_sequentially("x decays,\nbut never to 0.")

        frame = opened(course.person("ada").click)
        expect(level.locator(".preview")).not_to_be_empty()
        expect(some.locator(":checked")).to_have_count(2)
        expect(why.get_by_role("textbox")).to_have_value("x decays,\nbut never to 0.")
        expect(one.get_by_text("It has none")).to_have_count(1)
        level.get_by_role("textbox").fill(course.key("tank.level")["answer"])
        one.get_by_role("radio", name=f"{course.key('tank.one')['answer']}.").check()
        for part in (level, one, some, why):
            part.get_by_role("button", name="Submit").click()
            expect(part.locator(".verdict")).to_be_visible()
        expect(frame.locator("#total")).to_have_text("4 of 8 points, and 4 not marked yet")
        fits()

        frame = opened(course.person("prof", INSTRUCTOR).click)
        frame.get_by_role("button", name="Review").click()
        frame.get_by_label("Solves for the level").fill("0")
        frame.get_by_label("Argues its sign").fill("3")
        frame.get_by_label("Comment").fill("Write the solution down.")
        fits()
        frame.get_by_role("button", name="Mark", exact=True).click()
        expect(frame.get_by_text("Nothing awaits review")).to_be_visible()
        eventually(lambda: course.grade() == (7, 8))
        frame.get_by_role("button", name="Students").click()
        frame.get_by_role("button", name="Ada").click()
        expect(frame.get_by_label("Argues its sign")).to_have_value("3")
        fits()

        frame = opened(course.person("ada").click)
        expect(why.get_by_text("Write the solution down.")).to_be_visible()
        fits()
