"""Determinants worked out by cofactors or by elimination. Entries may be polynomials in `variable`."""

from math import prod
from typing import NamedTuple, cast

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, AnyEntry, Scalar, is_zero
from ltigrade.algebra.values import Entry
from ltigrade.grading.marks import Finding
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Neg, Node, Product, Sum
from ltigrade.problems.quantities.elimination.row_reduction import Triangulation
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block
from ltigrade.problems.solutions.writing import chain, total

LARGEST_EXPANSION = 4  # a larger determinant has too many minors to write out
_SIGNS = "Cofactors carry the alternating signs + − + − of a checkerboard. Some minus signs are missing."
SIGNS_MISSING = Finding(_SIGNS, "cofactor_signs_missing", 0.25)


class RowOrColumn(NamedTuple):
    """A row or a column, and the places of its non-zero entries."""

    name: str
    places: list[tuple[int, int]]


def lines_by_zeros(matrix: Matrix[Entry]) -> list[RowOrColumn]:
    """Every row and column, those with the most zeros first."""
    span = range(matrix.height)
    rows = [RowOrColumn(f"row {i + 1}", [(i, j) for j in span if not is_zero(matrix[i, j])]) for i in span]
    columns = [
        RowOrColumn(f"column {j + 1}", [(i, j) for i in span if not is_zero(matrix[i, j])]) for j in span
    ]
    return sorted(rows + columns, key=lambda line: len(line.places))


def minor(matrix: Matrix[AnyEntry], row: int, column: int) -> AnyEntry | Scalar:
    return matrix.without(row, column).determinant() if matrix.height > 1 else ONE


def cofactor(matrix: Matrix, row: int, column: int) -> Scalar:
    return minor(matrix, row, column) * (-ONE) ** (row + column)


def written_determinant(matrix: Matrix[Entry], variable: Node | None = None) -> Node:
    return formula("det({M})", M=express(matrix, variable))


def cross_products(matrix: Matrix[Entry], variable: Node | None = None) -> Node:
    """ad - bc, with the numbers in place."""
    a, b, c, d = (express(x, variable) for x in matrix.entries)
    template = "{a}^2 - {b}*{c}" if a == d and isinstance(a, Name | Sum) else "{a}*{d} - {b}*{c}"
    return formula(template, a=a, b=b, c=c, d=d)


def expansion(matrix: Matrix[Entry], line: RowOrColumn, variable: Node | None = None) -> list[Node]:
    """The expansion along a line, first with its minors written out and then with their values."""

    def signed_sum(minors: list[Node]) -> Node:
        terms = [Product((express(matrix[p], variable), m)) for p, m in zip(line.places, minors, strict=True)]
        return total([Neg(t) if sum(p) % 2 else t for p, t in zip(line.places, terms, strict=True)])

    return [
        signed_sum([written_determinant(matrix.without(*place), variable) for place in line.places]),
        signed_sum([express(minor(matrix, *place), variable) for place in line.places]),
    ]


def determinant_blocks(matrix: Matrix[Entry], name: Node, variable: Node | None = None) -> list[Block]:
    """The shortest hand calculation of a determinant that is called `name`."""
    value = express(matrix.determinant(), variable)
    if matrix.height == 1:
        return [chain(name, value)]
    if matrix.height == 2:
        return [chain(name, cross_products(matrix, variable), value)]
    if matrix.is_triangular():
        return [
            say("The matrix is triangular, so its determinant is the product of its diagonal entries:"),
            chain(name, product([express(x, variable) for x in matrix.diagonal_entries()]), value),
        ]
    if matrix.height > LARGEST_EXPANSION:
        return triangulation_blocks(matrix, name)
    return expansion_blocks(matrix, name, variable)


def minor_blocks(matrix: Matrix, name: Node) -> list[Block]:
    """The same for a matrix that has not been shown yet."""
    if matrix.height > 2:
        return [chain(name, written_determinant(matrix)), *determinant_blocks(matrix, name)]
    crosswise = [cross_products(matrix)] if matrix.height == 2 else []
    return [chain(name, written_determinant(matrix), *crosswise, matrix.determinant())]


def expansion_blocks(matrix: Matrix[Entry], name: Node, variable: Node | None = None) -> list[Block]:
    line = lines_by_zeros(matrix)[0]
    value, count = express(matrix.determinant(), variable), len(line.places)
    if not count:
        return [say("Every entry of {line} is 0, so", line=line.name), chain(name, value)]
    written, evaluated = expansion(matrix, line, variable)
    plan = (
        "Expand along {line}{zeros?, where zeros save the most work}. The checkerboard gives its "
        "{n#only non-zero entry the sign|{zeros?non-zero }entries the signs} {signs}:"
    )
    signs = ", ".join("−" if sum(place) % 2 else "+" for place in line.places)
    return [
        say(plan, line=line.name, zeros=count < matrix.height, n=count, signs=signs),
        chain(name, written),
        say("Work out the {n#minor|minors}:", n=count),
        *(block for place in line.places for block in _line_of_work(matrix.without(*place), variable)),
        say("Put {n#it|them} back:", n=count),
        chain(name, evaluated, value),
    ]


def _line_of_work(matrix: Matrix[Entry], variable: Node | None) -> list[Block]:
    name = written_determinant(matrix, variable)
    if matrix.height < 3 or matrix.is_triangular():
        return determinant_blocks(matrix, name, variable)[-1:]
    if matrix.height > 3:
        return triangulation_blocks(matrix, name, every_matrix=False)
    sides = expansion(matrix, lines_by_zeros(matrix)[0], variable)
    return [chain(name, *sides, express(matrix.determinant(), variable))]


def triangulation_blocks(matrix: Matrix[Entry], name: Node, every_matrix: bool = True) -> list[Block]:
    """For numbers only: a matrix of polynomials is never larger than `LARGEST_EXPANSION`."""
    work = Triangulation(cast(Matrix, matrix), swapping=True)
    pivots = product([*map(express, work.matrix.diagonal_entries())])
    text = (
        "The matrix is triangular. Multiply its diagonal entries{swaps?, and change the sign once for each "
        "exchange of rows}:"
    )
    result = chain(name, Neg(pivots) if work.swaps % 2 else pivots, matrix.determinant())
    return [*work.blocks(every_matrix), say(text, swaps=work.swaps), result]


def pivot_product(matrix: Matrix) -> Scalar:
    """The determinant by elimination, which shares no arithmetic with `Matrix.determinant`."""
    work = Triangulation(matrix, swapping=True)
    return prod(work.matrix.diagonal_entries(), start=(-ONE) ** work.swaps)


def without_signs(matrix: Matrix[AnyEntry]) -> AnyEntry:
    """What an expansion along the first row gives if the alternating signs are forgotten."""
    minors = Matrix.column_of(matrix.without(0, j).determinant() for j in range(matrix.width))
    return (matrix @ minors)[0, 0]
