"""The normal form of a sequence in k: Σ c·kᵐ·λᵏ with λ ≠ 0, and finitely many δ(k - j)."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from math import comb, factorial
from typing import Self

from flint import fmpq, fmpq_poly

from ltigrade.algebra.forms.modes import Fraction, Impulse, ModeSum, Term, convolve_fractions
from ltigrade.algebra.limits import MAX_TERMS, spend, too_many_terms
from ltigrade.algebra.numbers.domain import NUMERIC, Domain
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Scalar,
    as_integer,
    bounded,
    is_zero,
    sign,
    to_complex,
    whole_power,
)


@cache
def _binomial(order: int) -> list[fmpq]:
    """The coefficients of k choose `order`, as a polynomial in k."""
    product = fmpq_poly([1])
    for n in range(order):
        product *= fmpq_poly([-n, 1])
    return (product / factorial(order)).coeffs()


class Sequence(ModeSum):
    __slots__ = ()
    discrete = True
    constant_rate = ONE

    @staticmethod
    def joint_rate(first: Scalar, second: Scalar) -> Scalar:
        return bounded(first * second)

    @staticmethod
    def growth(rate: Scalar, time: Scalar, domain: Domain) -> Scalar:
        return domain.power(rate, time)

    @classmethod
    def from_fractions(cls, fractions: Iterable[Fraction]) -> Self:
        terms: list[Term] = []
        impulses: list[Impulse] = []
        for pole, order, c in fractions:
            if is_zero(pole):
                impulses.append((fmpq(order), 0, c))
            elif order:
                spend(order * order)
                lowered = c * whole_power(pole, -order)
                terms += [(pole, power, lowered * b) for power, b in enumerate(_binomial(order))]
            else:
                terms.append((pole, 0, c))
        return cls.of(terms, impulses)

    def fractions(self) -> list[Fraction]:
        result: list[Fraction] = [(ZERO, as_integer(time) or 0, c) for time, _, c in self.impulses]
        for rate, power, c in self.terms:
            spend(power**3)
            for order in range(1 if power else 0, power + 1):
                # kᵐ = Σ (forward difference of this order at 0)·(k choose order)
                difference = sum((-1) ** (order - n) * comb(order, n) * n**power for n in range(order + 1))
                result.append((rate, order, c * whole_power(rate, order) * fmpq(difference)))
        return result

    @classmethod
    def impulse(cls, time: Scalar) -> Self:
        whole = as_integer(time)
        return cls() if whole is None or whole < 0 else cls((), ((fmpq(whole), 0, ONE),))

    @classmethod
    def listing(cls, values: Iterable[Scalar]) -> Self:
        """These values from k = 0 on, and zero after them."""
        return cls.of((), [(fmpq(k), 0, x) for k, x in enumerate(values)])

    @classmethod
    def step(cls, onset: Scalar) -> Self:
        if to_complex(onset).real > MAX_TERMS:
            raise too_many_terms()
        before = [n for n in range(int(max(0.0, to_complex(onset).real)) + 1) if sign(onset - n) > 0]
        spend(3 * len(before))
        return cls(((ONE, 0, ONE),), tuple((fmpq(n), 0, -ONE) for n in before))

    def advanced(self, steps: int) -> Sequence:
        """f(k + steps). For negative steps the modes are continued backwards."""
        impulses = [(time - steps, 0, c) for time, _, c in self.impulses if sign(time - steps) >= 0]
        return Sequence.of(self.advanced_terms(self.terms, fmpq(steps)), impulses)

    def driven_by(self, u: ModeSum, domain: Domain = NUMERIC) -> Self:
        """Σ f(k - 1 - j)·u(j) over 0 ≤ j < k."""
        return self.from_fractions(convolve_fractions(self.fractions(), u.fractions()))
