"""Matrices with no label, as a row reduction leaves them."""

from collections.abc import Iterator
from typing import cast

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.values import Value
from ltigrade.grading.fields import Answer
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Mark, wrong
from ltigrade.problems.working.beliefs import Beliefs, family_of
from ltigrade.problems.working.sides import Context, field_for
from ltigrade.problems.working.subjects.values import Subject


def _equivalent(first: Matrix, second: Matrix) -> bool:
    return first.shape == second.shape and first.echelon()[0] == second.echelon()[0]


def _origins(beliefs: Beliefs) -> Iterator[Matrix]:
    """What may be being reduced: the matrix that was last stated, A, [A | b] or [A | I]."""
    given = beliefs.given
    if beliefs.matrix:
        yield beliefs.matrix
    if given.has("A") and "A" in given.matrices and not family_of(A := given.matrix("A")):
        yield A
        if "b" in given.matrices:
            yield Matrix.beside([A, given.matrix("b")])
        yield Matrix.beside([A, Matrix.identity(A.height)])


class Reduction(Subject):
    """Any two invertible matrices reduce to each other, so nothing is said of those."""

    def __init__(self, context: Context, matrix: Matrix, firm: bool) -> None:
        super().__init__(context)
        self.field = field_for(matrix, "")
        self.origins = [m for m in _origins(self.truth) if m.shape == matrix.shape and m.rank() < m.width]
        # Row operations leave some row as it was, so a matrix with none in common may be a new one.
        earlier = [m for m in (*self.origins, self.written.matrix) if m and m.shape == matrix.shape]
        shares = (
            Matrix([row]) == Matrix([other]) for m in earlier for row in matrix.rows for other in m.rows
        )
        is_telling = all(m.rank() < m.width for m in _origins(self.truth) if m.shape == matrix.shape)
        self.firm = firm and is_telling and any(shares)

    def mark(self, value: Value, compare: Comparer) -> Mark:
        if any(_equivalent(cast(Matrix, value).map(spelled), origin) for origin in self.origins):
            return RIGHT
        return wrong("No row operations lead here from the matrix before. Check the row that you changed.")

    def follows(self, value: Value, compare: Comparer) -> bool:
        last = self.written.matrix
        return last is not None and _equivalent(cast(Matrix, value).map(spelled), last)

    def record(self, value: Value, true: bool) -> None:
        self.written.matrix = matrix = cast(Matrix, value)
        if true:
            self.truth.matrix = matrix
        else:
            self.written.mistaken.append((matrix, matrix))
            self.written.other_givens = self._givens(matrix) or self.written.other_givens

    def _givens(self, matrix: Matrix) -> Answer:
        """Those whose reduction this would be."""
        A, rows = self.truth.given.matrices.get("A"), range(matrix.height)
        if (
            not A
            or matrix.height != A.height
            or matrix.width < A.width
            or self.written.eigenvalue is not None
        ):
            return {}
        left, right = matrix.part(rows, range(A.width)), matrix.part(rows, range(A.width, matrix.width))
        if right.shape == A.shape and right.rank() == A.height:
            return {"A": right.inverse() @ left}
        return {"A": left} | ({"b": right} if right.width == 1 else {})
