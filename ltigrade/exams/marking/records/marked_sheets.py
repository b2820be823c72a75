"""Marked sheets as plain records, from which grades, statistics and changes are worked out."""

from collections.abc import Iterable
from hashlib import blake2b

import msgspec
from msgspec import Struct

from ltigrade.exams.exam import Part
from ltigrade.exams.submissions.submission import Unread


class PartMark(Struct, frozen=True, omit_defaults=True, gc=False):
    """One part of one sheet. `share` runs from 0 to 1, and is None while the part awaits review."""

    label: str  # such as "modes.b"
    maximum: float
    share: float | None
    verdict: str
    mistakes: tuple[str, ...] = ()
    problem: str = ""  # the same text for every student who had the same givens
    # What the mark rests on, so that a later grading can say why it moved.
    answer: str = ""  # a digest of what was typed, or "" for nothing
    rounding: str = ""
    options: str = ""  # a digest of the other options
    decision: str = ""  # what the instructor decided, in words
    working: str = ""  # a digest of it, if it can earn credit
    at_desk: bool = False  # whether the decision was made there

    @property
    def points(self) -> float | None:
        """Part marks are rounded here, so that the marks a student sees add up to their total."""
        if self.share is None:
            return None
        return self.maximum if self.share == 1 else round(self.share * self.maximum, 2)


class MarkedSheet(Struct, frozen=True, omit_defaults=True, gc=False):
    """One student's marks. `variant` is the code of the sheet, which lettered versions share."""

    id: str
    name: str
    variant: str
    marks: tuple[PartMark, ...]
    handed_in: bool = True

    @property
    def total(self) -> float:
        return round(sum(mark.points or 0.0 for mark in self.marks), 2)

    @property
    def maximum(self) -> float:
        return round(sum(mark.maximum for mark in self.marks), 2)

    @property
    def pending(self) -> float:
        return round(sum(mark.maximum for mark in self.marks if mark.share is None), 2)

    @property
    def attempted(self) -> bool:
        return any(mark.verdict != "blank" for mark in self.marks)


def part_labels_of(sheets: Iterable[MarkedSheet]) -> list[str]:
    return list(dict.fromkeys(mark.label for sheet in sheets for mark in sheet.marks))


def problem_digest(part: Part) -> str:
    return digest(part.type, part.posed)


def answer_digest(typed: list[str]) -> str:
    """Of a part's fields. The same whichever way a file ends its lines."""
    if any(typed):
        return digest([text.splitlines() for text in typed])
    evidence = [text.evidence for text in typed if isinstance(text, Unread) and text.evidence]
    return digest(evidence) if evidence else ""


def digest(*values: object, size: int = 6) -> str:
    """A short fingerprint of plain data. Stored formats hold these, so the recipe is fixed."""
    return blake2b(msgspec.json.encode(values, order="sorted"), digest_size=size).hexdigest()
