"""Pole placement by state feedback."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.quantities.design.gain import FeedbackGain
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.types.control_design.posing import PLANT, POLES, GainProblem


class PolePlacementProblem(GainProblem):
    name = "pole_placement"
    title = "Pole placement"
    takes = (*PLANT, POLES, TIME)
    asks = FeedbackGain
    needs = Needs(ports="BK", largest=4)

    def task(self, method: str | None) -> Paragraph:
        text = (
            "Find {unique?the|a} gain $K$ for which the feedback $u = -K*x$ puts the {poles#pole|poles} of "
            "the closed loop at {poles}{how?, {how}}."
        )
        return self.worded(text, method)
