"""`marks.json`: what the last grading read and gave, and how a new one differs from it."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal, TypeAlias

from msgspec import Struct, field

from ltigrade.exams.marking.records.marked_sheets import MarkedSheet, PartMark
from ltigrade.files.records import load_record, save_record
from ltigrade.files.tables import number_text

FORMAT = 2  # 1 has no tables of marks, which its readers would drop in silence
FILE = "marks.json"

Repeats: TypeAlias = Literal["last", "best"]


class Sources(Struct, frozen=True, omit_defaults=True):
    """What a grading read, and how. Stored paths are relative to the folder of results."""

    files: tuple[str, ...] = ()
    repeats: Repeats | None = None
    encoding: str | None = None
    id_column: str | None = None
    gradebook: str | None = None
    column: str | None = None
    out_of: float | None = None
    marks: tuple[str, ...] = ()  # tables of marks that a person gave


class History(Struct, frozen=True):
    format: int
    sources: Sources
    sheets: list[MarkedSheet] = field(name="scripts")


class Change(Struct, frozen=True, gc=False):
    """A mark that moved. Points are None while pending, or where the part did not count."""

    student: str
    name: str
    label: str
    before: float | None
    after: float | None
    total_before: float | None
    total_after: float | None
    why: str


def load_history(folder: Path) -> History | None:
    return load_record(folder / FILE, History, FORMAT, "Delete it to grade afresh: it holds no decisions.")


def save_history(folder: Path, sources: Sources, sheets: list[MarkedSheet]) -> None:
    save_record(folder / FILE, History(FORMAT, sources, sheets), indent=0)


def changes_between(before: Sequence[MarkedSheet], after: Sequence[MarkedSheet]) -> list[Change]:
    earlier = {sheet.id: sheet for sheet in before}
    changes: list[Change] = []
    for new in after:
        if old := earlier.pop(new.id, None):
            changes += _sheet_changes(old, new)
        elif new.attempted:
            changes.append(Change(new.id, new.name, "", None, None, None, new.total, "a new student"))
    gone = (old for old in earlier.values() if old.attempted)
    return changes + [
        Change(s.id, s.name, "", None, None, s.total, None, "no longer in the class") for s in gone
    ]


def _sheet_changes(old: MarkedSheet, new: MarkedSheet) -> Iterator[Change]:
    old_marks, new_marks = ({mark.label: mark for mark in sheet.marks} for sheet in (old, new))
    for label in old_marks | new_marks:
        before, after = old_marks.get(label), new_marks.get(label)
        if _earned(before) != _earned(after):
            points = (mark.points if mark else None for mark in (before, after))
            why = _why(before, after, old.handed_in, new.handed_in)
            yield Change(new.id, new.name, label, next(points), next(points), old.total, new.total, why)


def _earned(mark: PartMark | None) -> tuple[float, float]:
    """The points earned and the points pending."""
    if mark is None:
        return 0, 0
    return (0, mark.maximum) if mark.points is None else (round(mark.points, 2), 0)


def _why(before: PartMark | None, after: PartMark | None, was_in: bool, is_in: bool) -> str:
    if before is None or after is None:
        return "the part counts again" if after else "the part was dropped"
    if was_in != is_in and before.decision == after.decision:
        return "a submission came in" if is_in else "the submission is no longer among the files"
    reasons = []
    if before.maximum != after.maximum:
        reasons.append(
            f"the points changed from {number_text(before.maximum)} to {number_text(after.maximum)}"
        )
    if before.share != after.share:
        tolerance = f"the tolerance changed from {before.rounding} to {after.rounding}"
        place = "marking desk" if (after if after.decision else before).at_desk else "review"
        decided = f"{place}: {after.decision or 'the decision no longer applies'}"
        settled = after.decision and not before.decision
        causes = (
            (before.problem != after.problem, "the problem was replaced"),
            (before.answer != after.answer and not settled, "the answer changed"),
            (before.working != after.working and before.options == after.options, "the working changed"),
            (before.rounding != after.rounding, tolerance),
            (before.options != after.options, "the marking options changed"),
            (before.decision != after.decision, decided),
        )
        found = [cause for holds, cause in causes if holds]
        if not found and "follow_through" in (*before.mistakes, *after.mistakes):
            found = ["follow-through from an earlier part changed"]
        if not found and {before.verdict, after.verdict} <= {"partial", "incorrect"}:
            found = ["this version of ltigrade gives this wrong answer different partial credit"]
        reasons += found or ["this version of ltigrade marks the answer differently"]
    return "; ".join(reasons)
