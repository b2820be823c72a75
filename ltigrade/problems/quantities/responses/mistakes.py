"""Mistakes in e^{At} or Aᵏ, as they carry over into every response that is built from it."""

from collections.abc import Callable, Iterator

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ZERO, Scalar, conjugate, is_real, is_zero, same
from ltigrade.algebra.spectrum import Mode, Spectrum
from ltigrade.grading.marks import Finding
from ltigrade.problems.quantities.transition.mistakes import (
    explanation,
    in_left_quadrant,
    no_factorial,
    not_lowered,
)

MODE_MISSING = Finding(
    "The terms that you have are right, but a mode is missing. Check that every eigenvalue, and the input, "
    "has had its turn.",
    "mode_missing",
    0.3,
)


def _negated(mode: Mode) -> Mode:
    return Mode(-mode.eigenvalue, mode.order, -mode.matrix if mode.order % 2 else mode.matrix)


def _plain(mode: Mode) -> Mode:
    return mode._replace(matrix=mode.matrix * ZERO) if mode.order else mode


def _turned(mode: Mode) -> Mode:
    return mode._replace(eigenvalue=conjugate(mode.eigenvalue))


def _mirrored(mode: Mode) -> Mode:
    return mode._replace(eigenvalue=-mode.eigenvalue) if in_left_quadrant(mode.eigenvalue) else mode


def mode_mistakes(spectrum: Spectrum, discrete: bool) -> Iterator[tuple[Finding, Callable[[Mode], Mode]]]:
    """The mistakes that this eigenstructure allows, each as what it does to one mode."""
    modes = spectrum.modes
    if not spectrum.matrix.is_zero():
        yield explanation("sign_of_a", discrete), _negated
    if any(mode.order for mode in modes):
        yield explanation("jordan_terms_missing", discrete), _plain
    if any(mode.order > 1 and not (discrete and is_zero(mode.eigenvalue)) for mode in modes):
        yield explanation("factorial_missing", discrete), no_factorial
    if discrete and any(order and not is_zero(value * (value - 1)) for value, order, _ in modes):
        yield explanation("exponent_not_lowered", discrete), not_lowered
    if spectrum.is_real and not all(is_real(mode.eigenvalue) for mode in modes):
        yield explanation("rotation_sign", discrete), _turned
        if discrete and any(in_left_quadrant(mode.eigenvalue) for mode in modes):
            yield explanation("wrong_quadrant", discrete), _mirrored


def transposed_modes(spectrum: Spectrum) -> list[Mode] | None:
    """The modes of the transpose, unless A is symmetric."""
    if spectrum.matrix.is_symmetric():
        return None
    return [mode._replace(matrix=mode.matrix.transpose()) for mode in spectrum.modes]


def lacks_modes(typed: Matrix, key: Matrix) -> bool:
    """Whether the answer is the key with all the terms of some rates left out."""
    rates: list[Scalar] = [rate for signal in typed.entries for rate, _, _ in signal.terms]

    def kept(signal: ModeSum) -> ModeSum:
        terms = tuple(term for term in signal.terms if any(same(term[0], rate) for rate in rates))
        return type(signal)(terms, signal.impulses, signal.delayed)

    return 0 < len(rates) <= sum(len(s.terms) for s in key.entries) and typed == key.map(kept)
