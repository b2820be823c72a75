"""LU factors, and the triangular systems that they lead to."""

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ONE, is_zero, same
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Neg, Product, Quotient
from ltigrade.problems.quantities.elimination.row_reduction import Triangulation
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import combination, equation, in_lines, indexed, total


def lu_factors(matrix: Matrix) -> tuple[Matrix, Matrix]:
    """L and U with LU = A. The second is upper triangular if any such U is."""
    work = Triangulation(matrix)
    return work.lower, work.matrix


def is_upper(matrix: Matrix) -> bool:
    return all(is_zero(matrix[i, j]) for i, j in matrix.places() if i > j)


def has_regular_factors(matrix: Matrix) -> bool:
    """Whether elimination finds a pivot on the diagonal of every row and column, with no exchange."""
    return matrix.height == matrix.width and Triangulation(matrix).pivots == list(range(matrix.height))


def factor_steps(matrix: Matrix) -> list[Step]:
    work = Triangulation(matrix)
    lower = work.lower
    multipliers = [
        equation(indexed("l", target, source), express(-factor))
        for stage in work.stages
        for target, _, source, factor in stage.clearing
    ]
    return [
        step(
            say("Eliminate to find $U$"),
            "Clear each column below its pivot by subtracting multiples of the pivot row. Do not exchange "
            "or scale rows, so that the multiples are all that needs recording.",
            *(work.blocks()[:-1] or [say("There is nothing to clear.")]),
            show("U = {U}", U=work.matrix),
        ),
        step(
            say("Collect the multipliers in $L$"),
            "$L$ undoes the elimination. Below its diagonal of ones, row $m$ and column $n$ hold the "
            "multiple of row $n$ that was subtracted from row $m$.",
            *in_lines(multipliers, 4),
            show("L = {L}", L=lower),
        ),
    ]


def substitution_blocks(matrix: Matrix, right: Matrix, letter: str, upwards: bool) -> list[Block]:
    """A regular triangular system, one unknown at a time."""
    solution, blocks = matrix.inverse() @ right, list[Block]()
    for i in range(matrix.height)[:: -1 if upwards else 1]:
        row = matrix.rows[i]
        left = combination((x, indexed(letter, j)) for j, x in enumerate(row))
        known = [
            Neg(Product((express(x), express(solution[j, 0]))))
            for j, x in enumerate(row)
            if j != i and not is_zero(x)
        ]
        value = total([express(right[i, 0]), *known])
        if not same(row[i], ONE):
            value = Quotient(value, express(row[i]))
        stated = equation(left, express(right[i, 0]))
        solved = equation(indexed(letter, i), value, express(solution[i, 0]))
        blocks.append(Display(solved if solved == stated else formula("{a} => {b}", a=stated, b=solved)))
    return blocks
