"""A basis of the null space."""

from collections.abc import Iterable, Mapping

from ltigrade.algebra.linear.jordan import tidy, tidy_scale
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, sign
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.marks import Mistake
from ltigrade.problems.quantities.elimination.kernels import Subspace, choice_blocks, is_null_basis
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import in_lines, indexed
from ltigrade.problems.types.linear_algebra.echelon import ByEchelon
from ltigrade.problems.types.linear_algebra.matrices import DeficientProblem, deficient_matrix


def null_basis(matrix: Matrix) -> list[Matrix]:
    """Free of fractions, with positive values for the free variables."""
    scales = [(vector, tidy_scale(vector.entries)) for vector in matrix.null_space()]
    return [vector * (-scale if sign(scale) < 0 else scale) for vector, scale in scales]


class NullSpace(ByEchelon[list[Matrix]], Subspace):
    member = "a solution of Ax = 0"

    def derive(self) -> list[Matrix]:
        return null_basis(self.A)

    def verify(self, value: list[Matrix]) -> bool:
        return is_null_basis(value, self.A)

    def mistakes(self) -> Iterable[Mistake[list[Matrix]]]:
        A, basis = self.A, self.value
        if not basis or not self.pivots:
            return
        if not self.reduced.part(range(A.height), self.free).is_zero():
            hint = "Multiply by A to check. A free variable changes sign as it moves across an equation."
            signs = Matrix.diagonal([-ONE if j in self.pivots else ONE for j in range(A.width)])
            yield Mistake("free_variable_sign", hint, 0.25, lambda: [tidy(signs @ v) for v in basis])
        if A.height == A.width:
            hint = "You have found the solutions of Aᵀx = 0. Each equation of Ax = 0 is a row of A."
            yield Mistake("transposed", hint, 0.25, lambda: null_basis(A.transpose()))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield self._reduction()
        if not self.value:
            why = "A non-zero solution needs a free variable, which is a column without a pivot."
            found = "Every column has a pivot, so $x = 0$ is the only solution, and the basis is empty."
            yield step("Look for free variables", why, found)
            return
        yield step(
            "Solve for the pivot variables",
            "Each non-zero row is an equation for its pivot variable. The other variables are free, and "
            "each gives one basis vector when it alone is not 0.",
            *in_lines(GaussJordan(self.A).solved_equations(), 3),
            *choice_blocks(self.A, self.value),
        )

    def check(self, method: str | None) -> Step:
        if not (basis := self.value):
            return super().check(method)
        products = [
            show("A*{v} = {A}*{value} = {zero}", v=indexed("v", n), A=self.A, value=v, zero=self.A @ v)
            for n, v in enumerate(basis)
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
