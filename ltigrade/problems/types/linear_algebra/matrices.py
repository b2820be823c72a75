"""The matrices that are drawn for elimination."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import MatrixProblem

if TYPE_CHECKING:  # a check draws nothing
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem

ANY_SHAPE = Given("A", "matrix", "a matrix of any shape")

PLAIN = Needs(structures=("distinct",), sizes=(3,), plain=True)

_LARGEST_ENTRY = 9

# (rows, columns, rank), mixed so that neither rank nor nullity can be guessed.
_SHAPES = {
    "easy": ((2, 3, 1), (3, 2, 1), (3, 3, 1), (3, 3, 2), (3, 4, 2)),
    "medium": ((3, 4, 2), (4, 3, 2), (3, 5, 2), (4, 4, 2), (4, 4, 3), (4, 4, 3), (4, 5, 3)),
    "hard": ((4, 5, 2), (4, 5, 3), (5, 4, 3), (5, 5, 3), (5, 5, 4), (4, 6, 3)),
}


def _suits(matrix: Matrix) -> bool:
    """Small entries, few enough zeros that no work is spared, and no row twice."""
    sizes = [abs(to_complex(x)) for x in matrix.entries]
    return (
        max(sizes) <= _LARGEST_ENTRY
        and sizes.count(0) <= len(sizes) // 4
        and len(set(matrix.rows)) == matrix.height
        and all(any(line) for line in (*matrix.rows, *matrix.transpose().rows))
    )


def _lower(draws: Draws, height: int, width: int, reach: int) -> Matrix:
    """Unit lower triangular. While it is small, no multiplier is 0, so no row operation is spared."""
    multiplier = partial(draws.nonzero, reach) if width < 4 else partial(draws.integer, -reach, reach)
    rows = ([multiplier() if j < i else int(i == j) for j in range(width)] for i in range(height))
    return Matrix.of_integers(rows)


def regular_matrix(system: DrawnSystem) -> Matrix:
    """The system's A, or where that is left free an invertible one whose elimination stays whole.

    It is singular if the bank asks for a problem with no answer.
    """
    draws, size = system.own_draws, system.size
    if draws is None:
        return system.A
    if system.unsolvable and size == 1:
        raise Redraw("The only singular matrix of size 1 is 0.")
    reach = 1 if size > 3 or system.difficulty == "easy" else 2
    while True:
        pivots = [draws.nonzero(9 if size == 1 else 2 if i or size > 4 else 3) for i in range(size - 1)]
        pivots.append(0 if system.unsolvable else draws.nonzero(9 if size < 3 else 5))
        upper = Matrix.of_integers(
            [pivots[i] if i == j else draws.integer(-3, 3) * (j > i) for j in range(size)]
            for i in range(size)
        )
        matrix = _lower(draws, size, size, reach + (size == 2)) @ upper
        if (system.unsolvable or 1 < abs(to_complex(matrix.determinant())) <= 12) and _suits(matrix):
            return matrix


def deficient_matrix(system: DrawnSystem) -> Matrix:
    """The system's A, or where that is left free one with dependent rows and dependent columns."""
    draws = system.own_draws
    if draws is None:
        return system.A
    if system.asked("size"):
        height, width = system.size, max(system.size, 2)
        rank = max(1, height - 1 - (height > 3 and draws.integer(0, 1)))
    else:
        height, width, rank = draws.choice(_SHAPES[system.difficulty])
    while True:
        free = [*draws.shuffled(range(1, width - 1))[: width - rank - 1], width - 1]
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


class DeficientProblem(MatrixProblem):
    takes: ClassVar[tuple[Given, ...]] = (ANY_SHAPE,)
    needs = Needs(structures=("distinct", "defective"), sizes=(3,), plain=True)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        return {"A": deficient_matrix(system)}


class RegularProblem(MatrixProblem):
    needs = PLAIN

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        return {"A": regular_matrix(system)}
