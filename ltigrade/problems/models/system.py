"""The one model: ẋ = Ax + Bu or x(k + 1) = Ax + Bu, with y = Cx + Du."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from ltigrade.algebra.forms.polynomial import Polynomial, series_quotient
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.linear.spectrum import Spectrum, spectrum_of
from ltigrade.algebra.numbers.domain import Domain
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, reciprocal
from ltigrade.algebra.values import Entry
from ltigrade.errors import InputError
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.solutions.writing import dimensions


@dataclass(frozen=True)
class System:
    """With no B nothing drives it, and with no C its output is its state."""

    spectrum: Spectrum
    B: Matrix
    C: Matrix
    D: Matrix
    discrete: bool = False

    @classmethod
    def from_givens(cls, work: Work) -> System:
        """From G it is a minimal one. From an equation it has the equation's order."""
        given = work.given
        if given.model != "matrices":
            return cls._from_input_and_output(given)
        A = given.matrix("A")
        n = A.height
        B = _fitted(given, "B", (n, None), A) or Matrix.zeros(n, 1)
        C = _fitted(given, "C", (None, n), A) or Matrix.identity(n)
        D = Matrix.zeros(C.height, B.width)
        if given.has("D") and not (typed := given.matrix("D")).is_zero():
            B = B if given.has("B") else Matrix.zeros(n, typed.width)
            D = typed.transpose() if B.width == 1 and typed.shape == (1, C.height) else typed
            if D.shape != (C.height, B.width):
                raise InputError(
                    f"D is {dimensions(D)}. Make it {C.height}×{B.width}: as many rows as C and as many "
                    "columns as B."
                )
        return cls(spectrum_of(A, given.domain), B, C, D, given.discrete)

    @classmethod
    def _from_input_and_output(cls, given: Givens) -> System:
        name = given.model
        G = given.fractions("G") if name == "G" else _uncancelled(*given.equation[:2])
        if any(g.numerator.degree > g.denominator.degree for g in G.entries):
            fault = "depends on inputs that are yet to come" if given.discrete else "differentiates its input"
            raise InputError(
                f"The given {name} is not proper: that system {fault}. Raise the order on the output's side."
            )
        if not any(g.denominator.degree for g in G.entries):
            raise InputError(
                f"The given {name} is a mere gain, with no state. Give a system that has a pole."
            )
        too_large = InputError(f"The given {name} passes the limit of {MAX_SIZE} states.")
        if over_common_denominator(G)[1].degree > MAX_SIZE:
            raise too_large
        system = cls.from_transfer(G, given.domain, given.discrete)
        system = system._reachable_part() if G.height > 1 else system
        if system.A.height > MAX_SIZE:
            raise too_large
        return system

    def _reachable_part(self) -> System:
        rows, count = self.B.transpose(), 0
        while True:
            reduced, pivots = rows.echelon()
            basis = Matrix(reduced.rows[: len(pivots)]).transpose()
            if len(pivots) == count:
                break
            rows, count = Matrix.beside([basis, self.A @ basis]).transpose(), len(pivots)
        A, B = (Matrix(matrix.rows[n] for n in pivots) for matrix in (self.A @ basis, self.B))
        return replace(self, spectrum=spectrum_of(A, self.spectrum.domain), B=B, C=self.C @ basis)

    @classmethod
    def from_transfer(cls, G: Matrix[Rational], domain: Domain, discrete: bool = False) -> System:
        """For a proper G with a pole. The states are y and its derivatives, less the input's share."""
        denominator, outputs = over_common_denominator(G)[1], range(G.height)
        D, *markov = _series(G, denominator.degree + 1)
        A = Matrix(
            [x if i == j else ZERO for x in row for j in outputs]
            for row in companion(denominator).rows
            for i in outputs
        )
        B = Matrix(row for block in markov for row in block.rows)
        C = Matrix(Matrix.identity(A.height).rows[: G.height])
        return cls(spectrum_of(A, domain), B, C, D, discrete)

    @classmethod
    def from_equation(
        cls, of_y: Polynomial, of_u: Polynomial, domain: Domain, discrete: bool = False
    ) -> System:
        """of_y(d/dt)·y = of_u(d/dt)·u, or the same in shifts. A factor that the two share keeps its state."""
        return cls.from_transfer(_uncancelled(of_y, of_u), domain, discrete)

    @property
    def A(self) -> Matrix:
        return self.spectrum.matrix

    def with_state_matrix(self, A: Matrix) -> System:
        return replace(self, spectrum=Spectrum(A, self.spectrum.domain))

    def without_feedthrough(self) -> System:
        return replace(self, D=self.D * ZERO)

    def showing_its_state(self) -> System:
        return replace(self, C=Matrix.identity(self.A.height), D=self.B * ZERO)

    @cached_property
    def numerators(self) -> Matrix[Rational]:
        """H(s)·det(sI - A): those of the transfer function before anything cancels."""
        return self.C @ self.spectrum.adjugate @ self.B + self.D * Rational(self.spectrum.characteristic)

    @cached_property
    def transfer(self) -> Matrix[Rational]:
        return self.spectrum.over_characteristic(self.numerators)

    def markov_parameters(self, count: int) -> list[Matrix]:
        """D, CB, CAB, …: the impulse response's first values, and H's coefficients in powers of 1/s."""
        parameters, reached = [self.D], self.B
        while len(parameters) < count:
            parameters.append(self.C @ reached)
            reached = self.A @ reached
        return parameters

    def realizes(self, G: Matrix[Rational]) -> bool:
        """Two proper fractions of degree at most n are equal if 2n + 1 terms in 1/s are."""
        n = self.A.height
        is_proper = all(g.numerator.degree <= g.denominator.degree <= n for g in G.entries)
        return is_proper and _series(G, 2 * n + 1) == self.markov_parameters(2 * n + 1)


def _uncancelled(of_y: Polynomial, of_u: Polynomial) -> Matrix[Rational]:
    return Matrix([[Rational(of_u.scaled(reciprocal(of_y.leading)), of_y.monic())]])


def _fitted(given: Givens, name: str, shape: tuple[int | None, int | None], A: Matrix) -> Matrix | None:
    """B or C, which may be typed as a row or as a column."""
    if not given.has(name):
        return None
    matrix, n, line = given.matrix(name), A.height, "row" if shape[0] else "column"
    matrix = matrix.transpose() if matrix.shape == (shape[1] or 1, shape[0] or 1) else matrix
    if (matrix.height if shape[0] else matrix.width) != n:
        raise InputError(
            f"{name} is {dimensions(matrix)}, but A is {dimensions(A)}. Give {name} one {line} for each "
            f"state: {n}."
        )
    return matrix


def _series(G: Matrix[Rational], count: int) -> list[Matrix]:
    """The first coefficients of a proper G in powers of 1/s."""

    def series(g: Rational) -> list[Scalar]:
        powers = range(g.denominator.degree, g.denominator.degree - count, -1)
        top, bottom = (
            [p.coefficient(n) if n >= 0 else ZERO for n in powers] for p in (g.numerator, g.denominator)
        )
        return series_quotient(top, bottom)

    rows = [[series(g) for g in row] for row in G.rows]
    return [Matrix([terms[n] for terms in row] for row in rows) for n in range(count)]


def over_common_denominator(transform: Matrix[Entry]) -> tuple[Matrix[Rational], Polynomial]:
    """(N, q) with transform = N/q, for the least such q. N holds polynomials."""
    entries = transform.map(Rational.lift)
    common = Polynomial([ONE])
    for entry in entries.entries:
        common *= entry.denominator // common.gcd(entry.denominator)
    return entries.map(lambda entry: Rational(entry.numerator * (common // entry.denominator))), common
