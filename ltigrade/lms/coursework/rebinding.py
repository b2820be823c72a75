"""An administrator's way to join a class's work to an activity again. It deletes no work."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from ltigrade.errors import InputError
from ltigrade.lms.coursework.assignments import has_work, send_grades_to
from ltigrade.lms.coursework.scores import FAILING, resend
from ltigrade.lms.storage.tables import Assignment, Instructor, Platform, Sheet, Visit

SHORT_ID = 8  # characters of an assignment's id that lists show


def opened_assignments(session: Session) -> list[tuple[Assignment, int]]:
    """Those that have a link or had one, each with the number of students who have submitted."""
    sheets = select(Sheet.id).where(Sheet.assignment_id == Assignment.id)
    query = select(Assignment).where(Assignment.link.is_not(None) | sheets.exists())
    order = (Assignment.platform_id, Assignment.course, Assignment.link, Assignment.id)
    return [(each, submitters(session, each)) for each in session.scalars(query.order_by(*order)).all()]


def submitters(session: Session, assignment: Assignment) -> int:
    sheets = session.scalars(select(Sheet).filter_by(assignment_id=assignment.id).where(Sheet.score.has()))
    return sum(not sheet.is_trial for sheet in sheets)


def find_assignment(session: Session, start: str) -> Assignment:
    named = select(Assignment).where(Assignment.id.startswith(start[:SHORT_ID], autoescape=True))
    found = [each for each in session.scalars(named) if start in (each.id, each.id[:SHORT_ID])]
    if len(found) != 1:
        raise InputError(f"There is no assignment '{start}'. `ltigrade lms assignments` lists them.")
    return found[0]


def check_rebinding(assignment: Assignment, displaced: Assignment) -> None:
    if assignment.id == displaced.id:
        raise InputError("Give --to the other assignment: the one that the activity opens now.")
    if displaced.link is None:
        raise InputError(
            f"No activity opens {displaced.id[:SHORT_ID]}. Give --to the one that the activity opens now."
        )


def rebind_assignment(session: Session, assignment: Assignment, displaced: Assignment) -> None:
    """Let the activity that opens `displaced` open `assignment`, whose grades then go to its column."""
    check_rebinding(assignment, displaced)
    place = {name: getattr(displaced, name) for name in ("platform_id", "deployment", "course", "link")}
    source, line_item = displaced.source or displaced.id, displaced.line_item
    for each in _at(session, displaced.platform_id, displaced):
        if each is not assignment:
            _set_aside(session, each)
    for name, value in (place | {"source": source}).items():
        setattr(assignment, name, value)
    assignment.line_item = None  # the column may hold grades of the displaced one, so it counts as new
    send_grades_to(session, assignment, line_item)


def rebind_platform(session: Session, old: Platform, new: Platform) -> tuple[int, list[Assignment]]:
    """Move every assignment to another registration of the same LMS.

    Gives the number of activities moved, and those that stay because there is work on them under both.
    """
    if old is new:
        raise InputError("Give --to the number of the new registration.")
    moved, stayed = 0, []
    moving = session.scalars(select(Assignment).filter_by(platform_id=old.id)).all()
    for assignment in moving:
        rivals = [each for each in _at(session, new.id, assignment) if each.link and each not in moving]
        if any(has_work(session, rival) for rival in rivals):
            stayed += [assignment] * has_work(session, assignment)
            continue
        for rival in rivals:
            _set_aside(session, rival)
        assignment.platform_id = new.id
        moved += assignment.link is not None
        resend(session, Sheet.assignment_id == assignment.id, FAILING)
    for each in session.scalars(select(Instructor).filter_by(platform_id=old.id)).all():
        session.merge(Instructor(platform_id=new.id, course=each.course, user_id=each.user_id))
        session.delete(each)
    return moved, stayed


def _at(session: Session, platform_id: int, like: Assignment) -> list[Assignment]:
    query = select(Assignment).filter_by(platform_id=platform_id, course=like.course, link=like.link)
    return list(session.scalars(query))


def _set_aside(session: Session, assignment: Assignment) -> None:
    assignment.link = assignment.line_item = None
    session.execute(delete(Visit).filter_by(assignment_id=assignment.id))
    session.flush()
