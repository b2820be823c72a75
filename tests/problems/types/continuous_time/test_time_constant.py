import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from ltigrade.workflows.generate import generate
from tests.problems.solved import assert_mistake, assert_solved


@pytest.mark.parametrize(
    ("A", "answer"), [("[-4]", "1/4"), ("-0.2", "5"), ("[-b/m]", "m/b"), ("[a]", "-1/a")]
)
def test_time_constant(A, answer):
    assert problem("time_constant", {"A": A}).check(answer).verdict == "correct"
    assert_solved("time_constant", {"A": A})


@pytest.mark.parametrize("A", ["[0]", "[2]", "[-1 + i]", "[-1 0; 0 -2]"])
def test_only_one_decaying_state_has_a_time_constant(A):
    with pytest.raises(InputError, match="time constant"):
        problem("time_constant", {"A": A})


@pytest.mark.parametrize(("answer", "code"), [("4", "rate_for_time"), ("-1/4", "sign_of_a")])
def test_typical_mistakes_are_named(answer, code):
    assert_mistake("time_constant", {"A": "[-4]"}, answer, code)


def test_there_are_problems_enough_for_a_class():
    assert len({str(drawn["given"]) for drawn in generate("time_constant", count=100, seed="class")}) == 100
