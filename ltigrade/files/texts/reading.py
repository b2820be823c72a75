"""Telling a document's format by its content, and reading it within limits."""

from ltigrade.errors import InputError
from ltigrade.files.archives import is_zip, open_zip
from ltigrade.files.decoding import Decoded, decode
from ltigrade.files.faults import FileFault
from ltigrade.files.texts.html import html_text, is_html
from ltigrade.files.texts.markdown import without_markdown
from ltigrade.files.texts.notebooks import is_notebook, notebook_text
from ltigrade.files.texts.open_document import OpenDocument, kind_of
from ltigrade.files.texts.rtf import rtf_text
from ltigrade.files.texts.typography import finished
from ltigrade.files.texts.word import BODIES, word_text

MAX_DOCUMENT_BYTES = 30_000_000  # with its pictures
MAX_CHARACTERS = 2_000_000

_PICTURE_STARTS = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*", b"RIFF")


def read_text(data: bytes, source: str, encoding: str | None = None) -> Decoded:
    """Raises `InputError`, with one sentence on the cause, if the file has no text that can be read."""
    too_long = FileFault(
        "{file} is over the limit of {limit} MB or {characters:,} characters.",
        source,
        limit=MAX_DOCUMENT_BYTES // 10**6,
        characters=MAX_CHARACTERS,
    )
    if data.lstrip()[:5] == b"%PDF-":
        raise FileFault("{file} is a PDF, which only a person can read.", source)
    if data.startswith(_PICTURE_STARTS) or data[4:8] == b"ftyp":
        raise FileFault("{file} is a picture, which only a person can read.", source)
    if len(data) > MAX_DOCUMENT_BYTES:
        raise too_long
    try:
        read = _read(data, source, encoding)
    except InputError:
        raise
    except OverflowError:
        raise too_long from None
    except Exception:  # each format, and each compression method, fails in its own way
        raise FileFault("{file} is damaged, and cannot be read.", source) from None
    if len(read.text) > MAX_CHARACTERS:
        raise too_long
    return read


def _read(data: bytes, source: str, encoding: str | None) -> Decoded:
    foreign = FileFault("{file} is in a format that cannot be read.", source)
    if data.startswith(b"{\\rtf"):
        return Decoded(finished(rtf_text(data)), "")
    if is_zip(data):
        with open_zip(data, source) as archive:
            if set(BODIES) & set(archive.namelist()):
                return Decoded(without_markdown(finished(word_text(archive))), "")
            if kind_of(archive) == "text":
                return Decoded(without_markdown(finished(OpenDocument(archive).text())), "")
        raise foreign
    if data.startswith((b"\xd0\xcf\x11\xe0", b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b", b"MATLAB 5")):
        raise foreign
    decoded = decode(data, source, encoding)
    if is_notebook(decoded.text):
        text = notebook_text(decoded.text)
    elif is_html(decoded.text):
        text = without_markdown(finished(html_text(decoded.text)))
    elif len(decoded.text) > MAX_CHARACTERS:
        raise OverflowError
    else:
        text = without_markdown(decoded.text)
    return Decoded(text, decoded.encoding, notices=decoded.notices)
