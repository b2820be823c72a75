"""Opening zip archives, workbooks among them, within limits."""

import io
import zipfile

from ltigrade.errors import InputError

MAX_EXPANDED_BYTES = 500_000_000
MAX_MEMBERS = 100_000


def open_zip(data: bytes, source: str) -> zipfile.ZipFile:
    """The archive, if what it declares is within limits. `zipfile` never yields more than is declared."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(f"{source} is damaged or incomplete. Download or save it again.") from None
    members = archive.infolist()
    if len(members) > MAX_MEMBERS:
        raise InputError(f"{source} holds more files than the limit of {MAX_MEMBERS:,}. Split it into parts.")
    if sum(member.file_size for member in members) > MAX_EXPANDED_BYTES:
        limit = MAX_EXPANDED_BYTES // 10**6
        raise InputError(f"{source} expands to more than the limit of {limit} MB. Split it into parts.")
    return archive


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))
