"""The folder `scans/`: the pages taken in, whose they are, and the pieces of them that a marker sees."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from msgspec import Struct, field
from PIL import Image

from ltigrade.errors import InputError
from ltigrade.files.atomic import write_atomically
from ltigrade.files.locks import locked
from ltigrade.files.records import load_record, save_record
from ltigrade.files.tables import csv_text
from ltigrade.scans.layout import Area, Printing, load_layout

SCANS = "scans"
INDEX_FILE = "index.json"
INDEX_FORMAT = 1

_MARGIN = (0.12, 0.012)  # across and down: people write past the lines

Status: TypeAlias = Literal["ok", "duplicate", "blank", "unknown"]
Doubt: TypeAlias = Literal[
    "", "no code", "other exam", "several pages", "covered", "replaced", "spare", "shared"
]

DOUBTS: dict[Doubt, str] = {
    "no code": "Too few of its codes could be read.",
    "other exam": "It is from another exam.",
    "several pages": "It shows the codes of more than one page.",
    "covered": "It does not look like the page that its codes name, so another may lie on top of that.",
    "replaced": "It is from a sheet that has since been removed, or given other problems.",
    "spare": "It is a spare page.",
    "shared": "Its sheet is in twice, with different writing.",
}


class Sighting(Struct, frozen=True, omit_defaults=True):
    """What was seen on one page of a file. It never changes."""

    id: str
    file: str
    page: int
    code: str = ""  # of a printing or a spare leaf
    sheet_page: int = 0
    blank: bool = False
    doubt: Doubt = ""
    askew: bool = False  # its codes tell whose it is, but were too few to straighten it


class PagePlacement(Struct, frozen=True):
    """Where a person put a page. With no `code`, they set it aside."""

    code: str = ""
    sheet_page: int | None = None  # None for extra work


class _Index(Struct):
    format: int
    readings: list[Sighting] = field(default_factory=list)
    placements: dict[str, PagePlacement] = field(default_factory=dict)  # by page id, the latest last
    students: dict[str, str] = field(default_factory=dict)  # by the code of a sheet without a name
    distrusted: set[str] = field(default_factory=set)  # codes that more than one student may have had


class ScannedPage(Struct, frozen=True):
    id: str  # letters and digits
    file: str
    page: int  # within the file, from 1
    status: Status
    image: Path  # a JPEG, straightened if its codes were read
    sheet: str = ""
    sheet_page: int | None = None  # None for a loose page of extra work
    spare: bool = False  # it holds extra work, and no part's room
    by_hand: bool = False  # a person placed it
    doubt: Doubt = ""  # why it is unknown
    code: str = ""


class Crop(NamedTuple):
    """A piece of a page. `page` is None where that page has not been scanned."""

    page: ScannedPage | None
    region: Area


class Scans:
    """An exam's scans, as they were when this was made or last changed them.

    A `sheet` is a key of `sheets`. A change is saved at once, on top of what other runs have saved.
    """

    def __init__(self, exam_folder: str | Path) -> None:
        self.folder = Path(exam_folder) / SCANS
        if (layout := load_layout(Path(exam_folder))) is None:
            raise InputError(
                f"The exam in {exam_folder} has no page codes. Print it from `ltigrade make --scannable`."
            )
        self.layout = layout
        self.sheets = {printing.sheet: printing for printing in layout.sheets}
        self.printings = {printing.code: printing for printing in (*layout.earlier, *layout.sheets)}
        self.reload()

    def reload(self) -> None:
        cure = "Restore it from a copy, or remove it and scan the files again."
        index = load_record(self.folder / INDEX_FILE, _Index, INDEX_FORMAT, cure)
        self._index = index or _Index(INDEX_FORMAT)
        self._resolve()

    def image_path(self, page_id: str) -> Path:
        return self.folder / "pages" / f"{page_id}.jpg"

    def scanned_sheets(self) -> list[str]:
        """Those of which any page is in, in the order of printing."""
        return [sheet for sheet in self.sheets if sheet in self._by_sheet]

    def pages_of(self, sheet: str) -> list[ScannedPage]:
        """Its pages in order, and then its loose pages of extra work. Duplicates are left out."""
        return sorted(self._by_sheet.get(sheet, ()), key=lambda page: (not page.sheet_page, page.sheet_page))

    def unknown(self) -> list[ScannedPage]:
        return [page for page in self.pages.values() if page.status == "unknown"]

    def printing(self, sheet: str) -> Printing:
        """The printing that was handed in, as far as the scans tell."""
        pages = self.pages_of(sheet)
        return self.printings[pages[0].code] if pages else self.sheets[sheet]

    def missing(self, sheet: str) -> list[int]:
        present = {page.sheet_page for page in self.pages_of(sheet)}
        return [number for number in range(1, self.printing(sheet).pages + 1) if number not in present]

    def part_crops(self, sheet: str, label: str) -> list[Crop]:
        """The part's statement, room and answer box with a margin: a crop for each page that they lie on."""
        regions = self.printing(sheet).parts[label]
        both = (*regions.room, *regions.box)
        numbers = sorted({region.page for region in both})
        return [self._crop(sheet, [region for region in both if region.page == n]) for n in numbers]

    def is_aligned(self, page: ScannedPage) -> bool:
        """Whether it was straightened by its own codes, so that positions hold for its image."""
        return page.id in self._aligned

    def name_crop(self, sheet: str) -> Crop:
        return self._crop(sheet, [self.printing(sheet).name_box])

    def student_of(self, sheet: str) -> str | None:
        """None for a sheet without a name that has not been assigned."""
        return self._students.get(sheet) if self.layout.lettered else sheet

    def add(self, readings: Iterable[Sighting]) -> None:
        """Their images are at `image_path` already."""
        with self._changing() as index:
            index.readings += {each.id: each for each in readings if each.id not in self.pages}.values()

    def distrust(self, sheets: Collection[str]) -> None:
        """From now on, the pages of these sheets are unknown until they are placed by hand."""
        with self._changing() as index:
            index.distrusted |= {code for code, each in self.printings.items() if each.sheet in sheets}

    def place(self, page_id: str, sheet: str, sheet_page: int | None = None) -> None:
        """Make a page the sheet's `sheet_page`, or extra work. A page that was there becomes a duplicate."""
        with self._changing(page_id=page_id, sheet=sheet) as index:
            printing = self.printing(sheet)
            if sheet_page is not None and not 1 <= sheet_page <= printing.pages:
                raise InputError(f"Sheet {sheet} has pages 1 to {printing.pages}, and no page {sheet_page}.")
            index.placements.pop(page_id, None)
            index.placements[page_id] = PagePlacement(printing.code, sheet_page)

    def is_turnable(self, page: ScannedPage) -> bool:
        return not any(each.code for each in self._index.readings if each.id == page.id)

    def turn(self, page_id: str) -> None:
        """By a quarter, clockwise: without its codes, nothing told which way up a page was."""
        if (page := self.pages.get(page_id)) is None or not self.is_turnable(page):
            raise InputError("Only a page without readable codes can be turned.")
        with Image.open(page.image) as image, BytesIO() as turned:
            image.transpose(Image.Transpose.ROTATE_270).save(turned, "JPEG", quality=90)
            write_atomically(page.image, turned.getvalue())

    def set_aside(self, page_id: str) -> None:
        """Count a page as blank: it holds nobody's work."""
        with self._changing(page_id=page_id) as index:
            index.placements[page_id] = PagePlacement()

    def unplace(self, page_id: str) -> None:
        """Undo `place` or `set_aside`."""
        with self._changing(page_id=page_id) as index:
            index.placements.pop(page_id, None)

    def assign(self, sheet: str, student: str | None) -> None:
        """Say whose a sheet without a name is, or with None take that back. A student has one sheet."""
        with self._changing(sheet=sheet) as index:
            if not self.layout.lettered:
                raise InputError(
                    f"Sheet {sheet} was printed with its student's name, so it cannot be assigned."
                )
            student = (student or "").strip()
            for other, holder in self._students.items():
                if other != sheet and holder.casefold() == student.casefold():
                    raise InputError(f"{student} has sheet {other} already. Take that from them first.")
            for printing in self.printings.values():
                if printing.sheet == sheet:
                    index.students.pop(printing.code, None)
            if student:
                index.students[self.sheets[sheet].code] = student

    def _crop(self, sheet: str, regions: list[Area]) -> Crop:
        (number, *_), lefts, tops, rights, bottoms = zip(*regions, strict=True)
        page = next((page for page in self.pages_of(sheet) if page.sheet_page == number), None)
        if page and (page.code != self.printing(sheet).code or page.id not in self._aligned):
            return Crop(page, Area(number))  # the positions do not hold for this image
        across, down = _MARGIN
        near = max(min(lefts) - across, 0), max(min(tops) - down, 0)
        return Crop(page, Area(number, *near, min(max(rights) + across, 1), min(max(bottoms) + down, 1)))

    @contextmanager
    def _changing(self, page_id: str | None = None, sheet: str | None = None) -> Iterator[_Index]:
        with locked(self.folder):
            self.reload()
            if page_id is not None and page_id not in self.pages:
                raise InputError(f"There is no scanned page '{page_id}'.")
            if sheet is not None and sheet not in self.sheets:
                raise InputError(f"This exam has no sheet '{sheet}'.")
            yield self._index
            save_record(self.folder / INDEX_FILE, self._index, indent=0)
            self._resolve()
            rows = [
                (
                    page.file,
                    page.page,
                    self.student_of(page.sheet) or page.sheet,
                    page.sheet_page,
                    page.status,
                )
                for page in self.pages.values()
            ]
            header = ("file", "page", "sheet", "sheet_page", "status")
            write_atomically(self.folder / "pages.csv", csv_text(header, rows))

    def _resolve(self) -> None:
        """Work out every page's status. The latest placed by hand holds a place, or else the first read."""
        index = self._index
        readings = {reading.id: reading for reading in index.readings}
        taken: set[tuple[str, int]] = set()
        order = dict.fromkeys([*reversed(index.placements), *readings])
        pages = {key: self._page(readings[key], taken) for key in order if key in readings}
        self.pages: dict[str, ScannedPage] = {key: pages[key] for key in readings}
        self._aligned = {
            key
            for key, page in pages.items()
            if (readings[key].code, readings[key].sheet_page) == (page.code, page.sheet_page)
            and not readings[key].askew
        }
        self._by_sheet: dict[str, list[ScannedPage]] = {}
        for page in self.pages.values():
            if page.status == "ok":
                self._by_sheet.setdefault(page.sheet, []).append(page)
        self._students = {
            self.printings[code].sheet: who for code, who in index.students.items() if code in self.printings
        }

    def _page(self, reading: Sighting, taken: set[tuple[str, int]]) -> ScannedPage:
        where = reading.id, reading.file, reading.page
        image, placement = self.image_path(reading.id), self._index.placements.get(reading.id)
        by_hand = placement is not None
        code, number = (
            (placement.code, placement.sheet_page) if placement else (reading.code, reading.sheet_page)
        )
        if not code and (by_hand or reading.blank):
            return ScannedPage(*where, "blank", image, by_hand=by_hand)
        if (printing := self.printings.get(code)) is None:
            spare = code in self.layout.spare_leaves
            doubt = "spare" if spare else "replaced" if code else reading.doubt
            return ScannedPage(*where, "unknown", image, spare=spare, doubt=doubt)
        if code in self._index.distrusted and not by_hand:
            return ScannedPage(*where, "unknown", image, doubt="shared")
        status: Status = "duplicate" if (printing.sheet, number) in taken else "ok"
        if number is not None:
            taken.add((printing.sheet, number))
        spare = number is None or number in printing.spare
        return ScannedPage(*where, status, image, printing.sheet, number, spare, by_hand, code=code)
