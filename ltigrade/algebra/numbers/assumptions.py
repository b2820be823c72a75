"""The values that parameters may take, and points that cover them.

A formula can change its form only where some polynomial in its parameters changes sign, so a point for each
pattern of signs covers all cases. With one or two parameters, every pattern is found. With more, they are
sought along lines through the points found so far.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from flint import acb, arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ltigrade.algebra.limits import spend, work_limit
from ltigrade.algebra.numbers.parameters import PROBES, is_positive, probe
from ltigrade.algebra.regions.predicates import Predicate, every, with_sign
from ltigrade.algebra.regions.reals import enclosure, letters_of, real_roots, univariate
from ltigrade.errors import InputError, PastLimit, Undecided

Point: TypeAlias = tuple[fmpq, ...]  # a value for each name
MAX_POINTS = 64
_PROOF_WORK = 100_000  # for one sign
_FINE = 10**40  # an irrational root is placed to this many parts


class Condition(NamedTuple):
    polynomial: fmpq_mpoly
    signs: frozenset[int]  # that it may have


def ring_of(names: Sequence[str]) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("p", max(len(names), 1)), "lex")


def _sign(x: fmpq) -> int:
    return (x > 0) - (x < 0)


def as_fraction(x: arb, parts: int = _FINE) -> fmpq:
    return fmpq((x * parts).mid().floor().unique_fmpz() or 0, parts)


def _placed(root: fmpq | acb) -> fmpq:
    return root if type(root) is fmpq else as_fraction(acb(root).real)


def _moved(point: Point, n: int, value: fmpq) -> Point:
    return (*point[:n], value, *point[n + 1 :])


def roots_along(polynomial: fmpq_mpoly, point: Point, n: int) -> Iterator[fmpq | acb]:
    """The real values of letter n at which a polynomial vanishes, with the others as at the point."""
    spend(20 * len(polynomial))
    line = polynomial.subs({other: value for other, value in enumerate(point) if other != n})
    for root in real_roots(univariate(line, n)):
        yield root if isinstance(root, fmpq) else acb(enclosure(root))


def _between(polynomials: Iterable[fmpq_mpoly], point: Point, n: int) -> list[Point]:
    """A point in each stretch into which the polynomials cut the line along letter n."""
    found = (root for p in polynomials if n in letters_of(p) for root in roots_along(p, point, n))
    cuts = sorted(set(map(_placed, found)))
    if not cuts:
        return [point]
    share = abs(probe(str(n), 3)) / (1 + abs(probe(str(n), 3))) * fmpq(5, 7)  # no simple fraction
    ends = [cuts[0] - 2 * (1 + abs(cuts[0])), *cuts, cuts[-1] + 2 * (1 + abs(cuts[-1]))]
    return [_moved(point, n, low + (high - low) * share) for low, high in pairwise(ends)]


class Assumptions:
    """Polynomial inequalities, in `ring_of(names)`, that hold together."""

    def __init__(self, names: Sequence[str], conditions: Iterable[Condition] = ()) -> None:
        self.names = tuple(names)
        self.ring = ring_of(names)
        self.conditions = tuple(conditions)
        self._proved: dict[str, int | None] = {}

    @classmethod
    def customary(cls, name: str) -> "Assumptions":
        return cls([name], [Condition(ring_of([name]).gen(0), frozenset({1}))] * is_positive(name))

    @classmethod
    def between(cls, low: int, high: int | None) -> "Assumptions":
        x, above = ring_of("x").gen(0), frozenset({1})
        return cls("x", [Condition(x - low, above), *([Condition(high - x, above)] if high else [])])

    def named(self, point: Point) -> dict[str, fmpq]:
        return dict(zip(self.names, point, strict=True))

    def _broken(self, point: Point) -> int:
        return sum(_sign(polynomial(*point)) not in signs for polynomial, signs in self.conditions)

    def allows(self, point: Point) -> bool:
        return not self._broken(point)

    @cached_property
    def probes(self) -> list[Point]:
        """Allowed points with no simple relation between their values."""
        if not self.names:
            return [()] * PROBES
        starts = [tuple(probe(name, index) for name in self.names) for index in range(PROBES)]
        found = [point for index, start in enumerate(starts) if (point := self._settled(start, index))]
        if not found:
            raise InputError("No values were found that meet all of `assume`. Check it for a contradiction.")
        return [found[index % len(found)] for index in range(PROBES)]

    def _settled(self, point: Point, index: int) -> Point | None:
        """An allowed point, reached by moving one letter at a time."""
        bounds = [condition.polynomial for condition in self.conditions]
        for turn in range(index, index + 6 * len(self.names)):
            if self.allows(point):
                break
            n = turn % len(self.names)
            # The same stretch gives each probe another value.
            line = [self._nudged(other, n, index, bounds) for other in _between(bounds, point, n)]
            fewest = min(map(self._broken, line))
            best = [other for other in line if self._broken(other) == fewest]
            point = best[(turn // len(self.names) + index) % len(best)]
        return point if self.allows(point) else None

    def _nudged(self, point: Point, n: int, index: int, bounds: list[fmpq_mpoly]) -> Point:
        step = probe(self.names[n], index) / 3
        for _ in range(60):
            moved = _moved(point, n, point[n] * (1 + step))
            if all(_sign(p(*moved)) == _sign(p(*point)) for p in bounds):
                return moved
            step /= 2
        return point

    def covering(self, polynomials: Collection[fmpq_mpoly]) -> list[Point]:
        """Beyond the probes, an allowed point for each pattern of the polynomials' signs."""
        cutting = [*polynomials, *(condition.polynomial for condition in self.conditions)]

        def pattern(point: Point) -> tuple[int, ...]:
            spend(sum(map(len, cutting)))
            return tuple(_sign(polynomial(*point)) for polynomial in cutting)

        points = list(self.probes)
        seen = set(map(pattern, points))
        letters = sorted({n for polynomial in polynomials for n in letters_of(polynomial)})
        starts = points
        involved = sorted({n for p in cutting if set(letters_of(p)) & {*letters} for n in letters_of(p)})
        if len(involved) == 2:
            from ltigrade.algebra.regions.cells import projected

            # Between the cuts of the shadows, no region begins or ends.
            starts = _between(projected(cutting, involved[1]), points[0], involved[0])
            letters = involved[1:]
        for point in starts:
            for other in (other for n in letters for other in _between(cutting, point, n)):
                if self.allows(other) and (signs := pattern(other)) not in seen:
                    seen.add(signs)
                    points.append(other)
            if len(points) > MAX_POINTS:
                raise Undecided(f"Its parameters make more than {MAX_POINTS} cases.")
        return points[PROBES:]

    def scaled(self, factors: Sequence[fmpq]) -> list[Point]:
        """The first probe with all letters, or one, far larger or smaller, where that is allowed."""
        start = self.probes[0]
        together = [tuple(x * factor for x in start) for factor in factors]
        alone = [_moved(start, n, x * factor) for factor in factors for n, x in enumerate(start)]
        return list(filter(self.allows, dict.fromkeys([*together, *alone])))[:MAX_POINTS]

    def zeros(self, polynomial: fmpq_mpoly, near: Iterable[Point]) -> Iterator[tuple[Point, int, fmpq | acb]]:
        """Allowed points at which it vanishes: one near by, a letter, and the value of that letter."""
        for point in near:
            for n in letters_of(polynomial):
                for root in roots_along(polynomial, point, n):
                    moved = _moved(point, n, _placed(root))
                    # On a bound, the near fraction of an irrational root may fall to either side.
                    signs = (
                        (0 if (bound % polynomial).is_zero() else _sign(bound(*moved)), allowed)
                        for bound, allowed in self.conditions
                    )
                    if all(side in allowed for side, allowed in signs):
                        yield moved, n, root

    def sign(self, polynomial: fmpq_mpoly) -> int | None:
        """The sign that it is proved to have at all allowed points where it is not 0."""
        content, factors = polynomial.factor()
        found = _sign(content)
        for factor, power in factors:
            found *= (self._factor_sign(factor) or 0) if power % 2 else 1
        return found or self._throughout(polynomial)

    @cached_property
    def letter_signs(self) -> dict[str, int | None]:
        return {name: self._alone(self.ring.gen(n)) for n, name in enumerate(self.names)}

    def _alone(self, polynomial: fmpq_mpoly) -> int | None:
        """For a polynomial in one letter, by the conditions on that letter alone."""
        (n,) = letters_of(polynomial)
        own = Assumptions(self.names, (c for c in self.conditions if letters_of(c.polynomial) == [n]))
        line = _between([polynomial, *(c.polynomial for c in own.conditions)], self.probes[0], n)
        signs = {_sign(polynomial(*point)) for point in line if own.allows(point)}
        return signs.pop() if len(signs) == 1 else None

    @cached_property
    def predicate(self) -> Predicate:
        return every(with_sign(*condition) for condition in self.conditions)

    def _throughout(self, polynomial: fmpq_mpoly) -> int | None:
        """It has the sign that the probes show, if no allowed point has the other."""
        seen = {_sign(polynomial(*point)) for point in self.probes} - {0}
        if len(seen) == 1 and str(polynomial) not in self._proved:
            from ltigrade.algebra.regions.search import example

            side, allowed = seen.pop(), self.predicate
            self._proved[str(polynomial)] = None
            with suppress(PastLimit), work_limit(_PROOF_WORK):
                if example(allowed & with_sign(polynomial, frozenset({-side}))) is None:
                    self._proved[str(polynomial)] = side
            spend(_PROOF_WORK // 50)
        return self._proved.get(str(polynomial))

    def _term_by_term(self, polynomial: fmpq_mpoly) -> int | None:
        signs = set()
        for powers, coefficient in polynomial.terms():
            odd = [self.letter_signs[name] or 0 for name, n in zip(self.names, powers, strict=True) if n % 2]
            signs.add(0 if 0 in odd else _sign(coefficient) * (-1) ** odd.count(-1))
        return signs.pop() or None if len(signs) == 1 else None

    def _factor_sign(self, factor: fmpq_mpoly) -> int | None:
        return self._alone(factor) if len(letters_of(factor)) == 1 else self._term_by_term(factor)
