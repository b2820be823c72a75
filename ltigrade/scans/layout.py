"""`layout.json`: every sheet that was printed for scanning, and where its parts lie on its pages."""

from pathlib import Path
from typing import NamedTuple

from msgspec import Struct

from ltigrade.files.records import load_record, save_record

LAYOUT_FILE = "layout.json"
LAYOUT_FORMAT = 1
SPARE_FILE = "spare-pages.pdf"
MAX_COPIES = 5000


class Area(NamedTuple):
    """A rectangle on a page (from 1), in fractions of the page from its top left corner."""

    page: int
    left: float = 0.0
    top: float = 0.0
    right: float = 1.0
    bottom: float = 1.0


class PartRegions(Struct, frozen=True):
    """`room` holds the statement too. Where a template tells no positions, it is whole pages, with no box."""

    room: tuple[Area, ...]
    box: tuple[Area, ...] = ()


class Printing(Struct, frozen=True):
    """One sheet as it was printed. Printed again in another arrangement, it has another `code`."""

    sheet: str  # a student's id, or a copy of a lettered version: A, A-2, A-3, …
    variant: str  # the id of its variant in exam.json
    code: str
    problems: str  # a fingerprint of what it asks
    pages: int
    size: tuple[float, float]  # width and height, in points
    name_box: Area
    parts: dict[str, PartRegions]  # by label
    spare: tuple[int, ...] = ()  # those of its pages that are for extra work


class Layout(Struct, frozen=True):
    format: int
    exam: str  # the exam's number in the codes
    lettered: bool  # the sheets bear no names, and are assigned to students after scanning
    sheets: tuple[Printing, ...]
    earlier: tuple[Printing, ...] = ()  # with the same problems, so their pages still count
    spare_leaves: tuple[str, ...] = ()  # the codes of loose leaves, which belong to no sheet


def load_layout(folder: Path) -> Layout | None:
    """None if the exam was not made for scanning."""
    cure = "Restore it from a copy: printed pages cannot be recognised without it."
    return load_record(folder / LAYOUT_FILE, Layout, LAYOUT_FORMAT, cure)


def save_layout(layout: Layout, folder: Path) -> None:
    save_record(folder / LAYOUT_FILE, layout, indent=0)
