"""Marking a class and writing its feedback, one student at a time, on all cores."""

import multiprocessing
import os
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

from msgspec import Struct

from ltigrade.documents.feedback import Feedback
from ltigrade.errors import LtigradeError
from ltigrade.exams.adjustments import Adjustments, adjusted
from ltigrade.exams.coincidences import Traced
from ltigrade.exams.decisions import Decision
from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.fingerprints import trace
from ltigrade.exams.labels import file_name
from ltigrade.exams.ledger import Repeats
from ltigrade.exams.review import Case
from ltigrade.exams.roster import Student
from ltigrade.exams.scoring import MarkedPart, mark_sheet
from ltigrade.exams.scripts import Script
from ltigrade.files import write_atomically

_STUDENTS_A_PROCESS = 40  # fewer are marked sooner than a process starts
_MOST_PROCESSES = 61  # the limit on Windows
_CHUNK = 10


class Job(Struct, frozen=True):
    student: Student
    variant: Variant
    attempts: list[dict[str, str]]  # none if nothing was handed in
    decisions: dict[str, Decision]


class Outcome(Struct, frozen=True):
    script: Script
    traced: Traced
    cases: list[Case]
    explanations: dict[tuple[str, str], str]  # by part and mistake code
    notices: list[str]


class Marker(Struct, frozen=True):
    """What is the same for every student. `exam` is without its variants, to be cheap to send to a worker."""

    exam: Exam
    adjustments: Adjustments
    repeats: Repeats
    feedback_folder: Path
    solutions: bool
    pdf: bool

    def mark(self, job: Job) -> Outcome:
        student, variant = job.student, adjusted(job.variant, self.adjustments)
        attempts = job.attempts or [{}]
        numbers = range(len(attempts)) if self.repeats == "best" else [len(attempts) - 1]
        sheets = {at: mark_sheet(student, variant, attempts[at], job.decisions) for at in numbers}
        scripts = {at: _script(job, parts) for at, parts in sheets.items()}
        chosen = max(numbers, key=lambda at: (scripts[at].total, scripts[at].pending, at))
        script, parts = scripts[chosen], sheets[chosen]
        notes = [] if job.attempts else ["No answers were handed in under your id."]
        if len(attempts) > 1:
            notes.append(
                f"You handed in {len(attempts)} times. The {self.repeats} counts: number {chosen + 1}."
            )
        self._write(Feedback(self.exam, script, parts, notes, self.solutions), student)

        notices = []
        own = {entry.label.text for part in parts for entry in part.entries}
        if foreign := [label for label, text in attempts[chosen].items() if text and label not in own]:
            notices.append(f"{student.id} answered {', '.join(foreign)}, which their sheet does not have.")
        rivals = {at for at in numbers if scripts[at].total + scripts[at].pending > script.total} - {chosen}
        if rivals:
            notices.append(f"Another attempt of {student.id}'s may be the best once its review is settled.")
        cases = {
            case.ref: case
            for at, sheet in sheets.items()
            for part in sheet
            for case in part.cases
            if at == chosen or at in rivals or case.ref in job.decisions
        }
        counted = [part for part in parts if not part.part.dropped]
        explained = (part for part in counted if len(part.mark.mistakes) == 1)
        return Outcome(
            script,
            Traced(student.id, variant.id, tuple(map(trace, counted))),
            list(cases.values()),
            {(part.mark.label, part.mark.mistakes[0]): part.result.feedback for part in explained},
            notices,
        )

    def mark_each(self, jobs: Sequence[Job]) -> list[Outcome]:
        return [self.mark(job) for job in jobs]

    def _write(self, feedback: Feedback, student: Student) -> None:
        stem = file_name(student.id)
        write_atomically(self.feedback_folder / f"{stem}.html", feedback.html())
        if self.pdf:
            write_atomically(self.feedback_folder / f"{stem}.pdf", feedback.pdf())
        else:  # one from an earlier grading would show old marks
            (self.feedback_folder / f"{stem}.pdf").unlink(missing_ok=True)


def _script(job: Job, parts: list[MarkedPart]) -> Script:
    marks = tuple(part.mark for part in parts if not part.part.dropped)
    return Script(job.student.id, job.student.name, job.variant.code, marks, bool(job.attempts))


def mark_class(marker: Marker, jobs: Sequence[Job], processes: int | None) -> Iterator[Outcome]:
    """Outcomes in the order of the jobs. With `processes=None`, a class that repays it gets every core."""
    if processes is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        processes = min(cores, _MOST_PROCESSES, len(jobs) // _STUDENTS_A_PROCESS)
    if processes <= 1:
        yield from map(marker.mark, jobs)
        return
    chunks = (jobs[at : at + _CHUNK] for at in range(0, len(jobs), _CHUNK))
    # Spawned workers start small, where forked ones would each come to hold a copy of the whole class.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _leave_interrupts_to_parent)
    try:
        for outcomes in pool.map(marker.mark_each, chunks):
            yield from outcomes
    except BrokenProcessPool:
        raise LtigradeError(
            "A grading process ended unexpectedly, perhaps for lack of memory. Your decisions are saved. "
            "Grade again with --jobs 1."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
