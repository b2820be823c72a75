"""The motion that an initial state and an input give rise to, and its defining property."""

from functools import cached_property

from ltigrade.algebra.domain import Domain
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ZERO, Scalar, same
from ltigrade.algebra.spectrum import Mode, combine_modes
from ltigrade.errors import InputError
from ltigrade.problems.core.givens import Givens
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.transition.terms import advanced, initial_value


def read_initial_state(given: Givens, size: int) -> Matrix:
    x0 = given.matrix("x0") if given.has("x0") else Matrix.zeros(size, 1)
    if x0.height != size:
        raise InputError(f"x0 has {x0.height} entries, but A is {size}×{size}. Give x0 one for each state.")
    return x0


def drive(kernel: Matrix, u: Matrix, family: type[ModeSum], domain: Domain) -> Matrix:
    """∫₀ᵗ kernel(t - τ)·u(τ) dτ, or Σ kernel(k - 1 - n)·u(n) over 0 ≤ n < k."""
    inputs = [(j, signal) for j, signal in enumerate(u.entries) if not signal.is_zero()]
    return Matrix.column_of(
        family.total(row[j].driven_by(signal, domain) for j, signal in inputs) for row in kernel.rows
    )


def seen_through(modes: list[Mode], left: Matrix | None, right: Matrix) -> list[Mode]:
    """The modes of left·e^{At}·right."""
    return [
        Mode(value, order, matrix @ right if left is None else left @ matrix @ right)
        for value, order, matrix in modes
    ]


class Motion:
    """The parts of a response, from the modes of e^{At}x₀ and of e^{At}B, or of C times them."""

    def __init__(
        self, free: list[Mode], kernel: list[Mode], u: Matrix, family: type[ModeSum], domain: Domain
    ) -> None:
        self.free_modes = free
        self.kernel_modes = kernel
        self.u = u
        self.family = family
        self.domain = domain

    @cached_property
    def free(self) -> Matrix:
        return combine_modes(self.free_modes, self.family)

    @cached_property
    def kernel(self) -> Matrix:
        return combine_modes(self.kernel_modes, self.family)

    @cached_property
    def forced(self) -> Matrix:
        """Without the direct term Du."""
        return drive(self.kernel, self.u, self.family, self.domain)

    @cached_property
    def total(self) -> Matrix:
        return self.free if self.u.is_zero() else self.free + self.forced


def without_impulses(signal: ModeSum) -> ModeSum:
    return type(signal)(signal.terms, (), signal.delayed)


def impulse_weight(signal: ModeSum, time: Scalar) -> Scalar:
    return sum((c for moment, _, c in signal.impulses if same(moment, time)), ZERO)


def first_state(model: System, x0: Matrix, u: Matrix) -> Matrix:
    """x0, after the jump that an impulse at the start gives it in continuous time."""
    return x0 if u[0, 0].discrete else x0 + model.B @ u.map(lambda signal: impulse_weight(signal, ZERO))


def slope_due(model: System, x: Matrix, u: Matrix) -> Matrix:
    """Ax + Bu, between the impulses in continuous time."""
    return model.A @ x + model.B @ (u if u[0, 0].discrete else u.map(without_impulses))


def is_solution(model: System, x0: Matrix, u: Matrix, x: Matrix, domain: Domain) -> bool:
    """The defining property: x starts at x0, obeys the state equation, and jumps only at impulses."""
    if x.map(initial_value) != first_state(model, x0, u):
        return False
    if not u[0, 0].discrete:
        if any(signal.impulses for signal in x.entries):
            return False
        moments = [onset for signal in x.entries for onset, _ in signal.delayed]
        moments += [time for signal in u.entries for time, _, _ in signal.impulses if not same(time, ZERO)]
        for moment in moments:
            jumps = Matrix.column_of(_jump(signal, moment, domain) for signal in x.entries)
            if jumps != model.B @ Matrix.column_of(impulse_weight(s, moment) for s in u.entries):
                return False
    return advanced(x) == slope_due(model, x, u)


def _jump(signal: ModeSum, moment: Scalar, domain: Domain) -> Scalar:
    late = next((terms for onset, terms in signal.delayed if same(onset, moment)), ())
    return type(signal)(late).at(moment, domain)
