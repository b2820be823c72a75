"""Taking in the scans of a paper exam."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec import Struct
from PIL import Image

from ltigrade.errors import InputError
from ltigrade.exams.labels import file_name
from ltigrade.exams.store import load_exam
from ltigrade.parallel import in_parallel
from ltigrade.phrases import abridged
from ltigrade.progress import report
from ltigrade.scans.ink import adds_to
from ltigrade.scans.reading import PrintedCodes, ScanJob, read_pages
from ltigrade.scans.sources import Survey
from ltigrade.scans.store import ScannedPage, Scans, Sighting

_PAGES_PER_JOB = 20


class Scanned(Struct, frozen=True):
    """What `scan` did. All but `new` and `warnings` cover the earlier runs too."""

    folder: Path
    new: int
    statuses: dict[str, int]
    complete: int  # sheets
    missing: dict[str, list[int]]  # the pages that each incomplete sheet lacks
    absent: list[str]  # sheets with a student's name, of which no page is in
    duplicates: list[ScannedPage]
    unknown: list[ScannedPage]
    warnings: list[str]


def scan(exam: str | Path, files: Iterable[str | Path]) -> Scanned:
    """Recognise and straighten the pages of `files`, which are only read. Those already in are skipped."""
    if not Path(exam).is_dir():
        raise InputError(f"There is no folder {exam}. Name the exam's folder first, and then the scans.")
    load_exam(exam)
    scans = Scans(exam)
    before = set(scans.pages)
    with TemporaryDirectory(prefix="ltigrade-") as scratch:
        survey = Survey(Path(scratch))
        for file in files:
            survey.add(Path(file))
        warnings = survey.notices + list(_take_in(survey, scans))
    if not scans.pages:
        raise InputError(" ".join(["No page was found to take in.", *warnings[:1]]))
    new = [page for page in scans.pages.values() if page.id not in before]
    if scans.layout.lettered:
        warnings += _check_copies(scans)
    warnings += _check_rescans(scans, [scans.pages[page.id] for page in new])
    missing = {sheet: scans.missing(sheet) for sheet in scans.scanned_sheets()}
    return Scanned(
        folder=scans.folder,
        new=len(new),
        statuses=dict(Counter[str](page.status for page in scans.pages.values())),
        complete=sum(not pages for pages in missing.values()),
        missing={sheet: pages for sheet, pages in missing.items() if pages},
        absent=[] if scans.layout.lettered else [sheet for sheet in scans.sheets if sheet not in missing],
        duplicates=[page for page in scans.pages.values() if page.status == "duplicate"],
        unknown=scans.unknown(),
        warnings=warnings,
    )


def _take_in(survey: Survey, scans: Scans) -> Iterator[str]:
    """Saves as it goes, so that a run that is stopped need not start again. Yields what could not be read."""
    pages = {s.page_id(page): (s, page) for s in survey.sources for page in range(1, s.pages + 1)}
    jobs = [ScanJob(*page, scans.image_path(key)) for key, page in pages.items() if key not in scans.pages]
    layout = scans.layout
    sizes = {code: printing.size for code, printing in scans.printings.items()}
    sizes |= dict.fromkeys(layout.spare_leaves, layout.sheets[0].size)
    pdfs = {
        each.code: scans.folder.parent / "sheets" / f"{file_name(each.sheet)}.pdf" for each in layout.sheets
    }
    printed = PrintedCodes(layout.exam, sizes, pdfs)
    batches = [jobs[n : n + _PAGES_PER_JOB] for n in range(0, len(jobs), _PAGES_PER_JOB)]
    report("Reading pages", 0, len(jobs))
    for done, outcomes in enumerate(in_parallel(partial(read_pages, printed), batches), 1):
        scans.add(each for each in outcomes if isinstance(each, Sighting))
        yield from (str(each) for each in outcomes if isinstance(each, InputError))
        report("Reading pages", min(done * _PAGES_PER_JOB, len(jobs)), len(jobs))
    if scans.pages and not jobs:
        scans.add(())  # pages.csv is written again, as it may be gone or older than the exam


def _written_twice(scans: Scans, pages: Iterable[ScannedPage], each: bool) -> list[str]:
    """The sheets of which a duplicate adds to the page that counts, or `each` adds to the other."""
    sheets: list[str] = []
    for page in (page for page in pages if page.status == "duplicate" and page.sheet not in sheets):
        first = next(other for other in scans.pages_of(page.sheet) if other.sheet_page == page.sheet_page)
        if first.by_hand:  # a person has chosen between them
            continue
        if first.code == page.code and not (scans.is_aligned(first) and scans.is_aligned(page)):
            sheets += [] if each else [page.sheet]  # they cannot be compared, so a person must look
            continue
        with Image.open(first.image) as counted, Image.open(page.image) as later:
            if first.code != page.code or (adds_to(later, counted) and (not each or adds_to(counted, later))):
                sheets.append(page.sheet)
    return sheets


def _check_rescans(scans: Scans, new: list[ScannedPage]) -> list[str]:
    """An unused print of a sheet, or a scan that was too pale, may have come in before the student's work."""
    sheets = abridged(_written_twice(scans, new, each=False), 10)
    warning = (
        f"A duplicate may show writing that the page which counts does not, for these sheets: {sheets}."
        " Open Pages in `ltigrade mark`, and choose which counts."
    )
    return [warning] if sheets else []


def _check_copies(scans: Scans) -> list[str]:
    """A sheet without a name that was photocopied, or printed again, may have gone to two students."""
    shared = _written_twice(scans, scans.pages.values(), each=True)
    for sheet in scans.scanned_sheets():
        if sheet not in shared and len({page.code for page in scans.pages_of(sheet) if not page.by_hand}) > 1:
            shared.append(sheet)
    if not shared:
        return []
    scans.distrust(shared)
    return [
        f"These sheets are in twice, with different writing: {abridged(shared, 10)}. Two students may have"
        " had one sheet, so all its pages are unknown until you place them by hand."
    ]
