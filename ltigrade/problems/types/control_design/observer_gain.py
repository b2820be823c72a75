"""The gain of a full-order observer."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.models.on_system import OUTPUT_MATRIX, STATE_MATRIX
from ltigrade.problems.quantities.design.gain import ObserverGain
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.types.control_design.posing import POLES, GainProblem


class ObserverGainProblem(GainProblem):
    name = "observer_gain"
    title = "Observer gain"
    takes = (
        STATE_MATRIX,
        Given("B", "matrix", "not needed for the gain", optional=True),
        OUTPUT_MATRIX,
        POLES,
        TIME,
    )
    asks = ObserverGain
    needs = Needs(ports="C", largest=4)
    slowest = 2

    def task(self, method: str | None) -> Paragraph:
        text = (
            "An observer corrects its estimate $hat(x)$ by $L*(y - C*hat(x))$, so that its error has the "
            "state matrix $A - L*C$. Find {unique?the|a} gain $L$ that puts the observer's "
            "{poles#pole|poles} at {poles}{how?, {how}}."
        )
        return self.worded(text, method)
