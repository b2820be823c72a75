"""The controllability and observability matrices, and their ranks."""

from collections.abc import Iterable
from functools import cached_property
from typing import ClassVar

from flint import fmpq

from ltigrade.algebra.linear.krylov import krylov_blocks, krylov_matrix
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar, is_zero, same, whole_power
from ltigrade.algebra.values import has_balls
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Name, Node
from ltigrade.problems.quantities.elimination.expansion import determinant_blocks, written_determinant
from ltigrade.problems.quantities.elimination.kernels import kernel_basis
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan, counted_rank
from ltigrade.problems.quantities.structure.duality import INPUT, OUTPUT, Sided
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, power_symbol

_LARGEST_WRITTEN_OUT = 4


class KalmanMatrix(Sided[Matrix]):
    """[B, AB, …, Aⁿ⁻¹B], or C, CA, …, CAⁿ⁻¹ one below the other."""

    labels: ClassVar[tuple[str, ...]]

    def field(self) -> Field:
        shape = self.side.turned(Matrix.zeros(self.n, self.n * self.pair[1].width)).shape
        return Field("matrix", self.side.symbol, shape=shape, refuses=("A",), labels=self.labels)

    @cached_property
    def _blocks(self) -> list[Matrix]:
        return krylov_blocks(*self.pair)

    def _joined(self, blocks: Iterable[Matrix]) -> Matrix:
        return self.side.turned(Matrix.beside(blocks))

    def derive(self) -> Matrix:
        return self._joined(self._blocks)

    def verify(self, value: Matrix) -> bool:
        A, B = self.pair
        return value == self._joined(A.power(k) @ B for k in range(self.n))

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        (A, B), side = self.pair, self.side
        if self.n == 1:
            return
        if not A.is_symmetric():
            hint = side.message(
                "You have multiplied by the transpose of A. Each entry of {dual?CA is a row of C times a "
                "column of A|AB is a row of A times a column of B}."
            )
            yield Mistake("transposed", hint, 0.25, lambda: side.turned(krylov_matrix(A.transpose(), B)))
        if B.width == 1:
            hint = side.message(
                "Rows and columns are exchanged: {dual?C, CA, … are the rows|B, AB, … are the columns}."
            )
            yield Mistake("rows_for_columns", hint, 0.75, self.value.transpose)
        hint = side.message("The order is reversed: start with {port}, and let the power of A rise.")
        yield Mistake("order_reversed", hint, 0.75, lambda: self._joined(self._blocks[::-1]))
        if self.n > 2 and not A.is_diagonal():

            def entrywise(k: int) -> Matrix:
                return A.map(lambda x: whole_power(x, k)) @ B if k else B

            words = "A² is the matrix product of A with itself, and not the square of each entry."
            yield Mistake("entrywise", words, 0.4, lambda: self._joined(map(entrywise, range(self.n))))

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        hint = (
            "The matrix starts with {port}, and each further block is "
            "{dual?the one above it times A|A times the one before it}."
        )
        yield Finding(self.side.message(hint))

    def _name(self, power: int) -> Node:
        """A²B, or CA²."""
        return (
            self.side.product(power_symbol("A", power), Name(self.side.port))
            if power
            else Name(self.side.port)
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        side, shown = self.side, [express(self.side.turned(block)) for block in self._blocks]
        products = []
        for k in range(1, self.n):
            again = [self.side.product(Name("A"), formula("group({x})", x=self._name(k - 1)))] * (k > 1)
            numbers = [self.side.product(express(self.A), shown[k - 1])] * (self.n <= _LARGEST_WRITTEN_OUT)
            products.append(chain(self._name(k), *again, *numbers, shown[k]))
        names = [self._name(k) for k in range(self.n)]
        layout = Grid(tuple((name,) for name in names) if side.dual else (tuple(names),))
        why = (
            "{dual?Its rows are all that the output shows of the state|Its columns are the directions in "
            "which the input can move the state}. {several?Multiply {port} by $A$ again and again, up to "
            "${last}$. By the Cayley–Hamilton theorem, higher powers add nothing new|With one state, it is "
            "{port} itself}."
        )
        yield step(
            side.say("Form the {noun} matrix"),
            side.say(why, several=self.n > 1, last=names[-1]),
            *products,
            chain(side.symbol, layout, self.value),
        )

    def check(self, method: str | None) -> Step:
        power, last = self.A.power(self.n - 1), self.side.turned(self._blocks[-1])
        product = self.side.product(express(power), express(self.side.turned(self.pair[1])))
        why = "Work out the last block in the other order, with the power of $A$ first."
        return step("Check", why, chain(self._name(self.n - 1), product, last))


class ControllabilityMatrix(KalmanMatrix):
    side = INPUT
    labels = ("Q_c", "Qc", "Co", "W_c", "W_r", "M_c", "P_c", "C_M", "Q_S", "𝒞", "ℛ", "ctrb(A, B)")


class ObservabilityMatrix(KalmanMatrix):
    side = OUTPUT
    labels = ("Q_o", "Qo", "O", "Ob", "W_o", "M_o", "P_o", "O_M", "Q_B", "𝒪", "obsv(A, C)")


class KalmanRank(Sided[Scalar]):
    """The number of states that the input reaches, or that the output sees."""

    source: ClassVar[type[KalmanMatrix]]

    @property
    def matrix(self) -> Matrix:
        return self[self.source].value

    def field(self) -> Field:
        full = dict.fromkeys(("full", "full rank", "rank full"), str(self.n))
        symbol = formula("rank({Q})", Q=self.side.symbol)
        return Field("number", symbol, whole=True, synonyms=full, labels=("rank", "r"))

    def follow(self) -> Scalar:
        return fmpq(self.matrix.rank())

    def verify(self, value: Scalar) -> bool:
        return same(value, counted_rank(self.matrix))

    def diagnose(self, typed: Scalar, compare: Comparer) -> Iterable[Finding]:
        yield Finding(
            "Reduce the matrix until no row can be cleared further: the rank is the number of pivots."
        )

    def _reduction(self) -> list[Block]:
        every = self.matrix.height <= _LARGEST_WRITTEN_OUT and not has_balls(self.matrix)
        blocks = GaussJordan(self.matrix).blocks(every)
        text = "{at?{at#The only pivot is in column|The pivots are in columns} {at}|There is no pivot}."
        pivots = say(text, at=[j + 1 for j in self.matrix.echelon()[1]])
        return [*(blocks or [self.side.say("{Q} is in reduced row echelon form already.")]), pivots]

    def stated(self) -> list[Block]:
        """The matrix and its rank, with no working."""
        return [chain(self.side.symbol, self.matrix), chain(self.field().symbol, self.value)]

    def reduction_step(self) -> Step:
        side, result = self.side, chain(self.field().symbol, self.value)
        why = "Row operations keep the rank, and every relation between the columns. The pivots show both."
        return step(side.say("Reduce {Q}"), why, *self._reduction(), result)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        side, Q = self.side, self.matrix
        yield from self[self.source].steps()
        if Q.height == Q.width <= 3 and not is_zero(Q.determinant()):
            why = "{Q} is square, so it has full rank exactly when its determinant is not 0."
            blocks = determinant_blocks(Q, formula("det({Q})", Q=side.symbol))
            result = chain(self.field().symbol, self.value)
            yield step("Find its rank", side.say(why), *blocks, "This is not 0, so", result)
        else:
            yield self.reduction_step()

    def check(self, method: str | None) -> Step:
        side, Q = self.side, self.side.turned(self.matrix)
        columns, normals = Q.echelon()[1], kernel_basis(Q.transpose())
        if normals:
            why = (
                "The rank falls short of {n} by the number of independent {dual?columns $v$ with ${Q}*v = 0$|"
                "rows $w$ with $w*{Q} = 0$}."
            )
            products = [
                chain(
                    side.product(express(self.matrix), express(side.turned(w.transpose())), flipped=True),
                    side.turned(w.transpose() @ Q),
                )
                for w in normals
            ]
            return step("Check", side.say(why, n=self.n), *products)
        square = side.turned(Q.part(range(self.n), columns))
        if Q.height == Q.width <= 3:
            return step("Check", "Row reduction must leave a pivot in every row.", *self._reduction())
        text = "The determinant of {dual?rows|columns} {at} of {Q} must not be 0."
        why_not_zero = side.say(text, at=[j + 1 for j in columns])
        return step("Check", why_not_zero, chain(written_determinant(square), square.determinant()))


class ControllabilityRank(KalmanRank):
    side, source = INPUT, ControllabilityMatrix


class ObservabilityRank(KalmanRank):
    side, source = OUTPUT, ObservabilityMatrix
