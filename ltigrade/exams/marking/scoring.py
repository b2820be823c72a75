"""Marking one student's sheet, with the instructor's decisions applied."""

from collections.abc import Iterator, Mapping

from msgspec import Struct

from ltigrade.exams.exam import Part, Question, Variant
from ltigrade.exams.labels import Label, part_labels
from ltigrade.exams.marking.adjustments import tolerance_of
from ltigrade.exams.marking.decisions import Decision, reference
from ltigrade.exams.marking.marked_sheets import PartMark, digest
from ltigrade.exams.marking.questions import mark_question
from ltigrade.exams.marking.review import Case, Status
from ltigrade.exams.roster.roster import Student
from ltigrade.files.spreadsheet_damage import Damaged, unconverted
from ltigrade.files.tables import number_text
from ltigrade.grading.result import Result


class Entry(Struct, frozen=True):
    """One answer field of a sheet."""

    label: Label
    typed: str
    ref: str
    decision: Decision | None

    @property
    def corrected(self) -> str:
        return self.decision.corrected if self.decision else ""


class Doubt(Struct, frozen=True):
    """Why a field cannot be marked without a person, and what it might mean."""

    reason: str
    readings: tuple[str, ...] = ()


class MarkedPart(Struct, frozen=True):
    question: Question
    part: Part
    entries: tuple[Entry, ...]
    result: Result
    mark: PartMark
    doubts: dict[str, Doubt]  # by field; a score from the instructor settles them and leaves them here
    cases: tuple[Case, ...]

    @property
    def texts(self) -> dict[str, str]:
        return _texts(self.entries)

    @property
    def diagnosis(self) -> str:
        """The feedback, without a headline that the mark makes plain."""
        plain = self.result.score is not None and not self.result.rounded
        return self.result.explanation if plain else self.result.feedback


def mark_sheet(
    student: Student, variant: Variant, answers: Mapping[str, str], decisions: Mapping[str, Decision]
) -> list[MarkedPart]:
    """Every part, dropped ones too. `answers` are by label, and `decisions` by reference."""
    return [
        part
        for question in variant.questions
        for part in _Marker(student, question, answers, decisions).parts()
    ]


def _texts(entries: tuple[Entry, ...]) -> dict[str, str]:
    return {entry.label.field: entry.corrected or str(entry.typed) for entry in entries}


def _answer_digest(typed: list[str]) -> str:
    """The same whichever way a file ends its lines."""
    return digest([text.splitlines() for text in typed]) if any(typed) else ""


class _Marker:
    def __init__(
        self,
        student: Student,
        question: Question,
        answers: Mapping[str, str],
        decisions: Mapping[str, Decision],
    ) -> None:
        self._student = student
        self._question = question
        self._entries: dict[str, tuple[Entry, ...]] = {}
        self._digests: dict[str, tuple[str, str]] = {}  # of the problem and of the answer
        for part in question.parts:
            labels = part_labels(question, part)
            typed = [answers.get(label.text, "") for label in labels]
            digests = self._digests[part.id] = digest(part.type, part.given), _answer_digest(typed)
            refs = [reference(student.id, label.text, *digests) for label in labels]
            self._entries[part.id] = tuple(map(Entry, labels, typed, refs, map(decisions.get, refs)))
        self._texts = {part: _texts(entries) for part, entries in self._entries.items()}

    def parts(self) -> Iterator[MarkedPart]:
        results = mark_question(self._question, self._texts)
        for part in self._question.parts:
            result, entries = results[part.id], self._entries[part.id]
            doubts = {} if result.correct else self._doubts(part, result)
            mark = self._mark(part, result, bool(doubts))
            listed = [entry for entry in entries if entry.decision or entry.label.field in doubts]
            cases = () if part.dropped else tuple(self._case(part, e, mark, result, doubts) for e in listed)
            yield MarkedPart(self._question, part, entries, result, mark, doubts, cases)

    def _doubts(self, part: Part, result: Result) -> dict[str, Doubt]:
        doubts = {each.field: Doubt(each.message, each.readings) for each in result.obstacles}
        for entry in self._entries[part.id]:
            field, typed = entry.label.field, entry.typed
            if entry.corrected or not typed:
                continue
            if isinstance(typed, Damaged):
                doubts[field] = Doubt(typed.reason, typed.readings)
            elif (other := unconverted(typed)) and self._with(part, field, other).correct:
                doubts[field] = Doubt("A spreadsheet may have rewritten this number.", (other,))
        if result.score is None and not doubts:
            texts = self._texts[part.id]
            fields = [field for field, text in texts.items() if text] or list(texts)
            doubts = dict.fromkeys(fields, Doubt(result.feedback))
        return doubts

    def _with(self, part: Part, field: str, text: str) -> Result:
        """The result if one field had another text."""
        texts = self._texts | {part.id: self._texts[part.id] | {field: text}}
        return mark_question(self._question, texts)[part.id]

    def _mark(self, part: Part, result: Result, doubted: bool) -> PartMark:
        entries = self._entries[part.id]
        given = next((e.decision.share for e in entries if e.decision and e.decision.share is not None), None)
        decision = "; ".join(f"read as {entry.corrected}" for entry in entries if entry.corrected)
        share, verdict, mistakes = result.score, str(result.verdict), tuple(result.mistakes)
        if given is not None:
            share, verdict, mistakes = given, "decided", ()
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
        )

    def _case(
        self, part: Part, entry: Entry, mark: PartMark, result: Result, doubts: dict[str, Doubt]
    ) -> Case:
        doubt, verdict = doubts.get(entry.label.field), _verdict(result, part)
        readings = [
            f"{reading} => {_verdict(self._with(part, entry.label.field, reading), part)}"
            for reading in (doubt.readings if doubt else ())
        ]
        if entry.corrected:
            reason = f"With the corrected answer: {doubt.reason if doubt else f'marked {verdict}.'}"
        else:
            reason = doubt.reason if doubt else f"Marked {verdict}."
        student = self._student
        status: Status = "open" if doubt and mark.share is None else "settled"
        label, typed = entry.label.text, str(entry.typed)
        return Case(
            entry.ref, student.id, student.name, label, typed, part.points, status, reason, tuple(readings)
        )


def _verdict(result: Result, part: Part) -> str:
    if result.score is None:
        return result.verdict
    return f"{result.verdict} ({number_text(result.score * part.points)} of {number_text(part.points)})"
