"""Linear equations with constant coefficients, taken rate by rate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, as_integer, same
from ltigrade.problems.quantities.transition.terms import advanced


class Terms(NamedTuple):
    """The first `length` of tᵐ·e^{λt} or kᵐ·λᵏ. With no rate, those of δ(k - m)."""

    rate: Scalar | None
    length: int

    def functions(self, family: type[ModeSum]) -> list[ModeSum]:
        spend(self.length)
        if self.rate is None:
            return [family.impulse(fmpq(n)) for n in range(self.length)]
        return [family(((self.rate, n, ONE),)) for n in range(self.length)]

    def coefficients(
        self, column: Matrix[ModeSum], matches: Callable[[Scalar, Scalar], bool] = same
    ) -> Matrix:
        """One column: the coefficient vectors of the functions, one below the other."""
        spend(self.length * column.height)
        found: list[Scalar] = [ZERO] * (self.length * column.height)
        for row, x in enumerate(column.entries):
            own = [(as_integer(time), c) for time, _, c in x.impulses]
            if self.rate is not None:
                own = [(power, c) for rate, power, c in x.terms if matches(rate, self.rate)]
            for n, c in own:
                if n is not None and n < self.length:
                    found[n * column.height + row] += c
        return Matrix.column_of(found)

    def vectors(self, coefficients: Matrix) -> list[Matrix]:
        size = coefficients.height // self.length
        return [Matrix(coefficients.rows[n * size : (n + 1) * size]) for n in range(self.length)]


def terms_in(columns: Iterable[Matrix[ModeSum]]) -> list[Terms]:
    """Enough to write each of these columns."""
    signals = [x for column in columns for x in column.entries]
    found: list[Terms] = []
    for rate, power, _ in (term for x in signals for term in x.terms):
        for place, old in enumerate(found):
            if old.rate is not None and same(old.rate, rate):
                found[place] = Terms(rate, max(power + 1, old.length))
                break
        else:
            found.append(Terms(rate, power + 1))
    last = max((as_integer(time) or 0 for x in signals for time, _, _ in x.impulses), default=-1)
    return found + [Terms(None, last + 1)] * (last >= 0)


class TrialSolution(NamedTuple):
    """A trial solution for one rate. Put into the equation, it gives `system`·`solution` = `right`."""

    terms: Terms
    system: Matrix
    right: Matrix
    solution: Matrix
    value: Matrix[ModeSum]
    resonates: bool


class Operator:
    """Σ Mₙ·Dⁿ, where D is d/dt or the step ahead."""

    def __init__(self, matrices: Sequence[Matrix], family: type[ModeSum]) -> None:
        self.matrices, self.family = matrices, family
        self.size = matrices[0].height

    @classmethod
    def of(cls, p: Polynomial, family: type[ModeSum]) -> Operator:
        """p(D), on one signal."""
        return cls([Matrix([[c]]) for c in p.coefficients or (ZERO,)], family)

    @classmethod
    def of_state(cls, A: Matrix, family: type[ModeSum]) -> Operator:
        """D - A."""
        return cls([-A, Matrix.identity(A.height)], family)

    def __call__(self, x: Matrix[ModeSum]) -> Matrix[ModeSum]:
        total = self.matrices[-1] @ x
        for matrix in reversed(self.matrices[:-1]):
            total = advanced(total.map(self.family.lift)) + matrix @ x
        return total.map(self.family.lift)

    def _trial(self, terms: Terms, forcing: Matrix[ModeSum], resonates: bool) -> TrialSolution | None:
        spend(10 * (terms.length * self.size) ** 2)
        units = Matrix.identity(self.size).columns()
        basis = [unit * function for function in terms.functions(self.family) for unit in units]
        system, right = Matrix.beside(terms.coefficients(self(x)) for x in basis), terms.coefficients(forcing)
        if (solution := system.solve(right)) is None:
            return None
        value = (Matrix.beside(basis) @ solution).map(self.family.lift)
        return TrialSolution(terms, system, right, solution, value, resonates)

    def trials(self, forcing: Matrix[ModeSum]) -> list[TrialSolution]:
        """Each has the forcing's own terms, and as few further powers of time as resonance calls for."""
        found = []
        for rate, count in terms_in([forcing]):
            extras = range(self.size * (len(self.matrices) - 1) + 1)
            found.append(
                next(filter(None, (self._trial(Terms(rate, count + n), forcing, n > 0) for n in extras)))
            )
        return found
