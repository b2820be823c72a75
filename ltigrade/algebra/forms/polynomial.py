"""Polynomials in one variable, over any kind of number."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from flint import fmpq

from ltigrade.algebra.limits import MAX_TERMS, cost, spend, too_many_terms
from ltigrade.algebra.numbers.rounded import spelled, vanishes
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    AnyEntry,
    Scalar,
    bits,
    bounded,
    conjugate,
    is_zero,
    reciprocal,
    same,
)


class Polynomial:
    """`coefficients` run from the constant term up. The zero polynomial has none, and degree -1."""

    __slots__ = ("coefficients",)

    def __init__(self, coefficients: Iterable[Scalar] = ()) -> None:
        kept = list(coefficients)
        while kept and is_zero(kept[-1]):
            kept.pop()
        self.coefficients: tuple[Scalar, ...] = tuple(kept)

    @classmethod
    def with_roots(cls, roots: Iterable[Scalar]) -> Polynomial:
        result = cls([ONE])
        for root in roots:
            result *= cls([-root, ONE])
        return result

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def leading(self) -> Scalar:
        return self.coefficients[-1]

    def coefficient(self, power: int) -> Scalar:
        return self.coefficients[power] if power < len(self.coefficients) else ZERO

    def is_zero(self) -> bool:
        return not self.coefficients

    def __repr__(self) -> str:
        return f"Polynomial({list(self.coefficients)})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return NotImplemented
        return self.degree == other.degree and all(map(same, self.coefficients, other.coefficients))

    def __add__(self, other: Polynomial) -> Polynomial:
        length = max(len(self.coefficients), len(other.coefficients))
        spend(length)
        return Polynomial([bounded(self.coefficient(n) + other.coefficient(n)) for n in range(length)])

    def __neg__(self) -> Polynomial:
        return Polynomial([-c for c in self.coefficients])

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial) -> Polynomial:
        first, second = self.coefficients, other.coefficients
        if len(first) + len(second) > MAX_TERMS:
            raise too_many_terms()
        spend(len(first) * len(second) * cost(max(map(bits, first + second), default=0)))
        product: list[Scalar] = [ZERO] * (len(first) + len(second) - 1)
        for m, a in enumerate(first):
            if not vanishes(a):
                for n, b in enumerate(second, m):
                    product[n] = product[n] + a * b
        return Polynomial(map(bounded, product))

    def scaled(self, factor: Scalar | int) -> Polynomial:
        spend(len(self.coefficients))
        return Polynomial([bounded(c * factor) for c in self.coefficients])

    def map(self, change: Callable[[Scalar], Scalar]) -> Polynomial:
        return Polynomial(map(change, self.coefficients))

    def monic(self) -> Polynomial:
        return Polynomial([*self.scaled(reciprocal(self.leading)).coefficients[:-1], ONE])

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        rest, degree, inverse = list(self.coefficients), divisor.degree, reciprocal(divisor.leading)
        quotient = []
        while len(rest) > degree:
            factor = bounded(rest.pop() * inverse)
            spend((degree + 1) * cost(bits(factor)))
            quotient.append(factor)
            for n, c in enumerate(divisor.coefficients[:-1], len(rest) - degree):
                rest[n] = rest[n] - factor * c
        return Polynomial(reversed(quotient)), Polynomial(rest)

    def __floordiv__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[0]

    def gcd(self, other: Polynomial) -> Polynomial:
        """The monic greatest common divisor, with decimals taken as they are spelled."""
        first, second = (p.map(spelled) for p in (self, other))
        while second.coefficients:
            second = second.monic()
            first, second = second, divmod(first, second)[1]
        return first.monic()

    def conjugate(self) -> Polynomial:
        return Polynomial(map(conjugate, self.coefficients))

    def derivative(self) -> Polynomial:
        return Polynomial([c * fmpq(n) for n, c in enumerate(self.coefficients) if n])

    def __call__(self, x: AnyEntry) -> AnyEntry | Scalar:
        total: AnyEntry | Scalar = ZERO
        for c in reversed(self.coefficients):
            total = total * x + c
        return total

    def taylor(self, centre: Scalar, count: int) -> list[Scalar]:
        """The first `count` coefficients in powers of (x - centre)."""
        rest, result = list(reversed(self.coefficients)), []
        spend(len(rest) * count)
        for _ in range(count):
            for n in range(1, len(rest)):
                rest[n] = rest[n] + rest[n - 1] * centre
            result.append(rest.pop() if rest else ZERO)
        return result


def series_quotient(top: Sequence[Scalar], bottom: Sequence[Scalar]) -> list[Scalar]:
    """The leading terms of the quotient of two power series, as many as `top` has."""
    inverse = reciprocal(bottom[0])
    result: list[Scalar] = []
    for n, c in enumerate(top):
        result.append((c - sum((bottom[n - m] * result[m] for m in range(n)), ZERO)) * inverse)
    return result
