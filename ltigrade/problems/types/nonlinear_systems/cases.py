"""One case of an elimination: the equations that are left, and what is known of the unknowns."""

from __future__ import annotations

from copy import copy
from functools import reduce
from math import prod
from typing import Literal, NamedTuple

from flint import fmpq_mpoly

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.limits import spend
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, as_integer
from ltigrade.notation.express.families import counter_names, multiple
from ltigrade.notation.express.summands import product
from ltigrade.notation.tree import Node, Number, Power, Relation
from ltigrade.problems.solutions.writing import added, combination
from ltigrade.problems.types.nonlinear_systems.polynomials import Link, Polynomials, Powers

MoveKind = Literal[
    "solve", "roots", "factors", "invert", "identity", "squares", "eliminate", "impossible", "undefined",
    "free",
]  # fmt: skip


class Move(NamedTuple):
    """What was done with an equation, and each case that came of it, with the moves made there."""

    kind: MoveKind
    equation: Node
    cases: tuple[tuple[Node, list[Move]], ...] = ()


class Case:
    """A pivot is linear in its unknown, with a constant coefficient. No other polynomial holds that one."""

    def __init__(self, system: Polynomials, parameters: frozenset[str]) -> None:
        self.system, self.gen, self.domain = system, system.ring.gen, system.model.domain
        self.names = system.names | dict(zip(system.counters, counter_names(3, parameters) * 3, strict=False))
        self.constants = system.constants
        self.equations = list(map(self.constants.cleaned, system.equations))
        self.divisors = list(map(self.constants.cleaned, system.divisors))
        self.pivots: dict[int, fmpq_mpoly] = {}
        self.links = list(system.links)  # those whose argument and value are not yet tied together
        self.counted = 0
        self.tried: frozenset[str] = frozenset()
        self.moves: list[Move] = []
        for link, definition in zip(system.links, system.definitions, strict=True):
            self.pivot(link.argument, self.reduced(definition))

    def branch(self) -> Case:
        other = copy(self)
        other.constants, other.moves = self.constants.copy(), []
        return other

    def unknowns(self, polynomial: fmpq_mpoly, counters: bool = False) -> list[int]:
        stop = self.system.counters.stop if counters else self.system.states.stop
        return [n for n, degree in enumerate(polynomial.degrees()[:stop]) if degree > 0]

    def resultant(self, first: fmpq_mpoly, second: fmpq_mpoly, unknown: int) -> fmpq_mpoly:
        m, n = (int(p.degrees()[unknown]) for p in (first, second))
        degrees = (
            int(a) * n + int(b) * m + 1 for a, b in zip(first.degrees(), second.degrees(), strict=True)
        )
        spend(m * n * min(len(first) ** n * len(second) ** m, prod(degrees) // (2 * m * n + 1)))
        return self.constants.cleaned(first.resultant(second, unknown))

    def _without(self, polynomial: fmpq_mpoly, unknown: int, pivot: fmpq_mpoly) -> fmpq_mpoly:
        return self.resultant(polynomial, pivot, unknown) if polynomial.degrees()[unknown] > 0 else polynomial

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return reduce(
            lambda p, item: self._without(p, *item), self.pivots.items(), self.constants.cleaned(polynomial)
        )

    def pivot(self, unknown: int, pivot: fmpq_mpoly) -> None:
        self.equations = [self._without(p, unknown, pivot) for p in self.equations]
        self.divisors = [self._without(p, unknown, pivot) for p in self.divisors]
        self.pivots = {n: self._without(p, unknown, pivot) for n, p in self.pivots.items()} | {unknown: pivot}

    def solvable_for(self, polynomial: fmpq_mpoly) -> list[int]:
        return [
            n for n in self.unknowns(polynomial) if not self.unknowns(polynomial.derivative(n), counters=True)
        ]

    def adopt(self, polynomial: fmpq_mpoly) -> None:
        """Take it to vanish. Where that gives an unknown outright, no move is needed."""
        polynomial = self.reduced(polynomial)
        if len(self.unknowns(polynomial)) == 1 and (solvable := self.solvable_for(polynomial)):
            self.pivot(solvable[0], polynomial)
        else:
            self.equations = [*self.equations, polynomial]

    def fix(self, unknown: int, value: Scalar) -> None:
        self.adopt(self.gen(unknown) - self.constants.letter(value))

    def solved(self, unknown: int, pivot: fmpq_mpoly) -> dict[Powers, Scalar]:
        terms = self.constants.coefficients(pivot)
        scale = next(c for powers, c in terms.items() if powers[unknown])
        return {powers: -c / scale for powers, c in terms.items() if not powers[unknown]}

    def line(self, unknown: int) -> dict[int | None, Scalar] | None:
        """An unknown as a constant, under None, plus multiples of others. None if it is not of degree 1."""
        if unknown not in self.pivots:
            return {unknown: ONE}
        terms = self.solved(unknown, self.pivots[unknown])
        if any(sum(powers) > 1 for powers in terms):
            return None
        return {powers.index(1) if any(powers) else None: c for powers, c in terms.items()}

    def number(self, unknown: int, period: Scalar | None = None) -> Scalar | None:
        """Its value, if that is known up to whole periods."""
        if (line := self.line(unknown)) is None:
            return None
        moves = ((n, c) for n, c in line.items() if n is not None)
        is_known = all(
            period is not None and n in self.system.counters and as_integer(c / period) for n, c in moves
        )
        return line.get(None, ZERO) if is_known else None

    def in_one(self, polynomial: fmpq_mpoly, unknown: int) -> Polynomial:
        by_power = {powers[unknown]: c for powers, c in self.constants.coefficients(polynomial).items()}
        return Polynomial(by_power.get(n, ZERO) for n in range(max(by_power) + 1))

    def is_bound(self, link: Link) -> bool:
        polynomials = (*self.equations, *self.pivots.values(), *self.divisors)
        return any(p.degrees()[n] > 0 for p in polynomials for n in link.results)

    def written(self, terms: dict[Powers, Scalar]) -> Node:
        def term(powers: Powers, c: Scalar) -> Node:
            if sum(powers) == 1 and (n := powers.index(1)) in self.system.counters:
                return multiple(c, self.names[n])
            nodes = [
                self.names[n] if powers[n] == 1 else Power(self.names[n], Number(str(powers[n])))
                for n in order
                if powers[n]
            ]
            return combination([(c, product(nodes) if nodes else None)])

        order = [*self.system.states, *self.system.counters, *range(self.system.states.start)]
        return added(term(*item) for item in terms.items())

    def stated(self, polynomial: fmpq_mpoly) -> Relation:
        upright = polynomial if polynomial.leading_coefficient() > 0 else -polynomial
        return Relation((self.written(self.constants.coefficients(upright)), Number("0")), ("=",))
