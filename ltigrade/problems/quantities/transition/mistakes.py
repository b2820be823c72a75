"""The typical mistakes in e^{At} and Aᵏ, carried out on the problem's own matrix."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from math import factorial

from flint import fmpq

from ltigrade.algebra.jordan import jordan_chains, jordan_form, real_jordan_form
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ONE, Scalar, conjugate, is_real, is_zero, same, sign, whole_power
from ltigrade.algebra.spectrum import Mode, Spectrum, combine_modes
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.problems.quantities.transition.terms import has_pairs, mode_function

# Code -> (share of the points, hint). Where the wording depends on time, continuous comes first.
_EXPLANATIONS: dict[str, tuple[float, *tuple[str, ...]]] = {
    "transposed": (
        0.5,
        "Rows and columns are exchanged. Column j must be the free response from the j-th unit vector.",
    ),
    "entrywise": (
        0.0,
        "The exponential of a matrix is not taken entry by entry. It is the series I + At + (At)^2/2! + …, "
        "whose powers are matrix products.",
        "A matrix power is not taken entry by entry: A^2 is the matrix product of A with itself.",
    ),
    "wrong_basis": (
        0.3,
        "Your answer belongs to another matrix with the same eigenvalues. If you changed basis, check that "
        "the columns of T are eigenvectors of A in the order of J, and that T stands on the left and its "
        "inverse on the right.",
    ),
    "sign_of_a": (
        0.3,
        "The eigenvalues in your answer have the wrong sign, as if the matrix were -A. The modes come from "
        "the roots of det(sI - A).",
        "The eigenvalues in your answer have the wrong sign, as if the matrix were -A. The modes come from "
        "the roots of det(zI - A).",
    ),
    "mode_missing": (
        0.3,
        "A mode is missing. Every eigenvalue contributes its own terms, however fast they die out.",
    ),
    "jordan_terms_missing": (
        0.3,
        "A repeated eigenvalue here lacks eigenvectors, so its Jordan block adds terms with powers of t. "
        "Some of them are missing.",
        "A repeated eigenvalue here lacks eigenvectors, so its Jordan block adds terms with powers of k "
        "(delayed impulses, for the eigenvalue 0). Some of them are missing.",
    ),
    "factorial_missing": (
        0.7,
        "A factorial is missing: in the exponential of a Jordan block, t^m is divided by m!.",
        "A factorial is missing: in the power of a Jordan block, k(k - 1)…(k - m + 1) is divided by m!.",
    ),
    "exponent_not_lowered": (
        0.6,
        "In the power of a Jordan block, the exponent of the eigenvalue drops by one for each place "
        "above the diagonal. Yours stays at k.",
    ),
    "rotation_sign": (
        0.6,
        "The sine terms have the wrong sign, so your solution turns the wrong way. Check that the sign of "
        "ω in the block matches the eigenvector that you used.",
    ),
    "wrong_quadrant": (
        0.6,
        "The angle of a complex eigenvalue is in the wrong quadrant. Sketch the eigenvalue: atan(ω/σ) is "
        "its angle only when the real part σ is positive.",
    ),
    "impulse_terms_missing": (
        0.6,
        "Your formula holds for large k but not for the first steps. A zero eigenvalue contributes impulse "
        "terms, which vanish after them.",
    ),
    "index_shift": (0.5, "Your formula is shifted in k. At the first step it must give the identity matrix."),
    "start_ignored": (
        0.5,
        "Time is not counted from the start. The transition matrix depends on the elapsed time t - t0.",
        "Steps are not counted from the start. The transition matrix depends on the elapsed steps k - k0.",
    ),
    "wrong_time_domain": (
        0.2,
        "Your modes are powers of the eigenvalues, as in discrete time. In continuous time they are "
        "exponentials e^(λt).",
        "Your modes are exponentials, as in continuous time. In discrete time they are powers λ^k.",
    ),
    "scale_factor": (
        0.3,
        "Your matrix is off by a constant factor, so it does not start at I. Check the determinant that "
        "you divided by when inverting.",
    ),
    "not_normalised": (
        0.3,
        "Each of your columns solves the state equation, but together they do not start at I. Check the "
        "inverse that multiplies on the right.",
    ),
}


def explanation(code: str, discrete: bool) -> Finding:
    share, *hints = _EXPLANATIONS[code]
    return Finding(hints[-1 if discrete else 0], code, share)


def with_rates(transition: Matrix, keep: Callable[[Scalar], bool]) -> Matrix:
    """Only the modes whose eigenvalue passes. Impulses are the modes of the eigenvalue 0."""
    impulses_stay = keep(fmpq(0))
    return transition.map(
        lambda x: type(x)(tuple(term for term in x.terms if keep(term[0])), x.impulses * impulses_stay)
    )


class TransitionMistakes:
    def __init__(self, spectrum: Spectrum, transition: Matrix[ModeSum], origin: Scalar) -> None:
        self.spectrum = spectrum
        self.transition = transition
        self.family = type(transition[0, 0])
        self.discrete = self.family.discrete
        self.origin = origin

    def __iter__(self) -> Iterator[Mistake[Matrix[ModeSum]]]:
        """The most telling first. Those with one code are forms of the same mistake."""
        if not is_zero(self.origin):
            yield self._mistake("start_ignored", partial(self.shifted, self.origin))
            yield self._mistake("start_ignored", partial(self.shifted, 2 * self.origin))
        if not self.spectrum.matrix.is_diagonal():
            yield self._mistake("transposed", self.transition.transpose)
            yield self._mistake("entrywise", self.entrywise)
            if any(map(is_zero, self.spectrum.matrix.entries)):
                yield self._mistake("entrywise", partial(self.entrywise, zeros_stay=True))
        yield from self._of_jordan_blocks()
        yield from self._of_complex_pairs()
        if self.discrete:
            yield self._mistake("impulse_terms_missing", self.without_impulses)
            yield self._mistake("index_shift", partial(self.shifted, ONE))
            yield self._mistake("index_shift", partial(self.shifted, -ONE))
        if len(self.spectrum.eigenvalues) > 1:
            yield self._mistake("mode_missing", self.without_last_mode)
        if not self.spectrum.matrix.is_zero():
            yield self._mistake("sign_of_a", self.negated)
        yield self._mistake("wrong_basis", self.similarity_reversed)

    def _mistake(
        self, code: str, carry_out: Callable[[], Matrix[ModeSum] | None]
    ) -> Mistake[Matrix[ModeSum]]:
        return explanation(code, self.discrete).giving(carry_out)

    def _of_jordan_blocks(self) -> Iterator[Mistake[Matrix[ModeSum]]]:
        orders = [mode.order for mode in self.spectrum.modes]
        for limit in range(1, max(orders) + 1):
            yield self._mistake("jordan_terms_missing", partial(self.truncated, limit))
        if max(orders) > 1:
            yield self._mistake("factorial_missing", partial(self.mode_by_mode, no_factorial))
        if self.discrete and any(mode.order and not is_zero(mode.eigenvalue) for mode in self.spectrum.modes):
            yield self._mistake("exponent_not_lowered", partial(self.mode_by_mode, not_lowered))

    def _of_complex_pairs(self) -> Iterator[Mistake[Matrix[ModeSum]]]:
        if not has_pairs(self.spectrum):
            return
        yield self._mistake("rotation_sign", partial(self.with_eigenvalues, conjugate))
        if self.discrete and any(in_left_quadrant(value) for value, _ in self.spectrum.eigenvalues):
            # atan(ω/σ) is the angle of -λ, and atan|ω/σ| that of its conjugate.
            for turn in (lambda x: -x, lambda x: -conjugate(x)):
                yield self._mistake("wrong_quadrant", partial(self.in_other_quadrant, turn))

    def entrywise(self, zeros_stay: bool = False) -> Matrix:
        return self.spectrum.matrix.map(
            lambda a: self.family() if zeros_stay and is_zero(a) else mode_function(a, 0, self.discrete)
        )

    def truncated(self, limit: int) -> Matrix:
        return combine_modes([mode for mode in self.spectrum.modes if mode.order < limit], self.family)

    def mode_by_mode(self, change: Callable[[Mode], Mode]) -> Matrix:
        return combine_modes([*map(change, self.spectrum.modes)], self.family)

    def with_eigenvalues(self, change: Callable[[Scalar], Scalar]) -> Matrix:
        """The same coefficients with other rates."""
        return self.transition.map(
            lambda x: x.of([(change(rate), power, c) for rate, power, c in x.terms], x.impulses)
        )

    def in_other_quadrant(self, turn: Callable[[Scalar], Scalar]) -> Matrix:
        return self.with_eigenvalues(lambda x: turn(x) if in_left_quadrant(x) else x)

    def negated(self) -> Matrix:
        def negate(x: ModeSum) -> ModeSum:
            terms = [(-rate, m, -c if m % 2 and not self.discrete else c) for rate, m, c in x.terms]
            return type(x)(tuple(terms), tuple((k, 0, -c if k.p % 2 else c) for k, _, c in x.impulses))

        return self.transition.map(negate)

    def without_impulses(self) -> Matrix | None:
        if not self.spectrum.multiplicity(fmpq(0)) or len(self.spectrum.eigenvalues) == 1:
            return None
        return with_rates(self.transition, lambda rate: not is_zero(rate))

    def without_last_mode(self) -> Matrix | None:
        last = self.spectrum.eigenvalues[-1][0]
        rest = with_rates(self.transition, lambda x: not same(x, last) and not same(x, conjugate(last)))
        return None if rest.is_zero() else rest

    def shifted(self, by: Scalar) -> Matrix:
        """The formula with t + by for t, or k + by for k."""
        if self.discrete:
            return self.transition.map(lambda x: x.advanced(int(by.p)))
        return self.transition.map(lambda x: x.of(x.advanced_terms(x.terms, by, self.spectrum.domain)))

    @cached_property
    def _basis(self) -> Matrix:
        return (real_jordan_form if self.spectrum.is_real else jordan_form)(jordan_chains(self.spectrum))[0]

    def similarity_reversed(self) -> Matrix | None:
        """T⁻¹·e^{Jt}·T. Any wrong T is found by `diagnosis`; this one is for the marker's key."""
        if self.spectrum.matrix.is_triangular():
            return None
        twice = self._basis @ self._basis
        back = twice.inverse()
        modes = [mode._replace(matrix=back @ mode.matrix @ twice) for mode in self.spectrum.modes]
        return combine_modes(modes, self.family)


def in_left_quadrant(eigenvalue: Scalar) -> bool:
    return not is_real(eigenvalue) and sign(eigenvalue) < 0


def no_factorial(mode: Mode) -> Mode:
    return mode._replace(matrix=mode.matrix * fmpq(factorial(mode.order)))


def not_lowered(mode: Mode) -> Mode:
    if is_zero(mode.eigenvalue):
        return mode
    return mode._replace(matrix=mode.matrix * whole_power(mode.eigenvalue, mode.order))
