"""A Jacobian, or an entry of one, as a formula in the states. It is tried at a point near the given one."""

import re
from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.values import Value
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Mark
from ltigrade.problems.types.nonlinear_systems.linearization import Linearization
from ltigrade.problems.working.beliefs import item_of
from ltigrade.problems.working.glossary import Symbol
from ltigrade.problems.working.sides import Context, Side
from ltigrade.problems.working.subjects.values import LEADS_NOWHERE, Named, Subject

_DERIVATIVE = re.compile(r"d([fgh])(\d?)d([xu])(\d?)")
_MATRIX = re.compile(r"([A-D]|Jf?|Df)(?:\([xu\d,]*[xu]\d?\))?")


class Jacobian(Subject):
    def __init__(self, at_the_point: Named, side: Side, point: Matrix) -> None:
        linearization, symbol = at_the_point.truth.work[Linearization], at_the_point.symbol
        letters = linearization.model.values_at(point)
        super().__init__(at_the_point.context._replace(letters=letters))
        self.at_the_point, self.side, self.field = at_the_point, side, at_the_point.field
        self.due = item_of(linearization.at(point)[symbol.field.name], symbol.place)

    def mark(self, value: Value, compare: Comparer) -> Mark:
        return compare.mark(value, self.due)

    def follows(self, value: Value, compare: Comparer) -> bool:
        there = self._at_the_point()
        if there is None or self.at_the_point.is_true(there, compare):
            return False
        return self.at_the_point.follows(there, compare)

    def _at_the_point(self) -> Value | None:
        typed = self.side.typed(self.field, self.at_the_point.context, self.written)
        return typed and typed.value

    def record(self, value: Value, true: bool) -> None:
        if not true and (there := self._at_the_point()) is not None:
            self.at_the_point.record(there, true)


def jacobians(label: str, last: Side, context: Context) -> Iterator[Subject]:
    if Linearization not in context.names.glossary.asked:
        return
    if found := _DERIVATIVE.fullmatch(re.sub(r"frac|[()/]", "", re.sub("∂|partial", "d", label))):
        name = "ABCD"[2 * (found[1] != "f") + (found[3] == "u")]
        place = tuple(int(n or 1) - 1 for n in (found[2], found[4])) if found[2] else ()
    elif found := _MATRIX.fullmatch(label):
        name, place = found[1] if found[1] in "ABCD" else "A", ()
    else:
        return
    linearization = context.truth.work[Linearization]
    model, point = linearization.model, linearization.point
    for field in (field for field in linearization.fields() if field.name == name):
        with suppress(*LEADS_NOWHERE):
            symbol = Symbol(Linearization, field, firm=found.re is _DERIVATIVE, usual=False, place=place)
            named = Named(context._replace(letters=model.values_at(point)), symbol)
            if not last.letters.isdisjoint(model.states):
                nudge = Matrix.column_of(fmpq(1, 7 + 4 * n) for n in range(point.height))
                yield Jacobian(named, last, point + nudge)
            elif label != name:
                yield named
