"""Pages whose scripts are slow to come, or never do, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.web.visitor import EDITOR, held_back

PROBLEM = "/own/problem?type=determinant&given.A=[1 2; 3 4]"


@pytest.mark.parametrize("path", ["/", "/own", "/progress", PROBLEM])
def test_no_control_is_offered_before_its_script_has_started(visitor, path):
    page = visitor.page
    controls = page.locator("main :is(button, input, select, textarea, summary):visible")
    with held_back(page, "**/js/dom.js"):
        page.goto(path, wait_until="commit")
        expect(page.get_by_role("link", name="JSON API")).to_be_visible()
        expect(page.get_by_role("heading", level=1)).to_be_visible()
        expect(controls).to_have_count(0)
    expect(controls.first).to_be_visible()


def test_nothing_can_be_typed_where_the_equation_editor_is_about_to_stand(visitor):
    page = visitor.page
    page.goto(PROBLEM)
    visitor.press("Equation editor")
    expect(page.locator("math-field")).to_be_visible()
    with held_back(page, EDITOR):
        with page.expect_request(EDITOR):
            page.reload(wait_until="commit")
        assert not visitor.box.is_visible()
    expect(page.locator("math-field")).to_be_visible()


def test_a_page_whose_script_is_lost_says_so(visitor):
    page = visitor.page
    page.route("**/js/dom.js", lambda route: route.abort())
    page.goto(PROBLEM)
    expect(page.get_by_text("reload")).to_be_visible()
    expect(visitor.box).to_be_hidden()
    visitor.complaints.clear()
    page.unroute("**/js/dom.js")
    page.reload()
    expect(visitor.box).to_be_visible()
    expect(page.get_by_text("reload")).to_be_hidden()


def test_without_javascript_a_problem_can_be_chosen_and_what_is_typed_stays(browser, site_url):
    with browser.new_context(base_url=site_url, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto("/")
        page.get_by_label("Question").select_option("determinant")
        page.get_by_role("button", name="Start practising").click()
        page.get_by_role("textbox").fill("12")
        page.get_by_role("button", name="Check", exact=True).click()
        expect(page.get_by_role("textbox")).to_have_value("12")
