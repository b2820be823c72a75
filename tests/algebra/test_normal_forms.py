"""The normal forms against mpmath and SymPy."""

import mpmath
import pytest
import sympy as sp
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from ltigrade.algebra.domain import CLOSED_FORM, NUMERIC
from ltigrade.algebra.jordan import jordan_chains, jordan_form
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import ratio
from ltigrade.algebra.scalars import to_complex
from ltigrade.algebra.sequences import Sequence
from ltigrade.algebra.signals import Signal
from ltigrade.algebra.spectrum import Spectrum

small = st.integers(-2, 2)
matrices = st.integers(1, 4).flatmap(
    lambda n: st.lists(st.lists(small, min_size=n, max_size=n), min_size=n, max_size=n)
)
terms = st.lists(st.tuples(small.filter(bool).map(fmpq), st.integers(0, 2), small.map(fmpq)), max_size=3)


def near(value, expected):
    return to_complex(value) == pytest.approx(complex(expected), rel=1e-10, abs=1e-10)


@settings(max_examples=60)
@given(matrices, st.sampled_from([NUMERIC, CLOSED_FORM]))
def test_transition_matrices(rows, domain):
    spectrum = Spectrum(Matrix.of_integers(rows), domain)
    continuous, discrete = spectrum.transition(Signal), spectrum.transition(Sequence)
    exponential = mpmath.expm(mpmath.matrix(rows) * 0.75)
    for i, j in continuous.places():
        assert near(continuous[i, j].at(fmpq(3, 4)), exponential[i, j])
        assert all(near(discrete[i, j].at(fmpq(k)), (sp.Matrix(rows) ** k)[i, j]) for k in (0, 1, 5))


@settings(max_examples=60)
@given(matrices)
def test_jordan_forms(rows):
    basis, form = jordan_form(jordan_chains(Spectrum(Matrix.of_integers(rows))))
    T, J = (mpmath.matrix([[to_complex(x) for x in row] for row in m.rows]) for m in (basis, form))
    assert mpmath.mnorm(T * J * T**-1 - mpmath.matrix(rows), 1) < 1e-9


@settings(max_examples=30)
@given(terms, terms)
def test_convolutions(first, second):
    def signal(of, t):
        return sum(int(c) * t**m * mpmath.exp(int(rate) * t) for rate, m, c in of)

    def sequence(of, k):
        return sum(int(c) * k**m * int(rate) ** k for rate, m, c in of)

    integral = mpmath.quad(lambda tau: signal(first, 1 - tau) * signal(second, tau), [0, 1])
    assert near(Signal.of(first).driven_by(Signal.of(second)).at(fmpq(1)), integral)
    total = sum(sequence(first, 4 - j) * sequence(second, j) for j in range(5))
    assert near(Sequence.of(first).driven_by(Sequence.of(second)).at(fmpq(5)), total)


@given(st.lists(small, max_size=5), st.lists(small, min_size=1, max_size=5).filter(any))
def test_partial_fractions(top, bottom):
    x = 7.25
    whole, fractions = ratio(Polynomial(map(fmpq, top)), Polynomial(map(fmpq, bottom))).partial_fractions()
    parts = sum(to_complex(c) / (x - to_complex(pole)) ** (order + 1) for pole, order, c in fractions)
    expected = sum(c * x**n for n, c in enumerate(top)) / sum(c * x**n for n, c in enumerate(bottom))
    assert near(whole(fmpq(29, 4)), expected - parts)
