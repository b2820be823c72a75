"""Finding the student whom a row or a file is about."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from ltigrade.errors import LtigradeError
from ltigrade.exams.roster.columns import Columns, Identity
from ltigrade.exams.roster.roster import Student
from ltigrade.files.decoding import tidy, words
from ltigrade.files.spreadsheet_damage import is_rounded_id
from ltigrade.files.tables import SavedTable


class NoMatch(LtigradeError):
    """No one student fits. The message is a clause that says why."""


def loose_id(text: str) -> str:
    """An id without what spreadsheets change: case, leading zeros, digit grouping and a trailing .0."""
    text = tidy(text).casefold()
    if number := re.fullmatch(r"(\d+|[1-9]\d{0,2}(?:[,. ']\d{3})+)(?:[.,]00?)?", text):
        return re.sub(r"\D", "", number[1]).lstrip("0") or "0"
    return text


def _name_key(name: str) -> str:
    return " ".join(sorted(words(name)))


class StudentLookup:
    def __init__(self, students: Iterable[Student]) -> None:
        self._exact = {student.id: student for student in students}
        self._loose = self._index(lambda student: loose_id(student.id))
        self._emails = self._index(lambda student: student.email.casefold())
        self._logins = self._index(lambda student: student.email.casefold().partition("@")[0])
        self._names = self._index(lambda student: _name_key(student.name))

    def _index(self, key: Callable[[Student], str]) -> dict[str, Student]:
        """Students by a key, leaving out keys that several share."""
        groups = defaultdict(list)
        for student in self._exact.values():
            groups[key(student)].append(student)
        return {text: group[0] for text, group in groups.items() if text and len(group) == 1}

    def by_id(self, text: str) -> Student | None:
        loose = loose_id(text)
        return (
            self._exact.get(text)
            or self._loose.get(loose)
            or self._emails.get(loose)
            or self._logins.get(loose)
        )

    def by_email(self, email: str) -> Student | None:
        email = email.casefold()
        if student := self._emails.get(email) or self._loose.get(email):
            return student
        student = self._loose.get(email.partition("@")[0])  # where ids are logins
        return student if student and not student.email else None

    def by_name(self, name: str) -> Student | None:
        return self._names.get(_name_key(name))

    def find(self, identity: Identity) -> Student:
        """Go by id and email. A name counts only where there is no id: a wrong id may be a namesake's."""
        by_id, by_email = self.by_id(identity.id), self.by_email(identity.email)
        if by_id and by_email and by_id is not by_email:
            raise NoMatch(
                f"the id is {by_id.id}'s but the email is {by_email.id}'s. Correct one, or name the column "
                "to trust with --id-column"
            )
        if student := by_id or by_email:
            return student
        named = self.by_name(identity.name)
        rounded = is_rounded_id(identity.id)
        if named and (rounded or identity.id in ("", identity.name)) and not (identity.email and named.email):
            return named
        if rounded:
            raise NoMatch("a spreadsheet has rounded the id. Type it again in a cell formatted as text")
        if named:
            raise NoMatch(f"not on the roster, where that name has the id {named.id}")
        raise NoMatch(
            "not on the roster" if identity.id or identity.email else "no one student has that name"
        )

    def rank_ids(self, table: SavedTable, columns: Columns) -> int:
        """Put first the table's kind of id that fits most students, and say how many rows it fits."""
        fits = {at: sum(bool(self.by_id(columns.id_in(row, at))) for row in table.rows) for at in columns.ids}
        columns.ids = sorted(fits, key=fits.__getitem__, reverse=True)
        return max(fits.values(), default=0)
