"""Seeded samples, and our values as those of Python, NumPy and SymPy."""

from random import Random

import numpy as np
import pytest
import sympy as sp
from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import gaussian, to_complex

x = sp.Symbol("x")
seeds = pytest.mark.parametrize("seed", range(12))

# Jordan structures that random entries would hardly ever give, by name: (rows, sizes of the blocks).
STRUCTURES = {
    "scalar": ([[-3]], [1]),
    "zero": ([[0, 0], [0, 0]], [1, 1]),
    "distinct": ([[0, 1], [-2, -3]], [1, 1]),
    "pair": ([[-11, 26], [-4, 9]], [1, 1]),
    "surds": ([[1, 1], [1, 0]], [1, 1]),
    "cubic": ([[0, 1, 0], [0, 0, 1], [1, 1, 0]], [1, 1, 1]),
    "nilpotent": ([[0, 1, 2], [0, 0, 3], [0, 0, 0]], [3]),
    "repeated": ([[2, 1, 1], [1, 2, 1], [1, 1, 2]], [1, 1, 1]),
    "long chain": ([[0, 1, 0], [0, 0, 1], [-1, -3, -3]], [3]),
    "chain and eigenvector": ([[-2, 2, 1], [-6, 5, 2], [3, -2, 0]], [1, 2]),
    "two chains": ([[3, -1, 0, 0], [1, 1, 0, 0], [0, 0, 3, 1], [0, 0, -1, 1]], [2, 2]),
    "chain of pairs": ([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-4, -8, -8, -4]], [2, 2]),
    "chain and others": ([[2, 1, 0, 3], [0, 2, 1, 1], [0, 0, -1, 2], [0, 0, 0, 0]], [1, 1, 2]),
}


def exact(number):
    """An integer, or SymPy's Gaussian rational, as ours."""
    return gaussian(*(fmpq(part.p, part.q) for part in sp.sympify(number).as_real_imag()))


def in_sympy(value):
    """An exact number, polynomial or matrix."""
    if isinstance(value, Matrix):
        return sp.Matrix([list(map(in_sympy, row)) for row in value.rows])
    if isinstance(value, Polynomial):
        return sp.Poly([in_sympy(c) for c in reversed(value.coefficients)] or [0], x, domain="QQ_I")
    if isinstance(value, fmpq):
        return sp.Rational(int(value.p), int(value.q))
    return in_sympy(value.real) + sp.I * in_sympy(value.imag)


def polynomial(expression):
    return Polynomial(map(exact, reversed(sp.Poly(expression, x).all_coeffs())))


def floats(value):
    if isinstance(value, Matrix):
        return np.array([list(map(to_complex, row)) for row in value.rows])
    return to_complex(value)


def assert_near(value, due):
    np.testing.assert_allclose(floats(value), np.array(due, dtype=complex), rtol=1e-10, atol=1e-10)


def function_of(terms, family):
    """Σ c·tᵐ·e^{λt} or Σ c·kᵐ·λᵏ in floating point."""
    modes = [(floats(rate), power, floats(c)) for rate, power, c in terms]
    return lambda t: sum(c * t**m * (r**t if family.discrete else np.exp(r * t)) for r, m, c in modes)


class Samples(Random):
    """Real for an even seed, and complex for an odd one."""

    def __init__(self, seed):
        super().__init__(seed)
        self.complex = seed % 2

    def number(self):
        """Never 0."""
        real = fmpq(self.choice([-4, -3, -2, -1, 1, 2, 3, 4]), self.choice([1, 2, 3]))
        return gaussian(real, fmpq(self.complex * self.randint(-2, 2)))

    def polynomial(self, degree):
        return Polynomial([self.number() for _ in range(degree + 1)])

    def matrix(self, height, width):
        return Matrix([[self.number() for _ in range(width)] for _ in range(height)])

    def terms(self):
        """From so few rates that two sums often share one."""
        rates = [fmpq(1), fmpq(-2), gaussian(fmpq(1, 2), fmpq(self.complex))]
        return [(self.choice(rates), self.randint(0, 2), self.number()) for _ in range(3)]
