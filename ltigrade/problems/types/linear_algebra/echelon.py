"""What the rank, the null space and the range share: the reduced row echelon form of A."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import ClassVar, TypeVar

from ltigrade.algebra.matrix import Matrix
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.notation.express import express
from ltigrade.phrases import listed
from ltigrade.problems.core.givens import Given
from ltigrade.problems.models.on_system import MatrixProblem, SystemQuantity
from ltigrade.problems.quantities.elimination.expansion import determinant_blocks, written_determinant
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan, Triangulation
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, combination, indexed
from ltigrade.problems.types.linear_algebra.matrices import ANY_SHAPE, deficient_matrix

V = TypeVar("V")


class ByEchelon(SystemQuantity[V]):
    methods = ("gauss_jordan",)

    @cached_property
    def echelon(self) -> tuple[Matrix, list[int]]:
        return self.A.echelon()

    @property
    def pivots(self) -> list[int]:
        return self.echelon[1]

    @property
    def free(self) -> list[int]:
        return [j for j in range(self.A.width) if j not in self.pivots]

    @cached_property
    def counted_rank(self) -> int:
        """The rank by another route than the key's."""
        return len(Triangulation(self.A).pivots)

    def workings(self) -> Iterable[object]:
        return [self.echelon[0], *super().workings()]

    def _reduction(self) -> Step:
        why = (
            "Row operations keep the solutions of $A*x = 0$, and so every linear relation between the "
            "columns. In the reduced form, both can be read off."
        )
        blocks = GaussJordan(self.A).blocks() or [say("$A$ is in reduced row echelon form already.")]
        return step(say("Bring $A$ to reduced row echelon form"), why, *blocks)

    def _pivot_sentence(self) -> Paragraph:
        columns = listed(j + 1 for j in self.pivots) if self.pivots else ""
        if len(self.pivots) > 1:
            return say("The pivots are in columns {columns}.", columns=columns)
        return say(f"The only pivot is in column {columns}." if columns else "There is no pivot.")

    def _independence(self) -> list[Block]:
        """A square part of the pivot columns whose determinant is not 0."""
        if not self.pivots:
            return [say("Every column of $A$ is zero.")]
        if len(self.pivots) == 1:
            return [say("Column {j} is not zero, so on its own it is independent.", j=self.pivots[0] + 1)]
        rows = self.A.transpose().echelon()[1]
        square = self.A.part(rows, self.pivots)
        text = (
            f"The determinant of rows {listed(i + 1 for i in rows)} and columns "
            f"{listed(j + 1 for j in self.pivots)} of $A$ is not 0, so these columns are independent:"
        )
        if square.height < 3:
            return [say(text), *determinant_blocks(square, written_determinant(square))]
        return [say(text), show("det({M}) = {value}", M=square, value=square.determinant())]

    def check(self, method: str | None) -> Step:
        reduced, columns = self.echelon[0], self.A.columns()
        blocks: list[Block] = []
        if self.free and self.pivots:
            blocks.append(say("The reduced form shows how each other column $a_j$ is made from them:"))
            for j in self.free:
                weights = [(reduced[row, j], pivot) for row, pivot in enumerate(self.pivots)]
                named = combination((weight, indexed("a", pivot)) for weight, pivot in weights)
                filled = combination((weight, express(columns[pivot])) for weight, pivot in weights)
                blocks.append(chain(named, filled, express(columns[j]), indexed("a", j)))
        why = "The pivot columns of $A$ must be independent, and must give all the others."
        return step("Check", why, *self._independence(), *blocks)


class DeficientProblem(MatrixProblem):
    takes: ClassVar[tuple[Given, ...]] = (ANY_SHAPE,)
    needs = Needs(structures=("distinct", "defective"), sizes=(3,), plain=True)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        return {"A": deficient_matrix(system)}
