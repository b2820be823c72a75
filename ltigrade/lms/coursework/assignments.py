"""Making assignments, and finding the one, and the sheet, that a launch is for."""

import time

from sqlalchemy import select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from ltigrade.lms.coursework.jobs import Run, draw
from ltigrade.lms.coursework.reserved import reserve
from ltigrade.lms.coursework.scores import resend
from ltigrade.lms.errors import Refused
from ltigrade.lms.lti.launches import Launch
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.keys import digest, new_token
from ltigrade.lms.storage.locks import lock_sheets
from ltigrade.lms.storage.policy import Policy
from ltigrade.lms.storage.tables import Assignment, Placement, Sheet, Visit

VISIT_LIFETIME = 12 * 3600


def _in_course(platform_id: int, placement: Placement) -> dict[str, object]:
    return {"platform_id": platform_id, "deployment": placement.deployment, "course": placement.course}


def _linked(session: Session, platform_id: int, placement: Placement) -> Assignment | None:
    query = select(Assignment).filter_by(**_in_course(platform_id, placement), link=placement.link)
    return session.scalar(query) if placement.link else None


def _new(platform_id: int, placement: Placement, **settings: object) -> Assignment:
    place = _in_course(platform_id, placement) | {"link": placement.link, "line_item": placement.line_item}
    return Assignment(id=new_token(), seed=new_token(), **place, **settings)


def create_assignment(database: Database, visit: Visit, title: str, bank: str, policy: Policy) -> Assignment:
    """Make the assignment of an instructor's visit. Asking twice makes one."""
    with database.writing() as session:
        visit = session.get_one(Visit, visit.digest, with_for_update=True)
        if assignment := _linked(session, visit.platform_id, visit.placement):
            visit.assignment_id = assignment.id
            return assignment
        made = session.get(Assignment, visit.assignment_id) if visit.assignment_id else None
        if made and (made.title, made.bank, made.policy) == (title, bank, policy):
            return made
        made = _new(
            visit.platform_id, visit.placement, author=visit.user_id, title=title, bank=bank, policy=policy
        )
        session.add(made)
        session.flush()
        visit.assignment_id = made.id
        return made


def original(session: Session, visit: Visit) -> Assignment | None:
    """What a copied link was made for. Outside its own course, only its author may start from it."""
    place = visit.placement
    source = session.get(Assignment, place.source) if place.source else None
    if source is None or source.platform_id != visit.platform_id:
        return None
    same_course = (source.deployment, source.course) == (place.deployment, place.course)
    return source if same_course or source.author == visit.user_id else None


def _assignment_for(session: Session, launch: Launch) -> Assignment | None:
    """A link's first launch binds it to the assignment that deep linking made for it."""
    placement = launch.placement
    assignment = _linked(session, launch.platform_id, placement)
    if placement.link and placement.source and (assignment is None or assignment.id != placement.source):
        query = select(Assignment).filter_by(**_in_course(launch.platform_id, placement), id=placement.source)
        chosen = session.scalar(query.with_for_update(key_share=True))
        if chosen and chosen.link == placement.link:  # another launch has just bound it
            assignment = chosen
        elif chosen and chosen.link is None and (assignment is None or _discard(session, assignment)):
            assignment, chosen.link = chosen, placement.link
    if assignment and placement.line_item not in (None, assignment.line_item):
        assignment.line_item = placement.line_item
        resend(session, Sheet.assignment_id == assignment.id)
    return assignment


def _discard(session: Session, assignment: Assignment) -> bool:
    """Make way for another bank that was picked for the same link, unless work would be lost."""
    if any(sheet.score for sheet in lock_sheets(session, Sheet.assignment_id == assignment.id)):
        return False
    session.delete(assignment)
    session.flush()
    return True


def was_passed_over(session: Session, visit: Visit) -> bool:
    """Whether another bank was picked for this link after students had submitted to the first."""
    source = original(session, visit)
    return source is not None and source.link is None and source.course == visit.placement.course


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


def begin_visit(database: Database, run: Run, launch: Launch) -> str:
    """The token that lets this browser see what the launch is for, and nothing else."""
    if launch.placement.return_url and not launch.teaches:
        raise Refused("Only an instructor of the course can add an assignment.")
    with database.writing() as session:
        assignment = _assignment_for(session, launch)
    token = new_token()
    visit = Visit(digest=digest(token), platform_id=launch.platform_id, user_id=launch.user_id)
    visit.placement, visit.expires_at = launch.placement, time.time() + VISIT_LIFETIME
    visit.assignment_id = assignment.id if assignment else None
    if not launch.teaches:
        if assignment is None:
            raise Refused("Your instructor has not set this assignment up yet.")
        visit.sheet_id = _sheet_for(database, run, assignment, launch)
    with database.writing() as session:
        session.add(visit)
        if visit.sheet_id:
            session.execute(update(Sheet).filter_by(id=visit.sheet_id).values(name=launch.name))
    return token


def find_visit(session: Session, token: str) -> Visit:
    visit = session.get(Visit, digest(token))
    if visit is None or visit.expires_at < time.time():
        raise Refused("This page has expired. Open the activity again from your course.")
    return visit
