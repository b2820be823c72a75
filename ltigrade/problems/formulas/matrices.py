"""Functions of constant matrices. Each raises `Unreadable` for one that it does not take."""

from collections.abc import Callable

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.jordan import tidy
from ltigrade.algebra.linear.krylov import krylov_matrix, pivot_columns, polynomial_of
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import spectrum_of
from ltigrade.algebra.numbers.domain import Domain
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, squared_modulus
from ltigrade.algebra.values import Entry, as_constant, as_matrix
from ltigrade.errors import Unreadable
from ltigrade.notation.evaluate import Evaluated


def constant(value: Evaluated) -> Matrix:
    def number(entry: Entry) -> Scalar:
        if (x := as_constant(entry)) is None:
            raise OutsideFamily
        return x

    return as_matrix(value).map(number)


def square(matrix: Matrix[Entry]) -> None:
    if matrix.height != matrix.width:
        raise Unreadable(f"This needs a square matrix, and has a {matrix.height}×{matrix.width} one.")


def _fit(A: Matrix, other: Matrix) -> None:
    square(A)
    if other.height != A.height:
        raise Unreadable(f"The second matrix does not fit the first, which is {A.height}×{A.width}.")


def _span(vectors: list[Matrix], height: int) -> Matrix:
    return Matrix.beside(map(tidy, vectors)) if vectors else Matrix.zeros(height, 1)


def _eigenvalues(domain: Domain, A: Matrix) -> Matrix:
    square(A)
    return Matrix.column_of(spectrum_of(A, domain).repeated_eigenvalues)


def _reached(A: Matrix, B: Matrix) -> Matrix:
    _fit(A, B)
    return krylov_matrix(A, B)


def _only_solution(matrix: Matrix, right: Matrix) -> Matrix:
    if matrix.height != right.height:
        raise Unreadable(f"The matrix has {matrix.height} rows, and the right side has {right.height}.")
    if matrix.rank() < matrix.width or (solution := matrix.solve(right)) is None:
        raise Unreadable("These equations have no solution, or more than one.")
    return solution


def _lyapunov(A: Matrix, Q: Matrix, operator: Callable[[Matrix], Matrix]) -> Matrix:
    """The X with operator(X) + Q = 0."""
    _fit(A, Q)
    square(Q)
    n, places = A.height, list(A.places())
    units = (Matrix([ONE if (i, j) == at else ZERO for j in range(n)] for i in range(n)) for at in places)
    system = Matrix(operator(unit).entries for unit in units).transpose()
    flat = _only_solution(system, -Matrix.column_of(Q.entries)).entries
    return Matrix(flat[start : start + n] for start in range(0, n * n, n))


def _place(A: Matrix, B: Matrix, poles: Matrix) -> Matrix:
    """Ackermann's formula."""
    reached = _reached(A, B)
    if B.width != 1 or len(poles.entries) != A.height or reached.rank() < A.height:
        raise Unreadable("place(A, B, poles) needs one input that controls A, and a pole for each state.")
    return Matrix(reached.inverse().rows[-1:]) @ polynomial_of(A, Polynomial.with_roots(poles.entries))


def _norm(domain: Domain, vector: Matrix) -> Scalar:
    if 1 not in vector.shape:
        raise Unreadable("norm(…) takes a vector. For a matrix M, write sqrt(max(eig(M'*M))).")
    return domain.sqrt(sum(map(squared_modulus, vector.entries), ZERO))


OF_MATRICES: dict[str, Callable[..., Matrix | Scalar]] = {
    "rank": lambda _, A: ONE * A.rank(),
    "rref": lambda _, A: A.echelon()[0],
    "eig": _eigenvalues,
    "nullspace": lambda _, A: _span(A.null_space(), A.width),
    "range": lambda _, A: _span(pivot_columns(A), A.height),
    "solve": lambda _, A, b: _only_solution(A, b),
    "ctrb": lambda _, A, B: _reached(A, B),
    "obsv": lambda _, A, C: _reached(A.transpose(), C.transpose()).transpose(),
    "lyap": lambda _, A, Q: _lyapunov(A, Q, lambda X: A @ X + X @ A.transpose()),
    "dlyap": lambda _, A, Q: _lyapunov(A, Q, lambda X: A @ X @ A.transpose() - X),
    "place": lambda _, A, B, poles: _place(A, B, poles),
    "norm": _norm,
}
