import numpy as np
import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES, evaluated, worked


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize(
    ("name", "eigenvalue"),
    [("scalar", "-3"), ("singular", "0"), ("repeated", "1"), ("Fibonacci", "(1 - sqrt(5))/2")],
)
def test_a_single_mode_state_is_an_eigenvector(name, eigenvalue, time):
    made, _ = worked("single_mode_state", A=MATRICES[name], eigenvalue=eigenvalue, time=time)
    state = evaluated(made.key()["answer"])
    assert state.any()
    np.testing.assert_allclose(evaluated(MATRICES[name]) @ state, evaluated(eigenvalue) * state, atol=1e-12)


@pytest.mark.parametrize("answer", ["[1; -1; 0]", "[3 4 -7]", "[0.577; 0.577; -1.155]"])
def test_any_state_in_the_eigenspace_is_right(answer):
    assert problem("single_mode_state", {"A": MATRICES["repeated"], "eigenvalue": "1"}).check(answer).correct


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ("[0; 0; 0]", "zero_vector"),
        ("[0; 0; 5]", "wrong_eigenvalue"),
        ("[4; 3; 0]", "generalized_eigenvector"),
        ("[0; -2; 0]", "transposed"),
    ],
)
def test_mistakes_in_a_single_mode_state(answer, code):
    result = problem("single_mode_state", {"A": MATRICES["Jordan form"], "eigenvalue": "2"}).check(answer)
    assert not result.correct
    assert code in result.mistakes


def test_a_complex_eigenvalue_is_refused():
    with pytest.raises(InputError, match="must be real"):
        problem("single_mode_state", {"A": "[0 1; -1 0]", "eigenvalue": "i"})
