"""A cylindrical decomposition: a sample from each cell in which no boundary is crossed.

It uses Lazard's projection, which holds for any number of letters. Only the work limits it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from ltigrade.algebra.limits import cost, spend
from ltigrade.algebra.regions.predicates import ALWAYS, NEVER, Boundary, Predicate, factored
from ltigrade.algebra.regions.reals import (
    Real,
    Sample,
    ascending,
    ball_at,
    between,
    compare,
    letters_of,
    minimal_polynomial,
    real_roots,
    univariate,
)


class Cell(NamedTuple):
    sample: Sample
    sides: Mapping[Boundary, int]
    dimension: int = 0


def _irreducible(polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
    return list({str(factor): factor for p in polynomials for factor, _ in factored(p)}.values())


def _resultant(first: fmpq_mpoly, second: fmpq_mpoly, letter: int) -> fmpq_mpoly:
    size = int(first.degrees()[letter] + second.degrees()[letter])
    bits = size * max(c.height_bits() for c in (*first.coeffs(), *second.coeffs()))
    others = len({*letters_of(first), *letters_of(second)}) - 1
    spend(20 + len(first) * len(second) * size ** (1 + others) * cost(bits) // 4)
    return first.resultant(second, letter)


def coefficient_of(polynomial: fmpq_mpoly, letter: int, power: int) -> fmpq_mpoly:
    terms = ((e, c) for e, c in polynomial.terms() if e[letter] == power)
    return polynomial.context().from_dict({(*e[:letter], 0, *e[letter + 1 :]): c for e, c in terms})


def projected(polynomials: Iterable[fmpq_mpoly], letter: int) -> list[fmpq_mpoly]:
    """Free of a letter, they vanish where the polynomials' roots in that letter meet or run off."""
    factors = _irreducible(polynomials)
    held = [p for p in factors if letter in letters_of(p)]
    found = [p for p in factors if letter not in letters_of(p)]
    beyond_a_plane = len({n for p in factors for n in letters_of(p)}) > 2
    for p in held:
        degree = int(p.degrees()[letter])
        found += [coefficient_of(p, letter, power) for power in (degree, 0)[: 1 + beyond_a_plane]]
        found += [_resultant(p, p.derivative(letter), letter)] if degree > 1 and letters_of(p)[1:] else []
    pairs = (pair for pair in combinations(held, 2) if any(letters_of(p)[1:] for p in pair))
    return _irreducible([*found, *(_resultant(p, q, letter) for p, q in pairs)])


def _cuts(polynomial: fmpq_mpoly, sample: Sample, letter: int) -> list[Real]:
    """Its roots in the one letter that the sample lacks. Where it vanishes for all, those of its residue."""
    norm = polynomial
    for n, x in sample.items():
        if norm.degrees()[n] > 0:
            spend(20 + 3 * len(norm))
            minimal = minimal_polynomial(x, norm.context(), n)
            while (norm % minimal).is_zero():
                norm /= minimal
            norm = norm.subs({n: x}) if isinstance(x, fmpq) else _resultant(minimal, norm % minimal, n)
    roots = real_roots(univariate(norm, letter))
    if all(isinstance(x, fmpq) for x in sample.values()):
        return roots
    # The others belong to a conjugate of the sample.
    return [root for root in roots if ball_at(polynomial, {**sample, letter: root}).contains(0)]


class Cylinders:
    """Of the space of the letters that the boundaries hold."""

    def __init__(self, boundaries: Sequence[Boundary]) -> None:
        polynomials = _irreducible(boundary.polynomial for boundary in boundaries)
        letters = {n for boundary in boundaries for n in boundary.letters}
        self._stages: list[tuple[int, list[fmpq_mpoly], list[Boundary]]] = []
        while letters:
            degrees = {n: sorted((p.degrees()[n] for p in polynomials), reverse=True) for n in letters}
            letter = min(sorted(letters, reverse=True), key=degrees.__getitem__)
            settled = [b for b in boundaries if letter in b.letters and letters.issuperset(b.letters)]
            self._stages.insert(0, (letter, [p for p in polynomials if letter in letters_of(p)], settled))
            letters.remove(letter)
            polynomials = projected(polynomials, letter) if letters else []

    def cells(self, where: Predicate = ALWAYS, only_open: bool = False) -> Iterator[Cell]:
        """Those in which a predicate holds. Along each letter, stretches come before single points."""
        return self._above(Cell({}, {}), where, only_open)

    def _above(self, base: Cell, where: Predicate, only_open: bool) -> Iterator[Cell]:
        if where == NEVER:
            return
        if len(base.sample) == len(self._stages):
            yield base
            return
        letter, polynomials, settled = self._stages[len(base.sample)]
        found = sorted((x for p in polynomials for x in _cuts(p, base.sample, letter)), key=ascending)
        cuts = found[:1] + [x for before, x in pairwise(found) if compare(before, x)]
        ends: list[Real | None] = [None, *cuts, None]
        stretches = sorted((between(*pair) for pair in pairwise(ends)), key=lambda x: (x.q, abs(x), -x))
        for n, x in enumerate(stretches if only_open else [*stretches, *cuts]):
            spend(20)
            sample = {**base.sample, letter: x}
            sides = {boundary: boundary.side(sample) for boundary in settled}
            cell = Cell(sample, {**base.sides, **sides}, base.dimension + (n < len(stretches)))
            yield from self._above(cell, where.knowing(sides), only_open)
