"""The transforms of the input, the state and the output: U(s), X(s) and Y(s), or the same in z."""

from typing import ClassVar

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.notation.tree import Node
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.formulas.calculus import transformed, transformed_back
from ltigrade.problems.quantities.responses.driven import Driven, part_symbol
from ltigrade.problems.quantities.transforms.resolvent import Resolvent, TransitionTransform
from ltigrade.problems.quantities.transforms.transfer import Transfer


class Transformed(Driven[Matrix[Rational]]):
    letter: ClassVar[str]

    def read_givens(self) -> None:
        super().read_givens()
        if not self.given.discrete and not all(is_zero(time) for u in self.u.entries for time in u.events):
            raise InputError("An input that starts late has no rational transform.")

    @property
    def signal(self) -> Matrix[ModeSum]:
        return self.motion.total

    def field(self) -> Field:
        field = self.labelled(self.letter, self.given.frequency, self.system.C.height)
        return field if self.only else replace(field, symbol=self._symbol)

    @property
    def _symbol(self) -> Node:
        return part_symbol(self.letter, "total", self.given.frequency)

    def derive(self) -> Matrix[Rational]:
        return self.signal.map(lambda f: transformed(f, self.given.family))

    def back(self) -> Matrix[ModeSum]:
        return self.value.map(lambda F: transformed_back(F, self.given.family, self.domain))

    @property
    def start(self) -> Matrix[Rational]:
        """What the initial state adds to the transformed state equation."""
        return self.x0 * (Rational.variable() if self.given.discrete else Rational.lift(1))


class InputTransform(Transformed):
    letter = "U"

    @property
    def signal(self) -> Matrix[ModeSum]:
        return self.u

    def field(self) -> Field:
        return Field("matrix", self._symbol, shape=self.u.shape, variable=self.given.frequency)


class FreeStateTransform(Transformed):
    letter, of_state, only = "X", True, "free"

    @rule(Resolvent)
    def _solved(self) -> Matrix[Rational]:
        return self[Resolvent].value @ self.start


class ForcedStateTransform(Transformed):
    letter, of_state, only = "X", True, "forced"

    @rule(Resolvent, InputTransform)
    def _solved(self) -> Matrix[Rational]:
        return self[Resolvent].value @ self.system.B @ self[InputTransform].value


class FreeOutputTransform(Transformed):
    letter, only = "Y", "free"

    @rule(Resolvent)
    def _solved(self) -> Matrix[Rational]:
        return self.system.C @ self[Resolvent].value @ self.start


class ForcedOutputTransform(Transformed):
    letter, only = "Y", "forced"

    @rule(Transfer, InputTransform)
    def _through_the_system(self) -> Matrix[Rational]:
        return self[Transfer].value @ self[InputTransform].value


class StateTransform(Transformed):
    letter, of_state = "X", True

    def read_givens(self) -> None:
        self[FreeStateTransform].read_givens()  # which refuses a system that has no state
        super().read_givens()

    @rule(FreeStateTransform, ForcedStateTransform)
    def _added(self) -> Matrix[Rational]:
        return self.both_parts(FreeStateTransform, ForcedStateTransform)

    @rule(TransitionTransform, InputTransform)
    def _solved(self) -> Matrix[Rational] | None:
        driving = self.start + self.system.B @ self[InputTransform].value
        return self[TransitionTransform].resolvent @ driving if self.given.discrete else None


class OutputTransform(Transformed):
    letter = "Y"

    @rule(FreeOutputTransform, ForcedOutputTransform)
    def _added(self) -> Matrix[Rational]:
        return self.both_parts(FreeOutputTransform, ForcedOutputTransform)

    @rule(StateTransform, InputTransform)
    def _seen(self) -> Matrix[Rational] | None:
        if self.given.model != "matrices":
            return None
        return self.system.C @ self[StateTransform].value + self.system.D @ self[InputTransform].value
