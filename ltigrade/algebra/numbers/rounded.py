"""Numbers that depend on a typed numeral which may be a rounding."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, fmpq

from ltigrade.algebra.numbers.scalars import (
    ONE,
    Arithmetic,
    Gaussian,
    Scalar,
    ball,
    bits,
    conjugate,
    is_exact,
    is_real,
    is_zero,
)

_PLAIN = (fmpq, Gaussian, acb, int)


class Rounded(Arithmetic):
    """The `value` as spelled. The true value lies in value + `slack` if each numeral is a true rounding.

    Without a `decimal`, it rests on long whole numbers alone, such as 403. Those are taken as exact once
    they meet a function or are added to an irrational number, as in (1 + √101)/2.

    Where an angle was typed as a decimal, `polar` is the slack in polar form: the share by which the
    modulus may differ, plus i times the angle.
    """

    __slots__ = ("decimal", "polar", "slack", "value")

    def __init__(self, value: Scalar, slack: acb, decimal: bool = True, polar: acb | None = None) -> None:
        self.value = value
        self.slack = slack
        self.decimal = decimal
        self.polar = polar

    def __add__(self, other: Scalar | int) -> Scalar:
        if type(other) is Rounded:
            value, slack = self.value + other.value, self.slack + other.slack
            decimal, polar = self.decimal or other.decimal, self.polar is not None or other.polar is not None
        elif type(other) not in _PLAIN:
            return NotImplemented
        elif is_exact(other) and is_zero(other):
            return self
        else:
            value, slack, decimal, polar = (
                self.value + other,
                self.slack,
                self.decimal,
                self.polar is not None,
            )
        if not decimal and not is_exact(value):
            return value
        return Rounded(value, slack, decimal, slack / ball(value) if polar else None)

    def __mul__(self, other: Scalar | int) -> Scalar:
        if type(other) is Rounded:
            slack = self.slack * (ball(other.value) + other.slack) + other.slack * ball(self.value)
            polar = None
            if self.polar is not None or other.polar is not None:
                mine, theirs = self._relative(), other._relative()
                polar = mine + theirs + mine.real * theirs.real
            return Rounded(self.value * other.value, slack, self.decimal or other.decimal, polar)
        if type(other) not in _PLAIN:
            return NotImplemented
        if is_exact(other) and is_zero(other):
            return self.value * other
        return Rounded(self.value * other, self.slack * ball(other), self.decimal, self.polar)

    __radd__ = __add__
    __rmul__ = __mul__

    def _relative(self) -> acb:
        return self.slack / ball(self.value) if self.polar is None else self.polar

    def __neg__(self) -> Rounded:
        return Rounded(-self.value, -self.slack, self.decimal, self.polar)

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        return self.mapped(ONE / self.value, lambda x: 1 / x) * other

    def __repr__(self) -> str:
        return f"~{self.value}"

    def mapped(self, value: Scalar, function: Callable[[acb], acb]) -> Scalar:
        """The result of a function that has this value here."""
        if not self.decimal:
            return value
        slack = function(ball(self.value) + self.slack) - ball(value)
        return Rounded(value, slack, polar=None if self.polar is None else slack / ball(value))

    def exp(self, value: Scalar) -> Scalar:
        """The exponential, whose value is given."""
        polar = None if is_real(self.value) else acb(self.slack.real.expm1(), self.slack.imag)
        return Rounded(value, ball(value) * self.slack.expm1(), polar=polar) if self.decimal else value

    def is_zero(self) -> bool:
        return is_zero(self.value)

    def conjugate(self) -> Rounded:
        polar = None if self.polar is None else self.polar.conjugate()
        return Rounded(conjugate(self.value), self.slack.conjugate(), self.decimal, polar)

    def ball(self) -> acb:
        return ball(self.value)

    def height_bits(self) -> int:
        return max(400, bits(self.value))


def spelled(x: Scalar) -> Scalar:
    """x with every numeral taken as the exact number it spells."""
    return x.value if type(x) is Rounded else x


def has_decimal(x: Scalar) -> bool:
    return type(x) is Rounded and x.decimal


def reach(x: Scalar) -> arb:
    """How far the true value may lie from x."""
    return x.slack.abs_upper() if type(x) is Rounded else arb(0)


def vanishes(x: Scalar) -> bool:
    """Whether a coefficient can be dropped. A typed `0.00` stays, since it may stand for 0.004."""
    return not x if type(x) is fmpq else type(x) not in (Gaussian, Rounded) and is_zero(x)
