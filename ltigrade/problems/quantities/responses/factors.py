"""H, U and their product Y, by which a convolution is worked in the transform."""

from typing import ClassVar, cast

from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import Quantity, rule
from ltigrade.problems.formulas.calculus import transformed


class Factor(Quantity[Matrix[Rational]]):
    letters: ClassVar[tuple[str, ...]]

    def read_givens(self) -> None:
        signals = [x for name in "hu" for x in self.given.signals(name).entries]
        if len(signals) > 2 or not (
            self.given.discrete or all(is_zero(t) for x in signals for t in x.events)
        ):
            raise InputError("A list, or a signal that starts late, is not worked in the transform.")

    def field(self) -> Field:
        s, (letter, *others) = self.given.frequency, self.letters
        symbol = formula("{F}({s})", F=Name(letter), s=Name(s))
        return Field("matrix", symbol, variable=s, labels=tuple(f"{other}({s})" for other in others))

    def derive(self) -> Matrix[Rational]:
        return self.given.signals(self.letters[0].lower()).map(lambda f: transformed(f, self.given.family))


class SystemFactor(Factor):
    letters = ("H", "G")


class InputFactor(Factor):
    letters = ("U", "X")


class FactorProduct(Factor):
    letters = ("Y",)

    @rule(SystemFactor, InputFactor)
    def _multiplied(self) -> Matrix[Rational]:
        return self[SystemFactor].value @ self[InputFactor].value

    def derive(self) -> Matrix[Rational]:
        return cast(Matrix[Rational], self._multiplied.follow(self))
