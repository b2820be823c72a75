"""Replacing the files of an exam's folder so that an interrupted run leaves the old exam whole.

Everything is first written to a hidden folder inside the folder. Each file that it replaces is set aside
there, and `exam.json` moves last: until it has, the move can be undone, by this run or by the next.
"""

import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ltigrade.errors import InputError
from ltigrade.exams.store import EXAM_FILE

_PREFIX = ".ltigrade-draft-"


class Staging:
    def __init__(self, folder: Path, root: Path) -> None:
        self.folder = folder
        self.root = root
        self.new = root / "new"
        self._old = root / "old"
        self._added = root / "added"  # an empty file for each that has no old one to put back

    def install(self, stale: Iterable[Path] = ()) -> None:
        """Move the new files in, and the `stale` ones out. Paths are relative to the folder."""
        if not (self.new / EXAM_FILE).is_file():
            raise InputError(f"Another `ltigrade make` is writing to {self.folder}. Run one at a time.")
        fresh = [path for path in _files(self.new) if path != Path(EXAM_FILE)]
        for path in fresh:
            if (self.folder / path).is_dir():
                raise InputError(f"{self.folder / path} is a folder, and a file must go there. Move it away.")
        for path in dict.fromkeys([*stale, *fresh]):
            if (self.folder / path).is_file():
                _move(self.folder / path, self._old / path)
            else:
                (self._added / path).parent.mkdir(parents=True, exist_ok=True)
                (self._added / path).touch()
        for path in fresh:
            _move(self.new / path, self.folder / path)
        _move(self.new / EXAM_FILE, self.folder / EXAM_FILE)

    def close(self) -> None:
        """Put the old files back, unless the new exam is in place, and remove the hidden folder."""
        if (self.new / EXAM_FILE).is_file():
            for path in _files(self._added):
                (self.folder / path).unlink(missing_ok=True)
            for path in _files(self._old):
                _move(self._old / path, self.folder / path)
        shutil.rmtree(self.root, ignore_errors=True)


@contextmanager
def staging_in(folder: Path) -> Iterator[Staging]:
    """The caller writes `exam.json` to `Staging.new` first, then the rest, and then installs it."""
    made = not folder.exists()
    recover(folder)
    staging = Staging(folder, folder / f"{_PREFIX}{secrets.token_hex(4)}")
    try:
        staging.new.mkdir(parents=True)
        yield staging
    finally:
        staging.close()
        if made and folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()


def recover(folder: Path) -> None:
    """Undo what a run that was killed left half done."""
    for root in folder.glob(f"{_PREFIX}*"):
        Staging(folder, root).close()


def _files(folder: Path) -> list[Path]:
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
