"""The answer form, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.web.visitor import EDITOR, held_back


@pytest.fixture
def expm(visitor):
    visitor.open_own("expm", A="[0 1; 0 0]")
    return visitor


def test_a_matrix_in_any_notation_fills_the_grid(expm):
    for n, pattern in enumerate(
        (
            "[1 t; 0 N]",
            "np.array([[1, t], [0, N]])",
            "{{1, t}, {0, N}}",
            r"\begin{pmatrix} 1 & t \\ 0 & N \end{pmatrix}",
            "1\tt\r\n0\tN\r\n",
        )
    ):
        expm.paste(expm.cells.nth(2), pattern.replace("N", str(n)))
        expm.expect_cells("1", "t", "0", str(n))


def test_a_pasted_entry_stays_in_its_cell_and_a_product_goes_to_the_box(expm):
    expm.paste(expm.cells.nth(1), "Exp[-t]")
    expm.paste(expm.cells.nth(2), "2 +;")
    expm.expect_cells("", "Exp[-t]", "2 +;", "")
    expm.paste(expm.cells.first, "e^t [1 t; 0 1]")
    expect(expm.box).to_be_visible()
    expect(expm.box).to_have_value("e^t [1 t; 0 1]")


def test_the_preview_shows_gaps_and_faults_in_place_and_costs_no_attempt(expm):
    expm.fill("e^-2t", "1/2t")
    expect(expm.preview.locator("mtd")).to_have_text(["e−2\u2062t", "12\u2062t", "□", "□"])
    expm.fill("1", "1 +* t")
    expect(expm.preview).to_contain_text("Row 1, column 2")
    expect(expm.preview.locator("mark")).to_have_text("*")
    expm.press("Check")
    expect(expm.verdict).to_contain_text("An entry is empty")
    expect(expm.cells.nth(2)).to_be_focused()
    expm.fill("1", "1 +* t", "0", "1")
    expm.press("Check")
    expect(expm.verdict).to_contain_text("does not count as an attempt")
    expm.page.goto("/progress")
    expect(expm.page.locator("[data-topic='continuous time']")).to_contain_text("Not tried yet")


def test_typed_text_is_never_markup(expm):
    expm.press("One box")
    expm.box.fill("<b id=x>1</b>")
    expm.press("Check")
    expect(expm.verdict).to_contain_text("could not be read")
    expect(expm.preview).to_contain_text("<b id=x>")
    expect(expm.page.locator("#x")).to_have_count(0)


@pytest.mark.quick
def test_a_reload_loses_nothing(expm):
    typed = ("binomial(3, 2)", "cos(2t", "", "1 -t")
    expm.fill(*typed)
    expm.page.reload()
    expect(expm.box).to_have_value("[binomial(3, 2), cos(2t; , 1 -t]")
    expm.expect_cells(*typed)


def test_a_space_or_comma_never_splits_a_cell(visitor):
    visitor.open_own("eigenspace", A="[1 0; 0 2]", eigenvalue="1")
    visitor.fill("3 -2", "1 -1")
    visitor.press("Check")
    expect(visitor.verdict.locator("strong")).to_have_text("Correct")
    visitor.page.reload()
    visitor.expect_cells("3 -2", "1 -1")


def test_a_basis_starts_as_one_vector_whatever_its_size(visitor):
    visitor.open_own("null_space", A="[1 1 0]")
    visitor.expect_cells("", "", "")
    visitor.fill("1", "-1", "0")
    visitor.press("Add a vector")
    visitor.press("Add a vector")
    visitor.paste(visitor.cells.nth(1), "[0 0 1]")
    visitor.expect_cells("1", "0", "", "-1", "0", "", "0", "1", "")
    visitor.press("Check")
    expect(visitor.verdict.locator("strong")).to_have_text("Correct")


def test_the_equation_editor_adds_and_removes_vectors(visitor):
    visitor.open_own("null_space", A="[1 1 0]")
    visitor.press("One box")
    visitor.box.fill("[1; -1; 0], [7; 7; 7]")
    visitor.press("Equation editor")
    editor = visitor.page.locator("math-field")
    expect(editor).to_be_focused()
    more, fewer = "Add a vector", "Remove the last"
    for name in (more, fewer, fewer, more, fewer, fewer, more):  # first as a list, then as one matrix
        visitor.press(name)
        expect(editor).to_be_focused()
    for key in ("0", "Tab", "0", "Tab", "1"):
        visitor.page.keyboard.press(key)
    visitor.press("Check")
    expect(visitor.verdict.locator("strong")).to_have_text("Correct")


def test_wrong_entries_in_one_box_are_marked_in_the_preview(expm):
    expm.press("One box")
    expm.box.press_sequentially("[1 5\n0 1]\n")
    expect(expm.preview.locator("mtd.wrong")).to_have_text("5")


def test_the_equation_editor_takes_over_a_half_filled_grid_and_hands_it_back(expm):
    page = expm.page
    expm.fill("1", "", "0", "1")
    expm.press("Equation editor")
    expect(page.locator("math-field")).to_be_focused()
    expm.press("Grid")
    expm.expect_cells("1", "", "0", "1")
    expm.press("Equation editor")
    expect(page.locator("math-field")).to_be_focused()
    page.locator("math-field").evaluate("editor => editor.executeCommand('moveToMathfieldStart')")
    page.keyboard.press("Tab")
    page.keyboard.type("2t/2")
    expect(expm.preview.locator("mfrac")).to_be_visible()
    page.reload()
    expect(page.locator("math-field")).to_be_visible()
    expm.press("Check")
    expect(expm.verdict.locator("strong")).to_have_text("Correct")
    expm.audit()


@pytest.mark.parametrize("by_typing", [False, True])
def test_a_slow_change_of_guise_gives_way_to_what_is_done_meanwhile(expm, by_typing):
    expm.fill("1", "t", "0", "" if by_typing else "1")
    with held_back(expm.page, EDITOR):
        with expm.page.expect_request(EDITOR):
            expm.press("Equation editor")
        if by_typing:
            expm.cells.last.fill("1")
        else:
            expm.press("Grid")
    expect(expm.page.locator("math-field")).to_be_attached()
    expm.expect_cells("1", "t", "0", "1")


@pytest.mark.parametrize("visitor", ["phone"], indirect=True)
def test_a_phones_keypad_types_at_the_caret(expm):
    expm.fill("1", "2t")
    expm.page.keyboard.press("ArrowLeft")
    expm.page.get_by_role("button", name="over").tap()
    expm.expect_cells("1", "2/t", "", "")
    expect(expm.cells.nth(1)).to_be_focused()


def test_a_choice_outlasts_a_reload(visitor):
    visitor.page.goto("/own/problem?type=stability&given.A=[1]")
    visitor.page.get_by_role("radio", name="unstable").check()
    visitor.page.reload()
    expect(visitor.page.get_by_role("radio", name="unstable")).to_be_checked()
    visitor.press("Check")
    expect(visitor.verdict.locator("strong")).to_have_text("Correct")


def test_a_lost_connection_loses_no_answer(expm):
    expm.fill("1", "t", "0", "1")
    expm.page.context.set_offline(True)
    expm.press("Check")
    expect(expm.verdict).to_contain_text("cannot be reached")
    expm.page.context.set_offline(False)
    expm.press("Check")
    expect(expm.verdict.locator("strong")).to_have_text("Correct")
    expm.complaints[:] = [text for text in expm.complaints if "DISCONNECTED" not in text]


def test_a_condition_is_previewed_as_inequalities_and_checked(visitor):
    visitor.open_own("parameter_condition", p="s^2 + (a^2 - 1)s + 1")
    visitor.box.fill("]-inf, -1[ U ]1, inf[")
    expect(visitor.preview).to_contain_text("a<−1ora>1")
    visitor.press("Check")
    expect(visitor.verdict).to_contain_text("Correct")


def test_a_button_says_that_there_is_no_answer_and_takes_it_back(visitor):
    visitor.open_own("inverse", A="[1 2; 2 4]")
    visitor.fill("4", "-2")
    visitor.press("Not invertible")
    expect(visitor.box).to_have_value("not invertible")
    visitor.press("Check")
    expect(visitor.verdict).to_contain_text("Correct")
    visitor.press("Not invertible")
    visitor.expect_cells("4", "-2", "", "")
