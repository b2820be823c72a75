import pytest
from typer.testing import CliRunner

from ltigrade.cli.commands import build
from ltigrade.errors import InputError
from ltigrade.workflows.practice import Selection, draw_exercise
from tests.exams.banks import OWN_BANK, bank_text


def practise(lines, *arguments):
    typed = "".join(f"{line}\n" for line in lines)
    result = CliRunner().invoke(
        build("practice"), ["practice", *arguments], input=typed, catch_exceptions=False
    )
    assert result.exit_code == 0
    return result.output


def first_key(type):
    return draw_exercise(Selection(type=type, seed="s/1")).problem.key()


def test_a_wrong_answer_a_hint_and_a_right_answer_over_two_lines():
    key = first_key("expm")["answer"]
    output = practise(
        ["[0 0; 0 0]", "hint", key.replace("; ", ";\n"), "quit"], "--type", "expm", "--seed", "s"
    )
    places = [
        output.index(text) for text in ("Not correct", "Hint 1 of", "Correct.", "Problem 2", "Solved 1 of 1")
    ]
    assert places == sorted(places)


def test_an_unreadable_answer_is_pointed_at_and_is_no_try():
    output = practise(["[1 2; 3+* 4]"], "--type", "expm")
    assert "    [1 2; 3+* 4]\n            ^\n" in output
    assert "Solved 0 of 0" in output


def test_enter_keeps_a_field_that_was_right():
    key = first_key("diagonalize")
    output = practise([key["T"], "[1]", "", key["J"]], "--type", "diagonalize", "--seed", "s")
    assert "Solved 1 of 1" in output


def test_hints_run_out_and_the_solution_follows_by_any_method():
    output = practise(
        ["hint"] * 20 + ["solution lapalce", "solution laplace"], "--type", "expm", "--seed", "s"
    )
    assert "There are no more hints" in output
    assert "Did you mean 'laplace'?" in output
    assert "partial fractions" in output
    assert "Solved 0 of 1" in output


def test_a_bank_ends_after_its_last_part(tmp_path):
    bank = tmp_path / "bank.toml"
    bank.write_text(
        'title = "Mine"\n[[problem]]\nid = "p"\n[[problem.part]]\ntype = "expm"\n', encoding="utf-8"
    )
    output = practise(["skip", "skip"], str(bank))
    assert "Problem 1 of 1" in output
    assert "Problem 2" not in output


def test_a_bank_does_not_go_with_other_choices():
    with pytest.raises(InputError, match="not both"):
        practise([], "midterm", "--type", "expm")


def test_a_banks_own_parts(tmp_path):
    (bank := tmp_path / "tank.toml").write_text(OWN_BANK, encoding="utf-8")
    keys = [
        draw_exercise(Selection(bank=str(bank), part=n, seed="s")).problem.key()["answer"] for n in (1, 2, 3)
    ]
    output = practise(["hint", *keys, ""], str(bank), "--seed", "s")
    assert "There are no more hints" in output
    assert (
        output.index("A person marks this part") < output.index("positive multiple") < output.index("Argues")
    )
    assert "Solved 3 of 3" in output


def test_only_the_fields_that_a_part_asks_for_are_prompted(tmp_path):
    (bank := tmp_path / "j.toml").write_text(
        bank_text('given.A = "[2 0; 0 2]"', "diagonalize", 'ask = ["J"]')
    )
    assert "Solved 1 of 1" in practise(["[2 0; 0 2]"], str(bank))


def with_fixed_matrix(tmp_path, lines, top=""):
    (bank := tmp_path / "bank.toml").write_text(bank_text('given.A = "[0 1; -2 -3]"', top=top))
    return " ".join(practise(lines, str(bank)).split())


def test_working_is_checked_and_mended_and_hints_go_on_from_it(tmp_path):
    page = ["working", "λ1 = -1, λ2 = -2", "", "v1 = [1; -1]", "v2 = [1; 2]", "end"]
    lines = [*page, "hint", "working 4", "v2 = [1; -2]", "end", "hint"]
    output = with_fixed_matrix(tmp_path, lines, top='[notation]\nbasis = "P"')
    said = (
        "4 slip v2 = [1; 2]",
        "'working 4'",
        ": Find an eigenvector for λ = -2",
        "4 correct v2",
        "Assemble P",
    )
    places = [output.index(text) for text in said]
    assert places == sorted(places)
    assert "Hint 1 of" not in output


def test_hints_keep_to_the_method_that_was_chosen(tmp_path):
    output = with_fixed_matrix(tmp_path, ["hint lapalce", "hint laplace", "hint"])
    assert "Did you mean 'laplace'?" in output
    assert "Hint 2 of 5: Form sI - A" in output
