"""Turning the bytes of a file that somebody saved into text."""

import codecs
import re
import unicodedata
from pathlib import Path

from msgspec import Struct

from ltigrade.errors import InputError

MAX_FILE_BYTES = 100_000_000

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]


class Decoded(Struct, frozen=True):
    text: str
    encoding: str
    marked: bool = False  # the file began with a byte-order mark
    notice: str | None = None  # set where the encoding is a guess


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_FILE_BYTES // 10**6} MB. Split it into parts.")
    return data


def decode(data: bytes, source: str, encoding: str | None = None) -> Decoded:
    """Go by a byte-order mark, then by `encoding`, then try UTF-16, UTF-8 and the Windows code pages."""
    mark, declared = next(((m, name) for m, name in _MARKS if data.startswith(m)), (b"", encoding))
    known = declared or _unmarked_utf16(data)
    try:
        decoded = Decoded(
            data[len(mark) :].decode(known or "utf-8").lstrip("\ufeff"), known or "utf-8", bool(mark)
        )
    except LookupError:
        raise InputError(f"There is no encoding '{known}'. Try utf-8, utf-16, cp1252 or cp1250.") from None
    except UnicodeError:
        if known:
            raise InputError(
                f"{source} is not valid {known} text. Save it again as UTF-8, or give the right --encoding."
            ) from None
        decoded = _guess_code_page(data, source)
    text = decoded.text.rstrip("\0\x1a")
    if "\0" in text or text.startswith(("%PDF-", "{\\rtf")):
        raise InputError(f"{source} is not plain text. Save it as CSV, as .xlsx or as a plain text file.")
    return Decoded(text, decoded.encoding, decoded.marked, decoded.notice)


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess_code_page(data: bytes, source: str) -> Decoded:
    """Western, unless whole words are foreign: detectors garble short lists of Western names."""
    foreign = re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:1_000_000])
    high = sum(byte > 127 for word in foreign for byte in word)
    encoding = "cp1252"
    if high >= 6 and high > 0.6 * sum(map(len, foreign)) and any(len(word) > 3 for word in foreign):
        from charset_normalizer import from_bytes

        best = from_bytes(b" ".join(foreign), cp_isolation=_OTHER_SCRIPTS).best()
        encoding = best.encoding if best else encoding
    try:
        text = data.decode(encoding)
    except UnicodeError:
        raise InputError(
            f"{source} is not UTF-8, and its code page is unclear. Save it as UTF-8, or name the code page "
            "with --encoding (such as cp1250, cp1251 or mac_roman)."
        ) from None
    sample = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    notice = (
        f"{source} is not UTF-8, so it was read as {encoding}. If '{sample[0] if sample else ''}' looks "
        "wrong, name the code page with --encoding (such as cp1250, cp1251 or mac_roman)."
    )
    return Decoded(text, encoding, notice=notice)


def tidy(text: str) -> str:
    """A name, id or header on one line, without invisible characters or odd spaces."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize(
            "NFC", re.sub("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u2060\ufeff]", "", text)
        )
    return " ".join(text.split())


def words(text: str) -> tuple[str, ...]:
    """The letters and digits of a text, word by word, without case or accents."""
    plain = unicodedata.normalize("NFKD", tidy(text).casefold())
    return tuple(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", plain)))
