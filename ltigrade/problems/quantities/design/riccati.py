"""The stabilizing solution of an algebraic Riccati equation, from the stable half of its Hamiltonian."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from math import prod

from flint import acb, acb_mat, fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import factors, repeated, roots
from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.hurwitz import has_decaying_roots
from ltigrade.algebra.linear.krylov import polynomial_of, unreached_polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import NUMERIC, Domain
from ltigrade.algebra.numbers.parameters import probe
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, ball, bits, real_part, textbook_order
from ltigrade.algebra.numbers.symbolic import NoClosedForm, Symbolic, shared_atoms
from ltigrade.algebra.values import has_balls, numbers_in
from ltigrade.errors import Undecided
from ltigrade.problems.quantities.design.symmetric import lyapunov_side
from ltigrade.problems.solutions.writing import has_parameters

_MOST_ROOTS, _MOST_TERMS, _MOST_BITS = 3, 2, 8  # of a closed form that reads better than its decimals


def _blocks(*rows: list[Matrix]) -> Matrix:
    return Matrix(line for row in rows for line in Matrix.beside(row).rows)


def _of_square(f: Polynomial) -> Polynomial:
    """f(s²)."""
    return Polynomial(x for c in f.coefficients for x in (c, ZERO))


def _at_probes(x: Symbolic) -> Scalar:
    """For a fraction of polynomials in the parameters."""
    values = [probe(atom.key) for atom in x.atoms]
    return x.numerator(*values) / x.denominator(*values)


def _stable_half(factor: Polynomial, domain: Domain) -> Polynomial:
    """The factor of f(s²) that has its stable roots, for a monic f whose roots are simple."""
    c = factor.coefficients
    if factor.degree == 1:
        return Polynomial([domain.sqrt(-c[0]), ONE])
    if factor.degree == 2:
        constant = domain.sqrt(c[0])
        return Polynomial([constant, domain.sqrt(2 * constant - c[1]), ONE])
    for piece, _ in factors(_of_square(factor)):
        if piece.degree == factor.degree and has_decaying_roots(piece, discrete=False):
            return piece
    return Polynomial.with_roots(-NUMERIC.sqrt(ball(w)) for w in repeated(roots(factor))).map(real_part)


def _is_tidy(value: Matrix | Polynomial) -> bool:
    surds = [x for x in numbers_in(value) if type(x) is Symbolic]
    atoms = shared_atoms(*surds)
    radicands = [x for atom in atoms if atom.kind == "sqrt" for x in atom.arguments]
    written = radicands if isinstance(value, Polynomial) else surds + radicands
    is_short = all(
        bits(x) <= _MOST_BITS and (type(x) is not Symbolic or len(x.numerator) <= _MOST_TERMS)
        for x in written
    )
    return is_short and len(atoms) <= _MOST_ROOTS and not has_balls(value)


@dataclass(frozen=True)
class Riccati:
    """Q is positive semidefinite, and R positive definite."""

    A: Matrix
    B: Matrix
    Q: Matrix
    R: Matrix
    discrete: bool

    def obstacle(self) -> str | None:
        """Why no gain both stabilizes the system and gives the least cost."""
        if not has_decaying_roots(unreached_polynomial(self.A, self.B), self.discrete):
            return (
                "(A, B) is not stabilizable: a mode that does not decay is out of the input's reach, so no "
                "gain stabilizes the system. Change A or B."
            )
        if not has_decaying_roots(unreached_polynomial(self.A.transpose(), self.Q), self.discrete):
            return (
                "(A, Q) is not detectable: a mode that does not decay costs nothing, so the least cost does "
                "not stabilize the system. Give that mode a weight in Q."
            )
        return None

    def beside(self, P: Matrix) -> "Riccati":
        """With no closed forms left in it, if P has none."""
        return self._in_balls() if has_balls(P) else self

    def _with_numbers(self, number: Callable[[Symbolic], Scalar]) -> "Riccati":
        A, B, Q, R = (
            matrix.map(lambda x: number(x) if type(x) is Symbolic else x)
            for matrix in (self.A, self.B, self.Q, self.R)
        )
        return Riccati(A, B, Q, R, self.discrete)

    def _in_balls(self) -> "Riccati":
        return self._with_numbers(Symbolic.constant)

    def _may_have_closed_form(self) -> bool:
        """Far quicker than trying: what does not factor at one value does not factor in general."""
        atoms = shared_atoms(*numbers_in([self.A, self.B, self.Q, self.R]))
        if any(atom.kind != "parameter" for atom in atoms):
            return True
        in_squares = self._with_numbers(_at_probes)._in_squares
        return all(
            f.degree < 3 or power > 1 or len(factors(_of_square(f))) > 1 for f, power in factors(in_squares)
        )

    @cached_property
    def G(self) -> Matrix:
        return self.B @ self.R.inverse() @ self.B.transpose()

    @cached_property
    def hamiltonian(self) -> Matrix:
        """In discrete time, the Cayley transform of the symplectic pencil, so that A may be singular."""
        A, G, Q = self.A, self.G, self.Q
        if not self.discrete:
            return _blocks([A, -G], [-Q, -A.transpose()])
        total = _blocks([A.shifted(-1), G], [-Q, A.transpose().shifted(-1)])
        return _solved(total, _blocks([A.shifted(1), -G], [-Q, -A.transpose().shifted(1)]))

    @property
    def _in_squares(self) -> Polynomial:
        """The Hamiltonian's characteristic polynomial is even."""
        return Polynomial(self.hamiltonian.characteristic().coefficients[::2])

    def _stable_factor(self, domain: Domain) -> Polynomial:
        halves = (_stable_half(f, domain) for f, power in factors(self._in_squares) for _ in range(power))
        return prod(halves, start=Polynomial([ONE]))

    def poles(self, P: Matrix, domain: Domain) -> list[Scalar]:
        """Of the optimal loop. Where P is in balls, the exact Hamiltonian gives them more surely."""
        if not has_balls(P):
            return repeated(roots((self.A - self.B @ self.gain(P)).characteristic(), domain))
        stable = [-NUMERIC.sqrt(w) for w in repeated(roots(self._in_balls()._in_squares))]
        return sorted(((1 + s) / (1 - s) if self.discrete else s for s in stable), key=textbook_order)

    def _from_factor(self, factor: Polynomial, stable: bool) -> Matrix:
        """The columns of [I; P] span the null space of p(H)."""
        n = self.A.height
        image = polynomial_of(self.hamiltonian if stable else -self.hamiltonian, factor)
        left, right = (image.part(range(2 * n), range(start, start + n)) for start in (0, n))
        return _solved(right, -left)

    def solution(self, domain: Domain, stable: bool = True) -> Matrix:
        """In closed form where that is tidy. Unless `stable`, the one that mirrors every pole."""
        if any(map(has_parameters, numbers_in([self.A, self.B, self.Q, self.R]))):
            if not self._may_have_closed_form():
                raise NoClosedForm
            return self._from_factor(self._stable_factor(domain), stable)
        with suppress(NoClosedForm, ZeroDivisionError):  # nested roots may not be independent
            is_worth_trying = domain.closed and _is_tidy(factor := self._stable_factor(domain))
            if is_worth_trying and _is_tidy(P := self._from_factor(factor, stable)):
                return P
        numeric = self._in_balls()
        return numeric._from_factor(numeric._stable_factor(NUMERIC), stable)

    def gain(self, P: Matrix) -> Matrix:
        pushed = self.B.transpose() @ P
        if self.discrete:
            return _solved(self.R + pushed @ self.B, pushed @ self.A)
        return self.R.inverse() @ pushed

    def saving(self, P: Matrix) -> Matrix:
        """The term that is quadratic in P."""
        return (self.A.transpose() @ P if self.discrete else P) @ self.B @ self.gain(P)

    def residual(self, P: Matrix) -> Matrix:
        return lyapunov_side(self.A, P, self.discrete) - self.saving(P) + self.Q

    def stabilizes(self, K: Matrix) -> bool:
        return has_decaying_roots((self.A - self.B @ K).characteristic(), self.discrete)

    def iterates(self) -> Iterator[Matrix]:
        """Of the Riccati difference equation, from P = Q."""
        P = self.Q
        while True:
            P += self.residual(P)
            yield P


def _solved(matrix: Matrix, right: Matrix) -> Matrix:
    """The X with matrix·X = right, for independent columns. Plain elimination would widen balls too much."""
    if not has_balls([matrix, right]):
        if (exact := matrix.solve(right)) is None:
            raise ZeroDivisionError
        return exact
    spend(matrix.height * matrix.width * (matrix.width + right.width))
    left, known = (acb_mat([[ball(x) for x in row] for row in each.rows]) for each in (matrix, right))
    try:
        found = (left.transpose() * left).solve(left.transpose() * known)
    except ZeroDivisionError:
        raise Undecided("The numbers of this system lie too far apart. Rescale its states.") from None
    return Matrix(
        [acb(x.real) if not x.contains(0) or x.rad() > 1e-60 else fmpq(0) for x in row]
        for row in found.tolist()
    )
