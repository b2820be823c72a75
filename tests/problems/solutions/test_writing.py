"""What worked solutions say must fit the numbers at hand."""

import pytest

from ltigrade.documents.terminal import solution_text
from ltigrade.notation.tree import Name, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Display
from tests.problems.solved import assert_solved, givens


def text_of(type_name, line, method=None):
    return solution_text(problem(type_name, givens(line)).solution(method), width=10_000)


def displays_of(solution):
    return [block.formula for step in solution.steps for block in step.blocks if isinstance(block, Display)]


@pytest.mark.parametrize(
    ("matrix", "kept"),
    [
        ("[0 -4 0; 2 -6 0; -6 6 4]", True),
        ("[1 2 0; 1 0 0; 3 1 0]", True),
        ("[1 1 0; 1 0 0; 3 1 2]", True),
        ("[2 0 0 0; 1 -4 2 -1; 0 -1 -2 -1; 1 -2 2 -5]", True),
        ("[-4 2 -1; -1 -2 -1; -2 2 -5]", False),
    ],
)
def test_a_factor_that_a_diagonal_block_gives_is_not_guessed(matrix, kept):
    assert ("block triangular" in text_of("eigenvalues", f"A={matrix}")) == kept
    assert_solved("eigenvalues", {"A": matrix})


@pytest.mark.parametrize(
    ("type_name", "more", "method"),
    [
        ("diagonalize", "", None),
        ("expm", "", "similarity"),
        ("state_response", "| x0=[1; 1]", "modes"),
        ("matrix_power", "", "similarity"),
        ("zoh", "| B=[0; 1] | Ts=T", "similarity"),
    ],
)
def test_a_parameter_called_t_leaves_the_basis_another_letter(type_name, more, method):
    formulas = displays_of(problem(type_name, givens(f"A=[2 T; 0 -1] {more}")).solution(method))
    assert any(to_plain(formula).startswith("P = [v_1, v_2]") for formula in formulas)
    assert not any("T^(-1)" in to_plain(formula) for formula in formulas)
    assert any(node == Name("T") for formula in formulas for node in walk(formula))


def test_the_check_of_a_growing_solution_shows_both_sides():
    solution = problem("stability", givens("A=[1 1; 0 1] | time=discrete")).solution()
    left, right = (to_plain(formula).rpartition(" = ")[2] for formula in displays_of(solution)[-2:])
    assert left == right == "[1 + k; 1]"


def test_the_late_values_of_a_slowly_decaying_mode_do_decay():
    solution = problem("mode_behaviour", givens("eigenvalue=9/10 | order=2 | time=discrete")).solution()
    earlier, later = (float(to_plain(line.sides[-1])) for line in displays_of(solution)[-1].items)
    assert later < earlier
