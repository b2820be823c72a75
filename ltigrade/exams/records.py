"""The versioned JSON files that one grading leaves for the next."""

from pathlib import Path
from typing import TypeVar

import msgspec

from ltigrade.errors import InputError
from ltigrade.files import write_atomically

_Record = TypeVar("_Record")


class _Versioned(msgspec.Struct):
    format: int


def load_record(path: Path, kind: type[_Record], newest: int, cure: str) -> _Record | None:
    """None if there is no such file. One that cannot be read is an error, so that it is never overwritten."""
    if not path.exists():
        return None
    data = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    try:
        if msgspec.json.decode(data, type=_Versioned).format > newest:
            raise InputError(f"{path} was written by a newer ltigrade. Upgrade to go on with it.")
        return msgspec.json.decode(data, type=kind)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(f"{path} is damaged ({error}). {cure}") from None


def save_record(path: Path, record: msgspec.Struct, indent: bool = True) -> None:
    data = msgspec.json.encode(record)
    write_atomically(path, (msgspec.json.format(data) if indent else data) + b"\n")
