"""Tables as people save them: CSV, TSV, .xlsx, .ods or a web page, with the header wherever it is."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TypeAlias
from unicodedata import normalize

from msgspec import Struct

from ltigrade.errors import InputError
from ltigrade.files.archives import is_zip
from ltigrade.files.decoding import MAX_FILE_BYTES, Decoded, decode, is_fence, tidy
from ltigrade.files.spreadsheet_damage import Percentage, guarded, unguarded
from ltigrade.files.texts.html import html_rows, is_html
from ltigrade.files.workbooks import is_workbook, read_sheets

MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000
_HEADER_WITHIN = 50  # rows that hold anything
_DELIMITERS = ",;\t|"

Recognise: TypeAlias = Callable[[str], object]
Cell: TypeAlias = str | float | None


class Row(Struct, frozen=True, gc=False):
    line: int
    cells: list[str]  # as saved

    def __getitem__(self, column: int) -> str:
        return unguarded(self.cells[column]) if column < len(self.cells) else ""

    def points(self, column: int) -> str:
        """A cell of points. One that is formatted as a percentage holds a share, and means what it shows."""
        share = read_number(self[column])
        is_share = share is not None and isinstance(self.cells[column], Percentage)
        return f"{100 * (share or 0):.10g}%" if is_share else self[column]


class Dialect(Struct, frozen=True):
    """How a text table was saved, so that it can be saved again the same way."""

    delimiter: str
    encoding: str
    marked: bool
    newline: str
    quote_all: bool


class SavedTable(Struct, frozen=True):
    """`header` is empty if no row looks like one. Rows that hold nothing are left out."""

    source: str
    above: list[Row]
    header: Row
    rows: list[Row]
    dialect: Dialect | None = None  # None for a workbook or a web page
    sheet: str = ""
    notices: tuple[str, ...] = ()

    @property
    def headings(self) -> list[str]:
        return [tidy(self.header[column]) for column in range(len(self.header.cells))]

    def place(self, row: Row) -> str:
        return f"{self.source}, {'line' if self.dialect else 'row'} {row.line}"

    def overflows(self, row: Row) -> bool:
        """Whether a line of text has more cells than the header, as when a comma was left unquoted."""
        return bool(self.dialect) and any(map(str.strip, row.cells[len(self.header.cells) :]))

    def records(self) -> Iterator[Row]:
        """The rows, without the header's repeats that joining two files leaves."""
        first = tidy(self.header[0])
        for row in self.rows:
            if not (tidy(row[0]) == first and self.header.cells and row.cells[1:] == self.header.cells[1:]):
                yield row


def read_tables(
    data: bytes, source: str, recognise: Recognise, encoding: str | None = None
) -> list[SavedTable]:
    """One table, or one for each sheet. The header is the early row that `recognise` knows best."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or password-protected Office file. Save it as .xlsx or CSV.")
    if not is_zip(data):
        tables = [_text_table(decode(data, source, encoding), source, recognise)]
    elif is_workbook(data, source):
        sheets = [(title, _kept(enumerate(rows, 1), source)) for title, rows in read_sheets(data, source)]
        sheets = [(title, rows) for title, rows in sheets if rows]
        tables = [
            SavedTable(
                f"{source}, sheet '{title}'" if sheets[1:] else source, *_split(rows, recognise), sheet=title
            )
            for title, rows in sheets
        ]
    else:
        raise InputError(f"{source} is not a table that can be read. Save it as .xlsx or CSV.")
    if not any(table.header.cells or table.rows for table in tables):
        raise InputError(f"{source} is empty.")
    return tables


def _kept(numbered: Iterable[tuple[int, list[str]]], source: str) -> list[Row]:
    rows: list[Row] = []
    cells_seen = 0
    for line, cells in numbered:
        cells_seen += len(cells) or 1
        if any(map(str.strip, cells)) and not (len(cells) == 1 and is_fence(cells[0])):
            rows.append(Row(line, cells))
        if len(rows) > MAX_ROWS or cells_seen > MAX_CELLS:
            raise InputError(
                f"{source} is over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. Split it up."
            )
    return rows


def _header_score(row: Row, recognise: Recognise) -> int:
    return sum(bool(cell and len(cell) < 2000 and recognise(tidy(cell))) for cell in row.cells[:2000])


def _split(rows: list[Row], recognise: Recognise) -> tuple[list[Row], Row, list[Row]]:
    scores = [_header_score(row, recognise) for row in rows[:_HEADER_WITHIN]]
    if not any(scores):
        return [], Row(0, []), rows
    at = scores.index(max(scores))
    return rows[:at], rows[at], rows[at + 1 :]


def _text_table(decoded: Decoded, source: str, recognise: Recognise) -> SavedTable:
    text = decoded.text
    if is_html(text):
        rows = _kept(enumerate(html_rows(text, source), 1), source)
        return SavedTable(source, *_split(rows, recognise), notices=decoded.notices)
    if re.match(r"\s*<\?xml", text):
        raise InputError(f"{source} is an XML file, as a .fods is. Save it as .xlsx, .ods or CSV.")
    start = text[:200_000]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [Row(*each) for each in islice(_parse(start, delimiter, source), 4 * _HEADER_WITHIN)]
        best = max((_header_score(row, recognise) for row in rows), default=0)
        return best, 0 if best else sum(len(row.cells) > 1 for row in rows)

    delimiter = max(_DELIMITERS, key=merit)
    try:
        rows = _kept(_parse(text, delimiter, source, strict=True), source)
    except InputError:
        # A stray quote inside a line is harmless. One that swallows later lines is not.
        rows = _kept(_parse(text, delimiter, source), source)
        if any("\n" in cell or "\r" in cell for row in rows for cell in row.cells):
            raise
    newline = re.search(r"\r\n|\r|\n|$", start)
    quote_all = bool(re.match(rf'"[^"]*"{re.escape(delimiter)}"', start))
    dialect = Dialect(
        delimiter, decoded.encoding, decoded.marked, (newline and newline[0]) or "\r\n", quote_all
    )
    return SavedTable(source, *_split(rows, recognise), dialect, notices=decoded.notices)


def _parse(text: str, delimiter: str, source: str, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))  # one long answer must not stop a class
    lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text))
    reader = csv.reader(lines, delimiter=delimiter, strict=strict, skipinitialspace=f'{delimiter} "' in text)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{source}, line {line}: a quotation mark opens a cell and does not close it. Remove the mark, "
            "or put the whole cell in quotation marks."
        ) from None


def number_text(number: float) -> str:
    """Points as they are shown everywhere: to two places, without trailing zeros."""
    return f"{number + 0:.2f}".rstrip("0").rstrip(".")


def read_number(text: str) -> float | None:
    """Points as people type them, with a decimal point or a decimal comma."""
    match = re.fullmatch(
        r"[-+]?(\d{1,20}(?:[.,]\d*)?|[.,]\d+)([eE][-+]\d\d?)?", normalize("NFKC", text).strip()
    )
    return float(match[0].replace(",", ".")) if match else None


def csv_text(
    header: Sequence[str], rows: Iterable[Sequence[Cell]], *, trusted_from: int | None = None
) -> str:
    """A table for Excel to open. No text becomes a formula, except our own from column `trusted_from` on."""

    def text(column: int, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell if trusted_from is not None and column >= trusted_from else guarded(cell)
        return "" if cell is None else number_text(cell)

    buffer = io.StringIO()
    csv.writer(buffer).writerows([text(*each) for each in enumerate(row)] for row in chain([header], rows))
    table = buffer.getvalue()
    # Excel needs the mark to see UTF-8, but simple scripts trip over it, so plain ASCII goes without.
    return table if table.isascii() else "\ufeff" + table
