"""Statements about real letters: signs of polynomials, joined by `&`, `|` and `~`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import prod

from flint import fmpq_mpoly, fmpq_mpoly_ctx
from msgspec import Struct

from ltigrade.algebra.limits import cost, spend
from ltigrade.algebra.regions.reals import (
    Real,
    Sample,
    ascending,
    compare,
    letters_of,
    minimal_polynomial,
    real_roots,
    sign_at,
    univariate,
)

NEGATIVE, NULL, POSITIVE = frozenset({-1}), frozenset({0}), frozenset({1})
NONZERO, ANY_SIGN = NEGATIVE | POSITIVE, NEGATIVE | NULL | POSITIVE
SIGNS = {
    "<": NEGATIVE, "<=": NEGATIVE | NULL, ">": POSITIVE, ">=": POSITIVE | NULL, "!=": NONZERO, "=": NULL,
}  # fmt: skip


def flipped(signs: frozenset[int], side: int = -1) -> frozenset[int]:
    return frozenset(side * sign for sign in signs)


class Boundary:
    """Where a statement may turn: one letter at a `level`, or the zeros of an irreducible polynomial."""

    __slots__ = ("_key", "letters", "level", "polynomial")

    def __init__(self, polynomial: fmpq_mpoly, level: Real | None = None) -> None:
        self.polynomial = polynomial
        self.level = level
        self.letters = letters_of(polynomial)
        self._key = f"{polynomial} at {level}"

    @classmethod
    def at(cls, level: Real, ring: fmpq_mpoly_ctx, letter: int) -> Boundary:
        return cls(minimal_polynomial(level, ring, letter), level)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Boundary) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return self._key

    def side(self, sample: Sample) -> int:
        if self.level is None:
            return sign_at(self.polynomial, sample)
        spend(3)
        return compare(sample[self.letters[0]], self.level)


class Predicate(Struct, frozen=True):
    def __and__(self, other: Predicate) -> Predicate:
        return every([self, other])

    def __or__(self, other: Predicate) -> Predicate:
        return some([self, other])

    def __invert__(self) -> Predicate:
        raise NotImplementedError

    def boundaries(self) -> list[Boundary]:
        raise NotImplementedError

    def knowing(self, sides: Mapping[Boundary, int]) -> Predicate:
        """What is left of it where the sides of some boundaries are known."""
        raise NotImplementedError

    def moved(self, places: Mapping[Boundary, Boundary]) -> Predicate:
        raise NotImplementedError

    def holds_at(self, sample: Sample) -> bool:
        return self.knowing({boundary: boundary.side(sample) for boundary in self.boundaries()}) == ALWAYS


class SignOf(Predicate, frozen=True):
    """The product of the sides of the `factors` is among the `signs`."""

    factors: tuple[Boundary, ...]
    signs: frozenset[int]

    def __invert__(self) -> Predicate:
        return SignOf(self.factors, ANY_SIGN - self.signs)

    def boundaries(self) -> list[Boundary]:
        return list(self.factors)

    def knowing(self, sides: Mapping[Boundary, int]) -> Predicate:
        spend(2 + len(self.factors))
        side = prod(sides.get(factor, 1) for factor in self.factors)
        if side and (left := tuple(factor for factor in self.factors if factor not in sides)):
            return SignOf(left, flipped(self.signs, side))
        return ALWAYS if side in self.signs else NEVER

    def moved(self, places: Mapping[Boundary, Boundary]) -> Predicate:
        return SignOf(tuple(places.get(factor, factor) for factor in self.factors), self.signs)


class Joined(Predicate, frozen=True):
    """All of the parts hold, or else one of them does."""

    parts: tuple[Predicate, ...]
    all: bool

    def __invert__(self) -> Predicate:
        return Joined(tuple(~part for part in self.parts), not self.all)

    def boundaries(self) -> list[Boundary]:
        return list(dict.fromkeys(boundary for part in self.parts for boundary in part.boundaries()))

    def knowing(self, sides: Mapping[Boundary, int]) -> Predicate:
        return _joined((part.knowing(sides) for part in self.parts), self.all)

    def moved(self, places: Mapping[Boundary, Boundary]) -> Predicate:
        return Joined(tuple(part.moved(places) for part in self.parts), self.all)


ALWAYS: Predicate = Joined((), True)
NEVER: Predicate = Joined((), False)


def _joined(parts: Iterable[Predicate], all: bool) -> Predicate:
    kept: list[Predicate] = []
    for part in parts:
        spend(1)
        if type(part) is Joined and part.all == all:
            kept += part.parts
        elif type(part) is Joined and not part.parts:
            return part
        else:
            kept.append(part)
    return kept[0] if len(kept) == 1 else Joined(tuple(kept), all)


def every(parts: Iterable[Predicate]) -> Predicate:
    return _joined(parts, True)


def some(parts: Iterable[Predicate]) -> Predicate:
    return _joined(parts, False)


def factored(polynomial: fmpq_mpoly) -> list[tuple[fmpq_mpoly, int]]:
    """The irreducible factors, each with a positive leading coefficient, and their powers."""
    size = cost(max((c.height_bits() for c in polynomial.coeffs()), default=0))
    degree = int(polynomial.total_degree())
    spend(30 + (len(polynomial) * (10 + 2 * degree) + degree**3 // 8) * size)
    return [(f if f.leading_coefficient() > 0 else -f, int(n)) for f, n in polynomial.factor()[1]]


def with_sign(polynomial: fmpq_mpoly, signs: frozenset[int]) -> Predicate:
    if polynomial.is_zero():
        return ALWAYS if 0 in signs else NEVER
    signs = flipped(signs, 1 if polynomial.leading_coefficient() > 0 else -1)
    turning, touching = list[Boundary](), list[Boundary]()
    for factor, power in factored(polynomial):
        letter, *others = letters_of(factor)
        found = [Boundary(factor)]
        if not others:
            levels = sorted(real_roots(univariate(factor, letter)), key=ascending)
            found = [Boundary.at(level, factor.context(), letter) for level in levels]
        (turning if power % 2 and len(signs & NONZERO) == 1 else touching).extend(found)
    elsewhere = SignOf(tuple(turning), signs).knowing({})
    vanishes = some(SignOf((boundary,), NULL) for boundary in touching)
    return elsewhere | vanishes if 0 in signs else elsewhere & ~vanishes
