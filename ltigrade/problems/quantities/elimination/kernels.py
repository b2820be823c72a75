"""Null spaces worked out by hand, and any subspace as a quantity."""

from collections.abc import Iterable, Sequence

from ltigrade.algebra.matrix import Matrix, rank_of
from ltigrade.algebra.scalars import ZERO, is_zero
from ltigrade.algebra.values import has_balls
from ltigrade.grading.bases import mark_basis
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Field
from ltigrade.grading.marks import Finding, Mark
from ltigrade.notation.express import express
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Items, Node, Words
from ltigrade.problems.core.canonical import Canonical, echelon_basis
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan, counted_rank
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import combination, equation, in_lines, indexed


def kernel_blocks(matrix: Matrix) -> list[Block]:
    """From Mx = 0, with M already shown, to equations for the pivot variables."""
    if matrix.is_zero():
        return [say("This matrix is zero, so it takes every vector to zero.")]
    work = GaussJordan(matrix)
    solved = work.solved_equations()
    if len(work.pivots) > 1 or matrix.height == 1:
        lead = say("Each non-zero row is one equation. Solve it for its pivot variable:")
        return [*work.blocks(matrix.height <= 4 and not has_balls(matrix)), lead, *in_lines(solved, 4)]
    top = next(i for i, row in enumerate(matrix.rows) if not all(map(is_zero, row)))
    left = combination((x, indexed("x", column)) for column, x in enumerate(matrix.rows[top]))
    first = equation(left, ZERO)
    return [
        say("Every row is a multiple of row {row}, so one equation is left:", row=top + 1),
        Display(first) if first == solved[0] else show("{first} => {solved}", first=first, solved=solved[0]),
    ]


def choice_blocks(
    matrix: Matrix, vectors: Sequence[Matrix], first: int = 0, letter: str = "v"
) -> list[Block]:
    """The values of the free variables of Mx = 0 that give these solutions, numbered on from `first`."""
    written = [equation(indexed(letter, n), v) for n, v in enumerate(vectors, first)]
    if matrix.is_zero():
        return [say("Take"), *in_lines(written, 4)]
    pivots = matrix.echelon()[1]
    free = [column for column in range(matrix.width) if column not in pivots]
    variables = [indexed("x", column) for column in free]

    def together(items: Sequence[Node]) -> Node:
        return Items(tuple(items), bracketed=True) if len(items) > 1 else items[0]

    choices = [equation(together(variables), together([express(v[j, 0]) for j in free])) for v in vectors]
    lead = say("{free} {free#is|are} free. Taking {choices} gives", free=variables, choices=choices)
    return [lead, *in_lines(written, 4)]


def is_null_basis(vectors: Sequence[Matrix], matrix: Matrix) -> bool:
    solved = all((matrix @ vector).is_zero() for vector in vectors)
    return solved and len(vectors) == rank_of(vectors) == matrix.width - counted_rank(matrix)


class Subspace(SystemQuantity[list[Matrix]]):
    """Any basis of it is right."""

    member: str | Message  # completes "Vector 2 is not …"
    has_twin = False  # whether the conjugate space belongs to another eigenvalue

    def field(self) -> Field:
        return Field("vectors", Words("basis"), shape=(self.A.width, 1))

    def judge(self, typed: list[Matrix], compare: Comparer) -> Mark:
        return mark_basis(typed, self.value, compare, self.member, self.has_twin)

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
