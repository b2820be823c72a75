"""One side of a statement, read as a value of the kind that its subject has."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple, cast

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, Scalar
from ltigrade.algebra.numbers.symbolic import Symbolic
from ltigrade.algebra.values import Value, as_matrix, is_number
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.grading.answers import Misfit, Reading, Scope
from ltigrade.grading.fields import Field
from ltigrade.grading.options import Options
from ltigrade.grading.reading.field import other_readings, read_field
from ltigrade.grading.rounding.numerals import Numerals
from ltigrade.notation.dialects.text import outermost
from ltigrade.notation.evaluate import Evaluated
from ltigrade.notation.tree import Apply, Call, Name, Node, Number, Words, letters_in, transform, walk
from ltigrade.problems.formulas.matrices import constant
from ltigrade.problems.working.beliefs import Beliefs, family_of, variable_in
from ltigrade.problems.working.expressions import Evaluation, Names
from ltigrade.problems.working.glossary import atom
from ltigrade.problems.working.statements import squashed

NO_VALUE = (Unreadable, OutsideFamily, ZeroDivisionError, Misfit, IndexError)


class Context(NamedTuple):
    """What a side is read in. `letters` have values there, as λ may have that of the last eigenvalue."""

    names: Names
    truth: Beliefs
    written: Beliefs
    options: Options
    letters: Mapping[str, Scalar] = MappingProxyType({})
    from_zero: bool = False  # whether t is the time since the start

    @property
    def origin(self) -> Scalar:
        return ZERO if self.from_zero else self.truth.given.origin

    def define(self, name: str, true: Evaluated, believed: Evaluated, variable: str | None = None) -> None:
        """Make it a name of the student's own."""
        self.truth.names[name], self.written.names[name] = true, believed
        self.names.own[name] = variable or variable_in(true, self.truth.given)
        for kept in (self.names.unchecked, self.names.unworked, self.names.solved):
            kept.discard(name)

    @property
    def scope(self) -> Scope:
        given = self.truth.given
        return Scope(given.parameter_values, self.origin, self.names.size, unknowns=given.assumptions.names)

    def numerals(self, tree: Node, field: Field) -> Numerals | None:
        """Its decimals as roundings. Beside letters that stay letters, only a condition has such."""
        is_long = (type(node) is Number and (node.is_decimal or len(node.text) > 2) for node in walk(tree))
        has_letters = any(isinstance(x, Symbolic) for x in self.truth.given.parameter_values.values())
        is_wanted = any(is_long) and (field.kind == "condition" or not has_letters)
        return Numerals(tree, self.options, coarse=True) if is_wanted else None

    def evaluation(self, beliefs: Beliefs, rounded: Numerals | None = None) -> Evaluation:
        given = beliefs.given
        running = {
            "lambda": Rational.variable(),
            given.variable: given.family.variable() + self.origin,
        }
        names = {name: x for name, x in running.items() if name not in given.named} | given.parameter_values
        return Evaluation(
            {**names, **self.letters},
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
    others: Callable[[], Iterator["Typed"]] = lambda: iter(())  # by other readings of the text


def field_for(value: Evaluated, text: str) -> Field:
    """The kind of answer that would have this value."""
    family, matrix = family_of(value), as_matrix(value)
    if family is Rational and matrix.shape == (1, 1) and "lambda" in text:
        return Field("polynomial", Words(text))
    field = Field("number" if matrix.shape == (1, 1) else "matrix", Words(""), shape=matrix.shape)
    if family is Rational:
        return replace(field, variable="z" if "z" in text else "s")
    return replace(field, variable="t" if family is Signal else "k" if family is Sequence else None)


def fitted(value: Evaluated, field: Field) -> Value:
    """Raises `Misfit` or `OutsideFamily`."""
    if field.kind in ("choice", "partitions", "points"):
        raise OutsideFamily
    variable = "s" if field.kind == "polynomial" else field.variable
    if not variable and not is_number(value):
        value = constant(value)
    return Reading(field, Name("it"), variable).value_in(Scope({"it": value}))


def with_points(text: str) -> str:
    return re.sub(r"(?<=\d),(?=\d)", ".", text)


def _as_applied(node: Node) -> Node:
    """Y(s) is read as a substitution into Y."""
    match node:
        case Call(name="subs", arguments=(Name() as function, _, argument)):
            return Apply(function, (argument,))
    return node


class Side:
    def __init__(self, text: str, names: Names, decimal_comma: bool = False) -> None:
        self.text, self.label, self._names = text, squashed(text), names
        self._decimal_comma = decimal_comma
        self._reading: Reading | None = None

    @cached_property
    def tree(self) -> Node | None:
        """Outside a matrix, a comma between digits is a decimal one if the options or the rest say so."""
        text = self.text
        is_decimal = self._decimal_comma or any(outermost(r"(?<=\d),(?=\d)", text))
        if is_decimal and not re.search(r"[\[;]|\\begin", text):
            text = with_points(text)
        try:
            return self._names.read(text)
        except PastLimit:
            raise
        except Unreadable:
            return None

    @cached_property
    def atom(self) -> tuple[str, str | None] | None:
        """Its name and variable, if it is a label. A x(t) and sY(s) are products."""
        found, names = atom(self.label), self._names
        if found and found[1] and not names.variable_of(found[0]):
            is_factor = found[0][0] in (*names.given.named, names.given.frequency)
            return None if is_factor and names.variable_of(found[0][1:]) else found
        return found

    @property
    def name(self) -> str:
        return self.atom[0] if self.atom else ""

    @property
    def has_decimals(self) -> bool:
        return "." in self.text

    @property
    def letters(self) -> set[str]:
        return set() if self.tree is None else letters_in(self.tree)

    @cached_property
    def used(self) -> set[str]:
        """The givens, quantities and own names in it. A side without any is a result."""
        return set() if self.tree is None or self._reading else self._names.used(self.tree)

    @property
    def shown(self) -> Node:
        if self._reading:
            return self._reading.shown
        with suppress(PastLimit):
            if self.tree is not None:
                return transform(self.tree, _as_applied)
        return Words(self.text.replace("\0", " "))

    def evaluated(self, context: Context, beliefs: Beliefs) -> tuple[Evaluated, Evaluation] | None:
        evaluation = context.evaluation(beliefs)
        evaluation.in_frequency = beliefs.given.frequency in self.letters
        try:
            return None if self.tree is None else (evaluation(self.tree), evaluation)
        except PastLimit:
            raise
        except NO_VALUE:
            return None

    def typed(self, field: Field, context: Context, beliefs: Beliefs) -> Typed | None:
        """As an answer would be read, or else as an expression. None if it has no value of this kind."""
        try:
            if self.label == "0" and field.kind == "matrix" and field.shape != (1, 1):
                # Often an equation that is still to be solved.
                return Typed(fitted(Matrix.zeros(*field.shape), field), None, doubtful=True)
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
            self._reading = reading

            def typed(each: Reading) -> Typed:
                numerals = context.numerals(each.tree, field)
                rounded = None if numerals is None else each.value_in(scope, numerals)
                return Typed(cast(Value, each.value), rounded)

            def others() -> Iterator[Typed]:
                readings = other_readings(self.text, reading, scope, comma)
                return (typed(other) for other in readings if other.value is not None)

            return typed(reading)._replace(others=others)
        return None

    def _as_expression(self, field: Field, context: Context, beliefs: Beliefs) -> Typed | None:
        if self.tree is None or (found := self.evaluated(context, beliefs)) is None:
            return None
        rounded = None
        if (numerals := context.numerals(self.tree, field)) is not None:
            with suppress(*NO_VALUE):
                rounded = fitted(context.evaluation(beliefs, numerals)(self.tree), field)
        return Typed(fitted(found[0], field), rounded, bool(found[1].doubts))
