"""The pad for working, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.web.visitor import Pad

on_both = pytest.mark.parametrize("visitor", ["desktop", "phone"], indirect=True)
PAGE = "First the <b>roots</b>\nλ1 = -1, λ2 = -2\n\nv1 = [1; -1]\nv2 = [1; 2]\nT = [1 1;\n-1 2]"


def opened(visitor):
    visitor.open_own("expm", A="[0 1; -2 -3]")
    visitor.page.get_by_text("Check my working").click()
    return Pad(visitor.page)


@on_both
def test_a_pasted_page_is_read_marked_mended_and_kept(visitor):
    pad, page = opened(visitor), visitor.page
    visitor.paste(pad.line(1), PAGE)
    expect(pad.line(7)).to_be_focused()
    expect(pad.rows.nth(6).locator("mtable")).to_be_visible()
    pad.expect_marks(*[""] * 7)

    visitor.press("Check each line")
    pad.expect_marks("unread", "correct", "", "correct", "slip", "follows", "follows")
    expect(pad.summary).to_contain_text("Look again at line 5.")
    expect(pad.rows.nth(4).get_by_role("img", name="Slip")).to_be_visible()
    expect(pad.rows.nth(4).locator(".line-remark math").first).to_be_visible()
    expect(pad.line(5)).to_have_attribute("aria-invalid", "true")
    visitor.audit()

    pad.line(5).fill("v2 = [1; -2]")
    pad.expect_marks("unread", "correct", "", "correct", "", "", "")
    page.keyboard.press("Control+Enter")
    pad.expect_marks("unread", "correct", "", "correct", "correct", "slip", "slip")

    page.reload()
    expect(pad.line(1)).to_have_value("First the <b>roots</b>")
    visitor.press("Clear")
    expect(pad.rows).to_have_count(1)
    visitor.press("Bring it back")
    expect(pad.line(5)).to_have_value("v2 = [1; -2]")


@pytest.mark.quick
def test_the_keyboard_passes_between_lines_as_in_one_box(visitor):
    pad, keys = opened(visitor), visitor.page.keyboard
    pad.line(1).focus()
    for key in ["a", "b", "ArrowLeft", "Enter", "c", "ArrowUp", "d", "Enter", "e"]:
        keys.press(key)
    expect(pad.text).to_have_value("ad\ne\ncb")
    for key in ["Delete", "Home", "Backspace", "f"]:
        keys.press(key)
    expect(pad.text).to_have_value("adfecb")
    expect(pad.rows).to_have_count(1)


def test_hints_go_on_from_the_working_by_its_method_or_a_chosen_one(visitor):
    pad, page = opened(visitor), visitor.page
    hints, method = page.locator("#hints li"), page.get_by_label("Method of the hints")
    pad.line(1).fill("inv(sI - A) = [s+3 1; -2 s]/(s^2+3s+2)")
    visitor.press("Hint")
    expect(hints).to_contain_text(["Expand in partial fractions"])
    expect(hints).to_have_count(1)
    expect(method).to_have_value("laplace")

    pad.line(1).fill("λ = -1, -2")
    method.select_option("cayley_hamilton")
    expect(hints).to_contain_text(["Reduce to a polynomial"])
    visitor.press("Next hint")
    expect(hints).to_have_count(2)
    page.reload()
    expect(hints).to_contain_text(["Reduce to a polynomial", "Match at the eigenvalues"])


@pytest.mark.parametrize("visitor", ["phone"], indirect=True)
def test_a_wrong_entry_that_its_cell_cuts_off_is_written_out(visitor):
    visitor.open_own("expm", A="[0 1; -2 -3]")
    wrong = "-2exp(-t) + 3exp(-2t)"
    visitor.fill("2exp(-t) - exp(-2t)", "exp(-t) - exp(-2t)", wrong, "-exp(-t) + 2exp(-2t)")
    visitor.press("Check")
    expect(visitor.page.locator(".clipped li")).to_have_text([f"(2, 1){wrong}"])
    visitor.audit()
    visitor.cells.nth(2).fill("0")
    expect(visitor.page.locator(".clipped li")).to_have_count(0)


@pytest.mark.parametrize("path", ["/practice/reading", "/practice/problem/working?type=expm&seed=1"])
def test_a_page_past_the_limit_is_refused(client, path):
    reply = client.post(path, data={"working": "a = 1\n" * 201}, headers={"Accept": "application/json"})
    assert (reply.status_code // 100, "200 lines" in reply.json["error"]) == (4, True)


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("λ = -1, -2", "λ=−1,−2"),
        ("Y(s) = 1/(s+1), y'(0) = 0", "Y(s)=1s+1,y′(0)=0"),
        ("inv(P)Av_2 = [1, 2]", "P−1Av2=[12]"),
        ("so it is stable", ""),
        ("x = ((", ""),
    ],
)
def test_a_line_is_read_without_its_problem(client, typed, shown):
    (line,) = client.post("/practice/reading", data={"working": typed}).json["lines"]
    assert re.sub(r"<[^>]+>|[\u2061\u2062]", "", line["reading"]) == shown
