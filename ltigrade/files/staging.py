"""Replacing the files of a folder so that a run that fails, or is interrupted, leaves the old ones whole.

Everything is first written to a hidden folder inside the folder. Each file that it replaces is set aside
there. Until the last new file has moved, the move can be undone, by this run or by the next.
"""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ltigrade.errors import InputError
from ltigrade.files.atomic import cannot_write
from ltigrade.files.locks import locked

_PREFIX = ".ltigrade-draft-"


class Staging:
    def __init__(self, folder: Path, root: Path) -> None:
        self.folder = folder
        self.root = root
        self.new = root / "new"
        self._old = root / "old"
        self._added = root / "added"  # an empty file for each that has no old one to put back
        self.has_installed = False

    def install(self, last: Sequence[str], stale: Iterable[Path] = ()) -> None:
        """Move the `stale` files out and the new ones in, ending with `last`. Paths are within the folder.

        They then stay, whatever becomes of the files that are written next.
        """
        fresh = sorted(_files(self.new), key=lambda path: last.index(str(path)) if str(path) in last else -1)
        for path in fresh:
            if (self.folder / path).is_dir():
                raise InputError(f"{self.folder / path} is a folder, and a file must go there. Move it away.")
        for each in {self.folder / parent for path in fresh for parent in path.parents}:
            if os.path.lexists(each) and not each.is_dir():
                raise InputError(f"{each} is a file, and a folder must go there. Move it away.")
        for path in set(stale).difference(fresh):
            if (self.folder / path).is_file():
                _move(self.folder / path, self._old / path)
        for path in fresh:
            try:
                self._replace(path)
            except PermissionError:
                raise cannot_write(self.folder / path) from None
        self.has_installed = True
        for undoing in (self._old, self._added):
            shutil.rmtree(undoing, ignore_errors=True)

    def _replace(self, path: Path) -> None:
        if (self.folder / path).is_file():
            _move(self.folder / path, self._old / path)
        else:
            (self._added / path).parent.mkdir(parents=True, exist_ok=True)
            (self._added / path).touch()
        _move(self.new / path, self.folder / path)

    def close(self) -> None:
        """Put the old files back, unless all the new ones are in place, and remove the hidden folder."""
        if _files(self.new):
            for path in _files(self._added):
                if (self.folder / path).is_file():
                    (self.folder / path).unlink()
            for path in _files(self._old):
                _move(self._old / path, self.folder / path)
        shutil.rmtree(self.root, ignore_errors=True)

    def destination(self, name: str | None) -> Path:
        """Where a file of the hidden folder was bound, for messages."""
        if name and Path(name).is_relative_to(self.new):
            return self.folder / Path(name).relative_to(self.new)
        return self.folder if not name or Path(name).is_relative_to(self.root) else Path(name)


@contextmanager
def staging_in(folder: Path) -> Iterator[Staging]:
    """The folder is the caller's alone, who reads it, writes to `Staging.new`, and installs that."""
    with locked(folder):
        for root in folder.glob(f"{_PREFIX}*"):  # of a run that was killed
            Staging(folder, root).close()
        staging = Staging(folder, folder / f"{_PREFIX}{secrets.token_hex(4)}")
        try:
            staging.new.mkdir(parents=True)
            yield staging
        except OSError as error:
            state = (
                "{cause}. Run it again"
                if staging.has_installed
                else "{cause}. The files in {folder} are as they were"
            )
            cause = state.format(cause=error.strerror or error, folder=folder)
            raise OSError(error.errno, cause, str(staging.destination(error.filename))) from error
        finally:
            staging.close()


def _files(folder: Path) -> list[Path]:
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
