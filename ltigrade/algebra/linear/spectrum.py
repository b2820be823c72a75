"""Eigenvalues and mode matrices, from which every function of a matrix follows."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial, series_quotient
from ltigrade.algebra.forms.rational import Rational, ratio
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import NUMERIC, Domain
from ltigrade.algebra.numbers.scalars import (
    IMAGINARY,
    ONE,
    ZERO,
    AnyEntry,
    Gaussian,
    Scalar,
    conjugate,
    imaginary_part,
    is_real,
    real_part,
    same,
)
from ltigrade.algebra.values import Entry

Family = TypeVar("Family", bound=ModeSum)


class Mode(NamedTuple):
    """`matrix` is the coefficient of 1/(s - eigenvalue)^(order + 1) in (sI - A)⁻¹."""

    eigenvalue: Scalar
    order: int
    matrix: Matrix


class Spectrum:
    """The eigenstructure of a square matrix."""

    def __init__(self, matrix: Matrix, domain: Domain = NUMERIC) -> None:
        self.matrix = matrix
        self.domain = domain
        self.size = matrix.height

    @cached_property
    def is_real(self) -> bool:
        return all(map(is_real, self.matrix.entries))

    @cached_property
    def characteristic(self) -> Polynomial:
        return self.matrix.characteristic()

    @cached_property
    def eigenvalues(self) -> list[tuple[Scalar, int]]:
        """The distinct eigenvalues with their algebraic multiplicities."""
        return roots(self.characteristic, self.domain)

    @property
    def repeated_eigenvalues(self) -> list[Scalar]:
        return repeated(self.eigenvalues)

    def multiplicity(self, eigenvalue: Scalar) -> int:
        return next((count for value, count in self.eigenvalues if same(value, eigenvalue)), 0)

    def index(self, eigenvalue: Scalar) -> int:
        """The size of the eigenvalue's largest Jordan block."""
        return sum(same(mode.eigenvalue, eigenvalue) for mode in self.modes)

    @cached_property
    def powers(self) -> list[Matrix]:
        """I, A, …, Aⁿ⁻¹."""
        powers = [Matrix.identity(self.size), self.matrix]
        while len(powers) < self.size:
            powers.append(powers[-1] @ self.matrix)
        return powers[: self.size]

    def hermite_basis(self, eigenvalue: Scalar, count: int) -> list[Polynomial]:
        """For each order, the polynomial of degree below n that takes A to that mode matrix."""
        factor = Polynomial([-eigenvalue, ONE])
        others = self.characteristic
        for _ in range(count):
            others //= factor
        series = series_quotient([ONE] + [ZERO] * (count - 1), others.taylor(eigenvalue, count))
        multiples = [others]
        while len(multiples) < count:
            multiples.append(multiples[-1] * factor)
        return [
            sum((multiples[n].scaled(series[n - order]) for n in range(order, count)), Polynomial())
            for order in range(count)
        ]

    def polynomial_of(self, polynomial: Polynomial) -> Matrix:
        """p(A), for p of degree below n."""
        weights = [polynomial.coefficient(n) for n in range(self.size)]
        if any(type(w) is Gaussian for w in weights):
            # Two rational products are much quicker than one complex one.
            parts = Matrix([map(real_part, weights), map(imaginary_part, weights)]) @ self._stack
            flat: list[Scalar] = [a + IMAGINARY * b for a, b in zip(*parts.rows, strict=True)]
        else:
            flat = (Matrix([weights]) @ self._stack).entries
        return Matrix(flat[start : start + self.size] for start in range(0, len(flat), self.size))

    @cached_property
    def _stack(self) -> Matrix:
        return Matrix(power.entries for power in self.powers)

    @cached_property
    def modes(self) -> list[Mode]:
        """The non-zero mode matrices."""
        modes: list[Mode] = []
        for eigenvalue, count in self.eigenvalues:
            mirror = conjugate(eigenvalue)
            if self.is_real and (twins := [mode for mode in modes if same(mode.eigenvalue, mirror)]):
                modes += [Mode(eigenvalue, twin.order, twin.matrix.map(conjugate)) for twin in twins]
                continue
            for order, polynomial in enumerate(self.hermite_basis(eigenvalue, count)):
                matrix = self.polynomial_of(polynomial)
                if order and matrix.is_zero():
                    break
                modes.append(Mode(eigenvalue, order, matrix))
        return modes

    def function(self, taylor: Callable[[Scalar, int], AnyEntry]) -> Matrix[AnyEntry]:
        """f(A), where `taylor(λ, m)` is f⁽ᵐ⁾(λ)/m!."""
        parts = [mode.matrix * taylor(mode.eigenvalue, mode.order) for mode in self.modes]
        return sum(parts[1:], parts[0])

    def transition(self, family: type[Family]) -> Matrix[Family]:
        """e^{At} as a matrix of `Signal`s, or Aᵏ as a matrix of `Sequence`s."""
        return combine_modes(self.modes, family)

    @cached_property
    def adjugate(self) -> Matrix[Rational]:
        """adj(sI - A)."""
        series = self.matrix.adjugate_series()[1]
        span = range(self.size)
        return Matrix([Rational(Polynomial(m[i, j] for m in series)) for j in span] for i in span)

    @cached_property
    def resolvent(self) -> Matrix[Rational]:
        """(sI - A)⁻¹."""
        return self.over_characteristic(self.adjugate)

    def over_characteristic(self, numerators: Matrix[Entry]) -> Matrix[Rational]:
        return numerators.map(lambda top: ratio(Rational.lift(top).numerator, self.characteristic))


@lru_cache(maxsize=32)
def _shared(entries: tuple[tuple[str, ...], ...], domain: Domain) -> Spectrum:
    return Spectrum(Matrix(map(fmpq, row) for row in entries), domain)


def spectrum_of(matrix: Matrix, domain: Domain) -> Spectrum:
    """The parts of one problem share a matrix, and so share the work on it."""
    if all(type(x) is fmpq and x.height_bits() < 32 for x in matrix.entries):
        return _shared(tuple(tuple(map(str, row)) for row in matrix.rows), domain)
    return Spectrum(matrix, domain)


def combine_modes(modes: list[Mode], family: type[Family]) -> Matrix[Family]:
    """The inverse transform of Σ matrix/(s - eigenvalue)^(order + 1)."""
    height, width = modes[0].matrix.shape
    return Matrix(
        [
            family.from_fractions([(value, order, m.rows[i][j]) for value, order, m in modes])
            for j in range(width)
        ]
        for i in range(height)
    )
