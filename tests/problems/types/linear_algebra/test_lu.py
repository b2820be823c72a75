import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.matrix_cases import INVERTIBLE, marked, oracle, vanishes, worked

A = "[2 1 1; 4 -6 0; -2 7 2]"
FACTORED = [matrix for matrix in INVERTIBLE.values() if not matrix.startswith("[0 ")]
FACTORED += ["[1 2 3; 2 4 7]", "[1 2; 2 1; 3 3]", "[0 1 0; 0 0 0; 0 1 0]", "[1 2 1; 2 4 3; 3 6 5]"]


@pytest.mark.parametrize("matrix", FACTORED[1:])
def test_the_factors_are_triangular_and_give_the_matrix(matrix):
    key = worked("lu", A=matrix).key()
    L, U = oracle(key["L"]), oracle(key["U"])
    assert L.is_lower and U.is_upper and set(L.diagonal()) == {1}
    assert vanishes(L * U - oracle(matrix))


def test_any_factors_of_a_singular_matrix_are_accepted():
    singular = "[1 2 1; 2 4 3; 3 6 5]"
    assert marked("lu", {"L": "[1 0 0; 2 1 0; 3 5 1]", "U": "[1 2 1; 0 0 1; 0 0 -3]"}, A=singular).correct
    assert not marked("lu", {"L": "[1 0 0; 2 1 0; 3 5 1]", "U": "[1 2 1; 0 0 1; 0 0 0]"}, A=singular).correct


@pytest.mark.parametrize(
    ("L", "U", "code"),
    [
        ("[1 0 0; -2 1 0; 1 1 1]", "[2 1 1; 0 -8 -2; 0 0 1]", "multiplier_sign"),
        ("[1 0 0; -2 1 0; -1 1 1]", "[2 1 1; 0 -8 -2; 0 0 1]", "inverse_missing"),
        ("[2 0 0; 4 -8 0; -2 8 1]", "[1 1/2 1/2; 0 1 1/4; 0 0 1]", "pivots_scaled"),
    ],
)
def test_slips_in_the_factors_are_named(L, U, code):
    assert marked("lu", {"L": L, "U": U}, A=A).mistakes == [code]


def test_a_matrix_that_needs_an_exchange_is_refused():
    with pytest.raises(InputError, match="another order"):
        problem("lu", {"A": "[0 1; 1 1]"})


def test_the_ones_of_l_earn_nothing():
    assert marked("lu", {"L": "[1 0 0; 5 1 0; 5 5 1]", "U": "[5 5 5; 0 5 5; 0 0 5]"}, A=A).score == 0
