"""The matrix exponential."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import STATE_MATRIX
from ltigrade.problems.quantities.transition.at_instant import TransitionProblem
from ltigrade.problems.quantities.transition.transition import CONTINUOUS_METHODS
from ltigrade.problems.solutions.solution import Paragraph


class ExpmProblem(TransitionProblem):
    name = "expm"
    title = "Matrix exponential"
    takes = (
        STATE_MATRIX,
        Given("t0", "number", "the starting time (default 0)", optional=True, shown=False),
        Given("at", "number", "the time at which to evaluate it", optional=True, shown=False),
    )
    methods = CONTINUOUS_METHODS
    needs = Needs(time="continuous")

    def task(self, method: str | None) -> Paragraph:
        text = (
            "Find the {at?value of the }transition matrix ${symbol}${at? at $t = {at}$}{how?, using {how}}."
        )
        return self.worded(text, method)
