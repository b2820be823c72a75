"""Whether a system is controllable, or observable."""

from collections.abc import Iterable
from typing import ClassVar

from ltigrade.algebra.numbers.scalars import conjugate, is_zero, same
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.problems.models.on_system import SystemProblem
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.structure.duality import Duality, Sided, by_method, verdict_word, yes_or_no
from ltigrade.problems.quantities.structure.hidden_modes import HiddenModes
from ltigrade.problems.quantities.structure.rank_test import KalmanRank
from ltigrade.problems.solutions.prose import step
from ltigrade.problems.solutions.solution import Paragraph, Step

METHODS = ("rank_test", "pbh")


class HasFullRank(Sided[str]):
    source: ClassVar[type[KalmanRank]]
    modes: ClassVar[type[HiddenModes]]
    methods = METHODS

    def field(self) -> Field:
        words = [self.side.adjective, *["reachable"] * (not self.side.dual)]
        return yes_or_no(*words, opposites=tuple(f"un{word}" for word in words))

    def follow(self) -> str:
        return verdict_word(same(self[self.source].value, self.n))

    def verify(self, value: str) -> bool:
        """By the Gramian: it is a sum of squares, which vanish together only on a hidden direction."""
        A, B = self.pair
        adjoint = [matrix.transpose().map(conjugate) for matrix in (A, B)]
        gramian = first = B @ adjoint[1]
        for _ in range(self.n - 1):
            gramian = first + A @ gramian @ adjoint[0]
        return value == verdict_word(not is_zero(gramian.determinant()))

    def mistakes(self) -> Iterable[Mistake[str]]:
        B, side = self.pair[1], self.side
        lines_in_use = all(not all(map(is_zero, row)) for row in B.rows)
        # A mistake that lands on the right word masks nothing, so only those that do not are listed.
        if not self.A.is_diagonal() and lines_in_use != (self.value == "yes"):
            hint = side.message(
                "The zeros of {port} decide only if A is diagonal, with different eigenvalues."
            )
            yield Mistake("zeros_read_off", hint, 0, lambda: verdict_word(lines_in_use))

    def diagnose(self, typed: str, compare: Comparer) -> Iterable[Finding]:
        hint = "The system is {adjective} exactly when the rank of {Q} equals the number of states."
        yield Finding(self.side.message(hint))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        side, full = self.side, self.value == "yes"
        if method == "pbh":
            yield from self[Eigenvalues].steps()
            ending = (
                "{full?Every mode passes, so the system is|One such mode is enough: the system is not} "
                "{adjective}."
            )
            yield self[self.modes].pbh_step(
                [x for x, _ in self.spectrum.eigenvalues], side.say(ending, full=full)
            )
            return
        yield from self[self.source].steps()
        why = "The system is {adjective} exactly when the rank of {Q} equals the number of states."
        text = "The rank is {r} and the number of states is {n}, so the system is {full?|not }{adjective}."
        compared = side.say(text, r=self[self.source].value, n=self.n, full=full)
        yield step("Compare with the number of states", side.say(why), compared)

    def check(self, method: str | None) -> Step:
        rank = self[self.source]
        if method != "pbh":
            return rank.check(method)
        if self.value == "no":
            modes = self[self.modes]
            return step(
                "Check", "A hidden mode has an eigenvector to show for it.", *modes.witness(modes.value[0])
            )
        why = self.side.say("The {noun} matrix must have full rank too.")
        return step("Check", why, *rank.stated())


class FullRankProblem(SystemProblem):
    side: ClassVar[Duality]
    methods = METHODS
    has_condition = True

    def task(self, method: str | None) -> Paragraph:
        side, port = self.side, self.side.pair(self.work[System.from_givens])[1]
        text = (
            "{matrix?Find the {noun} matrix {Q}, whose first {dual?{m#row is|rows are}|{m#column is|columns "
            "are}} {port}{rank?, and its rank}.|{rank?Find the rank of the {noun} matrix {Q}.}}"
            "{verdict?{more? }Is the system {adjective}{steered? (can the input take the state from 0 to any "
            "value)}?{how}}"
        )
        matrix, rank = self.is_asked("matrix"), self.is_asked("rank")
        return side.say(
            text,
            matrix=matrix,
            rank=rank,
            more=matrix or rank,
            verdict=self.is_asked(side.adjective),
            how=by_method(side, None if method == "rank_test" and (matrix or rank) else method),
            m=port.width,
            steered=self.given.discrete and not side.dual,
        )
