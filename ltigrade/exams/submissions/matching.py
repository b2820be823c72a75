"""Giving each submission to a student and a variant, and putting a student's repeats in order."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime

from msgspec import Struct, field

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.labels import file_name
from ltigrade.exams.roster.columns import Identity
from ltigrade.exams.roster.lookup import NoMatch, StudentLookup
from ltigrade.exams.roster.roster import Student
from ltigrade.exams.submissions.answer_tables import Submission
from ltigrade.files.decoding import words
from ltigrade.files.spreadsheet_damage import is_rounded_id


class MatchedStudent(Struct):
    """A student, the sheet they sat, and what they handed in, oldest first."""

    student: Student
    variant: Variant
    submissions: list[Submission] = field(default_factory=list)

    def attempts(self) -> list[dict[str, str]]:
        """The student's answers as they stood before each repeat, and at the end.

        A submission replaces the fields that it offers, so rows and files that cover different
        parts add up to one attempt. A wholly empty one replaces nothing.
        """
        attempts: list[dict[str, str]] = []
        answered: set[str] = set()  # in the latest attempt
        for submission in self.submissions:
            if not any(submission.answers.values()):
                continue
            if not attempts or not answered.isdisjoint(submission.answers):
                attempts.append(dict(attempts[-1]) if attempts else {})
                answered.clear()
            attempts[-1].update(submission.answers)
            answered.update(label for label, text in submission.answers.items() if text)
        return attempts or [{}] * bool(self.submissions)

    def repeat_notice(self, policy: str) -> str | None:
        """Says where a student handed in more than once, and what counts."""
        offers = Counter(label for submission in self.submissions for label in submission.answers)
        places = [s.place for s in self.submissions if any(offers[label] > 1 for label in s.answers)]
        if not places:
            return None
        rule = (
            f"The {policy} counts (--repeats)" if len(self.attempts()) > 1 else "Empty ones replace nothing"
        )
        return f"Duplicate: {self.student.id} handed in more than once ({'; '.join(places)}). {rule}."


def roster_of(exam: Exam) -> StudentLookup | None:
    return None if exam.lettered else StudentLookup(_student(variant) for variant in exam.variants)


def _student(variant: Variant) -> Student:
    return Student(variant.id, variant.name, variant.email)


def match_submissions(
    exam: Exam, submissions: Iterable[Submission]
) -> tuple[list[MatchedStudent], list[str]]:
    """Every student, in the roster's order, and notices on whatever did not fit."""
    matcher = _Versions(exam) if exam.lettered else _Roster(exam)
    for submission in submissions:
        try:
            matcher.match(submission).submissions.append(submission)
        except NoMatch as reason:
            matcher.notices.append(f"{submission.place} ({submission.identity}) was not graded: {reason}.")
    matches = list(matcher.matches.values())
    for matched in matches:
        matched.submissions = _in_time_order(matched.submissions)
    return matches, matcher.notices


class _Roster:
    def __init__(self, exam: Exam) -> None:
        self.matches = {variant.id: MatchedStudent(_student(variant), variant) for variant in exam.variants}
        self.notices: list[str] = []
        self._lookup = StudentLookup(matched.student for matched in self.matches.values())
        self._files = {file_name(variant.id).casefold(): variant.id for variant in exam.variants}

    def match(self, submission: Submission) -> MatchedStudent:
        identity, place = submission.identity, submission.place
        owner = self._files.get(submission.file_stem.casefold())
        if submission.file_stem and not (identity.id or identity.email) and (owner or not identity.name):
            identity = Identity((owner or submission.file_stem,))
        student = self._lookup.find(identity)
        if owner not in (None, student.id):
            raise NoMatch(f"the file is named after {owner}. Correct its name or its id line")
        named = self._lookup.by_name(identity.name) if identity.name != student.name else None
        if named and named is not student:
            self.notices.append(f"{place} was graded as {student.id}'s, though its name is {named.id}'s.")
        elif identity.id not in ("", identity.name) and not self._lookup.by_id(identity.id):
            self.notices.append(
                f"{place}: no student has the id '{identity.id[:60]}'. By the rest, it is {student.id}'s."
            )
        matched = self.matches[student.id]
        own = (words(matched.variant.code), words(student.id))
        if submission.variant and words(submission.variant) not in own:
            self.notices.append(
                f"{place} gives the variant as '{submission.variant[:60]}', but was graded against "
                f"{student.id}'s own, {matched.variant.code}."
            )
        return matched


class _Versions:
    """A lettered exam has no roster: its students are whoever the submissions name."""

    def __init__(self, exam: Exam) -> None:
        self.matches: dict[str, MatchedStudent] = {}
        self.notices: list[str] = []
        self._versions = {words(text): each for each in exam.variants for text in (each.code, each.id)}
        ids = [variant.id for variant in exam.variants]
        self._choices = ", ".join(ids) if len(ids) < 9 else f"{ids[0]} to {ids[-1]}"

    def match(self, submission: Submission) -> MatchedStudent:
        identity = submission.identity
        student_id = identity.id or identity.email or identity.name or submission.file_stem
        if not student_id or is_rounded_id(student_id):
            raise NoMatch("it has no id, or a spreadsheet has rounded it")
        earlier = self.matches.get(student_id.casefold())
        spelled = words(re.sub(r"(?i)^(variant|version)\b", "", submission.variant))
        sat_before = earlier.variant if earlier and not spelled else None
        variant = self._versions.get(spelled or words(student_id), sat_before)
        if variant is None:
            fault = f"there is no version '{submission.variant[:60]}'" if spelled else "it names no version"
            raise NoMatch(
                f"{fault}. Give one of {self._choices} in a 'variant' column, or on a 'variant:' line"
            )
        if earlier is None:
            earlier = MatchedStudent(Student(student_id, identity.name, identity.email), variant)
            self.matches[student_id.casefold()] = earlier
        names = {words(name) for name in (identity.name, earlier.student.name) if name}
        if not spelled and len(names) > 1 and words(student_id) in self._versions:
            raise InputError(
                f"{submission.place}: several students have the id {student_id}. Put each student's own id "
                "in the 'id' column, and the version that they sat in a 'variant' column."
            )
        if variant is not earlier.variant:
            raise InputError(
                f"{submission.place} has {student_id} on version {variant.id}, but "
                f"{earlier.submissions[0].place} has them on {earlier.variant.id}. Correct one of the two."
            )
        return earlier


def _in_time_order(submissions: list[Submission]) -> list[Submission]:
    """By timestamp where every reading of the dates gives one order, and otherwise as they came."""
    stamps = [submission.time for submission in submissions]
    if len(set(stamps)) < 2 or not all(stamps):
        return submissions
    orders = {order for day_first in (False, True) if (order := _order(stamps, day_first))}
    return [submissions[at] for at in orders.pop()] if len(orders) == 1 else submissions


def _order(stamps: Sequence[str], day_first: bool) -> tuple[int, ...] | None:
    from dateutil.parser import parse

    times = []
    try:
        for stamp in stamps:
            year_last = re.match(r"(\d\d?)[-/.](\d\d?)[-/.]", stamp)
            if year_last and int(year_last[2 if day_first else 1]) > 12:
                return None
            # A zone counts only as an ISO offset: names such as CST are ambiguous.
            zoned = bool(re.search(r":\d\d(\.\d+)?(Z|[-+]\d\d:?\d\d)$", stamp))
            default = datetime(2000, 1, 1)
            times.append(
                parse(stamp, default=default, dayfirst=day_first and bool(year_last), ignoretz=not zoned)
            )
        return tuple(sorted(range(len(times)), key=times.__getitem__))
    except (ValueError, OverflowError, TypeError):
        return None
