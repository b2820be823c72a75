"""What there is to mark by hand, as a stack of sheets for each part."""

from pathlib import Path

from msgspec import Struct, structs

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Part, Question, Variant
from ltigrade.exams.marking.desk.presses import Piece
from ltigrade.exams.marking.desk.rulings import DeskMarks, texts_of
from ltigrade.exams.marking.given_marks import WithMarks
from ltigrade.exams.marking.records import decisions, history
from ltigrade.exams.marking.records.adjustments import adjusted
from ltigrade.exams.marking.records.decisions import Decision, Decisions
from ltigrade.exams.marking.records.history import Sources
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet, digest
from ltigrade.exams.marking.scoring import MarkedPart, mark_sheet
from ltigrade.exams.store import EXAM_FILE, load_exam
from ltigrade.exams.submissions.headings import headings_of
from ltigrade.exams.submissions.matching.attempts import MatchedStudent
from ltigrade.exams.submissions.submission import Unread
from ltigrade.files.staging import staging_in
from ltigrade.scans.layout import LAYOUT_FILE
from ltigrade.scans.store import INDEX_FILE, SCANS
from ltigrade.workflows.grading.intake import Intake, take_in
from ltigrade.workflows.grading.pile import HandedIn, scans_in
from ltigrade.workflows.grading.regrade import ResultsFolder


class Task(Struct, frozen=True):
    """One part of one student's sheet. Its `id` tells nothing of them, and changes with their work."""

    id: str
    handed_in: HandedIn
    variant: Variant
    question: Question
    part: Part
    answers: dict[str, str]
    decisions: dict[str, Decision]
    pages: dict[str, str]
    piece: Piece

    def marked(self, marks: DeskMarks) -> MarkedPart:
        """As `grade` will mark it."""
        variant = self.variant if self.answers else structs.replace(self.variant, questions=(self.question,))
        parts = mark_sheet(self.handed_in.matched.student, variant, self.answers, self.decisions, marks)
        return next(each for each in parts if each.mark.label == self.piece.part)


class LastGrading(Struct, frozen=True):
    """The exam, and what `grade` last read and gave for it."""

    exam: Exam
    intake: Intake
    sheets: dict[str, MarkedSheet]
    decisions: Decisions
    sources: Sources


def grading_files(folder: Path, results: Path) -> list[Path]:
    """Those on which `last_grading` rests."""
    return [
        folder / EXAM_FILE,
        folder / LAYOUT_FILE,
        folder / SCANS / INDEX_FILE,
        results / history.FILE,
        results / decisions.FILE,
    ]


def last_grading(folder: Path, out: Path) -> LastGrading:
    exam, scans = load_exam(folder), scans_in(folder)
    with staging_in(out) as staging:
        results = ResultsFolder(staging)
        if not (results.sheets or scans):
            raise InputError(
                f"There is nothing to mark in {folder}. Take in pages with `ltigrade scan`, or typed answers "
                "with `ltigrade grade`."
            )
        sources = structs.replace(results.sources(Sources(), scans is not None), gradebook=None)
        intake = take_in(exam, headings_of(exam), sources, results, scans)
    return LastGrading(
        exam, intake, {sheet.id: sheet for sheet in results.sheets}, results.decisions, sources
    )


def stacks_of(last: LastGrading, marked: set[tuple[str, str]]) -> dict[str, list[Task]]:
    """By part: all that is on paper, all that is pending, and what has been `marked`, by sheet and part."""
    pile, by_student = last.intake.pile, last.decisions.by_student()
    stacks: dict[str, list[Task]] = {
        q.label(part): [] for each in last.exam.variants for q, part in each.parts
    }
    for handed_in in (each for each in pile if not each.matched.held):
        student, pages = handed_in.matched.student, pile.page_digests(handed_in)
        variant = adjusted(handed_in.matched.variant, last.decisions.adjustments)
        marks = DeskMarks(handed_in.sheet or student.id, {}, {}, pages)
        sheet, decided = last.sheets.get(student.id), by_student[student.id]
        pending = {mark.label for mark in sheet.marks if mark.share is None} if sheet else set()
        answers = _counting_attempt(handed_in.matched, variant, decided, last)
        in_a_table = last.intake.marks.get(student.id, {})
        decided = WithMarks(student, variant, answers, decided, in_a_table).decisions
        for question, part in variant.parts:
            piece = marks.piece(question, part, answers)
            typed = texts_of(piece.part, answers)
            is_typed = any(typed)
            # A part that only awaits its cell in a table of marks has nothing to show.
            is_shown = (
                is_typed or piece.part not in in_a_table or any(isinstance(each, Unread) for each in typed)
            )
            is_due = (piece.part in pending and is_shown) or (piece.sheet, piece.part) in marked
            if not part.dropped and (is_due or (piece.part in pages and not is_typed)):
                id = digest(piece, size=8)
                stacks[piece.part].append(
                    Task(id, handed_in, variant, question, part, answers, decided, pages, piece)
                )
    # The roster's order would give names away. Sheets that share a key come one after another.
    return {
        label: sorted(tasks, key=lambda task: (task.piece.problem, digest(label, task.piece.sheet)))
        for label, tasks in stacks.items()
        if tasks
    }


def _counting_attempt(
    matched: MatchedStudent, variant: Variant, decided: dict[str, Decision], last: LastGrading
) -> dict[str, str]:
    attempts = matched.attempts() or [{}]
    if last.sources.repeats == "best" and attempts[1:] and (sheet := last.sheets.get(matched.student.id)):
        counted = {(mark.label, mark.answer) for mark in sheet.marks}
        for answers in reversed(attempts):
            parts = mark_sheet(matched.student, variant, answers, decided)
            if counted <= {(each.mark.label, each.mark.answer) for each in parts}:
                return answers
    return attempts[-1]
