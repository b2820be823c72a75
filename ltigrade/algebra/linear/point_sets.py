"""Sets of points, as unions of families: a point, a row of points such as (kπ, 0), a line or a plane."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from math import ceil, lcm
from typing import NamedTuple

from flint import fmpq

from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.jordan import tidy
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import HALF, ZERO, as_integer, ball, to_complex

MAX_FAMILIES = 32


class PointFamily(NamedTuple):
    """`point`, plus whole multiples of `periods` and any multiples of `directions`. All are independent."""

    point: Matrix
    periods: tuple[Matrix, ...] = ()
    directions: tuple[Matrix, ...] = ()

    def packed(self) -> Matrix:
        """As a field's value: the point, then n columns for the periods and n for the directions."""
        spare = [self.point * ZERO] * self.point.height
        padded = ([*vectors, *spare][: len(spare)] for vectors in (self.periods, self.directions))
        return Matrix.beside([self.point, *(vector for vectors in padded for vector in vectors)])

    @classmethod
    def unpacked(cls, matrix: Matrix) -> PointFamily:
        point, *others = matrix.columns()
        halves = others[: matrix.height], others[matrix.height :]
        return cls(point, *(tuple(v for v in half if not v.is_zero()) for half in halves))

    @property
    def moves(self) -> tuple[Matrix, ...]:
        return self.periods + self.directions

    def allows(self, move: Matrix, gliding: bool = False) -> bool:
        """Whether the family is its own image under this shift, or, `gliding`, under any part of it."""
        spend(10 * move.height)
        if not (moves := self.directions if gliding else self.moves):
            return move.is_zero()
        weights = Matrix.beside(moves).solve(move)
        counted = weights.entries[: len(moves) - len(self.directions)] if weights else []
        return weights is not None and all(as_integer(weight) is not None for weight in counted)

    def holds(self, other: PointFamily) -> bool:
        glides = (self.allows(direction, gliding=True) for direction in other.directions)
        return all(map(self.allows, (other.point - self.point, *other.periods))) and all(glides)

    def shifted_near(self, target: Matrix) -> PointFamily:
        """The same family, from that one of its points which whole periods bring nearest to the target."""
        if not self.periods:
            return self
        span = Matrix.beside(self.moves).map(ball)
        weights = (span.transpose() @ span).solve(
            span.transpose() @ (target.map(ball) - self.point.map(ball))
        )
        point = self.point
        for period, weight in zip(self.periods, weights.entries if weights else (), strict=False):
            if abs(count := to_complex(weight).real) < 1e9:
                point += period * -ceil(-count - 0.5 - 1e-9)
        return self._replace(point=point)

    def parts(self, counts: Sequence[int]) -> Iterator[PointFamily]:
        """The families that it falls into if each period is taken so many times."""
        longer = tuple(period * count for period, count in zip(self.periods, counts, strict=True))
        for steps in product(*map(range, counts)):
            shifts = (period * n for period, n in zip(self.periods, steps, strict=True))
            yield PointFamily(sum(shifts, self.point), longer, self.directions)


def covers(families: Sequence[PointFamily], family: PointFamily) -> bool:
    """Whether each of its points lies in one of them. (kπ) takes both (2kπ) and (π + 2kπ)."""

    def repeats(period: Matrix, other: PointFamily) -> int:
        counts = range(1, MAX_FAMILIES + 1) if other.moves else ()
        return next((n for n in counts if other.allows(period * n)), 1)

    if any(other.holds(family) for other in families):
        return True
    counts = [lcm(*(repeats(period, other) for other in families)) for period in family.periods]
    return bool(counts) and all(any(other.holds(part) for other in families) for part in family.parts(counts))


def _joined(first: PointFamily, second: PointFamily) -> PointFamily | None:
    """One family, if the two alternate along a period."""
    for n, period in enumerate(first.periods):
        between = first._replace(point=first.point + period * HALF)
        if between.holds(second) and second.holds(between):
            return first._replace(periods=(*first.periods[:n], period * HALF, *first.periods[n + 1 :]))
    return None


def simplest(families: Iterable[PointFamily]) -> list[PointFamily]:
    """The same set in few families, each from a point near the origin, in the order of their coordinates."""
    kept: list[PointFamily] = []
    for family in families:
        if not any(other.holds(family) for other in kept):
            kept = [*(other for other in kept if not family.holds(other)), family]
    for m, n in combinations(range(len(kept)), 2):
        if joined := _joined(kept[m], kept[n]):
            return simplest([joined, *(other for place, other in enumerate(kept) if place not in (m, n))])

    def forward(period: Matrix) -> Matrix:
        return period * fmpq(1 if next(x for x in _place(period) if x) > 0 else -1)

    tidied = (
        PointFamily(point, tuple(map(forward, periods)), tuple(map(tidy, directions))).shifted_near(
            point * ZERO
        )
        for point, periods, directions in kept
    )
    return sorted(tidied, key=lambda family: _place(family.point))


def _place(point: Matrix) -> list[float]:
    return [round(to_complex(x).real, 12) for x in point.entries]
