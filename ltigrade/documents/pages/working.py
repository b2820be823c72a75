"""Feedback and lines of working, typeset. `templates/html/working.html` lays the lines out."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec import Struct

from ltigrade.documents.pages.html import formula_html, runs_html
from ltigrade.grading.result import Line, LineVerdict, Result, split_lines
from ltigrade.problems.solutions.solution import Paragraph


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
        mathml = "" if line.reading is None else str(formula_html(line.reading, display=True))
        return TypesetLine(
            line.line, line.verdict if judged else None, mathml, str(runs_html(Paragraph(line.runs)))
        )

    return tuple(map(typeset, under_last_lines(lines, page)))


def typeset_result(result: Result, page: str = "") -> TypesetResult:
    return TypesetResult(str(runs_html(explanation_of(result))), typeset_lines(result.working or (), page))


def beside_their_text(lines: Iterable[TypesetLine], page: str) -> list[tuple[TypesetLine, str]]:
    typed = split_lines(page)
    return [(line, typed[line.line - 1].strip()) for line in lines]
