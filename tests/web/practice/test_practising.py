"""Whole visits, in a real browser."""

import json
import re
from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.exams.banks import OWN_BANK
from tests.web.visitor import Pad

on_both = pytest.mark.parametrize("visitor", ["desktop", "phone"], indirect=True)
FORMATS = Path(__file__).parents[2] / "formats"


@on_both
def test_a_wrong_answer_a_hint_a_pasted_right_answer_and_the_solution(visitor):
    page = visitor.page
    page.goto("/")
    visitor.audit()
    page.get_by_role("radio", name="Continuous time").check()
    page.get_by_role("radio", name="Distinct").check()
    page.get_by_role("radio", name="Easy").check()
    page.get_by_label("Question").select_option("expm")
    visitor.press("Start practising")
    expect(page.get_by_role("heading", level=1)).to_have_text("Matrix exponential")
    key = visitor.drawn_problem().key()["answer"]
    entries = re.split("[,;] ", key[1:-1])

    visitor.fill(entries[0], "t^3", *entries[2:])
    visitor.press("Check")
    expect(visitor.verdict).to_contain_text(re.compile("Partly correct|Not correct"))
    expect(page.locator("[aria-invalid=true]")).to_have_attribute("aria-label", "Answer, row 1, column 2")

    visitor.press("Hint")
    expect(page.locator("#hints li")).to_be_focused()
    visitor.press("Next hint")
    expect(page.locator("#hints li")).to_have_count(2)
    expect(page.locator("#solution")).to_be_hidden()
    visitor.audit()

    visitor.paste(visitor.cells.first, key)
    visitor.expect_cells(*entries)
    visitor.press("Check")
    expect(visitor.verdict.locator("strong")).to_have_text("Correct")
    expect(page.locator("[aria-invalid=true]")).to_have_count(0)

    visitor.fill(entries[0], "t^3")
    visitor.press("Show the solution")
    expect(page.get_by_role("img", name="the curves differ")).to_have_attribute(
        "aria-label", re.compile(r"\(1, 2\)")
    )
    page.get_by_role("radio", name="Laplace transform").check()
    expect(page.locator("#worked")).to_contain_text("partial fractions")
    visitor.audit()

    solved = page.url
    page.get_by_role("link", name="Another like this").first.click()
    expect(page).not_to_have_url(solved)
    visitor.expect_cells(*[""] * len(entries))
    page.get_by_role("link", name="Progress").click()
    expect(page.locator("[data-topic='continuous time']")).to_contain_text("1 of 1 solved")
    visitor.audit()


@on_both
def test_a_pasted_system_is_solved(visitor):
    page = visitor.page
    page.goto("/own")
    page.get_by_label("What is asked?").select_option("transfer_function")
    visitor.paste(page.locator("#transfer_function-A"), "A = [0 1\n -2 -3];\nB = [0; 1]; C = [1 0];")
    expect(page.locator("#transfer_function-C")).to_have_value("[1 0]")
    page.reload()
    expect(page.locator("#transfer_function-A-preview mtd")).to_have_text(["0", "1", "−2", "−3"])
    visitor.audit()
    visitor.press("See the solution")
    expect(page.locator(".key")).to_be_visible()
    visitor.box.fill("1/((s+1)(s+2))")
    visitor.press("Check")
    expect(visitor.verdict.locator("strong")).to_have_text("Correct")


def test_a_problem_is_answered_by_keyboard_alone(visitor):
    visitor.open_own("inverse", A="[1 1; 0 1]")
    keyboard = visitor.page.keyboard
    for _ in range(20):
        if visitor.cells.first.evaluate("cell => cell === document.activeElement"):
            break
        keyboard.press("Tab")
    for key in ("1", "ArrowDown", "0", "ArrowRight", "1", "Enter", "-", "1", "Enter"):
        keyboard.press(key)
    visitor.expect_cells("1", "-1", "0", "1")
    expect(visitor.verdict.locator("strong")).to_have_text("Correct")


def test_a_recurring_mistake_suggests_what_to_try(visitor):
    for A, transposed in (("[0 1; 0 0]", "t"), ("[0 2; 0 0]", "2t")):
        visitor.open_own("expm", A=A)
        visitor.fill("1", "0", transposed, "1")
        visitor.press("Check")
        expect(visitor.verdict).to_contain_text("exchanged")
    visitor.page.goto("/")
    suggestion = visitor.page.get_by_role("link", name="Try next: Matrix exponential")
    expect(suggestion).to_contain_text("“Transposed” has come up in 2 problems")


def restore(page, sample):
    kept = json.loads((FORMATS / sample).read_text(encoding="utf-8"))
    page.goto("/progress")
    page.evaluate(
        "kept => Object.entries(kept).forEach(([k, v]) => (localStorage[k] = JSON.stringify(v)))", kept
    )


def test_what_the_first_version_kept_in_the_browser_still_opens(visitor):
    page = visitor.page
    restore(page, "browser-storage-1.json")
    visitor.open_own("expm", A="[0 1; 0 0]")
    visitor.expect_cells("1", "0", "t", "1")
    expect(page.locator("#hints li")).to_have_count(1)
    page.goto("/progress")
    expect(page.locator("#mistakes")).to_contain_text("Transposed")
    page.on("dialog", lambda dialog: dialog.accept())
    visitor.press("Forget my progress")
    expect(page.locator("#mistakes")).to_be_empty()


def test_working_and_hints_that_were_kept_in_the_browser_still_open(visitor):
    restore(visitor.page, "browser-storage-1-working.json")
    visitor.open_own("expm", A="[0 1; -2 -3]")
    expect(Pad(visitor.page).line(2)).to_have_value("lambda = -1, -2")
    expect(visitor.page.get_by_label("Method of the hints")).to_have_value("laplace")


@pytest.mark.parametrize("visitor", ["phone"], indirect=True)
def test_a_formula_wider_than_a_phone_scrolls_by_keyboard(visitor):
    visitor.open_own("determinant", A=str([[100_000 + n] * 7 for n in range(7)]))
    expect(visitor.page.locator(".statement .formula")).to_have_attribute("tabindex", "0")
    visitor.audit()


@on_both
def test_a_search_finds_a_question_by_another_name(visitor):
    page = visitor.page
    page.goto("/")
    page.get_by_role("searchbox").fill("nothing like it")
    expect(page.locator("#found")).to_contain_text("No question")
    page.get_by_role("searchbox").fill("Riccati")
    visitor.audit()
    visitor.press("Linear-quadratic regulator (LQR)")
    expect(page.get_by_role("radio", name="Control design")).to_be_checked()
    visitor.press("Start practising")
    expect(page.get_by_role("heading", level=1)).to_have_text("Linear-quadratic regulator (LQR)")


@on_both
def test_a_story_brings_its_own_givens(visitor):
    page = visitor.page
    page.goto("/own?type=state_space_model&given.m=1&given.b=2&given.k=3")
    boxes = page.locator("fieldset:not([hidden]) textarea:visible")
    expect(boxes.first).to_have_attribute("name", "given.m")
    page.locator("#state_space_model-story").select_option("rlc_circuit")
    for box in boxes.all()[:3]:
        box.fill("2")
    visitor.press("Check my answer")
    expect(page.locator("main")).to_contain_text("A voltage source")


def test_a_banks_multiple_choice_and_written_part(visitor, tmp_path, monkeypatch):
    (bank := tmp_path / "tank.toml").write_text(OWN_BANK, encoding="utf-8")
    monkeypatch.setattr("ltigrade.web.practice.pages.require_bundled", lambda name: None)
    page = visitor.page
    page.goto(f"/practice/problem?{urlencode({'bank': bank, 'part': 3, 'seed': 's'})}")
    expect(page.get_by_text("Ringing")).to_have_count(1)
    expect(page.get_by_role("button", name="Hint")).to_be_hidden()
    for word in ("Stable", "Linear"):
        page.get_by_role("checkbox", name=word).check()
    visitor.press("Check")
    expect(visitor.verdict).to_contain_text("Correct")
    visitor.audit()

    page.get_by_role("link", name="Next part").first.click()
    page.get_by_role("textbox").fill("It decays.")
    visitor.press("Check")
    expect(visitor.verdict).to_contain_text("A person marks this part")
    visitor.press("Show the solution")
    expect(page.get_by_text("Argues its sign")).to_be_visible()
    visitor.audit()
