"""The loop that u = -Kx closes, with a gain that is given, places poles or is optimal."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, ClassVar

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar, ball
from ltigrade.algebra.numbers.symbolic import shared_atoms
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.formula import formula
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.core.quantity import Quantity, Work, rule
from ltigrade.problems.models.on_system import SystemQuantity, V
from ltigrade.problems.quantities.design.gain import GAIN_SIGN, FeedbackGain
from ltigrade.problems.quantities.design.regulator import OptimalGain
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.responses.response import State
from ltigrade.problems.solutions.prose import step
from ltigrade.problems.solutions.solution import Plot, Step
from ltigrade.problems.solutions.styling import Renaming
from ltigrade.problems.solutions.writing import chain, dimensions, written

_CLOSED = formula("A_c")
_RENAMED = Renaming({"A": _CLOSED})


class ClosedLoopMatrix(SystemQuantity[Matrix]):
    def read_givens(self) -> None:
        given, self.B = self.given, self.system.B
        if given.has("K") + given.has("poles") + (given.has("Q") or given.has("R")) != 1:
            raise InputError("Say in one way what the gain is: give K, or the poles, or the weights Q and R.")
        self.design = (
            None if given.has("K") else self[FeedbackGain] if given.has("poles") else self[OptimalGain]
        )
        if self.design is None and self.K.shape != self.B.shape[::-1]:
            raise InputError(
                f"K is {dimensions(self.K)}. Make it {dimensions(self.B.transpose())}: a row for each input "
                "and a column for each state."
            )

    @property
    def K(self) -> Matrix:
        if self.design:
            # Eigenvalues would put a third root over nested ones.
            K = self.design.value
            is_nested = not self.given.parameters and any(atom.depth > 1 for atom in shared_atoms(*K.entries))
            return K.map(ball) if is_nested else K
        K = self.given.matrix("K")
        return K.transpose() if K.width == self.B.width == 1 else K

    def field(self) -> Field:
        return Field("matrix", _CLOSED, shape=self.A.shape, labels=("A - BK", "A_cl", "A_K"))

    def derive(self) -> Matrix:
        return self.A - self.B @ self.K

    @rule(FeedbackGain)
    def _with_placed_gain(self) -> Matrix:
        return self.derive()

    @rule(OptimalGain)
    def _with_optimal_gain(self) -> Matrix:
        return self.derive()

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self.design.steps() if self.design else ()
        numbers = formula("{A} - {B}*{K}", A=written(self.A), B=written(self.B), K=written(self.K))
        why = "Putting $u = -K*x$ into the state equation leaves a system with no input."
        yield step("Close the loop", why, chain(_CLOSED, formula("A - B*K"), numbers, written(self.value)))


class OfClosedLoop(SystemQuantity[V]):
    """A quantity of a free system, taken for the one whose state matrix is A - BK."""

    free: ClassVar[type[Quantity[Any]]]

    def read_givens(self) -> None:
        self.loop = self[ClosedLoopMatrix]
        self.open_loop = self._with(self.A)

    def _with(self, A: Matrix) -> Quantity[V]:
        return Work(self.given.replacing({"A": A}).adding({"part": "total"}))[self.free]

    @cached_property
    def inner(self) -> Quantity[V]:
        return self._with(self.loop.value)

    def field(self) -> Field:
        return replace(self.open_loop.field(), refuses=("A",))

    @rule(ClosedLoopMatrix)
    def _of_that_matrix(self) -> V:
        return self.inner.value

    def within(self) -> Iterable[Quantity[Any]]:
        return [self.inner]

    def verify(self, value: V) -> bool:
        design = self.loop.design
        return self.inner.verify(value) and (design is None or design.verify(design.value))

    def judge(self, typed: V, compare: Comparer) -> Mark:
        return self.inner.judge(typed, compare)

    @property
    def judged_by_key(self) -> bool:
        return self.inner.judged_by_key

    def mistakes(self) -> Iterable[Mistake[V]]:
        if not (feedback := self.loop.B @ self.loop.K).is_zero():
            hint = "This belongs to the system without feedback. The closed loop has A − BK in place of A."
            yield Mistake("open_loop", hint, 0.1, lambda: self.open_loop.value)
            yield GAIN_SIGN.giving(lambda: self._with(self.A + feedback).value)

    def diagnose(self, typed: V, compare: Comparer) -> Iterable[Finding]:
        yield Finding("Work out A − BK first. It is the state matrix of the closed loop.")

    @property
    def _method(self) -> str | None:
        """A transform is the shortest way to a response that no earlier part has prepared."""
        methods = self.inner.applicable_methods()
        return next(
            (each for each in methods if each in ("laplace", "z_transform")), next(iter(methods), None)
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        return *self.loop.steps(), *_RENAMED.steps(self.inner.steps(self._method))

    def check(self, method: str | None) -> Step:
        return _RENAMED.steps([self.inner.check(self._method)])[0]

    def plots(self) -> Iterable[Plot | None]:
        return self.inner.plots()

    def workings(self) -> Iterable[object]:
        return [self.loop.value, *self.inner.workings()]

    def canonical(self) -> Iterable[Canonical]:
        return self.inner.canonical()


class ClosedLoopPoles(OfClosedLoop[list[Scalar]]):
    free = Eigenvalues


class ClosedLoopState(OfClosedLoop[Matrix[ModeSum]]):
    free = State

    def read_givens(self) -> None:
        super().read_givens()
        if isinstance(design := self.loop.design, FeedbackGain) and not design.is_unique:
            raise InputError(
                "Many gains give these poles, and each has a response of its own. Give K instead."
            )
