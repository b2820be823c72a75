"""The linear-quadratic regulator."""

from collections.abc import Mapping

from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import SystemProblem
from ltigrade.problems.quantities.design.regulator import Regulator
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.types.control_design.drawing import draw_weights
from ltigrade.problems.types.control_design.posing import PLANT, WEIGHTS, cost, weights_note


class LqrProblem(SystemProblem):
    name = "lqr"
    title = "Linear-quadratic regulator (LQR)"
    takes = (*PLANT, *WEIGHTS, TIME)
    asks = Regulator
    needs = Needs(ports="BQ", companion=True, largest=3)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        return {"A": system.A, "B": system.B, "time": system.time} | draw_weights(system, draws)[0]

    def task(self, method: str | None) -> Paragraph:
        text = (
            "The feedback $u = -K*x$ is to minimize the cost ${cost}$. Find {P?the stabilizing solution $P$ "
            "of the Riccati equation{K?, and }}{K?the gain $K$}.{note}"
        )
        asked = {name: self.is_asked(name) for name in "PK"}
        return say(text, cost=cost(self.given.discrete), note=weights_note(self), **asked)
