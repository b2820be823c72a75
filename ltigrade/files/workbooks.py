"""Reading .xlsx and .ods files, and writing .xlsx."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import Any

from ltigrade.errors import InputError
from ltigrade.files.archives import is_zip, open_zip
from ltigrade.files.spreadsheet_damage import Damaged, Percentage
from ltigrade.files.texts.open_document import OpenDocument, kind_of
from ltigrade.files.texts.typography import finished

_ARITHMETIC = re.compile(r"=[-+*/^(). \d]+")


def is_workbook(data: bytes, source: str) -> bool:
    return is_zip(data) and ("xl/workbook.xml" in open_zip(data, source).namelist() or _is_ods(data, source))


def _is_ods(data: bytes, source: str) -> bool:
    archive = open_zip(data, source)
    try:
        return kind_of(archive) == "spreadsheet"
    except Exception:  # each compression method fails in its own way
        raise _unreadable(source) from None


def read_sheets(data: bytes, source: str) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """Each visible sheet's title and rows, empty ones included, with every cell as text."""
    return (_ods_sheets if _is_ods(data, source) else _xlsx_sheets)(data, source)


def _ods_sheets(data: bytes, source: str) -> Iterator[tuple[str, Iterator[list[str]]]]:
    def checked(rows: Iterator[list[str]]) -> Iterator[list[str]]:
        try:
            yield from (
                [cell if isinstance(cell, Percentage) else cell and finished(cell) for cell in row]
                for row in rows
            )
        except (ValueError, OverflowError, RecursionError):
            raise _unreadable(source) from None

    try:
        document = OpenDocument(open_zip(data, source))
    except OverflowError:
        raise InputError(f"{source} is over the limit for an .ods file. Save it as .xlsx or CSV.") from None
    except Exception:
        raise _unreadable(source) from None
    return ((title, checked(rows)) for title, rows in document.sheets())


def _xlsx_sheets(data: bytes, source: str) -> Iterator[tuple[str, Iterator[list[str]]]]:
    formulas = _load(data, source, data_only=False)
    with open_zip(data, source) as archive:
        computed = any(_has_formula(archive, name) for name in archive.namelist() if "worksheets/" in name)
    values = _load(data, source, data_only=True) if computed else None
    for sheet in formulas.worksheets:
        if sheet.sheet_state == "visible":
            yield sheet.title, _rows(sheet, values[sheet.title] if values else None, source)


def _has_formula(archive: zipfile.ZipFile, name: str) -> bool:
    try:
        with archive.open(name) as file:
            tail = b""
            while chunk := file.read(1 << 20):
                if re.search(rb"[<:]f[ >/]", tail + chunk):
                    return True
                tail = chunk[-3:]
    except Exception:  # reading the rows meets the same damage, and reports it
        return True
    return False


def _load(data: bytes, source: str, data_only: bool) -> Any:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):
            return load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
    except Exception:  # openpyxl lets every kind of parsing error through
        raise _unreadable(source) from None


def _unreadable(source: str) -> InputError:
    return InputError(f"{source} is not a readable workbook. Open it and save it again as .xlsx or CSV.")


def _rows(sheet: Any, computed: Any, source: str) -> Iterator[list[str]]:
    # Some programs record a wrong size, which would cut rows off.
    for each in filter(None, (sheet, computed)):
        each.reset_dimensions()
    try:
        for row, results in zip(sheet.rows, computed.rows if computed else repeat(None), strict=False):
            yield [
                _formula_text(cell, result) if cell.data_type == "f" else _cell_text(cell)
                for cell, result in zip(row, results or row, strict=False)
            ]
    except Exception:
        raise _unreadable(source) from None


def _formula_text(cell: Any, result: Any) -> str:
    formula = str(getattr(cell.value, "text", cell.value))
    if _ARITHMETIC.fullmatch(formula):  # typing -1/3 makes the formula =-1/3
        return formula[1:]
    if result.value is None and result.data_type == "str":
        return ""
    if result.value is None or result.data_type == "e":
        return Damaged(formula, "The spreadsheet took this for a formula.", (formula[1:],))
    return _cell_text(result)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and "%" in (cell.number_format or ""):
        return Percentage(f"{value:.15g}")
    if isinstance(value, float) and not (value.is_integer() and abs(value) < 1e15):
        return f"{value:.15g}"
    if isinstance(value, int | float):
        padded = re.fullmatch("0+", cell.number_format or "")  # how a sheet shows an id's leading zeros
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return str(value).replace("_x000D_", "")


def workbook_bytes(
    title: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str | float | None]],
    widths: Sequence[int],
    points: Mapping[str, float] | None = None,
) -> bytes:
    """One sheet. Text is stored and formatted as text, so that nothing becomes a formula or a date.

    A column whose heading is among `points` takes numbers, from 0 up to those points.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "C2"
    for index, (heading, width) in enumerate(zip(header, widths, strict=False), 1):
        column = sheet.column_dimensions[letter := get_column_letter(index)]
        column.width = width
        if points and heading in points:
            allowed = f"Points from 0 to {points[heading]:g}."
            rule = DataValidation(
                "decimal",
                0,
                points[heading],
                sqref=f"{letter}2:{letter}1048576",
                prompt=allowed,
                error=allowed,
            )
            rule.showInputMessage = rule.showErrorMessage = rule.allowBlank = True
            sheet.data_validations.append(rule)
        else:
            column.number_format = "@"  # for rows added later

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", text) or None)
        cell.data_type = "s"
        cell.number_format = "@"
        return cell

    headings = [text_cell(text) for text in header]
    for cell in headings:
        cell.font = Font(bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor="1F3A5F")
    sheet.append(headings)
    for row in rows:
        sheet.append([text_cell(value) if isinstance(value, str) else value for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
