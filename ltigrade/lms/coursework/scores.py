"""The queue of scores for the gradebook. It holds one score a sheet, the newest."""

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from ltigrade.lms.coursework.student_status import StudentStatus
from ltigrade.lms.storage.locks import lock_sheets
from ltigrade.lms.storage.tables import Assignment, Score, Sheet

FAILING = Sheet.score.has(Score.failures > 0)
_LINKED = Sheet.assignment.has(Assignment.link.is_not(None))  # one that was set aside sends nothing


def queue_score(sheet: Sheet) -> None:
    """Bring the queue up to date with a locked sheet, in the transaction that changed it."""
    status = StudentStatus(sheet)
    if sheet.score is None and not status.started:
        return
    score = sheet.score = sheet.score or Score()
    if (score.points, score.maximum) != (status.points, status.maximum):
        score.points, score.maximum = status.points, status.maximum
        score.state, score.failures, score.error = "pending", 0, ""
    score.earned_at = status.earned_at
    # A total would give withheld feedback away, and would count an answer in review as wrong.
    score.send_at = None if status.awaits_review else status.feedback_from


def resend(session: Session, *conditions: ColumnElement[bool]) -> int:
    """Queue the scores of these sheets again, whatever became of them, and say how many there are."""
    sheets = lock_sheets(session, Sheet.score.has(), _LINKED, *conditions)
    for sheet in sheets:
        if sheet.score:
            sheet.score.state, sheet.score.failures, sheet.score.error = "pending", 0, ""
            queue_score(sheet)
    return len(sheets)


def unsent(session: Session) -> list[StudentStatus]:
    query = select(Sheet).join(Score).where(Score.state != "sent", _LINKED)
    sheets = session.scalars(query.order_by(Sheet.assignment_id, Sheet.id))
    return [StudentStatus(sheet) for sheet in sheets if not sheet.is_trial]


def delivery(status: StudentStatus) -> tuple[str, str]:
    """The state of a student's grade in a word, and the reason for it."""
    score = status.sheet.score
    if status.sheet.is_trial:
        return "trial", ""
    if score is None:
        return "none", ""
    if score.state != "pending":
        return score.state, score.error
    if status.awaits_review:
        return "held", "An answer awaits review."
    if not status.shows_feedback:
        return "held", "Feedback is not released yet."
    return "retrying" if score.error else "queued", score.error
