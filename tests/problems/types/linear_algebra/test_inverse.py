import pytest
import sympy

from ltigrade.problems.problem import problem
from tests.problems.matrix_cases import INVERTIBLE, marked, oracle, vanishes, worked


@pytest.mark.parametrize("matrix", INVERTIBLE.values(), ids=INVERTIBLE)
def test_every_method_gives_the_inverse(matrix):
    A, key = oracle(matrix), worked("inverse", A=matrix).key()["answer"]
    assert vanishes(
        A * sympy.Matrix(A.rows, A.rows, list(oracle(f"[{key.strip('[]')}]"))) - sympy.eye(A.rows)
    )


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ("[4 -2; -3 1]", "determinant_missing"),
        ("[-2 3/2; 1 -1/2]", "transposed"),
        ("[-2 -1; -3/2 -1/2]", "cofactor_signs_missing"),
        ("[1 1/2; 1/3 1/4]", "entrywise"),
    ],
)
def test_slips_are_named(answer, code):
    assert marked("inverse", answer, A="[1 2; 3 4]").mistakes == [code]


def test_another_wrong_inverse_gets_a_check_to_repeat():
    assert "entry (2,2) of the product" in marked("inverse", "[-2 1; 3/2 5]", A="[1 2; 3 4]").feedback


def test_lu_is_not_offered_where_rows_must_be_exchanged():
    assert "lu" not in problem("inverse", {"A": "[0 1; 1 1]"}).methods


def test_a_singular_matrix_has_none():
    assert problem("inverse", {"A": "[1 2; 2 4]"}).key() == {"answer": "not invertible"}
