"""The normal form of a rational function of s or z: p/q in lowest terms, with q monic."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flint import fmpq

from ltigrade.algebra.forms.modes import as_coefficient
from ltigrade.algebra.forms.polynomial import Polynomial, series_quotient
from ltigrade.algebra.forms.roots import roots
from ltigrade.algebra.numbers.domain import NUMERIC, Domain
from ltigrade.algebra.numbers.rounded import Rounded
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_zero, reciprocal, same

if TYPE_CHECKING:
    from ltigrade.algebra.values import Entry

_UNIT = Polynomial([ONE])


class Rational:
    """Build one with `ratio`, which cancels. It mixes with numbers under `+ - * /`."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: Polynomial, denominator: Polynomial = _UNIT) -> None:
        self.numerator = numerator
        self.denominator = denominator

    @classmethod
    def variable(cls) -> Rational:
        return cls(Polynomial([ZERO, ONE]))

    @classmethod
    def lift(cls, x: Entry | int) -> Rational:
        return x if isinstance(x, Rational) else cls(Polynomial([as_coefficient(x)]))

    def __repr__(self) -> str:
        return f"Rational({self.numerator}, {self.denominator})"

    def __eq__(self, other: object) -> bool:
        return same(self, other) if isinstance(other, Rational | Scalar | int) else NotImplemented

    @property
    def degree(self) -> int:
        """That of the numerator or of the denominator, whichever is higher."""
        return max(self.numerator.degree, self.denominator.degree)

    def conjugate(self) -> Rational:
        """The conjugate where the variable is real."""
        return Rational(self.numerator.conjugate(), self.denominator.conjugate())

    def is_zero(self) -> bool:
        return self.numerator.is_zero()

    def constant(self) -> Scalar | None:
        """The number that this is, if it does not depend on the variable."""
        is_constant = self.numerator.degree < 1 and not self.denominator.degree
        return self.numerator.coefficient(0) if is_constant else None

    def __add__(self, other: Entry | int) -> Rational:
        other = Rational.lift(other)
        mine, theirs = self.denominator, other.denominator
        if not mine.degree and not theirs.degree:
            return Rational(self.numerator + other.numerator)
        if mine.degree and theirs.degree and (shared := mine.gcd(theirs)).degree:
            mine, theirs = mine // shared, theirs // shared
            return ratio(self.numerator * theirs + other.numerator * mine, self.denominator * theirs)
        return Rational(self.numerator * theirs + other.numerator * mine, mine * theirs)

    def __mul__(self, other: Entry | int) -> Rational:
        if not isinstance(other, Rational):
            scaled = self.numerator.scaled(as_coefficient(other))
            return Rational(scaled) if scaled.is_zero() else Rational(scaled, self.denominator)
        return ratio(self.numerator * other.numerator, self.denominator * other.denominator)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Rational:
        return Rational(-self.numerator, self.denominator)

    def __sub__(self, other: Entry | int) -> Rational:
        return self + -Rational.lift(other)

    def __rsub__(self, other: Scalar | int) -> Rational:
        return Rational.lift(other) + -self

    def __truediv__(self, other: Entry | int) -> Rational:
        return self * reciprocal(fmpq(other) if isinstance(other, int) else other)

    def __rtruediv__(self, other: Scalar | int) -> Rational:
        if self.is_zero():
            raise ZeroDivisionError
        top = self.denominator.scaled(reciprocal(self.numerator.leading))
        return Rational(top, self.numerator.monic()) * other

    def at(self, x: Scalar) -> Scalar:
        return self.numerator(x) * reciprocal(self.denominator(x))

    def partial_fractions(
        self, domain: Domain = NUMERIC
    ) -> tuple[Polynomial, list[tuple[Scalar, int, Scalar]]]:
        """The polynomial part, and (pole, order, c) for each term c/(x - pole)^(order + 1)."""
        whole, rest = divmod(self.numerator, self.denominator)
        fractions = []
        for pole, count in roots(self.denominator, domain):
            others = self.denominator.taylor(pole, 2 * count)[count:]
            series = series_quotient(rest.taylor(pole, count), others)
            fractions += [(pole, order, c) for order, c in enumerate(reversed(series)) if not is_zero(c)]
        return whole, fractions


def ratio(numerator: Polynomial, denominator: Polynomial) -> Rational:
    """numerator/denominator in lowest terms."""
    if numerator.is_zero():
        return Rational(numerator)
    # A rounded pole and zero that are spelled alike may truly differ.
    rounded = all(any(type(c) is Rounded for c in p.coefficients) for p in (numerator, denominator))
    if (
        min(numerator.degree, denominator.degree) > 0
        and not rounded
        and (shared := numerator.gcd(denominator)).degree
    ):
        numerator, denominator = numerator // shared, denominator // shared
    if type(denominator.leading) is fmpq and denominator.leading == ONE:
        return Rational(numerator, denominator)
    return Rational(numerator.scaled(reciprocal(denominator.leading)), denominator.monic())
