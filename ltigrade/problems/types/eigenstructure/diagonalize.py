"""T and a diagonal J."""

from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.notation.message import Message
from ltigrade.problems.quantities.eigenstructure.convention import DecompositionProblem
from ltigrade.problems.quantities.eigenstructure.decomposition import Decomposition
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class Diagonalization(Decomposition):
    form = "diagonal"

    def read_givens(self) -> None:
        if self.defective:
            value = next(chain.eigenvalue for chain in self.chains if len(chain.vectors) > 1)
            text = (
                "A is not diagonalizable: {general?one eigenvalue|the eigenvalue {x}} has fewer independent "
                "eigenvectors than it has repeats. Use the type 'jordan_form'."
            )
            raise InputError(Message(text, general=self.given.parameters, x=value).text)


class DiagonalizeProblem(DecompositionProblem):
    name = "diagonalize"
    title = "Diagonalization"
    asks = Diagonalization
    needs = Needs(structures=("distinct", "complex", "repeated"), sizes=(2, 3), diagonalizable=True)

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find an invertible ${T}$ and a diagonal $J$ with {relation}.",
            T=self.symbol,
            relation=self.relation,
        )
