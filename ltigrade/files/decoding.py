"""Turning the bytes of a file that somebody saved into text."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from msgspec import Struct

from ltigrade.errors import InputError
from ltigrade.files.faults import FileFault

MAX_FILE_BYTES = 100_000_000

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# What a name looks like in each code page. On a short list this does better than a detector.
_WORDS = {
    "cp1251": "[Ѐ-ЯҐ][а-џґ]+",
    "cp1253": "[Ά-Ϋ][ά-ώ]+",
    "cp1255": "[א-ת]+",
    "euc_kr": "[가-힣]+",
    "gb2312": "[一-鿿]+",
    "cp932": "[ぁ-ヿ一-鿿々]+",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]


class Decoded(Struct, frozen=True):
    text: str
    encoding: str
    marked: bool = False  # the file began with a byte-order mark
    notices: tuple[str, ...] = ()  # one, where the encoding is a guess


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise FileFault("There is no file {file}. Check the name and the folder.", path) from None
    except OSError as error:
        raise FileFault("Cannot read {file}: {cause}.", path, cause=error.strerror) from None
    if len(data) > MAX_FILE_BYTES:
        raise FileFault(
            "{file} is over the limit of {limit} MB. Split it into parts.",
            path,
            limit=MAX_FILE_BYTES // 10**6,
        )
    return data


def decode(data: bytes, source: str, encoding: str | None = None) -> Decoded:
    """Unicode is known by its bytes. `encoding` is for the rest, so one setting serves a mix of files."""
    try:
        b" ".decode(encoding or "utf-8", "ignore")
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding '{encoding}'. Try utf-8, utf-16, cp1252 or cp1250.") from None
    mark, declared = next(
        ((m, name) for m, name in _MARKS if data.startswith(m)), (b"", _unmarked_utf16(data))
    )
    not_text = FileFault(
        "{file} is not plain text. Save it as CSV, as .xlsx or as a plain text file.", source
    )
    if data.startswith((b"%PDF-", b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff")):
        raise not_text
    for name in [declared] if declared else filter(None, ("utf-8", encoding)):
        with suppress(UnicodeError):
            decoded = Decoded(data[len(mark) :].decode(name).lstrip("\ufeff"), name, bool(mark))
            break
    else:
        if known := declared or encoding:
            raise FileFault(
                "{file} is not valid {encoding} text. Save it again as UTF-8, or check --encoding.",
                source,
                encoding=known,
            )
        decoded = _mended_utf8(data, source) or _guess_code_page(data, source)
    text = decoded.text.rstrip("\0\x1a")
    if "\0" in text:
        raise not_text
    return Decoded(text, decoded.encoding, decoded.marked, decoded.notices)


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _mended_utf8(data: bytes, source: str) -> Decoded | None:
    """UTF-8 with a stray byte or two, which read as a code page would garble every accent."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) < 3 * broken:
        return None
    line = text.count("\n", 0, text.index("\ufffd")) + 1
    return Decoded(
        text, "utf-8", notices=(f"{source}, line {line}: a character is damaged, and was read as \ufffd.",)
    )


def _code_page(data: bytes) -> str:
    """Western, unless whole words are foreign: detectors garble short lists of Western names."""
    from charset_normalizer import from_bytes

    foreign = re.findall(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][@-~\x80-\xff]*", data[:1_000_000])
    unlatin = [
        word
        for word in foreign
        if re.search(rb"[\x80-\xff]{2}.|[\x81-\x9f].[\x81-\x9f]", word)
        and not re.search(rb"[A-Za-z]{2}", word)
    ]
    if len(unlatin) <= len(foreign) / 2:
        return "cp1252"
    sample = b" ".join(foreign[:2000])
    fitting = [page for page, word in _WORDS.items() if _mostly(word, sample.decode(page, "replace"))]
    if fitting and fitting[:2] != ["cp1251", "cp1253"]:  # those two look alike
        return fitting[0]
    best = from_bytes(sample, cp_isolation=fitting[:2] or _OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def _mostly(word: str, text: str) -> bool:
    found = [bool(re.fullmatch(word, each)) for each in text.split()]
    return "\ufffd" not in text and sum(found) > 0.9 * len(found)


def _guess_code_page(data: bytes, source: str) -> Decoded:
    encoding = _code_page(data)
    try:
        text = data.decode(encoding)
    except UnicodeError:
        raise FileFault(
            "{file} is not UTF-8, and its code page is unclear. Save it as UTF-8, or name the code "
            "page with --encoding (such as cp1250, cp1251 or mac_roman).",
            source,
        ) from None
    sample = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    notice = (
        f"{source} is not UTF-8, so it was read as {encoding}. If '{sample[0] if sample else ''}' looks "
        "wrong, name the code page with --encoding (such as cp1250, cp1251 or mac_roman)."
    )
    return Decoded(text, encoding, notices=(notice,))


def is_fence(line: str) -> bool:
    """Whether the line is one that copying from Markdown leaves around a block."""
    return bool(re.fullmatch(r"```\w*", line.strip()))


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
