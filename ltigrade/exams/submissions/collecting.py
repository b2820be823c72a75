"""Collecting submissions from tables, answer files, folders and zip archives."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from hashlib import blake2b
from pathlib import Path

from msgspec import structs

from ltigrade.errors import InputError
from ltigrade.exams.roster.accounts import Accounts
from ltigrade.exams.roster.lookup import StudentLookup
from ltigrade.exams.store import EXAM_FILE
from ltigrade.exams.submissions.answer_files.writer import writer_of
from ltigrade.exams.submissions.answer_tables import AnswerTable, is_heading
from ltigrade.exams.submissions.headings import Headings
from ltigrade.exams.submissions.mark_tables import MarkTable
from ltigrade.exams.submissions.members import MAX_DOWNLOAD_BYTES, Member, in_folder, in_zip, unpacked
from ltigrade.exams.submissions.submission import Submission
from ltigrade.exams.submissions.uploaders import (
    is_canvas_download,
    is_receipt,
    located,
    read_receipt,
    with_receipts,
)
from ltigrade.files.archives import is_zip, open_zip
from ltigrade.files.atomic import as_typed
from ltigrade.files.decoding import decode, read_file
from ltigrade.files.tables import read_tables
from ltigrade.files.texts.reading import read_text

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".fods", ".numbers")
_OUR_TABLES = ("key.csv", "grades.csv", "grades.xlsx", "review.csv")
# Two lines that start as labels do. Most files have them, and need not be tried as tables.
_LABEL_LINES = re.compile(rb"(?m)^[\w.]{2,90}: [^\t\n]*\n[\w.]{2,90}\.\w+: ")
_DOCUMENTS = {"[Content_Types].xml", "mimetype", "word/document.xml", "xl/workbook.xml", "Index/Document.iwa"}


class Collector:
    """Gathers `submissions` in the order given. A file that cannot be read is one too, and says why."""

    def __init__(
        self,
        headings: Headings,
        roster: StudentLookup | None,
        encoding: str | None = None,
        id_column: str | None = None,
        is_ours: Callable[[Path], bool] = lambda _: False,
    ) -> None:
        self.submissions: list[Submission] = []
        self.notices: list[str] = []
        self.columns: list[str] = []  # for each table, which were taken for what
        self.accounts = Accounts()
        self._headings = headings
        self._roster = roster
        self._encoding = encoding
        self._id_column = id_column
        self._is_ours = is_ours
        self._bytes_left = MAX_DOWNLOAD_BYTES
        decode(b"", "", encoding)  # a misspelt code page is the instructor's fault, not each student's

    def add(self, path: Path) -> None:
        source = as_typed(str(path))
        if path.is_dir():
            if (path / EXAM_FILE).exists():
                raise InputError(
                    f"{path} is an exam's folder. Name the file or folder that holds the answers."
                )
            self._add_members(source, list(in_folder(path, self._is_ours)))
        elif _is_archive(path):
            with open_zip(path, source, MAX_DOWNLOAD_BYTES) as archive:
                self._add_members(source, list(in_zip(archive, source)))
        else:
            data = read_file(path)
            # A file that is named by itself may lie in the folder that says whose it is.
            parts = tuple(map(as_typed, path.absolute().parts[-2:]))
            blank = located(source, "", parts, is_canvas_download([parts], self._is_known))
            blank = blank if blank.uploader else Submission(source, path=parts[-1:])
            self._add_file(data, blank, named=blank.uploader is None)

    def _is_known(self, name: str, account: str) -> bool:
        return bool(
            self.accounts.holder("Canvas", account, name) or (self._roster and self._roster.namesakes(name))
        )

    def _add_members(self, source: str, members: list[Member]) -> None:
        members = self._without_ours(source, members)
        if not members:
            raise InputError(f"{source} holds no file to grade.")
        start = len(self.submissions)
        self._add_each(
            source, members, is_canvas_download([each.path for each in members], self._is_known), 2
        )
        found = list(with_receipts(self.submissions[start:]))
        if any(each.uploader and each.uploader.platform == "Brightspace" for each in found):
            found = [each for each in found if not self._is_index(each)]
        self.submissions[start:] = found

    def _is_index(self, file: Submission) -> bool:
        """Brightspace adds a list of the files, with students' comments. Those could be answers."""
        answered = any(label in file.text for label in self._headings.labels)
        return file.name == "index.html" and not (file.uploader or answered)

    def _without_ours(self, source: str, members: list[Member]) -> list[Member]:
        """A key, or a table of marks, has the form of a class's answers."""
        unowned = [each.path for each in members if not located("", "", each.path, True).uploader]
        ours = {path[:-1] for path in unowned if path[-1] in (EXAM_FILE, "marks.json") and path[:-1]}
        ours |= {path for path in unowned if path[-1] in _OUR_TABLES and path[:-1] not in ours}
        self.notices += [
            f"{source}: {'/'.join(path)} is ltigrade's own, so it was not graded." for path in sorted(ours)
        ]
        return [each for each in members if not any(each.path[: len(path)] == path for path in ours)]

    def _add_each(self, source: str, members: Iterable[Member], canvas: bool, depth: int) -> None:
        """One student's bad file does not stop a class."""
        for member in members:
            blank = located(member.place, source, member.path, canvas)
            try:
                data = member.load()
                self._bytes_left -= len(data)
                if depth and is_zip(data) and member.path[-1].lower().endswith(".zip"):
                    inner = unpacked(member, data)
                    is_canvas = canvas or is_canvas_download([each.path for each in inner], self._is_known)
                    self._add_each(source, inner, is_canvas, depth - 1)
                elif is_receipt(blank):
                    text = decode(data, blank.place, self._encoding).text
                    typed, receipt = read_receipt(text, structs.replace(blank, checksum=_checksum(data)))
                    self._add_text(typed, receipt)
                else:
                    self._add_file(data, blank, named=False)
            except InputError as fault:
                self.submissions.append(blank.unread_for(fault))
            if self._bytes_left < 0:
                limit = MAX_DOWNLOAD_BYTES // 10**9
                raise InputError(
                    f"{source} expands to more than the limit of {limit} GB. Split it into parts."
                )

    def _add_file(self, data: bytes, blank: Submission, named: bool) -> None:
        """What is wrong with a table that the instructor `named` stops the run, so that it can be mended."""
        blank = structs.replace(blank, checksum=_checksum(data))
        tabular = blank.name.lower().endswith(_TABLES)
        try:
            tables = (
                self._tables(data, blank.place) if tabular or not _LABEL_LINES.search(data[:2000]) else []
            )
        except InputError:
            if tabular and named:
                raise
            tables = []
        if not blank.uploader and any(MarkTable(t.table, self._headings).is_plainly_marks() for t in tables):
            marks = f"{blank.place} holds marks, and not answers, so it was not graded. Give it with --marks."
            if named:
                raise InputError(marks)
            return self.notices.append(marks)
        if any(table.holds_answers and table.columns.identify for table in tables):
            return self._add_tables(tables, blank, named)
        if listings := [table for table in tables if table.columns.worksheet and not blank.uploader]:
            self.columns.append(listings[0].columns.described())
            return self.accounts.add(listings[0].table)
        if tabular and any(table.is_upright for table in tables):
            return self._add_text("\n".join(table.as_text() for table in tables), blank)
        if tabular and any(table.holds_answers for table in tables):
            return self._add_tables(tables, blank, named)
        if tabular and tables and named:
            raise self._no_answers(tables[0])
        if tabular and tables and not blank.uploader and len(tables[0].columns.identifying()) > 1:
            self.notices.append(f"{blank.place} lists students and has no answers, so it was not graded.")
            return self.accounts.add(tables[0].table)
        try:
            read = read_text(data, blank.place, self._encoding)
        except InputError as fault:
            return self.submissions.append(blank.unread_for(fault))
        self.notices += read.notices
        return self._add_text(read.text, blank)

    def _add_text(self, text: str, blank: Submission) -> None:
        identity, variant = writer_of(text)
        self.submissions.append(structs.replace(blank, identity=identity, variant=variant, text=text))

    def _tables(self, data: bytes, source: str) -> list[AnswerTable]:
        found = read_tables(data, source, partial(is_heading, headings=self._headings), self._encoding)
        tables = [AnswerTable(table, self._headings) for table in found]
        for table in (each for each in tables if each.holds_answers and not each.is_upright):
            if self._id_column and table.has_column(self._id_column):
                table.columns.match_only(table.columns.headed(self._id_column))
            elif self._roster:
                self._roster.rank_ids(table.table, table.columns)
        return tables

    def _no_answers(self, table: AnswerTable) -> InputError:
        saved = table.table
        start = ", ".join(cell[:30] for cell in (saved.header.cells or saved.rows[0].cells)[:6])
        return InputError(
            f"{saved.source} has no column of answers (its header is: {start}). Put a label such as "
            f"'{self._headings.labels[0]}' in each heading, or use the columns student, part and answer."
        )

    def _add_tables(self, tables: list[AnswerTable], blank: Submission, named: bool) -> None:
        for table in tables:
            if not table.holds_answers:
                self.notices.append(f"{table.table.source} was not read: it has no column of answers.")
                continue
            if named and self._id_column:
                table.columns.headed(self._id_column)
            if named and not table.columns.identify:
                raise InputError(
                    f"{table.table.source} has no column of ids, emails or names. Head one 'id', or name it "
                    "with --id-column."
                )
            rows = list(table.submissions())
            self.notices += table.notices
            if blank.uploader or not table.columns.identify:  # one student's own table
                filled = [row for row in rows if any(row.answers.values())] or [Submission(blank.place)]
                whose = {"source": blank.source, "path": blank.path, "uploader": blank.uploader}
                rows = [
                    structs.replace(row, checksum=blank.checksum, time=blank.time, **whose) for row in filled
                ]
            else:
                self.columns.append(table.columns.described())
                self.notices += table.columns.doubts()
            self.submissions += rows


def _is_archive(path: Path) -> bool:
    """As against a workbook or a document, which are zips too."""
    with suppress(OSError), path.open("rb") as file:
        if not is_zip(file.read(4)):
            return False
        if path.suffix.lower() == ".zip":
            return True
        with suppress(InputError), open_zip(path, "", MAX_DOWNLOAD_BYTES) as archive:
            return _DOCUMENTS.isdisjoint(archive.namelist())
    return False


def _checksum(data: bytes) -> str:
    return blake2b(data, digest_size=8).hexdigest()
