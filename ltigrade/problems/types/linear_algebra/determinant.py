"""The determinant, by cofactors or by elimination."""

from collections.abc import Iterable
from math import prod

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_zero, same
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.quantities.elimination.cofactors import Cofactors, OfSquare
from ltigrade.problems.quantities.elimination.expansion import (
    LARGEST_EXPANSION,
    SIGNS_MISSING,
    determinant_blocks,
    expansion,
    expansion_blocks,
    lines_by_zeros,
    minor,
    pivot_product,
    triangulation_blocks,
    without_signs,
)
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import chain
from ltigrade.problems.types.linear_algebra.lu import Factors
from ltigrade.problems.types.linear_algebra.matrices import RegularProblem


class Determinant(OfSquare[Scalar]):
    methods = ("cofactors", "lu")

    def field(self) -> Field:
        return Field("number", formula("det(A)"), refuses=("det",))

    def derive(self) -> Scalar:
        return self.A.determinant()

    @rule(Cofactors)
    def _along_the_first_row(self) -> Scalar:
        return self._expansions()[0]

    def rests_on_claims(self, field: str, typed: Answer, compare: Comparer) -> bool:
        return any(compare.equal(typed[field], x) for x in self._expansions())

    def _expansions(self) -> list[Scalar]:
        """Along each row, and then along each column."""
        adjugate = self[Cofactors].value.transpose()
        return [*(self.A @ adjugate).diagonal_entries(), *(adjugate @ self.A).diagonal_entries()]

    @rule(Factors, methods=("lu",))
    def _from_factors(self) -> Scalar:
        return self[Factors].product.determinant()

    def verify(self, value: Scalar) -> bool:
        return same(value, pivot_product(self.A))

    def mistakes(self) -> Iterable[Mistake[Scalar]]:
        A, n = self.A, self.A.height
        if not A.is_triangular():
            yield SIGNS_MISSING.giving(lambda: without_signs(A))
            hint = "The product of the diagonal is the determinant only once the matrix is triangular."
            yield Mistake("diagonal_entries", hint, 0, lambda: _diagonal(A, 0, 1))
        if n > 1 and not is_zero(self.value):
            hint = "Go over the signs: those of the cofactors, and any that an exchange of rows brings."
            yield Mistake("determinant_sign", hint, 0.25, lambda: -self.value)
        if n > 3 and not A.is_triangular():
            hint = "The rule of diagonals (Sarrus) holds for 3×3 matrices only. Expand, or eliminate."
            yield Mistake("sarrus_rule", hint, 0, lambda: _by_diagonals(A))

    def diagnose(self, typed: Scalar, compare: Comparer) -> Iterable[Finding]:
        if is_zero(typed):
            yield Finding("A determinant of 0 means dependent rows, but elimination leaves no zero row here.")
        elif self.A.height < 3:
            yield Finding("The determinant of [a] is a, and that of [a b; c d] is ad − bc. Mind the signs.")
        else:
            yield Finding("Expand along another row or column: every one must give the same number.")

    def applicable_methods(self) -> tuple[str, ...]:
        return self.methods if self.A.height <= LARGEST_EXPANSION else self.methods[::-1]

    def steps(self, method: str | None = None) -> Iterable[Step]:
        A, name = self.A, formula("det(A)")
        if method == "lu":
            why = (
                "Adding a multiple of one row to another keeps the determinant, and a triangular matrix "
                "shows it on its diagonal."
            )
            yield step("Reduce to triangular form", why, *triangulation_blocks(A, name))
        elif A.height == 1:
            why = "The determinant of a 1×1 matrix is its entry."
            yield step("Read off the entry", why, *determinant_blocks(A, name))
        elif A.height == 2:
            why = "For a 2×2 matrix, the expansion is the product of the diagonal less that of the other two."
            yield step("Multiply crosswise", why, *determinant_blocks(A, name))
        else:
            why = (
                "The determinant is the sum, along any one row or column, of each entry times its minor, "
                "with alternating signs. The minor is what is left without the entry's row and column."
            )
            yield step("Expand by cofactors", why, *expansion_blocks(A, name))

    def check(self, method: str | None) -> Step:
        A = self.A
        if A.height < 3:
            why = "A matrix times its adjugate has the determinant all along its diagonal."
            product = show("A*adj(A) = {A}*{B} = {product}", A=A, B=A.adjugate(), product=A @ A.adjugate())
            return step("Check", why, product)
        line = lines_by_zeros(A)[1]
        why = "A cofactor expansion along any row or column must give the same number. Take {line}."
        sides = expansion(A, line)[A.height > 3 :]
        return step("Check", say(why, line=line.name), chain(formula("det(A)"), *sides, self.value))

    def workings(self) -> Iterable[object]:
        return [*(minor(self.A, *place) for place in lines_by_zeros(self.A)[0].places), self.value]


def _diagonal(matrix: Matrix, start: int, slope: int) -> Scalar:
    return prod((matrix[i, (start + slope * i) % matrix.height] for i in range(matrix.height)), start=ONE)


def _by_diagonals(matrix: Matrix) -> Scalar:
    return sum((_diagonal(matrix, j, 1) - _diagonal(matrix, j, -1) for j in range(matrix.height)), ZERO)


class DeterminantProblem(RegularProblem):
    name = "determinant"
    title = "Determinant"
    asks = Determinant

    def task(self, method: str | None) -> Paragraph:
        how = {"cofactors": "cofactor expansion", "lu": "elimination to triangular form"}
        return say("Find the determinant of $A${how? by {how}}.", how=how.get(method or ""))
