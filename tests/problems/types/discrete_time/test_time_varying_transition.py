import numpy as np
import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.transition_cases import assert_close, evaluated, worked


@pytest.mark.parametrize(
    ("A", "first", "last"),
    [
        ("[1, k; 0, 2]", 1, 3),
        ("[1, k; 0, 2]", 2, 2),
        ("[1, k; 0, 2]", -2, -1),
        ("[1/k, (-1)^k; a, 0]", 1, 4),
        ("[0, 1; k/(k + 1), 1]", 0, 20),
        ("[k + 1]", 0, 5),
    ],
)
def test_the_key_follows_the_recursion(A, first, last):
    made, _ = worked("time_varying_transition", A=A, k0=str(first), at=str(last))
    state = np.eye(len(evaluated(A, k=1)))
    for k in range(first, last):
        state = evaluated(A, k=k) @ state
    assert_close(made.key()["answer"], state)


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ("[1 4; 0 4]", "order_reversed"),
        ("[1 8; 0 4]", "index_shift"),
        ("[1 17; 0 8]", "index_shift"),
        ("[1 10; 0 8]", "start_ignored"),
        ("[1 3; 0 4]", "time_invariance_assumed"),
    ],
)
def test_mistakes(answer, code):
    made = problem("time_varying_transition", {"A": "[1 k; 0 2]", "k0": "1", "at": "3"})
    assert code in made.check(answer).mistakes


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"A": "[k]", "k0": "3", "at": "2"}, "before the first step"),
        ({"A": "[1/k]", "at": "2"}, "no value at k = 0"),
        ({"A": "[k, 1]", "at": "2"}, "square"),
        ({"A": "[k]", "at": "100000"}, "at most 1,000 steps"),
    ],
)
def test_bad_givens_are_refused(given, words):
    with pytest.raises(InputError, match=words):
        problem("time_varying_transition", given)
