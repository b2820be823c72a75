"""Disguising a matrix as T·J·T⁻¹ by integer shears, which keep T and its inverse small and whole.

Most candidates are thrown away, so this works on plain lists of `int`.
"""

from typing import TypeAlias

from ltigrade.algebra.linear.links import reachable
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.generator.draws import Draws

Rows: TypeAlias = list[list[int]]


def _identity(size: int) -> Rows:
    return [[int(i == j) for j in range(size)] for i in range(size)]


def disguise(
    core: Rows, draws: Draws, shears: int, max_entry: int, max_basis: int, triangular: bool = False
) -> tuple[Rows, Rows]:
    """(T·core·T⁻¹, T) after `shears` tries. One that would pass a bound is left out."""
    size = len(core)
    matrix, basis, dual = [row[:] for row in core], _identity(size), _identity(size)  # dual is (T⁻¹)ᵀ
    for _ in range(shears if size > 1 else 0):
        i = draws.integer(0, size - 1)
        j = (i + draws.integer(1, size - 1)) % size
        if triangular:
            i, j = min(i, j), max(i, j)
        m = draws.nonzero(1)
        basis_row = [a + m * b for a, b in zip(basis[i], basis[j], strict=True)]
        dual_row = [a - m * b for a, b in zip(dual[j], dual[i], strict=True)]
        if max(map(abs, basis_row + dual_row)) > max_basis:
            continue
        row = [a + m * b for a, b in zip(matrix[i], matrix[j], strict=True)]
        rows = [row if n == i else other for n, other in enumerate(matrix)]
        column = [other[j] - m * other[i] for other in rows]
        if max(map(abs, row[:j] + row[j + 1 :] + column)) > max_entry:
            continue
        matrix, basis[i], dual[j] = rows, basis_row, dual_row
        for other, entry in zip(matrix, column, strict=True):
            other[j] = entry
    # Renumbering the states and flipping their signs hides where the blocks stood.
    order = range(size) if triangular else draws.shuffled(range(size))
    states = [(i, draws.nonzero(1)) for i in order]
    return (
        [[matrix[i][j] * row_sign * sign for j, sign in states] for i, row_sign in states],
        [[entry * sign for entry in basis[i]] for i, sign in states],
    )


def is_connected(rows: Rows) -> bool:
    """Whether no renumbering of the states makes the matrix block diagonal."""
    span = range(len(rows))
    return len(reachable([{j for j in span if rows[i][j] or rows[j][i]} for i in span])[0] | {0}) == len(rows)


def is_mixed(rows: Rows, fully: bool = False) -> bool:
    """Whether it is connected, and no renumbering makes it triangular or, with `fully`, block triangular."""
    span = range(len(rows))
    drives = reachable([{j for j in span if j != i and rows[i][j]} for i in span])
    if fully:
        return all(len(reached) == len(rows) for reached in drives)
    return any(i in drives[i] for i in span) and is_connected(rows)


def unimodular(draws: Draws, size: int) -> Matrix:
    """A T with determinant ±1, not triangular from 2×2 up. It and its inverse have entries of at most 3."""
    zero = [[0] * size] * size
    while True:
        basis = disguise(zero, draws, draws.integer(size, 3 * size), 0, 3)[1]
        if size == 1 or is_mixed(basis):
            return Matrix.of_integers(basis)
