"""Derivatives, integrals, limits and transforms of the normal forms."""

from collections.abc import Iterable

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational, ratio
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import Domain, known_sign
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_zero, same, sign, squared_modulus
from ltigrade.algebra.values import Entry
from ltigrade.errors import Unreadable


def derivative(f: Entry) -> Entry:
    if isinstance(f, Rational):
        top, bottom = f.numerator, f.denominator
        return ratio(top.derivative() * bottom - top * bottom.derivative(), bottom * bottom)
    if isinstance(f, Sequence):
        raise OutsideFamily
    if isinstance(f, Signal) and (f.impulses or f.delayed):
        raise Unreadable("diff(…) takes no impulse and no step that comes later. Write the derivative out.")
    return f.derivative() if isinstance(f, Signal) else ZERO


def convolution(f: Entry, g: Entry, domain: Domain) -> ModeSum:
    """From time 0 on."""
    if isinstance(f, Sequence) or isinstance(g, Sequence):
        return Sequence.lift(f).driven_by(Sequence.lift(g), domain).advanced(1)
    plain, other = sorted((Signal.lift(f), Signal.lift(g)), key=lambda signal: len(signal.events))
    if plain.events:
        raise Unreadable("In conv(…), only one of the two may hold an impulse or a step that comes later.")
    return plain.driven_by(other, domain)


def convolved(left: Matrix[Entry], right: Matrix[Entry], domain: Domain) -> Matrix[ModeSum]:
    """The product of two matrices, in which entries are convolved."""

    def entry(row: Iterable[Entry], column: Matrix[Entry]) -> ModeSum:
        first, *rest = (convolution(f, g, domain) for f, g in zip(row, column.entries, strict=True))
        return sum(rest, first)

    return Matrix([entry(row, column) for column in right.columns()] for row in left.rows)


def final_value(f: Entry) -> Scalar:
    """The limit as the variable grows without bound."""
    if isinstance(f, Rational):
        if f.numerator.degree > f.denominator.degree:
            raise Unreadable("There is no limit: this grows without bound.")
        return f.numerator.coefficient(f.denominator.degree)
    if not isinstance(f, ModeSum):
        return f
    total: Scalar = ZERO
    for rate, power, coefficient in type(f).of(f.all_terms).terms:
        growth = squared_modulus(rate) - 1 if f.discrete else rate
        if not power and same(rate, f.constant_rate):
            total = coefficient
        elif (sign(growth) if (side := known_sign(growth)) is None else side) >= 0:
            raise Unreadable("There is no limit: a mode here does not decay.")
    return total


def transform_of(signal: ModeSum) -> Rational:
    """U(s), of a signal with no delay, or U(z)/z."""
    total = Rational.lift(ZERO if signal.discrete else sum((c for _, _, c in signal.impulses), ZERO))
    for pole, order, c in signal.fractions():
        total += Rational(Polynomial([c]), Polynomial.with_roots([pole] * (order + 1)))
    return total


def transformed(f: Entry, family: type[ModeSum]) -> Rational:
    """The Laplace transform of a signal, or the z-transform of a sequence."""
    f = family.lift(f)
    if not f.discrete and not all(map(is_zero, f.events)):
        raise Unreadable("A delay has no rational transform. Write the transform out, with exp(-s).")
    return transform_of(f) * Rational.variable() if f.discrete else transform_of(f)


def transformed_back(F: Entry, family: type[ModeSum], domain: Domain) -> ModeSum:
    F = Rational.lift(F) / Rational.variable() if family.discrete else Rational.lift(F)
    whole, fractions = F.partial_fractions(domain)
    if whole.degree > (-1 if family.discrete else 0):
        raise Unreadable("This transform is improper, so it belongs to no signal that starts at time 0.")
    return family.from_fractions(fractions) + family.impulse(ZERO) * whole.coefficient(0)


def residue(F: Entry, pole: Scalar, domain: Domain) -> Scalar:
    fractions = Rational.lift(F).partial_fractions(domain)[1]
    return next((c for at, order, c in fractions if not order and same(at, pole)), ZERO)


def antiderivative(f: Entry, domain: Domain) -> Signal:
    """The integral from 0."""
    return Signal.lift(ONE).driven_by(Signal.lift(f), domain)
