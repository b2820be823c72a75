import numpy as np
import pytest
from scipy.linalg import expm

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.transition_cases import evaluated, worked


@pytest.mark.parametrize(
    ("A", "B"),
    [
        ("[2, 0; 0, 2]", "[0, 1; -1, 0]"),
        ("[0, 1; 0, 0]", "[0, 0; 1, 0]"),
        ("[a, 1; 0, a]", "[b, 2; 0, b]"),
        ("[1]", "[2]"),
    ],
)
def test_exponentials_multiply_exactly_when_the_matrices_commute(A, B):
    made, _ = worked("exp_commutes", A=A, B=B)
    a, b = evaluated(A), evaluated(B)
    right, wrong = ("yes", "no") if np.allclose(expm(a) @ expm(b), expm(a + b)) else ("no", "yes")
    assert made.key() == {"answer": right}
    assert "AB" in made.check(wrong).feedback


def test_matrices_of_two_sizes_are_refused():
    with pytest.raises(InputError, match="one size"):
        problem("exp_commutes", {"A": "[1]", "B": "[1 0; 0 1]"})
