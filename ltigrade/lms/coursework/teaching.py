"""What an instructor can change. Each change queues the scores that it moves, in the same transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from ltigrade.errors import InputError
from ltigrade.exams.exam import Part
from ltigrade.lms.coursework.jobs import Run, rubric_points
from ltigrade.lms.coursework.scores import queue_score
from ltigrade.lms.coursework.student_status import PartStatus, StudentStatus
from ltigrade.lms.errors import Refused
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.locks import lock_sheets
from ltigrade.lms.storage.policy import Correction, Policy
from ltigrade.lms.storage.tables import Assignment, Override, Sheet

NOT_IN_CLASS = "This assignment has no such student."


def class_statuses(session: Session, assignment_id: str) -> list[StudentStatus]:
    sheets = session.scalars(select(Sheet).filter_by(assignment_id=assignment_id))
    ordered = sorted(sheets, key=lambda sheet: (sheet.is_trial, sheet.name.casefold(), sheet.user_id))
    return [StudentStatus(sheet) for sheet in ordered]


def without_trials(statuses: Sequence[StudentStatus]) -> list[StudentStatus]:
    return [status for status in statuses if not status.sheet.is_trial]


def review_queue(statuses: Sequence[StudentStatus]) -> list[tuple[StudentStatus, PartStatus]]:
    return [(status, part) for status in statuses for part in status.parts.values() if part.unsettled]


def issued_parts(statuses: Sequence[StudentStatus]) -> dict[str, Part]:
    """Every part that some student has, by label, as the bank set it."""
    return {q.label(part): part for status in statuses for q, part in status.sheet.variant.parts}


@contextmanager
def _changing(database: Database, assignment_id: str, sheet_id: int) -> Iterator[Sheet]:
    with database.writing() as session:
        sheets = lock_sheets(session, Sheet.assignment_id == assignment_id, Sheet.id == sheet_id)
        if not sheets:
            raise Refused(NOT_IN_CLASS)
        yield sheets[0]
        queue_score(sheets[0])


def _share(part: PartStatus, points: float) -> float:
    if not part.part.points:
        raise InputError(f"Part {part.label} is worth no points.")
    if not 0 <= points <= part.part.points:
        raise InputError(f"Give part {part.label} from 0 to {part.part.points:g} points.")
    return points / part.part.points


def extend(database: Database, assignment_id: str, sheet_id: int, due: float | None, attempts: int) -> None:
    with _changing(database, assignment_id, sheet_id) as sheet:
        usual = sheet.assignment.policy.due
        if due is not None and (usual is None or due < usual):
            raise InputError("An extension must be later than the assignment's own due date.")
        sheet.extended_to, sheet.extra_attempts = due, attempts


def override(
    database: Database, assignment_id: str, sheet_id: int, label: str, points: float | None, comment: str
) -> None:
    """Set a part's points, whatever was submitted. None takes the override back."""
    with _changing(database, assignment_id, sheet_id) as sheet:
        part = StudentStatus(sheet).part(label)
        _set_override(sheet, part, None if points is None else _share(part, points), comment)


def _set_override(
    sheet: Sheet, part: PartStatus, share: float | None, comment: str, rubric: Sequence[float] = ()
) -> None:
    if share is None:
        sheet.overrides = [other for other in sheet.overrides if other.label != part.label]
    elif part.override:
        part.override.share, part.override.comment, part.override.rubric = share, comment, [*rubric]
    else:
        sheet.overrides.append(Override(label=part.label, share=share, comment=comment, rubric=[*rubric]))


class Scoring(NamedTuple):
    """A person's mark for a written part."""

    label: str
    answers_seen: int  # how many the student had submitted when the page was shown
    points: Sequence[float | None]  # for each line of the rubric, or for the whole if it has none
    comment: str


def score(database: Database, run: Run, assignment_id: str, sheet_id: int, scoring: Scoring) -> None:
    """It closes the part, as any override does. Without any points it takes the mark back."""
    with database.reading() as session:
        if (seen := session.get(Sheet, sheet_id)) is None or seen.assignment_id != assignment_id:
            raise Refused(NOT_IN_CLASS)
    lines = run(rubric_points, StudentStatus(seen).part(scoring.label).part)
    given = [points for points in scoring.points if points is not None]
    if given and len(given) != max(len(lines), 1):
        raise InputError("Give points for every line of the rubric, with 0 for none.")
    for number, (points, most) in enumerate(zip(given, lines, strict=False), 1):
        if points > most:
            raise InputError(f"Give line {number} of the rubric from 0 to {most:g} points.")
    with _changing(database, assignment_id, sheet_id) as sheet:
        part = StudentStatus(sheet).part(scoring.label)
        if len(part.attempts) != scoring.answers_seen:
            raise InputError(
                f"The student has changed their answer to {part.label} meanwhile. Read it again."
            )
        if not given:
            _set_override(sheet, part, None, "")
        elif sum(lines):
            _set_override(sheet, part, sum(given) / sum(lines), scoring.comment, given)
        else:
            _set_override(sheet, part, _share(part, sum(given)), scoring.comment)


def settle(database: Database, assignment_id: str, sheet_id: int, attempt_id: int, points: float) -> None:
    """Mark one answer from the review queue. The student keeps the attempts that they have left."""
    with _changing(database, assignment_id, sheet_id) as sheet:
        attempt = next((attempt for attempt in sheet.attempts if attempt.id == attempt_id), None)
        if attempt is None:
            raise Refused("This student made no such attempt.")
        attempt.settled = _share(StudentStatus(sheet).part(attempt.label), points)


def change_policy(database: Database, assignment_id: str, title: str, policy: Policy) -> None:
    with database.writing() as session:
        assignment = session.get_one(Assignment, assignment_id)
        assignment.title, assignment.policy = title, policy
        session.flush()
        for sheet in lock_sheets(session, Sheet.assignment_id == assignment_id):
            queue_score(sheet)


def start_regrading(database: Database, assignment_id: str, corrections: dict[str, Correction]) -> None:
    """Only record the request. `regrade_next` does the work a sheet at a time, so a crash loses none."""
    with database.writing() as session:
        assignment = session.get_one(Assignment, assignment_id, with_for_update={"key_share": True})
        assignment.corrections = corrections
        assignment.regradings += 1
        if not all(status.maximum for status in class_statuses(session, assignment_id)):
            raise InputError("At least one part must keep its points.")
