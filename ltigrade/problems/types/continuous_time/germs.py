"""What a function looks like as a variable w grows: its leading terms, and a bound on the rest.

A coefficient is a ball that holds its values for all large w, so sin w is the constant [-1, 1].
What cannot be told raises `Undecided`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cmp_to_key

from flint import arb

from ltigrade.algebra.limits import spend
from ltigrade.errors import Undecided

_TERMS = 8
_NOISE = arb(10) ** -50
# The factors of a scale, by rank: log w, then w, then exp(wᵖ) as (2, p).
Rank = tuple[int, float]
LOGARITHM, POWER = (0, 0.0), (1, 0.0)


class NotReal(Exception):
    """The function has no real value for large w."""


def unknown() -> Undecided:
    return Undecided("How this f behaves could not be proved. Write it more simply, or choose another.")


def _is_noise(x: arb) -> bool:
    return bool(x.contains(0) and x.rad() < _NOISE)


class Magnitude:
    """A product of powers of the factors."""

    def __init__(self, exponents: dict[Rank, arb] | None = None) -> None:
        self.exponents = {rank: x for rank, x in (exponents or {}).items() if not _is_noise(x)}

    def __mul__(self, other: Magnitude) -> Magnitude:
        mine, theirs = self.exponents, other.exponents
        return Magnitude(
            {rank: mine.get(rank, arb(0)) + theirs.get(rank, arb(0)) for rank in {*mine, *theirs}}
        )

    def __pow__(self, power: arb) -> Magnitude:
        return Magnitude({rank: x * power for rank, x in self.exponents.items()})

    @property
    def trend(self) -> int:
        """1 if it grows with w, -1 if it tends to 0, and 0 if it is constant."""
        return 0 if not self.exponents else 1 if self.exponents[max(self.exponents)] > 0 else -1

    def against(self, other: Magnitude) -> int:
        return (self * other ** arb(-1)).trend


_BY_SIZE = cmp_to_key(Magnitude.against)
Term = tuple[Magnitude, arb]


def _largest(scales: Iterable[Magnitude | None]) -> Magnitude | None:
    return max((scale for scale in scales if scale is not None), key=_BY_SIZE, default=None)


@dataclass
class Germ:
    """Σ coefficient·scale, the largest first, plus O(error)."""

    terms: list[Term]
    error: Magnitude | None = None

    @staticmethod
    def of(terms: Iterable[Term], errors: Iterable[Magnitude | None] = ()) -> Germ:
        kept: list[Term] = []
        for scale, c in sorted(terms, key=lambda term: _BY_SIZE(term[0]), reverse=True):
            spend(20)
            if kept and not scale.against(kept[-1][0]):
                c += kept.pop()[1]
            kept.append((scale, c))
        kept = [term for term in kept if not _is_noise(term[1])]
        if not all(c.is_finite() for _, c in kept):
            raise unknown()
        error = _largest([*errors, *(scale for scale, _ in kept[_TERMS:])])
        return Germ([term for term in kept[:_TERMS] if error is None or term[0].against(error) > 0], error)

    @staticmethod
    def constant(c: arb | int) -> Germ:
        return Germ.of([(Magnitude(), arb(c))])

    @property
    def bound(self) -> Magnitude | None:
        """A scale that it does not outgrow. None if it is exactly 0."""
        return self.terms[0][0] if self.terms else self.error

    @property
    def leading(self) -> Term | None:
        """The term that it behaves like, if one is known."""
        return self.terms[0] if self.terms and not self.terms[0][1].contains(0) else None

    @property
    def is_bounded(self) -> bool:
        return self.bound is None or self.bound.trend <= 0

    @property
    def is_unbounded(self) -> bool:
        return self.leading is not None and self.leading[0].trend > 0

    def __add__(self, other: Germ) -> Germ:
        return Germ.of(self.terms + other.terms, (self.error, other.error))

    def __mul__(self, other: Germ) -> Germ:
        errors = [a * b for a, b in ((self.error, other.bound), (other.error, self.bound)) if a and b]
        return Germ.of([(p * q, a * b) for p, a in self.terms for q, b in other.terms], errors)

    def scaled(self, factor: arb | int) -> Germ:
        return self * Germ.constant(factor)

    def parts(self) -> tuple[list[Term], arb, Germ]:
        """The terms that grow, the constant, and the rest, which tends to 0."""
        if self.error is not None and self.error.trend >= 0:
            raise unknown()
        constant = next((c for scale, c in self.terms if not scale.trend), arb(0))
        small = Germ([term for term in self.terms if term[0].trend < 0], self.error)
        return [term for term in self.terms if term[0].trend > 0], constant, small

    def taylor(self, *coefficients: arb) -> Germ:
        """A smooth function of this small germ, from its first Taylor coefficients."""
        total, power = Germ([]), Germ.constant(1)
        for c in coefficients:
            total, power = total + power.scaled(c), power * self
        return total + Germ([], power.bound)

    def factored(self) -> tuple[Magnitude, arb, Germ]:
        """(scale, c, r) with this germ = c·scale·(1 + r), where r is small."""
        if self.leading is None:
            raise unknown()
        scale, c = self.leading
        return scale, c, Germ(self.terms[1:], self.error) * Germ([(scale ** arb(-1), 1 / c)])

    def power(self, p: arb, sign_if_negative: int | None) -> Germ:
        """`sign_if_negative` is (-1)ᵖ, or None where that is not real."""
        if self.leading is None and p > 0 and (sign_if_negative or self.bound is None):
            return Germ([], self.bound and self.bound**p)
        scale, c, rest = self.factored()
        if c < 0 and sign_if_negative is None:
            raise NotReal
        size = abs(c) ** p * (sign_if_negative if c < 0 and sign_if_negative else 1)
        return Germ([(scale**p, size)]) * rest.taylor(arb(1), p, p * (p - 1) / 2)

    def sign(self) -> Germ:
        if self.bound is None:
            return self
        return Germ.constant(arb(0, 1) if self.leading is None else self.leading[1].sgn())

    def exp(self) -> Germ:
        large, constant, small = self.parts()
        if any(scale.exponents.keys() != {POWER} or c.rad() > _NOISE for scale, c in large):
            raise unknown()
        growth = Magnitude({(2, float(scale.exponents[POWER])): c for scale, c in large})
        return Germ([(growth, constant.exp())]) * small.taylor(arb(1), arb(1), arb(0.5))

    def log(self) -> Germ:
        scale, c, rest = self.factored()
        if c < 0:
            raise NotReal
        if LOGARITHM in scale.exponents:
            raise unknown()
        large = [
            (Magnitude({LOGARITHM: arb(1)} if rank == POWER else {POWER: arb(rank[1])}), x)
            for rank, x in scale.exponents.items()
        ]
        return Germ.of([*large, (Magnitude(), c.log())]) + rest.taylor(arb(0), arb(1), arb(-0.5))

    def sin_cos(self) -> tuple[Germ, Germ]:
        if not self.is_bounded or (self.error is not None and not self.error.trend):
            return Germ.constant(arb(0, 1)), Germ.constant(arb(0, 1))
        _, constant, small = self.parts()
        s, c = constant.sin(), constant.cos()
        return small.taylor(s, c, -s / 2), small.taylor(c, -s, -c / 2)

    def atan(self) -> Germ:
        if self.is_unbounded:
            return self.sign().scaled(arb.pi() / 2) + self.power(arb(-1), -1).atan().scaled(-1)
        if not self.is_bounded or (self.error is not None and not self.error.trend):
            return Germ.constant(arb(0, 2))
        _, constant, small = self.parts()
        return small.taylor(constant.atan(), 1 / (1 + constant * constant))
