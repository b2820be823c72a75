"""Solving for unknown coefficients by elimination, as on paper. They may be formulas or matrices."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ltigrade.algebra.scalars import ONE, Scalar, is_zero, reciprocal
from ltigrade.algebra.values import Value
from ltigrade.notation.tree import Node
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import combination, equation


class Equation(NamedTuple):
    """Σ weight·unknown = value."""

    weights: list[Scalar]
    value: Value


class Matching:
    """As many independent equations as unknowns."""

    def __init__(self, unknowns: Sequence[Node], write: Callable[[Value], Node]) -> None:
        self.unknowns = unknowns
        self.write = write

    def left(self, row: Equation) -> Node:
        return combination(zip(row.weights, self.unknowns, strict=True))

    def display(self, row: Equation) -> Display:
        return Display(equation(self.left(row), self.write(row.value)))

    def solve(self, equations: list[Equation]) -> tuple[list[Block], list[Value]]:
        """Substitute wherever an equation has one unknown left, and eliminate only where none has."""
        blocks: list[Block] = []
        values: dict[int, Value] = {}
        active: list[Equation] = list(equations)
        waiting: list[Equation] = []

        def unsolved(row: Equation) -> list[int]:
            return [n for n, weight in enumerate(row.weights) if n not in values and not is_zero(weight)]

        substituting = False
        while len(values) < len(self.unknowns):
            ready = next((row for row in active + waiting if len(unsolved(row)) == 1), None)
            if ready is None:
                column = min(n for row in active for n in unsolved(row))
                pivot, changed, untouched = _elimination(active, column)
                active, waiting = changed + untouched, [*waiting, pivot]
                if changed:
                    blocks += [self._removal(pivot, column, len(changed)), *map(self.display, changed)]
                    substituting = False
                continue
            if not substituting:
                blocks.append(say("Solve for one unknown at a time, putting in those already found:"))
                substituting = True
            active, waiting = ([row for row in rows if row is not ready] for rows in (active, waiting))
            blocks.append(self._substitution(ready, unsolved(ready)[0], values))
        return blocks, [values[n] for n in range(len(self.unknowns))]

    def _removal(self, pivot: Equation, column: int, count: int) -> Block:
        return say(
            "Use the equation for ${left}$ to remove ${x}$ from the other{s}:",
            left=self.left(pivot),
            x=self.unknowns[column],
            s="s" * (count > 1),
        )

    def _substitution(self, row: Equation, column: int, values: dict[int, Value]) -> Display:
        """Solve the row for one unknown, and add that to `values`."""
        scale = reciprocal(row.weights[column])
        known = row.value * scale
        others = [(-row.weights[n] * scale, n) for n in sorted(values) if not is_zero(row.weights[n])]
        values[column] = sum((values[n] * weight for weight, n in others), known)
        first = [] if is_zero(known) else [(ONE, self.write(known))]
        working = combination([*first, *((weight, self.unknowns[n]) for weight, n in others)])
        return Display(equation(self.unknowns[column], working, self.write(values[column])))


def _elimination(rows: list[Equation], column: int) -> tuple[Equation, list[Equation], list[Equation]]:
    """The simplest row that holds an unknown, the other such rows with it removed, and the rest."""
    holding = [row for row in rows if not is_zero(row.weights[column])]
    pivot = min(holding, key=lambda row: sum(not is_zero(weight) for weight in row.weights))
    changed = [_eliminated(row, pivot, column) for row in holding if row is not pivot]
    return pivot, changed, [row for row in rows if is_zero(row.weights[column])]


def _eliminated(row: Equation, pivot: Equation, column: int) -> Equation:
    factor = -row.weights[column] * reciprocal(pivot.weights[column])
    weights = [x + factor * y for x, y in zip(row.weights, pivot.weights, strict=True)]
    return Equation(weights, row.value + pivot.value * factor)
