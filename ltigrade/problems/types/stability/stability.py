"""Stability."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.core.givens import TIME
from ltigrade.problems.models.on_system import STATE_MATRIX, SystemProblem
from ltigrade.problems.quantities.eigenstructure.stability import Stability
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class StabilityProblem(SystemProblem):
    name = "stability"
    title = "Stability"
    takes = (STATE_MATRIX, TIME)
    asks = Stability
    needs = Needs(sizes=(2, 2, 3), every_stability=True)

    def task(self, method: str | None) -> Paragraph:
        return say("Is the system asymptotically stable, marginally stable or unstable?")
