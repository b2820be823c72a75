"""The transition matrix at one time or step, the given `at`."""

from collections.abc import Iterable
from typing import Any

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import as_integer, is_real, is_zero
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.quantity import Quantity, rule
from ltigrade.problems.models.on_system import SystemProblem, SystemQuantity
from ltigrade.problems.quantities.transition.checks import squaring_check
from ltigrade.problems.quantities.transition.diagnosis import failed_value_check
from ltigrade.problems.quantities.transition.terms import is_transition_of
from ltigrade.problems.quantities.transition.transition import Transition, using
from ltigrade.problems.quantities.transition.values import can_stand, is_long, standing_power, with_decimals
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import chain, combination, equation


class TransitionAt(SystemQuantity[Matrix]):
    def read_givens(self) -> None:
        self.elapsed = self.given.number("at") - self.given.origin
        self.count = as_integer(self.elapsed) or 0 if self.given.discrete else 0  # of steps
        if not is_real(self.elapsed):
            raise InputError("at is a time, so it must be a real number.")
        if self.count < 0:
            raise InputError(
                f"at is before the first step, k0 = {self.given.origin}. Give a step from k0 on."
            )

    def field(self) -> Field:
        if self.given.discrete:
            return Field("matrix", formula("A^{n}", n=self.elapsed), shape=self.A.shape, refuses=("power",))
        exponent = combination([(self.elapsed, Name("A"))])
        return Field("matrix", formula("e^{x}", x=exponent), shape=self.A.shape)

    def _at(self, transition: Matrix[ModeSum]) -> Matrix:
        return transition.map(lambda x: x.at(self.elapsed, self.domain))

    def derive(self) -> Matrix:
        # Multiplying out stays exact where the eigenvalues are not.
        return self.A.power(self.count) if self.given.discrete else super().derive()

    @rule(Transition)
    def _put_in(self) -> Matrix:
        return self._at(self[Transition].value)

    def verify(self, value: Matrix) -> bool:
        return is_transition_of(self[Transition].value, self.A) and value == self._at(self[Transition].value)

    @property
    def _is_huge(self) -> bool:
        return self.given.discrete and is_long(self.value)

    def written(self) -> Node | None:
        stands = self._is_huge and can_stand(self.spectrum.eigenvalues)
        return standing_power(self[Transition].value, self.count) if stands else None

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        # The digits of a huge power would fill the marker's key.
        if not (self.domain.closed and self._is_huge):
            yield from (mistake.then(self._at) for mistake in self[Transition].mistakes())

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        hint = (
            "The trace of your matrix X must be the sum of {discrete?$lambda^k$|$exp(lambda*t)$} "
            "over the eigenvalues λ, for the elapsed time, and it is not."
        )
        return failed_value_check(typed, self.A, self.value, Message(hint, discrete=self.given.discrete))

    def applicable_methods(self) -> tuple[str, ...]:
        return self[Transition].applicable_methods()

    def steps(self, method: str | None = None) -> Iterable[Step]:
        given = self.given
        difference = formula("{at} - {start}", at=given.tree("at"), start=given.origin)
        elapsed = equation(
            Name(given.variable), *[difference] * (not is_zero(given.origin)), express(self.elapsed)
        )
        yield from self[Transition].steps_from_zero(method)
        why = say("The formula holds for any time since the start. Here that is ${time}$.", time=elapsed)
        yield step("Put in the step" if given.discrete else "Put in the time", why, self._value_display())

    def _value_display(self) -> Display:
        symbol = self.field().symbol
        if not self.given.discrete:
            return with_decimals(self.value, symbol)
        if standing := self.written():
            return chain(symbol, standing)
        tidy = self.A.height <= 3 and all(type(value) is fmpq for value, _ in self.spectrum.eigenvalues)
        working = [standing_power(self[Transition].value, self.count)] if tidy else []
        return chain(symbol, *working, express(self.value))

    def check(self, method: str | None) -> Step:
        if 1 < self.count <= 32 and not self._is_huge:
            return squaring_check(self.A, self.count)
        return self[Transition].check(method)

    def plots(self) -> Iterable[Plot | None]:
        return self[Transition].plots()

    def workings(self) -> Iterable[object]:
        return [self.A, [value for value, _ in self.spectrum.eigenvalues], self.value]


class TransitionProblem(SystemProblem):
    """It asks for the formula, or for its value if `at` is given."""

    asks = Transition

    def quantity(self) -> Quantity[Any]:
        return self.work[TransitionAt] if self.given.has("at") else self.work[Transition]

    def worded(self, task: str, method: str | None) -> Paragraph:
        """With the holes {symbol}, {start}, and {at} and {how}, which may be empty."""
        given, symbol = self.given, self.work[Transition].field().symbol
        at = given.tree("at") if given.has("at") else None
        return say(task, symbol=symbol, start=given.origin, at=at, how=using(method, given.discrete))
