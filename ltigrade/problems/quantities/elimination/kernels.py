"""Null spaces worked out by hand, and any subspace as a quantity."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from ltigrade.algebra.linear.jordan import tidy
from ltigrade.algebra.linear.matrix import Matrix, rank_of
from ltigrade.algebra.numbers.scalars import ZERO, is_zero
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.bases import mark_basis
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Items, Node, Words
from ltigrade.problems.core.canonical import Canonical, echelon_basis
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan, counted_rank
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import chain, combination, equation, in_lines, indexed


def _forced_zeros(matrix: Matrix, right: Matrix) -> dict[int, int]:
    """The unknowns that a row, or an invertible block of two, shows to be 0 in turn, each with its row."""
    zeros: dict[int, int] = {}
    rows = [i for i in range(matrix.height) if is_zero(right[i, 0])]
    for group in [*zip(rows), *pairwise(rows)] * matrix.height:
        columns = (j for j in range(matrix.width) if j not in zeros)
        live = [j for j in columns if not all(is_zero(matrix[i, j]) for i in group)]
        if len(live) == len(group) and not is_zero(matrix.part(group, live).determinant()):
            zeros |= zip(live, group, strict=True)
    return zeros


def kernel_blocks(matrix: Matrix, name: Node | None, right: Matrix | None = None) -> list[Block]:
    """From the matrix M with this name to equations for the pivot variables of Mx = 0.

    With `right`, they are those of Mx = right, and M has been reduced before.
    """
    work, names = GaussJordan(matrix, right), [name] if name else []
    start, solved = chain(*names, work.shown(work.start).formula), work.solved_equations()
    if matrix.is_zero():
        return [start, say("This matrix is zero, so it takes every vector to zero.")]
    constants = right or Matrix.zeros(matrix.height, 1)
    rows = Matrix.beside([matrix, constants]).rows
    zeros = _forced_zeros(matrix, constants) if len(work.pivots) > 1 else {}
    rest = {i: [ZERO if j in zeros else x for j, x in enumerate(row)] for i, row in enumerate(rows)}
    rest = {i: row for i, row in rest.items() if not all(map(is_zero, row))}
    blocks: list[Block] = [start]
    if zeros:
        said = [equation(indexed("x", j), ZERO) for j in zeros]
        text = "{n#Row|Rows} {n} {n#gives|give} {said}."
        blocks.append(say(text, n=[i + 1 for i in zeros.values()], said=said))
    solved = [line for line, pivot in zip(solved, work.pivots, strict=True) if pivot not in zeros]
    if len(solved) == 1:
        *weights, constant = next(iter(rest.values()))
        first = equation(combination((x, indexed("x", j)) for j, x in enumerate(weights)), constant)
        text = "{others?{zeros?The other rows|The rows} are multiples of|{zeros?That leaves|The equation is}}"
        line = first if first == solved[0] else formula("{first} => {solved}", first=first, solved=solved[0])
        return [*blocks, say(text, others=len(rest) > 1, zeros=zeros), Display(line)]
    if not solved:
        return blocks
    leading = {next(j for j, x in enumerate(row) if not is_zero(x)) for row in rest.values()}
    if len(leading) == len(rest):
        return [*blocks, say("Substituting from one row into the next gives"), *in_lines(solved, 4)]
    reduced = formula("{start} -> {end}", start=start.formula, end=work.shown(work.matrix).formula)
    reduction = [say("Reduce it as before:"), Display(reduced)] if right else work.aside(*names)
    return [*reduction, say("The rows now say"), *in_lines(work.solved_equations(), 4)]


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
    lead = say("The free {choices#choice|choices} {choices} {choices#gives|give}", choices=choices)
    return [lead, *in_lines(written, 4)]


def kernel_basis(matrix: Matrix) -> list[Matrix]:
    """In the small whole numbers that one would choose by hand."""
    return [tidy(vector) for vector in matrix.null_space()]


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
