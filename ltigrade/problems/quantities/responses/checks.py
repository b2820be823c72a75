"""Checks that a student can repeat on a wrong response. None of them names a right value."""

from math import perm

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import to_complex
from ltigrade.notation.express import express
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.givens import Givens

_NOISE = 1e-10  # of floats, relative to the terms that are added up
_MOST_ORDERS = 12
_MOST_STEPS = 40


def _floats(signal: ModeSum) -> list[tuple[complex, int, complex]]:
    return [(to_complex(rate), power, to_complex(c)) for rate, power, c in signal.terms]


def _differs(typed: ModeSum, key: ModeSum) -> int | None:
    """The first step, or the lowest derivative just after 0, at which the two differ."""
    terms = _floats(typed) + [(rate, power, -c) for rate, power, c in _floats(key)]
    impulses = [*typed.impulses, *(-key).impulses] if key.discrete else []
    for n in range(_MOST_STEPS if key.discrete else _MOST_ORDERS):
        if key.discrete:
            parts = [c * n**power * rate**n for rate, power, c in terms]
        else:
            parts = [c * perm(n, power) * rate ** (n - power) for rate, power, c in terms if power <= n]
        parts += [to_complex(c) for time, _, c in impulses if time == n]
        if abs(sum(parts)) > _NOISE * sum(map(abs, parts)):
            return n
    return None


def first_difference(typed: Matrix, key: Matrix) -> tuple[int, str] | None:
    """The step or the derivative's order at which an answer is first off, and the words for its entry."""
    try:
        found = [
            (n, place) for place in key.places() if (n := _differs(typed[place], key[place])) is not None
        ]
    except OverflowError:
        return None
    if not found:
        return None
    order, (row, column) = min(found)
    entry = f"{row + 1}" if key.width == 1 else f"({row + 1},{column + 1})"
    return order, "" if key.shape == (1, 1) else f": see entry {entry}"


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
