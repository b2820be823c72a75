"""Finding the student whom a row or a file is about."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property

from ltigrade.errors import LtigradeError
from ltigrade.exams.exam import Student
from ltigrade.exams.roster.columns import Columns, Identity
from ltigrade.files.decoding import tidy, words
from ltigrade.files.spreadsheet_damage import is_rounded_id
from ltigrade.files.tables import SavedTable


class NoMatch(LtigradeError):
    """No one student fits. The message says why."""


def loose_id(text: str) -> str:
    """An id without what spreadsheets change: case, leading zeros, digit grouping and a trailing .0."""
    text = tidy(text).casefold()
    if number := re.fullmatch(r"(\d+|[1-9]\d{0,2}(?:[,. ']\d{3})+)(?:[.,]00?)?", text):
        return re.sub(r"\D", "", number[1]).lstrip("0") or "0"
    return text


def _name_key(name: str) -> str:
    return " ".join(sorted(words(name)))


def name_spellings(name: str) -> set[str]:
    """As in a file's name: run together, either part first, and perhaps without its accented letters."""
    forms = (words(name), words(tidy(name).encode("ascii", "ignore").decode()))
    return {"".join(each[at:] + each[:at]) for each in forms for at in range(len(each))}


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

    def namesakes(self, name: str) -> list[Student]:
        """Everyone who goes by a name, however a platform spelled it."""
        found = self._spellings.get("".join(words(name)), [])
        return found or list(filter(None, [self.by_name(name)]))

    @cached_property
    def _spellings(self) -> dict[str, list[Student]]:
        groups = defaultdict(list)
        for student in self._exact.values():
            for spelling in name_spellings(student.name):
                groups[spelling].append(student)
        return groups

    def alike(self, name: str) -> list[Student]:
        """Those whose name has all the words of this one, or the reverse, as with a middle name left out."""
        own = set(words(name))
        names = ((student, set(words(student.name))) for student in self._exact.values())
        return [
            student for student, other in names if len(own & other) > 1 and (own <= other or other <= own)
        ]

    def candidates(self, identity: Identity) -> list[Student]:
        """Whom it may be about, where `find` cannot tell."""
        by_ids = (self.by_id(identity.id), self.by_email(identity.email))
        return list(dict.fromkeys(filter(None, by_ids))) or self.namesakes(identity.name)

    def find(self, identity: Identity) -> Student:
        """Go by id and email. A name counts only where there is no id: a wrong id may be a namesake's."""
        by_id, by_email = self.by_id(identity.id), self.by_email(identity.email)
        if by_id and by_email and by_id is not by_email:
            raise NoMatch(
                f"The id is {by_id.id}'s but the email is {by_email.id}'s. In a table, --id-column says "
                "which to trust."
            )
        if student := by_id or by_email:
            return student
        named = self.by_name(identity.name)
        rounded = is_rounded_id(identity.id)
        if named and (rounded or identity.id in ("", identity.name)) and not (identity.email and named.email):
            return named
        if rounded:
            raise NoMatch("A spreadsheet has rounded the id.")
        if named:
            raise NoMatch(f"The id is not on the roster, where that name has the id {named.id}.")
        if identity.id or identity.email:
            raise NoMatch("That student is not on the roster.")
        raise NoMatch("No one student has that name.")

    def rank_ids(self, table: SavedTable, columns: Columns) -> int:
        """Put first the column whose ids fit most students, and say how many rows it fits.

        One with an unknown heading is taken only if no other fits, and most of its rows do.
        """

        def fitting(column: int) -> int:
            return sum(bool(self.by_id(columns.id_in(row, column))) for row in table.rows)

        fits = {at: fitting(at) for at in columns.ids}
        if not any(fits.values()):
            unknown = (at for at in columns.unknown() if not columns.is_counter(at))
            likely = (at for at in unknown if any(map(self.by_id, columns.values(at))))
            fits |= {at: count for at in likely if (count := fitting(at)) > len(table.rows) / 2}
        for column in sorted(fits, key=fits.__getitem__, reverse=True)[::-1]:
            columns.prefer(column, for_certain=bool(fits[column]))
        return max(fits.values(), default=0)
