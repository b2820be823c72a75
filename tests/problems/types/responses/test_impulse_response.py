import numpy as np
import pytest
from scipy.linalg import expm

from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import ONE, to_complex
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, assert_solved, feedback_on, givens

MODELS = [
    ([[0, 1], [-2, -3]], [[0], [1]], [[1, 0]], [[0]]),
    ([[-1, 2], [-2, -1]], [[1], [1]], [[1, 2]], [[3]]),
    ([[0, 1], [0, 0]], [[0], [1]], [[1, 1]], [[2]]),
    ([[2, 1, 0], [0, 2, 0], [0, 0, -1]], [[1, 0], [1, 1], [0, 1]], [[1, 0, 1], [0, 1, 0]], [[0, 1], [0, 0]]),
]


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize("model", MODELS)
def test_the_key_is_that_of_scipy(model, time):
    given = dict(zip("ABCD", map(str, model), strict=True), time=time)
    A, B, C, D = map(np.array, model)
    h = problem("impulse_response", given).key_values()["answer"]
    for n in range(5):
        if time == "continuous":
            due = C @ expm(A * n) @ B
        else:
            due = C @ np.linalg.matrix_power(A, n - 1) @ B if n else D
        values = [to_complex(x.at(ONE * n, CLOSED_FORM)) for x in h.entries]
        assert values == pytest.approx(list(due.flat), abs=1e-9)
    assert_solved("impulse_response", given)


@pytest.mark.parametrize(
    ("line", "answer", "code"),
    [
        ("A=[-2] | B=[1] | C=[3] | D=[4]", "3e^(-2t)", "feedthrough_missing"),
        ("A=[-2] | B=[1] | C=[3] | D=[4]", "3e^(-2t) + 4", "feedthrough_constant"),
        ("A=[-2] | B=[1] | C=[4]", "2 - 2e^(-2t)", "step_for_impulse"),
        ("A=[-2] | B=[1] | C=[3]", "3e^(2t)", "sign_of_a"),
        ("A=[2] | B=[1] | C=[3] | time=discrete", "3*2^k", "index_shift"),
        ("A=[2] | B=[1] | C=[3] | time=discrete", "3*2^(k - 1)", "impulse_terms_missing"),
    ],
)
def test_typical_mistakes_are_named(line, answer, code):
    assert_mistake("impulse_response", givens(line), answer, code)


@pytest.mark.parametrize(
    ("answer", "check"),
    [("e^(-2t) + 4delta(t)", "CB"), ("3e^(-t) + 4delta(t)", "CAB"), ("3e^(-2t) + delta(t)", "must equal D")],
)
def test_any_other_wrong_answer_gets_a_check_to_repeat(answer, check):
    assert check in feedback_on("impulse_response", givens("A=[-2] | B=[1] | C=[3] | D=[4]"), answer)


def test_inputs_exchanged_with_outputs_are_named():
    given = givens("A=[-1 0; 0 -2] | B=[1 0; 1 1] | C=[1 0; 0 1] | D=[0 1; 0 0]")
    assert_mistake("impulse_response", given, "[e^-t, e^(-2t); delta(t), e^(-2t)]", "transposed")
