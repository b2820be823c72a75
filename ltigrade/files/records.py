"""The versioned JSON files in which an exam and its gradings are kept."""

from pathlib import Path
from typing import TypeVar

import msgspec

from ltigrade.errors import InputError
from ltigrade.files.atomic import write_atomically

_Record = TypeVar("_Record")


class _Versioned(msgspec.Struct):
    format: int


def refuse_newer(path: Path, version: int, newest: int) -> None:
    if version > newest:
        raise InputError(f"{path} has format {version}, from a newer ltigrade. Upgrade to go on with it.")


def load_record(path: Path, shape: type[_Record], newest: int, cure: str) -> _Record | None:
    """None if there is no such file. One that cannot be read is an error, so that it is never overwritten."""
    if not path.exists():
        return None
    data = path.read_bytes()
    try:
        # An editor may have saved it with a byte-order mark, or as UTF-16.
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        refuse_newer(path, msgspec.json.decode(text, type=_Versioned).format, newest)
        return msgspec.json.decode(text, type=shape)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{path} is damaged or is another kind of file ({error}). {cure}") from None


def save_record(path: Path, record: msgspec.Struct, indent: int = 2) -> None:
    """With an `indent` of 0, it is all on one line."""
    data = msgspec.json.encode(record)
    write_atomically(path, (msgspec.json.format(data, indent=indent) if indent else data) + b"\n")
