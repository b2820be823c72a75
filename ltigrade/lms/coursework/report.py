"""A class's standings as the records that reports and tables are made from."""

from collections.abc import Sequence

from ltigrade.documents.report import class_report_html
from ltigrade.exams.marking.marked_sheets import PartMark, Script, digest
from ltigrade.files.tables import csv_text
from ltigrade.lms.coursework.scores import delivery
from ltigrade.lms.coursework.student_status import PartStanding, Standing


def _mark(part: PartStanding) -> PartMark:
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


def _script(standing: Standing) -> Script:
    sheet = standing.sheet
    marks = tuple(_mark(part) for part in standing.parts.values() if part.part.points)
    return Script(sheet.user_id, sheet.name, sheet.variant.code, marks, standing.started)


def report_html(title: str, standings: Sequence[Standing], stylesheet: str) -> str:
    attempts = (attempt for standing in standings for attempt in standing.sheet.attempts)
    examples = {
        (each.label, code): each.result.feedback for each in attempts for code in each.result.mistakes
    }
    scripts = [_script(standing) for standing in standings]
    return class_report_html(title, scripts, explanations=examples, stylesheet=stylesheet)


def grades_csv(standings: Sequence[Standing]) -> str:
    scripts = [_script(standing) for standing in standings]
    rows = [
        (script.id, script.name, script.total, script.maximum, script.pending, delivery(standing)[0])
        for script, standing in zip(scripts, standings, strict=True)
    ]
    return csv_text(("id", "name", "total", "max", "pending", "gradebook"), rows)
