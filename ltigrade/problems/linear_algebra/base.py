"""What the problems on a single matrix share, and the matrices that are drawn for elimination."""

from functools import cached_property
from typing import ClassVar

from ltigrade.algebra.matrix import Matrix
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import System
from ltigrade.problems.base import ProblemType
from ltigrade.problems.givens import Given
from ltigrade.problems.prose import say
from ltigrade.problems.solution import Paragraph

SQUARE = Given("A", "square", "a square matrix")
ANY_SHAPE = Given("A", "matrix", "a matrix of any shape")

PLAIN = Needs(structures=("distinct",), sizes=(3,), plain=True)

_LARGEST_ENTRY = 9


class MatrixProblem(ProblemType):
    takes: ClassVar[tuple[Given, ...]] = (SQUARE,)

    @cached_property
    def A(self) -> Matrix:
        return self.given.matrix("A")

    def context(self) -> Paragraph:
        return say("Consider the matrix")


def dimensions(matrix: Matrix) -> str:
    return f"{matrix.height}×{matrix.width}"


def _suits(matrix: Matrix) -> bool:
    """Small entries, few enough zeros that no work is spared, and no row twice."""
    entries = matrix.entries
    return (
        max(map(abs, entries)) <= _LARGEST_ENTRY
        and entries.count(0) <= len(entries) // 4
        and len(set(matrix.rows)) == matrix.height
        and all(any(line) for line in (*matrix.rows, *matrix.transpose().rows))
    )


def _lower(draws: Draws, height: int, width: int, reach: int) -> Matrix:
    return Matrix.of_integers(
        [draws.integer(-reach, reach) if j < i else int(i == j) for j in range(width)] for i in range(height)
    )


def regular_matrix(system: System) -> Matrix:
    """The system's A, or where that is left free an invertible one whose elimination stays whole."""
    draws, size = system.own_draws, system.size
    if draws is None:
        return system.A
    reach = 1 if size > 3 or system.difficulty == "easy" else 2
    while True:
        pivots = [draws.nonzero(9 if size == 1 else 2 if i or size > 4 else 3) for i in range(size - 1)]
        pivots.append(draws.nonzero(9 if size < 3 else 5))
        upper = Matrix.of_integers(
            [pivots[i] if i == j else draws.integer(-3, 3) * (j > i) for j in range(size)]
            for i in range(size)
        )
        matrix = _lower(draws, size, size, reach + (size == 2)) @ upper
        if 1 < abs(matrix.determinant()) <= 12 and _suits(matrix):
            return matrix


def deficient_matrix(system: System) -> Matrix:
    """The system's A, or where that is left free one with dependent rows and dependent columns."""
    draws = system.own_draws
    if draws is None:
        return system.A
    height = system.size
    width = height if system.asked("size") else height + draws.integer(0, 1 + (system.difficulty != "easy"))
    width = max(width, 2)
    rank = max(1, min(height, width) - 1 - (height > 3 and draws.integer(0, 1)))
    if width > height > 2 and not draws.integer(0, 2):
        height += 1
        rank += draws.integer(0, 1)
    while True:
        free = sorted(draws.shuffled(range(1, width))[: width - rank])
        pivots = [j for j in range(width) if j not in free]
        reduced = Matrix.of_integers(
            [draws.nonzero(3) * (j > pivot) if j in free else int(j == pivot) for j in range(width)]
            for pivot in pivots
        )
        mixing = _lower(draws, height, rank, 2 if 1 < rank < 4 else 1 + 2 * (rank == 1))
        matrix = mixing @ _lower(draws, rank, rank, 1).transpose() @ reduced
        matrix = Matrix(draws.shuffled(matrix.rows))
        if _suits(matrix):
            return matrix
