"""`review.csv`: the answers that a person must settle, and reading back what that person wrote."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Literal, TypeAlias

from msgspec import Struct, structs

from ltigrade.errors import InputError
from ltigrade.exams.exam import Student
from ltigrade.exams.marking.records.decisions import WHOLE_FILE, Decision, field_reference, reference
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet, PartMark, digest
from ltigrade.exams.roster.lookup import StudentLookup, loose_id
from ltigrade.exams.submissions.headings import Headings
from ltigrade.files.decoding import tidy, words
from ltigrade.files.spreadsheet_damage import Damaged, inspected
from ltigrade.files.tables import Cell, Row, SavedTable, csv_text, number_text, read_number, read_tables
from ltigrade.suggestions import did_you_mean

FILE = "review.csv"
COLUMNS = (
    "id", "name", "part", "status", "answer", "reason", "readings",
    "corrected_answer", "score", "max", "comment", "ref",
)  # fmt: skip

_NEEDED = ("id", "part", "corrected_answer", "score", "comment", "ref")
_BY_WORDS = {words(column): column for column in COLUMNS}
_REF = r"r[0-9a-f]{10}-[0-9a-f]{8}"
_LONGEST_CELL = 30_000  # Excel holds 32,767 characters, and spills the rest over later rows
_LAPSED = "The answer or the problem has changed, or the part no longer counts. The decision is kept, unused."

Status: TypeAlias = Literal["open", "settled", "lapsed"]


class ReviewCase(Struct, frozen=True):
    """One field that needs a person, or has had one."""

    ref: str
    student: str
    name: str
    label: str
    answer: str
    maximum: float
    status: Status
    reason: str = ""
    readings: tuple[str, ...] = ()  # each with its verdict


def with_lapsed(cases: Sequence[ReviewCase], decisions: dict[str, Decision]) -> list[ReviewCase]:
    """The cases, open ones first, and then the decisions that no longer apply to any answer."""
    current = {case.ref for case in cases}
    lapsed = (
        ReviewCase(ref, each.student, "", each.label, each.answer, each.out_of, "lapsed", _LAPSED)
        for ref, each in decisions.items()
        if ref not in current
    )
    return [*sorted(cases, key=lambda case: case.status != "open"), *lapsed]


def review_text(cases: Iterable[ReviewCase], decisions: dict[str, Decision]) -> str:
    added = list(dict.fromkeys(column for decision in decisions.values() for column in decision.notes))

    def row(case: ReviewCase) -> list[Cell]:
        decision = decisions.get(case.ref) or Decision("", "", "")
        score = "" if decision.share is None else number_text(decision.share * case.maximum)
        stamp = _stamp(decision.corrected, score, decision.comment, decision.notes)
        return [
            *(case.student, case.name, case.label, case.status, _as_text(case.answer[:_LONGEST_CELL])),
            *(case.reason[:_LONGEST_CELL], " | ".join(case.readings)[:_LONGEST_CELL]),
            *(
                _as_text(decision.corrected),
                score,
                None if case.label == WHOLE_FILE else case.maximum,
                decision.comment,
            ),
            f"{case.ref}-{stamp}" if stamp else case.ref,
            *(decision.notes.get(column, "") for column in added),
        ]

    return csv_text([*COLUMNS, *added], map(row, cases))


def _as_text(answer: str) -> str:
    """An apostrophe keeps a spreadsheet from making a date of 1/2, or rounding a long decimal."""
    return f"'{answer}" if re.fullmatch(r"\d+[-/.,:][-\d/.,: ]+", answer) else answer


def _stamp(corrected: str, score: str, comment: str, notes: dict[str, str]) -> str:
    """Marks a row with what we wrote in it, so that a cell left alone can be told from a cell cleared."""
    return digest(corrected, score, comment, notes, size=3) if corrected or score or comment or notes else ""


class ReviewReader:
    """Takes an edited review into `decisions`. `sheets` are those of the grading that wrote the review."""

    def __init__(
        self, decisions: dict[str, Decision], sheets: Sequence[MarkedSheet], headings: Headings
    ) -> None:
        self._decisions = decisions
        self._sheets = {sheet.id: sheet for sheet in sheets}
        self._headings = headings

    def read(self, data: bytes, source: str) -> list[str]:
        """Gives notices. Raises `InputError` for anything written that cannot be taken as it was meant."""
        tables = read_tables(data, source, lambda heading: words(heading) in _BY_WORDS)
        table = next((each for each in tables if each.header.cells), tables[0])
        headings = [_BY_WORDS.get(words(text), text) for text in table.headings]
        if missing := [column for column in _NEEDED if column not in headings]:
            raise InputError(
                f"{source} has lost its column '{missing[0]}'. Put it back, or delete the file: decisions "
                "that were already read are kept."
            )
        edits: dict[str, tuple[Decision | None, Row]] = {}
        for row, ref, decision in self._edits(table, headings):
            earlier, earlier_row = edits.setdefault(ref, (decision, row))
            if earlier != decision:
                raise InputError(
                    f"{table.place(row)} and line {earlier_row.line} settle one answer. Keep one."
                )
        for ref, (decision, _) in edits.items():
            if decision:
                self._decisions[ref] = decision
            else:
                self._decisions.pop(ref, None)
        self._check_scores(source)
        if not edits:
            return [f"{source} was saved, but has nothing new under corrected_answer, score or comment."]
        return list(table.notices)

    def _edits(self, table: SavedTable, headings: list[str]) -> Iterator[tuple[Row, str, Decision | None]]:
        for row in table.records():
            names = (
                headings[at] if headings[at:] and headings[at] else f"column {at + 1}"
                for at in range(len(row.cells))
            )
            cells = dict.fromkeys(COLUMNS, "") | {
                name: row.points(at) if name == "score" else row[at] for at, name in enumerate(names)
            }
            notes = {name: str(text) for name, text in cells.items() if text and name not in COLUMNS}
            owner, _, rest = cells["ref"].lower().partition("-")
            content, _, stamp = rest.partition("-")
            number = read_number(cells["score"])
            score = cells["score"] if number is None else number_text(number)
            ref = f"{owner}-{content}" if owner else ""
            now = _stamp(str(cells["corrected_answer"]), str(score), str(cells["comment"]), notes)
            if now == stamp and (ref in self._decisions or not now):
                continue
            try:
                ref, decision = self._decision(ref, cells, notes, fresh=not stamp) if now else (ref, None)
            except InputError as error:
                raise InputError(f"{table.place(row)}: {error} Nothing was changed.") from None
            yield row, ref, decision

    def _decision(
        self, ref: str, cells: dict[str, str], notes: dict[str, str], fresh: bool
    ) -> tuple[str, Decision]:
        if cells["part"].casefold() == WHOLE_FILE:
            return ref, _owner(ref, cells, notes)
        student, label = self._subject(ref, tidy(cells["id"]), tidy(cells["part"]))
        mark = self._mark(student, label)
        if not ref:
            if mark is None:
                raise InputError(f"{label} was not among {student}'s marks at the last grading.")
            ref = reference(student, label, mark.problem, mark.answer)
        corrected = inspected(cells["corrected_answer"])
        if isinstance(corrected, Damaged) and not corrected.isdigit():
            raise InputError(
                f"the corrected answer is '{corrected}'. {corrected.reason} Type it again after an "
                "apostrophe, as in '1/2."
            )
        out_of = read_number(cells["max"]) or (mark.maximum if mark else 0.0)
        score = _score(cells["score"], out_of)
        old = self._decisions.get(ref)
        new = Decision(
            student, label, str(cells["answer"]), str(corrected), score, out_of, str(cells["comment"]), notes
        )
        if old and fresh:  # the row was written before the stored decision, so its empty cells clear nothing
            kept = old if score is None and not corrected else new
            new = structs.replace(kept, comment=new.comment or old.comment, notes=old.notes | notes)
        return ref, new

    def _subject(self, ref: str, student_id: str, part: str) -> tuple[str, str]:
        """The student and field of a row. Its `ref` decides, since a spreadsheet may have changed the id."""
        student, label = self._lookup.by_id(student_id), self._headings.named(part)
        label = label and next(iter(self._headings.spread(label, "")))
        if not ref:
            if student is None:
                raise InputError(f"there is no student '{student_id}'.")
            if label is None:
                raise InputError(f"there is no part '{part}'. {did_you_mean(part, self._headings.labels)}")
            return student.id, label
        if not re.fullmatch(_REF, ref):
            raise InputError("the cell under 'ref' has been changed. Clear it.")
        old = self._decisions.get(ref)
        owner = (
            (old.student, old.label) if old else self._owners.get(ref.partition("-")[0], (student_id, part))
        )
        if (student and loose_id(student.id) != loose_id(owner[0])) or (label and label != owner[1]):
            raise InputError(
                f"the 'ref' is that of {owner[0]}'s {owner[1]}. In a row that you add, leave it empty."
            )
        return owner

    def _mark(self, student: str, label: str) -> PartMark | None:
        marks = self._sheets[student].marks if student in self._sheets else ()
        return next((mark for mark in marks if mark.label == self._headings.part_of(label)), None)

    @cached_property
    def _lookup(self) -> StudentLookup:
        return StudentLookup(Student(student) for student in self._sheets)

    @cached_property
    def _owners(self) -> dict[str, tuple[str, str]]:
        pairs = ((student, label) for student in self._sheets for label in self._headings.labels)
        return {field_reference(*pair): pair for pair in pairs}

    def _check_scores(self, source: str) -> None:
        shares: dict[tuple[str, str, str], float] = {}
        for ref, decision in self._decisions.items():
            key = (decision.student, self._headings.part_of(decision.label), ref.partition("-")[2])
            if (
                decision.share is not None
                and abs(shares.setdefault(key, decision.share) - decision.share) > 1e-9
            ):
                raise InputError(
                    f"{source} gives {key[0]} two scores for {key[1]}. A score is for the whole part, so "
                    "write it on one row. Nothing was changed."
                )


def _owner(ref: str, cells: dict[str, str], notes: dict[str, str]) -> Decision:
    if not re.fullmatch(_REF, ref):
        raise InputError("a row about a whole file needs the 'ref' that it was written with.")
    if cells["score"]:
        raise InputError(
            "this row asks whose a file is, and takes no score. Write the student's id under "
            "corrected_answer. To give marks yourself, add a row for each part."
        )
    owner = tidy(cells["corrected_answer"])
    return Decision("", WHOLE_FILE, str(cells["answer"]), owner, comment=str(cells["comment"]), notes=notes)


def _score(text: str, out_of: float) -> float | None:
    if not text:
        return None
    number = read_number(text.removesuffix("%"))
    if number is not None and text.endswith("%"):
        number *= out_of / 100
    if number is None or not 0 <= number <= out_of:
        raise InputError(
            f"the score is '{text[:40]}'. Give points from 0 to {number_text(out_of)}, or a percentage."
        )
    return number
