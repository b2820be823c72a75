"""The upload: the students of an export from Canvas, Moodle, Blackboard or Brightspace, and our marks.

It has no other column of marks, since an import would set those back to what they were at the export.
"""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path

from ltigrade.errors import InputError
from ltigrade.exams.exam import Student
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet
from ltigrade.exams.roster.columns import Columns, Identity
from ltigrade.exams.roster.lookup import NoMatch, StudentLookup
from ltigrade.exams.roster.roles import role_of
from ltigrade.files.decoding import read_file, words
from ltigrade.files.spreadsheet_damage import guarded
from ltigrade.files.tables import Dialect, Row, SavedTable, number_text, read_number, read_tables
from ltigrade.phrases import listed

# What the platforms put around an assignment's title, in the order: Canvas, Blackboard, Brightspace, Moodle.
_DECORATION = re.compile(r" \(\d+\)$| ?\[[^\[]*\] ?(\|\d+)?$| ?\|\d+$| Points Grade( <.*>)?$| \(Real\)$")
_MAXIMUM = re.compile(r"(?:Total Pts: (?:up to )?|MaxPoints:)(\d+(?:[.,]\d+)?)")
_COMPUTED = re.compile(
    r"(Current|Final) (Score|Points|Grade)\b| total( \(\w+\))?$|^(Weighted )?Total( \[|$)|^Overall Grade"
    r"|\((Percentage|Letter|Feedback)\)$|Subtotal|Scheme Symbol|Weighted Grade|Text Grade",
    re.IGNORECASE,
)
_EXCUSED = {"ex", "excused", "exempt"}
_PLAIN_CSV = Dialect(",", "utf-8", False, "\r\n", False)  # no platform imports a workbook as it is


def read_export(path: Path, encoding: str | None) -> SavedTable:
    tables = read_tables(read_file(path), str(path), role_of, encoding)
    table = next((each for each in tables if Columns(each).identify), None)
    if table is None:
        raise InputError(f"{path} has no column of ids, emails or names. Export the gradebook again.")
    return table


class Gradebook:
    """An export whose column and students have been found, so that a fault shows before any grading."""

    def __init__(
        self, table: SavedTable, students: Sequence[Student], title: str, column: str | None
    ) -> None:
        suffix = Path(table.source).suffix.lower()
        self.file_name = f"upload{suffix if table.dialect and suffix in ('.xls', '.txt', '.tsv') else '.csv'}"
        self._table = table
        self._columns = Columns(table)
        self.notices = list(table.notices)
        furniture = (row for row in table.rows if self._columns.is_furniture(row))
        self._points_row = next((row for row in furniture if self._columns.identity(row).name), None)
        self._column = (
            self._worksheet_grades() if self._columns.worksheet else self._choose_column(title, column)
        )
        self._heading = (
            self._new_heading(column or title) if self._column is None else table.headings[self._column]
        )
        self._students = self._match(students)
        self.columns = self._columns.described()

    def _worksheet_grades(self) -> int:
        """In any language, Moodle's grading worksheet has the grade just before its maximum."""
        return max(at for at in range(len(self._table.headings)) if self._columns.is_maximum(at)) - 1

    def _choose_column(self, title: str, asked: str | None) -> int | None:
        """None for a new column. One that holds marks is never chosen on a guess."""
        table = self._table
        named = {
            at: heading
            for at, heading in enumerate(table.headings)
            if heading and not self._columns.known(at)
        }
        graded = {
            at: heading
            for at, heading in named.items()
            if not _COMPUTED.search(heading)
            and not (self._points_row and self._points_row[at].startswith("("))
        }
        wanted = words(asked or title)
        found = [at for at, heading in named.items() if asked and words(heading) == wanted]
        found = found or [at for at, heading in graded.items() if wanted in map(words, _titles(heading))]
        if len(found) == 1:
            return found[0]
        if not graded:
            return None
        titles = [title for heading in graded.values() for title in (heading, *_titles(heading))]
        if asked and not found and not get_close_matches(asked, titles, cutoff=0.9):
            return None
        only, *others = graded
        marks = (row[only] for row in table.rows if not self._columns.is_furniture(row))
        if not (asked or others) and all(mark in ("", "-") for mark in marks):
            return only
        choices = ", ".join(f"'{graded.get(at, named[at])}'" for at in (found or graded))
        raise InputError(
            f"It is not clear which column of {table.source} is for '{asked or title}'. Name it with "
            f"--column: {choices}. A new name adds a column."
        )

    def _new_heading(self, title: str) -> str:
        self.notices.append(
            f"{self._table.source} has no column for '{title}', so one was added. If your platform needs "
            "the assignment to exist, as Blackboard does, create it and export again."
        )
        return f"{title} Points Grade" if self._columns.brightspace else title

    def _match(self, students: Sequence[Student]) -> dict[int, str]:
        """Student ids by line."""
        table, columns, lookup = self._table, self._columns, StudentLookup(students)
        fitting = lookup.rank_ids(table, columns)
        rows = [(row, columns.identity(row)) for row in table.records() if not columns.is_furniture(row)]
        by_name = not fitting and not any(lookup.by_email(who.email) for _, who in rows)
        claims: dict[str, list[tuple[Row, Identity]]] = defaultdict(list)
        for row, who in rows:
            try:
                if not columns.is_test_student(who):
                    claims[lookup.find(Identity(name=who.name) if by_name else who).id].append((row, who))
            except NoMatch:
                self.notices.append(
                    f"{table.place(row)} ({who}) fits no one student of the exam, and is unchanged."
                )
        if not claims:
            raise InputError(
                f"No id, email or name in {table.source} fits a student of this exam. Is it this class's?"
            )
        if by_name:
            self.notices.append(
                f"No id or email in {table.source} fits the exam's, so students were matched by name."
            )
        matched: dict[int, str] = {}
        for student, claimed in claims.items():
            if len({who for _, who in claimed}) == 1:
                matched |= {row.line: student for row, _ in claimed}
            else:
                lines = listed(row.line for row, _ in claimed)
                self.notices.append(f"{table.source}: lines {lines} both fit {student}, and are unchanged.")
        return matched

    def _maximum(self) -> float | None:
        """The points that the platform has for the column, where the export says."""
        if self._columns.worksheet:
            return read_number(self._columns.values(self._worksheet_grades() + 1)[0])
        if stated := _MAXIMUM.search(self._heading):
            return read_number(stated[1])
        return (
            read_number(self._points_row[self._column])
            if self._points_row and self._column is not None
            else None
        )

    def _scaled_to(self, ours: float, scale: bool, out_of: float | None) -> float | None:
        """The maximum to which totals are scaled, if they are."""
        heading, theirs = self._heading, self._maximum()
        if out_of and theirs and out_of != theirs:
            self.notices.append(
                f"Totals are scaled to {number_text(out_of)} (--out-of), but {self._table.source} has "
                f"'{heading}' out of {number_text(theirs)}."
            )
        elif not (out_of or theirs or (self._column is None and self._points_row)):
            self.notices.append(
                f"{self._table.source} does not give the maximum of '{heading}', and the marks in "
                f"{self.file_name} are out of {number_text(ours)}. If the platform has another maximum, "
                "such as 100, grade again with --out-of 100."
            )
        elif theirs and theirs != ours and not (scale or out_of):
            self.notices.append(
                f"'{heading}' is out of {number_text(theirs)} and the exam out of {number_text(ours)}. "
                "Change the points on the platform, or grade again with --scale."
            )
        return out_of or (theirs if scale else None)

    def filled(self, sheets: Sequence[MarkedSheet], zeros: bool, scale: bool, out_of: float | None) -> bytes:
        """Pending and missing marks count as 0 only with `zeros`."""
        by_id = {sheet.id: sheet for sheet in sheets}
        ours = max(sheet.maximum for sheet in sheets)
        target = self._scaled_to(ours, scale, out_of)
        marks: dict[int, float | None] = {}
        excused, pending, missing = [], [], []
        for row in self._table.rows:
            if (sheet := by_id.get(self._students.get(row.line, ""))) is None:
                continue
            if self._column is not None and row[self._column].lower() in _EXCUSED:
                excused.append(sheet.id)
            elif sheet.pending and not zeros:
                marks[row.line] = None
                pending.append(sheet.id)
            elif not (sheet.handed_in or zeros):
                missing.append(sheet.id)
            else:
                factor = target / sheet.maximum if target and sheet.maximum else 1
                marks[row.line] = round(sheet.total * factor, 2)
        name, matched = self.file_name, set(self._students.values())
        without_row = [s.id for s in sheets if s.id not in matched and s.handed_in]
        left = (
            (excused, f"Still excused in {name}"),
            (pending, f"Left empty in {name} while points are pending (--zeros counts them as 0)"),
            (missing, f"Unchanged in {name}, with nothing handed in (--zeros gives them 0)"),
            (without_row, f"Graded, but without a row in {name}"),
        )
        self.notices += [f"{why}: {', '.join(ids)}." for ids, why in left if ids]
        if self._column is None and self._points_row:
            marks[self._points_row.line] = target or ours
        return self._as_text(marks, self._table.dialect or _PLAIN_CSV)

    def _kept(self) -> list[int | None]:
        """The columns of the upload. None stands for ours, if it is new."""
        columns, headings = self._columns, self._table.headings
        if columns.brightspace:  # it takes no names, and wants each line to end in its mark
            end = [
                at for at, text in enumerate(headings) if words(text) == ("end", "of", "line", "indicator")
            ]
            return [*sorted(columns.ids), self._column, *end]
        kept = [at for at in columns.identifying() if columns.canvas or at not in columns.all("section")]
        if columns.worksheet:  # Moodle refuses one without 'Last modified (grade)'
            return [*kept, self._column, columns.dated()[-1]]
        return [*(at for at in kept if at != self._column), self._column]

    def _as_text(self, marks: dict[int, float | None], dialect: Dialect) -> bytes:
        table = self._table
        cells = (cell for row in table.rows for cell in row.cells)
        comma = dialect.delimiter != "," and any(re.fullmatch(r"\d+,\d\d?", cell) for cell in cells)
        texts = {line: "" if mark is None else number_text(mark) for line, mark in marks.items()}
        texts = {line: text.replace(".", ",") if comma else text for line, text in texts.items()}
        if self._column is None:
            texts[table.header.line] = self._heading
        kept = self._kept()

        def filled(row: Row) -> list[str]:
            cells: dict[int | None, str] = dict(enumerate(row.cells))
            cells[self._column] = texts.get(row.line, cells.get(self._column, ""))
            return [cells.get(at, "") for at in kept]

        buffer = io.StringIO()
        writer = csv.writer(
            buffer,
            delimiter=dialect.delimiter,
            lineterminator=dialect.newline,
            quoting=csv.QUOTE_ALL if dialect.quote_all else csv.QUOTE_MINIMAL,
        )
        rows = map(filled, (table.header, *table.records()))
        writer.writerows(map(_without_formulas, rows))
        return ("\ufeff" * dialect.marked + buffer.getvalue()).encode(dialect.encoding, "replace")


def _titles(heading: str) -> tuple[str, ...]:
    """The assignment's title, with and without the 'Assignment: ' that Moodle puts before it."""
    title = _DECORATION.sub("", heading)
    bare = title.partition(": ")[2] or title
    return title, bare, re.sub(r" \(\w+\)$", "", bare) if bare != title else bare  # (Real), in any language


def _without_formulas(cells: Iterable[str]) -> list[str]:
    return [cell if cell == "-" or read_number(cell) is not None else guarded(cell) for cell in cells]
