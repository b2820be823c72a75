"""What B reaches through A. Given Aᵀ and Cᵀ, the same functions tell what C sees."""

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, bounded


def krylov_blocks(A: Matrix, B: Matrix, count: int | None = None) -> list[Matrix]:
    """B, AB, A²B, …: one for each state, unless told."""
    blocks = [B]
    while len(blocks) < (count or A.height):
        blocks.append((A @ blocks[-1]).map(bounded))
    return blocks


def krylov_matrix(A: Matrix, B: Matrix) -> Matrix:
    return Matrix.beside(krylov_blocks(A, B))


def polynomial_of(A: Matrix, p: Polynomial) -> Matrix:
    """p(A). The powers of a rational A stay rational, and so quick, whatever the coefficients are."""
    powers = krylov_blocks(A, Matrix.identity(A.height), max(p.degree + 1, 1))
    return sum((power * c for power, c in zip(powers, p.coefficients, strict=False)), Matrix.zeros(*A.shape))


def pivot_columns(matrix: Matrix) -> list[Matrix]:
    """The first columns that are a basis of its range."""
    columns = matrix.columns()
    return [columns[j] for j in matrix.echelon()[1]]


def restricted(A: Matrix, basis: Matrix) -> Matrix:
    """The R with A·basis = basis·R, for a subspace that A maps into itself."""
    found = basis.solve(A @ basis)
    assert found is not None
    return found


def unreached_polynomial(A: Matrix, B: Matrix) -> Polynomial:
    """The factor of det(λI - A) whose roots are the modes that B does not reach."""
    normals = krylov_matrix(A, B).transpose().null_space()
    return (
        restricted(A.transpose(), Matrix.beside(normals)).characteristic() if normals else Polynomial([ONE])
    )
