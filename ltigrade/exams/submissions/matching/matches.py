"""Giving each submission to a student and a sheet, and reading a file's answers against that sheet."""

from collections.abc import Sequence

from msgspec import Struct, structs

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Student, Variant
from ltigrade.exams.roster.accounts import Accounts
from ltigrade.exams.roster.lookup import StudentLookup
from ltigrade.exams.submissions.answer_files.reading import read_answers
from ltigrade.exams.submissions.headings import Headings
from ltigrade.exams.submissions.matching.attempts import MatchedStudent, in_time_order
from ltigrade.exams.submissions.matching.owners import Owners, Ownership
from ltigrade.exams.submissions.matching.versions import Versions
from ltigrade.exams.submissions.submission import Submission, Unread
from ltigrade.files.decoding import words

IGNORE = "ignore"  # as a submission's `owner`


class Dispute(Struct, frozen=True):
    """A submission that a person must give to a student. `doubt` is empty once they have."""

    submission: Submission
    doubt: str
    candidates: list[MatchedStudent]


class Matched(Struct, frozen=True):
    students: list[MatchedStudent]  # all of them, in the roster's order
    disputes: list[Dispute]
    notices: list[str]


def roster_of(exam: Exam) -> StudentLookup | None:
    students = exam.class_list if exam.lettered else tuple(map(_student, exam.variants))
    return StudentLookup(students) if students else None


def _student(variant: Variant) -> Student:
    return Student(variant.id, variant.name, variant.email)


def match_submissions(
    exam: Exam, headings: Headings, found: Sequence[Submission], accounts: Accounts
) -> Matched:
    disputes = [Dispute(each, "", []) for each in found if each.owner.casefold() == IGNORE]
    submissions = [each for each in found if each.owner.casefold() != IGNORE]
    ownerships, matches = (_by_version if exam.lettered else _by_roster)(exam, submissions, accounts)
    notices: list[str] = []
    for submission, ownership in zip(submissions, ownerships, strict=True):
        candidates = [matches[student.id] for student in ownership.students]
        read, remarks = with_answers(
            submission, candidates[0].variant if candidates else exam.variants[0], headings
        )
        if _is_untouched(read):
            continue
        if ownership.doubt or submission.owner:
            disputes.append(Dispute(submission, ownership.doubt, candidates))
        if ownership.uploaded:
            candidates[0].held = True
        if ownership.doubt:
            notices.append(
                f"{submission.described} awaits you in review.csv. {ownership.doubt} {read.unread}".strip()
            )
        else:
            candidates[0].submissions.append(read)
            notices += remarks + _remarks(read, ownership, candidates[0], exam.lettered)
    for dispute in disputes:
        for matched in dispute.candidates if dispute.doubt else ():
            # Another's file must not touch the marks of a student who has handed in their own.
            matched.held = matched.held or not matched.submissions
    for matched in matches.values():
        matched.submissions = in_time_order(matched.submissions)
    return Matched(list(matches.values()), disputes, notices)


def _by_roster(
    exam: Exam, submissions: Sequence[Submission], accounts: Accounts
) -> tuple[list[Ownership], dict[str, MatchedStudent]]:
    matches = {variant.id: MatchedStudent(_student(variant), variant) for variant in exam.variants}
    owners = Owners([each.student for each in matches.values()], accounts)
    ownerships = list(owners.find(submissions))
    for at, submission in enumerate(submissions):
        if submission.owner:
            student = owners.lookup.by_id(submission.owner) or owners.lookup.by_name(submission.owner)
            if student is None:
                raise InputError(
                    f"review.csv gives {submission.place} to '{submission.owner[:60]}', who is not on "
                    f"the roster. Write a student's id there, or '{IGNORE}'. Nothing was changed."
                )
            ownerships[at] = Ownership([student])
    return ownerships, matches


def _by_version(
    exam: Exam, submissions: Sequence[Submission], accounts: Accounts
) -> tuple[list[Ownership], dict[str, MatchedStudent]]:
    versions = Versions(exam, accounts)
    ownerships = list(versions.find(submissions))
    return ownerships, {
        student.id: MatchedStudent(
            student, versions.sat.get(student.id, exam.variants[0]), variant_known=student.id in versions.sat
        )
        for student in (*exam.class_list, *(each for found in ownerships for each in found.students))
    }


def with_answers(submission: Submission, sheet: Variant, headings: Headings) -> tuple[Submission, list[str]]:
    """A file's text read by the sheet's labels and numbers, and notices on it."""
    if submission.answers or submission.unread or not submission.path:
        return submission, []
    try:
        answers, notices = read_answers(submission.text, sheet, headings, submission.place, submission.name)
    except InputError as fault:
        return submission.unread_for(fault), []
    return structs.replace(submission, answers=answers), notices


def _is_untouched(submission: Submission) -> bool:
    """A row or a form as it was handed out. One with a time or an uploader was handed in, if empty."""
    written = any(text or isinstance(text, Unread) for text in submission.answers.values())
    return not (written or submission.unread or submission.time or submission.uploader)


def _remarks(
    submission: Submission, ownership: Ownership, matched: MatchedStudent, lettered: bool
) -> list[str]:
    place, student = submission.place, matched.student.id
    notices = [f"{place}: {ownership.notice}"] if ownership.notice else []
    if submission.unread and submission.path:
        cause = submission.fault or f"{place}: {submission.unread}"
        notices.append(f"{cause} Whatever {student} has not answered elsewhere awaits you in review.csv.")
    if not lettered and words(submission.variant) not in ((), words(matched.variant.code), words(student)):
        notices.append(
            f"{place} gives the variant as '{submission.variant[:60]}', but was graded against "
            f"{student}'s own, {matched.variant.code}."
        )
    return notices
