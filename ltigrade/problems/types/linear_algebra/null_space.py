"""A basis of the null space."""

from collections.abc import Iterable, Mapping

from ltigrade.algebra.jordan import tidy
from ltigrade.algebra.matrix import Matrix
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.bases import mark_basis
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Field
from ltigrade.grading.marks import Mark, Mistake
from ltigrade.notation.tree import Words
from ltigrade.problems.quantities.elimination.kernels import (
    Subspace,
    choice_blocks,
    is_basis,
    null_basis,
    solved_equations,
)
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import in_lines, indexed
from ltigrade.problems.types.linear_algebra.echelon import ByEchelon, DeficientProblem
from ltigrade.problems.types.linear_algebra.matrices import deficient_matrix


class NullSpace(ByEchelon[list[Matrix]], Subspace):
    def field(self) -> Field:
        return Field("vectors", Words("basis"), shape=(self.A.width, 1))

    def derive(self) -> list[Matrix]:
        return null_basis(self.A)

    def verify(self, value: list[Matrix]) -> bool:
        solved = all((self.A @ vector).is_zero() for vector in value)
        return solved and is_basis(value, self.A.width - self.counted_rank)

    def judge(self, typed: list[Matrix], compare: Comparer) -> Mark:
        return mark_basis(typed, self.value, compare, "a solution of Ax = 0")

    def mistakes(self) -> Iterable[Mistake[list[Matrix]]]:
        A, basis = self.A, self.value
        if not basis or not self.pivots:
            return

        def unturned(vector: Matrix) -> Matrix:
            return tidy(Matrix.column_of(-x if j in self.pivots else x for j, x in enumerate(vector.entries)))

        if not self.echelon[0].part(range(A.height), self.free).is_zero():
            hint = "Multiply by A to check. A free variable changes sign as it moves across an equation."
            yield Mistake("free_variable_sign", hint, 0.25, lambda: [*map(unturned, basis)])
        if A.height == A.width:
            hint = "You have found the solutions of Aᵀx = 0. Each equation of Ax = 0 is a row of A."
            yield Mistake("transposed", hint, 0.25, lambda: null_basis(A.transpose()))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        basis = self.value
        names = [indexed("v", n) for n in range(len(basis))]
        yield self._reduction()
        if not basis:
            why = "A non-zero solution needs a free variable, which is a column without a pivot."
            found = "Every column has a pivot, so $x = 0$ is the only solution, and the basis is empty."
            yield step("Look for free variables", why, found)
            return
        yield step(
            "Solve for the pivot variables",
            "Each non-zero row is an equation for its pivot variable. The other variables are free, and "
            "each gives one basis vector when it alone is not 0.",
            *in_lines(solved_equations(GaussJordan(self.A)), 3),
            *choice_blocks(self.A, basis, names),
        )

    def check(self, method: str | None) -> Step:
        if not self.value:
            return super().check(method)
        basis = self.value
        names = [indexed("v", n) for n in range(len(basis))]
        products = [
            show("A*{v} = {A}*{value} = {zero}", v=name, A=self.A, value=v, zero=self.A @ v)
            for name, v in zip(names, basis, strict=True)
        ]
        why = (
            "$A$ must take each vector to zero, and the rank and the number of vectors must add up to "
            "the number of columns."
        )
        count = show("rank(A) + {f} = {r} + {f} = {n}", r=len(self.pivots), f=len(basis), n=self.A.width)
        return step("Check", why, *products, count)


class NullSpaceProblem(DeficientProblem):
    name = "null_space"
    title = "Null space"
    asks = NullSpace

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        A = deficient_matrix(system)
        if A.rank() == A.width and not system.fixed("A"):
            raise Redraw("A is invertible, so its null space holds only 0. It needs the eigenvalue 0.")
        return {"A": A}

    def task(self, method: str | None) -> Paragraph:
        return say("Find a basis of the null space of $A$.")
