"""Numbers that depend on a typed decimal, and so may be roundings."""

from __future__ import annotations

from flint import acb, arb, fmpq

from ltigrade.algebra.scalars import ONE, Arithmetic, Gaussian, Scalar, ball, bits, conjugate, is_zero

_PLAIN = (fmpq, Gaussian, acb, int)


class Rounded(Arithmetic):
    """The `value` as spelled, with `slack`: how far one unit in each decimal's last place moves it.

    `slack` is a ball around 0, so the real and imaginary parts each have their own.
    `polar` marks a value whose angle was typed as a decimal.
    """

    __slots__ = ("polar", "slack", "value")

    def __init__(self, value: Scalar, slack: acb, polar: bool = False) -> None:
        self.value = value
        self.slack = slack
        self.polar = polar

    @classmethod
    def typed(cls, value: fmpq, unit: fmpq) -> Rounded:
        """A decimal whose last place is worth `unit`."""
        # The floor keeps a long decimal's slack well above the noise of ball arithmetic.
        return cls(value, acb(arb(0, arb(max(unit, abs(value) / 10**20)))))

    def __add__(self, other: Scalar | int) -> Scalar:
        if type(other) is Rounded:
            return Rounded(self.value + other.value, self.slack + other.slack, self.polar or other.polar)
        return (
            Rounded(self.value + other, self.slack, self.polar) if type(other) in _PLAIN else NotImplemented
        )

    def __mul__(self, other: Scalar | int) -> Scalar:
        if type(other) is Rounded:
            slack = self.slack * ball(other.value) + other.slack * ball(self.value)
            return Rounded(self.value * other.value, slack, self.polar or other.polar)
        if type(other) not in _PLAIN:
            return NotImplemented
        if type(other) is fmpq and not other:
            return other
        return Rounded(self.value * other, self.slack * ball(other), self.polar)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Rounded:
        return Rounded(-self.value, self.slack, self.polar)

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        inverse = ONE / self.value
        return self.mapped(inverse, inverse * inverse) * other

    def __repr__(self) -> str:
        return f"~{self.value}"

    def mapped(self, value: Scalar, derivative: Scalar) -> Rounded:
        """The result of a function that has this value and derivative here."""
        return Rounded(value, self.slack * ball(derivative), self.polar)

    def is_zero(self) -> bool:
        return is_zero(self.value)

    def conjugate(self) -> Rounded:
        return Rounded(conjugate(self.value), self.slack, self.polar)

    def ball(self) -> acb:
        return ball(self.value)

    def height_bits(self) -> int:
        return max(400, bits(self.value))


def spelled(x: Scalar) -> Scalar:
    """x with every decimal taken as the exact number it spells."""
    return x.value if type(x) is Rounded else x


def vanishes(x: Scalar) -> bool:
    """Whether a coefficient can be dropped. A typed `0.00` stays, since it may stand for 0.004."""
    return type(x) is not Rounded and is_zero(x)
