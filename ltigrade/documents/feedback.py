"""One student's feedback, as a page or a PDF: what they typed, how it was read, and what it earned."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from msgspec import Struct

from ltigrade.documents.pages.html import figure_html, html_template
from ltigrade.documents.pages.working import (
    TypesetLine,
    beside_their_text,
    explanation_of,
    typeset_lines,
    under_last_lines,
)
from ltigrade.documents.returned import MarginNote, OwnPage, returned_pdf
from ltigrade.documents.titles import VERDICT_WORDS
from ltigrade.errors import LtigradeError
from ltigrade.exams.bank.own.figures import for_screens
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.exam import Exam
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet
from ltigrade.exams.marking.scoring import Entry, MarkedPart
from ltigrade.exams.reports.statistics import outcome
from ltigrade.files.tables import number_text
from ltigrade.grading.fields import ONLY
from ltigrade.grading.result import Line, split_lines
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Node
from ltigrade.phrases import shortened
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Solution

_LONGEST_SHOWN = 3000  # characters of an answer
_OUTCOMES = {
    "correct": "Correct",
    "partial": "Partly correct",
    "incorrect": "Not correct",
    "blank": "Not answered",
    "pending": "Awaiting review",
}


class _Field(Struct, frozen=True):
    name: str  # empty where the part has just one
    typed: str
    corrected: str
    read: Node | None
    by_hand: bool  # it was typed at the desk, from the student's handwriting


class _Part(Struct, frozen=True):
    id: str
    label: str
    statement: tuple[Block, ...]
    outcome: str
    verdict: str
    points: str
    fields: tuple[_Field, ...]
    remarks: tuple[Paragraph, ...]
    comments: tuple[str, ...]
    solution: Solution | None
    working: str
    lines: tuple[Line, ...]

    @property
    def typeset_working(self) -> list[tuple[TypesetLine, str]]:
        return beside_their_text(typeset_lines(self.lines, self.working), self.working)


class _Question(Struct, frozen=True):
    heading: str
    lead: tuple[Block, ...]
    parts: tuple[_Part, ...]
    figure: bytes | None

    @property
    def picture(self) -> str:
        return figure_html(for_screens(self.figure)) if self.figure else ""


class Feedback:
    """`exam` gives the titles and the notation. Worked solutions are shown only with `solutions`.

    With the scanned `pages` of a paper exam, the PDF is those pages, with the marks in the margin.
    """

    def __init__(
        self,
        exam: Exam,
        sheet: MarkedSheet,
        parts: Sequence[MarkedPart],
        notes: Sequence[str],
        solutions: bool,
        pages: Sequence[OwnPage] = (),
    ) -> None:
        self._pages = pages
        self._exam = exam
        self._sheet = sheet
        self._notes = notes
        self._questions = []
        for number, (question, marked) in enumerate(groupby(parts, lambda each: each.question), 1):
            wording = word_question(question, exam.style)
            shown = (
                _part(each, wording.parts[each.part.id], exam.style, solutions, bool(pages))
                for each in marked
            )
            heading = f"Problem {number}" + (f": {question.title}" if question.title else "")
            figure = exam.figures.get(question.figure or "")
            self._questions.append(_Question(heading, wording.lead, tuple(shown), figure))

    def html(self) -> str:
        return html_template("results/feedback.html").render(
            exam=self._exam,
            sheet=self._sheet,
            notes=self._notes,
            questions=self._questions,
            on_paper=bool(self._pages),
        )

    def pdf(self) -> tuple[bytes, list[str]]:
        """The PDF, and warnings about it."""
        from ltigrade.documents.booklets import blocks_pdf

        sheet = self._sheet
        total = f"{number_text(sheet.total)} of {number_text(sheet.maximum)} points"
        total += f", with {number_text(sheet.pending)} awaiting review." if sheet.pending else "."
        who = f"{sheet.name} ({sheet.id})" if sheet.name else sheet.id
        if self._pages:
            return self._returned(who, total)
        titled: list[tuple[str, Sequence[Block]]] = [
            (who, [Paragraph((text,)) for text in (total, *self._notes)])
        ]
        for question in self._questions:
            titled.append((question.heading, question.lead))
            for part in question.parts:
                titled.append((f"{part.label}: {part.verdict}, {part.points}", list(_blocks(part))))
                if part.solution:
                    titled.append((f"{part.label}: worked solution", list(_solution_blocks(part.solution))))
        figures = {question.heading: question.figure for question in self._questions if question.figure}
        # Typst sets a short document many times faster than TeX starts, and there is one for each student.
        return blocks_pdf(f"{self._exam.title}: feedback", titled, engine="typst", figures=figures)

    def _returned(self, who: str, total: str) -> tuple[bytes, list[str]]:
        notes, solutions = [], []
        for number, question in enumerate(self._questions, 1):
            for part in question.parts:
                name = f"Problem {number}" + f" ({part.id})" * (len(question.parts) > 1)
                blocks = list(_answer_blocks(part))
                notes.append(MarginNote(part.label, name, part.outcome, part.verdict, part.points, blocks))
                if part.solution:
                    lead = question.lead if part is question.parts[0] else ()
                    solutions.append((f"{name}: worked solution", (*lead, *part.statement), part.solution))
        return returned_pdf(self._exam, who, [total, *self._notes], self._pages, notes, solutions)


def _part(
    marked: MarkedPart, statement: tuple[Block, ...], style: Style, solutions: bool, on_paper: bool
) -> _Part:
    part, mark = marked.part, marked.mark
    earned = outcome(mark)
    verdict = _OUTCOMES[earned]
    points = f"{'–' if mark.points is None else number_text(mark.points)} / {number_text(mark.maximum)}"
    if part.dropped:
        earned, verdict, points = "blank", "Dropped", "not counted"
    return _Part(
        part.id,
        mark.label,
        statement,
        earned,
        verdict,
        points,
        tuple(_field(marked, entry, style) for entry in marked.entries) if any(marked.texts.values()) else (),
        tuple(
            each if isinstance(each, Paragraph) else Paragraph((each,)) for each in _remarks(marked, on_paper)
        ),
        marked.comments,
        part.problem.solution(part.method, style, marked.question.plots, part.options) if solutions else None,
        marked.working,
        marked.result.working or (),
    )


def _field(marked: MarkedPart, entry: Entry, style: Style) -> _Field:
    part, name = marked.part, entry.label.field
    text, read = marked.texts[name], None
    if text and name not in marked.doubts and len(text) <= _LONGEST_SHOWN:
        with suppress(LtigradeError):
            read = part.problem.preview(name, text, part.options, style)
    typed, written = entry.typed, entry.written
    if marked.result.working and written.working:  # which is shown line by line
        typed = f"{written.answer}\n{written.below}".strip()
    by_hand = entry.reading is not None and not entry.typed
    return _Field(
        "" if name == ONLY else name, shortened(typed, _LONGEST_SHOWN), entry.corrected, read, by_hand
    )


def _remarks(marked: MarkedPart, on_paper: bool) -> Iterator[str | Paragraph]:
    if marked.mark.verdict == "decided":
        if not on_paper:
            yield "Your instructor gave this mark."
        yield from marked.ruling.reasons
    elif marked.doubts and (marked.ruling.trouble or (on_paper and not any(marked.texts.values()))):
        yield "This part has not been marked yet."
    elif marked.doubts:
        yield from dict.fromkeys(doubt.reason for doubt in marked.doubts.values())
        if not marked.part.dropped:
            yield "It has not been marked wrong: your instructor will look at it."
    elif marked.result.verdict != "blank" and marked.diagnosis:
        yield marked.diagnosis if marked.needs_headline else explanation_of(marked.result)


def _blocks(part: _Part) -> Iterator[Block]:
    yield from part.statement
    yield from _answer_blocks(part)


def _answer_blocks(part: _Part) -> Iterator[Block]:
    page = split_lines(part.working)
    for each in under_last_lines(part.lines, part.working):
        said = f"Working, line {each.line} ({VERDICT_WORDS[each.verdict].lower()}): {page[each.line - 1]}"
        yield from filter(lambda block: block.runs, (Paragraph((said,)), Paragraph(each.runs)))
    for field in part.fields:
        if field.by_hand:
            if field.read:
                about = f"Your {field.name} was read as" if field.name else "Your answer was read as"
                yield from (Paragraph((about,)), Display(field.read))
            continue
        text = field.typed or "nothing"
        typed = f"You typed for {field.name}: {text}" if field.name else f"You typed: {text}"
        yield from (Paragraph((line,)) for line in typed.splitlines())
        if field.corrected:
            yield Paragraph((f"Your instructor corrected it to: {field.corrected}",))
        if field.read:
            yield Paragraph(("It was read as",))
            yield Display(field.read)
    yield from part.remarks
    yield from (Paragraph((f"Your instructor's comment: {comment}",)) for comment in part.comments)


def _solution_blocks(solution: Solution) -> Iterator[Block]:
    for number, step in enumerate(solution.steps, 1):
        yield Paragraph((f"Step {number}. ", *step.title.runs))
        yield from step.blocks
    yield from [Paragraph(("Answer",))] * bool(solution.answer)
    yield from solution.answer
