"""The motion that an initial state and an input give rise to, and its defining property."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Mode, combine_modes
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, same
from ltigrade.errors import InputError
from ltigrade.notation.message import Message
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.transition.terms import advanced, initial_value


def read_initial_state(given: Givens, size: int) -> Matrix:
    """A lone 0 is the zero vector, as in books."""
    x0 = given.matrix("x0") if given.has("x0") else Matrix.zeros(size, 1)
    if x0.height == 1 and x0.is_zero():
        return Matrix.zeros(size, 1)
    if x0.height != size:
        fault = "x0 has {n} {n#entry|entries}, but A is {size}×{size}. Give x0 one for each state."
        raise InputError(Message(fault, n=x0.height, size=size).text)
    return x0


def seen_through(
    modes: Iterable[Mode], left: Matrix, right: Matrix, family: type[ModeSum]
) -> Matrix[ModeSum]:
    """left·e^{At}·right or left·Aᵏ·right, from the modes of the transition matrix."""
    return combine_modes([mode._replace(matrix=left @ (mode.matrix @ right)) for mode in modes], family)


def without_impulses(signal: ModeSum) -> ModeSum:
    return type(signal)(signal.terms, (), signal.delayed)


def impulse_weights(signals: Matrix[ModeSum], time: Scalar) -> Matrix:
    return signals.map(lambda x: sum((c for moment, _, c in x.impulses if same(moment, time)), ZERO))


def initial_values(signals: Matrix[ModeSum], order: int = 0) -> Matrix:
    return signals.map(lambda signal: initial_value(signal, order))


@dataclass(frozen=True)
class Motion:
    """The parts of a system's output. `modes` are those of its transition matrix, or a mistaken one."""

    system: System
    x0: Matrix
    u: Matrix[ModeSum]
    modes: list[Mode]

    @cached_property
    def free(self) -> Matrix[ModeSum]:
        return seen_through(self.modes, self.system.C, self.x0, type(self.u[0, 0]))

    @cached_property
    def kernel(self) -> Matrix[ModeSum]:
        return seen_through(self.modes, self.system.C, self.system.B, type(self.u[0, 0]))

    @cached_property
    def forced(self) -> Matrix[ModeSum]:
        """Without the direct term."""
        return self.convolved(self.kernel)

    @cached_property
    def direct(self) -> Matrix[ModeSum]:
        return self.system.D @ self.u

    @cached_property
    def total(self) -> Matrix[ModeSum]:
        return self.free if self.u.is_zero() else self.free + self.forced + self.direct

    def convolved(self, kernel: Matrix[ModeSum]) -> Matrix[ModeSum]:
        """∫₀ᵗ kernel(t - τ)·u(τ) dτ, or Σ kernel(k - 1 - n)·u(n) over 0 ≤ n < k."""
        inputs = [(j, signal) for j, signal in enumerate(self.u.entries) if not signal.is_zero()]
        family, domain = type(self.u[0, 0]), self.system.spectrum.domain
        return Matrix([family.total(row[j].driven_by(u, domain) for j, u in inputs)] for row in kernel.rows)

    def first_state(self) -> Matrix:
        """x0, after the jump that an impulse at the start gives it in continuous time."""
        return self.x0 if self.system.discrete else self.x0 + self.system.B @ impulse_weights(self.u, ZERO)

    def slope_due(self, x: Matrix[ModeSum]) -> Matrix[ModeSum]:
        """Ax + Bu, between the impulses in continuous time."""
        u = self.u if self.system.discrete else self.u.map(without_impulses)
        return self.system.A @ x + self.system.B @ u

    def has_state(self, x: Matrix[ModeSum]) -> bool:
        """The defining property: x starts at x0, obeys the state equation, and jumps only at impulses."""
        if not self.system.discrete:
            moments = [onset for signal in x.entries for onset, _ in signal.delayed]
            moments += [time for u in self.u.entries for time, _, _ in u.impulses if not same(time, ZERO)]
            if any(signal.impulses for signal in x.entries) or not all(self._jumps(x, at) for at in moments):
                return False
        return initial_values(x) == self.first_state() and advanced(x) == self.slope_due(x)

    def _jumps(self, x: Matrix[ModeSum], moment: Scalar) -> bool:
        """Whether x jumps just as far as the input's impulses make it."""

        def jump(signal: ModeSum) -> Scalar:
            late = next((terms for onset, terms in signal.delayed if same(onset, moment)), ())
            return type(signal)(late).at(moment, self.system.spectrum.domain)

        return x.map(jump) == self.system.B @ impulse_weights(self.u, moment)
