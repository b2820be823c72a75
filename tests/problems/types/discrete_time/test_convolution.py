from math import cos, pi

import numpy as np
import pytest

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import ONE, to_complex
from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, assert_solved, feedback_on

SEQUENCES = {
    "(1/2)^k": lambda k: 0.5**k,
    "3": lambda k: 3,
    "k*(-2)^k": lambda k: k * (-2) ** k,
    "cos(pi*k/3)": lambda k: cos(pi * k / 3),
    "2*delta(k) - delta(k - 2)": lambda k: {0: 2, 2: -1}.get(k, 0),
    "step(k - 2)": lambda k: k >= 2,
}
PAIRS = [(h, u) for n, h in enumerate(SEQUENCES) for m, u in enumerate(SEQUENCES) if (m - n) % 6 in (0, 1, 4)]


@pytest.mark.parametrize(("h", "u"), PAIRS)
def test_the_key_is_that_of_numpy(h, u):
    y = problem("convolution", {"h": h, "u": u}).key_values()["answer"][0, 0]
    due = np.convolve(*([float(SEQUENCES[name](k)) for k in range(9)] for name in (h, u)))[:9]
    assert [to_complex(y.at(ONE * k, CLOSED_FORM)) for k in range(9)] == pytest.approx(list(due), abs=1e-9)
    assert_solved("convolution", {"h": h, "u": u})


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ("6^k", "product_for_convolution"),
        ("3^k - 2^k", "index_shift"),
        ("2*3^k - 2^(k + 1)", "last_term_missing"),
        ("(6^(k + 1) - 1)/5", "not_reversed"),
        ("3^(k + 1)", "mode_missing"),
    ],
)
def test_typical_mistakes_are_named(answer, code):
    assert_mistake("convolution", {"h": "2^k", "u": "3^k"}, answer, code)


def test_any_other_wrong_answer_gets_a_check_to_repeat():
    assert "h(2)u(0) + h(1)u(1) + h(0)u(2)" in feedback_on("convolution", {"h": "2^k", "u": "3^k"}, "5^k")


def test_a_list_of_formulas_is_refused():
    with pytest.raises(InputError, match="list of numbers"):
        problem("convolution", {"h": "[1, k]", "u": "1"})


def test_a_key_that_goes_wrong_late_fails_verification():
    y = problem("convolution", {"h": "2^k", "u": "1"})._solved.quantity
    assert y.verify(y.value)
    assert not y.verify(y.value + Matrix([[y.given.family.impulse(ONE * 20)]]))
