"""Telling ink from paper: whether a page is blank, and whether two scans show the same writing."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

_LONG_SIDE = 880  # 75 dpi, at which the grain of a scan is gone and a pencil line is not
_EDGE = 0.035  # the shadow of the paper's edge, and staples
_SPECKS = 12  # pixels
_FEW_WORDS = 150


def _ink(image: Image.Image, darker_than: float) -> NDArray[np.bool_]:
    """The pixels that are darker than this share of the paper around them, less lone specks."""
    scale = _LONG_SIDE / max(image.size)
    small = image.resize([max(round(side * scale), 40) for side in image.size], Image.Resampling.BOX)
    dark = np.asarray(small) < darker_than * np.asarray(small.filter(ImageFilter.BoxBlur(12)))
    down, across = (round(_EDGE * side) for side in dark.shape)
    return np.asarray(dark & (_around(dark, 2) >= 4))[down:-down, across:-across]


def _around(marks: NDArray[np.bool_], reach: int) -> NDArray[np.uint8]:
    """How many marks lie within `reach` of each pixel."""
    counts = marks.astype(np.uint8)
    for axis in (0, 1):
        counts = np.sum([np.roll(counts, step, axis) for step in range(-reach, reach + 1)], 0, np.uint8)
    return counts


def is_blank(image: Image.Image) -> bool:
    """When in doubt, it is not."""
    return bool(np.asarray(image).mean() > 128 and _ink(image, 0.88).sum() <= _SPECKS)


def differ(one: Image.Image, other: Image.Image) -> bool:
    """Whether each of two straightened pages has writing that the other lacks."""
    pages = one, other.resize(one.size)
    return all(
        (_ink(this, 0.75) & (_around(_ink(that, 0.92), 4) == 0)).sum() > _FEW_WORDS
        for this, that in (pages, pages[::-1])
    )
