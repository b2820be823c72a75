"""The typical mistakes in e^{At} and Aᵏ, carried out on the problem's own matrix."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from math import factorial

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.jordan import jordan_chains, jordan_form, real_jordan_form
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Mode, Spectrum, combine_modes
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Scalar,
    conjugate,
    is_real,
    is_zero,
    same,
    sign,
    whole_power,
)
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.message import Message
from ltigrade.problems.quantities.transition.terms import clock_forward, has_pairs, mode_function

_EXPLANATIONS = {  # code: (share of the points, hint)
    "transposed": (
        0.5,
        "Rows and columns are exchanged. Column j must be the free response from the j-th unit vector.",
    ),
    "entrywise": (
        0.0,
        "{discrete?A matrix power is not taken entry by entry: $A^2$ is the matrix product of A with itself."
        "|The exponential of a matrix is not taken entry by entry. It is the series "
        "$I + A*t + (A*t)^2/2 + dots$, whose powers are matrix products.}",
    ),
    "wrong_basis": (
        0.3,
        "Your answer belongs to another matrix with the same eigenvalues. If you changed basis, check that "
        "the columns of {T} are eigenvectors of A in the order of J, and that {T} stands on the left and its "
        "inverse on the right.",
    ),
    "sign_of_a": (
        0.3,
        "The eigenvalues in your answer have the wrong sign, as if the matrix were -A. The modes come from "
        "the roots of det({discrete?z|s}I - A).",
    ),
    "mode_missing": (
        0.3,
        "A mode is missing. Every eigenvalue contributes its own terms, however fast they die out.",
    ),
    "jordan_terms_missing": (
        0.3,
        "A repeated eigenvalue here lacks eigenvectors, so its Jordan block adds terms with powers of "
        "{discrete?k (delayed impulses, for the eigenvalue 0)|t}. Some of them are missing.",
    ),
    "factorial_missing": (
        0.7,
        "A factorial is missing: in the {discrete?power|exponential} of a Jordan block, "
        "{discrete?k(k - 1)…(k - m + 1)|$t^m$} is divided by m!.",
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
        "{discrete?Steps are|Time is} not counted from the start. The transition matrix depends on the "
        "elapsed {discrete?steps k - k0|time t - t0}.",
    ),
    "wrong_time_domain": (
        0.2,
        "{discrete?Your modes are exponentials, as in continuous time. In discrete time they are powers "
        "$lambda^k$."
        "|Your modes are powers of the eigenvalues, as in discrete time. In continuous time they are "
        "exponentials $exp(lambda*t)$.}",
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
    share, hint = _EXPLANATIONS[code]
    return Finding(Message(hint, discrete=discrete), code, share)


class TransitionMistakes:
    def __init__(self, spectrum: Spectrum, transition: Matrix[ModeSum], origin: Scalar = ZERO) -> None:
        self.spectrum, self.transition, self.origin = spectrum, transition, origin
        self.family = type(transition[0, 0])

    def __iter__(self) -> Iterator[Mistake[Matrix[ModeSum]]]:
        return (explanation(code, self.family.discrete).giving(way) for code, way in self._ways())

    def _ways(self) -> Iterator[tuple[str, Callable[[], Matrix[ModeSum] | None]]]:
        """The most telling first. Those with one code are forms of the same mistake."""
        A, modes, discrete = self.spectrum.matrix, self.spectrum.modes, self.family.discrete
        if not is_zero(self.origin):
            yield from (("start_ignored", partial(self.shifted, self.origin * n)) for n in (1, 2))
        if not A.is_diagonal():
            yield "transposed", self.transition.transpose
            yield "entrywise", lambda: self.entrywise(zeros_stay=False)
            if any(map(is_zero, A.entries)):
                yield "entrywise", lambda: self.entrywise(zeros_stay=True)
        for limit in range(1, (highest := max(mode.order for mode in modes)) + 1):
            kept = [mode for mode in modes if mode.order < limit]
            yield "jordan_terms_missing", partial(self.of_modes, kept)
        if highest > 1:
            yield "factorial_missing", lambda: self.of_modes(map(no_factorial, modes))
        if discrete and any(mode.order and not is_zero(mode.eigenvalue) for mode in modes):
            yield "exponent_not_lowered", lambda: self.of_modes(map(not_lowered, modes))
        if has_pairs(self.spectrum):
            yield "rotation_sign", lambda: self.turned(conjugate, everywhere=True)
            if discrete and any(in_left_quadrant(mode.eigenvalue) for mode in modes):
                # atan(ω/σ) is the angle of -λ, and atan|ω/σ| that of its conjugate.
                yield "wrong_quadrant", lambda: self.turned(lambda x: -x)
                yield "wrong_quadrant", lambda: self.turned(lambda x: -conjugate(x))
        if discrete:
            yield "impulse_terms_missing", lambda: self.without(ZERO)
            yield from (("index_shift", partial(self.shifted, by)) for by in (ONE, -ONE))
        yield "mode_missing", lambda: self.without(modes[-1].eigenvalue)
        if not A.is_zero():
            yield "sign_of_a", lambda: self.of_modes(map(negated, modes))
        if not A.is_triangular():
            yield "wrong_basis", self.similarity_reversed

    def of_modes(self, modes: Iterable[Mode]) -> Matrix[ModeSum]:
        return combine_modes(list(modes), self.family)

    def entrywise(self, zeros_stay: bool) -> Matrix[ModeSum]:
        mode = partial(mode_function, order=0, discrete=self.family.discrete)
        return self.spectrum.matrix.map(lambda a: self.family() if zeros_stay and is_zero(a) else mode(a))

    def turned(self, turn: Callable[[Scalar], Scalar], everywhere: bool = False) -> Matrix[ModeSum]:
        """The same coefficients, with the rates turned: those in the left quadrants, or all."""

        def change(x: ModeSum) -> ModeSum:
            terms = [(turn(r) if everywhere or in_left_quadrant(r) else r, m, c) for r, m, c in x.terms]
            return x.of(terms, x.impulses)

        return self.transition.map(change)

    def without(self, eigenvalue: Scalar) -> Matrix[ModeSum] | None:
        """Without its modes and those of its conjugate, if it has some and others are left."""
        modes, pair = self.spectrum.modes, (eigenvalue, conjugate(eigenvalue))
        rest = [mode for mode in modes if not any(same(mode.eigenvalue, x) for x in pair)]
        return self.of_modes(rest) if 0 < len(rest) < len(modes) else None

    def shifted(self, by: Scalar) -> Matrix[ModeSum]:
        return self.transition.map(lambda x: clock_forward(x, by, self.spectrum.domain))

    def similarity_reversed(self) -> Matrix[ModeSum]:
        """T⁻¹·e^{Jt}·T. Any wrong T is found by `diagnosis`; this one is for the marker's key."""
        basis, _ = (real_jordan_form if self.spectrum.is_real else jordan_form)(jordan_chains(self.spectrum))
        twice = basis @ basis
        back = twice.inverse()
        return self.of_modes(mode._replace(matrix=back @ mode.matrix @ twice) for mode in self.spectrum.modes)


def negated(mode: Mode) -> Mode:
    return Mode(-mode.eigenvalue, mode.order, -mode.matrix if mode.order % 2 else mode.matrix)


def in_left_quadrant(eigenvalue: Scalar) -> bool:
    return not is_real(eigenvalue) and sign(eigenvalue) < 0


def no_factorial(mode: Mode) -> Mode:
    return mode._replace(matrix=mode.matrix * factorial(mode.order))


def not_lowered(mode: Mode) -> Mode:
    if is_zero(mode.eigenvalue):
        return mode
    return mode._replace(matrix=mode.matrix * whole_power(mode.eigenvalue, mode.order))
