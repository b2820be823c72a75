"""Opening zip archives, workbooks among them, within limits."""

import io
import zipfile
from contextlib import suppress
from pathlib import Path

from ltigrade.files.faults import FileFault

MAX_EXPANDED_BYTES = 500_000_000
MAX_MEMBERS = 100_000


def open_zip(data: bytes | Path, source: str, most_bytes: int | None = None) -> zipfile.ZipFile:
    """The archive, if what it declares is within limits. `zipfile` never yields more than is declared."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data) if isinstance(data, bytes) else data)
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise FileFault("{file} is damaged or incomplete. Download or save it again.", source) from None
    members = archive.infolist()
    if len(members) > MAX_MEMBERS:
        raise FileFault(
            "{file} holds more files than the limit of {limit:,}. Split it into parts.",
            source,
            limit=MAX_MEMBERS,
        )
    if sum(member.file_size for member in members) > (limit := most_bytes or MAX_EXPANDED_BYTES):
        raise FileFault(
            "{file} expands to more than the limit of {limit:,} MB. Split it into parts.",
            source,
            limit=limit // 10**6,
        )
    return archive


def name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write names as UTF-8 without the flag that says so."""
    name = member.filename
    if not member.flag_bits & 0x800:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))
