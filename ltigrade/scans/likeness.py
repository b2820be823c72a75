"""Whether a scan shows what was printed between its codes, and not another piece of paper that lies there."""

from itertools import accumulate, product

import numpy as np
from PIL import Image, ImageFilter

from ltigrade.scans.alignment import Array

DPI = 75
_TILE = (48, 96)  # pixels down and across: a few lines of a few words
_REACH = 32  # pixels by which a tile may be out of place: 11 mm, less than it takes to uncover a code
_BORDER = (38, 58)  # pixels down and across that hold the codes, or that a copier may cut off
_CORNER = 250  # pixels down plus across, within which print may show beside a code, or be torn off with it
_LEAST_PRINT = 1.0  # in a tile: about that of a short word
_MOST_TILES = 12
_ALIKE = 0.3  # other writing seldom correlates this well, and print that is written across mostly does


def shows_print(page: Image.Image, printed: Image.Image) -> bool:
    """Whether a straightened page has half of the print's fullest tiles, each near its place."""
    expected = _edges(printed)
    seen = np.pad(_edges(page.resize(printed.size, Image.Resampling.BOX)), _REACH)
    down, across = _TILE
    tops = range(_BORDER[0], printed.height - _BORDER[0] - down + 1, down)
    lefts = range(_BORDER[1], printed.width - _BORDER[1] - across + 1, across)
    tiles = {
        (y, x): expected[y : y + down, x : x + across]
        for y, x in product(tops, lefts)
        if _inset(y + down / 2, printed.height) + _inset(x + across / 2, printed.width) > _CORNER
    }
    fullness = {place: (tile**2).sum() for place, tile in tiles.items()}
    places = sorted((at for at in tiles if fullness[at] >= _LEAST_PRINT), key=lambda at: -fullness[at])
    fullest = places[:_MOST_TILES]
    found = (
        _correlation(tiles[y, x], seen[y : y + down + 2 * _REACH, x : x + across + 2 * _REACH]) > _ALIKE
        for y, x in fullest
    )
    return any(2 * count >= len(fullest) for count in accumulate(found, initial=0))


def _inset(at: float, side: int) -> float:
    return min(at, side - at)


def _edges(image: Image.Image) -> Array:
    """The upright edges of strokes, whatever the light. Level ones would match any ruled paper."""
    levels = np.asarray(image.filter(ImageFilter.GaussianBlur(0.7)), dtype=np.float32)
    return np.asarray(np.gradient(np.log(levels + 20), axis=1))


def _correlation(tile: Array, area: Array) -> float:
    """The highest between the tile and any piece of the area."""

    def sums(values: Array, weights: Array) -> Array:
        spectrum = np.fft.rfft2(values) * np.conj(np.fft.rfft2(weights, area.shape))
        return np.fft.irfft2(spectrum, area.shape)[: 2 * _REACH + 1, : 2 * _REACH + 1]

    fullness = np.maximum(sums(area**2, np.ones_like(tile)), 0.01)
    return float((sums(area, tile) / np.sqrt(fullness * (tile**2).sum())).max())
