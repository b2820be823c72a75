"""One thing that was handed in, as it was found and before it is known whose it is."""

from __future__ import annotations

from typing import Literal, TypeAlias

from msgspec import Struct, field, structs

from ltigrade.errors import InputError
from ltigrade.exams.roster.columns import Identity
from ltigrade.files.faults import FileFault
from ltigrade.files.spreadsheet_damage import Damaged

Platform: TypeAlias = Literal["Moodle", "Canvas", "Blackboard", "Brightspace"]


class Unread(Damaged):
    """No answer was found for a field, but one may be in something that could not be read.

    `evidence` tells that thing from another, so that a score for one scan does not pass to the next.
    """

    evidence: str = ""
    under: tuple[str, ...] = ()  # the parts whose lines may hold it, unless they end in their right answers

    @classmethod
    def because(cls, reason: str, evidence: str = "", under: tuple[str, ...] = ()) -> Unread:
        self = cls("")
        self.reason, self.evidence, self.under = reason, evidence, under
        return self


class Uploader(Struct, frozen=True):
    """Who uploaded a file, as a platform's download tells by the file's path."""

    platform: Platform
    account: str  # the platform's own number, or Blackboard's user name
    name: str
    feedback: str  # the path, less its suffix, by which the platform knows a file for this student
    logins: tuple[str, ...] = ()
    time: str = ""

    def __str__(self) -> str:
        return self.name or self.account


class Submission(Struct, gc=False):
    """One row or one file.

    A row has `answers` by label, with '' for a field that was offered and left empty. A file has `text`,
    whose labels are read once it is known which sheet they refer to.
    """

    place: str
    identity: Identity = field(default_factory=Identity)
    answers: dict[str, str] = field(default_factory=dict)
    variant: str = ""
    time: str = ""
    text: str = ""
    unread: str = ""  # why some or all of it could not be read, as its student may be told
    fault: str = ""  # the same for the instructor, with its place, if it is a whole file
    source: str = ""  # the folder or zip that holds it
    path: tuple[str, ...] = ()  # within that, or the file's name. Empty for a row of a class's table
    uploader: Uploader | None = None
    checksum: str = ""  # of a file
    owner: str = ""  # whose the instructor has said it is

    def unread_for(self, fault: InputError) -> Submission:
        told = fault.naming(self.name) if isinstance(fault, FileFault) else str(fault)
        return structs.replace(self, unread=told, fault=str(fault))

    @property
    def described(self) -> str:
        """Its place, and for a row whose it says it is."""
        return self.place if self.path else f"{self.place} ({self.identity})"

    @property
    def name(self) -> str:
        """Its place without the folders above it, which a student may see and which survives a move."""
        return self.path[-1] if self.path else "your row"
