"""Scanned pages as a marker sees them."""

from collections.abc import Iterable

from PIL import Image

from ltigrade.errors import InputError
from ltigrade.scans.layout import Area
from ltigrade.scans.store import Crop, ScannedPage

_COVER = "#dddddd"


def version_of(page: ScannedPage) -> int:
    """For its address, so that no browser goes on showing a page that has been turned."""
    return page.image.stat().st_mtime_ns if page.image.exists() else 0


def picture_of(crop: Crop, covered: Iterable[Area] = ()) -> Image.Image:
    """The `covered` regions of its page are painted over."""
    if crop.page is None:
        raise InputError("That page has not been scanned.")
    try:
        with Image.open(crop.page.image) as stored:
            page = stored.copy()
    except OSError:
        raise InputError(f"{crop.page.image} is lost or damaged. Restore it from a copy.") from None

    def pixels(region: Area) -> tuple[int, int, int, int]:
        _, left, top, right, bottom = region
        return (
            round(left * page.width),
            round(top * page.height),
            round(right * page.width),
            round(bottom * page.height),
        )

    for region in covered:
        page.paste(_COVER, pixels(region))
    return page.crop(pixels(crop.region))
