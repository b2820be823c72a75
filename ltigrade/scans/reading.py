"""Recognising a scanned page by its codes. It never guesses: in any doubt, the page is unknown."""

from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import numpy as np
import zxingcpp
from msgspec.structs import replace
from PIL import Image, ImageFilter
from pypdfium2 import PdfiumError

from ltigrade.errors import InputError
from ltigrade.files.atomic import write_atomically
from ltigrade.scans import likeness
from ltigrade.scans.alignment import DPI, Array, straightened
from ltigrade.scans.codes import PageCode, read_code
from ltigrade.scans.ink import is_blank
from ltigrade.scans.sources import ScanFile, picture, rendered_page
from ltigrade.scans.store import Sighting

_LONG_SIDE = 2000  # pixels: 170 dpi, if the page fills the image
_ENOUGH = 3  # codes, to straighten any page
_QR = zxingcpp.barcode_formats_from_str("QRCode")


class ScanJob(NamedTuple):
    source: ScanFile
    page: int
    image: Path  # where to keep it


class PrintedCodes(NamedTuple):
    """What the exam has printed: its number, and under each code the page size and any PDF."""

    exam: str
    sizes: Mapping[str, tuple[float, float]]
    pdfs: Mapping[str, Path]


def read_pages(printed: PrintedCodes, jobs: Sequence[ScanJob]) -> list[Sighting | InputError]:
    outcomes: list[Sighting | InputError] = []
    for job in jobs:
        try:
            image = picture(job.source, job.page, _LONG_SIDE)
        except InputError as damage:
            outcomes.append(damage)
            continue
        reading, image = _recognise(printed, job, image)
        image.save(content := BytesIO(), "JPEG", quality=80)
        write_atomically(job.image, content.getvalue())
        outcomes.append(reading)
    return outcomes


def _recognise(printed: PrintedCodes, job: ScanJob, image: Image.Image) -> tuple[Sighting, Image.Image]:
    reading = Sighting(job.source.page_id(job.page), job.source.name, job.page)
    seen: dict[PageCode, Array] = {}
    for attempt, view in enumerate(_views(job, image)):
        for code, vertices in _codes_in(view):
            vertices *= np.divide(image.size, view.size)
            if np.abs(seen.setdefault(code, vertices) - vertices).max() > np.ptp(vertices, axis=0).max():
                return replace(reading, doubt="several pages"), image  # one code in two places
        if len(seen) >= _ENOUGH:
            break
        if attempt == 0 and not seen and is_blank(image):
            return replace(reading, blank=True), image
    if len(pages := {(code.exam, code.sheet, code.page) for code in seen}) != 1:
        return replace(reading, doubt="several pages" if pages else "no code"), image
    [(exam, sheet, number)] = pages
    if exam != printed.exam or sheet not in printed.sizes:
        return replace(reading, doubt="replaced" if exam == printed.exam else "other exam"), image
    page = straightened(image, {code.corner: at for code, at in seen.items()}, printed.sizes[sheet])
    if page is None:
        return replace(reading, doubt="no code"), image
    if sheet in printed.pdfs and not _is_as_printed(page.flat, printed.pdfs[sheet], number):
        return replace(reading, doubt="covered"), image
    return replace(reading, code=sheet, sheet_page=number, askew=page.askew), page.image


def _is_as_printed(page: Image.Image, pdf: Path, number: int) -> bool:
    try:
        printed = rendered_page(pdf, number, round(max(page.size) * likeness.DPI / DPI))
    except (OSError, PdfiumError):  # the codes must do, as for an earlier printing
        return True
    return likeness.shows_print(page, printed)


def _views(job: ScanJob, image: Image.Image) -> Iterator[Image.Image]:
    """The image, and then others in which the reader may find a code that it has missed."""
    yield image
    yield image.filter(ImageFilter.BoxBlur(1))  # for grain and dithering
    larger = picture(job.source, job.page, 2 * _LONG_SIDE)
    if larger.size == image.size:
        larger = image.resize((image.width * 3 // 2, image.height * 3 // 2), Image.Resampling.BICUBIC)
    yield larger
    yield larger.point(lambda level: min(2 * level, 255))  # a pen's stroke across a code is paler than toner
    double = image.resize((2 * image.width, 2 * image.height), Image.Resampling.BICUBIC)
    yield double.filter(ImageFilter.UnsharpMask(4, 250, 0))  # for small or blurred photographs


def _codes_in(image: Image.Image) -> Iterator[tuple[PageCode, Array]]:
    for found in zxingcpp.read_barcodes(image, formats=_QR, try_rotate=False):
        if code := read_code(found.text):
            at = found.position
            vertices = at.top_left, at.top_right, at.bottom_right, at.bottom_left
            yield code, np.array([(vertex.x, vertex.y) for vertex in vertices], dtype=float)
