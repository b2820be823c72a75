"""Rank, null space and range."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import ClassVar

from flint import fmpq

from ltigrade.algebra.jordan import tidy
from ltigrade.algebra.matrix import Matrix, rank_of
from ltigrade.algebra.scalars import same
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.bases import mark_basis
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Words
from ltigrade.phrases import listed
from ltigrade.problems.core.givens import Given
from ltigrade.problems.quantities.elimination.expansion import determinant_blocks, written_determinant
from ltigrade.problems.quantities.elimination.kernels import choice_blocks, null_basis, solved_equations
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan, Triangulation
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, combination, counted, equation, in_lines, indexed
from ltigrade.problems.types.linear_algebra.matrices import ANY_SHAPE, MatrixProblem, deficient_matrix


def is_basis(vectors: Sequence[Matrix], dimension: int) -> bool:
    return len(vectors) == rank_of(vectors) == dimension


def slips_in_any_basis(
    vectors: list[Matrix], mistakes: Iterable[Mistake], compare: Comparer
) -> Iterator[Finding]:
    """The mistakes that lead to the space these vectors span, whichever basis of it was chosen."""
    for mistake in mistakes:
        if (slip := mistake.carry_out()) and mark_basis(vectors, slip[ONLY], compare).correct:
            yield Finding(mistake.hint, mistake.code, mistake.share)


class SubspaceProblem(MatrixProblem):
    topic = "linear algebra"
    takes: ClassVar[tuple[Given, ...]] = (ANY_SHAPE,)
    methods = ("gauss_jordan",)
    needs = Needs(structures=("distinct", "defective"), sizes=(3,), plain=True)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": deficient_matrix(system)}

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

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        return slips_in_any_basis(answer[ONLY], self.mistakes(key), compare)

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.echelon[0], *key.values()]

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

    def _span_check(self) -> Step:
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


class Rank(SubspaceProblem):
    name = "rank"
    title = "Rank and nullity"
    takes = (
        ANY_SHAPE,
        Given("wording", "choice", "how the question is put", "rank", choices=tuple(_RANK_TASKS)),
    )

    def fields(self) -> tuple[Field, ...]:
        return (
            Field("number", formula("rank(A)"), "rank", whole=True),
            Field("number", formula("dim(ker(A))"), "nullity", whole=True),
        )

    def key(self) -> Answer:
        return {"rank": fmpq(len(self.pivots)), "nullity": fmpq(len(self.free))}

    def verify(self, key: Answer) -> bool:
        return bool(key["rank"] == self.counted_rank and key["rank"] + key["nullity"] == self.A.width)

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        (height, width), rank, nullity = self.A.shape, key["rank"], key["nullity"]
        if height != width:
            hint = "The nullity counts free variables, and there is a variable for each column, not each row."
            yield Mistake("nullity_from_rows", hint, 0.5, lambda: {"nullity": height - rank})
        if rank < (most := fmpq(min(height, width))):
            hint = "The size of A only bounds its rank. Reduce A, and count the pivots."
            yield Mistake("rank_from_size", hint, 0, lambda: {"rank": most, "nullity": width - most})
        if rank != nullity:
            hint = "Go over which of the two numbers counts pivots, and which counts free variables."
            yield Mistake("fields_swapped", hint, 0, lambda: {"rank": nullity, "nullity": rank})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        if not same(answer["rank"] + answer["nullity"], fmpq(self.A.width)):
            yield Finding("Rank and nullity must add up to the number of columns of A, and yours do not.")
        yield Finding("Reduce A until no row can be cleared further: the rank is the number of pivots left.")

    def task(self, method: str | None) -> Paragraph:
        return say(_RANK_TASKS[self.given.choice("wording")])

    def solve(self, method: str | None) -> Iterable[Step]:
        rank, width = len(self.pivots), self.A.width
        yield self._reduction()
        yield step(
            "Count",
            "Each pivot marks a column that is independent of those before it, so the pivots count the "
            "rank. Each other column has a free variable, and those count the nullity.",
            self._pivot_sentence(),
            show("(rank(A) = {r}), (dim(ker(A)) = {n} - {r} = {f})", r=rank, n=width, f=width - rank),
        )
        yield self._span_check()


class NullSpace(SubspaceProblem):
    name = "null_space"
    title = "Null space"

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        A = deficient_matrix(system)
        if A.rank() == A.width and not system.fixed("A"):
            raise Redraw("A is invertible, so its null space holds only 0. It needs the eigenvalue 0.")
        return {"A": A}

    def fields(self) -> tuple[Field, ...]:
        return (Field("vectors", Words("basis"), shape=(self.A.width, 1)),)

    def key(self) -> Answer:
        return {ONLY: null_basis(self.A)}

    def verify(self, key: Answer) -> bool:
        solved = all((self.A @ vector).is_zero() for vector in key[ONLY])
        return solved and is_basis(key[ONLY], self.A.width - self.counted_rank)

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        return mark_basis(answer[ONLY], key[ONLY], compare, "a solution of Ax = 0")

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        A, basis = self.A, key[ONLY]
        if not basis or not self.pivots:
            return

        def unturned(vector: Matrix) -> Matrix:
            return tidy(Matrix.column_of(-x if j in self.pivots else x for j, x in enumerate(vector.entries)))

        if not self.echelon[0].part(range(A.height), self.free).is_zero():
            hint = "Multiply by A to check. A free variable changes sign as it moves across an equation."
            yield Mistake("free_variable_sign", hint, 0.25, lambda: {ONLY: [*map(unturned, basis)]})
        if A.height == A.width:
            hint = "You have found the solutions of Aᵀx = 0. Each equation of Ax = 0 is a row of A."
            yield Mistake("transposed", hint, 0.25, lambda: {ONLY: null_basis(A.transpose())})

    def task(self, method: str | None) -> Paragraph:
        return say("Find a basis of the null space of $A$.")

    def solve(self, method: str | None) -> Iterable[Step]:
        basis = null_basis(self.A)
        names = [indexed("v", n) for n in range(len(basis))]
        yield self._reduction()
        if not basis:
            why = "A non-zero solution needs a free variable, which is a column without a pivot."
            found = "Every column has a pivot, so $x = 0$ is the only solution, and the basis is empty."
            yield step("Look for free variables", why, found)
            yield self._span_check()
            return
        yield step(
            "Solve for the pivot variables",
            "Each non-zero row is an equation for its pivot variable. The other variables are free, and "
            "each gives one basis vector when it alone is not 0.",
            *in_lines(solved_equations(GaussJordan(self.A)), 3),
            *choice_blocks(self.A, basis, names),
        )
        products = [
            show("A*{v} = {A}*{value} = {zero}", v=name, A=self.A, value=v, zero=self.A @ v)
            for name, v in zip(names, basis, strict=True)
        ]
        why = (
            "$A$ must take each vector to zero, and the rank and the number of vectors must add up to "
            "the number of columns."
        )
        count = show("rank(A) + {f} = {r} + {f} = {n}", r=len(self.pivots), f=len(basis), n=self.A.width)
        yield step("Check", why, *products, count)


class RangeSpace(SubspaceProblem):
    name = "range_space"
    title = "Range (column space)"

    def fields(self) -> tuple[Field, ...]:
        return (Field("vectors", Words("basis"), shape=(self.A.height, 1), refuses=("A",)),)

    def _pivot_columns(self, matrix: Matrix) -> list[Matrix]:
        return [column for j, column in enumerate(matrix.columns()) if j in self.pivots]

    def key(self) -> Answer:
        return {ONLY: self._pivot_columns(self.A)}

    def verify(self, key: Answer) -> bool:
        return is_basis(key[ONLY], self.counted_rank) and rank_of([self.A, *key[ONLY]]) == self.counted_rank

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        return mark_basis(answer[ONLY], key[ONLY], compare, "a combination of the columns of A")

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        A, (reduced, pivots) = self.A, self.echelon
        if not 0 < len(pivots) < A.height:
            return
        hint = "Row operations change the range. The reduced form says only which columns of A to take."
        yield Mistake("reduced_columns", hint, 0, lambda: {ONLY: self._pivot_columns(reduced)})
        if A.height == A.width:
            hint = "Your vectors span the rows of A. The range is the span of its columns."
            yield Mistake(
                "transposed", hint, 0.25, lambda: {ONLY: reduced.transpose().columns()[: len(pivots)]}
            )

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        yield from super().diagnose(answer, key, compare)
        yield Finding(
            "A vector v is in the range exactly when Ax = v has a solution: reduce [A | v] to test it."
        )

    def task(self, method: str | None) -> Paragraph:
        return say("Find a basis of the range (the column space) of $A$.")

    def solve(self, method: str | None) -> Iterable[Step]:
        basis = self._pivot_columns(self.A)
        yield self._reduction()
        yield step(
            say("Take the pivot columns of $A$"),
            "The columns with a pivot are independent, and give all the others. Take them from $A$ itself, "
            "because row operations change the range.",
            self._pivot_sentence(),
            say("The basis has {count}{end}", count=counted(len(basis), "vector"), end=":" if basis else "."),
            *in_lines([equation(indexed("v", n), express(v)) for n, v in enumerate(basis)], 4),
        )
        yield self._span_check()
