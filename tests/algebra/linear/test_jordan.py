import numpy as np
import pytest
from flint import fmpq

from ltigrade.algebra.linear.jordan import jordan_chains, jordan_form, real_jordan_form, tidy
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.domain import CLOSED_FORM, NUMERIC
from ltigrade.algebra.numbers.scalars import IMAGINARY, ONE, ZERO
from tests.algebra.oracles import STRUCTURES, floats


@pytest.mark.parametrize("domain", [NUMERIC, CLOSED_FORM], ids=["numeric", "closed"])
@pytest.mark.parametrize("name", STRUCTURES)
def test_both_forms_are_similar_to_the_matrix(name, domain):
    rows, sizes = STRUCTURES[name]
    chains = jordan_chains(Spectrum(Matrix.of_integers(rows), domain))
    assert sorted(len(chain.vectors) for chain in chains) == sizes
    for form in (jordan_form, real_jordan_form):
        T, J = map(floats, form(chains))
        assert np.allclose(T @ J @ np.linalg.inv(T), rows)
        assert form is jordan_form or np.allclose([T.imag, J.imag], 0)


def test_a_complex_matrix_need_not_have_conjugate_chains():
    A = Matrix([[IMAGINARY, ONE], [ZERO, -IMAGINARY]])
    T, J = map(floats, jordan_form(jordan_chains(Spectrum(A))))
    assert np.allclose(T @ J @ np.linalg.inv(T), floats(A))


def test_a_tidy_vector_has_coprime_integers_and_starts_positive():
    vector = Matrix.column_of([fmpq(0), fmpq(-4, 3), fmpq(2, 5)])
    assert tidy(vector) == Matrix.of_integers([[0], [10], [-3]])
