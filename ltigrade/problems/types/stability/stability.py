"""Whether a system is asymptotically stable, marginally stable or unstable."""

from ltigrade.algebra.numbers.symbolic import NoClosedForm
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import STATE_MATRIX, SystemProblem, or_input_output
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.types.stability.by_eigenvalues import Stability
from ltigrade.problems.types.stability.by_polynomial import PoleStability, StabilityThroughout
from ltigrade.problems.types.stability.cancelling import cancelled_factor


class StabilityProblem(SystemProblem):
    name = "stability"
    title = "Stability"
    takes = (*or_input_output(STATE_MATRIX), TIME)
    asks = Stability
    needs = Needs(sizes=(2, 2, 3), every_stability=True)

    def quantity(self) -> Stability:
        try:
            return self.work[Stability if self.given.has("A") else PoleStability]
        except InputError as fault:
            if not self.given.parameters or cancelled_factor(self.given):
                raise
            try:
                return self.work[StabilityThroughout]
            except InputError:
                # Roots that were found say best what the answer depends on.
                if isinstance(fault, NoClosedForm):
                    raise
                raise fault from None

    def task(self, method: str | None) -> Paragraph:
        text = (
            "{by_G?Judging by its poles, is|Is} the system asymptotically stable, marginally stable or "
            "unstable?"
        )
        return say(text, by_G=self.given.has("G"))
