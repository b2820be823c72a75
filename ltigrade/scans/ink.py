"""Telling ink from paper: whether a page is blank, and whether two scans show the same writing."""

from itertools import product

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

_LONG_SIDE = 880  # 75 dpi, at which the grain of a scan is gone and a pencil line is not
_EDGE = 0.035  # the shadow of the paper's edge, and staples
_CORNER = (86, 68)  # pixels down and across, in which there may be a code, a staple or a fold
_STROKE = 4  # pixels from its middle, within which a pen's stroke ends and a punched hole does not
_GRAINY = 0.02  # the share of dark pixels in a dithered scan of grey paper
_NOISE = 16.0  # grey levels, by which a dark area varies
_SPECKS = 12  # pixels
_FEW_WORDS = 150


def _small(image: Image.Image) -> Image.Image:
    scale = _LONG_SIDE / max(image.size)
    return image.resize([max(round(side * scale), 40) for side in image.size], Image.Resampling.BOX)


def _dark(small: Image.Image, darker_than: float) -> NDArray[np.bool_]:
    """The pixels that are darker than this share of the paper around them."""
    return np.asarray(np.asarray(small) < darker_than * np.asarray(small.filter(ImageFilter.BoxBlur(12))))


def _ink(image: Image.Image, darker_than: float) -> NDArray[np.bool_]:
    """Dark strokes: not lone specks, nor the rims of dark areas such as holes, tears and the desk."""
    small = _small(image)
    if (dark := _dark(small, darker_than)).mean() > _GRAINY and _is_dithered(dark):
        small = small.filter(ImageFilter.GaussianBlur(1))
        dark = _dark(small, darker_than)
    ground = _without_strokes(small)
    rims = ground < darker_than * np.asarray(small.filter(ImageFilter.BoxBlur(12)))
    dark &= np.asarray(small) < np.minimum(darker_than * ground, ground - _NOISE)
    ink = dark & (_around(dark, 2) >= 4) & (_around(rims, _STROKE + 2) == 0)
    for corner in product(*((slice(reach), slice(-reach, None)) for reach in _CORNER)):
        ink[corner] = False
    down, across = (round(_EDGE * side) for side in dark.shape)
    return np.asarray(ink[down:-down, across:-across])


def _without_strokes(small: Image.Image) -> NDArray[np.uint8]:
    """A morphological closing: what is dark and thin takes the shade of the paper beside it."""
    levels = np.asarray(small)
    for pick, axis in product((np.max, np.min), (0, 1)):
        levels = pick([np.roll(levels, step, axis) for step in range(-_STROKE, _STROKE + 1)], 0)
    return levels


def _is_dithered(dark: NDArray[np.bool_]) -> bool:
    """Dots lie all over the page, where writing leaves gaps."""
    return bool((_around(dark, 5) > 0).mean() > 0.8)


def _around(marks: NDArray[np.bool_], reach: int) -> NDArray[np.uint8]:
    """How many marks lie within `reach` of each pixel."""
    counts = marks.astype(np.uint8)
    for axis in (0, 1):
        counts = np.sum([np.roll(counts, step, axis) for step in range(-reach, reach + 1)], 0, np.uint8)
    return counts


def is_blank(image: Image.Image) -> bool:
    """When in doubt, it is not."""
    return bool(np.asarray(image).mean() > 128 and _ink(image, 0.88).sum() <= _SPECKS)


def adds_to(page: Image.Image, other: Image.Image) -> bool:
    """Whether a straightened page has writing that the other lacks."""
    known = _around(_ink(other, 0.92), 4) > 0
    return bool((_ink(page.resize(other.size), 0.75) & ~known).sum() > _FEW_WORDS)
