import inspect

import numpy as np
import pytest
import sympy as sp

import ltigrade

t = sp.Symbol("t")
A = [[0, 1], [-2, -3]]


def test_what_was_released_is_still_offered():
    offered = {name: getattr(ltigrade, name) for name in ltigrade.__all__}
    assert offered.keys() >= {"check", "solve", "generate", "make", "grade", "InputError", "LtigradeError"}
    arguments = inspect.signature(ltigrade.check).bind("expm", {}, "1", digits=4).arguments
    assert arguments == {"type": "expm", "given": {}, "answer": "1", "options": {"digits": 4}}


@pytest.mark.parametrize(
    "matrix", ["[0 1; -2 -3]", A, np.array(A), np.array(A, dtype=float), sp.Matrix(A), ((0, 1), (-2, -3))]
)
def test_a_given_may_be_text_lists_numpy_or_sympy(matrix):
    assert ltigrade.check("expm", {"A": matrix}, (sp.Matrix(A) * t).exp()).correct


def test_an_answer_may_come_straight_from_numpy_or_sympy():
    values, vectors = np.linalg.eig(np.array([[-1, 2], [-1, -3]]))
    given = {"A": "[-1 2; -1 -3]"}
    assert ltigrade.check("eigenvalues", given, values).correct
    assert ltigrade.check("diagonalize", given, {"T": vectors, "J": np.diag(values)}).correct
    assert ltigrade.check("null_space", {"A": [[1, 2, 3]]}, sp.Matrix([[1, 2, 3]]).nullspace()).correct
    assert ltigrade.check("null_space", {"A": [[1, 2, 3]]}, [[-2, 1, 0], [-3, 0, 1]]).correct
    assert ltigrade.check("eigenvalues", {"A": "[2 1; 0 2]"}, sp.Matrix([[2, 1], [0, 2]]).eigenvals()).correct
    assert ltigrade.check("char_poly", {"A": A}, sp.Matrix(A).charpoly()).correct
    assert ltigrade.check("jordan_blocks", {"algebraic": 4, "geometric": 2}, [(3, 1), (2, 2)]).correct
    assert ltigrade.check("exp_commutes", {"A": A, "B": A}, True).correct


def test_problems_results_and_solutions_display_typeset_in_a_notebook():
    requests = ltigrade.generate("expm", count=2, seed=1)
    for shown in (requests, requests[0], ltigrade.solve("expm", {"A": A})):
        assert "<mtable" in shown._repr_html_()
    assert "orrect" in ltigrade.check("expm", {"A": A}, "0")._repr_html_()


def test_solve_raises_for_bad_givens_and_check_reports_them():
    with pytest.raises(ltigrade.InputError, match="square"):
        ltigrade.solve("expm", {"A": [[1, 2]]})
    assert ltigrade.check("expm", {"A": [[1, 2]]}, "1").verdict == "error"
