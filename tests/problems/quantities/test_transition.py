import numpy as np
import pytest
from scipy.linalg import expm

from ltigrade.errors import InputError
from ltigrade.problems.core.problem import problem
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


@pytest.mark.parametrize("A", MATRICES.values(), ids=MATRICES)
def test_every_method_reaches_the_power(A):
    made, solutions = worked("matrix_power", A=A)
    key = made.key()["answer"]
    for k in range(6):
        assert_close(key, np.linalg.matrix_power(evaluated(A), k), k=k)
    for solution in solutions:
        assert made.check(last_result(solution, "A^k")).correct, solution.method


def test_the_largest_size_gets_a_numeric_solution_that_says_so():
    made = problem("expm", {"A": EIGHT})
    assert_close(made.key()["answer"], expm(evaluated(EIGHT) * 0.5), t=0.5)
    assert made.solution("modes").numeric


def test_time_is_counted_from_the_start():
    A = MATRICES["defective"]
    assert_close(worked("expm", A=A, t0="2")[0].key()["answer"], expm(evaluated(A) * 0.5), t=2.5)
    assert_close(worked("expm", A=A, t0="2", at="2.5")[0].key()["answer"], expm(evaluated(A) * 0.5))
    A = MATRICES["singular"]
    assert_close(worked("matrix_power", A=A, k0="3")[0].key()["answer"], np.eye(2), k=3)
    assert worked("matrix_power", A=A, k0="3", at="6")[0].key() == {"answer": "[9, 9; 18, 18]"}


def test_a_formula_says_where_its_parameters_must_differ():
    def caveats(A):
        return [
            block for block in problem("expm", {"A": A}).solution().steps[-2].blocks if "limit" in str(block)
        ]

    assert caveats("[a, 1; 0, b]")
    assert not caveats("[0, 1; -omega^2, 0]")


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


@pytest.mark.parametrize(
    ("type_name", "name", "first", "has_series"),
    [
        ("expm", "nilpotent", "series", True),
        ("expm", "Jordan form", "series", True),
        ("expm", "complex pair", "similarity", True),
        ("expm", "mixed", "similarity", False),
        ("matrix_power", "defective", "similarity", True),
        ("matrix_power", "distinct", "similarity", False),
    ],
)
def test_the_series_is_offered_where_it_can_be_summed(type_name, name, first, has_series):
    methods = problem(type_name, {"A": MATRICES[name]}).methods
    assert (methods[0], "series" in methods) == (first, has_series)


@pytest.mark.parametrize(
    ("type_name", "given", "words"),
    [
        ("matrix_power", {"A": "[2]", "k0": "3", "at": "2"}, "before the first step"),
        ("expm", {"A": "[2]", "at": "i"}, "real"),
    ],
)
def test_bad_givens_are_refused(type_name, given, words):
    with pytest.raises(InputError, match=words):
        problem(type_name, given)
