"""Whose each submission is. Who uploaded a file outranks what it says, and a doubt goes to a person."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from ltigrade.exams.exam import Student
from ltigrade.exams.labels import file_name
from ltigrade.exams.roster.accounts import Accounts
from ltigrade.exams.roster.columns import Identity
from ltigrade.exams.roster.lookup import NoMatch, StudentLookup, name_spellings
from ltigrade.exams.submissions.submission import Submission, Uploader
from ltigrade.files.decoding import tidy, words
from ltigrade.phrases import listed


class Ownership(NamedTuple):
    """With a `doubt`, `students` are those whose it may be. Without one, its owner."""

    students: Sequence[Student]
    doubt: str = ""
    notice: str = ""
    uploaded: bool = False  # its one student is known to have uploaded it


class _Proof(IntEnum):
    """Of who an uploader is."""

    CLAIM = 0
    NAME = 1
    NAME_AND_CLAIM = 2
    ACCOUNT = 3


def account_of(file: Submission) -> tuple[str, ...]:
    """The download, and the uploader within it."""
    return (file.source, file.uploader.account, file.uploader.name) if file.uploader else ()


def by_account(submissions: Sequence[Submission]) -> dict[tuple[str, ...], list[Submission]]:
    groups = defaultdict(list)
    for each in submissions:
        if each.uploader:
            groups[account_of(each)].append(each)
    return groups


class Owners:
    """For an exam with a roster."""

    def __init__(self, students: Sequence[Student], accounts: Accounts) -> None:
        self.lookup = StudentLookup(students)
        self._accounts = accounts
        self._files = {file_name(student.id).casefold(): student for student in students}

    def find(self, submissions: Sequence[Submission]) -> Iterator[Ownership]:
        """In the order of the submissions."""
        groups = by_account(submissions)
        found = {key: self._uploader(files) for key, files in groups.items()}
        proofs = defaultdict(list)
        for (source, *_), (ownership, proof) in found.items():
            if not ownership.doubt:
                proofs[source, ownership.students[0]].append(proof)
        signed_in = {self.lookup.by_email(each.identity.email) for each in submissions if not each.path}
        for each in submissions:
            if each.uploader is None:
                yield self._by_address(each, self._by_content(each), signed_in)
                continue
            ownership, proof = found[account_of(each)]
            if ownership.doubt:
                yield ownership
                continue
            student = ownership.students[0]
            if sum(other >= proof for other in proofs[each.source, student]) > 1:
                namesakes = self.lookup.namesakes(each.uploader.name) or [student]
                yield Ownership(
                    namesakes, f"{each.uploader} uploaded it, but another account fits {student.id} too."
                )
            else:
                yield self._as_uploaded(each, student)

    def _by_address(self, row: Submission, found: Ownership, signed_in: set[Student | None]) -> Ownership:
        """A stranger's mistyped id must not replace what a student sent from their own address."""
        email = row.identity.email
        if found.doubt or row.path or not email or self.lookup.by_email(email):
            return found
        if (student := found.students[0]) not in signed_in:
            return found
        return Ownership([student], f"The id is {student.id}'s, who also answered from their own address.")

    def _uploader(self, files: list[Submission]) -> tuple[Ownership, _Proof]:
        uploader = files[0].uploader
        assert uploader
        if student := self._holder(uploader):
            return Ownership([student]), _Proof.ACCOUNT
        claims = list(dict.fromkeys(filter(None, map(self._claim, files))))
        namesakes = self.lookup.namesakes(uploader.name)
        claimed = [student for student in claims if student in namesakes]
        if len(claimed) == 1 or len(namesakes) == 1:
            return Ownership(claimed or namesakes), _Proof.NAME_AND_CLAIM if claimed else _Proof.NAME
        if namesakes:
            ids = listed(each.id for each in namesakes)
            doubt = f"{ids} share the name '{namesakes[0].name}', and nothing says which of them uploaded it."
            return Ownership(namesakes, _with_cure(doubt, uploader)), _Proof.NAME
        # A surname in common is not enough here: a stranger who mistypes an id may have that.
        if len(claims) == 1 and (
            not (uploader.name and claims[0].name) or claims[0] in self.lookup.alike(uploader.name)
        ):
            return Ownership(claims), _Proof.CLAIM
        alike = [] if claims or not uploader.name else self.lookup.alike(uploader.name)
        doubt = f"Its uploader, {uploader}, is not on the roster by that name."
        if claims:
            doubt += f" It says that it is {claims[0].id}'s."
        return Ownership(claims or alike, _with_cure(doubt, uploader)), _Proof.CLAIM

    def _holder(self, uploader: Uploader) -> Student | None:
        lookup = self.lookup
        listing = self._accounts.holder(uploader.platform, uploader.account, uploader.name) or Identity()
        for student in filter(
            None, (lookup.by_email(listing.email), *map(lookup.by_id, (*listing.ids, *uploader.logins)))
        ):
            if listing.email.casefold() == student.email.casefold() != "" or _may_be(
                listing.name or uploader.name, student.name
            ):
                return student
        # The roster may have Canvas's own ids.
        own = lookup.by_id(uploader.account) if uploader.platform == "Canvas" else None
        return own if own and _may_be(uploader.name, own.name) else None

    def _claim(self, file: Submission) -> Student | None:
        """Whose the file says it is."""
        identity, lookup = file.identity, self.lookup
        if file.owner:
            return lookup.by_id(file.owner)
        return (
            lookup.by_id(identity.id)
            or lookup.by_email(identity.email)
            or self._named_after(file)
            or self._hinted(file)
        )

    def _as_uploaded(self, file: Submission, student: Student) -> Ownership:
        identity, lookup = file.identity, self.lookup
        says = lookup.by_id(identity.id) or lookup.by_email(identity.email) or lookup.by_name(identity.name)
        if (says := says or self._named_after(file)) and says is not student:
            return Ownership(
                [student], f"{student.id} uploaded it, but it says that it is {says.id}'s.", uploaded=True
            )
        if identity.id and not lookup.by_id(identity.id):
            return Ownership(
                [student], notice=f"no student has the id '{identity.id[:60]}'. {student.id} uploaded it."
            )
        return Ownership([student])

    def _by_content(self, submission: Submission) -> Ownership:
        identity, lookup = submission.identity, self.lookup
        named_after = self._named_after(submission)
        if (
            submission.path
            and not (identity.id or identity.email)
            and (named_after or not lookup.by_name(identity.name))
        ):
            if student := named_after or self._hinted(submission):
                identity = Identity((student.id,), identity.name)
            elif not identity.name:
                namesakes = [each for part in _stems(submission) for each in lookup.namesakes(part)]
                return Ownership(namesakes, "Nothing in it, or in its name, says which student's it is.")
        try:
            student = lookup.find(identity)
        except NoMatch as cause:
            return Ownership([named_after] if named_after else lookup.candidates(identity), str(cause))
        others = [named_after] if named_after else self._mentioned(list(_stems(submission)))
        if others and student not in others:
            doubt = (
                f"It is named after {listed(each.id for each in others)}, but says that it is {student.id}'s."
            )
            return Ownership([*others, student], doubt)
        named = lookup.by_name(identity.name) if identity.name != student.name else None
        if named and named is not student:
            return Ownership([student, named], f"The id is {student.id}'s but the name is {named.id}'s.")
        if identity.id not in ("", identity.name) and not lookup.by_id(identity.id):
            return Ownership(
                [student],
                notice=f"no student has the id '{identity.id[:60]}'. By the rest, it is {student.id}'s.",
            )
        return Ownership([student])

    def _named_after(self, file: Submission) -> Student | None:
        """The student whose id names the file or, if the id is no small number, a folder above it."""
        for stem in _stems(file):
            own = self._files.get(stem.casefold())
            if own and (len(stem) > 2 or (file.name.startswith(stem) and not file.uploader)):
                return own
        return None

    def _hinted(self, file: Submission) -> Student | None:
        """By an id or a name within the file's name, or on its first or last lines."""
        lines = [tidy(line) for line in file.text.split("\n") if line.strip()]
        lines = [line for line in lines[:6] + lines[-2:] if len(line) < 80 and not re.search(r"[:=)]", line)]
        found = self._mentioned(list(_stems(file))) or self._mentioned(lines)
        return found[0] if len(found) == 1 else None

    def _mentioned(self, texts: Sequence[str]) -> list[Student]:
        """The students whose ids, or failing that whose names, the texts hold."""
        tokens = (token for text in texts for token in (text, *re.split(r"[\s_,()-]+", text)))
        runs = (
            each[a:b]
            for each in map(words, texts)
            for a in range(len(each[:12]))
            for b in range(a + 1, a + 6)
        )
        found = [student for token in tokens if len(token) > 2 and (student := self.lookup.by_id(token))]
        return list(
            dict.fromkeys(found or (each for run in runs for each in self.lookup.namesakes(" ".join(run))))
        )


def _with_cure(doubt: str, uploader: Uploader) -> str:
    if uploader.platform == "Moodle":
        return f"{doubt} Name the assignment's grading worksheet among the files, and that will tell."
    if uploader.platform in ("Canvas", "Blackboard"):
        return f"{doubt} Add --gradebook with {uploader.platform}'s export, and that will tell."
    return doubt


def _stems(file: Submission) -> Iterator[str]:
    """The file's name with ever fewer endings, without the (1) of a second download. Then its folders."""
    for part in reversed(file.path):
        while True:
            yield re.sub(r" ?\(\d\)$", "", part)
            part, dot, _ = part.rpartition(".")
            if not dot:
                break


def _may_be(uploader: str, name: str) -> bool:
    """Whether the two can be one person's names, as Bob Lee and Robert Lee can."""
    joined = "".join(words(uploader))
    if not (joined and name) or joined in name_spellings(name):
        return True
    return any(
        word in words(uploader) or (len(word) > 2 and " " not in uploader and word in joined)
        for word in words(name)
    )
