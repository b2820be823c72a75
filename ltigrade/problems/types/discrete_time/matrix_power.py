"""The power of a matrix."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import STATE_MATRIX
from ltigrade.problems.quantities.transition.at_instant import TransitionProblem
from ltigrade.problems.quantities.transition.transition import DISCRETE_METHODS
from ltigrade.problems.solutions.solution import Paragraph


class MatrixPowerProblem(TransitionProblem):
    name = "matrix_power"
    title = "Matrix power"
    takes = (
        STATE_MATRIX,
        Given("k0", "integer", "the first step (default 0)", optional=True, shown=False),
        Given("at", "integer", "the step at which to evaluate it", optional=True, shown=False),
    )
    methods = DISCRETE_METHODS
    needs = Needs(time="discrete")

    def task(self, method: str | None) -> Paragraph:
        text = (
            "Find the transition matrix ${symbol}$ at $k = {at}${how?, using {how}}."
            if self.given.has("at")
            else "Find a formula for the transition matrix ${symbol}$ that holds for every "
            "$k >= {start}${how?, using {how}}."
        )
        return self.worded(text, method)
