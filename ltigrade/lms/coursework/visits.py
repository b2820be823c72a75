"""Who a verified launch is from, and what it opens for them."""

import time
from contextlib import suppress

from sqlalchemy import select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from ltigrade.lms.coursework.assignments import assignment_for
from ltigrade.lms.coursework.jobs import Run, draw
from ltigrade.lms.coursework.reserved import reserve
from ltigrade.lms.errors import Refused
from ltigrade.lms.lti.launches import NOT_A_MEMBER, Launch
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.keys import digest, new_token
from ltigrade.lms.storage.tables import Assignment, Instructor, Role, Sheet, Visit

VISIT_LIFETIME = 12 * 3600


def begin_visit(database: Database, run: Run, launch: Launch) -> tuple[str, Visit]:
    """A visit, and the token that lets this browser see what the launch is for and nothing else."""
    taught = _has_taught(database, launch)
    if launch.role is None and not taught:
        raise Refused(NOT_A_MEMBER)
    role = launch.role or "former_instructor"
    if launch.placement.return_url and role not in ("instructor", "designer"):
        raise Refused("Only an instructor of the course can add an assignment.")
    if role == "instructor" and not taught:
        _note_instructor(database, launch)
    with database.writing() as session:
        assignment = assignment_for(session, launch.platform_id, launch.placement)
    token = new_token()
    visit = Visit(digest=digest(token), platform_id=launch.platform_id, user_id=launch.user_id, role=role)
    visit.placement, visit.expires_at = launch.placement, time.time() + VISIT_LIFETIME
    visit.assignment_id = assignment.id if assignment else None
    if role in ("student", "test_student"):
        if assignment is None:
            raise Refused("Your instructor has not set this assignment up yet.")
        visit.sheet_id = _sheet_for(database, run, assignment, launch)
    with database.writing() as session:
        session.add(visit)
        if visit.sheet_id:
            # Moodle's "Switch role to Student" says nothing of who has switched.
            owner: Role = "instructor" if taught else role
            session.execute(update(Sheet).filter_by(id=visit.sheet_id).values(name=launch.name, role=owner))
    return token, visit


def find_visit(session: Session, token: str) -> Visit:
    visit = session.get(Visit, digest(token))
    if visit is None or visit.expires_at < time.time():
        raise Refused("This page has expired. Open the activity again from your course.")
    return visit


def _has_taught(database: Database, launch: Launch) -> bool:
    with database.reading() as session:
        key = (launch.platform_id, launch.placement.course, launch.user_id)
        return session.get(Instructor, key) is not None


def _note_instructor(database: Database, launch: Launch) -> None:
    course = {"platform_id": launch.platform_id, "course": launch.placement.course}
    in_course = Sheet.assignment_id.in_(select(Assignment.id).filter_by(**course))
    with suppress(IntegrityError), database.writing() as session:  # another tab of theirs may be first
        session.add(Instructor(user_id=launch.user_id, **course))
        session.execute(
            update(Sheet).where(in_course, Sheet.user_id == launch.user_id).values(role="instructor")
        )


def _sheet_for(database: Database, run: Run, assignment: Assignment, launch: Launch) -> int:
    query = select(Sheet.id).filter_by(assignment_id=assignment.id, user_id=launch.user_id)
    with database.reading() as session:
        if sheet_id := session.scalar(query):
            return sheet_id
    variant = run(draw, assignment.bank, assignment.seed, launch.user_id)
    sheet = Sheet(assignment_id=assignment.id, user_id=launch.user_id, name=launch.name, variant=variant)
    sheet.regradings = assignment.regradings
    try:
        with database.writing() as session:
            session.add(sheet)
            reserve(session, sheet)
    except IntegrityError:
        with database.reading() as session:
            if sheet_id := session.scalar(query):  # the same student, in another tab, was first
                return sheet_id
        raise Refused("Your instructor has just replaced this assignment. Open it again.") from None
    return sheet.id
