"""The controllable subspace, which is the range of one matrix, and the unobservable, the other's kernel."""

from collections.abc import Iterable

from ltigrade.algebra.linear.krylov import krylov_matrix, pivot_columns, restricted
from ltigrade.algebra.linear.matrix import Matrix, rank_of
from ltigrade.grading.fields import Field
from ltigrade.grading.marks import Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Words
from ltigrade.problems.quantities.elimination.kernels import (
    Subspace,
    choice_blocks,
    is_null_basis,
    kernel_basis,
)
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan, counted_rank
from ltigrade.problems.quantities.structure.duality import INPUT, OUTPUT, Sided
from ltigrade.problems.quantities.structure.rank_test import (
    ControllabilityMatrix,
    ControllabilityRank,
    KalmanRank,
    ObservabilityMatrix,
    ObservabilityRank,
)
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, combination, equation, in_lines, indexed


class InvariantSubspace(Sided[list[Matrix]], Subspace):
    """What the two share: A maps each into itself."""

    rank: type[KalmanRank]

    @property
    def matrix(self) -> Matrix:
        return self[self.rank].matrix

    def field(self) -> Field:
        return Field("vectors", Words("basis"), shape=(self.n, 1), refuses=("A",))

    def of(self, matrix: Matrix) -> list[Matrix]:
        """A basis, from the matrix of the rank test."""
        return kernel_basis(matrix) if self.side.dual else pivot_columns(matrix)

    def follow(self) -> list[Matrix]:
        return self.of(self.matrix)

    def mistakes(self) -> Iterable[Mistake[list[Matrix]]]:
        (A, B), side, Q = self.pair, self.side, self.matrix
        if not 0 < len(self.value) < self.n:
            return
        if not A.is_symmetric():
            hint = side.message("You have built {Q} with the transpose of A.")
            other = self.of(side.turned(krylov_matrix(A.transpose(), B)))
            if 0 < len(other) < self.n:  # all or nothing would be no sign of work
                yield Mistake("transposed", hint, 0.25, other.copy)
        hint = side.message(
            "Your vectors are perpendicular to the subspace. It is {dual?the null space of {Q}, and not the "
            "span of its rows|the span of the columns of {Q}, and not a null space}."
        )
        yield Mistake("complement", hint, 0.25, lambda: kernel_basis(Matrix.beside(self.value).transpose()))
        if B.rank() < Q.rank():
            hint = side.message(
                "{port} alone is not enough: {dual?a state that C misses may show later, so use CA, CA², …|A "
                "carries the input further, so use AB, A²B, …} too."
            )
            yield Mistake("first_block_only", hint, 0.1, lambda: self.of(side.turned(B)))

    def _reduction(self) -> Iterable[Step]:
        yield from self[self.source].steps()
        yield self[self.rank].reduction_step()

    def check(self, method: str | None) -> Step:
        if not 0 < len(self.value) < self.n:
            return self[self.rank].check(method)
        side, basis = self.side, Matrix.beside(self.value)
        names = [indexed("v", j) for j in range(basis.width)]

        def spelled_out(weights: Matrix) -> object:
            return combination(zip(weights.entries, names, strict=True))

        blocks: list[Block] = [
            chain(formula("A*{v}", v=name), self.A @ v, spelled_out(weights))
            for name, v, weights in zip(names, self.value, restricted(self.A, basis).columns(), strict=True)
        ]
        if side.dual:
            C = self.system.C
            blocks += [
                show("C*{name} = {C}*{v} = {zero}", name=name, C=C, v=express(v), zero=C @ v)
                for name, v in zip(names, self.value, strict=True)
            ]
        else:
            blocks += [
                chain(*[Name("B")] * (self.system.B.width == 1), b, spelled_out(basis.solve(b) or b))
                for b in self.system.B.columns()
            ]
        why = (
            "$A$ must map the subspace into itself, and {dual?$C$ must take it to zero|it must hold each "
            "column of $B$}."
        )
        return step("Check", side.say(why), *blocks)

    def workings(self) -> Iterable[object]:
        return [self.matrix, self.value]


class ControllableSubspace(InvariantSubspace):
    side, source, rank = INPUT, ControllabilityMatrix, ControllabilityRank
    member = "a combination of the columns of B, AB, A²B, …"

    def verify(self, value: list[Matrix]) -> bool:
        return len(value) == rank_of(value) == rank_of([self.matrix, *value]) == counted_rank(self.matrix)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self._reduction()
        why = (
            "The controllable subspace is the range of {Q}, and the columns with a pivot are a basis of it. "
            "Take them from {Q} itself, since row operations change "
            "the range."
        )
        text = (
            "{none?The input moves no state, so the basis is empty.|The subspace has dimension {r}{whole?, "
            "so it is the whole state space}:}"
        )
        yield step(
            "Take the pivot columns",
            self.side.say(why),
            say(text, none=not self.value, r=len(self.value), whole=len(self.value) == self.n),
            *in_lines([equation(indexed("v", j), v) for j, v in enumerate(self.value)], 4),
        )


class UnobservableSubspace(InvariantSubspace):
    side, source, rank = OUTPUT, ObservabilityMatrix, ObservabilityRank
    member = "taken to zero by all of C, CA, CA², …"

    def verify(self, value: list[Matrix]) -> bool:
        return is_null_basis(value, self.matrix)

    def steps(self, method: str | None = None, first: int = 0) -> Iterable[Step]:
        """Its vectors are numbered on from `first`."""
        yield from self._reduction()
        blocks: list[Block] = [
            say("Every column has a pivot, so only $x = 0$ is unobservable. The basis is empty.")
        ]
        if self.value:
            equations = in_lines(GaussJordan(self.matrix).solved_equations(), 3)
            blocks = [*equations, *choice_blocks(self.matrix, self.value, first)]
        why = (
            "The unobservable states solve ${Q}*x = 0$. Each non-zero row is an equation for its pivot "
            "variable, and each free variable gives a basis "
            "vector."
        )
        yield step("Solve for the pivot variables", self.side.say(why), *blocks)
