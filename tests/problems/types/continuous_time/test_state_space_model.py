import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, assert_solved, feedback_on, givens

GIVEN = givens("m=2 | b=6 | k=4")
RIGHT = {"A": "[0 1; -2 -3]", "B": "[0; 1/2]", "C": "[1 0]"}


@pytest.mark.parametrize(
    ("line", "A", "B"),
    [
        ("m=2 | b=6 | k=4", RIGHT["A"], RIGHT["B"]),
        ("m=0.5 | b=0 | k=0", "[0 1; 0 0]", "[0; 2]"),
        ("m=m | b=b | k=k", "[0, 1; -k/m, -b/m]", "[0; 1/m]"),
    ],
)
def test_the_model_is_newtons_law(line, A, B):
    assert problem("state_space_model", givens(line)).check(RIGHT | {"A": A, "B": B}).verdict == "correct"
    assert_solved("state_space_model", givens(line), equations=False)  # they are laws for any y and u


@pytest.mark.parametrize(
    ("slip", "code"),
    [
        ({"B": "[0; 1]"}, "mass_not_divided"),
        ({"A": "[0 1; 2 3]"}, "sign_of_a"),
        ({"A": "[0 1; -3 -2]"}, "states_exchanged"),
        ({"A": "[0 -2; 1 -3]"}, "transposed"),
    ],
)
def test_typical_mistakes_are_named(slip, code):
    assert_mistake("state_space_model", GIVEN, RIGHT | slip, code)


def test_any_other_wrong_answer_gets_a_check_to_repeat():
    assert "position alone" in feedback_on("state_space_model", GIVEN, RIGHT | {"C": "[0 1]"})


def test_a_mass_of_zero_is_refused():
    with pytest.raises(InputError, match="m is 0"):
        problem("state_space_model", GIVEN | {"m": "0"})
