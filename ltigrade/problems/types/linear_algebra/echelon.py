"""What the rank, the null space and the range share: the reduced row echelon form of A."""

from collections.abc import Iterable

from ltigrade.notation.express import express
from ltigrade.problems.models.on_system import SystemQuantity, V
from ltigrade.problems.quantities.elimination.expansion import cross_products, written_determinant
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, combination, indexed


class ByEchelon(SystemQuantity[V]):
    methods = ("gauss_jordan",)

    def read_givens(self) -> None:
        self.reduced, self.pivots = self.A.echelon()
        self.free = [j for j in range(self.A.width) if j not in self.pivots]

    def workings(self) -> Iterable[object]:
        return [self.reduced, *super().workings()]

    def _reduction(self) -> Step:
        why = (
            "Row operations keep the solutions of $A*x = 0$, and so every linear relation between the "
            "columns. In the reduced form, both can be read off."
        )
        blocks = GaussJordan(self.A).blocks() or [say("$A$ is in reduced row echelon form already.")]
        return step("Bring $A$ to reduced row echelon form", why, *blocks)

    def _pivot_sentence(self) -> Paragraph:
        text = "{at?{at#The only pivot is in column|The pivots are in columns} {at}|There is no pivot}."
        return say(text, at=[j + 1 for j in self.pivots])

    def _independence(self) -> list[Block]:
        """A square part of the pivot columns whose determinant is not 0."""
        if not self.pivots:
            return [say("Every column of $A$ is zero.")]
        if len(self.pivots) == 1:
            return [say("Column {j} is not zero, so on its own it is independent.", j=self.pivots[0] + 1)]
        rows = self.A.transpose().echelon()[1]
        square = self.A.part(rows, self.pivots)
        text = (
            "The determinant of rows {i} and columns {j} of $A$ is not 0, so these columns are independent:"
        )
        crosswise = [cross_products(square)] if square.height == 2 else []
        lead = say(text, i=[i + 1 for i in rows], j=[j + 1 for j in self.pivots])
        return [lead, chain(written_determinant(square), *crosswise, square.determinant())]

    def check(self, method: str | None) -> Step:
        columns = self.A.columns()
        blocks: list[Block] = []
        if self.free and self.pivots:
            blocks.append(say("The reduced form shows how each other column $a_j$ is made from them:"))
            for j in self.free:
                weights = [(self.reduced[row, j], pivot) for row, pivot in enumerate(self.pivots)]
                named = combination((weight, indexed("a", pivot)) for weight, pivot in weights)
                filled = combination((weight, express(columns[pivot])) for weight, pivot in weights)
                blocks.append(chain(named, filled, columns[j], indexed("a", j)))
        why = "The pivot columns of $A$ must be independent, and must give all the others."
        return step("Check", why, *self._independence(), *blocks)
