"""How each problem is asked for in blanks, so that exactly one filling is right."""

from collections.abc import Iterator
from typing import Any

from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import as_integer
from ltigrade.algebra.values import entries_of
from ltigrade.errors import Undecided, Unreadable
from ltigrade.exams.exam import Part
from ltigrade.exports.blanks.elements import ChoiceBlank, Element, Table, count_blank
from ltigrade.exports.blanks.forms import (
    matrix_tables,
    number_table,
    polynomial_form,
    rational_form,
    root_table,
    vectors_form,
)
from ltigrade.exports.blanks.mode_form import mode_form
from ltigrade.grading.fields import Field
from ltigrade.grading.options import Options
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Grid, Items, Name, Node, Words
from ltigrade.problems.core.canonical import ORDER, Canonical, NotExportable
from ltigrade.problems.core.instance import SOLVING_WORK
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.problem import Problem
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.styling import Lettering


def ask(part: Part, style: Style) -> list[Element]:
    """What follows the part's statement. Raises `NotExportable`."""
    posed = part.problem
    if part.by_hand:
        return []
    posed.key()  # raises unless the key passes its own checks
    if posed.parameters and not all(field.kind == "choice" or field.whole for field in posed.fields):
        letters = ", ".join(sorted(posed.parameters))
        raise NotExportable(f"its givens hold letters ({letters}), and a blank takes only a number")
    try:
        with work_limit(SOLVING_WORK):
            elements = list(_elements(posed, part.options))
    except (Undecided, Unreadable):
        raise NotExportable("its answer could not be worked out precisely enough") from None
    lettering = Lettering(style, posed.parameters)
    return [
        each._replace(symbol=each.symbol and lettering.formula(each.symbol))
        if isinstance(each, Table)
        else lettering.blocks([each])[0]
        for each in elements
    ]


def _elements(posed: Problem, options: Options) -> Iterator[Element]:
    instance, symbols = posed.instances[0], posed.symbols()
    fields = {field.name: field for field in posed.fields}
    forms = list(instance.quantity.canonical())
    if not instance.is_right({form.field: form.value for form in forms}):
        raise NotExportable("its answer in normal form failed the grader's check")
    if lists := [form for form in forms if fields[form.field].kind == "list"]:
        if any(form.counts for form in lists):
            yield say(
                "Say how many there are, with 0 for “none”, and fill any rows that are left over with 0."
            )
        yield say("Order {lists#them|each list} {order}.", lists=len(lists), order=ORDER)
    for form in forms:
        yield from form.rules
        field, symbol = fields[form.field], symbols[form.field]
        if isinstance(form.value, str) and field.several:
            for letter in field.choices:
                verdict = "right" if letter in form.value else "wrong"
                yield Table(None, [[Words(f"{letter} is"), ChoiceBlank(("right", "wrong"), verdict)]])
        elif isinstance(form.value, str):
            yield Table(symbol if len(forms) > 1 else None, [[ChoiceBlank(field.choices, form.value)]])
        else:
            yield from _blanks(form, field, symbol, instance.given, options)


def _blanks(
    form: Canonical, field: Field, symbol: Node, given: Givens, options: Options
) -> Iterator[Element]:
    """`form.value` is of the type that the field's kind says."""
    value: Any = form.value
    names = symbol.items if isinstance(symbol, Items) else (symbol,)
    if field.kind == "polynomial":
        yield from polynomial_form(symbol, value.numerator, Name("lambda"), options)
    elif field.kind == "list":
        if form.counts:
            yield Table(Words(f"number of {field.name}"), [[count_blank(len(value), options)]])
        letter = symbol.name if isinstance(symbol, Name) else field.name[0]
        yield root_table(letter, value, max(form.counts, default=len(value)), options)
    elif field.kind == "points":
        yield Table(Words("number of points"), [[count_blank(len(value), options)]])
        spare = [Matrix.zeros(*field.shape)] * (form.counts[-1] - len(value))
        points = Matrix.beside([*(packed.columns()[0] for packed in value), *spare])
        yield from matrix_tables(symbol, points.transpose(), options)
    elif field.kind == "vectors":
        yield from vectors_form(value, field, form.counts, options)
    elif field.kind == "coefficients" and not field.variable:
        for name, coefficient in zip(names, value, strict=True):
            yield from number_table(name, coefficient, options)
    elif field.whole:
        yield Table(symbol, [[count_blank(as_integer(value) or 0, options)]])
    else:
        matrix = value if isinstance(value, Matrix) else Matrix.column_of(entries_of(value))
        symbol = Grid(tuple((name,) for name in names)) if field.kind == "coefficients" else symbol
        if field.variable in ("t", "k"):
            yield from mode_form(
                symbol, matrix, given, Signal if field.variable == "t" else Sequence, options
            )
        elif field.variable:
            yield from rational_form(symbol, matrix, form, Name(field.variable), options)
        else:
            yield from matrix_tables(symbol, matrix, options, form.known)
