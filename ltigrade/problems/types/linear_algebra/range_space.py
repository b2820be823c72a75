"""A basis of the range."""

from collections.abc import Iterable

from ltigrade.algebra.linear.matrix import Matrix, rank_of
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.tree import Words
from ltigrade.problems.quantities.elimination.kernels import Subspace
from ltigrade.problems.quantities.elimination.row_reduction import counted_rank
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import equation, in_lines, in_words, indexed
from ltigrade.problems.types.linear_algebra.echelon import ByEchelon
from ltigrade.problems.types.linear_algebra.matrices import DeficientProblem


class RangeSpace(ByEchelon[list[Matrix]], Subspace):
    member = "a combination of the columns of A"

    def field(self) -> Field:
        return Field("vectors", Words("basis"), shape=(self.A.height, 1), refuses=("A",))

    def _pivot_columns(self, matrix: Matrix) -> list[Matrix]:
        return [column for j, column in enumerate(matrix.columns()) if j in self.pivots]

    def derive(self) -> list[Matrix]:
        return self._pivot_columns(self.A)

    def verify(self, value: list[Matrix]) -> bool:
        return len(value) == rank_of(value) == rank_of([self.A, *value]) == counted_rank(self.A)

    def mistakes(self) -> Iterable[Mistake[list[Matrix]]]:
        A, reduced, pivots = self.A, self.reduced, self.pivots
        if not 0 < len(pivots) < A.height:
            return
        hint = "Row operations change the range. The reduced form says only which columns of A to take."
        yield Mistake("reduced_columns", hint, 0, lambda: self._pivot_columns(reduced))
        if A.height == A.width:
            hint = "Your vectors span the rows of A. The range is the span of its columns."
            yield Mistake("transposed", hint, 0.25, lambda: reduced.transpose().columns()[: len(pivots)])

    def diagnose(self, typed: list[Matrix], compare: Comparer) -> Iterable[Finding]:
        yield from super().diagnose(typed, compare)
        yield Finding(
            "A vector v is in the range exactly when Ax = v has a solution: reduce [A | v] to test it."
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        basis = self.value
        yield self._reduction()
        yield step(
            "Take the pivot columns of $A$",
            "The columns with a pivot are independent, and give all the others. Take them from $A$ itself, "
            "because row operations change the range.",
            self._pivot_sentence(),
            say("The basis has {count}{basis?:|.}", count=in_words(len(basis), "vector"), basis=basis),
            *in_lines([equation(indexed("v", n), v) for n, v in enumerate(basis)], 4),
        )

    def dimensions(self) -> range:
        return range(min(self.A.shape) + 1)


class RangeSpaceProblem(DeficientProblem):
    name = "range_space"
    title = "Range (column space)"
    asks = RangeSpace

    def task(self, method: str | None) -> Paragraph:
        return say("Find a basis of the range (the column space) of $A$.")
