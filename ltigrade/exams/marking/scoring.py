"""Marking one student's sheet, with people's marks applied.

A score or a corrected answer in the decisions goes first: those of the review, and then those made from a
table of marks. Next comes a mark from the desk, and last our own.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from msgspec import Struct, structs

from ltigrade.errors import own_fault
from ltigrade.exams.exam import Part, Question, Student, Variant
from ltigrade.exams.labels import FieldLabel, part_labels, working_label
from ltigrade.exams.marking.desk.rulings import DeskMarks, Ruling
from ltigrade.exams.marking.questions import mark_question, with_its_working
from ltigrade.exams.marking.records.adjustments import tolerance_of
from ltigrade.exams.marking.records.decisions import Decision, reference
from ltigrade.exams.marking.records.marked_sheets import PartMark, answer_digest, digest, problem_digest
from ltigrade.exams.marking.review import ReviewCase, Status
from ltigrade.exams.marking.separation import WorkedAnswer, asides, endings, separated
from ltigrade.exams.submissions.submission import Unread
from ltigrade.files.spreadsheet_damage import Damaged, unconverted
from ltigrade.files.tables import number_text
from ltigrade.grading.result import Result


class Entry(Struct, frozen=True):
    """One answer field of a sheet."""

    label: FieldLabel
    typed: str  # all that stands under the label
    written: WorkedAnswer  # the answer in that, and the working above it
    ref: str
    decision: Decision | None
    reading: str | None = None  # as typed at the desk, where '' says that the field was left blank

    @property
    def corrected(self) -> str:
        return self.reading or (self.decision.corrected if self.decision else "")

    @property
    def text(self) -> str:
        return self.corrected or self.written.answer if self.reading is None else self.reading


class Doubt(Struct, frozen=True):
    """Why a field cannot be marked without a person, and what it might mean."""

    reason: str
    readings: tuple[str, ...] = ()


_ON_PAPER = Doubt("This part is on paper, and has not been marked yet.")


class MarkedPart(Struct, frozen=True):
    question: Question
    part: Part
    entries: tuple[Entry, ...]
    result: Result
    mark: PartMark
    doubts: dict[str, Doubt]  # by field; a score from the instructor settles them and leaves them here
    cases: tuple[ReviewCase, ...]
    ruling: Ruling  # from the desk
    overruled: bool  # a decision has set the desk's mark aside
    working: str = ""  # the page whose lines `result.working` numbers

    @property
    def comments(self) -> tuple[str, ...]:
        decisions = (entry.decision for entry in self.entries if entry.decision)
        return (*(each.comment for each in decisions if each.comment), *self.ruling.comments)

    @property
    def texts(self) -> dict[str, str]:
        return _texts(self.entries)

    @property
    def needs_headline(self) -> bool:
        """Whether the feedback's headline says more than the mark does."""
        return self.result.score is None or self.result.rounded

    @property
    def diagnosis(self) -> str:
        return self.result.feedback if self.needs_headline else self.result.explanation


def mark_sheet(
    student: Student,
    variant: Variant,
    answers: Mapping[str, str],
    decisions: Mapping[str, Decision],
    desk: DeskMarks | None = None,
) -> list[MarkedPart]:
    """Every part, dropped ones too. `answers` are by label, and `decisions` by reference."""
    desk = desk or DeskMarks(student.id, {}, {})
    markers = [_Marker(student, question, answers, decisions, desk) for question in variant.questions]
    whole = {label for marker in markers for label in marker.whole()}
    spare = [entry for marker in markers for entry in marker.spare()]
    return [part for marker in markers for part in marker.parts(whole, spare)]


def _texts(entries: tuple[Entry, ...]) -> dict[str, str]:
    return {entry.label.field: entry.text for entry in entries}


def _fits(part: Part, field: str, text: str) -> bool:
    try:
        return field in part.problem.read({field: text}, part.options)
    except Exception as bug:  # checking the answer meets it again, and sends it to review
        own_fault(bug)
        return False


class _Marker:
    def __init__(
        self,
        student: Student,
        question: Question,
        answers: Mapping[str, str],
        decisions: Mapping[str, Decision],
        desk: DeskMarks,
    ) -> None:
        self._desk = desk
        self._rulings: dict[str, Ruling] = {}
        self._overruled: set[str] = set()
        self._student = student
        self._question = question
        self._entries: dict[str, tuple[Entry, ...]] = {}
        self._digests: dict[str, tuple[str, str]] = {}  # of the problem and of the answer
        self._working: dict[str, str] = {}
        for part in question.parts:
            self._take_in(part, answers, decisions)
        self._texts = {part: _texts(entries) for part, entries in self._entries.items()}
        self._results = mark_question(question, self._texts)
        if not answers:  # nothing was handed in, so there is nothing for a person to mark
            self._results = {
                part: structs.replace(result, score=0.0) if result.verdict == "blank" else result
                for part, result in self._results.items()
            }

    def _take_in(self, part: Part, answers: Mapping[str, str], decisions: Mapping[str, Decision]) -> None:
        """What was typed for a part, and what people have made of it."""
        student, question = self._student, self._question
        labels = part_labels(question, part)
        typed = [answers.get(label.text, "") for label in labels]
        problem, answer = problem_digest(part), answer_digest(typed)
        blank = (reference(student.id, label.text, problem, "") for label in labels)
        if answer and not any(typed) and any(ref in decisions for ref in blank):
            answer = ""  # a score that was given before the unread file came in
        self._digests[part.id] = problem, answer
        refs = [reference(student.id, label.text, problem, answer) for label in labels]
        decided = [decisions.get(ref) for ref in refs]

        ruling = self._desk.ruling(question, part, answers)
        if any(each and each.settles for each in decided):
            if ruling.is_mark:
                self._overruled.add(part.id)
            ruling = Ruling(comments=ruling.comments)
        self._rulings[part.id] = ruling

        written = [
            separated(str(text), field, student, partial(_fits, part, field.name))
            for text, field in zip(typed, part.problem.fields, strict=True)
        ]
        readings = [ruling.reading.get(label.field, "") if ruling.reading else None for label in labels]
        self._entries[part.id] = tuple(map(Entry, labels, typed, written, refs, decided, readings))
        pages = (answers.get(working_label(question.label(part))), *(each.working for each in written))
        self._working[part.id] = "\n".join(filter(None, pages))

    def spare(self) -> Iterator[Entry]:
        """The entries that may hold more than their own answers."""
        for part, entries in self._entries.items():
            unreadable = {each.field: each.message for each in self._results[part].obstacles}
            for entry in entries:
                if "\n" in entry.typed or isinstance(entry.typed, Damaged):
                    yield entry
                elif entry.label.field in unreadable:
                    yield structs.replace(entry, typed=Damaged(entry.typed, unreadable[entry.label.field]))

    def whole(self) -> Iterator[str]:
        """The parts whose lines end in their right answer, so that the rest of them is working."""
        for part in self._question.parts:
            entries = self._entries[part.id]
            if self._results[part.id].correct and not any(e.written.below or e.corrected for e in entries):
                yield self._question.label(part)

    def parts(self, whole: set[str], spare: Sequence[Entry]) -> Iterator[MarkedPart]:
        for part in self._question.parts:
            result, entries = self._results[part.id], self._entries[part.id]
            ruling = self._rulings[part.id]
            doubts = {} if result.correct else self._doubts(part, result, whole, spare)
            working = self._working[part.id]
            result = with_its_working(result, part, working)
            # A part that lies on paper is left to the desk, and would only flood the review.
            listed = [entry for entry in entries if entry.decision or entry.label.field in doubts]
            if self._is_on_paper(part) and not any(entry.typed for entry in entries):
                listed = [entry for entry in entries if entry.decision]
            if ruling.trouble and (doubts or ruling.disputed or result.verdict == "blank"):
                doubts = {entry.label.field: Doubt(ruling.trouble) for entry in entries} | {
                    name: Doubt(f"{ruling.trouble} {doubt.reason}", doubt.readings)
                    for name, doubt in doubts.items()
                    if doubt is not _ON_PAPER
                }
            mark = self._mark(part, result, bool(doubts))
            cases = () if part.dropped else tuple(self._case(part, e, mark, result, doubts) for e in listed)
            overruled = part.id in self._overruled
            yield MarkedPart(
                self._question, part, entries, result, mark, doubts, cases, ruling, overruled, working
            )

    def _is_on_paper(self, part: Part) -> bool:
        return self._question.label(part) in self._desk.pages

    def _doubts(
        self, part: Part, result: Result, whole: set[str], spare: Sequence[Entry]
    ) -> dict[str, Doubt]:
        doubts = {each.field: Doubt(each.message, each.readings) for each in result.obstacles}
        for entry in self._entries[part.id]:
            field, typed = entry.label.field, entry.typed
            if entry.corrected or entry.reading is not None:
                continue
            cleared = isinstance(typed, Unread) and typed.under and whole.issuperset(typed.under)
            if isinstance(typed, Damaged) and not cleared:
                doubts[field] = Doubt(typed.reason, typed.readings)
            elif not typed and self._is_on_paper(part):
                doubts[field] = _ON_PAPER
            elif doubt := self._doubted_cut(part, entry, result) or self._misplaced(part, entry, spare):
                doubts[field] = doubt
            elif (other := unconverted(typed)) and self._with(part, field, other).correct:
                doubts[field] = Doubt("A spreadsheet may have rewritten this number.", (other,))
        if result.score is None and not doubts:
            texts = self._texts[part.id]
            fields = [field for field, text in texts.items() if text] or list(texts)
            doubts = dict.fromkeys(fields, Doubt(result.feedback))
        return doubts

    def _doubted_cut(self, part: Part, entry: Entry, result: Result) -> Doubt | None:
        """No marks are lost by our choice of which lines are the answer."""
        field, written = entry.label.field, entry.written
        right = (text for text in written.others if self._is_right(part, field, text))
        if (better := next(right, None)) is None and (written.sure or result.score is None):
            return None
        readings = (written.answer,) if better is None else (written.answer, better)
        return Doubt("It is not clear which of these lines are the answer.", readings)

    def _misplaced(self, part: Part, entry: Entry, spare: Sequence[Entry]) -> Doubt | None:
        """Nor by a line that stands elsewhere. Working counts only for a field that has no answer."""
        field, result = entry.label.field, self._results[part.id]
        if result.score is None or (field in result.fields and result.fields[field].correct):
            return None
        for other in spare:
            lines = asides(other.typed, other.written, with_working=not entry.typed)
            for text in dict.fromkeys(text for line in lines for text in endings(line)):
                if _fits(part, field, text) and self._is_right(part, field, text):
                    return Doubt(f"A line under {other.label.text} may be meant as this answer.", (text,))
        return None

    def _is_right(self, part: Part, field: str, text: str) -> bool:
        result = self._with(part, field, text)
        return result.correct or (field in result.fields and result.fields[field].correct)

    def _with(self, part: Part, field: str, text: str) -> Result:
        """The result if one field had another text."""
        texts = self._texts | {part.id: self._texts[part.id] | {field: text}}
        return mark_question(self._question, texts)[part.id]

    def _mark(self, part: Part, result: Result, doubted: bool) -> PartMark:
        entries = self._entries[part.id]
        given = next((e.decision.share for e in entries if e.decision and e.decision.share is not None), None)
        decision = "; ".join(f"read as {entry.corrected}" for entry in entries if entry.corrected)
        share, verdict, mistakes = result.score, str(result.verdict), tuple(result.mistakes)
        ruling = self._rulings[part.id]
        at_desk = ruling.is_mark and given is None
        if (given := ruling.share if given is None else given) is not None:
            share, verdict, mistakes = given, "decided", ruling.mistakes
            decision = f"a score of {number_text(100 * given)}%"
        elif doubted:
            share, verdict, mistakes = None, verdict if result.score is None else "unreadable", ()
        options = part.options
        others = digest(options.decimal_comma, options.real_form, options.credit, size=3)
        label = self._question.label(part)
        problem, answer = self._digests[part.id]
        return PartMark(
            label,
            part.points,
            share,
            verdict,
            mistakes,
            problem,
            answer,
            tolerance_of(options),
            others,
            decision,
            digest(self._working[part.id].split()) if options.credit.working and result.working else "",
            at_desk,
        )

    def _case(
        self, part: Part, entry: Entry, mark: PartMark, result: Result, doubts: dict[str, Doubt]
    ) -> ReviewCase:
        doubt, verdict = doubts.get(entry.label.field), _verdict(result, part)
        working = self._working[part.id] if part.options.credit.working else ""
        readings = []
        for reading in doubt.readings if doubt else ():
            other = with_its_working(self._with(part, entry.label.field, reading), part, working)
            readings.append(f"{reading} => {_verdict(other, part)}")
        readings += (line.text for line in part.problem.rubric())
        if entry.corrected:
            reason = f"With the corrected answer: {doubt.reason if doubt else f'marked {verdict}.'}"
        else:
            reason = doubt.reason if doubt else f"Marked {verdict}."
        if self._rulings[part.id].is_mark:
            reason = f"Marked at the desk. {reason}"
        student = self._student
        status: Status = "open" if doubt and mark.share is None else "settled"
        label, typed = entry.label.text, str(entry.typed)
        return ReviewCase(
            entry.ref, student.id, student.name, label, typed, part.points, status, reason, tuple(readings)
        )


def _verdict(result: Result, part: Part) -> str:
    if result.score is None:
        return result.verdict
    return f"{result.verdict} ({number_text(result.score * part.points)} of {number_text(part.points)})"
