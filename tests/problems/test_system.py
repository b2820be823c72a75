import pytest
import scipy.signal
from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import ratio
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import NUMERIC
from ltigrade.problems.models.system import System


def polynomial(falling):
    return Polynomial(map(fmpq, reversed(falling)))


def by_scipy(system, input=0):
    ports = ([[float(x) for x in row] for row in m.rows] for m in (system.A, system.B, system.C, system.D))
    return scipy.signal.ss2tf(*ports, input=input)


def test_an_equation_keeps_the_state_of_a_factor_that_cancels():
    system = System.from_equation(polynomial([2, 6, 4]), polynomial([2, 4, 2]), NUMERIC)
    (top,), bottom = by_scipy(system)
    assert [*top, *bottom] == pytest.approx([1, 2, 1, 1, 3, 2])


def test_a_matrix_of_transfer_functions_is_realized():
    entries = [[([1], [1, 1]), ([1, 3], [1, 2])], [([2], [1, 3, 2]), ([5], [1])]]
    G = Matrix([ratio(*map(polynomial, entry)) for entry in row] for row in entries)
    system, s = System.from_transfer(G, NUMERIC), [0.7]
    for i, j in G.places():
        tops, bottom = by_scipy(system, j)
        found, due = (scipy.signal.freqs(*pair, s)[1] for pair in ((tops[i], bottom), entries[i][j]))
        assert found == pytest.approx(due)
