"""Whose each submission to a lettered exam is. Without a class list, they are whoever hands in."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Student, Variant
from ltigrade.exams.roster.accounts import Accounts
from ltigrade.exams.roster.columns import Identity
from ltigrade.exams.roster.lookup import NoMatch, StudentLookup
from ltigrade.exams.submissions.matching.owners import Ownership, account_of, by_account
from ltigrade.exams.submissions.submission import Submission
from ltigrade.files.decoding import words
from ltigrade.files.spreadsheet_damage import is_rounded_id


def version_named(exam: Exam, text: str) -> Variant | None:
    """By its letter, as in 'Version B', or by the name of one of its copies, as in 'B-2'."""
    named = words(re.sub(r"(?i)^(variant|version|copy)\b|-\d+$", "", text))
    return next((each for each in exam.variants if named in (words(each.code), words(each.id))), None)


class Versions:
    """`sat` has the version of each student, where a submission has told it."""

    def __init__(self, exam: Exam, accounts: Accounts) -> None:
        self.sat: dict[str, Variant] = {}
        self._exam, self._accounts = exam, accounts
        self._class_list = StudentLookup(exam.class_list) if exam.class_list else None
        self._students: dict[str, Student] = {}
        self._places: dict[str, str] = {}
        self._versions = {words(text): each for each in exam.variants for text in (each.code, each.id)}
        ids = [variant.id for variant in exam.variants]
        self._choices = ", ".join(ids) if len(ids) < 9 else f"{ids[0]} to {ids[-1]}"

    def find(self, submissions: Sequence[Submission]) -> Iterator[Ownership]:
        uploaders = {key: self._uploader(files) for key, files in by_account(submissions).items()}
        claims = Counter((source, who.id.casefold()) for (source, *_), who in uploaders.items())
        found = []
        for each in submissions:
            who = uploaders[account_of(each)] if each.uploader else each.identity
            if each.uploader and claims[each.source, who.id.casefold()] > 1 and not self._decided(each)[0]:
                student = Student(f"{each.uploader} ({each.uploader.account})", each.uploader.name)
                found.append(Ownership([student], f"Another uploader goes by '{who.id}' too."))
            else:
                found.append(self._placed(each, who))
        for ownership in found:
            if ownership.doubt or ownership.students[0].id in self.sat:
                yield ownership
            else:
                yield ownership._replace(doubt=f"It names no version. The versions are {self._choices}.")

    def _version(self, text: str) -> Variant | None:
        return self._versions.get(words(re.sub(r"(?i)^(variant|version)\b", "", text)))

    def _decided(self, submission: Submission) -> tuple[str, str]:
        """The id and the version that the instructor wrote, of which either may be left out."""
        student_id, _, version = submission.owner.rpartition(" ")
        return (student_id.strip(" ,"), version) if self._version(version) else (submission.owner, "")

    def _uploader(self, files: list[Submission]) -> Identity:
        uploader = files[0].uploader
        assert uploader
        listed = self._accounts.holder(uploader.platform, uploader.account, uploader.name) or Identity()
        typed = (each.identity.id for each in files if not self._version(each.identity.id))
        decided = (self._decided(each)[0] for each in files)
        ids = (*decided, listed.id, listed.email, *uploader.logins, *typed, str(uploader))
        return Identity(ids, listed.name or uploader.name, listed.email)

    def _placed(self, submission: Submission, who: Identity) -> Ownership:
        decided_id, decided_version = self._decided(submission)
        stem = submission.name.partition(".")[0] if submission.path else ""
        student_id = decided_id or who.id or who.email or who.name or stem
        if not student_id or is_rounded_id(student_id):
            return Ownership([], "It has no id, or a spreadsheet has rounded it.")
        student = Student(student_id, who.name, who.email)
        if self._class_list and not self._version(student_id):
            says_who = not decided_id and (who.id or who.email or who.name)
            try:
                student = self._class_list.find(who if says_who else Identity((student_id,)))
            except NoMatch as unlisted:
                if not decided_id:  # the instructor may admit somebody who is not listed
                    return Ownership(self._class_list.candidates(who), str(unlisted))
        student = self._students.setdefault(student.id.casefold(), student)
        named = decided_version or submission.variant
        variant = self._version(named or submission.identity.id or student_id)
        variant = variant or (version_named(self._exam, named) if named else None)
        if named and variant is None:
            return Ownership(
                [student], f"There is no version '{named[:60]}'. The versions are {self._choices}."
            )
        if self._version(student_id) and len({words(name) for name in (who.name, student.name) if name}) > 1:
            if submission.path:
                return Ownership([], f"Several students have the id {student_id}.")
            raise InputError(
                f"{submission.place}: several students have the id {student_id}. Put each student's own id "
                "in the 'id' column, and the version that they sat in a 'variant' column."
            )
        if variant and (earlier := self.sat.setdefault(student.id, variant)) is not variant:
            first = self._places[student.id]
            doubt = (
                f"{submission.place} has {student.id} on version {variant.id}, but {first} has them on "
                f"{earlier.id}."
            )
            if submission.path:
                return Ownership([student], doubt, uploaded=True)
            raise InputError(f"{doubt} Correct one of the two.")
        self._places.setdefault(student.id, submission.place)
        return Ownership([student])
