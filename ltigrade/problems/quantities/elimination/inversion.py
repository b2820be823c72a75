"""Inverses worked out by hand, for any solution that needs one on its way."""

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, is_real, is_zero, reciprocal, same
from ltigrade.algebra.numbers.symbolic import shared_atoms
from ltigrade.algebra.values import Entry, numbers_in
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Name, Neg, Node, Number, Quotient
from ltigrade.problems.quantities.elimination.expansion import (
    cofactor,
    determinant_blocks,
    minor_blocks,
    written_determinant,
)
from ltigrade.problems.quantities.elimination.patterns import are_in_order, separate_blocks
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import (
    added,
    chain,
    combination,
    equation,
    in_lines,
    indexed,
    times,
    unused,
)


def inverse_blocks(matrix: Matrix, symbol: str | Node) -> list[Block]:
    """The inverse of the matrix called `symbol`, by the method that is quickest at its size."""
    name = formula(symbol) if isinstance(symbol, str) else symbol
    if matrix.height == 1 or matrix == Matrix.identity(matrix.height):
        return [show("{M}^-1 = {inverse}", M=name, inverse=matrix.inverse())]
    if matrix @ matrix.transpose() == Matrix.identity(matrix.height) and all(map(is_real, matrix.entries)):
        lead = say("The columns of ${M}$ are orthogonal and of length 1, so transposing inverts it:", M=name)
        return [lead, show("{M}^-1 = transpose({M}) = {inverse}", M=name, inverse=matrix.transpose())]
    if matrix.height == 2:
        return [
            say("Exchange the diagonal entries, negate the other two, and divide by the determinant:"),
            *determinant_blocks(matrix, formula("det({M})", M=name)),
            adjugate_quotient(matrix, name),
        ]
    if max(map(len, separate_blocks(matrix))) <= 2:
        return [*plain_inverse_blocks(matrix), show("{M}^-1 = {inverse}", M=name, inverse=matrix.inverse())]
    work = GaussJordan(matrix, Matrix.identity(matrix.height))
    text = "The row operations that turn ${M}$ into $I$ turn an $I$ beside it into ${M}^-1$."
    return [
        say(text, M=name),
        *work.aside(end=Grid(((Name("I"), formula("{M}^-1", M=name)),), bar=1)),
        show("{M}^-1 = {inverse}", M=name, inverse=work.right),
    ]


def has_plain_inverse(matrix: Matrix) -> bool:
    """Whether it is triangular, or block diagonal with no block above 2×2."""
    return matrix.height > 2 and (matrix.is_triangular() or max(map(len, separate_blocks(matrix))) <= 2)


def plain_inverse_blocks(matrix: Matrix[Entry], variable: Node | None = None) -> list[Block]:
    """The way to the inverse of such a matrix, short of the result."""
    groups = [group for group in separate_blocks(matrix) if len(group) > 1]
    if not groups:
        return [say("A diagonal matrix is inverted entry by entry:")]
    if max(map(len, groups)) > 2:
        return _substitution_blocks(matrix, variable)
    text = (
        "The matrix is block diagonal{reordered? once its rows and columns are reordered}, so each block is "
        "inverted on its own. One of size 2 has its diagonal entries exchanged and the others negated, and "
        "is divided by its determinant:"
    )
    lines = []
    for part in (matrix.part(group, group) for group in groups):
        over = Quotient(Number("1"), express(part.determinant(), variable))
        inverse = times(over, express(part.adjugate(), variable))
        lines.append(show("{M}^-1 = {inverse}", M=express(part, variable), inverse=inverse))
    return [say(text, reordered=not are_in_order(separate_blocks(matrix))), *lines]


def _substitution_blocks(matrix: Matrix[Entry], variable: Node | None) -> list[Block]:
    inverse, lines = matrix.inverse(), list[Block]()
    letter = unused("mry", (atom.key for atom in shared_atoms(*numbers_in(matrix))))
    for i, j in sorted(matrix.places(), key=lambda place: abs(place[0] - place[1])):
        pairs = ((matrix[i, n], inverse[n, j]) for n in range(matrix.height) if n != i)
        terms = [times(express(a, variable), express(x, variable)) for a, x in pairs if not is_zero(a * x)]
        if terms:
            solved = times(express(-inverse[i, i], variable), added(terms))
            lines.append(chain(indexed(letter.name, i, j), solved, express(inverse[i, j], variable)))
    text = (
        "The inverse of a triangular matrix is triangular, with the reciprocals on its diagonal. Each other "
        "entry ${m}[p*q]$ must make row $p$ of the matrix times column $q$ of the inverse 0. Work outwards:"
    )
    return [say(text, m=letter), *lines]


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
