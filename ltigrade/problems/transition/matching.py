"""Solving for unknown coefficients by elimination, as on paper. The right sides may be formulas or matrices."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ltigrade.algebra.scalars import ONE, Scalar, is_zero, reciprocal
from ltigrade.grading.fields import Value
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node
from ltigrade.problems.linear_algebra.writing import combination, equation
from ltigrade.problems.prose import say
from ltigrade.problems.solution import Block, Display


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
        blocks: list[Block] = []
        pivots: list[Equation] = []
        rest = list(equations)
        for column, unknown in enumerate(self.unknowns):
            holding = [row for row in rest if not is_zero(row.weights[column])]
            pivot = min(holding, key=lambda row: sum(not is_zero(weight) for weight in row.weights))
            pivots.append(pivot)
            changed = [_eliminated(row, pivot, column) for row in holding if row is not pivot]
            rest = changed + [row for row in rest if is_zero(row.weights[column])]
            if changed:
                blocks.append(
                    say(
                        "Remove ${x}$ from the other {which} by subtracting {multiples} of the one for ${left}$:",
                        x=unknown,
                        which="equations" if len(changed) > 1 else "equation",
                        multiples="multiples" if len(changed) > 1 else "a multiple",
                        left=self.left(pivot),
                    )
                )
                blocks += map(self.display, changed)
        substitutions, values = self._substituted(pivots)
        return [*blocks, say("Now solve for one unknown at a time, from the last to the first:"), *substitutions], values

    def _substituted(self, pivots: list[Equation]) -> tuple[list[Block], list[Value]]:
        blocks: list[Block] = []
        values: list[Value] = []
        for column, row in reversed(list(enumerate(pivots))):
            scale = reciprocal(row.weights[column])
            later = [-weight * scale for weight in row.weights[column + 1 :]]
            known = row.value * scale
            value = sum((x * weight for x, weight in zip(values, later, strict=True)), known)
            sides = [self.unknowns[column], self.write(value)]
            if not all(map(is_zero, later)):
                first = [] if is_zero(known) else [(ONE, self.write(known))]
                sides.insert(1, combination([*first, *zip(later, self.unknowns[column + 1 :], strict=True)]))
            blocks.append(Display(equation(*sides)))
            values.insert(0, value)
        return blocks, values


def _eliminated(row: Equation, pivot: Equation, column: int) -> Equation:
    factor = -row.weights[column] * reciprocal(pivot.weights[column])
    weights = [x + factor * y for x, y in zip(row.weights, pivot.weights, strict=True)]
    return Equation(weights, row.value + pivot.value * factor)


def numbered(letter: str, index: int, time: Node | None = None) -> Node:
    """β₀, or β₀(t)."""
    name = formula(f"{letter}_{index}")
    return name if time is None else formula("{name}({time})", name=name, time=time)
