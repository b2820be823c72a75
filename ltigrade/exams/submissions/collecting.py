"""Collecting submissions from tables, answer files, folders and zip archives."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import TypeAlias
from zipfile import ZipFile, ZipInfo

from ltigrade.errors import InputError
from ltigrade.exams.roster.lookup import StudentLookup
from ltigrade.exams.store import EXAM_FILE
from ltigrade.exams.submissions.answer_files import MAX_ANSWER_FILE_BYTES, read_answer_file
from ltigrade.exams.submissions.answer_tables import AnswerTable, Submission, is_heading
from ltigrade.exams.submissions.headings import Headings
from ltigrade.files.archives import is_zip, open_zip
from ltigrade.files.decoding import MAX_FILE_BYTES, read_file, words
from ltigrade.files.tables import read_tables
from ltigrade.files.workbooks import is_workbook

_TABLES = (".csv", ".tsv", ".xlsx")
_TEXTS = (".txt", ".text", ".md", "")
_LITTER = ("__macosx", "thumbs.db", "desktop.ini")

# A file in a folder or an archive: its name there, how messages call it, and a way to get its bytes.
_Member: TypeAlias = tuple[PurePath, str, Callable[[], bytes]]


class Collector:
    """Gathers `submissions` in the order given, with `notices` on everything that it passed over."""

    def __init__(
        self,
        headings: Headings,
        roster: StudentLookup | None,
        encoding: str | None = None,
        id_column: str | None = None,
    ) -> None:
        self.submissions: list[Submission] = []
        self.notices: list[str] = []
        self._headings = headings
        self._roster = roster
        self._encoding = encoding
        self._id_column = id_column

    def add(self, path: Path) -> None:
        if path.is_dir():
            if (path / EXAM_FILE).exists():
                raise InputError(
                    f"{path} is an exam's folder. Name the file or folder that holds the answers."
                )
            files = (file for file in sorted(path.rglob("*")) if file.is_file())
            self._add_members(
                str(path), ((f.relative_to(path), str(f), partial(read_file, f)) for f in files)
            )
            return
        data, source = read_file(path), str(path)
        if is_zip(data) and not is_workbook(data, source) and path.suffix.lower() not in (".ods", ".numbers"):
            self._add_members(source, _members(open_zip(data, source), source))
        elif path.suffix.lower() in _TEXTS and not is_zip(data):
            self._add_text_or_table(data, source, path.stem)
        else:
            self._add_tables(data, source)

    def _add_text_or_table(self, data: bytes, source: str, stem: str) -> None:
        """Excel's 'Unicode Text' is a table in a .txt file."""
        try:
            self._add_answer_file(data, source, stem)
        except InputError as error:
            tables = read_tables(data, source, partial(is_heading, headings=self._headings), self._encoding)
            if len(tables[0].header.cells) < 2:
                raise error from None
            self._add_tables(data, source)

    def _add_members(self, source: str, members: Iterable[_Member]) -> None:
        """One student's bad file does not stop a class. Tables count only where there are no answer files."""
        shown = [member for member in members if not any(map(_is_litter, member[0].parts))]
        has_texts = any(name.suffix.lower() == ".txt" for name, _, _ in shown)
        before, notices_before = len(self.submissions), len(self.notices)
        for name, place, load in shown:
            suffix = name.suffix.lower()
            if suffix in _TABLES and not has_texts:
                self._add_tables(load(), place)
            elif suffix in _TEXTS:
                try:
                    self._add_answer_file(load(), place, name.stem)
                except InputError as error:
                    self.notices.append(f"{error} It was not graded.")
            else:
                cure = (
                    "Name it by itself to grade it"
                    if suffix in (*_TABLES, ".zip")
                    else "Only text files are read"
                )
                self.notices.append(f"{place} was not graded. {cure}.")
        if len(self.submissions) == before:
            first = " ".join(self.notices[notices_before:][:1])
            raise InputError(f"{source} holds no answer file (.txt) or table to grade. {first}".strip())

    def _add_answer_file(self, data: bytes, source: str, stem: str) -> None:
        file = read_answer_file(data, self._headings, source, self._encoding)
        self.notices += file.notices
        self.submissions.append(Submission(source, file.identity, file.answers, file.variant, file_stem=stem))

    def _add_tables(self, data: bytes, source: str) -> None:
        found = read_tables(data, source, partial(is_heading, headings=self._headings), self._encoding)
        tables = [AnswerTable(table, self._headings) for table in found]
        if not any(table.holds_answers for table in tables):
            example = self._headings.labels[0]
            start = ", ".join(cell[:30] for cell in (found[0].header.cells or found[0].rows[0].cells)[:6])
            raise InputError(
                f"{source} has no column of answers (its header is: {start}). Put a label such as "
                f"'{example}' in each heading, or use the columns student, part and answer."
            )
        for table in tables:
            if not table.holds_answers:
                self.notices.append(f"{table.table.source} was not read: it has no column of answers.")
                continue
            if self._id_column:
                table.columns.match_only(_column_headed(self._id_column, table))
            elif self._roster:
                self._roster.rank_ids(table.table, table.columns)
            self.submissions += table.submissions()
            self.notices += table.notices


def _column_headed(heading: str, table: AnswerTable) -> int:
    headings = table.table.headings
    for column, text in enumerate(headings):
        if words(text) == words(heading):
            return column
    raise InputError(f"{table.table.source} has no column '{heading}'. It has: {', '.join(headings[:12])}.")


def _is_litter(name: str) -> bool:
    return (name.startswith((".", "~$")) and name != "..") or name.lower() in _LITTER


def _members(archive: ZipFile, source: str) -> Iterator[_Member]:
    """Members are read in memory, so their names never touch the disk."""

    def load(member: ZipInfo, place: str) -> bytes:
        limit = MAX_FILE_BYTES if member.filename.lower().endswith(_TABLES) else MAX_ANSWER_FILE_BYTES
        if member.file_size > limit:
            raise InputError(f"{place} is over the limit of {limit // 10**6} MB.")
        try:
            with archive.open(member) as file:
                return file.read(limit)
        except Exception:  # each compression method fails in its own way
            raise InputError(f"{place} is damaged or password-protected. Unpack the archive first.") from None

    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        if not member.is_dir():
            place = f"{source}: {member.filename}"
            yield PurePosixPath(member.filename.replace("\\", "/")), place, partial(load, member, place)
