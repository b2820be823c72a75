"""Judging lines of working, `LABEL = value`, against the quantities that lead to a problem's answer."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, Literal, TypeAlias

from ltigrade.errors import InputError
from ltigrade.grading.options import Options
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.checks.checking import Check
from ltigrade.problems.core.instance import Instance
from ltigrade.problems.core.quantity import Quantity, Work
from ltigrade.problems.problem import Problem

LineVerdict: TypeAlias = Literal["correct", "follows", "slip", "unread"]

_DECORATION = re.compile(r"[\s*_(){}\\]")


def _spelling(label: str) -> str:
    return _DECORATION.sub("", label).replace("λ", "lambda").replace("Φ", "Phi").replace("exp", "e^")


def _leading_to(quantities: Iterable[type[Quantity[Any]]]) -> Iterator[type[Quantity[Any]]]:
    for quantity in quantities:
        yield quantity
        yield from _leading_to(earlier for own in quantity.rules for earlier in own.inputs)


def _labelled(instance: Instance) -> dict[str, tuple[type[Quantity[Any]], str]]:
    """The quantity and the field that each label stands for. Those nearer the answer have first choice."""
    found: dict[str, tuple[type[Quantity[Any]], str]] = {}
    for quantity in dict.fromkeys(_leading_to(instance.quantity.claims(instance.quantity.value))):
        with suppress(InputError):  # this problem has no such quantity
            for field in instance.quantity[quantity].fields():
                for label in (to_plain(field.symbol), *field.labels):
                    found.setdefault(_spelling(label), (quantity, field.name))
    return found


def judge_working(problem: Problem, lines: Iterable[str], options: Options) -> Iterator[LineVerdict]:
    """A verdict for each line. With parameters, nothing is taken to follow from a slip."""
    labelled, works = _labelled(problem.instances[0]), [each.quantity.work for each in problem.instances]
    typed: dict[type[Quantity[Any]], dict[str, str]] = {}
    claims: dict[type[Quantity[Any]], Any] = {}
    for line in lines:
        label, _, text = line.partition("=")
        if _spelling(label) not in labelled:
            yield "unread"
            continue
        quantity, field = labelled[_spelling(label)]
        texts = typed[quantity] = typed.get(quantity, {}) | {field: text}
        true = Check([Instance(work[quantity]) for work in works], options)
        if (marked := true.run(texts).fields.get(field)) is None:
            yield "unread"
            continue
        earlier = {other: value for other, value in claims.items() if other is not quantity}
        supposed = Check([Instance(Work(works[0].given, earlier)[quantity])], options)
        followed = None if marked.correct or problem.parameters else supposed.run(texts).fields.get(field)
        yield "correct" if marked.correct else "follows" if followed and followed.correct else "slip"
        values = {name: reading.value for name, reading in true.readings.items() if reading.value is not None}
        if len(values) == len(true.fields):
            claims[quantity] = works[0][quantity].from_answer(values)
