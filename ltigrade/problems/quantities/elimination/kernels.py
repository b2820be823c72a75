"""Null spaces worked out by hand, and any subspace as a quantity."""

from collections.abc import Iterable, Sequence

from ltigrade.algebra.jordan import tidy_scale
from ltigrade.algebra.matrix import Matrix, rank_of
from ltigrade.algebra.scalars import ZERO, is_zero, sign
from ltigrade.grading.bases import mark_basis
from ltigrade.grading.compare import Comparer
from ltigrade.grading.marks import Finding
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Items, Node
from ltigrade.problems.core.canonical import Canonical, echelon_basis
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import (
    combination,
    enumeration,
    equation,
    in_lines,
    indexed,
    is_numeric,
    joined,
)


def solved_equations(work: GaussJordan) -> list[Node]:
    """Each row of the reduced form, solved for its pivot variable."""
    free = [column for column in range(work.bar) if column not in work.pivots]
    equations = []
    for row, pivot in zip(work.matrix.rows, work.pivots, strict=False):
        constant = row[work.bar] if len(row) > work.bar else ZERO
        terms = [(constant, None), *((-row[column], indexed("x", column)) for column in free)]
        equations.append(equation(indexed("x", pivot), combination(terms)))
    return equations


def kernel_blocks(matrix: Matrix) -> list[Block]:
    """From Mx = 0, with M already shown, to equations for the pivot variables."""
    if matrix.is_zero():
        return [say("This matrix is zero, so it takes every vector to zero.")]
    work = GaussJordan(matrix)
    solved = solved_equations(work)
    if len(work.pivots) > 1 or matrix.height == 1:
        blocks = work.blocks(every_matrix=matrix.height <= 4 and not is_numeric(matrix))
        return [*blocks, say("Each non-zero row is one equation. Solve it for its pivot variable:"),
                *in_lines(solved, 4)]  # fmt: skip
    top = next(i for i, row in enumerate(matrix.rows) if not all(map(is_zero, row)))
    left = combination((x, indexed("x", column)) for column, x in enumerate(matrix.rows[top]))
    first = equation(left, express(ZERO))
    return [
        say("Every row is a multiple of row {row}, so one equation is left:", row=top + 1),
        Display(first) if first == solved[0] else show("{first} => {solved}", first=first, solved=solved[0]),
    ]


def choice_blocks(matrix: Matrix, vectors: Sequence[Matrix], names: Sequence[Node]) -> list[Block]:
    """The values of the free variables of Mx = 0 that give these solutions."""
    written = [formula("{v} = {value}", v=name, value=v) for name, v in zip(names, vectors, strict=True)]
    if matrix.is_zero():
        return [say("Take"), *in_lines(written, 4)]
    pivots = matrix.echelon()[1]
    free = [column for column in range(matrix.width) if column not in pivots]
    variables = [indexed("x", column) for column in free]

    def together(items: Sequence[Node]) -> Node:
        return Items(tuple(items), bracketed=True) if len(items) > 1 else items[0]

    choices = [equation(together(variables), together([express(v[j, 0]) for j in free])) for v in vectors]
    lead = joined(enumeration(variables), " are free. Taking " if len(free) > 1 else " is free. Taking ")
    return [joined(lead, enumeration(choices), " gives"), *in_lines(written, 4)]


def null_basis(matrix: Matrix) -> list[Matrix]:
    """Free of fractions, with positive values for the free variables."""
    scales = [(vector, tidy_scale(vector.entries)) for vector in matrix.null_space()]
    return [vector * (-scale if sign(scale) < 0 else scale) for vector, scale in scales]


def is_basis(vectors: Sequence[Matrix], dimension: int) -> bool:
    return len(vectors) == rank_of(vectors) == dimension


class Subspace(SystemQuantity[list[Matrix]]):
    """Any basis of it is right."""

    def diagnose(self, typed: list[Matrix], compare: Comparer) -> Iterable[Finding]:
        """The mistakes that lead to the space that was typed, whichever basis of it was chosen."""
        for mistake in self.mistakes():
            if (basis := mistake.carry_out()) is not None and mark_basis(typed, basis, compare).correct:
                yield mistake

    def dimensions(self) -> range:
        """Those that the question leaves possible. A space that is everything is plain to see."""
        return range(max(self.field().shape[0] - 1, len(self.value), 1) + 1)

    def canonical(self) -> Iterable[Canonical]:
        yield Canonical(echelon_basis(self.value), counts=self.dimensions())
