import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.matrix_cases import INVERTIBLE, column, marked, oracle, vanishes, worked

GIVEN = {"A": "[1 2; 0 3]", "B": "[0; 1]", "C": "[2 1]", "T": "[1 1; 0 1]"}


@pytest.mark.parametrize("basis", ["three by three", "decimals", "complex", "parameters"])
def test_keys_agree_with_sympy(basis):
    given = {
        "A": "[1 2 0; 0 3 1; -1 0 2]",
        "B": "[0; 1; 2]",
        "C": "[2, 1, 0; 0, 0, 1]",
        "T": INVERTIBLE[basis],
    }
    key, T = worked("change_of_basis", **given).key(), oracle(given["T"])
    assert vanishes(T * oracle(key["A"]) - oracle(given["A"]) * T)
    assert vanishes(T * column(key["B"]) - column(given["B"]))
    assert vanishes(oracle(key["C"]) - oracle(given["C"]) * T)


def test_b_and_c_may_be_left_out():
    assert list(worked("change_of_basis", A=GIVEN["A"], T=GIVEN["T"]).key().values()) == ["[1, 0; 0, 3]"]


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ({"A": "[1 4; 0 3]", "B": "[1; 1]", "C": "[2 -1]"}, "inverse_swapped"),
        ({"A": "[1 0; 0 3]", "B": "[0; 1]", "C": "[2 1]"}, "only_a_transformed"),
    ],
)
def test_slips_are_named(answer, code):
    assert marked("change_of_basis", answer, **GIVEN).mistakes == [code]


@pytest.mark.parametrize(
    ("change", "message"),
    [({"T": "[1 1; 1 1]"}, "singular"), ({"B": "[1; 2; 3]"}, "B is 3×1"), ({"C": "[1 2 3]"}, "C is 1×3")],
)
def test_givens_that_do_not_fit_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        problem("change_of_basis", GIVEN | change)
