"""Work that a run keeps for the next. It is no stored format: what is missing or damaged is done again."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple, TypeVar
from zlib import crc32

import msgspec

from ltigrade.files.atomic import write_atomically
from ltigrade.resources import PACKAGE, TEMPLATES

CACHE_FOLDER = "cache"

_Kept = TypeVar("_Kept")


def digest(*content: object) -> bytes:
    return blake2b(msgspec.msgpack.encode(content), digest_size=16).digest()


def digest_of_files(paths: Iterable[Path]) -> bytes:
    return digest([(path.name, path.read_bytes()) for path in sorted(paths) if path.is_file()])


@cache
def _program() -> bytes:
    """Any change of the code may correct a key, whether or not the version's number moves."""
    return digest_of_files([*PACKAGE.rglob("*.py"), *TEMPLATES.glob("latex/*"), *TEMPLATES.glob("typst/*")])


def _seal(data: bytes | memoryview) -> bytes:
    return _program() + crc32(data).to_bytes(4, "big")


class Cache(NamedTuple):
    """It is read from the folder `old`, and written to the folder `new`."""

    old: Path
    new: Path

    def load(self, name: str, shape: type[_Kept]) -> _Kept | None:
        with suppress(OSError, msgspec.DecodeError):
            content, start = memoryview((self.old / CACHE_FOLDER / name).read_bytes()), len(_seal(b""))
            if content[:start] == _seal(content[start:]):
                return msgspec.msgpack.decode(content[start:], type=shape)
        return None

    def save(self, name: str, kept: object) -> None:
        data = msgspec.msgpack.encode(kept)
        write_atomically(self.new / CACHE_FOLDER / name, _seal(data) + data)
