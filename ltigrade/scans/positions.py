"""Where the parts of a typeset sheet lie. Templates leave links at those places, which we read and remove."""

import ctypes
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pypdfium2 import PdfPage, raw

from ltigrade.documents.typesetting.engine import read_position
from ltigrade.scans.layout import Area, PartRegions


class Positions(NamedTuple):
    name_box: Area
    parts: dict[str, PartRegions]
    lost: list[str]  # the labels of parts that the template does not place


class _Line(NamedTuple):
    """A position: a line across the text."""

    page: int
    down: float
    left: float
    right: float


def take_positions(pages: Sequence[PdfPage], labels: Sequence[str]) -> Positions:
    lines = {key: line for number, page in enumerate(pages, 1) for key, line in _take_lines(page, number)}
    parts, lost = {}, []
    for label in labels:
        found = [lines[label, edge] for edge in ("room", "box", "end") if (label, edge) in lines]
        if {(label, "room"), (label, "end")} <= lines.keys() and found == sorted(found):
            parts[label] = PartRegions(*(_between(*pair) for pair in pairwise(found)))
        else:
            lost.append(label)
            parts[label] = PartRegions(tuple(map(Area, _pages_of(label, pages))))
    start, end = lines.get(("", "name")), lines.get(("", "end"))
    name_box = _between(start, end)[0] if start and end and start < end else Area(1)
    return Positions(name_box, parts, lost)


def _take_lines(page: PdfPage, number: int) -> Iterator[tuple[tuple[str, str], _Line]]:
    width, height = page.get_size()
    for index in reversed(range(raw.FPDFPage_GetAnnotCount(page))):
        annotation, box = raw.FPDFPage_GetAnnot(page, index), raw.FS_RECTF()
        address = ctypes.create_string_buffer(2000)
        action = raw.FPDFLink_GetAction(raw.FPDFAnnot_GetLink(annotation))
        raw.FPDFAction_GetURIPath(page.pdf, action, address, len(address))
        raw.FPDFAnnot_GetRect(annotation, box)
        raw.FPDFPage_CloseAnnot(annotation)
        if key := read_position(address.value.decode("latin-1")):
            raw.FPDFPage_RemoveAnnot(page, index)
            shares = 1 - box.top / height, box.left / width, box.right / width
            yield key, _Line(number, *(round(min(max(share, 0), 1), 4) for share in shares))


def _between(start: _Line, end: _Line) -> tuple[Area, ...]:
    left, right = min(start.left, end.left), max(start.right, end.right)
    if start.page == end.page:
        return (Area(start.page, left, start.down, right, end.down),)
    whole = (Area(page, left, 0, right, 1) for page in range(start.page + 1, end.page))
    return Area(start.page, left, start.down, right, 1), *whole, Area(end.page, left, 0, right, end.down)


def _pages_of(label: str, pages: Sequence[PdfPage]) -> list[int]:
    """Those that print the label, or else all."""
    printed = re.compile(rf"(?<![\w.-]){re.escape(label)}(?![\w-])")
    texts = {number: page.get_textpage().get_text_bounded() for number, page in enumerate(pages, 1)}
    return [number for number, text in texts.items() if printed.search(text)] or list(texts)
