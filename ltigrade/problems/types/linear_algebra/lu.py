"""The LU factorization."""

from collections.abc import Iterable
from typing import cast

from msgspec.structs import replace

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, is_zero, same
from ltigrade.algebra.values import Value
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import worst_place
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name
from ltigrade.problems.core.canonical import NOT_UNIQUE, Canonical, NotExportable
from ltigrade.problems.models.on_system import SystemGroup
from ltigrade.problems.quantities.elimination.row_reduction import Triangulation
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import equation, in_lines, indexed
from ltigrade.problems.types.linear_algebra.matrices import ANY_SHAPE, RegularProblem


def is_upper(matrix: Matrix) -> bool:
    return all(is_zero(matrix[i, j]) for i, j in matrix.places() if i > j)


def has_regular_factors(matrix: Matrix) -> bool:
    """Whether elimination finds a pivot on the diagonal of every row and column, with no exchange."""
    return matrix.height == matrix.width and Triangulation(matrix).pivots == list(range(matrix.height))


def _is_unit_lower(matrix: Matrix) -> bool:
    return all(same(matrix[i, j], ONE if i == j else ZERO) for i, j in matrix.places() if i <= j)


class Factors(SystemGroup[Matrix]):
    methods = ("lu",)
    entry_letters = ("l", "u", "L", "U")

    def read_givens(self) -> None:
        self.elimination = Triangulation(self.A)
        self.lower, self.upper = self.elimination.lower, self.elimination.matrix
        if not is_upper(self.upper):
            raise InputError(
                "A has no LU factorization: elimination meets a zero pivot with a non-zero entry below it. "
                "Put the rows of A in another order."
            )
        leading = range(self.A.height - 1)
        self.unique = all(i < self.A.width and not is_zero(self.upper[i, i]) for i in leading)

    def fields(self) -> tuple[Field, ...]:
        return tuple(Field("matrix", Name(name), name, x.shape) for name, x in self.derive().items())

    def derive(self) -> dict[str, Matrix]:
        return {"L": self.lower, "U": self.upper}

    @property
    def product(self) -> Matrix:
        return self.value["L"] @ self.value["U"]

    def verify(self, value: dict[str, Matrix]) -> bool:
        return _is_unit_lower(value["L"]) and is_upper(value["U"]) and value["L"] @ value["U"] == self.A

    def converted(self, field: str, value: Value) -> Value | None:
        """Crout's form has the pivots in L."""
        pivots, matrix = Matrix.diagonal(self.upper.diagonal_entries()), cast(Matrix, value)
        if self.A.height != self.A.width:
            return None
        return matrix @ pivots.inverse() if field == "L" else pivots @ matrix

    def mark(self, field: str, typed: dict[str, Matrix], compare: Comparer) -> Mark:
        in_form = not self.unique and len(typed) == 2 and _is_unit_lower(typed["L"]) and is_upper(typed["U"])
        if in_form and compare.equal(typed["L"] @ typed["U"], self.A):
            return RIGHT
        mark = compare.mark(typed[field], self.value[field])
        if field == "U" or mark.correct:
            return mark
        # The ones and zeros of L are part of the question, so only the multipliers earn credit.
        below = [place for place in self.lower.places() if place[0] > place[1]]
        right = [(i + 1, j + 1) not in mark.wrong_entries for i, j in below if not is_zero(self.lower[i, j])]
        return replace(mark, entries=sum(right) / len(right) if right else 0.0)

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        lower, upper, n = self.lower, self.upper, self.A.height
        if not is_upper(lower):
            hint = "L must undo the elimination. Compare the signs of its entries with your row operations."
            yield Mistake("multiplier_sign", hint, 0.6, lambda: {"L": (-lower).shifted(-ONE - ONE)})
        if n > 2 and lower.inverse() != (-lower).shifted(-ONE - ONE):
            hint = "Your L carries out the elimination, as in LA = U. The factor in A = LU undoes it."
            yield Mistake("inverse_missing", hint, 0.6, lambda: {"L": lower.inverse()})
        if has_regular_factors(self.A) and not all(same(upper[i, i], ONE) for i in range(n)):
            D = Matrix.diagonal(upper.diagonal_entries())
            hint = "The product is A, but the ones belong on the diagonal of L. Do not scale the rows."
            yield Mistake("pivots_scaled", hint, 0.5, lambda: {"L": lower @ D, "U": D.inverse() @ upper})

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterable[Finding]:
        if not _is_unit_lower(typed["L"]):
            yield Finding("L must have ones on its diagonal and zeros above it.")
        if not is_upper(typed["U"]):
            yield Finding("U must have zeros below its diagonal.")
        hint = "Multiply your factors: LU differs from A in entry {entry}."
        yield Finding(Message(hint, entry=worst_place(typed["L"] @ typed["U"] - self.A)))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield step(
            "Eliminate to find $U$",
            "Clear each column below its pivot by subtracting multiples of the pivot row. Do not exchange "
            "or scale rows, so that the multiples are all that needs recording.",
            *(self.elimination.blocks()[:-1] or [say("There is nothing to clear.")]),
            show("U = {U}", U=self.upper),
        )
        multipliers = [
            equation(indexed("l", target, source), -factor)
            for stage in self.elimination.stages
            for target, _, source, factor in stage.clearing
        ]
        yield step(
            "Collect the multipliers in $L$",
            "$L$ undoes the elimination. Below its diagonal of ones, row $m$ and column $n$ hold the "
            "multiple of row $n$ that was subtracted from row $m$.",
            *in_lines(multipliers, 4),
            show("L = {L}", L=self.lower),
        )

    def check(self, method: str | None) -> Step:
        product = show("L*U = {L}*{U} = {product} = A", product=self.product, **self.value)
        return step("Check", "Multiply the factors.", product)

    def canonical(self) -> Iterable[Canonical]:
        if not self.unique:
            raise NotExportable(NOT_UNIQUE)
        for name, factor in self.value.items():
            known = frozenset((i, j) for i, j in factor.places() if (i > j) != (name == "L"))
            yield Canonical(factor, field=name, known=known)


class LuProblem(RegularProblem):
    name = "lu"
    title = "LU factorization"
    takes = (ANY_SHAPE,)
    asks = Factors

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Factor $A = L*U$, where $L$ is lower triangular with ones on its diagonal and $U$ is upper "
            "triangular."
        )
