"""A student's own scanned pages as a PDF, with the marks and comments in the margin."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Solution

_MARGIN_ROOM = 60  # lines of notes beside one page
_LINE = 32  # characters


class OwnPage(NamedTuple):
    image: Path
    parts: dict[str, float]  # those that start on it, by label, each with how far down the page that is


class MarginNote(NamedTuple):
    label: str
    name: str
    outcome: str
    verdict: str
    points: str
    blocks: Sequence[Block]
    continued: bool = False  # its blocks stand after the pages

    @property
    def tone(self) -> int:
        return {"correct": 0, "partial": 1, "incorrect": 2}.get(self.outcome, 3)


def returned_pdf(
    exam: Exam,
    who: str,
    summary: Sequence[str],
    pages: Sequence[OwnPage],
    notes: Sequence[MarginNote],
    solutions: Sequence[tuple[str, Sequence[Block], Solution]],
) -> tuple[bytes, list[str]]:
    """What finds no room in a margin, or has no page, follows the pages."""
    from ltigrade.documents.booklets import typst_pdf
    from ltigrade.documents.typesetting.content import working

    shown, left_over = [], {note.label: note for note in notes}
    for page in pages:
        beside = [left_over.pop(label) for label in page.parts if label in left_over]
        while any(note.blocks for note in beside) and sum(map(_lines, beside)) > _MARGIN_ROOM:
            longest = max(beside, key=_lines)
            left_over[longest.label] = longest
            beside[beside.index(longest)] = longest._replace(blocks=(), continued=True)
        shown.append((_picture(page.image), [(round(100 * page.parts[n.label]), n) for n in beside]))
    later = [note for note in notes if note.label in left_over and note.blocks]
    sections = [(f"{n.name}: {n.verdict}, {n.points}", n.blocks) for n in later]
    lines = [Paragraph((text,)) for text in summary]
    words = [(f"{exam.course} {exam.title} {who}", lines), *((n.name, n.blocks) for n in notes)]
    words += [
        (name, (*posed, *(b for step in each.steps for b in step.blocks))) for name, posed, each in solutions
    ]
    return typst_pdf(
        "returned",
        words,
        exam.paper,
        exam=exam,
        who=who,
        summary=lines,
        notes=notes,
        pages=shown,
        sections=sections,
        solutions=[(name, posed, working(each, each.steps)) for name, posed, each in solutions],
    )


def _lines(note: MarginNote) -> float:
    return 4 + sum(7 if isinstance(each, Display) else 1.5 + len(each.text) / _LINE for each in note.blocks)


def _picture(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        raise InputError(f"The scanned page {path} cannot be read. Restore it from a copy.") from None
