"""The columns that say who a row is about, known by their headings or by what they hold."""

import re
from collections.abc import Sequence
from itertools import islice

from msgspec import Struct

from ltigrade.errors import InputError
from ltigrade.exams.roster.roles import role_of
from ltigrade.files.decoding import tidy, words
from ltigrade.files.tables import Row, SavedTable
from ltigrade.phrases import listed

_SAMPLED = 200  # rows
_EMAIL = r"[^\s@]+@[^\s@]+\.\w+"
_MOMENT = r"\d{1,4}[-/.年] ?\d\d?[-/.月] ?\d{1,4}\D{1,8}\d\d?[:.]\d\d.{0,20}"
_LIKE_AN_ID = r"#?[A-Za-z]{0,4}-?\d{4,}[\dA-Za-z-]*"


class Identity(Struct, frozen=True):
    """What a row or a file says about its student. Any of it may be empty."""

    ids: tuple[str, ...] = ()
    name: str = ""
    email: str = ""

    @property
    def id(self) -> str:
        return next(filter(None, self.ids), "")

    def __str__(self) -> str:
        shown = [text[:60] for text in dict.fromkeys((self.id, self.name, self.email)) if text]
        return ", ".join(shown) or "no id or name"


class Columns:
    """Where a table keeps ids, names and emails. `ids` are in the order of preference."""

    def __init__(self, table: SavedTable, skip: Sequence[int] = ()) -> None:
        self._table, self._headings, self._skip = table, table.headings, skip
        self._sample = [row for row in islice(table.records(), _SAMPLED) if words(row[0]) != ("total",)]
        plain = ["".join(words(heading)) for heading in self._headings]
        self._roles = [None if at in skip else role_of(heading) for at, heading in enumerate(self._headings)]
        self._know_by_shape(plain)
        self.canvas = (
            "sisloginid" in plain or "sisuserid" in plain or plain[:3] == ["student", "id", "section"]
        )
        self.brightspace = "orgdefinedid" in plain or "endoflineindicator" in plain
        # Canvas's own ID means nothing to a student.
        roles = ("number", "login", "id") if self.canvas else ("number", "id", "login")
        self.ids = [at for role in (*roles, "registrar") for at in self.all(role)]
        self._names = self.all("name") or self.all("student")
        if not self.ids:
            self.ids = self.all("student")
        self._first, self._last = self.one("first"), self.one("last")
        if self._first is not None and self._last is None and self.all("name"):
            self._last = self._names[0]  # "Name, Vorname"
        elif self._first is None and self._last is not None and self.all("name"):
            whole = any(row[self._last] in row[self._names[0]] for row in self._sample if row[self._last])
            self._first = None if whole else self._names[0]  # "Name, Surname"
        self._emails = self.all("email") + self.ids
        self._named = False

    def _know_by_shape(self, plain: list[str]) -> None:
        """Forms and platforms translate their headings, but keep their order and what they hold."""
        roles = self._roles
        moments = [at for at in range(len(roles)) if self.holds(at, _MOMENT)]
        # Microsoft Forms numbers its responses, has a start and an end, and makes Name2 of a second Name.
        counter = plain.index("id") if "id" in plain else 0
        counted = self.holds(counter, r"\d{1,6}(\.0)?") and min(map(float, self.values(counter))) < 500
        if {"starttime", "completiontime"} <= set(plain) or (counted and moments[1:]):
            for at in self.unknown():
                roles[at] = role_of(self._headings[at].rstrip("0123456789"))
            usual = {3: "email", 4: "name"} if moments[:2] == [1, 2] else {}
            for at, role in (dict(zip(moments, ("other", "time", "other"), strict=False)) | usual).items():
                if at in self.unknown():
                    roles[at] = role
            if roles[counter] in ("id", None):
                roles[counter] = "other"
        # Moodle's grading worksheet starts with 'Participant 7'.
        stems = [re.sub(r"[(（].*", "", self._headings[at]) for at in self.dated()]
        numbered = len(stems) == 2 and stems[0] == stems[1] and self.holds(0, r"[^\d@]{3,}\d+")
        self.worksheet = numbered and any(map(self.is_maximum, range(3, len(roles))))
        if self.worksheet:
            roles[0], roles[1] = "id", roles[1] or (None if self.holds(1, _EMAIL) else "name")
        for at in self.unknown():
            if "email" not in roles and self.holds(at, _EMAIL):
                roles[at] = "email"
            elif at == 0 and self.holds(at, _MOMENT):
                roles[at] = "time"
            elif at < 3 and "time" in roles and self.holds(at, r"[\d.,]+ / \d+"):  # a Google quiz's score
                roles[at] = "other"

    def dated(self) -> list[int]:
        """A worksheet's 'Last modified (submission)' and 'Last modified (grade)'."""
        return [at for at, heading in enumerate(self._headings) if re.search(r"[(（].+[)）]$", heading)]

    def is_maximum(self, column: int) -> bool:
        return self.holds(column, r"\d{1,5}([.,]\d+)?") and len(set(self.values(column))) == 1

    def values(self, column: int) -> list[str]:
        """Of the first rows, without the empty cells."""
        return [text for row in self._sample if (text := tidy(row[column]))]

    def holds(self, column: int, pattern: str) -> bool:
        values = self.values(column)
        return bool(values) and all(len(text) < 200 and re.fullmatch(pattern, text) for text in values)

    def unknown(self) -> list[int]:
        return [at for at, role in enumerate(self._roles) if role is None and at not in self._skip]

    def headed(self, heading: str) -> int:
        for column, text in enumerate(self._headings):
            if words(text) == words(heading):
                return column
        raise InputError(
            f"{self._table.source} has no column '{heading}'. It has: {', '.join(self._headings[:12])}."
        )

    def match_only(self, column: int) -> None:
        """Know students by this column alone."""
        self.ids = [] if self._roles[column] == "name" else [column]
        self._emails, self._named = self.ids, True
        self._roles[column] = self._roles[column] or "id"

    def prefer(self, column: int, for_certain: bool = False) -> None:
        self.ids = list(dict.fromkeys([column, *self.ids]))
        self._roles[column] = self._roles[column] or "id"
        self._named = self._named or for_certain

    def all(self, role: str) -> list[int]:
        return [at for at, each in enumerate(self._roles) if each == role]

    def one(self, role: str) -> int | None:
        return next(iter(self.all(role)), None)

    def text(self, row: Row, role: str) -> str:
        return next(filter(None, (tidy(row[at]) for at in self.all(role))), "")

    def known(self, column: int) -> bool:
        return self._roles[column] is not None

    @property
    def identify(self) -> bool:
        return bool(self.ids or self._emails or self._names) or (self._first, self._last) != (None, None)

    def identifying(self) -> list[int]:
        """Every column that says who a row is about."""
        return [
            at
            for at, role in enumerate(self._roles)
            if role not in (None, "role", "variant", "time", "other")
        ]

    def id_in(self, row: Row, column: int) -> str:
        text = tidy(row[column])
        return text.removeprefix("#") if self.brightspace else text

    def identity(self, row: Row) -> Identity:
        split = [tidy(row[at]) for at in (self._first, self._last) if at is not None]
        names = [tidy(row[at]) for at in self._names]
        names.insert(0 if len(split) == 2 else len(names), " ".join(filter(None, split)))
        emails = (self.id_in(row, at) for at in self._emails)
        return Identity(
            tuple(self.id_in(row, at) for at in self.ids),
            next((name for name in names if name and name.lower() != "anonymous"), ""),
            next((email for email in emails if "@" in email[1:]), ""),
        )

    def is_furniture(self, row: Row) -> bool:
        """Whether the row is one of Canvas's lines of points and posting policies."""
        if not self.canvas or any(row[at] for at in self.ids):
            return False
        return words(self.identity(row).name) in ((), ("points", "possible"))

    def is_test_student(self, identity: Identity) -> bool:
        return self.canvas and sorted(words(identity.name)) == ["student", "test"]

    def described(self) -> str:
        """Which columns were taken for what."""
        split = [at for at in (self._first, self._last) if at is not None]
        names = split if len(split) == 2 else self._names[:1] or split
        emails = [at for at in self._emails if any("@" in text for text in self.values(at))][:1]
        taken = {"id": self._taken_for_ids() or emails or names, "name": names, "email": emails}
        pairs = (f"{role} = {self._quoted(columns) or 'none'}" for role, columns in taken.items())
        return f"Columns of {self._table.source}: {', '.join(pairs)}."

    def _taken_for_ids(self) -> list[int]:
        return [at for at in self.ids if self.values(at)][:1]

    def _quoted(self, columns: Sequence[int]) -> str:
        return " + ".join(f"'{self._headings[at][:60]}'" for at in columns)

    def doubts(self) -> list[str]:
        """A warning, if a column that was not taken for the ids is as likely to hold them."""
        taken = self._taken_for_ids()
        numbers = [*self.all("number"), *self.all("registrar")]
        weak = not taken or not self.holds(taken[0], r"\S*\d\S*") or self.is_counter(taken[0])
        if weak and not set(taken) & set(numbers):
            numbers += [at for at in self.unknown() if self.holds(at, _LIKE_AN_ID)]
        rivals = [
            at
            for at in numbers
            if at not in taken
            and len(set(self.values(at))) > 0.9 * sum(not self.is_furniture(row) for row in self._sample) - 1
            and self.values(at) not in ([], *map(self.values, taken))
        ]
        if self._named or not rivals:
            return []
        used = self._quoted(taken) or ("the emails" if self.all("email") else "the names")
        others = listed(self._quoted([at]) for at in rivals)
        return [
            f"{self._table.source}: the ids are taken from {used}, but {others} may hold them. "
            f'To use that, add --id-column "{self._headings[rivals[0]]}".'
        ]

    def is_counter(self, column: int) -> bool:
        values = self.values(column)
        return values == [str(number) for number in range(1, len(values) + 1)]
