"""The columns that say who a row is about, as people and learning platforms head them."""

import re
from collections.abc import Sequence
from functools import lru_cache

from msgspec import Struct

from ltigrade.files.decoding import tidy, words
from ltigrade.files.tables import Row, SavedTable

# Headings are compared without case, accents, spaces or punctuation. Earlier kinds of id are preferred.
_HEADINGS = {
    "number": "studentid studentnumber studentno studentnr studentidnumber sisuserid sisid sid idnumber idno "
    "orgdefinedid matriculationnumber matricnumber matricno matrikelnummer matrikelnr matrikel matricula "
    "matricola matricule idnummer numerodidentification numerodeid numeroetudiant studentnummer studienummer "
    "rollnumber rollno registrationnumber regno candidatenumber universityid campusid 学号 学籍番号 학번",
    "id": "id userid uid identifier",
    "login": "username sisloginid loginid login netid user anmeldename benutzername nomdutilisateur",
    "email": "email emailaddress mail studentemail emailid emailadresse adresseemail adressedecourriel "
    "courriel correo correoelectronico direcciondecorreo indirizzoemail enderecodeemail emailadres",
    "name": "name fullname studentname displayname nomcomplet nombrecompleto naam navn 姓名 氏名 фио",
    "first": "firstname first givenname givennames forename vorname prenom nombre nome voornaam имя",
    "last": "lastname last surname familyname nachname nom nomdefamille apellido apellidos cognome "
    "sobrenome achternaam фамилия",
    "student": "student students",
    "role": "role",
    "variant": "variant version variantcode examversion variante",
    "time": "timestamp completiontime submitted submittedat submissiontime time date zeitstempel horodateur "
    "marcatemporal",
    "other": "section sections sectionname group groups class course institution department integrationid "
    "rootaccount lastaccess availability endoflineindicator lastdownloadedfromthiscourse starttime "
    "lastmodifiedtime score totalpoints quizfeedback gradepostedtime",
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split()}
_FILLER = {"what", "is", "enter", "please", "your", "the", "required"}


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str | None:
    """What a column holds. A form's question counts too, as in 'What is your student ID?'."""
    for text in (heading, re.sub(r"\(.*", "", heading)):
        joined = "".join(word for word in words(text) if word not in _FILLER)
        if role := _ROLES.get(joined):
            return role
    return None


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
    """Where a table keeps ids, names and emails."""

    def __init__(self, table: SavedTable, skip: Sequence[int] = ()) -> None:
        headings = table.headings
        plain = ["".join(words(heading)) for heading in headings]
        # Microsoft Forms numbers its responses under ID, and turns a second Name into Name2.
        form = "starttime" in plain and "completiontime" in plain
        headings = [heading.rstrip("0123456789") for heading in headings] if form else headings
        self._roles = [None if at in skip else role_of(heading) for at, heading in enumerate(headings)]
        if form and plain[0] == "id":
            self._roles[0] = "other"
        self.canvas = (
            "sisloginid" in plain or "sisuserid" in plain or plain[:3] == ["student", "id", "section"]
        )
        self.brightspace = "orgdefinedid" in plain or "endoflineindicator" in plain
        # Canvas's own ID means nothing to a student.
        roles = ("number", "login", "id") if self.canvas else ("number", "id", "login")
        self.ids = [at for role in roles for at in self.all(role)]
        self._names = self.all("name") or self.all("student")
        if not self.ids:
            self.ids = self.all("student")
        self._first, self._last = self.one("first"), self.one("last")
        if self._first is not None and self._last is None and self.all("name"):
            self._last = self._names[0]  # "Name, Vorname"
        self._emails = self.all("email") + self.ids

    def match_only(self, column: int) -> None:
        """Know students by this column alone."""
        role = self._roles[column]
        self.ids = [] if role == "name" else [column]
        self._emails = self.ids
        self._roles[column] = role or "id"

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
