"""What explains a wrong response: a mistake in e^{At} or Aᵏ, or the first place where it is off."""

from collections.abc import Callable, Iterator
from math import perm

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Mode, Spectrum
from ltigrade.algebra.numbers.scalars import ZERO, conjugate, is_zero, same, to_complex
from ltigrade.grading.marks import Finding
from ltigrade.notation.message import Position
from ltigrade.problems.quantities.transition.mistakes import (
    explanation,
    in_left_quadrant,
    negated,
    no_factorial,
    not_lowered,
)
from ltigrade.problems.quantities.transition.terms import has_pairs

FREE_ONLY = Finding(
    "This is the free response alone. The input drives the system too.", "free_part_only", 0.3
)
FORCED_ONLY = Finding(
    "This is the forced response alone. The initial state has its own share.", "forced_part_only", 0.4
)
_NOISE = 1e-10  # of floats, relative to the terms that are added up
_MOST_ORDERS = 12
_MOST_STEPS = 40


def transposed(mode: Mode) -> Mode:
    return mode._replace(matrix=mode.matrix.transpose())


def _plain(mode: Mode) -> Mode:
    return mode._replace(matrix=mode.matrix * ZERO) if mode.order else mode


def _mirrored(mode: Mode) -> Mode:
    return mode._replace(eigenvalue=-mode.eigenvalue) if in_left_quadrant(mode.eigenvalue) else mode


def mode_mistakes(spectrum: Spectrum, discrete: bool) -> Iterator[tuple[Finding, Callable[[Mode], Mode]]]:
    """The mistakes that this eigenstructure allows, each as what it does to one mode."""
    modes = spectrum.modes
    if not spectrum.matrix.is_zero():
        yield explanation("sign_of_a", discrete), negated
    if any(mode.order for mode in modes):
        yield explanation("jordan_terms_missing", discrete), _plain
    if any(mode.order > 1 and not (discrete and is_zero(mode.eigenvalue)) for mode in modes):
        yield explanation("factorial_missing", discrete), no_factorial
    if discrete and any(order and not is_zero(value * (value - 1)) for value, order, _ in modes):
        yield explanation("exponent_not_lowered", discrete), not_lowered
    if has_pairs(spectrum):
        yield explanation("rotation_sign", discrete), lambda m: m._replace(eigenvalue=conjugate(m.eigenvalue))
        if discrete and any(in_left_quadrant(mode.eigenvalue) for mode in modes):
            yield explanation("wrong_quadrant", discrete), _mirrored


def with_rates_of(model: Matrix[ModeSum], signals: Matrix[ModeSum]) -> Matrix[ModeSum]:
    """The signals without those modes whose rate occurs nowhere in the model."""
    rates = [rate for signal in model.entries for rate, _, _ in signal.terms]

    def kept(signal: ModeSum) -> ModeSum:
        terms = tuple(term for term in signal.terms if any(same(term[0], rate) for rate in rates))
        return type(signal)(terms, signal.impulses, signal.delayed)

    return signals.map(kept)


def missing_modes(typed: Matrix[ModeSum], key: Matrix[ModeSum]) -> Iterator[Finding]:
    if any(signal.terms for signal in typed.entries) and typed == with_rates_of(typed, key):
        hint = (
            "The terms that you have are right, but a mode is missing. Check that every eigenvalue, and the "
            "input, has had its turn."
        )
        yield Finding(hint, "mode_missing", 0.3)


def _differs(typed: ModeSum, key: ModeSum) -> int | None:
    """The first step, or the lowest derivative just after 0, at which the two differ."""
    missed = -key
    terms = [(to_complex(rate), power, to_complex(c)) for rate, power, c in typed.terms + missed.terms]
    for n in range(_MOST_STEPS if key.discrete else _MOST_ORDERS):
        if key.discrete:
            parts = [c * n**power * rate**n for rate, power, c in terms]
            parts += [to_complex(c) for time, _, c in typed.impulses + missed.impulses if time == n]
        else:
            parts = [c * perm(n, power) * rate ** (n - power) for rate, power, c in terms if power <= n]
        if abs(sum(parts)) > _NOISE * sum(map(abs, parts)):
            return n
    return None


def first_difference(typed: Matrix[ModeSum], key: Matrix[ModeSum]) -> tuple[int, Position | None] | None:
    """The step or the derivative's order at which an answer is first off, and which of several entries."""
    try:
        found = [(n, at) for at in key.places() if (n := _differs(typed[at], key[at])) is not None]
    except OverflowError:
        return None
    if not found:
        return None
    order, (row, column) = min(found)
    return order, None if key.shape == (1, 1) else Position(row + 1, column + 1 if key.width > 1 else None)
