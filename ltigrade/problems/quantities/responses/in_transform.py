"""The transforms of the input, the state and the output: U(s), X(s) and Y(s), or the same in z."""

from collections.abc import Iterable
from functools import cached_property
from typing import ClassVar

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import is_zero
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.formulas.calculus import transformed, transformed_back
from ltigrade.problems.quantities.responses.driven import Driven
from ltigrade.problems.quantities.transforms.resolvent import Resolvent
from ltigrade.problems.quantities.transforms.transfer import Transfer


class Transformed(Driven[Matrix[Rational]]):
    letter: ClassVar[str]

    def read_givens(self) -> None:
        super().read_givens()
        if not self.given.discrete and not all(is_zero(time) for u in self.u.entries for time in u.events):
            raise InputError("An input that starts late has no rational transform.")

    @cached_property
    def signal(self) -> Matrix[ModeSum]:
        return self.motion.total

    def field(self) -> Field:
        s = self.given.frequency
        symbol = formula("{X}({s})", X=Name(self.letter), s=Name(s))
        return Field("matrix", symbol, shape=self.signal.shape, variable=s)

    def derive(self) -> Matrix[Rational]:
        return self.signal.map(lambda f: transformed(f, self.given.family))

    def formulas(self) -> Iterable[str]:
        return [f"z*({self.letter}(z)/z)"] * self.given.discrete

    def back(self) -> Matrix[ModeSum]:
        return self.value.map(lambda F: transformed_back(F, self.given.family, self.domain))

    @property
    def start(self) -> Matrix[Rational]:
        """What the initial state adds to the transformed state equation."""
        return self.x0 * (Rational.variable() if self.given.discrete else Rational.lift(1))


class InputTransform(Transformed):
    letter = "U"

    @cached_property
    def signal(self) -> Matrix[ModeSum]:
        return self.u


class StateTransform(Transformed):
    letter, of_state = "X", True

    def read_givens(self) -> None:
        if self.given.model != "matrices":
            raise InputError("A system that is given by its input and output has no state of its own.")
        super().read_givens()

    @rule(Resolvent, InputTransform)
    def _solved(self) -> Matrix[Rational]:
        return self[Resolvent].value @ (self.start + self.system.B @ self[InputTransform].value)


class OutputTransform(Transformed):
    letter = "Y"

    @rule(Transfer, InputTransform)
    def _through_the_system(self) -> Matrix[Rational]:
        forced = self[Transfer].value @ self[InputTransform].value
        return forced if self.x0.is_zero() else forced + self.system.C @ self[Resolvent].value @ self.start

    @rule(StateTransform, InputTransform)
    def _seen(self) -> Matrix[Rational] | None:
        if self.given.model != "matrices":
            return None
        return self.system.C @ self[StateTransform].value + self.system.D @ self[InputTransform].value
