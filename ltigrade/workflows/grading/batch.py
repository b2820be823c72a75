"""Marking a class and writing its feedback, one student at a time, on all cores."""

from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path

from msgspec import Struct, field

from ltigrade.documents.feedback import Feedback
from ltigrade.documents.returned import OwnPage
from ltigrade.errors import LtigradeError, own_fault
from ltigrade.exams.exam import Exam, Student, Variant
from ltigrade.exams.labels import file_name, working_label
from ltigrade.exams.marking.desk.rulings import DeskMarks
from ltigrade.exams.marking.given_marks import GivenMark, WithMarks
from ltigrade.exams.marking.records.adjustments import Adjustments, adjusted
from ltigrade.exams.marking.records.decisions import Decision
from ltigrade.exams.marking.records.history import Repeats
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet
from ltigrade.exams.marking.review import ReviewCase
from ltigrade.exams.marking.scoring import MarkedPart, mark_sheet
from ltigrade.exams.reports.copied_answers import Traced
from ltigrade.exams.reports.fingerprints import trace
from ltigrade.files.atomic import write_atomically
from ltigrade.notation.style import calling_the_basis
from ltigrade.parallel import in_parallel

_CHUNK = 20  # students: about a second's work


class Job(Struct, frozen=True):
    student: Student
    variant: Variant
    attempts: list[dict[str, str]]  # none if nothing was handed in
    decisions: dict[str, Decision]
    desk: DeskMarks
    pages: tuple[OwnPage, ...]  # of their scanned sheet
    held: bool = False  # one row of the review stands for all its parts
    variant_known: bool = True
    marks: dict[str, GivenMark] = field(default_factory=dict)  # from tables, by part


class Outcome(Struct, frozen=True):
    sheet: MarkedSheet
    traced: Traced
    cases: list[ReviewCase]
    explanations: dict[tuple[str, str], str]  # by part and mistake code
    notices: list[str]
    troubles: dict[str, str]  # by part: why a mark from the desk does not count
    overruled: list[str]  # the parts in which a decision goes before a mark from the desk
    on_paper: bool


class Marker(Struct, frozen=True):
    """What is the same for every student. `exam` is without its variants, to be cheap to send to a worker."""

    exam: Exam
    adjustments: Adjustments
    repeats: Repeats
    feedback_folder: Path  # in the staging
    solutions: bool
    pdf: bool

    def mark(self, job: Job) -> Outcome:
        student, variant = job.student, adjusted(job.variant, self.adjustments)
        attempts = job.attempts or [{}]
        numbers = range(len(attempts)) if self.repeats == "best" else [len(attempts) - 1]
        given = {at: WithMarks(student, variant, attempts[at], job.decisions, job.marks) for at in numbers}
        with calling_the_basis(self.exam.style.basis):
            marked = {
                at: mark_sheet(student, variant, each.answers, each.decisions, job.desk)
                for at, each in given.items()
            }
        sheets = {at: _sheet(job, parts) for at, parts in marked.items()}
        chosen = max(numbers, key=lambda at: (sheets[at].total, sheets[at].pending, at))
        sheet, parts = sheets[chosen], marked[chosen]
        notes = [] if sheet.handed_in else ["No answers were handed in under your id."]
        if len(attempts) > 1:
            notes.append(
                f"You handed in {len(attempts)} times. The {self.repeats} counts: number {chosen + 1}."
            )
        notices = self._write_feedback(sheet, parts if job.variant_known else [], notes, job.pages)
        notices += _set_aside(student, parts, attempts[chosen], given[chosen].overruled)
        rivals = {at for at in numbers if sheets[at].total + sheets[at].pending > sheet.total} - {chosen}
        if rivals:
            notices.append(f"Another attempt of {student.id}'s may be the best once its review is settled.")
        cases = {
            case.ref: case
            for at, marked_parts in marked.items()
            for part in marked_parts
            for case in part.cases
            if case.ref in job.decisions
            or (
                (at == chosen or at in rivals)
                and not job.held
                and case.label not in given[at].left_to_the_table
            )
        }
        counted = [part for part in parts if not part.part.dropped]
        with calling_the_basis(self.exam.style.basis):
            hints = {
                (p.mark.label, code): _explanation(p, code) for p in counted for code in p.mark.mistakes[:1]
            }
        return Outcome(
            sheet,
            Traced(student.id, variant.id, tuple(map(trace, counted))),
            list(cases.values()),
            hints,
            notices,
            {p.mark.label: p.ruling.trouble for p in counted if p.ruling.trouble and p.mark.share is None},
            [p.mark.label for p in counted if p.overruled],
            bool(job.pages),
        )

    def mark_each(self, jobs: Sequence[Job]) -> list[Outcome]:
        return [self.mark(job) for job in jobs]

    def _write_feedback(
        self, sheet: MarkedSheet, parts: list[MarkedPart], notes: list[str], pages: Sequence[OwnPage]
    ) -> list[str]:
        page, pdf = (self.feedback_folder / f"{file_name(sheet.id)}.{suffix}" for suffix in ("html", "pdf"))
        try:
            feedback = Feedback(self.exam, sheet, parts, notes, self.solutions, pages)
            write_atomically(page, feedback.html())
            if self.pdf or pages:
                content, warnings = feedback.pdf()
                write_atomically(pdf, content)
                return [f"feedback/{pdf.name}: {warning}" for warning in warnings]
        except OSError:
            raise
        except Exception as fault:  # the marks stand, and so does the rest of the class
            cause = str(fault) if isinstance(fault, LtigradeError) else own_fault(fault)
            return [f"feedback/{(pdf if page.exists() else page).name} could not be made. {cause}"]
        return []


def _sheet(job: Job, parts: list[MarkedPart]) -> MarkedSheet:
    marks = tuple(part.mark for part in parts if not part.part.dropped)
    # A mark from a person shows that something was handed in, as on paper.
    handed_in = bool(job.attempts or job.pages) or any(mark.decision for mark in marks)
    return MarkedSheet(
        job.student.id, job.student.name, job.variant.code * job.variant_known, marks, handed_in
    )


def _set_aside(
    student: Student, parts: list[MarkedPart], answers: dict[str, str], overruled: list[str]
) -> Iterator[str]:
    """Notices on answers, and on marks from a table, that do not count."""
    own = {entry.label.text for part in parts for entry in part.entries}
    own.update(working_label(part.mark.label) for part in parts)
    if foreign := [label for label, text in answers.items() if text and label not in own]:
        yield f"{student.id} answered {', '.join(foreign)}, which their sheet does not have."
    if overruled:
        yield f"For {student.id}, review.csv goes before the table of marks in: {', '.join(overruled)}."


def _explanation(marked: MarkedPart, code: str) -> str:
    """A typical mistake's own hint, which fits every variant, or else what this student was told."""
    typical = marked.part.problem.instances[0].outcomes
    return next((mistake.hint.text for mistake, _ in typical if mistake.code == code), marked.diagnosis)


def mark_class(marker: Marker, jobs: Sequence[Job]) -> Iterator[Outcome]:
    """Outcomes in the order of the jobs."""
    chunks = [jobs[at : at + _CHUNK] for at in range(0, len(jobs), _CHUNK)]
    try:
        for outcomes in in_parallel(marker.mark_each, chunks, most_workers=None):
            yield from outcomes
    except BrokenExecutor:
        raise LtigradeError(
            "A grading process ended unexpectedly, perhaps for lack of memory. Nothing was changed. "
            "Grade again, with LOKY_MAX_CPU_COUNT=1 in the environment to use one process."
        ) from None
