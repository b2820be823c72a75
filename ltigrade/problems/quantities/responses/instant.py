"""A response at one time or step, the given `at`."""

from collections.abc import Iterable
from typing import ClassVar

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar, as_integer, is_real, same, sign
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Apply, Name, Node
from ltigrade.problems.core.quantity import Quantity, Rule
from ltigrade.problems.givens.given import Given
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.transition.values import can_stand, is_long, standing_power, with_decimals
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Plot, Step
from ltigrade.problems.solutions.writing import chain

AT = Given(
    "at",
    "number",
    "the one time or step that is asked for",
    optional=True,
    shown=False,
    of_system=False,
    inherited=False,
)


def elapsed(given: Givens) -> Scalar:
    """From the start to `at`."""
    time = given.number("at") - given.origin
    if not is_real(time) or (given.discrete and as_integer(time) is None):
        raise InputError(f"at must be {'a whole number of steps' if given.discrete else 'a real number'}.")
    if sign(time) < 0:
        raise InputError(f"at is before the start. Give a value from {given.variable}0 on.")
    return time


class AtInstant(SystemQuantity[Matrix]):
    """`at_instant` makes the subclass for each response."""

    response: ClassVar[type[Quantity[Matrix[ModeSum]]]]

    def read_givens(self) -> None:
        self.whole, self.elapsed = self[self.response], elapsed(self.given)
        if not self.given.discrete:
            causes = [*self.whole.value.entries, *self.given.matrices.get("u", self.whole.value).entries]
            if any(
                same(time, self.elapsed)
                for x in causes
                if isinstance(x, ModeSum)
                for time, _, _ in x.impulses
            ):
                raise InputError("An impulse acts at that very time, so there is no one value. Change `at`.")

    def field(self) -> Field:
        field = self.whole.field()
        assert isinstance(field.symbol, Apply)
        symbol = replace(field.symbol, arguments=(self.given.tree("at"),))
        return replace(field, symbol=symbol, variable=None, labels=(), refuses=("power",))

    def _at(self, response: Matrix[ModeSum]) -> Matrix:
        return response.map(lambda x: x.at(self.elapsed, self.domain))

    def put_in(self) -> Matrix:
        return self._at(self.whole.value)

    def verify(self, value: Matrix) -> bool:
        return self.whole.verify(self.whole.value) and value == self.put_in()

    @property
    def _is_huge(self) -> bool:
        return self.given.discrete and is_long(self.value)

    def written(self) -> Node | None:
        rates = [(rate, 1) for x in self.whole.value.entries for rate, _, _ in x.terms]
        if not self._is_huge or not can_stand(rates):
            return None
        formulas = self.whole.value
        return standing_power(
            formulas[0, 0] if formulas.shape == (1, 1) else formulas, as_integer(self.elapsed) or 0
        )

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        if not (self.domain.closed and self._is_huge):  # the digits would fill the marker's key
            yield from (mistake.then(self._at) for mistake in self.whole.mistakes())

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        hint = (
            "Find the response as a formula in {t} first, test it at the start, and then put in {t} = {at}."
        )
        yield Finding(Message(hint, t=self.given.variable, at=self.given.tree("at")))

    def applicable_methods(self) -> tuple[str, ...]:
        return self.whole.applicable_methods()

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self.whole.steps(method)
        symbol, standing = self.field().symbol, self.written()
        why = "The formula holds from the start on, so put in ${t} = {at}$."
        yield step(
            "Put in the step" if self.given.discrete else "Put in the time",
            say(why, t=Name(self.given.variable), at=self.given.tree("at")),
            chain(symbol, standing) if standing else with_decimals(self.value, symbol),
        )

    def check(self, method: str | None) -> Step:
        return self.whole.check(method)

    def plots(self) -> Iterable[Plot | None]:
        return self.whole.plots()

    def workings(self) -> Iterable[object]:
        return self.whole.workings()


_MADE: dict[type, type[AtInstant]] = {}


def at_instant(response: type[Quantity[Matrix[ModeSum]]]) -> type[AtInstant]:
    if response not in _MADE:
        members = {"response": response, "_put_in": Rule((response,), AtInstant.put_in)}
        _MADE[response] = type(f"{response.__name__}At", (AtInstant,), members)
    return _MADE[response]
