"""Reading submissions from a table: wide, with a column a field, or long, with a row an answer."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from ltigrade.exams.labels import working_label
from ltigrade.exams.roster.columns import Columns
from ltigrade.exams.roster.roles import role_of
from ltigrade.exams.submissions.headings import Headings, is_about_a_question
from ltigrade.exams.submissions.submission import Submission
from ltigrade.files.decoding import tidy, words
from ltigrade.files.faults import FileFault
from ltigrade.files.spreadsheet_damage import Damaged, inspected
from ltigrade.files.tables import Row, SavedTable

_LONG = {
    "problem": ("problem", "problemid", "question", "questionid", "exercise"),
    "part": ("part", "partid", "label", "item"),
    "field": ("field",),
    "answer": ("answer", "answers", "response", "studentanswer", "value"),
    "working": ("working", "workings"),
}
_LONG_ROLES = {heading: role for role, headings in _LONG.items() for heading in headings}


def is_heading(text: str, headings: Headings) -> bool:
    known = role_of(text) or "".join(words(text)) in _LONG_ROLES
    return bool(known or headings.within(text) or headings.numbered(text))


def _is_beside(heading: str, question: str) -> bool:
    """Whether it is a column such as 'Punkte – QUESTION', which a quiz form adds in the user's language."""
    before, found, after = heading.partition(question)
    return bool(found and re.fullmatch(r"[^\d.]{2,30} [-–—:] \|| ?\| ?\[\D+\]", f"{before}|{after}"))


def _working_columns(texts: Sequence[str], headings: Headings) -> dict[int, str]:
    """The part of each column that holds working."""
    others = (text for text in texts if not any(word.startswith("working") for word in words(text)))
    labels = (headings.within(text) or headings.numbered(text) for text in others)
    answered = {headings.part_of(label) for label in labels if label}
    return {at: part for at, text in enumerate(texts) if (part := headings.working_for(text, answered))}


class AnswerTable:
    def __init__(self, table: SavedTable, headings: Headings) -> None:
        self.table = table
        self.notices = list(table.notices)
        self._headings = headings
        self._working = _working_columns(table.headings, headings)
        texts = ["" if at in self._working else text for at, text in enumerate(table.headings)]
        labelled = {at: label for at, text in enumerate(texts) if (label := headings.within(text))}
        self._beside = {at for at in labelled if any(_is_beside(texts[at], texts[own]) for own in labelled)}
        self._wide = {at: label for at, label in labelled.items() if at not in self._beside}
        parts = set(map(headings.part_of, labelled.values()))
        for at, text in enumerate(texts):
            label = None if at in labelled else headings.numbered(text)
            if label and headings.part_of(label) not in parts:
                self._wide[at] = label
        self._ignored: list[int] = []
        long = {_LONG_ROLES.get("".join(words(text))): at for at, text in enumerate(texts)}
        self._naming = [long[role] for role in ("problem", "part", "field") if role in long]
        self._answer = long.get("answer") if self._naming and not self._wide else None
        self._long_working = None if self._answer is None else long.get("working")
        read = [*self._wide, *self._working, *self._naming, self._answer, self._long_working]
        self.columns = Columns(table, skip=[*self._beside, *(at for at in read if at is not None)])

    @property
    def holds_answers(self) -> bool:
        return bool(self._wide) or self._answer is not None

    @property
    def is_upright(self) -> bool:
        """Whether labels run down the first column, with one student's answers beside them."""
        if len(self._wide) > 1 or (self._answer is not None and self.columns.identify):
            return False
        rows = (*self.table.above, self.table.header, *self.table.rows[:200])
        labelled = sum(bool(row[1] and self._headings.named(tidy(row[0]))) for row in rows)
        if labelled > (1 if self._wide and self.table.rows else 0):
            return True
        return not self.columns.identify and any(map(self._is_a_line, rows))

    def _is_a_line(self, row: Row) -> bool:
        """Whether its first cell has both a label and an answer, as a line of a text file does."""
        start = re.match(r"([^:=]{1,90}?)[:=)]\s*\S", row[0])
        return bool(start and self._headings.named(start[1].strip()))

    def as_text(self) -> str:
        """An upright table as the lines of a text file."""
        table = self.table
        delimiter = table.dialect.delimiter if table.dialect else "\t"

        def line(row: Row) -> str:
            rest = delimiter.join(filter(None, (row[at] for at in range(1, len(row.cells)))))
            return row[0] + (delimiter if self._is_a_line(row) else "\t") * bool(rest) + rest

        return "\n".join(map(line, (*table.above, table.header, *table.rows)))

    def has_column(self, heading: str) -> bool:
        return words(heading) in map(words, self.table.headings)

    def submissions(self) -> Iterator[Submission]:
        table = self.table
        self._check_columns()
        for row in table.records():
            identity = self.columns.identity(row)
            answers = (
                self._wide_answers(row) if self._answer is None else self._long_answer(row, self._answer)
            )
            if not self.columns.is_furniture(row):
                variant, time = self.columns.text(row, "variant"), self.columns.text(row, "time")
                unread = self._unread(row, answers)
                answers |= self._working_in(row, answers)
                yield Submission(table.place(row), identity, answers, variant, time, unread=unread)

    def _working_in(self, row: Row, answers: dict[str, str]) -> dict[str, str]:
        columns = dict(self._working)
        if answers and self._long_working is not None and row[self._long_working]:
            columns[self._long_working] = self._headings.part_of(next(iter(answers)))
        pages: dict[str, str] = {}
        for column, part in columns.items():
            label = working_label(part)
            pages[label] = f"{pages.get(label, '')}\n{row[column]}".strip()
        return pages

    def _unread(self, row: Row, answers: dict[str, str]) -> str:
        """Why the row may hold answers that were not found."""
        if self._answer is not None:
            label = ".".join(tidy(row[at]) for at in self._naming)[:60]
            return (
                f"An answer is labelled '{label}', which the exam lacks."
                if row[self._answer] and not answers
                else ""
            )
        short = any(answers.values()) and len(answers) < len(self._headings.labels)
        for at in self._ignored:
            if row[at].startswith(("https://", "http://")) or (short and row[at]):
                return f"The column '{self.table.headings[at][:60]}' was not read, and holds: {row[at][:200]}"
        return ""

    def _check_columns(self) -> None:
        table, texts = self.table, self.table.headings
        if repeated := [label for label, count in Counter(self._wide.values()).items() if count > 1]:
            raise FileFault(
                "{file} has two columns for {label}. Remove or rename one.", table.source, label=repeated[0]
            )
        self._ignored = [
            at
            for at in self.columns.unknown()
            if at != self._answer
            and not is_about_a_question(texts[at])
            and any(row[at] for row in table.rows)
        ]
        ignored = [texts[at] or f"column {at + 1}" for at in self._ignored]
        offered = {label for heading in self._wide.values() for label in self._headings.spread(heading, "")}
        absent = [label for label in self._headings.labels if label not in offered] if self._wide else []
        for text in ignored:
            if close := get_close_matches(text[:80], absent, n=1, cutoff=0.8):
                raise FileFault(
                    "{file} has a column '{heading}', which is no label of this exam, and none for "
                    "'{label}'. Correct the heading, or remove the column.",
                    table.source,
                    heading=text,
                    label=close[0],
                )
        if ignored:
            names = ", ".join(f"'{text[:60]}'" for text in ignored)
            self.notices.append(
                f"{table.source}: these columns hold no label, so they were not read: {names}."
            )

    def _cell(self, row: Row, column: int) -> str:
        text = row[column]
        if text and self.table.overflows(row):
            reason = "The row has more cells than the header, so its answers may be split or shifted."
            return Damaged(text, reason)
        return inspected(text)

    def _wide_answers(self, row: Row) -> dict[str, str]:
        answers: dict[str, str] = {}
        for column, heading in self._wide.items():
            for label, text in self._headings.spread(heading, self._cell(row, column)).items():
                answers[label] = text or answers.get(label, "")
        return answers

    def _long_answer(self, row: Row, column: int) -> dict[str, str]:
        names = [name for at in self._naming if (name := tidy(row[at]))]
        spellings = (".".join(names), ".".join(names[1:]), ".".join(names[:-1]))
        found = (*map(self._headings.within, spellings), self._headings.numbered(f"Q{spellings[0]}"))
        label = next(filter(None, (*found, self._headings.numbered(spellings[0]))), None)
        if label is None:
            self.notices.append(
                f"{self.table.place(row)} was not read: the exam has no label '{spellings[0][:60]}'."
            )
            return {}
        text = self._cell(row, column)
        if isinstance(text, Damaged) and self.table.overflows(row) and self.table.dialect:
            whole = self.table.dialect.delimiter.join(row.cells[column:]).strip()
            text = Damaged(whole, text.reason, (whole,))
        return self._headings.spread(label, text)
