"""The parts in which a response is worked out. No type asks for them, but working names them."""

from collections.abc import Iterable
from typing import ClassVar

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.grading.fields import Field
from ltigrade.problems.core.quantity import BY_TRANSFORM, rule
from ltigrade.problems.formulas.calculus import convolved
from ltigrade.problems.quantities.responses.driven import Driven
from ltigrade.problems.quantities.responses.in_transform import (
    ForcedOutputTransform,
    ForcedStateTransform,
    FreeOutputTransform,
    FreeStateTransform,
)
from ltigrade.problems.quantities.responses.weighting import WeightingFunction
from ltigrade.problems.quantities.transition.transition import Transition


class InTime(Driven[Matrix[ModeSum]]):
    """A response, or a part of one, as a formula in t or k."""

    letter: ClassVar[str]

    def field(self) -> Field:
        return self.labelled(self.letter, self.given.variable, self.system.C.height)

    def derive(self) -> Matrix[ModeSum]:
        return self.motion.total


class FreeState(InTime):
    letter, of_state, only = "x", True, "free"

    @rule(FreeStateTransform, methods=BY_TRANSFORM)
    def _by_transform(self) -> Matrix[ModeSum]:
        return self[FreeStateTransform].back()

    @rule(Transition)
    def _carried(self) -> Matrix[ModeSum]:
        return self[Transition].value @ self.x0

    def formulas(self) -> Iterable[str]:
        blocks = "J^k" if self.given.discrete else "exp(J*t)"
        return [f"T*{blocks}*T^-1*x0"] * (Transition not in self.work.claims)


class ForcedState(InTime):
    letter, of_state, only = "x", True, "forced"

    @rule(ForcedStateTransform, methods=BY_TRANSFORM)
    def _by_transform(self) -> Matrix[ModeSum]:
        return self[ForcedStateTransform].back()

    @rule(Transition)
    def _by_convolution(self) -> Matrix[ModeSum]:
        return self.motion.convolved(self[Transition].value @ self.system.B)

    def formulas(self) -> Iterable[str]:
        if self.given.discrete or self.u.is_zero() or not is_zero(self.given.origin):
            return ()
        is_steady = all(u.constant() is not None for u in self.u.entries)
        return ["A^-1*(exp(A*t) - I)*B*u"] * is_steady + ["int(exp(A*(t - tau))*B*u(tau), tau, 0, t)"]


class FreeOutput(InTime):
    letter, only = "y", "free"

    @rule(FreeOutputTransform, methods=BY_TRANSFORM)
    def _by_transform(self) -> Matrix[ModeSum]:
        return self[FreeOutputTransform].back()

    @rule(FreeState)
    def _seen(self) -> Matrix[ModeSum] | None:
        return self.system.C @ self[FreeState].value if self.given.model == "matrices" else None


class ForcedOutput(InTime):
    letter, only = "y", "forced"

    @rule(ForcedOutputTransform, methods=BY_TRANSFORM)
    def _by_transform(self) -> Matrix[ModeSum]:
        return self[ForcedOutputTransform].back()

    @rule(ForcedState)
    def _seen(self) -> Matrix[ModeSum] | None:
        if self.given.model != "matrices":
            return None
        return self.system.C @ self[ForcedState].value + self.motion.direct

    @rule(WeightingFunction)
    def _by_convolution(self) -> Matrix[ModeSum]:
        return convolved(self[WeightingFunction].value, self.u, self.domain)
