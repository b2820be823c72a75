"""The convention z = Tx."""

import numpy as np
import pytest

import ltigrade
from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, assert_solved

TO_NEW = {"convention": "z = T*x"}


def array(matrix):
    return np.array([[to_complex(x) for x in row] for row in matrix.rows])


@pytest.mark.parametrize("type", ["diagonalize", "jordan_form", "real_jordan_form"])
def test_t_is_the_inverse_of_the_matrix_of_vectors(type):
    for request in ltigrade.generate(type, count=4, seed="convention"):
        given = request["given"] | TO_NEW
        posed = problem(type, given)
        A, (T, J) = array(posed.instances[0].given.matrix("A")), map(array, posed.key_values().values())
        assert np.allclose(T @ A @ np.linalg.inv(T), J)
        V = array(problem(type, request["given"]).key_values()["T"])
        assert ltigrade.check(type, given, request["answer"]).correct == np.allclose(V @ A, J @ V)
        rows = (", ".join(f"{x.real:.4g} + ({x.imag:.4g})*i" for x in row) for row in T * np.pi)
        assert ltigrade.check(type, given, {"T": f"[{'; '.join(rows)}]", "J": posed.key()["J"]}).correct
        assert_solved(type, given)


def test_any_order_and_scale_pass_and_the_other_convention_is_named():
    given = {"A": "[1 1; 0 2]"} | TO_NEW
    assert ltigrade.check("diagonalize", given, {"T": "[0 5; -2 2]", "J": "[2 0; 0 1]"}).correct
    assert not ltigrade.check("diagonalize", given, {"T": "[0 5; -2 2]", "J": "[1 0; 0 2]"}).correct
    assert ltigrade.check("diagonalize", given, "[0 5; -2 2]", ask=["T"]).correct
    assert_mistake("diagonalize", given, {"T": "[3 1; 0 1]", "J": "[1 0; 0 2]"}, "inverse_swapped")


def test_a_given_t():
    given = {"A": "[1 2; 3 4]", "B": "[1; 0]", "C": "[0 1]", "T": "[1 1; 0 1]"} | TO_NEW
    assert ltigrade.check("change_of_basis", given, {"A": "[4 2; 3 1]", "B": "[1; 0]", "C": "[0 1]"}).correct
    assert_mistake(
        "change_of_basis", given, {"A": "[-2 -4; 3 7]", "B": "[1; 0]", "C": "[0 1]"}, "inverse_swapped"
    )
    assert_solved("change_of_basis", given)
