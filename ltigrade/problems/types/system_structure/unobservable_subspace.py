"""A basis of the unobservable subspace."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import OUTPUT_MATRIX, STATE_MATRIX, SystemProblem
from ltigrade.problems.quantities.structure.subspaces import UnobservableSubspace
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class UnobservableSubspaceProblem(SystemProblem):
    name = "unobservable_subspace"
    title = "Unobservable subspace"
    takes = (STATE_MATRIX, OUTPUT_MATRIX, TIME)
    asks = UnobservableSubspace
    needs = Needs(sizes=(3,), smallest=2, ports="C", hidden="some")

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find a basis of the unobservable subspace: the initial states whose free output is always 0."
        )
