"""The tables of results: `grades.csv`, `grades.xlsx` and `changes.csv`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from msgspec.structs import astuple

from ltigrade.exams.marking.history import Change
from ltigrade.exams.marking.marked_sheets import Script, part_labels_of
from ltigrade.files.atomic import write_atomically
from ltigrade.files.tables import Cell, csv_text
from ltigrade.files.workbooks import workbook_bytes


def write_grades(folder: Path, scripts: Sequence[Script]) -> None:
    """A row a student. A part's cell is empty while it is pending."""
    labels = part_labels_of(scripts)
    header = ["id", "name", "total", "max", "pending", "status", "variant", *labels]

    def row(script: Script) -> list[Cell]:
        points = {mark.label: mark.points and round(mark.points, 2) for mark in script.marks}
        status = "pending" if script.pending else "graded" if script.handed_in else "missing"
        sums = (script.total, script.maximum, script.pending)
        return [script.id, script.name, *sums, status, script.variant, *map(points.get, labels)]

    write_atomically(folder / "grades.csv", csv_text(header, map(row, scripts)))
    widths = [14, 26, *(max(10, len(heading) + 3) for heading in header[2:])]
    write_atomically(folder / "grades.xlsx", workbook_bytes("Grades", header, map(row, scripts), widths))


def write_changes(folder: Path, changes: Iterable[Change]) -> None:
    header = ["id", "name", "part", "before", "after", "total_before", "total_after", "why"]
    write_atomically(folder / "changes.csv", csv_text(header, map(astuple, changes)))
