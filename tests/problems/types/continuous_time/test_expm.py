import pytest
from scipy.linalg import expm

from ltigrade import check
from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES, assert_close, evaluated, last_result, worked

EIGHT = (
    "["
    + "; ".join(", ".join(str(int(j == i + 1) + (i == 7) * (j % 3 - 1)) for j in range(8)) for i in range(8))
    + "]"
)


@pytest.mark.parametrize("A", MATRICES.values(), ids=MATRICES)
def test_every_method_reaches_the_exponential(A):
    made, solutions = worked("expm", A=A)
    key = made.key()["answer"]
    for t in (0, 0.4, 1.5):
        assert_close(key, expm(evaluated(A) * t), t=t)
    for solution in solutions:
        assert made.check(last_result(solution, "exp(A*t)")).correct, solution.method


def test_the_largest_size_gets_a_numeric_solution_that_says_so():
    made = problem("expm", {"A": EIGHT})
    assert_close(made.key()["answer"], expm(evaluated(EIGHT) * 0.5), t=0.5)
    assert made.solution("modes").numeric


def test_a_formula_says_where_its_parameters_must_differ():
    def caveats(A):
        return [
            block
            for block in problem("expm", {"A": A}).solution().steps[-2].blocks
            if "holds where" in str(block)
        ]

    assert caveats("[a, 1; 0, b]")
    assert not caveats("[0, 1; -omega^2, 0]")


DISTINCT = "[0 1; -2 -3]"


def test_a_rounded_value_is_traced_to_its_mistake():
    result = problem("expm", {"A": "[1 2; 3 -1]", "at": "1"}).check("[2.718 7.389; 20.09 0.3679]")
    assert result.mistakes == ["entrywise"]


def test_a_multiple_of_the_key_earns_little():
    made = problem("expm", {"A": DISTINCT})
    assert made.check(f"5*{made.key()['answer']}").score == 0.3


def test_a_rounded_value_in_the_wrong_basis_is_named():
    made = problem("expm", {"A": DISTINCT, "at": "1"})
    assert "wrong_basis" in made.check("[0.368 0; 0 0.135]").mistakes
    assert "wrong_basis" not in made.check("[0.368 0; 0 0.2]").mistakes


def test_the_identity_is_not_taken_for_a_power_of_the_eigenvalue_1():
    assert "wrong_time_domain" not in check("expm", {"A": "[1 1; 0 1]"}, "[1 0; 0 1]").mistakes
