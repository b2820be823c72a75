"""The files that copiers and phones make, as pages: PDFs, images, and zips and folders of them."""

import hashlib
import shutil
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from PIL import Image, ImageOps, UnidentifiedImageError
from pypdfium2 import PdfDocument, PdfiumError, raw

from ltigrade.errors import InputError
from ltigrade.files.archives import is_zip, name_of, open_zip
from ltigrade.files.atomic import as_typed
from ltigrade.scans.layout import LAYOUT_FILE

MAX_PAGES = 20_000
MAX_PIXELS = 70_000_000
MAX_ZIP_BYTES = 5_000_000_000

_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP")
_PAGES_AT_ONCE = 25  # PDFium keeps every page that it has read until the file is closed


class _NoScan(InputError):
    """A file that cannot be opened. Among the files of a zip or a folder, it is named and passed over."""


class ScanFile(NamedTuple):
    name: str
    path: Path
    is_pdf: bool
    pages: int
    checksum: str

    def page_id(self, page: int) -> str:
        return hashlib.blake2b(f"{self.checksum} {page} {self.name}".encode(), digest_size=8).hexdigest()


class Survey:
    """Finds the pages, and refuses what is past a limit, before any is decoded."""

    def __init__(self, scratch: Path) -> None:
        self.sources: list[ScanFile] = []
        self.notices: list[str] = []
        self._scratch = scratch
        self._pages = self._unpacked = 0

    def add(self, path: Path) -> None:
        if path.is_dir():
            if layout := next(path.rglob(LAYOUT_FILE), None):  # its blank sheets would pass for scans
                raise InputError(
                    f"{layout.parent} is an exam's folder. Name just the scans, or their folder."
                )
            for inner in sorted(path.rglob("*")):
                name = inner.relative_to(path).as_posix()
                if inner.is_file() and not _is_hidden(name):
                    self._add_member(inner, _named(f"{path.resolve().name}/{name}"), zips=True)
        elif path.is_file():
            self._add_file(path, _named(path.name), zips=True)
        else:
            raise InputError(f"There is no file or folder {path}.")

    def _add_member(self, path: Path, name: str, zips: bool) -> None:
        try:
            self._add_file(path, name, zips)
        except _NoScan as other:
            self.notices.append(str(other))

    def _add_file(self, path: Path, name: str, zips: bool) -> None:
        with path.open("rb") as file:
            start = file.read(1024)
            if is_zip(start):
                if not zips:
                    raise _NoScan(f"{name} is an archive in an archive. Unpack it, and scan its files.")
                return self._add_zip(path, name)
            if start[4:12] in (b"ftypheic", b"ftypheix", b"ftypmif1"):
                raise _NoScan(f"{name} is a HEIC photograph, which cannot be read. Export it as JPEG.")
            is_pdf = b"%PDF-" in start
            pages = self._count_pdf(path, name) if is_pdf else self._count_image(path, name)
            self._pages += pages
            file.seek(0)
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
        self.sources.append(ScanFile(name, path, is_pdf, pages, checksum))
        return None

    def _add_zip(self, path: Path, name: str) -> None:
        with open_zip(path, name, MAX_ZIP_BYTES) as archive:
            members = [m for m in archive.infolist() if not m.is_dir() and not _is_hidden(name_of(m))]
            self._check_pages(len(members), name)
            for member in sorted(members, key=name_of):
                self._unpacked += 1
                inner, copy = _named(f"{name}/{name_of(member)}"), self._scratch / str(self._unpacked)
                with _failing_as(inner), archive.open(member) as packed, copy.open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
                self._add_member(copy, inner, zips=False)

    def _count_pdf(self, path: Path, name: str) -> int:
        with _failing_as(name):
            with closing(PdfDocument(path)) as document:
                count = len(document)
            self._check_pages(count, name)
            for first in range(0, count, _PAGES_AT_ONCE):
                with closing(PdfDocument(path)) as document:
                    for index in range(first, min(first + _PAGES_AT_ONCE, count)):
                        for image in document[index].get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
                            _check_pixels(image.get_px_size(), name, index)
        return count

    def _count_image(self, path: Path, name: str) -> int:
        with _failing_as(name), _opened(path, name) as image:
            # The further frames of a JPEG are a phone's previews and depth maps.
            count: int = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
            self._check_pages(count, name)
            for index in range(count):
                image.seek(index)
                _check_pixels(image.size, name, index)
        return count

    def _check_pages(self, more: int, name: str) -> None:
        if self._pages + more > MAX_PAGES:
            raise InputError(
                f"With {name} the limit of {MAX_PAGES:,} pages is passed. Scan them in several runs."
            )


def _named(name: str) -> str:
    return as_typed(name).encode(errors="replace").decode()


def _is_hidden(name: str) -> bool:
    parts = [part for part in PurePosixPath(name).parts if part != ".."]
    return any(part.startswith(".") or part in ("__MACOSX", "Thumbs.db", "desktop.ini") for part in parts)


def _too_large(place: str) -> InputError:
    limit = f"{MAX_PIXELS // 10**6} million pixels"
    return InputError(f"{place} has more than the limit of {limit}. Scan it again at 200 or 300 dpi.")


def _check_pixels(size: tuple[int, int], name: str, index: int) -> None:
    if size[0] * size[1] > MAX_PIXELS:
        raise _too_large(f"Page {index + 1} of {name}")


@contextmanager
def _opened(path: Path, name: str) -> Iterator[Image.Image]:
    with warnings.catch_warnings(action="ignore"):  # on large images, and on odd EXIF
        try:
            image = Image.open(path, formats=_FORMATS)
        except UnidentifiedImageError:
            raise _NoScan(f"{name} is not a PDF, JPEG, PNG, TIFF or zip file, so it was not read.") from None
        except Image.DecompressionBombError:
            raise _too_large(name) from None
        with image:
            yield image


@contextmanager
def _failing_as(place: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each decoder fails in its own way
        if isinstance(error, OSError) and error.errno:
            raise
        if isinstance(error, PdfiumError) and error.err_code == raw.FPDF_ERR_PASSWORD:
            raise _NoScan(f"{place} has a password. Save it without one.") from None
        raise _NoScan(f"{place} is damaged, incomplete or locked. Scan or save it again.") from None


def rendered_page(pdf: Path, page: int, long_side: int) -> Image.Image:
    with closing(PdfDocument(pdf)) as document:
        drawn = document[page - 1]
        bitmap = drawn.render(scale=long_side / max(drawn.get_size()), grayscale=True)
        rendered: Image.Image = bitmap.to_pil().convert("L")
        return rendered


def picture(source: ScanFile, page: int, long_side: int) -> Image.Image:
    """A page (from 1) in grey, with about `long_side` pixels on its longer side, or fewer."""
    with _failing_as(f"Page {page} of {source.name}"):
        if source.is_pdf:
            return rendered_page(source.path, page, long_side)
        with _opened(source.path, source.name) as image:
            image.seek(page - 1)
            scale = min(long_side / max(image.size), 1)
            image.draft("L", (int(image.width * scale) or 1, int(image.height * scale) or 1))
            across, down = (float(dots) for dots in image.info.get("dpi", (1, 1)))
            ImageOps.exif_transpose(image, in_place=True)
            grey = _in_grey(image)
    if 1.2 < across / (down or 1) < 3:  # a fax has fewer lines than columns to the inch
        grey = grey.resize((grey.width, round(grey.height * across / down)))
    if max(grey.size) > 1.25 * long_side:
        grey.thumbnail((long_side, long_side), Image.Resampling.BILINEAR)
    return grey


def _in_grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # of 16 bits, which a plain conversion would cut off at 255
        return image.convert("I").point(lambda level: level / 257).convert("L")
    if image.has_transparency_data:
        grey, opacity = image.convert("LA").split()
        return Image.composite(grey, Image.new("L", image.size, 255), opacity)
    return image.convert("L")
