"""A basis of the controllable subspace."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import INPUT_MATRIX, STATE_MATRIX, SystemProblem
from ltigrade.problems.quantities.structure.subspaces import ControllableSubspace
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class ControllableSubspaceProblem(SystemProblem):
    name = "controllable_subspace"
    title = "Controllable subspace"
    takes = (STATE_MATRIX, INPUT_MATRIX, TIME)
    asks = ControllableSubspace
    needs = Needs(sizes=(3,), smallest=2, ports="B", hidden="some")

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find a basis of the controllable subspace: the states to which the input can take $x = 0$."
        )
