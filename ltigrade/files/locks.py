"""Letting one run at a time work in a folder."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ltigrade.errors import InputError
from ltigrade.progress import report

MAX_WAIT_SECONDS = 600

_FILE = ".ltigrade-lock"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for any other run. The system frees the lock of one that is killed.

    The folder is made if need be, and removed again if nothing comes to be written in it.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder to write to.")
    made = [each for each in (folder, *folder.parents) if not each.exists()]
    path, deadline = folder / _FILE, time.monotonic() + MAX_WAIT_SECONDS
    while (file := _taken(path)) is None:
        if time.monotonic() > deadline:
            raise InputError(
                f"Another run of ltigrade is still at work in {folder}. Try again when it has ended."
            )
        report("Waiting for another run in this folder", 0, 1)
        time.sleep(0.1)
    with file:
        try:
            yield
        finally:
            if sys.platform == "win32":  # it removes no open file, so never one that another run has locked
                file.close()
            with suppress(OSError):
                path.unlink()
                for each in made:
                    each.rmdir()


def _taken(path: Path) -> BinaryIO | None:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        file = path.open("ab")
    except FileNotFoundError:  # a run that wrote nothing has just removed the folder
        return None
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if os.path.samestat(os.fstat(file.fileno()), path.stat()):  # its last holder may have just removed it
            return file
    except (BlockingIOError, PermissionError, FileNotFoundError):
        pass
    except OSError:  # some network drives have no locks, and a run must still be possible there
        return file
    file.close()
    return None
