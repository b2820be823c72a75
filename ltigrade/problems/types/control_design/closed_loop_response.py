"""The free response of a loop closed by state feedback."""

from collections.abc import Mapping

from ltigrade.algebra.linear.krylov import krylov_matrix
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.notation.tree import Name
from ltigrade.problems.givens.given import Given
from ltigrade.problems.quantities.design.closed_loop import ClosedLoopState
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.types.control_design.posing import FEEDBACK, PLANT, ClosedLoopProblem


class ClosedLoopResponseProblem(ClosedLoopProblem):
    name = "closed_loop_response"
    title = "Closed-loop response"
    takes = (*PLANT, Given("x0", "vector", "the initial state"), *FEEDBACK)
    asks = ClosedLoopState
    needs = Needs(ports="B", largest=4)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        design, K = cls.design(system, draws)
        closed, own = system.A - system.B @ K if K else None, draws.child("x0")
        starts = [
            Matrix.of_integers([own.choice((-1, 0, 1, 1, 2))] for _ in range(system.size)) for _ in range(9)
        ]
        # It should excite every mode.
        x0 = max(starts, key=lambda x0: (krylov_matrix(closed, x0) if closed else x0).rank())
        return {"A": system.A, "B": system.B, "x0": x0, "time": system.time} | design

    def task(self, method: str | None) -> Paragraph:
        text = "{feedback} Find the state {x} for ${t} >= 0$."
        return say(text, feedback=self.feedback(), x=self.symbol, t=Name(self.given.variable))
