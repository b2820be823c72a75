"""Problems that are on students' sheets, whose keys the practice site must not give away."""

import time
from collections.abc import Mapping

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ltigrade.exams.marking.records.marked_sheets import digest
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.policy import Policy
from ltigrade.lms.storage.tables import Assignment, Reservation, Sheet


def _digest(type: str, given: Mapping[str, str]) -> str:
    return digest(type, given, size=12)


def reserve(session: Session, sheet: Sheet) -> None:
    """Call this in the transaction that adds the sheet."""
    session.flush()
    digests = {_digest(part.type, part.given) for _, part in sheet.variant.parts}
    session.add_all(Reservation(sheet_id=sheet.id, digest=each) for each in digests)


def is_reserved(database: Database, type: str, given: Mapping[str, str]) -> bool:
    """Whether a student has this problem, and its solution may not yet be open to them."""
    holders = (
        select(Assignment.policy, func.max(Sheet.extended_to))
        .join(Sheet)
        .join(Reservation)
        .where(Reservation.digest == _digest(type, given))
        .group_by(Assignment.id)
    )
    with database.reading() as session:
        return not all(_is_released(*holder) for holder in session.execute(holders).all())


def _is_released(policy: Policy, extended_to: float | None) -> bool:
    over = policy.due is not None and time.time() > max(policy.due, extended_to or 0)
    return over and "withheld" not in (policy.feedback, policy.solutions)
