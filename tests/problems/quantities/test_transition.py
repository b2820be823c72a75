import numpy as np
import pytest
from scipy.linalg import expm

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES, assert_close, evaluated, worked


def test_time_is_counted_from_the_start():
    A = MATRICES["defective"]
    assert_close(worked("expm", A=A, t0="2")[0].key()["answer"], expm(evaluated(A) * 0.5), t=2.5)
    assert_close(worked("expm", A=A, t0="2", at="2.5")[0].key()["answer"], expm(evaluated(A) * 0.5))
    A = MATRICES["singular"]
    assert_close(worked("matrix_power", A=A, k0="3")[0].key()["answer"], np.eye(2), k=3)
    assert worked("matrix_power", A=A, k0="3", at="6")[0].key() == {"answer": "[9, 9; 18, 18]"}


@pytest.mark.parametrize(
    ("type_name", "name", "first", "has_series"),
    [
        ("expm", "nilpotent", "series", True),
        ("expm", "Jordan form", "inspection", True),
        ("expm", "complex pair", "similarity", True),
        ("expm", "mixed", "similarity", False),
        ("matrix_power", "defective", "series", True),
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
