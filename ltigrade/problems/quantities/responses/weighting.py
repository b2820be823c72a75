"""The impulse response h, by which a system weights its earlier inputs."""

from collections.abc import Iterable
from functools import cached_property

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO
from ltigrade.grading.fields import Field
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import BY_TRANSFORM, rule
from ltigrade.problems.formulas.calculus import transformed_back
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.responses.motion import seen_through
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.quantities.transition.transition import Transition


class WeightingFunction(SystemQuantity[Matrix[ModeSum]]):
    counts_from_zero = True

    def field(self) -> Field:
        t = self.given.variable
        symbol = formula("h({t})", t=Name(t))
        is_kernel = self.system.D.is_zero() and not self.given.discrete  # which g may stand for
        return Field("matrix", symbol, shape=self.system.D.shape, variable=t, labels=("g(t)",) * is_kernel)

    @cached_property
    def kernel(self) -> Matrix[ModeSum]:
        """Ce^{At}B or CAᵏB."""
        return seen_through(self.spectrum.modes, self.system.C, self.system.B, self.given.family)

    def _response(self, kernel: Matrix[ModeSum], u: ModeSum) -> Matrix[ModeSum]:
        return kernel.map(lambda g: g.driven_by(u)) + self.system.D * u

    def derive(self) -> Matrix[ModeSum]:
        return self._response(self.kernel, self.given.family.impulse(ZERO))

    @rule(Transfer, methods=BY_TRANSFORM)
    def _transformed_back(self) -> Matrix[ModeSum]:
        return self[Transfer].value.map(lambda H: transformed_back(H, self.given.family, self.domain))

    @rule(Transition)
    def _through_ports(self) -> Matrix[ModeSum]:
        kernel = self.system.C @ self[Transition].value @ self.system.B
        return self._response(kernel, self.given.family.impulse(ZERO))

    def formulas(self) -> Iterable[str]:
        return ["C*exp(A*t)*B" + " + D*delta(t)" * self.given.has("D")] * (not self.given.discrete)
