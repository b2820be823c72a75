"""The eigenvalues."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.models.on_system import MatrixProblem
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class EigenvaluesProblem(MatrixProblem):
    name = "eigenvalues"
    title = "Eigenvalues"
    asks = Eigenvalues
    needs = Needs(sizes=(2, 3))

    def task(self, method: str | None) -> Paragraph:
        return say("Find the eigenvalues of $A$, and write each one as often as it repeats.")
