"""Drawing on typeset pages. It is done on the PDF, so that it is the same for every engine and template."""

import ctypes
from contextlib import closing

import numpy as np
import zxingcpp
from PIL import Image
from pypdfium2 import PdfBitmap, PdfImage, PdfMatrix, PdfPage, raw

from ltigrade.scans.codes import CLEAR, CORNERS, INSET, MM, SIDE, PageCode, top_left
from ltigrade.scans.layout import Area

_ACROSS, _DOWN = (inset + SIDE + CLEAR for inset in INSET)


def stamp(page: PdfPage, exam: str, sheet: str, number: int, caption: str) -> None:
    """The four codes, and a caption between the upper two."""
    size = page.get_size()
    for corner in CORNERS:
        text = PageCode(exam, sheet, number, corner).text()
        code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="Q")
        # Enlarged, since viewers and printers blur a small image.
        pixels = np.asarray(code.to_image(scale=8, add_quiet_zones=False))
        image = PdfImage.new(page.pdf)
        image.set_bitmap(PdfBitmap.from_pil(Image.fromarray(pixels)))
        left, top = top_left(corner, size)
        image.set_matrix(PdfMatrix().scale(SIDE, SIDE).translate(left, size[1] - top - SIDE))
        page.insert_obj(image)
    write(page, caption, down=10, points=8, grey=102)
    page.gen_content()


def write(page: PdfPage, text: str, down: float, points: float, grey: int = 0) -> None:
    """A line of Latin text at the left margin, `down` millimetres from the top."""
    line = raw.FPDFPageObj_NewTextObj(page.pdf, b"Times-Roman", points)
    encoded = ctypes.create_string_buffer(f"{text}\0".encode("utf-16-le"))
    raw.FPDFText_SetText(line, ctypes.cast(encoded, raw.FPDF_WIDESTRING))
    raw.FPDFPageObj_SetFillColor(line, grey, grey, grey, 255)
    raw.FPDFPageObj_Transform(line, 1, 0, 0, 1, 22 * MM, page.get_height() - down * MM)
    raw.FPDFPage_InsertObject(page, line)


def is_crowded(page: PdfPage) -> bool:
    """Whether anything is printed where a code or the caption goes."""
    with closing(page.render(grayscale=True)) as bitmap:
        ink = bitmap.to_numpy().reshape(bitmap.height, bitmap.width) < 240
    rows, columns = ((slice(int(reach)), slice(-int(reach), None)) for reach in (_DOWN, _ACROSS))
    corners = (ink[down, across].any() for down in rows for across in columns)
    return bool(ink[: int(11 * MM)].any() or any(corners))


def shrink(page: PdfPage) -> None:
    """Make what is on the page small enough to lie between the upper codes and the lower."""
    width, height = page.get_size()
    scale = _scale(height)
    matrix = PdfMatrix().scale(scale, scale).translate(width * (1 - scale) / 2, _DOWN)
    raw.FPDFPage_TransFormWithClip(page, matrix.to_raw(), None)  # moving each object would lose its colour


def shrunk(region: Area, height: float) -> Area:
    """Where `shrink` moves a region."""
    return Area(region.page, *(round(0.5 + (edge - 0.5) * _scale(height), 4) for edge in region[1:]))


def _scale(height: float) -> float:
    return 1 - 2 * _DOWN / height
