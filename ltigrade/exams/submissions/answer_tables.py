"""Reading submissions from a table: wide, with a column a field, or long, with a row an answer."""

from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches

from msgspec import Struct

from ltigrade.errors import InputError
from ltigrade.exams.roster.columns import Columns, Identity, role_of
from ltigrade.exams.submissions.headings import Headings, is_about_a_question
from ltigrade.files.decoding import tidy, words
from ltigrade.files.spreadsheet_damage import Damaged, inspected
from ltigrade.files.tables import Row, SavedTable

_LONG = {
    "problem": ("problem", "problemid", "question", "questionid", "exercise"),
    "part": ("part", "partid", "label", "item"),
    "field": ("field",),
    "answer": ("answer", "answers", "response", "studentanswer", "value"),
}
_LONG_ROLES = {heading: role for role, headings in _LONG.items() for heading in headings}


class Submission(Struct, gc=False):
    """One row or one file. `answers` are by label, with '' for a field that was offered and left empty."""

    place: str
    identity: Identity
    answers: dict[str, str]
    variant: str = ""
    time: str = ""
    file_stem: str = ""


def is_heading(text: str, headings: Headings) -> bool:
    return bool(role_of(text) or "".join(words(text)) in _LONG_ROLES or headings.within(text))


class AnswerTable:
    def __init__(self, table: SavedTable, headings: Headings) -> None:
        self.table = table
        self.notices = list(table.notices)
        self._headings = headings
        texts = table.headings
        self._wide = {at: label for at, text in enumerate(texts) if (label := headings.within(text))}
        long = {_LONG_ROLES.get("".join(words(text))): at for at, text in enumerate(texts)}
        self._naming = [long[role] for role in ("problem", "part", "field") if role in long]
        self._answer = long.get("answer") if self._naming and not self._wide else None
        self.columns = Columns(table, skip=list(self._wide))

    @property
    def holds_answers(self) -> bool:
        return bool(self._wide) or self._answer is not None

    def submissions(self) -> Iterator[Submission]:
        table = self.table
        if not self.columns.identify:
            raise InputError(
                f"{table.source} has no column of ids, emails or names. Head one 'id', or name it with "
                "--id-column."
            )
        self._check_columns()
        for row in table.records():
            identity = self.columns.identity(row)
            answers = (
                self._wide_answers(row) if self._answer is None else self._long_answer(row, self._answer)
            )
            if answers and not self.columns.is_furniture(row):
                variant, time = self.columns.text(row, "variant"), self.columns.text(row, "time")
                yield Submission(table.place(row), identity, answers, variant, time)

    def _check_columns(self) -> None:
        table, texts = self.table, self.table.headings
        if repeated := [label for label, count in Counter(self._wide.values()).items() if count > 1]:
            raise InputError(f"{table.source} has two columns for {repeated[0]}. Remove or rename one.")
        used = {*self._wide, *self._naming, self._answer}
        ignored = [
            text or f"column {at + 1}"
            for at, text in enumerate(texts)
            if not (at in used or self.columns.known(at) or is_about_a_question(text))
            and any(row[at] for row in table.rows)
        ]
        offered = {label for heading in self._wide.values() for label in self._headings.spread(heading, "")}
        absent = [label for label in self._headings.labels if label not in offered] if self._wide else []
        for text in ignored:
            if close := get_close_matches(text[:80], absent, n=1, cutoff=0.8):
                raise InputError(
                    f"{table.source} has a column '{text}', which is no label of this exam, and none for "
                    f"'{close[0]}'. Correct the heading, or remove the column."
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
        label = next(filter(None, map(self._headings.within, spellings)), None)
        if label is None:
            self.notices.append(
                f"{self.table.place(row)} was not graded: the exam has no label '{spellings[0][:60]}'."
            )
            return {}
        text = self._cell(row, column)
        if isinstance(text, Damaged) and self.table.overflows(row) and self.table.dialect:
            whole = self.table.dialect.delimiter.join(row.cells[column:]).strip()
            text = Damaged(whole, text.reason, (whole,))
        return self._headings.spread(label, text)
