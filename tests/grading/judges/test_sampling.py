import pytest

from ltigrade import check
from ltigrade.errors import Undecided
from ltigrade.grading.judges.sampling import mark_at_points
from tests.grading.typed import SCOPE, reading, value


def is_right(typed, key, variable):
    return mark_at_points(reading(typed, variable=variable), value(key, variable=variable), SCOPE).correct


@pytest.mark.parametrize(
    ("typed", "key", "variable"),
    [
        ("tanh(t) cosh(t)", "sinh(t)", "t"),
        ("log(exp(2t))", "2t", "t"),
        ("sqrt(t^2 + 2t + 1)", "t + 1", "t"),
        ("factorial(k + 1)/factorial(k)", "k + 1", "k"),
        ("k - 2 floor(k/2)", "(1 - (-1)^k)/2", "k"),
        ("exp(log(s^2 + 1))", "s^2 + 1", "s"),
    ],
)
def test_an_identity_passes_and_the_least_change_to_it_fails(typed, key, variable):
    assert is_right(typed, key, variable)
    assert not is_right(f"({typed})*(1 + 1/10^12)", key, variable)


@pytest.mark.parametrize(
    ("typed", "key", "variable"),
    [
        ("abs(t - 500)", "500 - t", "t"),
        ("abs(t - 1/1000)", "t - 1/1000", "t"),
        ("abs(s)", "s", "s"),
        ("min(k, 777)", "k", "k"),
        ("max(k, 1)", "k", "k"),
        ("1.5 sqrt(t^2)", "t", "t"),
    ],
)
def test_agreement_on_part_of_the_axis_is_not_enough(typed, key, variable):
    assert not is_right(typed, key, variable)


@pytest.mark.parametrize(
    ("typed", "key", "reason"),
    [
        ("0.333 sqrt(t^2)", "t/3", "decimals"),
        ("max(t, 0)", "t", "jumps"),
        ("t^2/sqrt(t^2)", "t", "no value"),
    ],
)
def test_what_points_cannot_show_is_left_undecided(typed, key, reason):
    with pytest.raises(Undecided, match=reason):
        is_right(typed, key, "t")


def test_a_formula_that_can_hardly_be_sampled_is_left_undecided():
    with pytest.raises(Undecided, match="too large"):
        is_right("log(exp(10^7 (41t - 42)^2))", "10^7 (41t - 42)^2", "t")


@pytest.mark.parametrize("entry", ["min(k, 10000)", "min(k, 30*40)"])
def test_a_jump_beyond_the_points_is_not_taken_for_agreement(entry):
    assert check("matrix_power", {"A": "[1 1; 0 1]"}, f"[1, {entry}; 0, 1]").verdict == "undecided"
