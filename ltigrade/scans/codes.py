"""The QR codes in a page's corners: what they say, and where they stand."""

import secrets
import zlib
from typing import NamedTuple

MM = 72 / 25.4  # in points
SIDE = 12.6 * MM  # 21 modules of 0.6 mm, which are 3.5 pixels at 150 dpi
# Across and down. Printers reach to 6.4 mm from the edge. A scan of A4 on Letter loses 8.8 mm at each end,
# and one that is skewed by 8 degrees loses up to 13 mm at two of the corners.
INSET = (6.5 * MM, 13 * MM)
CLEAR = 1.2 * MM  # the white that a reader needs around a code
CORNERS = range(4)  # clockwise from the top left
MAX_SHEET_PAGES = 999


class PageCode(NamedTuple):
    """`exam` and `sheet` are drawn at random, so they tell nothing of the seed or the student."""

    exam: str
    sheet: str
    page: int
    corner: int

    def text(self) -> str:
        """26 digits, which fit the smallest QR code with a quarter of it for repairs."""
        said = f"{self.exam}{self.sheet}{self.page:03}{self.corner}"
        return f"{said}{zlib.crc32(said.encode()) % 10**6:06}"


def new_code() -> str:
    return f"{secrets.randbelow(10**8):08}"


def read_code(text: str) -> PageCode | None:
    """None for any QR code but ours."""
    if len(text) != 26 or not (text.isascii() and text.isdigit()):
        return None
    code = PageCode(text[:8], text[8:16], int(text[16:19]), int(text[19]))
    return code if code.text() == text and code.corner in CORNERS else None


def top_left(corner: int, size: tuple[float, float]) -> tuple[float, float]:
    """Of a corner's code, in points from the top left of a page of this size."""
    left, top = INSET
    right, bottom = size[0] - left - SIDE, size[1] - top - SIDE
    return ((left, top), (right, top), (right, bottom), (left, bottom))[corner]
