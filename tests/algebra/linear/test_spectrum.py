import numpy as np
import pytest
from flint import fmpq
from scipy.linalg import expm

from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import spectrum_of
from ltigrade.algebra.numbers.domain import CLOSED_FORM, NUMERIC
from ltigrade.algebra.numbers.scalars import IMAGINARY, whole_power
from tests.algebra.oracles import STRUCTURES, Samples, assert_near, floats

MATRICES = {name: Matrix.of_integers(rows) for name, (rows, _) in STRUCTURES.items()}
MATRICES |= {f"drawn {seed}": Samples(seed).matrix(2 + seed // 2, 2 + seed // 2) for seed in range(6)}
MATRICES["complex with a conjugate pair"] = Matrix.of_integers([[1, 2], [0, -1]]) * IMAGINARY


@pytest.mark.parametrize("domain", [NUMERIC, CLOSED_FORM], ids=["numeric", "closed"])
@pytest.mark.parametrize("name", MATRICES)
def test_functions_of_a_matrix_agree_with_scipy(name, domain):
    spectrum, A = spectrum_of(MATRICES[name], domain), floats(MATRICES[name])
    assert_near(spectrum.transition(Signal).map(lambda f: f.at(fmpq(3, 4))), expm(A * 0.75))
    for k in (0, 1, 2, 5):
        powers = spectrum.transition(Sequence).map(lambda f, k=k: f.at(fmpq(k)))
        assert_near(powers, np.linalg.matrix_power(A, k))
    resolvent = np.linalg.inv(20 * np.eye(len(A)) - A)
    assert_near(spectrum.resolvent.map(lambda f: f.at(fmpq(20))), resolvent)
    assert_near(spectrum.function(lambda value, order: whole_power(20 - value, -order - 1)), resolvent)


@pytest.mark.parametrize("name", STRUCTURES)
def test_the_index_is_the_size_of_the_largest_block(name):
    spectrum = spectrum_of(MATRICES[name], NUMERIC)
    assert max(spectrum.index(value) for value, _ in spectrum.eigenvalues) == max(STRUCTURES[name][1])
    assert spectrum.multiplicity(fmpq(20)) == 0
