"""A form with unknown constants, such as Y(s) = A/s + B/(s + 1). Solving it checks their values."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple, cast

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar
from ltigrade.algebra.values import Entry, as_matrix
from ltigrade.notation.evaluate import Evaluated
from ltigrade.problems.quantities.transition.terms import initial_value
from ltigrade.problems.working.beliefs import Beliefs, family_of
from ltigrade.problems.working.sides import NO_VALUE, Context, Side, fitted
from ltigrade.problems.working.subjects.values import LEADS_NOWHERE, Subject
from ltigrade.problems.working.trials import Judged, tried

_MOST = 8


class Form(NamedTuple):
    subject: Subject
    side: Side
    unknowns: list[str]


def _unknowns_in(side: Side, context: Context, is_scalar: bool) -> list[str]:
    """Beside a single fraction, A and B are such constants too, and not the matrices."""
    names, given = context.names, context.truth.given

    def is_unknown(name: str) -> bool:
        if name in names.own:
            return name in names.unchecked or name in names.solved
        if name in given.named:
            return is_scalar and name in "ABCD"
        symbols = names.symbols(name)
        is_label = (s.usual or s.key in names.adopted or (s.runs and not s.place) for s in symbols)
        return not any(is_label) if symbols else not names.variable_of(name)

    found = sorted(filter(is_unknown, side.used))
    return found if len(found) <= _MOST else []


def _sampled(value: Evaluated) -> list[Scalar]:
    def sample(x: Entry, n: int) -> Scalar:
        if isinstance(x, Rational):
            return x.at(fmpq(101 + 7 * n, 13))
        return initial_value(cast(ModeSum, x), n)

    return [sample(x, n) for x in as_matrix(value).entries for n in range(_MOST)]


def _solved(form: Form, due: Evaluated, beliefs: Beliefs) -> dict[str, Evaluated] | None:
    """The only constants that give the form this value. Those of a single formula may be matrices."""
    context, family = form.subject.context, cast(type[Rational], family_of(due))

    def at(values: Mapping[str, Evaluated]) -> Matrix[Entry]:
        assert form.side.tree is not None
        evaluation = context.evaluation(beliefs)
        evaluation.constants = {**dict.fromkeys(form.unknowns, ZERO), **values}
        return as_matrix(evaluation(form.side.tree)).map(family.lift)

    with suppress(*NO_VALUE):
        base, target = at({}), cast(Matrix[Entry], as_matrix(due).map(family.lift))
        columns = Matrix(_sampled(at({name: ONE}) - base) for name in form.unknowns).transpose()
        is_whole = base.shape == target.shape
        if (is_whole or base.shape == (1, 1)) and columns.rank() == len(form.unknowns):
            rights = Matrix(map(_sampled, [target - base] if is_whole else target.entries))
            if found := columns.solve(rights.transpose()):
                values: dict[str, Evaluated] = {
                    name: row[0]
                    if is_whole
                    else Matrix(row[n : n + target.width] for n in range(0, len(row), target.width))
                    for name, row in zip(form.unknowns, found.rows, strict=True)
                }
                return values if at(values) == target else None
    return None


class Forms:
    """Those of one page, of which the latest counts."""

    def __init__(self, context: Context) -> None:
        self.context, self.names = context, context.names
        self._latest: Form | None = None

    def judge(self, subject: Subject, side: Side) -> Judged | None:
        """None unless the side is a form whose constants are still to be found."""
        if not subject.field.variable or not subject.is_unique:
            return None
        form = Form(subject, side, _unknowns_in(side, self.context, subject.field.shape == (1, 1)))
        dues = subject.values() if form.unknowns and not self._is_filled_in(form) else None
        if not dues or not all(map(family_of, dues)):
            return None
        true, believed = _solved(form, dues[0], subject.truth), _solved(form, dues[1], subject.written)
        if not believed:
            return None
        self._latest = form
        for name, value in believed.items():
            self.context.define(name, (true or believed)[name], value)
        self.names.solved |= set(believed)
        return Judged("correct" if true else "follows")

    def _is_filled_in(self, form: Form) -> bool:
        """Its constants have values, and these are not left over from another form."""
        is_another = self._latest and self._latest.side.label != form.side.label and self.names.solved
        has_values = all(name in self.names.own for name in form.unknowns)
        return has_values and not is_another and tried(form.subject, [form.side]) is not None

    def fill(self) -> None:
        """False constants make a false value of the form that they belong to."""
        if (form := self._latest) and self.names.solved.issuperset(form.unknowns):
            with suppress(*LEADS_NOWHERE):
                if found := form.side.evaluated(form.subject.context, self.context.written):
                    form.subject.record(fitted(found[0], form.subject.field), true=False)
