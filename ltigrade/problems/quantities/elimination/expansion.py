"""Determinants worked out by cofactors or by elimination. Entries may be polynomials in `variable`."""

from math import prod
from typing import NamedTuple

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, is_zero
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Neg, Node, Product, Sum
from ltigrade.problems.quantities.elimination.row_reduction import Triangulation
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import equation, product, total

LARGEST_EXPANSION = 4  # a larger determinant has too many minors to write out
SIGNS_HINT = "Cofactors carry the alternating signs + − + − of a checkerboard. Some minus signs are missing."


class RowOrColumn(NamedTuple):
    """A row or a column, and the places of its non-zero entries."""

    name: str
    places: list[tuple[int, int]]


def lines_by_zeros(matrix: Matrix) -> list[RowOrColumn]:
    """Every row and column, those with the most zeros first."""
    span = range(matrix.height)
    lines = [(f"row {i + 1}", [(i, j) for j in span]) for i in span]
    lines += [(f"column {j + 1}", [(i, j) for i in span]) for j in span]
    live = [
        RowOrColumn(name, [place for place in places if not is_zero(matrix[place])]) for name, places in lines
    ]
    return sorted(live, key=lambda line: len(line.places))


def minor(matrix: Matrix, row: int, column: int) -> Scalar:
    return matrix.without(row, column).determinant() if matrix.height > 1 else ONE


def cofactor(matrix: Matrix, row: int, column: int) -> Scalar:
    return minor(matrix, row, column) * (-1) ** (row + column)


def written_determinant(matrix: Matrix, variable: Node | None = None) -> Node:
    return formula("det({M})", M=express(matrix, variable))


def cross_products(matrix: Matrix, variable: Node | None = None) -> Node:
    """ad - bc, with the numbers in place."""
    a, b, c, d = (express(x, variable) for x in matrix.entries)
    template = "{a}^2 - {b}*{c}" if a == d and isinstance(a, Name | Sum) else "{a}*{d} - {b}*{c}"
    return formula(template, a=a, b=b, c=c, d=d)


def expansion(matrix: Matrix, line: RowOrColumn, variable: Node | None = None) -> list[Node]:
    """The expansion along a line, first with its minors written out and then with their values."""

    def signed_sum(minors: list[Node]) -> Node:
        terms = [Product((express(matrix[p], variable), m)) for p, m in zip(line.places, minors, strict=True)]
        return total([Neg(t) if sum(p) % 2 else t for p, t in zip(line.places, terms, strict=True)])

    return [
        signed_sum([written_determinant(matrix.without(*place), variable) for place in line.places]),
        signed_sum([express(minor(matrix, *place), variable) for place in line.places]),
    ]


def diagonal_product(matrix: Matrix, variable: Node | None = None) -> Node:
    return product([express(matrix[i, i], variable) for i in range(matrix.height)])


def determinant_blocks(matrix: Matrix, name: Node, variable: Node | None = None) -> list[Block]:
    """The shortest hand calculation of a determinant that is called `name`."""
    value = express(matrix.determinant(), variable)
    if matrix.height == 1:
        return [Display(equation(name, value))]
    if matrix.height == 2:
        return [Display(equation(name, cross_products(matrix, variable), value))]
    if matrix.is_triangular():
        return [
            say("The matrix is triangular, so its determinant is the product of its diagonal entries:"),
            Display(equation(name, diagonal_product(matrix, variable), value)),
        ]
    if matrix.height > LARGEST_EXPANSION:
        return triangulation_blocks(matrix, name)
    return expansion_blocks(matrix, name, variable)


def minor_blocks(matrix: Matrix, name: Node) -> list[Block]:
    """The same for a matrix that has not been shown yet."""
    written = written_determinant(matrix)
    if matrix.height > 2:
        return [Display(equation(name, written)), *determinant_blocks(matrix, name)]
    crosswise = [cross_products(matrix)] if matrix.height == 2 else []
    return [Display(equation(name, written, *crosswise, express(matrix.determinant())))]


def expansion_blocks(matrix: Matrix, name: Node, variable: Node | None = None) -> list[Block]:
    line = lines_by_zeros(matrix)[0]
    value = express(matrix.determinant(), variable)
    if not line.places:
        return [say("Every entry of {line} is 0, so", line=line.name), Display(equation(name, value))]
    written, evaluated = expansion(matrix, line, variable)
    reason = ", where zeros save the most work" if len(line.places) < matrix.height else ""
    signs = ", ".join("−" if sum(place) % 2 else "+" for place in line.places)
    entries = "its non-zero entries" if reason else "its entries"
    signs = f"{entries} the signs {signs}"
    if len(line.places) == 1:
        signs = f"its only non-zero entry the sign {signs[-1]}"
    blocks: list[Block] = [
        say(
            "Expand along {line}{reason}. The checkerboard gives {signs}:",
            line=line.name,
            reason=reason,
            signs=signs,
        ),
        Display(equation(name, written)),
        say("Work out the minors:" if len(line.places) > 1 else "Work out the minor:"),
    ]
    for place in line.places:
        blocks += _line_of_work(matrix.without(*place), variable)
    return [*blocks, say("Put them back:" if len(line.places) > 1 else "Put it back:"),
            Display(equation(name, evaluated, value))]  # fmt: skip


def _line_of_work(matrix: Matrix, variable: Node | None) -> list[Block]:
    name = written_determinant(matrix, variable)
    if matrix.height < 3 or matrix.is_triangular():
        return determinant_blocks(matrix, name, variable)[-1:]
    if matrix.height > 3:
        return triangulation_blocks(matrix, name, every_matrix=False)
    line = lines_by_zeros(matrix)[0]
    return [
        Display(equation(name, *expansion(matrix, line, variable), express(matrix.determinant(), variable)))
    ]


def triangulation_blocks(matrix: Matrix, name: Node, every_matrix: bool = True) -> list[Block]:
    work = Triangulation(matrix, swapping=True)
    pivots = diagonal_product(work.matrix)
    swaps = ", and change the sign once for each exchange of rows" if work.swaps else ""
    return [
        *work.blocks(every_matrix),
        say("The matrix is triangular. Multiply its diagonal entries{swaps}:", swaps=swaps),
        Display(equation(name, Neg(pivots) if work.swaps % 2 else pivots, express(matrix.determinant()))),
    ]


def pivot_product(matrix: Matrix) -> Scalar:
    """The determinant by elimination, which shares no arithmetic with `Matrix.determinant`."""
    work = Triangulation(matrix, swapping=True)
    return prod((work.matrix[i, i] for i in range(matrix.height)), start=ONE) * (-1) ** work.swaps


def without_signs(matrix: Matrix) -> Scalar:
    """What an expansion along the first row gives if the alternating signs are forgotten."""
    return sum((x * minor(matrix, 0, j) for j, x in enumerate(matrix.rows[0])), ZERO)
