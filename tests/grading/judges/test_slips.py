from itertools import permutations
from statistics import mean

import pytest

import ltigrade

SYSTEM = {"A": "[0 1; -12 -7]", "B": "[0; 1]", "C": "[5 1]"}
STEP = SYSTEM | {"u": "2"}  # y = 5/6 - 4/3 e^(-3t) + 1/2 e^(-4t)
CUBIC = {"A": "[2 -1 -1; 8 1 3; -8 2 0]"}  # λ³ - 3λ² - 4λ + 12


@pytest.mark.parametrize(
    ("type", "given", "slip", "fragment", "said"),
    [
        (
            "output_response",
            STEP,
            "5/6 - 4/3 e^(-3t) + 1/3 e^(-4t)",
            "5/6",
            "y(0) should be 0; yours is -1/6.",
        ),
        ("output_response", STEP, "0.833 - 1.33 e^(-3t) + 0.25 e^(-4t)", "0.833", "terms are right"),
        ("transfer_function", SYSTEM, "(s + 6)/(s^2 + 7s + 12)", "1/(s + 3)", "The denominator is right."),
        ("transfer_function", SYSTEM, "(s + 5)/(s^2 + 7s + 11)", "s + 5", "The numerator is right"),
        ("char_poly", CUBIC, "λ^3 - 3λ^2 - 4λ + 10", "λ^3 - 3λ^2", "but one"),
        ("inverse", {"A": "[1 2; 3 4]"}, "[4 -2; -3 1]/10", "[4 -2; -3 1]", "same factor"),
        (
            "resolvent",
            {"A": SYSTEM["A"]},
            "[s+7, 1; -12, s]/(s^2 + 7s - 12)",
            "[s+7, 1; -12, s]",
            "same factor",
        ),
    ],
)
def test_one_slip_earns_more_than_a_fragment(type, given, slip, fragment, said):
    result = ltigrade.check(type, given, slip)
    assert 1 > result.score > ltigrade.check(type, given, fragment).score
    assert result.score >= 0.5 and said in result.feedback


@pytest.mark.parametrize(
    "type", ["char_poly", "transfer_function", "resolvent", "inverse", "output_response"]
)
def test_a_neighbours_answer_earns_next_to_nothing(type):
    drawn = ltigrade.generate(type, count=8, seed="neighbours")
    results = (ltigrade.check(type, mine["given"], other["answer"]) for mine, other in permutations(drawn, 2))
    assert mean(result.score or 0 for result in results) < 0.06
