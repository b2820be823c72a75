import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.matrix_cases import INVERTIBLE, marked, oracle, vanishes, worked

A = "[2 4 1; 3 1 2; 2 5 3]"
MATRICES = {**INVERTIBLE, "singular": "[1 2 3; 4 5 6; 7 8 9]", "zero row": "[1 2 3; 0 0 0; 7 8 9]"}


@pytest.mark.parametrize("matrix", MATRICES.values(), ids=MATRICES)
def test_determinant_agrees_with_sympy(matrix):
    assert vanishes(oracle(worked("determinant", A=matrix).key()["answer"]) - oracle(matrix).det())


@pytest.mark.parametrize("matrix", list(MATRICES.values())[1:], ids=list(MATRICES)[1:])
def test_cofactor_agrees_with_sympy(matrix):
    key = worked("cofactor", A=matrix, row="2", column="1").key()
    assert vanishes(oracle(key["minor"]) - oracle(matrix).minor(1, 0))
    assert vanishes(oracle(key["cofactor"]) - oracle(matrix).cofactor(1, 0))


@pytest.mark.parametrize(
    ("answer", "code"),
    [("19", "cofactor_signs_missing"), ("6", "diagonal_entries"), ("21", "determinant_sign")],
)
def test_slips_in_a_determinant_are_named(answer, code):
    assert marked("determinant", answer, A=A).mistakes == [code]


def test_the_rule_of_diagonals_is_caught_beyond_three_by_three():
    assert "sarrus_rule" in marked("determinant", "0", A="[0 1 0 0; 1 0 0 0; 0 0 1 0; 0 0 0 1]").mistakes


@pytest.mark.parametrize(
    ("minor", "cofactor", "code"),
    [("5", "5", "cofactor_signs_missing"), ("7", "-7", "transposed"), ("5", "-20", "entry_included")],
)
def test_slips_in_a_cofactor_are_named(minor, cofactor, code):
    answer = {"minor": minor, "cofactor": cofactor}
    assert marked("cofactor", answer, A=A, row="1", column="2").mistakes == [code]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"A": A, "row": "4", "column": "1"}, "no row 4"),
        ({"A": "[3]", "row": "1", "column": "1"}, "at least 2×2"),
    ],
)
def test_an_entry_without_a_minor_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        problem("cofactor", given)
