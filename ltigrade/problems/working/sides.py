"""One side of a statement, read as a value of the kind that its subject has."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from ltigrade.algebra.modes import OutsideFamily
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import Scalar
from ltigrade.algebra.sequences import Sequence
from ltigrade.algebra.signals import Signal
from ltigrade.algebra.values import Value, as_matrix
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.grading.answers import Misfit, Reading, Scope
from ltigrade.grading.fields import Field
from ltigrade.grading.options import Options
from ltigrade.grading.reading.field import other_readings, read_field
from ltigrade.grading.rounding.numerals import Numerals
from ltigrade.notation.evaluate import Evaluated
from ltigrade.notation.tree import Name, Node, Number, Words, walk
from ltigrade.problems.working.beliefs import Beliefs, family_of
from ltigrade.problems.working.expressions import Evaluation, Names
from ltigrade.problems.working.statements import squashed

NO_VALUE = (Unreadable, OutsideFamily, ZeroDivisionError, Misfit, IndexError)


class Context(NamedTuple):
    """What a side is read in. With an `eigenvalue`, a bare λ stands for that one."""

    names: Names
    truth: Beliefs
    written: Beliefs
    options: Options
    eigenvalue: Scalar | None = None

    @property
    def scope(self) -> Scope:
        given = self.truth.given
        return Scope(given.parameter_values, given.origin, self.names.size)

    def evaluation(self, beliefs: Beliefs, rounded: Numerals | None = None) -> Evaluation:
        given = beliefs.given
        running = {
            "lambda": Rational.variable() if self.eigenvalue is None else self.eigenvalue,
            given.variable: given.family.variable() + given.origin,
        }
        names = {name: x for name, x in running.items() if name not in given.named} | given.parameter_values
        return Evaluation(
            names,
            rounded=rounded,
            discrete=given.discrete,
            known=self.names,
            beliefs=beliefs,
            written=self.written,
        )


class Typed(NamedTuple):
    value: Value
    rounded: Value | None  # with its decimals taken as roundings
    doubtful: bool = False  # it names something that the page has left open
    others: Callable[[], Iterator[Value]] = lambda: iter(())  # by other readings of the text


def field_for(value: Evaluated, text: str) -> Field:
    """The kind of answer that would have this value."""
    family, matrix = family_of(value), as_matrix(value)
    if family is Rational and matrix.shape == (1, 1) and "lambda" in text:
        return Field("polynomial", Words(text))
    kind = "number" if matrix.shape == (1, 1) else "matrix"
    field = Field("number" if kind == "number" else "matrix", Words(""), shape=matrix.shape)
    if family is Rational:
        return replace(field, variable="z" if "z" in text else "s")
    return replace(field, variable="t" if family is Signal else "k" if family is Sequence else None)


def fitted(value: Evaluated, field: Field) -> Value:
    """Raises `Misfit` or `OutsideFamily`."""
    if field.kind in ("choice", "partitions"):
        raise OutsideFamily
    variable = "s" if field.kind == "polynomial" else field.variable
    if family_of(value) and not variable:
        raise OutsideFamily
    return Reading(field, Name("it"), variable).value_in(Scope({"it": value}))


def _has_decimals(tree: Node) -> bool:
    return any(type(node) is Number and (node.is_decimal or len(node.text) > 2) for node in walk(tree))


class Side:
    def __init__(self, text: str, names: Names) -> None:
        self.text, self.label, self._names = text, squashed(text), names
        self._reading: Reading | None = None

    @cached_property
    def tree(self) -> Node | None:
        try:
            return self._names.read(self.text)
        except PastLimit:
            raise
        except Unreadable:
            return None

    @cached_property
    def used(self) -> set[str]:
        """The givens, quantities and own names in it. A side without any is a result."""
        return set() if self.tree is None or self._reading else self._names.used(self.tree)

    @property
    def shown(self) -> Node:
        return self._reading.shown if self._reading else self.tree or Words(self.text.replace("\0", " "))

    def evaluated(self, context: Context, beliefs: Beliefs) -> tuple[Evaluated, Evaluation] | None:
        evaluation = context.evaluation(beliefs)
        try:
            return None if self.tree is None else (evaluation(self.tree), evaluation)
        except PastLimit:
            raise
        except NO_VALUE:
            return None

    def typed(self, field: Field, context: Context, beliefs: Beliefs) -> Typed | None:
        """As an answer would be read, or else as an expression. None if it has no value of this kind."""
        try:
            return self._as_answer(replace(field, refuses=()), context) or self._as_expression(
                field, context, beliefs
            )
        except PastLimit:
            raise
        except NO_VALUE:
            return None

    def _as_answer(self, field: Field, context: Context) -> Typed | None:
        scope, comma = context.scope, context.options.decimal_comma
        with suppress(Unreadable):
            reading = read_field(self.text, field, scope, comma)
            # The reader of answers takes u(t) for a step, and E or I for constants.
            if reading.value is None or (self._names.may_hide(self.text) and self.used):
                return None
            self._reading, numerals = reading, Numerals(reading.tree, context.options, coarse=True)

            def others() -> Iterator[Value]:
                readings = other_readings(self.text, reading, scope, comma)
                return (other.value for other in readings if other.value is not None)

            rounded = reading.value_in(scope, numerals) if _has_decimals(reading.tree) else None
            return Typed(reading.value, rounded, others=others)
        return None

    def _as_expression(self, field: Field, context: Context, beliefs: Beliefs) -> Typed | None:
        if self.tree is None or (found := self.evaluated(context, beliefs)) is None:
            return None
        rounded = None
        if _has_decimals(self.tree):
            numerals = Numerals(self.tree, context.options, coarse=True)
            with suppress(*NO_VALUE):
                rounded = fitted(context.evaluation(beliefs, numerals)(self.tree), field)
        return Typed(fitted(found[0], field), rounded, bool(found[1].doubts))
