"""x(2) or y(2) in discrete time, as the state equation gives it step by step."""

import re
from typing import cast

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import as_integer
from ltigrade.algebra.values import Value
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Mark
from ltigrade.notation.tree import Name
from ltigrade.problems.quantities.responses.driven import Driven
from ltigrade.problems.quantities.time_varying.recursion import Recursion
from ltigrade.problems.quantities.time_varying.response import VaryingResponse
from ltigrade.problems.working.sides import Context
from ltigrade.problems.working.subjects.values import Subject

_LABEL = re.compile(r"([xy])\((-?\d{1,4})\)")
_MOST_STEPS = 50


class Instant(Subject):
    def __init__(
        self, context: Context, response: Driven[object] | VaryingResponse[object], letter: str, count: int
    ) -> None:
        super().__init__(context)
        self.recursion, self.response = self.truth.work[Recursion], response
        self.is_state, self.count = letter == "x", count
        self.due = self._from(0, response.x0)
        self.field = Field("matrix", Name(letter), shape=self.due.shape)

    @classmethod
    def of(cls, label: str, context: Context) -> "Instant | None":
        given, found = context.truth.given, _LABEL.fullmatch(label)
        if not (found and given.discrete and given.has("A")) or found[1] in context.names.own:
            return None
        count = as_integer(int(found[2]) - given.origin)
        for kind in context.names.glossary.route if count is not None and 0 <= count <= _MOST_STEPS else ():
            if isinstance(response := context.truth.work[kind], Driven | VaryingResponse):
                return (
                    cls(context, response, found[1], cast(int, count))
                    if found[1] == "x" or given.has("C")
                    else None
                )
        return None

    def _from(self, start: int, x: Matrix) -> Matrix:
        def next_of(first: str, second: str, n: int) -> Matrix:
            free, u = self.recursion.at(first, n) @ x, self.response.u
            return (
                free if u.is_zero() else free + self.recursion.at(second, n) @ self.recursion.input_at(u, n)
            )

        for n in range(start, self.count):
            x = next_of("A", "B", n)
        return x if self.is_state else next_of("C", "D", self.count)

    def mark(self, value: Value, compare: Comparer) -> Mark:
        return compare.mark(value, self.due)

    def follows(self, value: Value, compare: Comparer) -> bool:
        states = self.written.states
        start = max((n for n in states if n <= self.count), default=None)
        return start is not None and compare.equal(value, self._from(start, states[start]))

    def record(self, value: Value, true: bool) -> None:
        if self.is_state:
            self.written.states[self.count] = cast(Matrix, value)
