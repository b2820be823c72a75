"""The characteristic polynomial."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.models.on_system import MatrixProblem
from ltigrade.problems.quantities.eigenstructure.characteristic import Characteristic
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.solutions.writing import eigenvalue_letter


class CharPolyProblem(MatrixProblem):
    name = "char_poly"
    title = "Characteristic polynomial"
    asks = Characteristic
    needs = Needs(sizes=(3,))

    def task(self, method: str | None) -> Paragraph:
        x = eigenvalue_letter(self.given.matrix("A"))
        return say("Find the characteristic polynomial $p({x}) = det({x}*I - A)$.", x=x)
