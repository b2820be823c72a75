"""No solution gives a matrix the name of a parameter."""

import re

import pytest

from ltigrade.notation.style import Style, calling_the_basis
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


@pytest.mark.parametrize(
    ("type_name", "given"),
    [
        ("real_jordan_form", {"A": "[0 1; -2 -2]"}),
        ("diagonalize", {"A": A, "convention": "z=Tx"}),
        ("expm", {"A": A}),
        ("change_of_basis", {"A": A, "T": "[1 2; 0 1]"}),
    ],
)
def test_hints_use_the_letter_of_the_course(type_name, given):
    posed = problem(type_name, given)
    wrong = posed.typical_mistakes(style=Style(basis="P"))
    with calling_the_basis("P"):
        feedback = " ".join(posed.check(each.text).feedback for each in wrong)
    for text in (" ".join(each.hint.text for each in wrong), re.sub(r"\bT: ", "", feedback)):
        assert re.search(r"\bP\b", text) and not re.search(r"\b[AJ]?T[AJx]?\b", text)


def test_hints_leave_t_to_a_parameter():
    result = problem("diagonalize", {"A": "[2 T; 0 -1]"}).check({"T": "[0 1; 0 1]", "J": "[2 0; 0 -1]"})
    assert "Column 1 of P is zero" in result.feedback
