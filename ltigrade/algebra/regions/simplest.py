"""A region as a teacher states it: a few cases, each with as few bounds as will do."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import groupby, pairwise, product
from typing import TypeAlias

from ltigrade.algebra.limits import spend, work_limit
from ltigrade.algebra.regions.cells import Cell, Cylinders
from ltigrade.algebra.regions.predicates import (
    ALWAYS,
    NEGATIVE,
    NEVER,
    NONZERO,
    NULL,
    POSITIVE,
    Boundary,
    Joined,
    Predicate,
    SignOf,
    every,
    some,
)
from ltigrade.algebra.regions.reals import Irrational, Real, ascending, between
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.regions.search import example, letters_within
from ltigrade.errors import PastLimit

_WORK = 1_000_000
_Case: TypeAlias = dict[Boundary, frozenset[int]]
_Sides: TypeAlias = Mapping[Boundary, int]


def simplest(region: Region) -> Predicate:
    """The same at all allowed values. Past the limit on work, it may keep bounds that others imply."""
    own = letters_within(region.predicate)
    if not own:
        return region.predicate
    if letters_within(region.predicate & region.allowed) == own[:1]:
        return _intervals(region, own[0])
    with suppress(PastLimit), work_limit(_WORK):
        return _cases(region)
    return _without_known_factors(region)


def _intervals(region: Region, letter: int) -> Predicate:
    boundaries = (region.predicate & region.allowed).boundaries()
    at = {boundary.level: boundary for boundary in boundaries if boundary.level is not None}
    ends: list[Real | None] = [None, *sorted(at, key=ascending), None]
    # Stretches and points in turn: the point at place n is ends[(n + 1) // 2].
    line = [x for low, high in pairwise(ends) for x in (between(low, high), high) if x is not None]
    allowed = [region.allowed.holds_at({letter: x}) for x in line]
    inside = [ok and region.predicate.holds_at({letter: x}) for ok, x in zip(allowed, line, strict=True)]
    if inside == allowed:
        return ALWAYS
    holes = [n for n in range(1, len(line), 2) if not inside[n] and inside[n - 1] and inside[n + 1]]
    pieces = []
    for is_in, group in groupby(range(len(line)), lambda n: inside[n] or n in holes):
        first, *_, last = 2 * list(group)
        if not is_in:
            continue
        if first == last and first % 2:
            pieces.append(every([SignOf((at[line[first]],), NULL)]))
            continue
        bounds = [SignOf((at[line[n]],), NONZERO) for n in holes if first < n < last and allowed[n]]
        only_holes = bounds and inside.count(True) + len(bounds) == allowed.count(True)
        for n, step, side in ((last, 1, NEGATIVE), (first, -1, POSITIVE)):
            if 0 < n < len(line) - 1 or n % 2 or 0 <= n + step < len(line):
                end = SignOf((at[line[n]],), side | NULL) if n % 2 else SignOf((at[line[n + step]],), side)
                bounds = bounds if only_holes and not any(allowed[n + step :: step]) else [end, *bounds]
        pieces.append(every(bounds))
    return some(pieces)


def _complexity(boundary: Boundary) -> tuple[int, int, list[int]]:
    polynomial = boundary.polynomial
    return len(boundary.letters), int(polynomial.total_degree()), boundary.letters


def _covers(case: _Case, sides: _Sides) -> bool:
    spend(1 + len(case) // 4)
    return all(sides[boundary] in signs for boundary, signs in case.items())


def _cases(region: Region) -> Predicate:
    """Grow a case from one cell as far as it stays inside, and go on until all cells are covered."""
    own = sorted(region.predicate.boundaries(), key=_complexity, reverse=True)
    cells = list(Cylinders((region.predicate & region.allowed).boundaries()).cells(region.allowed))
    sides: list[_Sides] = [
        dict(zip(own, row, strict=True)) for row in {tuple(c.sides[b] for b in own): 0 for c in cells}
    ]
    inside, outside = list[_Sides](), list[_Sides]()
    for pattern in sorted(sides, key=lambda pattern: [*pattern.values()].count(0)):
        (inside if region.predicate.knowing(pattern) == ALWAYS else outside).append(pattern)

    def stays_inside(case: _Case) -> bool:
        return not any(_covers(case, other) for other in outside)

    def size(case: _Case) -> int:
        return sum(_covers(case, other) for other in inside)

    def shortened(case: _Case) -> _Case:
        for boundary in list(case):
            shorter = {other: signs for other, signs in case.items() if other is not boundary}
            case = shorter if stays_inside(shorter) else case
        return case

    def widened(case: _Case) -> _Case:
        for boundary, side in product(case, (1, -1, 0)):
            wider = case | {boundary: case[boundary] | {side}}
            case = wider if stays_inside(wider) and size(wider) > size(case) else case
        return case

    def grown(start: _Sides) -> _Case:
        """Dropping bounds first gives a > 0, and widening them first gives a ≠ b."""
        case = {boundary: frozenset({side}) for boundary, side in start.items()}
        apart = {boundary: NONZERO if side else NULL for boundary, side in start.items()}
        return max((widened(shortened(each)) for each in (case, apart) if stays_inside(each)), key=size)

    cases: list[_Case] = []
    for pattern in inside:
        if not any(_covers(case, pattern) for case in cases):
            cases.append(grown(pattern))
    for case in cases[::-1]:
        others = [other for other in cases if other is not case]
        if all(any(_covers(other, pattern) for other in others) for pattern in inside):
            cases = others
    cases.sort(key=lambda case: [boundary.letters for boundary in reversed(case)])
    return some(_stated(case, [cell for cell in cells if _covers(case, cell.sides)]) for case in cases)


def _stated(case: _Case, cells: list[Cell]) -> Predicate:
    """Where curves meet in a few plain points, those are named."""
    curves = [boundary for boundary in case if boundary.level is None]
    are_points = not any(cell.dimension or Irrational in map(type, cell.sample.values()) for cell in cells)
    if not (curves and are_points and len(cells) < 4):
        return every(SignOf((boundary,), case[boundary]) for boundary in reversed(case))
    ring = curves[0].polynomial.context()
    points = ([Boundary.at(cell.sample[n], ring, n) for n in sorted(cell.sample)] for cell in cells)
    return some(every(SignOf((level,), NULL) for level in point) for point in points)


def _required(predicate: Predicate) -> Iterator[tuple[Boundary, int]]:
    for part in predicate.parts if isinstance(predicate, Joined) and predicate.all else [predicate]:
        if isinstance(part, SignOf) and len(part.factors) == len(part.signs) == 1:
            yield part.factors[0], min(part.signs)


def _without_known_factors(region: Region) -> Predicate:
    """Factors whose side is assumed, or is required by another bound, leave the products."""
    left, bounds = region.predicate.knowing(dict(_required(region.allowed))), list[Predicate]()
    for boundary in left.boundaries():
        with suppress(PastLimit), work_limit(_WORK // 20):
            for side in (1, -1):
                if example(region.allowed & ~SignOf((boundary,), frozenset({side}))) is None:
                    left = left.knowing({boundary: side})
    while left != NEVER and (known := next(_required(left), None)):
        bounds.append(SignOf((known[0],), frozenset({known[1]})))
        left = left.knowing(dict([known]))
    return every([*bounds, left])
