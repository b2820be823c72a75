import numpy as np
import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES, assert_close, evaluated, worked


@pytest.mark.parametrize(
    ("name", "eigenvalue", "order"),
    [
        ("scalar", "-3", 0),
        ("distinct", "-2", 0),
        ("distinct", "-2", 1),
        ("complex pair", "-1 - 2*i", 0),
        ("triangular", "0", 0),
        ("triangular", "0", 1),
        ("long chain", "-2", 2),
        ("repeated", "1", 0),
        ("Fibonacci", "(1 + sqrt(5))/2", 0),
        ("parameter block", "a", 1),
    ],
)
def test_a_mode_matrix_is_a_contour_integral_of_the_resolvent(name, eigenvalue, order):
    made, _ = worked("mode_matrix", A=MATRICES[name], eigenvalue=eigenvalue, order=str(order))
    A, centre = evaluated(MATRICES[name]), evaluated(eigenvalue).item()
    circle = 0.3 * np.exp(2j * np.pi * np.arange(64) / 64)
    values = [w ** (order + 1) * np.linalg.inv((centre + w) * np.eye(len(A)) - A) for w in circle]
    assert_close(made.key()["answer"], np.mean(values, axis=0))


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ("[1 0; -1 0]", "transposed"),
        ("[-1 1; 0 0]", "overall_sign"),
        ("[-2 2; 0 0]", "denominator_missing"),
        ("[0 1; 0 1]", "wrong_eigenvalue"),
    ],
)
def test_mistakes_in_a_mode_matrix(answer, code):
    assert problem("mode_matrix", {"A": "[-1 2; 0 1]", "eigenvalue": "-1"}).check(answer).mistakes == [code]


@pytest.mark.parametrize(
    ("given", "words"),
    [({"eigenvalue": "5"}, "not an eigenvalue"), ({"eigenvalue": "i", "order": "-1"}, "0 or more")],
)
def test_bad_givens_are_refused(given, words):
    with pytest.raises(InputError, match=words):
        problem("mode_matrix", {"A": "[0 1; -1 0]", **given})
