"""Whoever changes a student's work locks their sheet first."""

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from ltigrade.lms.errors import Refused
from ltigrade.lms.storage.tables import Sheet


def lock_sheets(session: Session, *conditions: ColumnElement[bool]) -> list[Sheet]:
    """Sheets as they are now, which nobody else can change until the transaction ends."""
    query = select(Sheet).where(*conditions).order_by(Sheet.id).with_for_update(key_share=True)
    return list(session.scalars(query.execution_options(populate_existing=True)))


def lock_sheet(session: Session, sheet_id: int) -> Sheet:
    for sheet in lock_sheets(session, Sheet.id == sheet_id):
        return sheet
    raise Refused("This student's work has been erased.")
