"""Drawing an input signal of a named kind."""

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import HALF, IMAGINARY, ONE, ZERO, Scalar, conjugate, is_real, is_zero
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.recipe import Input


def draw_input(kind: Input, spectrum: Spectrum, discrete: bool, draws: Draws) -> ModeSum:
    """Exponentials and sinusoids keep clear of the eigenvalues. A `resonant` input sits on one."""
    family = Sequence if discrete else Signal
    height, steady = fmpq(draws.integer(1, 3)), family.constant_rate
    match kind:
        case "step":
            return family.of([(steady, 0, height)])
        case "ramp":
            return family.of([(steady, 1, height)])
        case "polynomial":
            return family.of([(steady, 1, height), (steady, 0, fmpq(draws.nonzero(3)))])
        case "impulse":
            return family.of([], [(ZERO, 0, height)])
        case "resonant":
            rates = [value for value, _ in spectrum.eigenvalues]
        case "exponential":
            rates = [fmpq(-1), fmpq(-2), *((fmpq(2), fmpq(3), HALF) if discrete else (fmpq(-3), ONE))]
        case "sinusoid":
            rates = [IMAGINARY * n for n in ((1,) if discrete else (1, 2))]
    if not (rates := [rate for rate in rates if kind == "resonant" or not spectrum.multiplicity(rate)]):
        raise Redraw(f"Every simple {kind} input resonates with this system.")
    rate = draws.choice(rates)
    if discrete and is_zero(rate):
        return family.of([], [(ZERO, 0, height)])
    if is_real(rate):
        return family.of([(rate, 0, height)])
    phases: list[Scalar] = [ONE, -IMAGINARY]  # a cosine or a sine
    phasor = height * HALF * draws.choice(phases)
    return family.of([(rate, 0, phasor), (conjugate(rate), 0, conjugate(phasor))])
