import numpy as np
import pytest
from scipy.linalg import expm

from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES, assert_close, evaluated, worked


@pytest.mark.parametrize("A", [*MATRICES.values(), "[0, 1, 0; 0, 0, 1; a, b, m]"])
def test_the_determinant_of_the_exponential(A):
    made, _ = worked("exp_determinant", A=A)
    assert_close(made.key()["answer"], np.linalg.det(expm(evaluated(A) * 0.3)), t=0.3)


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ("e^(2t)", "determinant_for_trace"),
        ("e^-t + e^(-2t)", "trace_for_determinant"),
        ("e^(3t)", "sign_of_a"),
        ("exp(-3)", "time_missing"),
    ],
)
def test_mistakes_in_the_determinant(answer, code):
    assert problem("exp_determinant", {"A": MATRICES["distinct"]}).check(answer).mistakes == [code]
