"""What every export gives back."""

import io
import stat
import zipfile
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, TypeAlias

Progress: TypeAlias = Callable[[str, int, int], None]  # the stage, how much is done, and of how much


class Exported(NamedTuple):
    content: bytes
    table: Sequence[Sequence[str]]  # what the file holds, under a row of headings
    warnings: Sequence[str]


def zipped(files: Mapping[str, bytes], executable: Collection[str] = ()) -> bytes:
    """The same bytes on every system and at any time."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or else the permissions are ignored
            entry.external_attr = (stat.S_IFREG | (0o755 if name in executable else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
