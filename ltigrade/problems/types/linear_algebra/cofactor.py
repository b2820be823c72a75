"""The minor and the cofactor of one entry."""

from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero, same
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import far_apart
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import SQUARE, MatrixProblem, SystemGroup
from ltigrade.problems.quantities.elimination.expansion import cofactor, minor, minor_blocks, pivot_product
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import equation, in_lines, indexed, total
from ltigrade.problems.types.linear_algebra.matrices import PLAIN, regular_matrix


class Cofactor(SystemGroup[Scalar]):
    def read_givens(self) -> None:
        if self.A.height == 1:
            raise InputError("A is 1×1, so nothing is left for a minor. Give a matrix of at least 2×2.")
        self.indices = {name: self.given.integer(name) for name in ("row", "column")}
        for name, index in self.indices.items():
            if not 1 <= index <= (n := self.A.height):
                raise InputError(f"A is {n}×{n}, so it has no {name} {index}. Give a {name} from 1 to {n}.")
        self.place = self.indices["row"] - 1, self.indices["column"] - 1

    def fields(self) -> tuple[Field, ...]:
        return (
            Field("number", indexed("M", *self.place), "minor", refuses=("det",)),
            Field("number", indexed("C", *self.place), "cofactor", refuses=("det",)),
        )

    def _answer(self, row: int, column: int) -> dict[str, Scalar]:
        return {"minor": minor(self.A, row, column), "cofactor": cofactor(self.A, row, column)}

    def derive(self) -> dict[str, Scalar]:
        return self._answer(*self.place)

    def verify(self, value: dict[str, Scalar]) -> bool:
        """The cofactor is what the determinant gains when the entry grows by 1."""
        A, span = self.A, range(self.A.height)
        raised = Matrix([A[i, j] + int((i, j) == self.place) for j in span] for i in span)
        gain = pivot_product(raised) - pivot_product(A)
        return same(value["cofactor"], gain) and same(value["minor"], gain * (-1) ** sum(self.place))

    def mistakes(self) -> Iterable[Mistake[dict[str, Scalar]]]:
        row, column = self.place
        if (row + column) % 2 and not is_zero(self.value["minor"]):
            hint = "A cofactor is the minor times the sign that the checkerboard has at that place."
            yield Mistake("cofactor_signs_missing", hint, 0.5, lambda: {"cofactor": self.value["minor"]})
        if row != column:
            hint = "The first index is the row to delete, and the second is the column."
            yield Mistake("transposed", hint, 0.25, lambda: self._answer(column, row))
        entry = self.A[self.place]
        if not same(entry, ONE) and not is_zero(self.value["minor"]):
            hint = "The entry itself multiplies its cofactor in an expansion, but it is no part of it."
            yield Mistake("entry_included", hint, 0.5, lambda: {"cofactor": self.value["cofactor"] * entry})

    def diagnose(self, typed: dict[str, Scalar], compare: Comparer) -> Iterable[Finding]:
        if far_apart(typed["minor"], self.value["minor"]) or same(typed["cofactor"], self.value["cofactor"]):
            hint = "The minor is the determinant of A without row {row} and column {column}."
        else:
            hint = "The cofactor is the minor times (−1)^({row} + {column})."
        yield Finding(Message(hint, **self.indices))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        M, C, value = indexed("M", *self.place), indexed("C", *self.place), self.value["cofactor"]
        why = "The minor is the determinant of what is left of $A$ without row {row} and column {column}."
        yield step("Find the minor", say(why, **self.indices), *minor_blocks(self.A.without(*self.place), M))
        yield step(
            "Give it its sign",
            "The cofactor is the minor itself where row and column add up to an even number, and its "
            "negative where they add up to an odd one.",
            show("{C} = (-1)^({row} + {column})*{M} = {value}", C=C, M=M, value=value, **self.indices),
        )

    def check(self, method: str | None) -> Step:
        A, (row, column) = self.A, self.place
        others = [i for i in range(A.height) if i != row]
        other = next((i for i in others if not is_zero(A[i, column])), others[0])
        cofactors = [cofactor(A, row, j) for j in range(A.width)]
        why = say(
            "The cofactors of row {row} against the entries of row {other} expand a determinant with two "
            "equal rows, which is 0. Find the other cofactors of the row in the same way:",
            row=row + 1,
            other=other + 1,
        )
        named = [equation(indexed("C", row, j), c) for j, c in enumerate(cofactors)]
        terms = [formula("{a}*{c}", a=a, c=c) for a, c in zip(A.rows[other], cofactors, strict=True)]
        return step("Check", why, *in_lines(named, 4), show("{sum} = 0", sum=total(terms)))


class CofactorProblem(MatrixProblem):
    name = "cofactor"
    title = "Minor and cofactor"
    takes = (
        SQUARE,
        Given("row", "integer", "the entry's row, counted from 1", shown=False),
        Given("column", "integer", "the entry's column, counted from 1", shown=False),
    )
    asks = Cofactor
    needs = replace(PLAIN, smallest=2)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        A = regular_matrix(system)
        # Only where the checkerboard has a minus does the answer show that the sign is understood.
        places = [place for place in A.places() if sum(place) % 2] or [(0, 0)]
        row, column = draws.choice([place for place in places if not is_zero(minor(A, *place))] or places)
        return {"A": A, "row": row + 1, "column": column + 1}

    def task(self, method: str | None) -> Paragraph:
        M, C = (field.symbol for field in self.asked.fields())
        text = "Find the minor {M} and the cofactor {C} of the entry in row {row} and column {column} of $A$."
        return say(text, M=M, C=C, **self.work[Cofactor].indices)
