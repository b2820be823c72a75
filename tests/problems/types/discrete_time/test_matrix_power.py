import numpy as np
import pytest

from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES, assert_close, evaluated, last_result, worked


@pytest.mark.parametrize("A", MATRICES.values(), ids=MATRICES)
def test_every_method_reaches_the_power(A):
    made, solutions = worked("matrix_power", A=A)
    key = made.key()["answer"]
    for k in range(6):
        assert_close(key, np.linalg.matrix_power(evaluated(A), k), k=k)
    for solution in solutions:
        assert made.check(last_result(solution, "A^k")).correct, solution.method


def test_a_huge_power_is_left_standing():
    made, _ = worked("matrix_power", A="[3, 1; 0, -2]", at="2021")
    assert made.key() == {"answer": "[3^2021, 1/5*3^2021 + 1/5*2^2021; 0, -2^2021]"}


def test_a_huge_power_is_exact_though_the_eigenvalues_are_irrational():
    before, now = 0, 1
    for _ in range(999):
        before, now = now, before + now
    made = problem("matrix_power", {"A": MATRICES["Fibonacci"], "at": "1000"})
    assert made.check(f"[{before + now}, {now}; {now}, {before}]").correct
    assert not made.check(f"[{before + now + 1}, {now}; {now}, {before}]").correct


def test_zero_for_the_power_of_a_nilpotent_matrix_lacks_its_impulses():
    result = problem("matrix_power", {"A": "[0 1; 0 0]"}).check("[0 0; 0 0]")
    assert ("impulse_terms_missing" in result.mistakes, result.score) == (True, 0)
