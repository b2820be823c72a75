"""What carries over from one grading to the next: its files, its marks and the instructor's decisions."""

import os
import re
from collections.abc import Callable, Sequence
from hashlib import sha256
from pathlib import Path

from msgspec import structs

from ltigrade.errors import InputError
from ltigrade.exams.labels import file_name
from ltigrade.exams.marking import review
from ltigrade.exams.marking.records import decisions, history
from ltigrade.exams.marking.records.decisions import load_decisions, save_decisions
from ltigrade.exams.marking.records.history import (
    Change,
    Sources,
    changes_between,
    load_history,
    save_history,
)
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet
from ltigrade.exams.reports import feedback_zip
from ltigrade.exams.reports.grades import write_changes
from ltigrade.exams.submissions.headings import Headings
from ltigrade.files.atomic import write_atomically
from ltigrade.files.decoding import read_file
from ltigrade.files.staging import Staging

_REVIEWS = ("review.xlsx", review.FILE)  # a spreadsheet offers to save the one as the other
_BACKUP = "review-before.csv"
_RESULT = re.compile(
    r"feedback(\.zip)?|(grades|changes|review|review-before|upload|report|marks|decisions)\.\w+"
)


class ResultsFolder:
    """The folder of results, as earlier gradings left it. What is written for it takes effect in `close`."""

    def __init__(self, staging: Staging) -> None:
        self._staging = staging
        self.folder = folder = staging.folder
        self.new = staging.new
        self.decisions = load_decisions(folder)
        self._history = load_history(folder)
        self.sheets = self._history.sheets if self._history else []
        self._review: bytes | None = None  # as it was when we read it

    def sources(self, asked: Sources, has_scans: bool = False) -> Sources:
        """Without files of its own, a grading reads what the last one read, in the same way.

        A person's marks are read again in any case, until others are named.
        """
        if self._history is None:
            if asked.files or asked.marks or has_scans:
                return asked
            raise InputError(
                f"Name the files to grade: there is no earlier grading in {self.folder} to repeat."
            )
        last = _with_paths(self._history.sources, lambda path: os.path.normpath(self.folder.resolve() / path))
        if asked.files:
            return structs.replace(asked, marks=asked.marks or last.marks)
        if asked.gradebook:
            last = structs.replace(
                last, column=None, out_of=last.out_of if self._is_same_book(asked, last) else None
            )
        return structs.replace(
            last, **{name: value for name, value in structs.asdict(asked).items() if value}
        )

    @staticmethod
    def _is_same_book(asked: Sources, last: Sources) -> bool:
        return Path(asked.gradebook or "").resolve() == Path(last.gradebook or "").resolve()

    def holds(self, file: Path) -> bool:
        """Whether a file is a result. The folder of results may lie within a folder of submissions."""
        file, folder = file.resolve(), self.folder.resolve()
        return file.is_relative_to(folder) and bool(_RESULT.fullmatch(file.relative_to(folder).parts[0]))

    def read_review(self, headings: Headings) -> list[str]:
        """Take the instructor's edits into `decisions`, and give notices."""
        reader = review.ReviewReader(self.decisions.answers, self.sheets, headings)
        notices = []
        for path in (self.folder / name for name in _REVIEWS):
            if not path.exists():
                continue
            data = read_file(path)
            if path.name == review.FILE:
                self._review = data
            if self._is_news(path.name, data) and data.strip():
                notices += reader.read(data, str(path))
                if path.name != review.FILE:
                    self._have_seen(path.name, data)
        return notices

    def _is_news(self, name: str, data: bytes) -> bool:
        return self.decisions.seen.get(name) != sha256(data).hexdigest()

    def _have_seen(self, name: str, data: bytes) -> None:
        self.decisions.seen[name] = sha256(data).hexdigest()

    def write_review(self, cases: Sequence[review.ReviewCase]) -> None:
        if self._review and self._is_news(review.FILE, self._review):
            write_atomically(self.new / _BACKUP, self._review)
        data = review.review_text(cases, self.decisions.answers).encode()
        write_atomically(self.new / review.FILE, data)

    def changes(self, sheets: Sequence[MarkedSheet]) -> list[Change] | None:
        """None for a first grading."""
        return changes_between(self.sheets, sheets) if self._history else None

    def close(self, sources: Sources, sheets: list[MarkedSheet], changes: list[Change] | None) -> list[str]:
        """Replace the last grading's files, all or none, and give notices."""
        if changes is not None:
            write_changes(self.new, changes)
        save_history(self.new, _with_paths(sources, self._relative), sheets)
        notices, path = [], self.folder / review.FILE
        if path.exists() and path.read_bytes() != self._review:
            (self.new / review.FILE).unlink()
            notices.append(
                f"{path} was saved during the grading, so it is left as it is. Grade again to use it."
            )
        else:
            self._have_seen(review.FILE, (self.new / review.FILE).read_bytes())
        save_decisions(self.new, self.decisions)
        # From an earlier grading, these would show old marks.
        stems = {file_name(sheet.id) for sheet in (*self.sheets, *sheets)}
        stale = [Path("feedback", f"{stem}.{suffix}") for stem in stems for suffix in ("html", "pdf")]
        stale += [Path(feedback_zip.FILE)] * bool(self._history)
        self._staging.install((review.FILE, history.FILE, decisions.FILE), stale)
        return notices

    def _relative(self, path: str) -> str:
        """So that a course's folder can be moved or renamed."""
        try:
            return Path(os.path.relpath(Path(path).resolve(), self.folder.resolve())).as_posix()
        except ValueError:  # on another drive
            return str(Path(path).resolve())


def _with_paths(sources: Sources, change: Callable[[str], str]) -> Sources:
    gradebook = sources.gradebook and change(sources.gradebook)
    files, marks = tuple(map(change, sources.files)), tuple(map(change, sources.marks))
    return structs.replace(sources, files=files, gradebook=gradebook, marks=marks)
