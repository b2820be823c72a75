"""The tool in Chromium, framed by a platform on another site, with third-party cookies blocked."""

from contextlib import contextmanager
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.lms.fixtures import COOKIELESS, registered_peer, running_tool
from tests.lms.peer import INSTRUCTOR, Click
from tests.lms.people import BANK, Course, eventually
from tests.web.visitor import held_back

expect.set_options(timeout=30_000)


@contextmanager
def window(browser, **options):
    """Blocking third-party cookies also takes a frame's session storage away."""
    with browser.new_context(**options) as context:
        page, faults = context.new_page(), []
        blocking = {"enableThirdPartyCookieRestriction": True}
        blocking |= {"disableThirdPartyCookieMetadata": True, "disableThirdPartyCookieHeuristics": True}
        context.new_cdp_session(page).send("Network.setCookieControls", blocking)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on(
            "console", lambda line: "Content Security Policy" in line.text and faults.append(line.text)
        )
        yield page
        assert faults == []


def framed(page, peer, click, site="127.0.0.1", **options):
    query = urlencode({"url": peer.login_url(click)})
    page.goto(f"{peer.url.replace('127.0.0.1', site)}/course?{query}", **options)
    return page.frame_locator("iframe")


def test_deep_linking_answering_and_passback_in_a_cross_site_frame(browser, tool, peer):
    with window(browser, timezone_id="Asia/Tokyo") as page:
        frame = framed(page, peer, Click("prof", INSTRUCTOR, "framed"))
        bank = {"name": "modes.toml", "mimeType": "text/plain", "buffer": BANK.encode()}
        frame.get_by_label("Your own bank").set_input_files(bank)
        with held_back(page, "**/due-date.js"):
            frame.get_by_role("button", name="Upload and preview").click()
            expect(frame.locator("[name=due]")).to_be_attached()
            expect(frame.locator("[name=due]")).to_be_hidden()
        frame.get_by_label("Due date").first.fill("2100-01-01T08:59")
        frame.get_by_role("button", name="Draw another").click()
        expect(frame.get_by_text("Sample variant 2")).to_be_visible()
        frame.get_by_role("button", name="Add to the course").click()
        expect(frame.get_by_text("Added to the course.")).to_be_visible()

        course = Course(peer, tool[0], "framed")
        frame = framed(page, peer, course.person("ada").click)
        first, second = frame.locator(".part").first, frame.locator(".part").last
        expect(first.locator(".preview")).not_to_be_empty()  # the form's script has started
        with page.expect_response("**/draft"):
            first.get_by_role("textbox").fill("770 + 7")
        assert course.status().due == 4102444799  # the last second of 2099 in UTC

        with held_back(page, "**/js/pad/rows.js"):
            frame = framed(page, peer, course.person("ada").click, wait_until="commit")
            expect(frame.locator(".answer-form")).to_have_count(2)
            expect(frame.locator(":is(button, textarea):visible")).to_have_count(0)
        expect(first.get_by_role("textbox")).to_have_value("770 + 7")
        expect(first.locator(".preview math")).to_be_visible()
        first.get_by_role("button", name="Submit").dblclick()
        expect(first.get_by_text("2 attempts left")).to_be_visible()
        first.get_by_role("textbox").fill(course.key("modes.a")["answer"])
        first.get_by_role("button", name="Submit").click()
        second.get_by_role("button", name="One box").click()
        second.get_by_role("textbox").fill(course.key("modes.b")["answer"])
        second.get_by_role("button", name="Submit").click()
        expect(frame.locator("#total")).to_have_text("10 of 10 points")
        frame.get_by_role("button", name="Show the worked solutions").click()
        expect(frame.get_by_text("Solution of part b")).to_be_visible()
        assert not page.context.cookies(), "the launch's cookie is gone, and no other was set"
        eventually(lambda: course.grade() == (10, 10))

        frame = framed(page, peer, course.person("prof", INSTRUCTOR).click)
        frame.get_by_role("button", name="Ada").click()
        expect(frame.get_by_text("770 + 7")).to_be_visible()
        frame.get_by_role("button", name="Settings").click()
        expect(frame.locator("[name=due]")).to_have_value("2100-01-01T08:59")
        with page.context.expect_page() as report:
            frame.get_by_role("button", name="Class report").click()
        expect(report.value.get_by_text("modes.b").first).to_be_visible()


@pytest.mark.quick
def test_with_no_cookie_the_frame_uses_its_session_storage(browser, course, peer):
    with window(browser, user_agent=COOKIELESS) as page:
        frame = framed(page, peer, course.person("ada").click, site="localhost")  # where Chromium allows it
        expect(frame.get_by_role("heading", name="Quiz 1")).to_be_visible()


def test_with_no_storage_of_its_own_the_frame_uses_the_platforms(browser, course, peer):
    with window(browser, user_agent=COOKIELESS) as page:
        frame = framed(page, peer, course.person("ada", storage="_parent").click)
        expect(frame.get_by_role("heading", name="Quiz 1")).to_be_visible()


def test_with_no_storage_at_all_a_new_window_is_offered(browser, course, peer):
    with window(browser, user_agent=COOKIELESS) as page:
        frame = framed(page, peer, course.person("ada").click)
        with page.context.expect_page() as opened:
            frame.get_by_role("button", name="Open in a new window").click()
        expect(opened.value.get_by_role("heading", name="Quiz 1")).to_be_visible()
        opened.value.reload()
        expect(opened.value.get_by_role("heading", name="Quiz 1")).to_be_visible()


def test_over_https_a_partitioned_cookie_is_enough(browser, tmp_path):
    with (
        running_tool(tmp_path, "https") as secure,
        registered_peer(*secure) as peer,
        window(browser, ignore_https_errors=True) as page,
    ):
        frame = framed(page, peer, Click("prof", INSTRUCTOR, "course"))
        expect(frame.get_by_role("heading", name="Choose a bank")).to_be_visible()
