"""Inverses worked out by hand, for any solution that needs one on its way."""

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ONE, reciprocal, same
from ltigrade.algebra.values import has_balls
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Neg, Node
from ltigrade.problems.quantities.elimination.expansion import (
    cofactor,
    determinant_blocks,
    minor_blocks,
    written_determinant,
)
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import chain, combination, equation, in_lines, indexed


def inverse_blocks(matrix: Matrix, symbol: str | Node) -> list[Block]:
    """The inverse of the matrix called `symbol`, by the method that is quickest at its size."""
    name = formula(symbol) if isinstance(symbol, str) else symbol
    if matrix.height == 1:
        return [show("{M}^-1 = {inverse}", M=name, inverse=matrix.inverse())]
    if matrix.height == 2:
        return [
            say("Exchange the two diagonal entries, change the sign of the other two, and divide by"),
            *determinant_blocks(matrix, formula("det({M})", M=name)),
            adjugate_quotient(matrix, name),
        ]
    work = GaussJordan(matrix, Matrix.identity(matrix.height))
    text = "Write ${M}$ beside $I$. The row operations that turn ${M}$ into $I$ turn $I$ into ${M}^-1$."
    return [
        say(text, M=name),
        work.shown(work.start),
        *work.blocks(every_matrix=matrix.height <= 4 and not has_balls(matrix)),
        show("{M}^-1 = {inverse}", M=name, inverse=work.right),
    ]


def adjugate_steps(matrix: Matrix) -> list[Step]:
    """The determinant and the adjugate of the matrix called A."""
    blocks: list[Block] = [say("Nothing is left of a 1×1 matrix, and that counts as the determinant 1.")]
    if matrix.height > 3:
        blocks = minor_blocks(matrix.without(0, 0), indexed("C", 0, 0))
        blocks.append(say("The other cofactors follow in the same way:"))
    elif matrix.height > 1:
        blocks = [*in_lines([_written_cofactor(matrix, *place) for place in matrix.places()], matrix.height)]
    return [
        step(
            "Find the determinant",
            "It is the number to divide by, and $A$ is invertible only if it is not 0.",
            *determinant_blocks(matrix, formula("det(A)")),
        ),
        step(
            "Find the adjugate",
            "An entry's cofactor is the determinant that is left without its row and column, with a sign "
            "that alternates as on a checkerboard. The adjugate is the transpose of the matrix of cofactors.",
            *blocks,
            show("C = {C}", C=matrix.adjugate().transpose()),
            show("adj(A) = transpose(C) = {adjugate}", adjugate=matrix.adjugate()),
        ),
    ]


def _written_cofactor(matrix: Matrix, row: int, column: int) -> Node:
    rest = matrix.without(row, column)
    minor = written_determinant(rest) if rest.height > 1 else express(rest[0, 0])
    signed = Neg(minor) if (row + column) % 2 else minor
    return equation(indexed("C", row, column), signed, cofactor(matrix, row, column))


def adjugate_quotient(matrix: Matrix, name: Node) -> Display:
    determinant, adjugate = matrix.determinant(), express(matrix.adjugate())
    scaled = adjugate if same(determinant, ONE) else combination([(reciprocal(determinant), adjugate)])
    general = formula("adj({M})/det({M})", M=name)
    return chain(formula("{M}^-1", M=name), general, scaled, matrix.inverse())
