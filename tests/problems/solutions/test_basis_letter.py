"""No solution gives a matrix the name of a parameter."""

import pytest

from ltigrade.notation.style import Style
from ltigrade.notation.tree import Name, Relation
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Display
from tests.problems.solved import true_solutions

A = "[0 1; -2 -3]"


@pytest.mark.parametrize("basis", ["T", "P", "M"])
@pytest.mark.parametrize(
    ("type_name", "given", "letter"),
    [
        ("state_response", {"A": "[-1]", "x0": "[2]", "t0": "T"}, "P"),
        ("state_response", {"A": A, "x0": "[T; P]"}, "M"),
        ("output_response", {"A": A, "C": "[T, P]", "x0": "[M; 1]"}, "V"),
        ("impulse_response", {"A": A, "B": "[0; T]", "C": "[1 0]"}, "P"),
        ("expm", {"A": A, "t0": "T"}, "P"),
        ("matrix_function", {"A": A, "f": "exp(T*x)"}, "P"),
        ("zoh", {"A": A, "B": "[0; P]", "Ts": "T"}, "M"),
        ("change_of_basis", {"A": "[0, T; 1, 2]", "T": "[1 1; 0 1]"}, "P"),
    ],
)
def test_the_basis_avoids_the_parameters_of_every_given(type_name, given, letter, basis):
    posed, defined = problem(type_name, given), set()
    for method in posed.methods:
        solution = posed.solution(method, Style(basis=basis))
        for block in (*solution.statement, *(block for step in solution.steps for block in step.blocks)):
            if isinstance(block, Display):
                formulas = getattr(block.formula, "items", [block.formula])
                defined |= {formula.sides[0] for formula in formulas if isinstance(formula, Relation)}
    assert defined & set(map(Name, "TPMV")) == {Name(letter)}
    if basis == "T":
        true_solutions(posed)
