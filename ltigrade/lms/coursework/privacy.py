"""Exporting and erasing all that is stored about one person."""

from typing import Any

import msgspec
from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from ltigrade.errors import InputError
from ltigrade.lms.coursework.attempts import drafts
from ltigrade.lms.coursework.student_status import StudentStatus
from ltigrade.lms.lti.adapter import iso_time
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.tables import Assignment, Instructor, Platform, Sheet, Visit

FORMAT = 1


def platform_of(session: Session, user_id: str, platform_id: int | None = None) -> Platform:
    """The one platform that knows this user id. The same id on another is another person."""
    known = {
        *session.scalars(select(Assignment.platform_id).join(Sheet).where(Sheet.user_id == user_id)),
        *session.scalars(select(Assignment.platform_id).filter_by(author=user_id)),
        *session.scalars(select(Instructor.platform_id).filter_by(user_id=user_id)),
        *session.scalars(select(Visit.platform_id).filter_by(user_id=user_id)),
    }
    if platform_id is not None:
        known &= {platform_id}
    if len(known) > 1:
        numbers = ", ".join(map(str, sorted(known)))
        raise InputError(f"The platforms {numbers} each have a user '{user_id}'. Choose one with --platform.")
    if known:
        return session.get_one(Platform, known.pop())
    named = select(Sheet.name, Sheet.user_id).where(Sheet.name.icontains(user_id, autoescape=True))
    people = [f"{name} has the id {id_}" for name, id_ in session.execute(named.distinct().limit(10))]
    hint = "; ".join(people) if people else "A student's id is shown to the instructor, on the student's page"
    raise InputError(f"Nothing is stored under the user id '{user_id}'. {hint}.")


def sheets_of(session: Session, platform: Platform, user_id: str) -> list[Sheet]:
    theirs = (
        select(Sheet).join(Assignment).where(Assignment.platform_id == platform.id, Sheet.user_id == user_id)
    )
    return list(session.scalars(theirs.order_by(Sheet.id)))


def export_person(session: Session, platform: Platform, user_id: str) -> dict[str, Any]:
    authored = select(Assignment.title).filter_by(platform_id=platform.id, author=user_id).distinct()
    taught = select(Instructor.course).filter_by(platform_id=platform.id, user_id=user_id)
    visits = session.scalars(select(Visit).filter_by(platform_id=platform.id, user_id=user_id))
    return {
        "format": FORMAT,
        "issuer": platform.issuer,
        "client_id": platform.client_id,
        "user_id": user_id,
        "authored": list(session.scalars(authored)),
        "taught": list(session.scalars(taught)),
        "visits": [
            {"course": visit.placement.course, "expires_at": iso_time(visit.expires_at)} for visit in visits
        ],
        "sheets": [_export_sheet(session, sheet) for sheet in sheets_of(session, platform, user_id)],
    }


def _export_sheet(session: Session, sheet: Sheet) -> dict[str, Any]:
    status, score, unsent = StudentStatus(sheet), sheet.score, drafts(session, sheet)
    return {
        "course": sheet.assignment.course,
        "assignment": sheet.assignment.title,
        "name": sheet.name,
        "role": sheet.role,
        "variant": msgspec.to_builtins(sheet.variant),
        "extended_to": sheet.extended_to and iso_time(sheet.extended_to),
        "extra_attempts": sheet.extra_attempts,
        "saw_solutions": sheet.saw_solutions,
        "drafts": {label: draft.answers for label, draft in unsent.items()},
        "draft_working": {label: draft.working for label, draft in unsent.items() if draft.working},
        "attempts": [
            {
                "part": attempt.label,
                "submitted_at": iso_time(attempt.submitted_at),
                "answers": attempt.answers,
                "working": attempt.working,
                "working_verdicts": {line.line: line.verdict for line in attempt.typeset.lines},
                "result": attempt.result.to_dict(),
                "settled": attempt.settled,
            }
            for attempt in sheet.attempts
        ],
        "overrides": [
            {"part": each.label, "share": each.share, "comment": each.comment, "rubric": each.rubric}
            for each in sheet.overrides
        ],
        "points": status.points,
        "maximum": status.maximum,
        "grade_state": score and score.state,
        "grade_error": score and score.error,
        "grade_sent_at": score and score.sent_at and iso_time(score.sent_at),
    }


def erase_person(database: Database, platform: Platform, user_id: str) -> None:
    """Grades that the LMS has received stay there, and so do assignments that this person made."""
    assignments = select(Assignment.id).filter_by(platform_id=platform.id)
    with database.writing() as session:
        session.execute(
            update(Assignment).filter_by(platform_id=platform.id, author=user_id).values(author=None)
        )
        for table in (Visit, Instructor):
            session.execute(delete(table).filter_by(platform_id=platform.id, user_id=user_id))
        session.execute(delete(Sheet).where(Sheet.user_id == user_id, Sheet.assignment_id.in_(assignments)))
    database.scrub()
