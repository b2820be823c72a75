"""What the derivations of e^{At} and Aᵏ share: their symbols, and the modes in real form."""

from math import perm

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.domain import Domain
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Scalar,
    imaginary_part,
    is_real,
    real_part,
    same,
    sign,
    whole_power,
)
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node


def family_of(discrete: bool) -> type[ModeSum]:
    return Sequence if discrete else Signal


def transition_symbol(discrete: bool, of: str | Node = "A", clock: Node | None = None) -> Node:
    """e^{At} or Aᵏ, of the matrix or number with this letter or formula."""
    base = Name(of) if isinstance(of, str) else of
    time = clock or Name("k" if discrete else "t")
    return formula("{A}^{time}" if discrete else "e^({A}*{time})", A=base, time=time)


def mode_function(eigenvalue: Scalar, order: int, discrete: bool) -> ModeSum:
    """tᵐ/m!·e^{λt}, or (k choose m)·λᵏ⁻ᵐ, which is δ(k - m) for λ = 0."""
    return family_of(discrete).from_fractions([(eigenvalue, order, ONE)])


def has_pairs(spectrum: Spectrum) -> bool:
    """Whether A is real with complex eigenvalues, which then come in conjugate pairs."""
    return spectrum.is_real and not all(is_real(value) for value, _ in spectrum.eigenvalues)


def is_lower(eigenvalue: Scalar) -> bool:
    """Whether it lies below the real axis, so that its conjugate speaks for the pair."""
    return sign(imaginary_part(eigenvalue)) < 0


def real_modes(spectrum: Spectrum, discrete: bool) -> list[ModeSum]:
    """The n functions that every entry of the transition matrix combines. They are real if A is."""
    functions: list[ModeSum] = []
    for eigenvalue, count in spectrum.eigenvalues:
        own = [mode_function(eigenvalue, order, discrete) for order in range(count)]
        if not spectrum.is_real or is_real(eigenvalue):
            functions += own
        elif not is_lower(eigenvalue):
            functions += [part(function) for function in own for part in (real_part, imaginary_part)]
    return functions


def initial_value(x: ModeSum, order: int = 0) -> Scalar:
    """The derivative of this order at t = 0, or the value at k = order. Either takes e^{At} or Aᵏ to Aᵐ."""
    if x.discrete:
        total = sum((c for time, _, c in x.impulses if time == order), ZERO)
        return sum(
            (c * whole_power(rate, order) * order**m for rate, m, c in x.terms if order or not m), total
        )
    return sum(
        (c * whole_power(rate, order - m) * perm(order, m) for rate, m, c in x.terms if m <= order), ZERO
    )


def advanced(transition: Matrix[ModeSum]) -> Matrix[ModeSum]:
    """X′(t) or X(k + 1): the side of the state equation that must equal AX."""
    return transition.map(lambda x: x.advanced(1) if isinstance(x, Sequence) else Signal.lift(x).derivative())


def clock_forward(x: ModeSum, by: Scalar, domain: Domain) -> ModeSum:
    """The formula with t + by for t, or k + by for k. It has no delayed terms."""
    impulses = [(time - by, 0, c) for time, _, c in x.impulses if sign(time - by) >= 0]
    return x.of(x.advanced_terms(x.terms, by, domain), impulses)


def _coefficient_table(formulas: Matrix[ModeSum]) -> Matrix:
    """For each row, its coefficients: one column for each term that occurs anywhere in a column."""
    columns: list[list[Scalar]] = []
    for entries in zip(*formulas.rows, strict=True):
        found: list[tuple[Scalar, int, list[Scalar]]] = []
        for row, x in enumerate(entries):
            # An impulse takes the power -1, which keeps its time apart from any rate.
            for rate, power, c in (*x.terms, *((time, -1, c) for time, _, c in x.impulses)):
                column = next((cs for other, m, cs in found if m == power and same(other, rate)), None)
                if column is None:
                    found.append((rate, power, column := list[Scalar]([ZERO] * len(entries))))
                column[row] = c
        columns += [column for _, _, column in found]
    return Matrix(columns).transpose() if columns else Matrix.zeros(formulas.height, 1)


def solves(formulas: Matrix[ModeSum], matrix: Matrix) -> bool:
    """Whether X′ = AX or X(k + 1) = AX(k). Coefficients multiply far quicker than formulas."""
    rows, size = _coefficient_table(Matrix(formulas.rows + advanced(formulas).rows)).rows, formulas.height
    return matrix @ Matrix(rows[:size]) == Matrix(rows[size:])


def is_transition_of(transition: Matrix[ModeSum], matrix: Matrix) -> bool:
    """The defining property: it starts at I and solves the state equation."""
    return transition.map(initial_value) == Matrix.identity(matrix.height) and solves(transition, matrix)
