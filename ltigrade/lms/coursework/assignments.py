"""Making assignments, and finding the one that a link opens.

A link is known by its platform, its course and its own id. Its deployment does not count, since Canvas
changes that when the app is installed again.

Deep linking does not say which link will be made, and a duplicate of that link looks just like it. So what
the instructor picked is kept as it is, with no link, and each link that names it gets a copy.
"""

import time
from collections.abc import Mapping
from urllib.parse import parse_qsl, urlsplit

from sqlalchemy import Select, or_, select
from sqlalchemy.orm import Session

from ltigrade.generator.seeds import new_seed
from ltigrade.lms.coursework.scores import FAILING, resend
from ltigrade.lms.errors import Refused
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.keys import new_token
from ltigrade.lms.storage.locks import lock_sheets
from ltigrade.lms.storage.policy import Policy
from ltigrade.lms.storage.tables import Assignment, Placement, Platform, Score, Sheet, Visit


def has_work(session: Session, assignment: Assignment) -> bool:
    """Whether a student has submitted. The answer holds until the transaction ends."""
    sheets = lock_sheets(session, Sheet.assignment_id == assignment.id)
    return any(sheet.score and not sheet.is_trial for sheet in sheets)


def _in_course(platform_id: int, placement: Placement) -> "Select[Assignment]":
    return select(Assignment).filter_by(platform_id=platform_id, course=placement.course)


def _column(line_item: str | None) -> object:
    """One column has many URLs: a platform can have several hosts, and Moodle adds the tool's number."""
    parts = urlsplit(line_item or "")
    return parts.path, [pair for pair in parse_qsl(parts.query) if pair[0] != "type_id"]


def _linked(session: Session, platform_id: int, placement: Placement) -> Assignment | None:
    """The assignment of this link, or else of its gradebook column, which two must never share."""
    if placement.link is None:
        return None
    course = _in_course(platform_id, placement)
    found = list(session.scalars(course.filter_by(link=placement.link)))
    if not found and placement.line_item:
        graded = session.scalars(course.where(Assignment.line_item.is_not(None)).order_by(Assignment.id))
        found = [each for each in graded if _column(each.line_item) == _column(placement.line_item)]
    # Revision 0001 gave a link one assignment for each deployment. The newest is the one in use.
    deployments = [*(session.get_one(Platform, platform_id).deployments or ()), placement.deployment]
    ranks = {deployment: rank for rank, deployment in enumerate(deployments)}
    return max(found, key=lambda each: ranks.get(each.deployment, -1), default=None)


def _add(session: Session, platform_id: int, placement: Placement, **settings: object) -> Assignment:
    place = {
        name: getattr(placement, name) for name in ("deployment", "course", "link", "line_item", "source")
    }
    assignment = Assignment(id=new_token(), seed=new_seed(), platform_id=platform_id, **place, **settings)
    session.add(assignment)
    session.flush()
    return assignment


def create_assignment(
    database: Database, visit: Visit, title: str, bank: str, figures: Mapping[str, bytes], policy: Policy
) -> Assignment:
    """Make the assignment of an instructor's visit. Asking twice makes one."""
    with database.writing() as session:
        visit = session.get_one(Visit, visit.digest, with_for_update=True)
        if assignment := _linked(session, visit.platform_id, visit.placement):
            visit.assignment_id = assignment.id
            return assignment
        made = session.get(Assignment, visit.assignment_id) if visit.assignment_id else None
        if made and (made.title, made.bank, made.figures, made.policy) == (title, bank, figures, policy):
            return made
        settings = {"author": visit.user_id, "title": title, "bank": bank, "policy": policy}
        made = _add(session, visit.platform_id, visit.placement, figures=dict(figures), **settings)
        visit.assignment_id = made.id
        return made


def figures_of(database: Database, assignment_id: str) -> dict[str, bytes]:
    with database.reading() as session:
        return session.scalar(select(Assignment.figures).filter_by(id=assignment_id)) or {}


def _copies(session: Session, picked: Assignment) -> list[Assignment]:
    query = select(Assignment).filter_by(platform_id=picked.platform_id, course=picked.course)
    return list(session.scalars(query.filter_by(source=picked.id).where(Assignment.link.is_not(None))))


def original(session: Session, visit: Visit) -> Assignment | None:
    """What a copied link was copied from. Outside its own course, only its author may start from it."""
    place = visit.placement
    source = session.get(Assignment, place.source) if place.source else None
    if source is None or source.platform_id != visit.platform_id:
        return None
    if source.course != place.course and source.author != visit.user_id:
        return None
    copies = _copies(session, source) if source.link is None else []
    return copies[0] if len(copies) == 1 else source


def _new_pick(
    session: Session, platform_id: int, placement: Placement, assignment: Assignment | None
) -> Assignment | None:
    """What was picked for this link in its own course, unless `assignment` was already made from it."""
    if placement.source is None or (assignment and placement.source in (assignment.id, assignment.source)):
        return None
    return session.scalar(_in_course(platform_id, placement).filter_by(id=placement.source, link=None))


def was_passed_over(session: Session, visit: Visit) -> bool:
    """Whether another bank was picked for this link after students had submitted to the first."""
    assignment = session.get(Assignment, visit.assignment_id)
    return _new_pick(session, visit.platform_id, visit.placement, assignment) is not None


def assignment_for(session: Session, platform_id: int, placement: Placement) -> Assignment | None:
    """The assignment that a launch opens. None if an instructor has yet to set it up."""
    assignment = _linked(session, platform_id, placement)
    if assignment is None and placement.link:
        _refuse_if_stranded(session, platform_id, placement)
    if picked := _new_pick(session, platform_id, placement, assignment):
        session.refresh(picked, with_for_update=True)  # first launches take turns
        assignment = _linked(session, platform_id, placement)
        if _new_pick(session, platform_id, placement, assignment):
            assignment = _take_up(session, picked, placement, assignment)
    if assignment and placement.line_item not in (None, assignment.line_item):
        send_grades_to(session, assignment, placement.line_item)
    return assignment


def _take_up(
    session: Session, picked: Assignment, placement: Placement, current: Assignment | None
) -> Assignment | None:
    """Give a link its copy of `picked`, in place of the `current` one unless work would be lost."""
    due = picked.policy.due
    if current is None and due and due < time.time() and _copies(session, picked):
        return None  # a duplicate for a later week, whose solutions the old due date would release
    if current:
        if has_work(session, current):
            return current
        session.delete(current)
        session.flush()
    settings = {name: getattr(picked, name) for name in ("author", "title", "bank", "figures", "policy")}
    return _add(session, picked.platform_id, placement, **settings)


def send_grades_to(session: Session, assignment: Assignment, line_item: str | None) -> None:
    """A new column gets every grade. The same one at a new address keeps what it holds."""
    theirs = Sheet.assignment_id == assignment.id
    same = _column(line_item) == _column(assignment.line_item)
    assignment.line_item = line_item
    if same:
        resend(session, theirs, FAILING)
        return
    resend(session, theirs)
    for sheet in lock_sheets(session, theirs):
        if sheet.score:
            sheet.score.submitted_at = None


def _refuse_if_stranded(session: Session, platform_id: int, placement: Placement) -> None:
    """An LMS that was registered anew must not start a class again, and overwrite its grades."""
    same_lms = [Platform.issuer == session.get_one(Platform, platform_id).issuer]
    if placement.source:  # which also finds an LMS that has moved to another address
        same_lms += [Assignment.id == placement.source, Assignment.source == placement.source]
    earlier = session.scalar(
        select(Platform.id)
        .select_from(Score)
        .join(Sheet)
        .join(Assignment)
        .join(Platform)
        .where(Assignment.course == placement.course, Assignment.link == placement.link, or_(*same_lms))
        .where(Platform.id != platform_id)
        .limit(1)
    )
    if earlier:
        raise Refused(
            "The work on this activity is safe, but it is stored under an earlier registration of this LMS. "
            "The tool's administrator can bring it over with "
            f"`ltigrade lms rebind --platform {earlier} --to {platform_id}`."
        )
