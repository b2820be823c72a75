"""The normal form of a signal in t: Σ c·tᵐ·e^{λt}, with impulses and terms that start late."""

from __future__ import annotations

from collections.abc import Iterable
from math import factorial
from typing import Self

from flint import fmpq

from ltigrade.algebra.forms.modes import Fraction, ModeSum, Term, convolve_fractions
from ltigrade.algebra.numbers.domain import NUMERIC, Domain
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_zero, sign


class Signal(ModeSum):
    __slots__ = ()
    discrete = False
    constant_rate = ZERO

    @staticmethod
    def joint_rate(first: Scalar, second: Scalar) -> Scalar:
        return first + second

    @staticmethod
    def growth(rate: Scalar, time: Scalar, domain: Domain) -> Scalar:
        return domain.exp(rate * time)

    @classmethod
    def from_fractions(cls, fractions: Iterable[Fraction]) -> Self:
        return cls.of(
            [(pole, order, c / fmpq(factorial(order)) if order > 1 else c) for pole, order, c in fractions]
        )

    def fractions(self) -> list[Fraction]:
        return [(rate, power, c * fmpq(factorial(power))) for rate, power, c in self.terms]

    @classmethod
    def impulse(cls, time: Scalar) -> Self:
        return cls((), ((time, 0, ONE),)) if sign(time) >= 0 else cls()

    @classmethod
    def step(cls, onset: Scalar) -> Self:
        return cls((), (), ((onset, ((ZERO, 0, ONE),)),)) if sign(onset) > 0 else cls.lift(ONE)

    def derivative(self) -> Signal:
        """The derivative between jumps."""

        def slope(terms: tuple[Term, ...]) -> tuple[Term, ...]:
            lowered = [(rate, power - 1, c * fmpq(power)) for rate, power, c in terms if power]
            return (*((rate, power, c * rate) for rate, power, c in terms), *lowered)

        return Signal.of(slope(self.terms), (), [(onset, slope(late)) for onset, late in self.delayed])

    def delayed_by(self, delay: Scalar, domain: Domain = NUMERIC) -> Signal:
        """f(t - delay)·step(t - delay), for f with no impulse or late term of its own."""
        if is_zero(delay):
            return self
        return Signal.of((), (), [(delay, tuple(self.advanced_terms(self.terms, -delay, domain)))])

    def driven_by(self, u: ModeSum, domain: Domain = NUMERIC) -> Self:
        """∫₀ᵗ f(t - τ)·u(τ) dτ, an impulse at 0 included, for f with no impulse or late term."""
        own = self.fractions()
        parts: list[Signal] = [self.from_fractions(convolve_fractions(own, u.fractions()))]
        parts += [self.delayed_by(time, domain) * c for time, _, c in u.impulses]
        for onset, late in u.delayed:
            restarted = Signal.of(self.advanced_terms(late, onset, domain))
            parts.append(self.driven_by(restarted).delayed_by(onset, domain))
        return self.total(parts)
