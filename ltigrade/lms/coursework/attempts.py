"""A student's drafts and attempts, and marking them again."""

from collections.abc import Sequence

from msgspec.structs import replace
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ltigrade.exams.exam import Question
from ltigrade.lms.coursework.jobs import Run, mark_last_part
from ltigrade.lms.coursework.scores import queue_score
from ltigrade.lms.coursework.student_status import PartStatus, StudentStatus
from ltigrade.lms.errors import Closed
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.locks import lock_sheet
from ltigrade.lms.storage.tables import Answers, Assignment, Attempt, Draft, Sheet

_Work = tuple[Question, dict[str, Answers], str]


def _work(part: PartStatus, answers: Answers, working: str, before: Sequence[Attempt]) -> _Work:
    """All that a mark depends on: the question up to this part, the latest answers to it, and working."""
    parts = part.question.parts[: part.question.parts.index(part.part) + 1]
    labels = {part.question.label(each): each.id for each in parts}
    earlier = {labels[attempt.label]: attempt.answers for attempt in before if attempt.label in labels}
    return replace(part.question, parts=parts), earlier | {part.part.id: answers}, working


def drafts(session: Session, sheet: Sheet) -> dict[str, Draft]:
    return {draft.label: draft for draft in session.scalars(select(Draft).filter_by(sheet_id=sheet.id))}


def save_draft(database: Database, sheet_id: int, label: str, answers: Answers, working: str = "") -> None:
    with database.writing() as session:
        lock_sheet(session, sheet_id)
        session.merge(Draft(sheet_id=sheet_id, label=label, answers=answers, working=working))


def note_solutions_seen(database: Database, sheet_id: int) -> None:
    with database.writing() as session:
        lock_sheet(session, sheet_id).saw_solutions = True


def submit(
    database: Database, run: Run, seen: StudentStatus, label: str, answers: Answers, working: str = ""
) -> tuple[StudentStatus, Attempt]:
    """Mark an answer, and commit the attempt together with the score that it leads to.

    A blank or unreadable answer is only a draft. Sending the last attempt again changes nothing, so
    a double click counts once, and a browser that got no reply can safely repeat its request.
    """
    while True:
        # Marking can take a second, so no lock is held meanwhile.
        work = _work(seen.part(label), answers, working, seen.sheet.attempts)
        result, typeset = run(mark_last_part, seen.sheet.assignment.bank, *work)
        with database.writing() as session:
            sheet = lock_sheet(session, seen.sheet.id)
            seen = StudentStatus(sheet, seen.now)  # waiting must not make an answer late
            if work == _work(seen.part(label), answers, working, sheet.attempts):
                attempt = Attempt(
                    label=label, answers=answers, working=working, result=result, typeset=typeset
                )
                attempt = _record(session, seen, attempt)
                return StudentStatus(sheet), attempt


def _record(session: Session, status: StudentStatus, attempt: Attempt) -> Attempt:
    sheet, part = status.sheet, status.part(attempt.label)
    closed = status.why_closed(part)
    for last in part.attempts[-1:]:
        is_repeated = (last.answers, last.working) == (attempt.answers, attempt.working)
        # Follow-through can give the same answer another mark, once an earlier part has changed.
        if is_repeated and (closed or not status.shows_feedback or last.result.score == attempt.result.score):
            return last
    if closed:
        raise Closed(closed)
    session.merge(
        Draft(sheet_id=sheet.id, label=attempt.label, answers=attempt.answers, working=attempt.working)
    )
    if attempt.result.verdict not in ("blank", "unreadable"):
        attempt.submitted_at = status.now
        sheet.attempts.append(attempt)
        queue_score(sheet)
    return attempt


def regrade_next(database: Database, run: Run, assignment_id: str | None = None) -> bool:
    """Mark again one sheet that a regrading has not reached, and say whether there was one."""
    behind = select(Sheet).join(Assignment).where(Sheet.regradings < Assignment.regradings)
    query = behind.order_by(func.random()).limit(1)  # so that processes seldom take the same one
    with database.reading() as session:
        seen = session.scalar(query.where(Assignment.id == assignment_id) if assignment_id else query)
    if seen is None:
        return False
    status = StudentStatus(seen)
    results = {
        attempt.id: run(
            mark_last_part,
            seen.assignment.bank,
            *_work(status.part(attempt.label), attempt.answers, attempt.working, seen.attempts[:position]),
        )
        for position, attempt in enumerate(seen.attempts)
    }
    with database.writing() as session:
        sheet = lock_sheet(session, seen.id)
        # If an attempt or another regrading came in between, the sheet stays behind for the next call.
        if len(sheet.attempts) == len(results) and sheet.assignment.regradings == seen.assignment.regradings:
            for attempt in sheet.attempts:
                attempt.result, attempt.typeset = results[attempt.id]
            sheet.regradings = sheet.assignment.regradings
            queue_score(sheet)
    return True
