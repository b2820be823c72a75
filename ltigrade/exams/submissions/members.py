"""The files in a folder or a zip, with those of the zips that students put in it."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from zipfile import ZipFile, ZipInfo

from ltigrade.files.archives import name_of, open_zip
from ltigrade.files.atomic import as_typed
from ltigrade.files.decoding import MAX_FILE_BYTES, read_file
from ltigrade.files.faults import FileFault

MAX_DOWNLOAD_BYTES = 10_000_000_000  # a class's photographs, expanded
MAX_INNER_FILES = 200

_LITTER = ("__macosx", "thumbs.db", "desktop.ini", "__pycache__")


class Member(NamedTuple):
    path: tuple[str, ...]
    place: str  # as messages call it
    load: Callable[[], bytes]


def in_folder(folder: Path, is_ours: Callable[[Path], bool]) -> Iterator[Member]:
    for file in sorted(folder.rglob("*"), key=lambda file: tuple(map(_order, file.parts))):
        path = tuple(map(as_typed, file.relative_to(folder).parts))
        if file.is_file() and not _is_litter(path) and not is_ours(file):
            yield Member(path, as_typed(str(file)), partial(read_file, file))


def in_zip(archive: ZipFile, source: str, above: tuple[str, ...] = ()) -> Iterator[Member]:
    """Members are read in memory, so their names never touch the disk."""
    for info in sorted(archive.infolist(), key=lambda info: _order(name_of(info))):
        name = name_of(info)
        path = tuple(part for part in PurePosixPath(name).parts if part not in ("/", ".."))
        if path and not name.endswith("/") and not _is_litter(path):
            place = f"{source}: {name}"
            yield Member((*above, *path), place, partial(_load, archive, info, place))


def unpacked(member: Member, data: bytes) -> list[Member]:
    """A student's own zip. One inside that is not opened."""
    members = list(in_zip(open_zip(data, member.place, MAX_FILE_BYTES), member.place, member.path))
    if not 0 < len(members) <= MAX_INNER_FILES:
        raise FileFault("{file} holds no file, or more than {limit}.", member.place, limit=MAX_INNER_FILES)
    return members


def _order(name: str) -> tuple[str, int]:
    """Alphabetical, but a browser's `answers (1).txt` came after `answers.txt`."""
    copy = re.fullmatch(r"(.*?) ?\((\d{1,3})\)(\.\w+)", name)
    return (copy[1] + copy[3], int(copy[2])) if copy else (name, 0)


def _is_litter(path: tuple[str, ...]) -> bool:
    """Moodle writes a name such as '. Suharto' for a student who has no first name. `.txt` is work too."""
    hidden = re.compile(r"\._|~\$|\.(?!.*_assignsubmission_|(.*\.)?(txt|md|docx|odt|rtf|pdf)$)")
    return any(hidden.match(name) or name.lower() in _LITTER for name in path)


def _load(archive: ZipFile, info: ZipInfo, place: str) -> bytes:
    if info.file_size > MAX_FILE_BYTES:
        raise FileFault("{file} is over the limit of {limit} MB.", place, limit=MAX_FILE_BYTES // 10**6)
    try:
        return archive.read(info)
    except Exception:  # each compression method fails in its own way
        raise FileFault("{file} is damaged or password-protected.", place) from None
