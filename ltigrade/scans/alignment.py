"""Straightening a page by the places at which its codes were seen."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ltigrade.scans.codes import MM, SIDE, top_left

DPI = 150

Array: TypeAlias = NDArray[np.float64]

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
_FLAT = 0.3 * MM  # a misfit that is only the reader's own
_BENT = 2.5 * MM  # a misfit that no curl of the paper explains
_TRUE_TO_SHAPE = 0.17 * MM  # two codes hardly show a stretch or a slant, so less misfit is allowed
_FILLED = 0.12  # how far the page's edges may be from the image's, for the image to be of that page


class Straightened(NamedTuple):
    image: Image.Image
    flat: Image.Image  # as straight as the codes can make it, which is `image` unless that is askew
    askew: bool = False  # it is only turned upright, since the codes do not tell where its parts lie


def straightened(
    image: Image.Image, seen: Mapping[int, Array], size: tuple[float, float]
) -> Straightened | None:
    """`seen` has the four vertices of each corner's code. None unless they show one whole page of `size`."""
    printed = np.concatenate([top_left(corner, size) + SIDE * _SQUARE for corner in seen])
    found = np.concatenate(list(seen.values()))
    # The plainest map that fits, since a freer one strays where a code is missing.
    for freedom in {3: (_affine, _projective), 4: (_projective,)}.get(len(seen), (_similar,)):
        mapping = freedom(printed, found)
        pixels_a_point = np.ptp(found, axis=0).max() / max(np.ptp(printed, axis=0).max(), 1)
        misfit = np.sqrt(np.mean((_mapped(mapping, printed) - found) ** 2)) / pixels_a_point
        if misfit < _FLAT:
            break
    if not misfit < _BENT:
        return None
    # One corner, or one edge, could peep out from under another page.
    if not any((corner + 2) % 4 in seen for corner in seen) and not _fills(image, mapping, size):
        return None
    if len(seen) == 1 or (len(seen) == 2 and misfit > _TRUE_TO_SHAPE):
        quarters = round(np.arctan2(mapping[1, 0], mapping[0, 0]) / (np.pi / 2))
        nearest = (_affine if len(seen) == 1 else _projective)(printed, found)
        return Straightened(image.rotate(90 * quarters, expand=True), _flat(image, nearest, size), askew=True)
    flat = _flat(image, mapping, size)
    return Straightened(flat, flat)


def _flat(image: Image.Image, mapping: Array, size: tuple[float, float]) -> Image.Image:
    coefficients = (mapping @ np.diag([72 / DPI, 72 / DPI, 1])).ravel()[:8].tolist()
    pixels = round(size[0] * DPI / 72), round(size[1] * DPI / 72)
    return image.transform(
        pixels, Image.Transform.PERSPECTIVE, coefficients, Image.Resampling.BILINEAR, fillcolor=255
    )


def _fills(image: Image.Image, mapping: Array, size: tuple[float, float]) -> bool:
    outline = _mapped(mapping, _SQUARE * np.array(size)) / image.size
    return bool(np.abs([outline.min(axis=0), outline.max(axis=0) - 1]).max() <= _FILLED)


def _mapped(mapping: Array, points: Array) -> Array:
    images: Array = np.column_stack([points, np.ones(len(points))]) @ mapping.T
    return images[:, :2] / images[:, 2:]


def _similar(printed: Array, found: Array) -> Array:
    turn, shift = np.polyfit(printed @ [1, 1j], found @ [1, 1j], 1)
    return np.array([[turn.real, -turn.imag, shift.real], [turn.imag, turn.real, shift.imag], [0, 0, 1]])


def _affine(printed: Array, found: Array) -> Array:
    rows = np.linalg.lstsq(np.column_stack([printed, np.ones(len(printed))]), found, rcond=None)[0]
    return np.vstack([rows.T, [0, 0, 1]])


def _projective(printed: Array, found: Array) -> Array:
    equations = []
    for (x, y), (u, v) in zip(printed, found, strict=True):
        equations += [[x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y]]
    return np.append(np.linalg.lstsq(np.array(equations), found.ravel(), rcond=None)[0], 1).reshape(3, 3)
