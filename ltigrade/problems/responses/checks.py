"""Checks that a student can repeat on a wrong response. None of them names a right value."""

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import to_complex
from ltigrade.notation.express import express
from ltigrade.notation.plain import to_plain
from ltigrade.problems.givens import Givens
from ltigrade.problems.transition.terms import advanced, initial_value

# A smaller gap, relative to the size of the terms, may come from rounding that the rules allow.
_ROUNDING = 0.01
_MOST_ORDERS = 8
_MOST_STEPS = 40


def _differing(typed: Matrix, key: Matrix, order: int) -> str | None:
    """Where the two plainly differ at step `order`, or just after 0. Empty for a single entry."""
    for i, j in key.places():
        signal = key[i, j]
        pieces = [initial_value(type(signal)((term,)), order) for term in signal.terms]
        values = [initial_value(signal, order), initial_value(typed[i, j], order)]
        size = sum(abs(to_complex(x)) for x in pieces) or max(abs(to_complex(x)) for x in values)
        if abs(to_complex(values[0] - values[1])) > _ROUNDING * size:
            place = f"{i + 1}" if key.width == 1 else f"({i + 1},{j + 1})"
            return "" if key.shape == (1, 1) else f": see entry {place}"
    return None


def first_difference(typed: Matrix, key: Matrix) -> tuple[int, str] | None:
    """The first step, or the lowest derivative at 0, that is plainly off, and in which entry."""
    discrete = key[0, 0].discrete
    if sum(len(signal.terms) for signal in typed.entries) > 100 * len(key.entries):
        return None
    for order in range(_MOST_STEPS if discrete else _MOST_ORDERS):
        if (place := _differing(typed, key, order if discrete else 0)) is not None:
            return order, place
        if not discrete:
            typed, key = advanced(typed), advanced(key)
    return None


def _moment(given: Givens, steps: int = 0) -> str:
    return f"{given.variable} = {to_plain(express(given.origin + fmpq(steps)))}"


def _recursion_hint(letter: str, given: Givens, order: int, place: str) -> str:
    return (
        f"Run the state equation by hand up to {_moment(given, order)}. Your formula gives the right "
        f"{letter} before that step, but not there{place}."
    )


def failed_state_check(typed: Matrix, key: Matrix, given: Givens) -> str | None:
    if (found := first_difference(typed, key)) is None:
        return None
    order, place = found
    if not order:
        start = "zero" if given.choice("part") == "forced" else "the initial state"
        kicked = not given.discrete and given.has("u") and any(u.impulses for u in given.matrix("u").entries)
        jump = ", plus the jump from any impulse there" * (kicked and given.choice("part") != "free")
        return f"At {_moment(given)} your answer must equal {start}{jump}, and does not{place}."
    if given.discrete:
        return _recursion_hint("state", given, order, place)
    return (
        "Your answer starts at the right state, but does not solve the state equation. Put it into both "
        f"sides and compare them{place.replace('see entry', 'see row')}."
    )


def failed_output_check(typed: Matrix, key: Matrix, given: Givens) -> str | None:
    if (found := first_difference(typed, key)) is None:
        return None
    order, place = found
    if not order:
        return (
            f"At {_moment(given)} your answer must equal Cx + Du, with x and u as they are then, and does "
            f"not{place}."
        )
    if given.discrete:
        return _recursion_hint("output", given, order, place)
    derivative = "its slope" if order == 1 else f"its derivative of order {order}"
    return (
        f"Your answer has the right value at {_moment(given)}, but {derivative} there is not what the state "
        f"equation and the output equation give{place}."
    )
