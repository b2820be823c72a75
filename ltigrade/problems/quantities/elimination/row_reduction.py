"""Row reduction as it is done by hand, with every operation recorded."""

from collections.abc import Iterable
from math import gcd
from typing import NamedTuple, TypeAlias

from flint import fmpq

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Scalar,
    as_integer,
    bounded,
    imaginary_part,
    is_exact,
    is_zero,
    real_part,
    reciprocal,
    same,
    sign,
    squared_modulus,
)
from ltigrade.algebra.values import has_balls
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Node, Relation
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display, Paragraph
from ltigrade.problems.solutions.writing import chain, combination, equation, has_parameters, indexed

# Beyond this height, numbers grow faster by avoiding fractions than by using them.
_WHOLE_NUMBER_HEIGHT = 4


class Swap(NamedTuple):
    first: int
    second: int

    def formula(self) -> Node:
        return formula("{a} <-> {b}", a=indexed("R", self.first), b=indexed("R", self.second))


class Replacement(NamedTuple):
    """Row `target` becomes `own` times itself plus `factor` times row `source`."""

    target: int
    own: Scalar
    source: int = 0
    factor: Scalar = ZERO

    def formula(self) -> Node:
        row = indexed("R", self.target)
        new = combination([(self.own, row), (self.factor, indexed("R", self.source))])
        return formula("{row} <- {new}", row=row, new=new)


Operation: TypeAlias = Swap | Replacement


class Stage(NamedTuple):
    """The work on one column, and the matrix that it leaves. The closing division has no column."""

    column: int | None
    pivot: Scalar
    preparing: list[Operation]
    clearing: list[Replacement]
    matrix: Matrix

    def narration(self, leads_to_matrix: bool) -> Paragraph:
        if self.column is None:
            text = "Make each pivot 1 with {clearing}{more?:|.}"
        elif self.preparing:
            text = (
                "In column {n}, set up the pivot with {preparing}{clearing?, then clear with "
                "{clearing}}{general?, provided that ${x} != 0$}{more?:|.}"
            )
        else:
            text = "Clear column {n} with {clearing}{general?, provided that ${x} != 0$}{more?:|.}"
        preparing, clearing = ([each.formula() for each in part] for part in (self.preparing, self.clearing))
        pivot = {"n": (self.column or 0) + 1, "x": self.pivot, "general": has_parameters(self.pivot)}
        return say(text, preparing=preparing, clearing=clearing, more=leads_to_matrix, **pivot)


class Elimination:
    """A matrix under row operations. Columns from `bar` on are right-hand sides, and hold no pivots."""

    def __init__(self, matrix: Matrix, right: Matrix | None = None) -> None:
        self.bar = matrix.width
        self.start = self.matrix = matrix if right is None else Matrix.beside([matrix, right])
        self.stages: list[Stage] = []
        self.pivots: list[int] = []

    def _apply(self, operation: Operation) -> Operation:
        rows = list(self.matrix.rows)
        if isinstance(operation, Swap):
            rows[operation.first], rows[operation.second] = rows[operation.second], rows[operation.first]
        else:
            target, own, source, factor = operation
            new = (bounded(own * x + factor * y) for x, y in zip(rows[target], rows[source], strict=True))
            rows[target] = tuple(ZERO if is_zero(x) else ONE if same(x, ONE) else x for x in new)
        self.matrix = Matrix(rows)
        return operation

    def _record(
        self, column: int | None, pivot: Scalar, preparing: list[Operation], clearing: list[Replacement]
    ) -> None:
        """End a stage whose preparing operations have been applied."""
        for operation in clearing:
            self._apply(operation)
        if preparing or clearing:
            self.stages.append(Stage(column, pivot, preparing, clearing, self.matrix))

    def _live_rows(self, column: int, start: int = 0) -> list[int]:
        return [row for row in range(start, self.matrix.height) if not is_zero(self.matrix[row, column])]

    def _bring_up(self, row: int, top: int) -> list[Operation]:
        return [] if row == top else [self._apply(Swap(top, row))]

    @property
    def right(self) -> Matrix:
        """What stands after the bar."""
        return self.matrix.part(range(self.matrix.height), range(self.bar, self.matrix.width))

    def shown(self, matrix: Matrix) -> Display:
        rows = tuple(tuple(map(express, row)) for row in matrix.rows)
        return Display(Grid(rows, bar=self.bar if self.bar < matrix.width else 0))

    def blocks(self, every_matrix: bool = True) -> list[Block]:
        """The operations in words, each stage followed by its matrix, or only the last one."""
        blocks: list[Block] = []
        for stage in self.stages:
            shown = every_matrix or stage is self.stages[-1]
            blocks += [stage.narration(True), self.shown(stage.matrix)] if shown else [stage.narration(False)]
        return blocks

    def aside(self, *names: Node, end: Node | None = None) -> list[Block]:
        """The same from the start on, with small matrices in one row. `end` may stand for the last."""
        start, height = self.shown(self.start).formula, self.matrix.height
        if height > 3 or not self.stages or not all(map(is_exact, self.start.entries)):
            return [chain(*names, start), *self.blocks(height <= 4 and not has_balls(self.start))]
        later = [self.shown(stage.matrix).formula for stage in self.stages]
        later[-1] = end or later[-1]
        row = Relation((*names, start, *later), ("=",) * len(names) + ("->",) * len(later))
        return [*(stage.narration(stage is self.stages[-1]) for stage in self.stages), Display(row)]


class GaussJordan(Elimination):
    """To reduced row echelon form, putting off fractions for as long as that helps."""

    def __init__(self, matrix: Matrix, right: Matrix | None = None) -> None:
        super().__init__(matrix, right)
        self._whole = matrix.height <= _WHOLE_NUMBER_HEIGHT and all(map(_is_whole, self.matrix.entries))
        for column in range(self.bar):
            if rows := self._live_rows(column, len(self.pivots)):
                self._clear(column, min(rows, key=lambda row: self._awkwardness(row, column)))
        pivots = [self.matrix[row, column] for row, column in enumerate(self.pivots)]
        divisions = [Replacement(row, reciprocal(x)) for row, x in enumerate(pivots) if not same(x, ONE)]
        self._record(None, ONE, [], divisions)
        self.free = [column for column in range(self.bar) if column not in self.pivots]

    def solved_equations(self) -> list[Node]:
        """Each row of the reduced form, solved for its pivot variable."""
        equations = []
        for row, pivot in zip(self.matrix.rows, self.pivots, strict=False):
            terms = [*((x, None) for x in row[self.bar :]), *((-row[j], indexed("x", j)) for j in self.free)]
            equations.append(equation(indexed("x", pivot), combination(terms)))
        return equations

    def _divisor(self, row: int, column: int) -> Scalar:
        """What the pivot row is divided by: its pivot, or as much of that as leaves whole numbers."""
        pivot = self.matrix[row, column]
        if not self._whole or all(_is_whole(x / pivot) for x in self.matrix.rows[row]):
            return pivot
        return _content(self.matrix.rows[row])

    def _awkwardness(self, row: int, column: int) -> tuple[int, Scalar]:
        pivot = self.matrix[row, column]
        if self._whole:
            return 0, squared_modulus(pivot / self._divisor(row, column))
        if type(pivot) is fmpq:
            return 1, fmpq(abs(pivot) != 1)
        return 2 if is_exact(pivot) else 4 if has_parameters(pivot) else 3, ZERO

    def _clear(self, column: int, pivot_row: int) -> None:
        top, first_pivot = len(self.pivots), self.matrix[pivot_row, column]
        preparing = self._bring_up(pivot_row, top)
        if not same(divisor := self._divisor(top, column), ONE):
            preparing.append(self._apply(Replacement(top, reciprocal(divisor))))
        clearing = []
        for row in self._live_rows(column):
            if row != top:
                pivot, entry = self.matrix[top, column], self.matrix[row, column]
                own: Scalar = ONE
                if self._whole and not _is_whole(entry / pivot):
                    own = pivot / _content([pivot, entry]) * (sign(pivot) or 1)
                clearing.append(Replacement(row, own, top, -entry * own / pivot))
        self.pivots.append(column)
        self._record(column, first_pivot, preparing, clearing)


class Triangulation(Elimination):
    """Forward elimination by subtracting multiples of rows. Without `swapping`, `lower @ matrix` is A."""

    def __init__(self, matrix: Matrix, swapping: bool = False) -> None:
        super().__init__(matrix)
        self.swaps = 0
        for top in range(matrix.height):
            rows = self._live_rows(top, top) if swapping else []
            preparing = self._bring_up(rows[0], top) if rows else []
            self.swaps += len(preparing)
            # A row that starts late clears a later column, which finds L and U whenever they exist.
            column = next((j for j, x in enumerate(self.matrix.rows[top]) if not is_zero(x)), None)
            if column is not None and (rows or not swapping):
                pivot = self.matrix[top, column]
                below = self._live_rows(column, top + 1)
                clearing = [Replacement(row, ONE, top, -self.matrix[row, column] / pivot) for row in below]
                self.pivots.append(column)
                self._record(column, pivot, preparing, clearing)

    @property
    def lower(self) -> Matrix:
        """The multipliers, below a diagonal of ones."""
        rows = [list(row) for row in Matrix.identity(self.matrix.height).rows]
        for stage in self.stages:
            for operation in stage.clearing:
                rows[operation.target][operation.source] = -operation.factor
        return Matrix(rows)


def counted_rank(matrix: Matrix) -> int:
    """The rank by another route than `Matrix.rank`."""
    return len(Triangulation(matrix).pivots)


def _is_whole(x: Scalar) -> bool:
    return is_exact(x) and None not in (as_integer(real_part(x)), as_integer(imaginary_part(x)))


def _content(entries: Iterable[Scalar]) -> Scalar:
    """The largest positive integer that divides them all."""
    return fmpq(gcd(*(as_integer(part(x)) or 0 for x in entries for part in (real_part, imaginary_part))))
