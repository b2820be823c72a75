import numpy as np
import pytest
from sympy.polys.matrices import DomainMatrix

from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.numbers.scalars import IMAGINARY, ONE, ZERO, ball
from tests.algebra.oracles import Samples, assert_near, floats, in_sympy, seeds


@seeds
def test_square_matrices_agree_with_numpy(seed):
    """Rational entries go to flint, and all others through our own routines."""
    size = 1 + seed // 2
    A, B = Samples(seed).matrix(size, size), Samples(seed + 20).matrix(size, 2)
    a, b = floats(A), floats(B)
    assert_near(A @ B + B * 2, a @ b + 2 * b)
    assert_near(A.shifted(3), a - 3 * np.eye(size))
    assert_near(A.determinant(), np.linalg.det(a))
    assert_near(A.adjugate(), np.linalg.det(a) * np.linalg.inv(a))
    assert_near(A.solve(B), np.linalg.solve(a, b))
    assert_near(Matrix([A.characteristic().coefficients[::-1]]), [np.poly(a)])
    for n in (-2, -1, 0, 5):
        assert_near(A.power(n), np.linalg.matrix_power(a, n))


@seeds
def test_the_echelon_form_is_that_of_sympy(seed):
    draw, rank = Samples(seed), 1 + seed % 3
    A = Matrix.beside([Matrix.zeros(4, 1), draw.matrix(4, rank) @ draw.matrix(rank, 4)])
    A = Matrix([[ZERO] * 5, *A.rows])
    due, pivots = DomainMatrix.from_Matrix(in_sympy(A)).to_field().rref()
    for ours in (A, A.map(ball)):
        assert_near(ours.echelon()[0], due.to_Matrix())
        assert ours.echelon()[1] == list(pivots)
        basis = floats(Matrix.beside(ours.null_space()))
        assert np.linalg.matrix_rank(basis) == basis.shape[1] == 5 - len(pivots)
        assert np.allclose(floats(A) @ basis, 0)


@pytest.mark.parametrize("scale", [ONE, IMAGINARY, ball(ONE / 3)])
def test_a_singular_matrix_has_no_inverse_and_solves_only_its_range(scale):
    A = Matrix.of_integers([[1, 2], [2, 4]]) * scale
    with pytest.raises(ZeroDivisionError):
        A.inverse()
    assert A.solve(Matrix.of_integers([[1], [3]])) is None
    assert_near(A @ A.solve(Matrix.of_integers([[3], [6]])), [[3], [6]])


def test_a_companion_matrix_has_its_polynomial():
    p = Samples(1).polynomial(3)
    assert_near(Matrix([p.monic().coefficients[::-1]]), [np.poly(floats(companion(p)))])


@pytest.mark.parametrize(
    ("rows", "due"),
    [
        ([[1, 0], [0, 2]], (True, True, True)),
        ([[1, 3], [0, 2]], (False, True, False)),
        ([[1, 0], [3, 2]], (False, True, False)),
        ([[1, 3], [3, 2]], (False, False, True)),
    ],
)
def test_shapes(rows, due):
    A = Matrix.of_integers(rows)
    assert (A.is_diagonal(), A.is_triangular(), A.is_symmetric()) == due
