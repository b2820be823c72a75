"""The tables of results: `grades.csv`, `grades.xlsx` and `changes.csv`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from msgspec.structs import astuple

from ltigrade.exams.marking.records.history import Change
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet, part_labels_of
from ltigrade.files.atomic import write_atomically
from ltigrade.files.tables import Cell, csv_text
from ltigrade.files.workbooks import workbook_bytes


def write_grades(folder: Path, sheets: Sequence[MarkedSheet]) -> None:
    """A row a student. A part's cell is empty while it is pending."""
    labels = part_labels_of(sheets)
    header = ["id", "name", "total", "max", "pending", "status", "variant", *labels]

    def row(sheet: MarkedSheet) -> list[Cell]:
        points = {mark.label: mark.points and round(mark.points, 2) for mark in sheet.marks}
        status = "pending" if sheet.pending else "graded" if sheet.handed_in else "missing"
        sums = (sheet.total, sheet.maximum, sheet.pending)
        return [sheet.id, sheet.name, *sums, status, sheet.variant, *map(points.get, labels)]

    write_atomically(folder / "grades.csv", csv_text(header, map(row, sheets)))
    widths = [14, 26, *(max(10, len(heading) + 3) for heading in header[2:])]
    write_atomically(folder / "grades.xlsx", workbook_bytes("Grades", header, map(row, sheets), widths))


def write_changes(folder: Path, changes: Iterable[Change]) -> None:
    header = ["id", "name", "part", "before", "after", "total_before", "total_after", "why"]
    write_atomically(folder / "changes.csv", csv_text(header, map(astuple, changes)))
