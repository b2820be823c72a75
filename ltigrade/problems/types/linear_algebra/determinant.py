"""Determinants, minors and cofactors."""

from collections.abc import Iterable, Mapping
from math import prod

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, is_zero, same
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.gaps import far_apart
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.quantities.elimination.expansion import (
    LARGEST_EXPANSION,
    cofactor,
    determinant_blocks,
    expansion,
    expansion_blocks,
    lines_by_zeros,
    minor,
    minor_blocks,
    pivot_product,
    triangulation_blocks,
    without_signs,
)
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Step
from ltigrade.problems.solutions.writing import dimensions, equation, in_lines, indexed, total
from ltigrade.problems.types.linear_algebra.matrices import PLAIN, SQUARE, MatrixProblem, regular_matrix

SIGNS_HINT = "Cofactors carry the alternating signs + − + − of a checkerboard. Some minus signs are missing."


class Determinant(MatrixProblem):
    name = "determinant"
    title = "Determinant"
    topic = "linear algebra"
    methods = ("cofactors", "lu")
    needs = PLAIN

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": regular_matrix(system)}

    def fields(self) -> tuple[Field, ...]:
        return (Field("number", formula("det(A)"), refuses=("det",)),)

    def key(self) -> Answer:
        return {ONLY: self.A.determinant()}

    def verify(self, key: Answer) -> bool:
        return same(key[ONLY], pivot_product(self.A))

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        A, n = self.A, self.A.height
        if not A.is_triangular():
            yield Mistake("cofactor_signs_missing", SIGNS_HINT, 0.25, lambda: {ONLY: without_signs(A)})
            hint = "The product of the diagonal is the determinant only once the matrix is triangular."
            yield Mistake("diagonal_entries", hint, 0, lambda: {ONLY: _diagonal(A, 0, 1)})
        if n > 1 and not is_zero(key[ONLY]):
            hint = "Go over the signs: those of the cofactors, and any that an exchange of rows brings."
            yield Mistake("determinant_sign", hint, 0.25, lambda: {ONLY: -key[ONLY]})
        if n > 3 and not A.is_triangular():
            hint = "The rule of diagonals (Sarrus) holds for 3×3 matrices only. Expand, or eliminate."
            yield Mistake("sarrus_rule", hint, 0, lambda: {ONLY: _by_diagonals(A)})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        if is_zero(answer[ONLY]):
            yield Finding("A determinant of 0 means dependent rows, but elimination leaves no zero row here.")
        elif self.A.height < 3:
            yield Finding("The determinant of [a] is a, and that of [a b; c d] is ad − bc. Mind the signs.")
        else:
            yield Finding("Expand along another row or column: every one must give the same number.")

    def task(self, method: str | None) -> Paragraph:
        how = {"cofactors": " by cofactor expansion", "lu": " by elimination to triangular form"}
        return say("Find the determinant of $A${how}.", how=how.get(method or "", ""))

    def applicable_methods(self) -> tuple[str, ...]:
        return self.methods if self.A.height <= LARGEST_EXPANSION else self.methods[::-1]

    def solve(self, method: str | None) -> Iterable[Step]:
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
        yield self._check()

    def workings(self, key: Answer) -> Iterable[Value]:
        return [*(minor(self.A, *place) for place in lines_by_zeros(self.A)[0].places), *key.values()]

    def _check(self) -> Step:
        A, value = self.A, self.A.determinant()
        if A.height < 3:
            holes = {"A": A, "adjugate": A.adjugate(), "product": A @ A.adjugate()}
            why = "A matrix times its adjugate has the determinant all along its diagonal."
            return step("Check", why, show("A*adj(A) = {A}*{adjugate} = {product}", **holes))
        line = lines_by_zeros(A)[1]
        sides = expansion(A, line)[A.height > 3 :]
        reason = say(
            "A cofactor expansion along any row or column must give the same number. Take {line}.",
            line=line.name,
        )
        return step("Check", reason, Display(equation(formula("det(A)"), *sides, express(value))))


def _diagonal(matrix: Matrix, start: int, slope: int) -> Scalar:
    return prod((matrix[i, (start + slope * i) % matrix.height] for i in range(matrix.height)), start=ONE)


def _by_diagonals(matrix: Matrix) -> Scalar:
    return sum((_diagonal(matrix, j, 1) - _diagonal(matrix, j, -1) for j in range(matrix.height)), ZERO)


class Cofactor(MatrixProblem):
    name = "cofactor"
    title = "Minor and cofactor"
    topic = "linear algebra"
    takes = (
        SQUARE,
        Given("row", "integer", "the entry's row, counted from 1", shown=False),
        Given("column", "integer", "the entry's column, counted from 1", shown=False),
    )
    needs = Needs(structures=PLAIN.structures, sizes=PLAIN.sizes, smallest=2, plain=True)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        if self.A.height == 1:
            raise InputError("A is 1×1, so nothing is left for a minor. Give a matrix of at least 2×2.")
        for name in ("row", "column"):
            if not 1 <= given.integer(name) <= self.A.height:
                raise InputError(
                    f"A is {dimensions(self.A)}, so it has no {name} {given.integer(name)}. "
                    f"Give a {name} from 1 to {self.A.height}."
                )
        self.place = given.integer("row") - 1, given.integer("column") - 1

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        A = regular_matrix(system)
        # Only where the checkerboard has a minus does the answer show that the sign is understood.
        places = [place for place in A.places() if sum(place) % 2] or [(0, 0)]
        row, column = draws.choice([place for place in places if not is_zero(minor(A, *place))] or places)
        return {"A": A, "row": row + 1, "column": column + 1}

    def fields(self) -> tuple[Field, ...]:
        return (
            Field("number", indexed("M", *self.place), "minor", refuses=("det",)),
            Field("number", indexed("C", *self.place), "cofactor", refuses=("det",)),
        )

    def _answer(self, row: int, column: int) -> Answer:
        return {"minor": minor(self.A, row, column), "cofactor": cofactor(self.A, row, column)}

    def key(self) -> Answer:
        return self._answer(*self.place)

    def verify(self, key: Answer) -> bool:
        """The cofactor is what the determinant gains when the entry grows by 1."""
        A = self.A
        raised = Matrix(
            [A[i, j] + int((i, j) == self.place) for j in range(A.width)] for i in range(A.height)
        )
        gain = pivot_product(raised) - pivot_product(A)
        return same(key["cofactor"], gain) and same(key["minor"], gain * (-1) ** sum(self.place))

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        row, column = self.place
        if (row + column) % 2 and not is_zero(key["minor"]):
            hint = "A cofactor is the minor times the sign that the checkerboard has at that place."
            yield Mistake("cofactor_signs_missing", hint, 0.5, lambda: {"cofactor": key["minor"]})
        if row != column:
            hint = "The first index is the row to delete, and the second is the column."
            yield Mistake("transposed", hint, 0.25, lambda: self._answer(column, row))
        entry = self.A[self.place]
        if not same(entry, ONE) and not is_zero(key["minor"]):
            hint = "The entry itself multiplies its cofactor in an expansion, but it is no part of it."
            yield Mistake("entry_included", hint, 0.5, lambda: {"cofactor": key["cofactor"] * entry})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        row, column = (index + 1 for index in self.place)
        if far_apart(answer["minor"], key["minor"]) or same(answer["cofactor"], key["cofactor"]):
            yield Finding(f"The minor is the determinant of A without row {row} and column {column}.")
        yield Finding(f"The cofactor is the minor times (−1)^({row} + {column}).")

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find the minor {M} and the cofactor {C} of the entry in row {row} and column {column} of $A$.",
            M=indexed("M", *self.place),
            C=indexed("C", *self.place),
            row=self.place[0] + 1,
            column=self.place[1] + 1,
        )

    def solve(self, method: str | None) -> Iterable[Step]:
        rest, key = self.A.without(*self.place), self.key()
        row, column = (index + 1 for index in self.place)
        M, C = indexed("M", *self.place), indexed("C", *self.place)
        yield step(
            "Find the minor",
            say(
                f"The minor is the determinant of what is left of $A$ without row {row} and column {column}."
            ),
            *minor_blocks(rest, M),
        )
        yield step(
            "Give it its sign",
            "The cofactor is the minor itself where row and column add up to an even number, and its "
            "negative where they add up to an odd one.",
            show("{C} = (-1)^({m} + {n})*{M} = {value}", C=C, M=M, m=row, n=column, value=key["cofactor"]),
        )
        yield self._check()

    def _check(self) -> Step:
        A, (row, column) = self.A, self.place
        others = [i for i in range(A.height) if i != row]
        other = next((i for i in others if not is_zero(A[i, column])), others[0])
        cofactors = [cofactor(A, row, j) for j in range(A.width)]
        why = (
            f"The cofactors of row {row + 1} against the entries of row {other + 1} expand a determinant "
            "with two equal rows, which is 0. Find the other cofactors of the row in the same way:"
        )
        named = [equation(indexed("C", row, j), express(c)) for j, c in enumerate(cofactors)]
        terms = [formula("{a}*{c}", a=a, c=c) for a, c in zip(A.rows[other], cofactors, strict=True)]
        return step("Check", why, *in_lines(named, 4), show("{sum} = 0", sum=total(terms)))
