"""Checks that a student can repeat on a wrong response. None of them names a right value."""

from math import perm

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import to_complex
from ltigrade.notation.message import Message, Position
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


def first_difference(typed: Matrix, key: Matrix) -> tuple[int, Position | None] | None:
    """The step or the derivative's order at which an answer is first off, and which of several entries."""
    try:
        found = [
            (n, place) for place in key.places() if (n := _differs(typed[place], key[place])) is not None
        ]
    except OverflowError:
        return None
    if not found:
        return None
    order, (row, column) = min(found)
    return order, None if key.shape == (1, 1) else Position(row + 1, column + 1 if key.width > 1 else None)


def failed_check(letter: str, order: int, entry: Position | None, given: Givens) -> Message:
    """For the state x or the output y, from its `first_difference`."""
    part = given.choice("part")
    if order and given.discrete:
        template = (
            "Run the state equation by hand up to {t} = {then}. Your formula gives the right "
            "{x?state|output} "
            "before that step, but not there{entry?: see entry {entry}}."
        )
    elif letter == "x" and order:
        template = (
            "Your answer starts at the right state, but does not solve the state equation. Put it into both "
            "sides and compare them{entry?: see row {row}}."
        )
    elif letter == "x":
        template = (
            "At {t} = {start} your answer must equal {forced?zero|the initial state}{kicked?, plus the "
            "jump from "
            "any impulse there}, and does not{entry?: see entry {entry}}."
        )
    elif order:
        template = (
            "Your answer has the right value at {t} = {start}, but {n#its slope|its derivative of order "
            "{n}} there "
            "is not what the state equation and the output equation give{entry?: see entry {entry}}."
        )
    else:
        template = (
            "At {t} = {start} your answer must equal Cx + Du, with x and u as they are then, and does "
            "not{entry?: see entry {entry}}."
        )
    impulses = not given.discrete and given.has("u") and any(u.impulses for u in given.signals("u").entries)
    return Message(
        template, t=given.variable, start=given.origin, then=given.origin + fmpq(order), n=order,
        x=letter == "x", entry=entry, row=entry and entry.row, forced=part == "forced",
        kicked=impulses and part != "free",
    )  # fmt: skip
