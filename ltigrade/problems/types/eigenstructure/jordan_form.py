"""T and a J in Jordan form."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.quantities.eigenstructure.convention import DecompositionProblem
from ltigrade.problems.quantities.eigenstructure.decomposition import Decomposition
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class JordanForm(Decomposition):
    form = "jordan"


class JordanFormProblem(DecompositionProblem):
    name = "jordan_form"
    title = "Jordan form"
    asks = JordanForm
    needs = Needs(structures=("defective",), sizes=(2, 3))

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find a Jordan form $J$ of $A$, and an invertible ${T}$ with {relation}.",
            T=self.symbol,
            relation=self.relation,
        )
