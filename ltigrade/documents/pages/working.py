"""Feedback and lines of working, typeset. `templates/html/working.html` lays the lines out."""

import re
from collections.abc import Iterable, Iterator, Sequence

from msgspec import Struct

from ltigrade.documents.pages.html import formula_html, runs_html
from ltigrade.grading.result import Line, LineVerdict, Result, split_lines
from ltigrade.notation.read.vocabulary import GREEK
from ltigrade.notation.tree import (
    Apply,
    Call,
    Name,
    Neg,
    Node,
    Number,
    Power,
    Relation,
    Words,
    transform,
    walk,
)
from ltigrade.problems.solutions.solution import Paragraph

_SPELLED = re.compile(rf"([A-Za-z]|{'|'.join(GREEK.values())})(hat)?(\d*|[a-z]{{1,2}})((?:dot)*)")


class TypesetLine(Struct, frozen=True, omit_defaults=True):
    """`reading` and `feedback` are HTML. The LTI tool stores this, so its fields are a stored format."""

    line: int
    verdict: LineVerdict | None = None  # None: read, but not judged
    reading: str = ""
    feedback: str = ""


class TypesetResult(Struct, frozen=True, omit_defaults=True):
    """What a result's formula trees show. It is stored too, since the trees cannot be."""

    explanation: str = ""  # HTML
    lines: tuple[TypesetLine, ...] = ()


def _as_on_paper(node: Node) -> Node:
    """The checker spells each symbol as one word, and each operation as a call."""
    match node:
        case Name(name, _, None) if name not in GREEK.values() and (parts := _SPELLED.fullmatch(name)):
            letter, hat, index, dots = parts.groups()
            lowered = Number(index) if index.isdigit() else Name(index) if index else None
            symbol: Node = Name(letter, subscript=lowered)
            for accent in ["hat"] * bool(hat) + ["prime"] * dots.count("dot"):
                symbol = Call(accent, (symbol,))
            return symbol
        case Call("inv", (matrix,)):
            return Power(matrix, Neg(Number("1")))
        case Call("expm", (matrix,)):
            return Call("exp", (matrix,))
        case Call("subs", (Name() | Call("prime" | "hat") as function, _, argument)):
            return Apply(function, (argument,))
        case Call("subs", (formula, variable, argument)):
            return Call("where", (formula, Relation((variable, argument), ("=",))))
        case Call("index", (matrix, *place)):
            return Apply(matrix, tuple(place))
    return node


def reading_of(line: Line) -> Node | None:
    """None for prose, which says no more than the line as it was typed."""
    if line.reading is None:
        return None
    if line.verdict == "unread" and any(isinstance(node, Words) for node in walk(line.reading)):
        return None
    return transform(line.reading, _as_on_paper)


def feedback_of(line: Line) -> Paragraph:
    return Paragraph(line.runs).map(lambda formula: transform(formula, _as_on_paper))


def explanation_of(result: Result) -> Paragraph:
    has_formulas = not all(isinstance(run, str) for run in result.runs)
    return Paragraph(result.runs if has_formulas else (result.explanation,))


def under_last_lines(lines: Sequence[Line], page: str) -> Iterator[Line]:
    """Where a claim runs over several lines, its reading and feedback go after the last of them."""
    if not lines:
        return
    from ltigrade.problems.working.statements import passages  # only a page with working pays for it

    by_number = {line.line: line for line in lines}
    for numbers, _ in passages(page):
        if first := by_number.get(numbers[0]):
            yield from (Line(number, first.verdict) for number in numbers[:-1])
            yield Line(numbers[-1], first.verdict, first.feedback, first.runs, first.reading)


def typeset_lines(lines: Sequence[Line], page: str, judged: bool = True) -> tuple[TypesetLine, ...]:
    def typeset(line: Line) -> TypesetLine:
        reading = reading_of(line)
        mathml = "" if reading is None else str(formula_html(reading, display=True))
        return TypesetLine(
            line.line, line.verdict if judged else None, mathml, str(runs_html(feedback_of(line)))
        )

    return tuple(map(typeset, under_last_lines(lines, page)))


def typeset_result(result: Result, page: str = "") -> TypesetResult:
    return TypesetResult(str(runs_html(explanation_of(result))), typeset_lines(result.working or (), page))


def beside_their_text(lines: Iterable[TypesetLine], page: str) -> list[tuple[TypesetLine, str]]:
    typed = split_lines(page)
    return [(line, typed[line.line - 1].strip()) for line in lines]
