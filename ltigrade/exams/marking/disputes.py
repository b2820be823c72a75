"""The rows of the review that ask whose a file or a row is."""

from collections.abc import Iterable, Iterator, Mapping

from ltigrade.exams.exam import Exam, Student, Variant
from ltigrade.exams.marking.records.adjustments import Adjustments, adjusted
from ltigrade.exams.marking.records.decisions import WHOLE_FILE, Decision, reference
from ltigrade.exams.marking.review import ReviewCase
from ltigrade.exams.marking.scoring import mark_sheet
from ltigrade.exams.submissions.headings import Headings
from ltigrade.exams.submissions.matching.matches import IGNORE, Dispute, with_answers
from ltigrade.exams.submissions.submission import Submission
from ltigrade.files.tables import number_text

_MOST_TRIED = 6  # sheets that one submission is marked against, to show the instructor
_CURE = f"Under corrected_answer, write the id of the student whose it is, or '{IGNORE}'."
_LETTERED_CURE = (
    f"Under corrected_answer, write the version, or an id and a version as in '1001 B', or '{IGNORE}'."
)


def _reference(submission: Submission) -> str:
    """The same wherever the file or the row has moved to, and another once its content changes."""
    account = submission.uploader.account if submission.uploader else ""
    content = submission.checksum or repr((str(submission.identity), sorted(submission.answers.items())))
    return reference("", WHOLE_FILE, f"{account}/{'/'.join(submission.path)}", content)


def apply_owners(submissions: Iterable[Submission], decisions: Mapping[str, Decision]) -> None:
    owners = {ref: each.corrected for ref, each in decisions.items() if each.label == WHOLE_FILE}
    for submission in submissions if owners else ():
        submission.owner = owners.get(_reference(submission), "")


def dispute_cases(
    dispute: Dispute, exam: Exam, headings: Headings, adjustments: Adjustments
) -> Iterator[ReviewCase]:
    """A row for each student who is pending for it, and at least one."""
    submission, ref = dispute.submission, _reference(dispute.submission)
    shown = submission.described
    nobody = Student("", submission.uploader.name if submission.uploader else submission.identity.name)
    if not dispute.doubt:
        student = dispute.candidates[0].student if dispute.candidates else nobody
        reason = f"Marked as {student.id}'s." if student.id else "Not marked."
        yield ReviewCase(ref, student.id, student.name, WHOLE_FILE, shown, 0, "settled", reason)
        return
    sheets = exam.variants if exam.lettered else [each.variant for each in dispute.candidates]
    totals = (_total(submission, adjusted(sheet, adjustments), headings) for sheet in sheets[:_MOST_TRIED])
    readings = tuple(filter(None, totals))
    reason = f"{dispute.doubt} {_LETTERED_CURE if exam.lettered else _CURE}"
    for student in [each.student for each in dispute.candidates if each.held] or [nobody]:
        yield ReviewCase(ref, student.id, student.name, WHOLE_FILE, shown, 0, "open", reason, readings)


def _total(submission: Submission, sheet: Variant, headings: Headings) -> str:
    answers = with_answers(submission, sheet, headings)[0].answers
    parts = mark_sheet(Student(sheet.id), sheet, answers, {})
    total = sum(each.mark.points or 0 for each in parts if not each.part.dropped)
    return (
        f"{sheet.id} => {number_text(total)} of {number_text(sheet.points)}" if any(answers.values()) else ""
    )
