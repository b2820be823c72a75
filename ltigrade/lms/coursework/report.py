"""A class's statuses as the records that reports and tables are made from."""

from collections.abc import Sequence

from ltigrade.documents.pages.report import class_report_html
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet, PartMark, digest
from ltigrade.files.tables import csv_text
from ltigrade.lms.coursework.scores import delivery
from ltigrade.lms.coursework.student_status import PartStatus, StudentStatus
from ltigrade.lms.coursework.teaching import without_trials


def _mark(part: PartStatus) -> PartMark:
    counted = part.counted
    verdict = counted.result.verdict if counted else "undecided" if part.attempts else "blank"
    return PartMark(
        part.label,
        part.part.points,
        None if part.unsettled else part.share,
        verdict,
        tuple(counted.result.mistakes) if counted else (),
        digest(part.part.given),
    )


def _sheet(status: StudentStatus) -> MarkedSheet:
    issued = status.sheet
    marks = tuple(_mark(part) for part in status.parts.values() if part.part.points)
    return MarkedSheet(issued.user_id, issued.name, issued.variant.code, marks, status.started)


def report_html(title: str, statuses: Sequence[StudentStatus], stylesheet: str) -> str:
    statuses = without_trials(statuses)
    attempts = (attempt for status in statuses for attempt in status.sheet.attempts)
    examples = {
        (each.label, code): each.result.feedback for each in attempts for code in each.result.mistakes
    }
    sheets = [_sheet(status) for status in statuses]
    return class_report_html(title, sheets, explanations=examples, stylesheet=stylesheet)


def grades_csv(statuses: Sequence[StudentStatus]) -> str:
    """An instructor's trial keeps its row, marked as one, since they may be a student as well."""
    statuses = [status for status in statuses if status.sheet.role != "test_student"]
    sheets = [_sheet(status) for status in statuses]
    rows = [
        (sheet.id, sheet.name, sheet.total, sheet.maximum, sheet.pending, delivery(status)[0])
        for sheet, status in zip(sheets, statuses, strict=True)
    ]
    return csv_text(("id", "name", "total", "max", "pending", "gradebook"), rows)
