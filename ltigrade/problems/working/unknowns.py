"""A form with unknown constants, such as Y(s) = A/s + B/(s + 1). Solving it checks their values."""

from contextlib import suppress
from typing import NamedTuple, cast

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ONE, ZERO, Scalar
from ltigrade.algebra.values import Entry, as_matrix
from ltigrade.notation.evaluate import Evaluated
from ltigrade.problems.quantities.transition.terms import initial_value
from ltigrade.problems.working.beliefs import Beliefs, family_of
from ltigrade.problems.working.sides import NO_VALUE, Context, Side
from ltigrade.problems.working.subjects import Subject

_MOST = 8


class Form(NamedTuple):
    subject: Subject
    side: Side
    unknowns: list[str]


def unknowns_in(side: Side, context: Context, is_scalar: bool) -> list[str]:
    """Beside a single fraction, A and B are such constants too, and not the matrices."""
    names, given = context.names, context.truth.given

    def is_unknown(name: str) -> bool:
        if name in names.own:
            return name in names.unchecked or name in names.solved
        if name in given.named:
            return is_scalar and name in "ABCD"
        return not any(symbol.usual for symbol in names.glossary.symbols(name)) and not names.variable_of(
            name
        )

    found = sorted(filter(is_unknown, side.used))
    return found if len(found) <= _MOST else []


def _sampled(value: Evaluated) -> list[Scalar]:
    def sample(x: Entry, n: int) -> Scalar:
        if isinstance(x, Rational):
            return x.at(fmpq(101 + 7 * n, 13))
        return initial_value(cast(ModeSum, x), n)

    return [sample(x, n) for x in as_matrix(value).entries for n in range(_MOST)]


def solved(form: Form, due: Evaluated, beliefs: Beliefs) -> dict[str, Scalar] | None:
    """The only constants that give the form this value."""
    context, family = form.subject.context, cast(type[Rational], family_of(due))

    def at(values: dict[str, Scalar]) -> Matrix[Entry]:
        assert form.side.tree is not None
        evaluation = context.evaluation(beliefs)
        evaluation.constants = dict.fromkeys(form.unknowns, ZERO) | values
        return as_matrix(evaluation(form.side.tree)).map(family.lift)

    with suppress(*NO_VALUE):
        base, target = at({}), cast(Matrix[Entry], as_matrix(due).map(family.lift))
        if base.shape == target.shape:
            columns = Matrix(_sampled(at({name: ONE}) - base) for name in form.unknowns).transpose()
            found = columns.solve(Matrix.column_of(_sampled(target - base)))
            if found and columns.rank() == len(form.unknowns):
                values = dict(zip(form.unknowns, found.entries, strict=True))
                return values if at(values) == target else None
    return None
