"""What the properties of a wrong e^{At} or Aᵏ show, where a mistake has too many forms to carry out."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from flint import fmpq

from ltigrade.algebra.functions import exp
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ZERO, Scalar, conjugate, is_zero, same, to_complex
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.grading.marks import Finding
from ltigrade.problems.transition.mistakes import explanation, in_left_quadrant, with_rates
from ltigrade.problems.transition.terms import advanced, initial_value

# A smaller gap, relative to the largest entry, may come from rounding that the rules allow.
_PLAIN_GAP = 0.02
_LONGEST_SHIFT = 3


def plain_gap(typed: Matrix, due: Matrix) -> str | None:
    """The entry, as `(2,1)`, in which two matrices of numbers differ most, if rounding cannot explain it."""
    pairs = {place: (to_complex(typed[place]), to_complex(due[place])) for place in typed.places()}
    (row, column), (x, y) = max(pairs.items(), key=lambda item: abs(item[1][0] - item[1][1]))
    scale = max(abs(x) for pair in pairs.values() for x in pair)
    return f"({row + 1},{column + 1})" if abs(x - y) > _PLAIN_GAP * scale else None


def _among(x: Scalar, values: Iterable[Scalar]) -> bool:
    return any(same(x, value) for value in values)


def _same_set(first: list[Scalar], second: list[Scalar]) -> bool:
    return all(_among(x, second) for x in first) and all(_among(x, first) for x in second)


class Diagnosis:
    """Of `typed`, a matrix of signals or sequences that is not the transition matrix `key`."""

    def __init__(self, typed: Matrix, key: Matrix, spectrum: Spectrum, discrete: bool, start: str) -> None:
        """`start` names the first instant: `0`, `t0` or `k0`."""
        self.typed = typed
        self.key = key
        self.spectrum = spectrum
        self.discrete = discrete
        self.start = start
        self.eigenvalues = [value for value, _ in spectrum.eigenvalues]
        self.identity = Matrix.identity(spectrum.size)

    def __iter__(self) -> Iterator[Finding]:
        for code in self._codes():
            yield explanation(code, self.discrete)
        if hint := self._failed_check():
            yield Finding(hint)

    @cached_property
    def rates(self) -> list[Scalar]:
        """The eigenvalues that the answer's modes stand for. One more than A can have is enough."""
        found = [ZERO] if self.discrete and any(x.impulses for x in self.typed.entries) else []
        for x in self.typed.entries:
            for rate, _, _ in x.terms:
                if len(found) <= self.spectrum.size and not _among(rate, found):
                    found.append(rate)
        return found

    @cached_property
    def first(self) -> Matrix:
        return self.typed.map(initial_value)

    @cached_property
    def second(self) -> Matrix:
        """X′(0) or X(1), which is the matrix whose transition matrix X is, if there is one."""
        return self.typed.map(lambda x: initial_value(x, 1))

    def _codes(self) -> Iterator[str]:
        if not self.rates or any(x.delayed for x in self.typed.entries):
            return
        if not all(_among(rate, self.eigenvalues) for rate in self.rates):
            yield from self._of_other_rates()
            return
        if self.discrete:
            yield from self._of_first_steps()
        if len(self.rates) < len(self.eigenvalues):
            if self.typed.equals(with_rates(self.key, lambda rate: _among(rate, self.rates))):
                yield "mode_missing"
        elif _highest_power(self.typed) < _highest_power(self.key):
            yield "jordan_terms_missing"
        if not self.first.equals(self.identity):
            yield from self._of_wrong_start()
        elif self._has_eigenvalues_of_a(self.second) and self._solves(self.second):
            yield "wrong_basis"

    def _of_other_rates(self) -> Iterator[str]:
        def are_eigenvalues(change: Callable[[Scalar], Scalar]) -> bool:
            return _same_set(self.rates, [change(value) for value in self.eigenvalues])

        if self.discrete and are_eigenvalues(lambda x: -conjugate(x) if in_left_quadrant(x) else x):
            yield "wrong_quadrant"
        elif are_eigenvalues(lambda x: -x):
            yield "sign_of_a"
        elif all(abs(to_complex(x)) < 100 for x in self.rates + self.eigenvalues) and (
            are_eigenvalues(exp) if self.discrete else _same_set([*map(exp, self.rates)], self.eigenvalues)
        ):
            yield "wrong_time_domain"

    def _of_first_steps(self) -> Iterator[str]:
        def lacks_impulses(typed: ModeSum, key: ModeSum) -> bool:
            gap = key - typed
            return not gap.terms and not any(_among(k, (j for j, _, _ in typed.impulses)) for k, _, _ in gap.impulses)

        if all(map(lacks_impulses, self.typed.entries, self.key.entries)):
            yield "impulse_terms_missing"

    def _of_wrong_start(self) -> Iterator[str]:
        if self.discrete and self._is_shifted():
            yield "index_shift"
        elif not is_zero(self.first.determinant()) and self._solves(self.spectrum.matrix):
            yield "scale_factor" if self.first.equals(self.identity * self.first[0, 0]) else "not_normalised"

    def _is_shifted(self) -> bool:
        """Whether it is Aᵏ⁺ᵐ, or Aᵏ⁻ᵐ from k = m on, whatever it does before."""
        for steps in range(1, _LONGEST_SHIFT + 1):
            for early, late in ((self.typed, self.key), (self.key, self.typed)):
                # One entry at one instant rules most answers out.
                if same(initial_value(early[0, 0]), late[0, 0].at(fmpq(steps))) and early.equals(
                    late.map(lambda x, steps=steps: x.advanced(steps))  # type: ignore[misc]
                ):
                    return True
        return False

    def _has_eigenvalues_of_a(self, matrix: Matrix) -> bool:
        return (matrix.characteristic() - self.spectrum.characteristic).is_zero()

    def _solves(self, matrix: Matrix) -> bool:
        """Whether X′ = MX, or X(k + 1) = MX(k)."""
        if not self.second.equals(matrix @ self.first):
            return False
        return advanced(self.typed).equals(matrix @ self.typed)

    def _failed_check(self) -> str | None:
        start = f"{'k' if self.discrete else 't'} = {self.start}"
        if entry := plain_gap(self.first, self.identity):
            return f"At {start} your matrix is not I: see entry {entry}."
        if entry := plain_gap(self.second, self.spectrum.matrix):
            where = "One step later your matrix" if self.discrete else "Its derivative there"
            return f"At {start} your matrix is I, as it should be. {where} must be A, and is not: see entry {entry}."
        return self._failed_later_check()

    def _failed_later_check(self) -> str | None:
        """The first m at which the m-th derivative at the start, or the m-th step, is not Aᵐ."""
        power = self.spectrum.matrix
        for order in range(2, 2 * self.spectrum.size + 5):
            power = power @ self.spectrum.matrix
            if entry := plain_gap(self.typed.map(lambda x, m=order: initial_value(x, m)), power):  # type: ignore[misc]
                if self.discrete:
                    return f"After {order} steps your matrix must equal A^{order}, and does not: see entry {entry}."
                return (
                    f"At t = {self.start} the derivative of order {order} must equal A^{order}, and yours does "
                    f"not: see entry {entry}."
                )
        return None


def _highest_power(transition: Matrix) -> int:
    return max((power for x in transition.entries for _, power, _ in x.terms), default=0)


def failed_value_check(typed: Matrix, matrix: Matrix, key: Matrix, trace: str) -> Iterator[Finding]:
    """Checks that any function of A must pass. `trace` says what its trace is."""
    if entry := plain_gap(matrix @ typed, typed @ matrix):
        yield Finding(
            f"Every function of A commutes with A, but for your matrix X the products AX and XA differ in "
            f"entry {entry}."
        )
    elif plain_gap(Matrix([[typed.trace()]]), Matrix([[key.trace()]])):
        yield Finding(f"The diagonal entries must add up to {trace}, and yours do not.")
