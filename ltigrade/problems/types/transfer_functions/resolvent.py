"""The resolvent."""

from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import STATE_MATRIX
from ltigrade.problems.quantities.transforms.resolvent import Resolvent
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class ResolventProblem(ProblemType):
    name = "resolvent"
    title = "Resolvent"
    takes = (STATE_MATRIX, TIME)
    asks = Resolvent

    def context(self) -> Paragraph:
        return say("Consider the matrix")

    def task(self, method: str | None) -> Paragraph:
        text = "Find the resolvent {R}{method? {plain?by inspection|from the adjugate and the determinant}}."
        return say(text, R=self.symbol, method=method, plain=method == "inspection")
