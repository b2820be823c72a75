"""Gains that give A - BK a chosen characteristic polynomial."""

from typing import NamedTuple

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.krylov import krylov_matrix
from ltigrade.algebra.linear.matrix import Matrix, rank_of


def gaps(desired: Polynomial, own: Polynomial, size: int) -> Matrix:
    """The row of differences of the coefficients, from the constant up."""
    return Matrix([[desired.coefficient(k) - own.coefficient(k) for k in range(size)]])


def hankel(polynomial: Polynomial) -> Matrix:
    """The W with which [b, Ab, …]·W takes the controllable form's states to those of (A, b)."""
    span = range(polynomial.degree)
    return Matrix([polynomial.coefficient(i + j + 1) for j in span] for i in span)


class OneInput(NamedTuple):
    """After u = -Fx, this `column` of B alone reaches all that B does. A is that loop's matrix."""

    A: Matrix
    b: Matrix
    column: int
    F: Matrix

    @classmethod
    def of(cls, A: Matrix, B: Matrix) -> "OneInput":
        inputs, none = B.columns(), Matrix.zeros(B.width, A.height)
        ranks = [krylov_matrix(A, b).rank() for b in inputs] if B.width > 1 else [0]
        index = ranks.index(max(ranks))
        reach = krylov_matrix(A, B).rank() if B.width > 1 else 0
        if ranks[index] == reach:
            return cls(A, inputs[index], index, none)
        # Heymann's chain: where A leads to nothing new, another input takes over.
        chain, pushes = [inputs[index]], []
        choices = [Matrix.zeros(B.width, 1), *Matrix.identity(B.width).columns()]
        while len(chain) < reach:
            pushes.append(next(u for u in choices if rank_of([*chain, A @ chain[-1] + B @ u]) > len(chain)))
            chain.append(A @ chain[-1] + B @ pushes[-1])
        F = Matrix.beside(chain[:-1]).transpose().solve(-Matrix.beside(pushes).transpose())
        assert F is not None
        return cls(A - B @ F.transpose(), inputs[index], index, F.transpose())

    @property
    def basis(self) -> Matrix:
        """det(sI - A + bk) - det(sI - A) is k times this matrix times [1; s; s²; …]."""
        return krylov_matrix(self.A, self.b) @ hankel(self.A.characteristic())

    def row(self, desired: Polynomial) -> Matrix | None:
        """The single input's gain, with 0 for each entry that is left free."""
        due = gaps(desired, self.A.characteristic(), self.A.height)
        column = self.basis.transpose().solve(due.transpose())
        return column and column.transpose()

    def widened(self, row: Matrix) -> Matrix:
        """The gain of all inputs."""
        return self.F + Matrix.identity(self.F.height).columns()[self.column] @ row


def place(A: Matrix, B: Matrix, desired: Polynomial) -> Matrix | None:
    """One such gain, or None if a mode that B cannot reach is not among the roots."""
    single = OneInput.of(A, B)
    row = single.row(desired)
    return row and single.widened(row)
