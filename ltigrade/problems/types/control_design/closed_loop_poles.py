"""The poles of a loop closed by state feedback."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.quantities.design.closed_loop import ClosedLoopPoles
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.types.control_design.posing import FEEDBACK, PLANT, ClosedLoopProblem


class ClosedLoopPolesProblem(ClosedLoopProblem):
    name = "closed_loop_poles"
    title = "Closed-loop poles"
    takes = (*PLANT, *FEEDBACK)
    asks = ClosedLoopPoles
    needs = Needs(ports="B", largest=4)

    def task(self, method: str | None) -> Paragraph:
        text = (
            "{feedback} Find the eigenvalues of the closed loop, and write each one as often as it repeats."
        )
        return say(text, feedback=self.feedback())
