"""`marking/NAME.jsonl`: each marker's presses, which are only ever added to.

A press names those that it replaces. So journals merge by lying in one folder, in any order, and two
marks that were given without sight of each other both stand until a later press replaces them.
"""

import os
import secrets
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Generic, TypeAlias, TypeVar

import msgspec

from ltigrade.errors import InputError
from ltigrade.exams.labels import file_name
from ltigrade.exams.marking.desk.presses import FORMAT, Award, Awarded, Defined, Piece, Press, RubricItem
from ltigrade.files.atomic import cannot_write
from ltigrade.files.decoding import read_file
from ltigrade.files.records import refuse_newer

FOLDER = "marking"
_TORN = b" (cut short, and never confirmed)"
_V = TypeVar("_V")


class Signed(msgspec.Struct, Generic[_V], frozen=True):
    """A value that stands, with the press that gave it."""

    press: str
    marker: str
    value: _V


Definitions: TypeAlias = dict[tuple[str, str], list[Signed[RubricItem]]]  # by part and id, the oldest first


class Journals:
    """All the journals of an exam. Only `marker`'s is written to."""

    def __init__(self, exam_folder: Path, marker: str = "") -> None:
        self.marker = marker
        self.folder = exam_folder / FOLDER
        self.path = self.folder / f"{file_name(marker)}.jsonl"
        self._stamps: dict[Path, tuple[int, int]] | None = None
        self.refresh()

    def refresh(self) -> bool:
        """Take in journals that were copied here or written at another desk, and say if there were any."""
        files = sorted(path for path in self.folder.glob("*.jsonl") if not path.name.startswith("."))
        if (stamps := {path: _stamp(path) for path in files}) == self._stamps:
            return False
        presses = [press for path in files for press in _presses(path)]
        self._presses: dict[str, Press] = {}
        self._undone: set[str] = set()
        self._awarded: dict[str, dict[Piece, dict[str, Awarded]]] = defaultdict(lambda: defaultdict(dict))
        self._defined: dict[tuple[str, str], dict[str, Defined]] = defaultdict(dict)
        self._items: Definitions | None = None
        for press in presses:
            self._take(press)
        self._stamps = stamps
        return True

    def _take(self, press: Press) -> None:
        self._presses[press.id] = press
        self._undone.add(press.undoes)
        self._items = None if press.undoes or press.defined else self._items
        if awarded := press.awarded:
            self._awarded[awarded.piece.sheet][awarded.piece][press.id] = awarded
        if defined := press.defined:
            self._defined[defined.part, defined.id][press.id] = defined

    def _standing(self, changes: dict[str, Awarded] | dict[str, Defined]) -> list[Press]:
        live = [press for press in changes if press not in self._undone]
        replaced, earlier = set[str](), [each for press in live for each in changes[press].replaces]
        while earlier:  # through undone presses too: whoever replaced one had given up what lay under it
            if (press := earlier.pop()) not in replaced and press in changes:
                replaced.add(press)
                earlier += changes[press].replaces
        return [self._presses[press] for press in live if press not in replaced]

    def awards(self, sheet: str) -> dict[Piece, list[Signed[Award]]]:
        found = {
            piece: [Signed(p.id, p.marker, changes[p.id].award) for p in self._standing(changes)]
            for piece, changes in self._awarded.get(sheet, {}).items()
        }
        return {piece: awards for piece, awards in found.items() if awards}

    def marked(self) -> set[tuple[str, str]]:
        """The sheets and parts that anybody has ever pressed a key for."""
        return {(sheet, piece.part) for sheet, pieces in self._awarded.items() for piece in pieces}

    def items(self) -> Definitions:
        if self._items is None:
            self._items = {
                key: [Signed(p.id, p.marker, changes[p.id].item) for p in standing]
                for key, changes in self._defined.items()
                if (standing := self._standing(changes))
            }
        return self._items

    def undo(self) -> Press | None:
        """Take back this marker's last press that still counts, and give it."""
        own = (press for press in reversed(self._presses.values()) if press.marker == self.marker)
        last = next((press for press in own if not press.undoes and press.id not in self._undone), None)
        if last:
            self.write(undoes=last.id)
        return last

    def write(self, awarded: Awarded | None = None, defined: Defined | None = None, undoes: str = "") -> None:
        """It is on the disk when this returns."""
        time = datetime.now(UTC).isoformat(timespec="seconds")
        press = Press(FORMAT, secrets.token_hex(8), self.marker, time, awarded, defined, undoes)
        try:
            before = _append(self.path, msgspec.json.encode(press) + b"\n")
        except PermissionError:
            raise cannot_write(self.path) from None
        except OSError as error:
            raise InputError(
                f"That was not saved: {self.path} cannot be written ({error.strerror})."
            ) from None
        self._take(press)
        if self._stamps and self._stamps.get(self.path) == before:  # so it need not be read again
            self._stamps[self.path] = _stamp(self.path)


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _append(path: Path, line: bytes) -> tuple[int, int]:
    """Gives the file's stamp as it was."""
    path.parent.mkdir(exist_ok=True)
    with path.open("a+b") as file:
        size, _ = before = _stamp(path)
        file.seek(max(size - 1, 0))
        if file.read(1) not in (b"", b"\n"):
            tail = path.read_bytes().rpartition(b"\n")[2]
            line = (b"\n" if _is_whole(tail) else _TORN + b"\n") + line
        file.write(line)
        file.flush()
        os.fsync(file.fileno())
    for folder in () if size else (path.parent, path.parent.parent):  # they hold the names of the new ones
        with suppress(OSError):  # Windows opens no folder
            handle = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)
    return before


def _is_whole(line: bytes) -> bool:
    try:
        msgspec.json.decode(line)
    except (ValueError, RecursionError):
        return False
    return True


def _presses(path: Path) -> Iterator[Press]:
    """Damage anywhere but at the end is an error, since passing over a line would bring an old mark back."""
    *lines, last = read_file(path).removeprefix(b"\xef\xbb\xbf").split(b"\n")
    for number, line in enumerate([*lines, *[last] * _is_whole(last)], 1):
        if not line.strip() or line.rstrip().endswith(_TORN):
            continue
        try:
            record = msgspec.json.decode(line, type=dict[str, object])
            if isinstance(version := record.get("format"), int):
                refuse_newer(path, version, FORMAT)
            yield msgspec.convert(record, Press)
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            raise InputError(
                f"{path}, line {number} is damaged ({error}). Restore the file from a copy, or delete that "
                "line, which loses one key press."
            ) from None
