"""The rank and the nullity."""

from collections.abc import Iterable

from flint import fmpq

from ltigrade.algebra.numbers.scalars import Scalar, same
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.problems.core.quantity import Group
from ltigrade.problems.givens.given import Given
from ltigrade.problems.quantities.elimination.row_reduction import counted_rank
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.types.linear_algebra.echelon import ByEchelon
from ltigrade.problems.types.linear_algebra.matrices import ANY_SHAPE, DeficientProblem

_RANK_TASKS = {
    "rank": "Find the rank and the nullity of $A$.",
    "span": (
        "What is the dimension of the space that the columns of $A$ span (the rank), and what is the "
        "dimension of the space of solutions of $A*x = 0$ (the nullity)?"
    ),
    "independence": (
        "What is the largest number of linearly independent columns of $A$ (the rank), and how many "
        "columns are then left over (the nullity)?"
    ),
}


class Rank(Group[Scalar], ByEchelon[dict[str, Scalar]]):
    def fields(self) -> tuple[Field, ...]:
        return (
            Field("number", formula("rank(A)"), "rank", whole=True),
            Field("number", formula("dim(ker(A))"), "nullity", whole=True),
        )

    def derive(self) -> dict[str, Scalar]:
        return {"rank": fmpq(len(self.pivots)), "nullity": fmpq(len(self.free))}

    def verify(self, value: dict[str, Scalar]) -> bool:
        rank = counted_rank(self.A)
        return same(value["rank"], rank) and same(value["nullity"], self.A.width - rank)

    def mistakes(self) -> Iterable[Mistake[dict[str, Scalar]]]:
        (height, width), rank, nullity = self.A.shape, self.value["rank"], self.value["nullity"]
        if height != width:
            hint = "The nullity counts free variables, and there is a variable for each column, not each row."
            yield Mistake("nullity_from_rows", hint, 0.5, lambda: {"nullity": height - rank})
        if rank != (most := fmpq(min(height, width))):
            hint = "The size of A only bounds its rank. Reduce A, and count the pivots."
            yield Mistake("rank_from_size", hint, 0, lambda: {"rank": most, "nullity": width - most})
        if rank != nullity:
            hint = "Go over which of the two numbers counts pivots, and which counts free variables."
            yield Mistake("fields_swapped", hint, 0, lambda: {"rank": nullity, "nullity": rank})

    def diagnose(self, typed: dict[str, Scalar], compare: Comparer) -> Iterable[Finding]:
        if not same(typed["rank"] + typed["nullity"], fmpq(self.A.width)):
            yield Finding("Rank and nullity must add up to the number of columns of A, and yours do not.")
        yield Finding("Reduce A until no row can be cleared further: the rank is the number of pivots left.")

    def steps(self, method: str | None = None) -> Iterable[Step]:
        rank, width = len(self.pivots), self.A.width
        yield self._reduction()
        yield step(
            "Count",
            "Each pivot marks a column that is independent of those before it, so the pivots count the "
            "rank. Each other column has a free variable, and those count the nullity.",
            self._pivot_sentence(),
            show("(rank(A) = {r}), (dim(ker(A)) = {n} - {r} = {f})", r=rank, n=width, f=width - rank),
        )


class RankProblem(DeficientProblem):
    name = "rank"
    title = "Rank and nullity"
    takes = (
        ANY_SHAPE,
        Given("wording", "choice", "how the question is put", "rank", choices=tuple(_RANK_TASKS)),
    )
    asks = Rank

    def task(self, method: str | None) -> Paragraph:
        return say(_RANK_TASKS[self.given.choice("wording")])
