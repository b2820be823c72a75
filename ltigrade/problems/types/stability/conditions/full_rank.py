"""Where a system is controllable or observable."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import combinations, product
from math import comb
from typing import ClassVar

from ltigrade.algebra.linear.krylov import krylov_matrix
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.algebra.regions.inequalities import has_sign
from ltigrade.algebra.regions.predicates import NONZERO, Predicate, some
from ltigrade.algebra.regions.region import Region
from ltigrade.errors import InputError
from ltigrade.grading.marks import Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.logic import joined
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.quantities.elimination.expansion import determinant_blocks, written_determinant
from ltigrade.problems.quantities.structure.rank_test import (
    ControllabilityMatrix,
    KalmanMatrix,
    ObservabilityMatrix,
)
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import chain
from ltigrade.problems.types.stability.conditions.condition import (
    ParameterCondition,
    Values,
    deciding,
    matrix_at,
)

_MOST_MINORS = 40


def some_nonzero(minors: Iterable[Matrix], letters: Assumptions) -> Predicate:
    return some(has_sign(minor.determinant(), NONZERO, letters) for minor in minors)


class KalmanCondition(ParameterCondition):
    """Where the controllability or the observability matrix has rank n."""

    source: ClassVar[type[KalmanMatrix]]

    def read_givens(self) -> None:
        self.side = self.source.side
        if not self.given.has(port := self.side.port):
            raise InputError(
                f"The given {port} is missing, and {self.side.noun} depends on it. Add {port}=…."
            )
        self.pair = self.side.pair(self.system)
        super().read_givens()

    def numbers(self) -> list[Scalar]:
        return [x for matrix in self.pair for x in matrix.entries]

    def _deciding(self, Q: Matrix) -> list[Matrix]:
        """Q has full rank exactly where one of their determinants is not 0."""
        n = self.order
        if Q.height == Q.width:
            return [Q]
        if comb(max(Q.shape), n) <= _MOST_MINORS:
            choices = product(combinations(range(Q.height), n), combinations(range(Q.width), n))
            minors = [Q.part(rows, columns) for rows, columns in choices]
            return [minors[m] for m in deciding((minor.determinant() for minor in minors), self.letters)[0]]
        return [Q.transpose() @ Q if self.side.dual else Q @ Q.transpose()]

    @cached_property
    def _decisive(self) -> list[Matrix]:
        return self._deciding(self[self.source].value)

    def predicate(self) -> Predicate:
        return some_nonzero(self._decisive, self.letters)

    def _at(self, values: Values) -> Matrix:
        return self.side.turned(krylov_matrix(*(matrix_at(matrix, values) for matrix in self.pair)))

    def holds_for(self, values: Values) -> bool:
        return self._at(values).rank() == self.order

    def evidence(self, values: Values) -> list[Block]:
        Q = self._at(values)
        return [show("rank({Q}) = rank({M}) = {r}", Q=self.side.symbol, M=Q, r=Q.rank())]

    def _after(self, slip: Mistake[Matrix]) -> Predicate:
        return some_nonzero(self._deciding(slip.carry_out() or self[self.source].value), self.letters)

    def mistakes(self) -> Iterable[Mistake[Region]]:
        yield from super().mistakes()
        for slip in self[self.source].mistakes():
            if slip.code in ("transposed", "entrywise"):
                yield self.mistake(slip, partial(self._after, slip))

    def working(self) -> Iterator[Step]:
        side, Q = self.side, self[self.source].value
        yield from self[self.source].steps()
        if Q.height == Q.width:
            why = "{Q} is square, so it has full rank exactly when its determinant is not 0."
            name = formula("det({Q})", Q=side.symbol)
            large = Q.height > 4 and not Q.is_triangular()
            blocks = [chain(name, Q.determinant())] if large else determinant_blocks(Q, name)
        elif comb(max(Q.shape), self.order) <= _MOST_MINORS:
            why = (
                "{Q} has full rank exactly when some {n} of its {dual?rows|columns} have a determinant that "
                "is not 0. A choice that vanishes wherever the earlier ones do can be passed over."
            )
            blocks = [chain(written_determinant(minor), minor.determinant()) for minor in self._decisive]
        else:
            why = "A real matrix has full rank exactly when its product with its transpose is invertible."
            gram = formula(
                "det(transpose({Q})*{Q})" if side.dual else "det({Q}*transpose({Q}))", Q=side.symbol
            )
            blocks = [chain(gram, self._decisive[0].determinant())]
        nonzero = [formula("{x} != 0", x=minor.determinant()) for minor in self._decisive]
        result = self.solved(joined("or", nonzero), self.predicate()) if nonzero else say("They all vanish.")
        yield step("Find where it has full rank", side.say(why, n=self.order), *blocks, result)

    def question(self) -> Paragraph:
        return self.side.say(
            "For which real values of {letters} is the system {adjective}?", letters=self.unknowns
        )


class ControllableFor(KalmanCondition):
    adjective, source = "controllable", ControllabilityMatrix
    synonyms, opposites = ("completely controllable", "reachable"), ("uncontrollable", "unreachable")
    _by_matrix = rule(ControllabilityMatrix)(KalmanCondition.derive)


class ObservableFor(KalmanCondition):
    adjective, source = "observable", ObservabilityMatrix
    synonyms, opposites = ("completely observable",), ("unobservable",)
    _by_matrix = rule(ObservabilityMatrix)(KalmanCondition.derive)
