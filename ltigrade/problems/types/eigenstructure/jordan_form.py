"""T and a J in Jordan form."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.models.on_system import MatrixProblem
from ltigrade.problems.quantities.eigenstructure.decomposition import Decomposition
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class JordanForm(Decomposition):
    form = "jordan"


class JordanFormProblem(MatrixProblem):
    name = "jordan_form"
    title = "Jordan form"
    asks = JordanForm
    needs = Needs(structures=("defective",), sizes=(2, 3))

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find a Jordan form $J$ of $A$, and an invertible ${T}$ with $A = {T}*J*{T}^-1$.", T=self.symbol
        )
