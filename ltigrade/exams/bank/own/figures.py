"""The pictures that stand beside a bank's file."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from io import BytesIO
from pathlib import Path, PureWindowsPath

from ltigrade.exams.bank.settings import Place
from ltigrade.suggestions import nearest

MAX_BYTES = 2_000_000
MAX_FIGURES_BYTES = 20_000_000  # of a whole bank
_MOST_PIXELS = 25_000_000
_SCREEN_PIXELS, _SCREEN_BYTES = 1200, 200_000  # on a web page
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpg", b"%PDF-": "pdf"}


def kind_of(content: bytes) -> str | None:
    """The suffix that suits a picture, whatever its file is called."""
    return next((kind for start, kind in _SIGNATURES.items() if content.startswith(start)), None)


def read_figure(folder: Path, name: str, place: Place) -> bytes:
    """A bank may come from a stranger, so it reaches nothing but pictures in its own folder or below."""
    is_plain = name.isprintable() and not PureWindowsPath(name).anchor
    try:
        path = (folder / name.replace("\\", "/")).resolve() if is_plain else None
        if path is None or not path.is_relative_to(folder.resolve()):
            raise place.error("figure", "It must lie in the bank's own folder, or in a folder within that.")
        if not path.is_file():
            close = nearest(path.name, (other.name for other in path.parent.glob("*.*")))
            advice = f"Did you mean '{close}'?" if close else "Its path starts at the bank."
            raise place.error("figure", f"There is no file '{name}'. {advice}")
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except (OSError, RuntimeError) as error:  # the second is a loop of links
        raise place.error("figure", f"'{name}' cannot be read: {error}.") from None
    return _checked(content, name, place)


def uploaded_figure(uploads: Mapping[str, bytes], name: str, others: Iterable[str], place: Place) -> bytes:
    """A browser sends a file's name without its folder. `others` are the bank's earlier figures."""
    bare = PureWindowsPath(name).name
    if name in uploads:
        return _checked(uploads[name], name, place)
    if bare not in uploads:
        raise place.error("figure", f"An uploaded bank has only the files that come with it. Add '{bare}'.")
    if any(PureWindowsPath(other).name == bare for other in others):
        raise place.error("figure", f"Another figure is called '{bare}' too. Rename one of the two.")
    return _checked(uploads[bare], name, place)


def _checked(content: bytes, name: str, place: Place) -> bytes:
    if len(content) > MAX_BYTES:
        raise place.error("figure", f"'{name}' passes the limit of {MAX_BYTES // 10**6} MB. Scale it down.")
    if not (kind := kind_of(content)) or not _is_whole(content, kind):
        raise place.error("figure", f"'{name}' is no PNG, JPEG or PDF that can be printed. Export it again.")
    return content


@lru_cache(maxsize=16)  # every student's page has the same ones
def for_screens(content: bytes) -> bytes:
    """A checked figure as a PNG or JPEG that is small enough to go into every page and exported question."""
    import pypdfium2
    from PIL import Image, ImageOps

    if kind_of(content) == "pdf":
        page = pypdfium2.PdfDocument(content)[0]
        image = page.render(scale=_SCREEN_PIXELS / max(*page.get_size(), 1)).to_pil()
    elif len(content) <= _SCREEN_BYTES:
        return content
    else:
        image = ImageOps.exif_transpose(Image.open(BytesIO(content)))
    white = Image.new("RGBA", image.size, "white")
    paper = Image.alpha_composite(white, image.convert("RGBA")).convert("RGB")
    pixels = _SCREEN_PIXELS
    while True:
        paper.thumbnail((pixels, pixels))
        for format in ("PNG", "JPEG"):
            paper.save(file := BytesIO(), format)
            if file.tell() <= _SCREEN_BYTES:
                return file.getvalue()
        pixels = pixels * 3 // 4


def _is_whole(content: bytes, kind: str) -> bool:
    import pypdfium2
    from PIL import Image

    try:
        if kind == "pdf":
            return len(pypdfium2.PdfDocument(content)) > 0
        with Image.open(BytesIO(content)) as image:
            return image.width * image.height <= _MOST_PIXELS and image.load() is not None
    except (pypdfium2.PdfiumError, Image.DecompressionBombError, OSError, SyntaxError, ValueError):
        return False
