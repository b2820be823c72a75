"""A quantity with numbers for the problem's parameters, and all that verdicts on it can share."""

from functools import cached_property
from typing import Any, cast

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.errors import LtigradeError
from ltigrade.grading.answers import Reading, Scope
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Mark, Mistake
from ltigrade.grading.reading.field import read_field
from ltigrade.problems.core.denial import Denial
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.letters import with_letter_as
from ltigrade.problems.givens.values import Givens

READING_WORK = 120_000
SOLVING_WORK = 3_000_000


def scope_of(given: Givens) -> Scope:
    A = given.matrices.get("A")
    square = {"A": A} if A and A.height == A.width else {}
    size = square["A"].height if square else 0
    return Scope(
        {**square, **given.parameter_values}, given.origin, size, given.domain, given.assumptions.names
    )


class Instance:
    def __init__(self, quantity: Quantity[Any]) -> None:
        self.quantity = quantity
        self.given = given = quantity.given
        self.fields = quantity.fields()
        self._last: dict[str, tuple[tuple[str, bool], Reading]] = {}
        self.scope = scope_of(given)
        self.denial = quantity if isinstance(quantity, Denial) else None

    def read(self, field: Field, text: str, decimal_comma: bool) -> Reading:
        """The last reading is kept, since follow-through and feedback pages ask for it again."""
        asked, reading = self._last.get(field.name, (None, None))
        if reading is None or asked != (text, decimal_comma):
            with work_limit(READING_WORK):
                meant = with_letter_as(text, letter, "k") if (letter := self.given.instant) else text
                reading = read_field(meant, field, self.scope, decimal_comma)
            self._last[field.name] = (text, decimal_comma), reading
        return reading

    @cached_property
    def key(self) -> Answer:
        with work_limit(SOLVING_WORK):
            return self.quantity.as_answer(self.quantity.value)

    @cached_property
    def outcomes(self) -> list[tuple[Mistake[Any], Answer]]:
        """Each typical mistake that can occur here, with the answer that it leads to."""
        found, key = [], self.key
        with work_limit(SOLVING_WORK):
            for mistake in self.quantity.mistakes():
                try:
                    value = mistake.carry_out()
                except (LtigradeError, OutsideFamily, ZeroDivisionError):
                    continue  # a student could not have carried it out either
                if value is not None:
                    found.append((mistake, key | self.quantity.as_answer(value)))
        return found

    def marks(self, answer: Answer, compare: Comparer) -> dict[str, Mark]:
        return {name: self.quantity.mark(name, self.quantity.from_answer(answer), compare) for name in answer}

    def is_right(self, answer: Answer) -> bool:
        if self.denial or self.is_denied_in(answer):
            return bool(self.denial) and self.is_denied_in(answer)
        if self.quantity.judged_by_key:  # with no need to say where it fails
            return all(Comparer().equal(answer[name], self.key[name]) for name in answer)
        typed = self.quantity.from_answer(answer)
        return all(self.quantity.mark(name, typed, Comparer()).correct for name in answer)

    def is_denied_in(self, answer: Answer) -> bool:
        return any(field.denial and isinstance(answer.get(field.name), str) for field in self.fields)

    def is_outcome(self, typed: Answer, outcome: Answer, compare: Comparer) -> bool:
        """Whether a wrong answer is the one that a mistake leads to."""
        return all(
            compare.mark_unordered(
                cast(list[Scalar], typed[field.name]), cast(list[Scalar], outcome[field.name])
            ).correct
            if field.kind == "list"
            else compare.equal(typed[field.name], outcome[field.name])
            for field in self.fields
        )
