"""Solving for unknown coefficients by elimination, as on paper. They may be formulas or matrices."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add
from typing import Generic, NamedTuple, TypeVar

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero, reciprocal
from ltigrade.algebra.values import Entry, as_matrix
from ltigrade.notation.tree import Node
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import chain, combination

X = TypeVar("X", Entry, Matrix)


class MatchingEquation(NamedTuple, Generic[X]):
    """Σ weight·unknown = value."""

    weights: list[Scalar]
    value: X


class Matching(Generic[X]):
    """As many independent equations as unknowns."""

    def __init__(self, unknowns: Sequence[Node], write: Callable[[X], Node]) -> None:
        self.unknowns = unknowns
        self.write: Callable[[X], Node] = write

    def left(self, row: MatchingEquation[X]) -> Node:
        return combination(zip(row.weights, self.unknowns, strict=True))

    def display(self, row: MatchingEquation[X]) -> Display:
        return chain(self.left(row), self.write(row.value))

    def solve(self, active: list[MatchingEquation[X]]) -> tuple[list[Block], list[X]]:
        """Substitute wherever an equation has one unknown left, and eliminate only where none has."""
        blocks: list[Block] = []
        values: dict[int, X] = {}
        waiting: list[MatchingEquation[X]] = []

        def unsolved(weights: list[Scalar]) -> list[int]:
            return [n for n, weight in enumerate(weights) if n not in values and not is_zero(weight)]

        substituting = False
        while len(values) < len(self.unknowns):
            if ready := next((row for row in active + waiting if len(unsolved(row.weights)) == 1), None):
                if not substituting:
                    blocks.append(say("Solve for one unknown at a time, putting in those already found:"))
                    substituting = True
                active, waiting = ([row for row in rows if row is not ready] for rows in (active, waiting))
                blocks.append(self._substitution(ready, unsolved(ready.weights)[0], values))
                continue
            column = min(n for row in active for n in unsolved(row.weights))
            holding = [row for row in active if not is_zero(row.weights[column])]
            pivot = min(holding, key=lambda row: sum(not is_zero(weight) for weight in row.weights))
            changed = [_eliminated(row, pivot, column) for row in holding if row is not pivot]
            active = changed + [row for row in active if is_zero(row.weights[column])]
            waiting.append(pivot)
            if changed:
                text = "Use the equation for ${left}$ to remove ${x}$ from the {rows#other|others}:"
                blocks.append(say(text, left=self.left(pivot), x=self.unknowns[column], rows=changed))
                blocks += map(self.display, changed)
                substituting = False
        return blocks, [values[n] for n in range(len(self.unknowns))]

    def _substitution(self, row: MatchingEquation[X], column: int, values: dict[int, X]) -> Display:
        """Solve the row for one unknown, and add that to `values`."""
        scale = reciprocal(row.weights[column])
        known: X = row.value * scale
        found: list[int] = [n for n in sorted(values) if not is_zero(row.weights[n])]
        others: list[tuple[Scalar, int]] = [(-row.weights[n] * scale, n) for n in found]
        values[column] = reduce(add, (values[n] * weight for weight, n in others), known)
        first: list[tuple[Scalar, Node]] = [] if as_matrix(known).is_zero() else [(ONE, self.write(known))]
        working = combination([*first, *((weight, self.unknowns[n]) for weight, n in others)])
        return chain(self.unknowns[column], working, self.write(values[column]))


def _eliminated(row: MatchingEquation[X], pivot: MatchingEquation[X], column: int) -> MatchingEquation[X]:
    factor = -row.weights[column] * reciprocal(pivot.weights[column])
    weights = [x + factor * y for x, y in zip(row.weights, pivot.weights, strict=True)]
    return MatchingEquation(weights, row.value + pivot.value * factor)
