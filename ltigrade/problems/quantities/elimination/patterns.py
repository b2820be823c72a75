"""What can be seen in a square matrix before any calculation: its blocks, or that it is a Jordan form."""

from collections.abc import Iterator
from typing import NamedTuple

from ltigrade.algebra.linear.jordan import jordan_block, real_block
from ltigrade.algebra.linear.links import reachable
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import known_sign
from ltigrade.algebra.numbers.scalars import IMAGINARY, ZERO, Scalar, imaginary_part, is_real, is_zero
from ltigrade.algebra.values import Entry


def _reached(links: set[tuple[int, int]], size: int) -> list[set[int]]:
    """For each index, all those that the links lead to, itself included."""
    return reachable([{i, *(j for start, j in links if start == i)} for i in range(size)])


def _groups(reached: list[set[int]]) -> list[list[int]]:
    groups = ([j for j in sorted(own) if i in reached[j]] for i, own in enumerate(reached))
    return [group for i, group in enumerate(groups) if group[0] == i]


def _links(matrix: Matrix[Entry]) -> set[tuple[int, int]]:
    return {place for place in matrix.places() if not is_zero(matrix[place])}


def triangular_blocks(matrix: Matrix) -> list[list[int]]:
    """The indices of each diagonal block, for the finest block triangular form that reordering gives."""
    return _groups(_reached(_links(matrix), matrix.height))


def cascade_blocks(matrix: Matrix[Entry]) -> list[list[int]]:
    """The same blocks, each after all those on which its rows depend."""
    reached = _reached(_links(matrix), matrix.height)
    return sorted(_groups(reached), key=lambda group: len(reached[group[0]]))


def separate_blocks(matrix: Matrix[Entry]) -> list[list[int]]:
    """The indices of each block, for the finest block diagonal form that reordering gives."""
    return _groups(_reached(_links(matrix) | _links(matrix.transpose()), matrix.height))


def are_in_order(blocks: list[list[int]]) -> bool:
    return (indices := [i for block in blocks for i in block]) == sorted(indices)


class SeenBlock(NamedTuple):
    """It has `length` cells. The cell of a complex pair in real form is 2×2."""

    eigenvalue: Scalar
    length: int
    is_pair: bool

    @property
    def matrix(self) -> Matrix:
        return (real_block if self.is_pair else jordan_block)(self.eigenvalue, self.length)


def jordan_blocks(form: Matrix) -> Iterator[SeenBlock]:
    top = 0
    while top < form.height:
        is_pair = top + 1 < form.height and not is_zero(form[top + 1, top])
        cell, length = 1 + is_pair, 1
        while (end := top + cell * length) < form.height and not is_zero(form[end - cell, end]):
            length += 1
        eigenvalue = form[top, top] + (IMAGINARY * form[top, top + 1] if is_pair else ZERO)
        yield SeenBlock(eigenvalue, length, is_pair)
        top = end


def is_jordan_form(matrix: Matrix, real: bool = True) -> bool:
    """With `real`, it may have blocks [σ ω; -ω σ] with ω > 0."""
    blocks = list(jordan_blocks(matrix))
    turns = [known_sign(imaginary_part(block.eigenvalue)) for block in blocks if block.is_pair]
    if turns and not (real and all(map(is_real, matrix.entries)) and set(turns) <= {1, None}):
        return False
    rebuilt = Matrix.block_diagonal([block.matrix for block in blocks])
    return rebuilt.shape == matrix.shape and rebuilt == matrix
