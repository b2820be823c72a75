"""Files: writing them so that a reader sees the old content or the new, and reading their names."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING

from ltigrade.errors import InputError

if TYPE_CHECKING:  # `ltigrade check` would wait for it
    from pathlib import Path


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write `content` (text as UTF-8, line ends untouched), making the folder if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
        draft.replace(path)
    except PermissionError:
        raise cannot_write(path) from None
    except OSError as error:  # a full disk names no file
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def cannot_write(path: Path) -> InputError:
    cure = "Close it if another program, such as Excel, has it open, and check the folder's permissions."
    return InputError(f"Cannot write {path}. {cure}")


def as_typed(text: str) -> str:
    """An argument or a file name as text. In an ASCII locale, Python leaves its other bytes undecoded."""
    return re.sub(
        "[\udc80-\udcff]+", lambda run: bytes(ord(c) - 0xDC00 for c in run[0]).decode(errors="replace"), text
    )
