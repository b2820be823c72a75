"""What the properties of a wrong e^{At} or Aᵏ show, where a mistake has too many forms to carry out."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from operator import methodcaller

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum, combine_modes
from ltigrade.algebra.numbers.domain import NUMERIC
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, conjugate, is_zero, same, to_complex
from ltigrade.grading.judges.gaps import is_about, plain_gap
from ltigrade.grading.marks import Finding
from ltigrade.notation.message import Message
from ltigrade.problems.quantities.transition.mistakes import explanation, in_left_quadrant
from ltigrade.problems.quantities.transition.terms import initial_value, solves

_LONGEST_SHIFT = 3
_FAILED = (
    "At {start} your matrix is not I: see entry {entry}.",
    "Your matrix is I at {start}, as it should be. {discrete?One step later it|Its derivative there} must "
    "be A, and is not: see entry {entry}.",
    "{discrete?After {n} steps your matrix|At {start} the derivative of order {n}} must equal $A^{n}$, and "
    "does not: see entry {entry}.",
)


def _among(x: Scalar, values: Iterable[Scalar]) -> bool:
    return any(same(x, value) for value in values)


def _same_set(first: list[Scalar], second: list[Scalar]) -> bool:
    return all(_among(x, second) for x in first) and all(_among(x, first) for x in second)


def _by_property(code: str, matrix: Matrix, discrete: bool) -> Finding:
    """Some mistakes are paid for the eigenvalues found. Any polynomial has those of a nilpotent A."""
    finding = explanation(code, discrete)
    is_unearned = code in ("wrong_basis", "jordan_terms_missing") and matrix.power(matrix.height).is_zero()
    return Finding(finding.hint, code) if is_unearned else finding


class Diagnosis:
    """Of `typed`, a matrix of signals or sequences that is not the transition matrix `key`."""

    def __init__(
        self, typed: Matrix[ModeSum], key: Matrix[ModeSum], spectrum: Spectrum, origin: Scalar = ZERO
    ) -> None:
        self.typed, self.key, self.spectrum, self.origin = typed, key, spectrum, origin
        self.discrete = key[0, 0].discrete
        self.eigenvalues = [value for value, _ in spectrum.eigenvalues]
        self.identity = Matrix.identity(spectrum.size)
        self._known: dict[int, Matrix] = {}

    def _initial(self, order: int) -> Matrix:
        if order not in self._known:
            self._known[order] = self.typed.map(partial(initial_value, order=order))
        return self._known[order]

    def __iter__(self) -> Iterator[Finding]:
        yield from (_by_property(code, self.spectrum.matrix, self.discrete) for code in self._codes())
        yield from self._failed_check()

    @cached_property
    def rates(self) -> list[Scalar]:
        """The eigenvalues that the answer's modes stand for. One more than A can have is enough."""
        found: list[Scalar] = [ZERO] if self.discrete and any(x.impulses for x in self.typed.entries) else []
        for x in self.typed.entries:
            for rate, _, _ in x.terms:
                if len(found) <= self.spectrum.size and not _among(rate, found):
                    found.append(rate)
        return found

    def _codes(self) -> Iterator[str]:
        if self.discrete and self.typed.is_zero() and self._lacks_impulses():
            yield "impulse_terms_missing"
        if not self.rates or any(x.delayed for x in self.typed.entries):
            return
        first = self._initial(0)
        if self.discrete and first != self.identity and self._is_shifted():
            yield "index_shift"
            return
        if not all(_among(rate, self.eigenvalues) for rate in self.rates):
            yield from self._of_other_rates()
            return
        if self.discrete and self._lacks_impulses():
            yield "impulse_terms_missing"
        if len(self.rates) < len(self.eigenvalues):
            kept = [mode for mode in self.spectrum.modes if _among(mode.eigenvalue, self.rates)]
            if self.typed == combine_modes(kept, type(self.key[0, 0])):
                yield "mode_missing"
        elif _highest_power(self.typed) < _highest_power(self.key):
            yield "jordan_terms_missing"
        if first == self.identity:
            # X′(0) or X(1) is the matrix whose transition matrix X is, if there is one.
            other = self._initial(1)
            if other.characteristic() == self.spectrum.characteristic and solves(self.typed, other):
                yield "wrong_basis"
        elif not is_zero(first.determinant()) and solves(self.typed, self.spectrum.matrix):
            yield "scale_factor" if first.shifted(first[0, 0]).is_zero() else "not_normalised"

    def _of_other_rates(self) -> Iterator[str]:
        def are_eigenvalues(change: Callable[[Scalar], Scalar]) -> bool:
            return _same_set(self.rates, [change(value) for value in self.eigenvalues])

        if self.typed == self.identity:
            return  # it shows no mode at all, though 1 is both e^0 and 1ᵗ
        if self.discrete and are_eigenvalues(lambda x: -conjugate(x) if in_left_quadrant(x) else x):
            yield "wrong_quadrant"
        elif are_eigenvalues(lambda x: -x):
            yield "sign_of_a"
        elif all(abs(to_complex(x)) < 100 for x in self.rates + self.eigenvalues) and (
            are_eigenvalues(NUMERIC.exp)
            if self.discrete
            else _same_set([*map(NUMERIC.exp, self.rates)], self.eigenvalues)
        ):
            yield "wrong_time_domain"

    def _lacks_impulses(self) -> bool:
        """Whether it is Aᵏ without some of its impulses, or switched on only once they are over."""
        delays = range(self.spectrum.index(ZERO))
        if not delays:
            return False
        typed = [time for x in self.typed.entries for time, _, _ in x.impulses]
        kept = self.key.map(lambda x: Sequence(x.terms, tuple(d for d in x.impulses if d[0] in typed)))
        return self.typed == kept or any(self.typed == self.key * Sequence.step(fmpq(n + 1)) for n in delays)

    def _is_shifted(self) -> bool:
        """Whether it is Aᵏ⁺ᵐ, or Aᵏ⁻ᵐ from k = m on, whatever it does before."""
        return any(
            # One entry at one instant rules most answers out.
            same(initial_value(early[0, 0]), initial_value(late[0, 0], steps))
            and early == late.map(methodcaller("advanced", steps))
            for steps in range(1, _LONGEST_SHIFT + 1)
            for early, late in ((self.typed, self.key), (self.key, self.typed))
        )

    def _failed_check(self) -> Iterator[Finding]:
        """The first m at which the m-th derivative at the start, or the m-th step, is not Aᵐ."""
        start = Message("{t} = {zero?0|{t}0}", t="k" if self.discrete else "t", zero=is_zero(self.origin))
        A, power = self.spectrum.matrix, self.identity
        for n in range(2 * A.height + 5):
            if entry := plain_gap(self._initial(n), power):
                yield Finding(
                    Message(_FAILED[min(n, 2)], start=start, discrete=self.discrete, n=n, entry=entry)
                )
                return
            power = power @ A


def _highest_power(transition: Matrix[ModeSum]) -> int:
    return max((power for x in transition.entries for _, power, _ in x.terms), default=0)


def failed_value_check(
    typed: Matrix, A: Matrix, key: Matrix, trace_hint: str | Message, name: str = "X"
) -> Iterator[Finding]:
    """Checks that any function of A must pass, on a matrix of numbers."""
    if entry := plain_gap(A @ typed, typed @ A):
        pairs = zip(typed.characteristic().coefficients, key.characteristic().coefficients, strict=True)
        if all(is_about(Matrix([[mine]]), Matrix([[due]])) for mine, due in pairs):
            yield _by_property("wrong_basis", A, discrete=False)
        hint = (
            "Every function of A commutes with A, but for your matrix {X} the products A·{X} and {X}·A "
            "differ in entry {entry}."
        )
        yield Finding(Message(hint, X=name, entry=entry))
    elif plain_gap(Matrix([[typed.trace()]]), Matrix([[key.trace()]])):
        yield Finding(trace_hint)
