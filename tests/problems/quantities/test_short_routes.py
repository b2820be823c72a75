"""A solution uses what can be seen in its matrix."""

import pytest
from scipy.linalg import expm

from ltigrade.documents.terminal import solution_text
from ltigrade.notation.tree import Name, walk
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Display
from tests.problems.solved import givens, true_solutions
from tests.problems.steps import assert_steps_true
from tests.problems.transition_cases import assert_close, evaluated, last_result

REAL_JORDAN = "[-1, 2, 0, 0, 0; -2, -1, 0, 0, 0; 0, 0, 3, 1, 0; 0, 0, 0, 3, 0; 0, 0, 0, 0, -2]"
BLOCKS = "[0, 1, 0, 0, 0; -2, -3, 0, 0, 0; 0, 0, 1, 2, 0; 0, 0, -1, 3, 0; 0, 0, 0, 0, -2]"
PATTERNS = {
    "[1, 0, 0; 0, -2, 0; 0, 0, 3]": 30,
    REAL_JORDAN: 40,
    "[1, 2, 3; 0, -1, 4; 0, 0, 2]": 45,
    "[1, 0, 0; 2, 1, 0; 3, 4, 2]": 45,
    "[0, 0, 4; 0, 3, 0; -1, 0, 4]": 55,
    BLOCKS: 100,
    "[1, 1, -2, 0; 4, 1, -6, 0; 2, 1, -3, 0; 0, 0, 0, 5]": 145,
}


def text_of(solution):
    return solution_text(solution, 200).replace("\xa0", " ")


@pytest.mark.parametrize(("A", "most"), PATTERNS.items())
def test_a_pattern_takes_a_few_lines(A, most):
    solution = problem("expm", {"A": A}).solution()
    assert sum(bool(line.strip()) for line in solution_text(solution).splitlines()) <= most
    assert_close(last_result(solution, "exp(A*t)"), expm(evaluated(A) * 0.5), t=0.5)


@pytest.mark.parametrize("A", PATTERNS)
@pytest.mark.parametrize(
    ("type", "more"), [("expm", {}), ("matrix_power", {}), ("matrix_function", {"f": "cos(x)"})]
)
def test_inspection_leads_and_is_true(type, more, A):
    posed = problem(type, {"A": A, **more})
    assert_steps_true(posed.solution(), posed.given)
    assert posed.methods[0] == "inspection" or (more and A.count("0") < 4)  # f(A) has no rule for triangles


@pytest.mark.parametrize("A", [*PATTERNS][:-1])
def test_a_resolvent_uses_the_zeros(A):
    size = A.count(";") + 1
    given = {"A": A, "B": str([[1]] * size), "C": str([*range(size)]), "D": "2"}
    for type, own in ("resolvent", {"A": A}), ("transfer_function", given):
        assert "adj" not in text_of(true_solutions(problem(type, own))[0])


def test_a_jordan_form_is_its_own():
    posed = problem("real_jordan_form", {"A": REAL_JORDAN})
    assert posed.key()["J"] == REAL_JORDAN
    assert [len(solution.steps) for solution in true_solutions(posed)] == [2]
    assert "Invert" not in text_of(problem("expm", {"A": REAL_JORDAN}).solution("similarity"))


def test_eigenvectors_of_blocks_need_no_elimination():
    (solution,) = true_solutions(problem("real_jordan_form", {"A": BLOCKS}))
    assert "←" not in text_of(solution)


@pytest.mark.parametrize(
    ("A", "rises"),
    [
        ("[8 4; -9 -4]", True),
        ("[-8 9 -3; -4 4 -2; 2 -3 -2]", True),
        ("[0 1 0 0; 0 0 1 0; 0 0 0 1; -1 0 -2 0]", True),
        ("[3 1 1; -2 0 -2; 1 1 3]", False),  # not every eigenvector starts the longer of two chains
    ],
)
def test_a_chain_rises_from_its_eigenvector_where_that_works(A, rises):
    (solution,) = true_solutions(problem("jordan_form", {"A": A}))
    assert ("Extend the chain" in text_of(solution)) == rises


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize(("method", "words"), [("similarity", "Assemble T"), ("cayley_hamilton", "β₀")])
def test_a_response_takes_the_transition_matrix_by_the_method_asked_for(method, words, time):
    given = givens(f"A=[0 1; -2 -3] | B=[0; 1] | C=[1 2] | x0=[1; 0] | u=3 | time={time}")
    solution = problem("output_response", given).solution(method)
    assert_steps_true(solution, given)
    assert words in text_of(solution) and "equilibrium" in text_of(solution)


def test_an_integral_is_not_named_after_a_parameter():
    (solution, *_) = true_solutions(problem("state_response", givens("A=-1 | B=1 | u=sin(w*t)")))
    formulas = (b.formula for step in solution.steps for b in step.blocks if isinstance(b, Display))
    names = {node for formula in formulas for node in walk(formula) if isinstance(node, Name)}
    assert {name.subscript for name in names if name.name == "w"} == {None}
