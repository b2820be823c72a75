"""The command `scan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ltigrade.cli.output import columns, progress_bars, quoted, warn
from ltigrade.phrases import abridged, counted, listed

if TYPE_CHECKING:
    from ltigrade.workflows.scan import Scanned

_MOST_ROWS = 30


def scan(
    exam: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `make --scannable` wrote.")],
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE", help="PDFs, JPEG, PNG or TIFF images, and zips or folders of them."),
    ],
) -> None:
    """Take in the scans or photographs of a paper exam.

    The pages may be in any order and any way up. Run it again to add pages that were missing.

    \b
    Examples:
      ltigrade scan midterm copier1.pdf copier2.pdf
      ltigrade scan midterm photos.zip
    """
    from ltigrade.workflows.scan import scan as take_in

    with progress_bars():
        scanned = take_in(exam, files)
    _summarise(scanned)
    print(f"\nEvery page is listed in {scanned.folder / 'pages.csv'}.")
    print(f"To place unknown pages and to mark: ltigrade mark {quoted(exam)}")
    warn(scanned.warnings)


def _summarise(scanned: "Scanned") -> None:
    from ltigrade.scans.store import DOUBTS

    statuses = ", ".join(f"{count:,} {status}" for status, count in scanned.statuses.items())
    print(f"Took in {counted(scanned.new, 'new page')}. In all: {statuses}.")
    print(f"Complete sheets: {scanned.complete:,}. Incomplete: {len(scanned.missing):,}.")
    if scanned.absent:
        print(f"No page is in from: {abridged(scanned.absent, _MOST_ROWS)}.")
    missing = [
        (sheet, f"{'pages' if pages[1:] else 'page'} {listed(pages)}")
        for sheet, pages in scanned.missing.items()
    ]
    _table("Missing", missing, len(missing))
    duplicates = [
        (f"{page.file}, page {page.page}", f"Page {page.sheet_page} of sheet {page.sheet} is in already.")
        for page in scanned.duplicates
    ]
    _table("Duplicate", duplicates, _MOST_ROWS)
    unknown = [(f"{page.file}, page {page.page}", DOUBTS[page.doubt]) for page in scanned.unknown]
    _table("Unknown", unknown, _MOST_ROWS)


def _table(title: str, rows: list[tuple[str, str]], most: int) -> None:
    if rows:
        print(f"\n{title}:\n")
        columns(rows[:most])
    if rows[most:]:
        print(f"  and {len(rows) - most:,} more")


COMMANDS = [scan]
