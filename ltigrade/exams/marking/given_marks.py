"""Marks that a person has written in a table: whose they are, and how they enter a sheet's marking."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

from msgspec import Struct, structs

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Student, Variant
from ltigrade.exams.labels import part_labels
from ltigrade.exams.marking.records.decisions import Decision, reference
from ltigrade.exams.marking.records.marked_sheets import answer_digest, problem_digest
from ltigrade.exams.roster.columns import Identity
from ltigrade.exams.roster.lookup import NoMatch, StudentLookup, loose_id
from ltigrade.exams.submissions.headings import Headings
from ltigrade.exams.submissions.mark_tables import MarkCell, MarkTable, is_marks_heading, read_score
from ltigrade.exams.submissions.matching.attempts import MatchedStudent
from ltigrade.exams.submissions.matching.versions import version_named
from ltigrade.exams.submissions.submission import Unread
from ltigrade.files.decoding import read_file
from ltigrade.files.spreadsheet_damage import is_rounded_id
from ltigrade.files.tables import number_text, read_tables
from ltigrade.phrases import abridged

_AWAITED = "This part has not been marked yet."


class GivenMark(Struct, frozen=True):
    """`out_of` is the part's points as issued. With no `score`, the part awaits one unless it was typed."""

    score: float | None = None
    out_of: float = 0.0
    comment: str = ""


class MarksReader:
    """Reads tables for the `students` of a grading. Without a class list, it adds to them."""

    def __init__(self, exam: Exam, headings: Headings, students: list[MatchedStudent]) -> None:
        self.notices: list[str] = []
        self.columns: list[str] = []
        self._exam, self._headings, self._students = exam, headings, students
        self._by_id = {each.student.id: each for each in students}
        self._lookup = StudentLookup(each.student for each in students)
        self._added: dict[str, MatchedStudent] = {}
        # By student, with their places.
        self._cells: dict[str, list[tuple[str, MarkCell]]] = defaultdict(list)

    def read(self, path: Path, encoding: str | None, id_column: str | None) -> None:
        if not path.is_file():
            raise InputError(f"There is no table of marks {path}. Put it back, or name another with --marks.")
        recognise = partial(is_marks_heading, headings=self._headings)
        saved = read_tables(read_file(path), str(path), recognise, encoding)
        tables = [MarkTable(each, self._headings) for each in saved]
        if not any(table.holds_marks for table in tables):
            raise InputError(
                f"{path} has no column of marks. Head a column with each part's label, such as "
                f"'{self._headings.parts[0]}', or use the columns id, part and score."
            )
        for table in tables:
            if table.holds_marks:
                self._read(table, id_column)
            else:
                self.notices.append(f"{table.table.source} was not read: it has no column of marks.")

    def _read(self, table: MarkTable, id_column: str | None) -> None:
        saved, columns = table.table, table.columns
        if id_column and id_column.casefold() in map(str.casefold, saved.headings):
            columns.match_only(columns.headed(id_column))
        else:
            self._lookup.rank_ids(saved, columns)
        if not columns.identify:
            raise InputError(f"{saved.source} has no column of ids, emails or names. Head one 'id'.")
        self.columns.append(columns.described())
        self.notices += saved.notices
        if unread := table.unread():
            self.notices.append(
                f"{saved.source}: these columns name no part, so they were not read: {abridged(unread, 12)}."
            )
        if split := table.splits_parts():
            self.notices.append(
                f"{saved.source}: the marks of a part's fields were added up for {abridged(split, 12)}."
            )
        for row in saved.records():
            try:
                if (cells := table.cells(row)) and not self._is_summary(columns.identity(row)):
                    matched = self._student(columns.identity(row), columns.text(row, "variant"))
                    self._cells[matched.student.id] += ((saved.place(row), cell) for cell in cells)
            except InputError as fault:
                raise InputError(f"{saved.place(row)}: {fault}") from None

    def _is_summary(self, who: Identity) -> bool:
        word = (who.id or who.name).casefold().strip(":. ")
        summaries = ("max", "maximum", "out of", "points", "points possible", "mean", "average", "total")
        return word in summaries and not self._lookup.by_id(word)

    def _student(self, who: Identity, version: str) -> MatchedStudent:
        exam = self._exam
        try:
            matched = self._by_id[self._lookup.find(who).id]
        except NoMatch as doubt:
            if not exam.lettered or exam.class_list:
                raise InputError(f"whose marks these are ({who}) is not clear. {doubt}") from None
            matched = self._newcomer(who)
        if exam.lettered and version:
            if (variant := version_named(exam, version)) is None:
                raise InputError(f"there is no version '{version[:60]}'.")
            if matched.variant_known and matched.variant.id != variant.id:
                raise InputError(
                    f"{matched.student.id} is on version {variant.id} here, but on {matched.variant.id} "
                    "elsewhere. Correct one of the two."
                )
            matched.variant, matched.variant_known = variant, True
        return matched

    def _newcomer(self, who: Identity) -> MatchedStudent:
        if not (name := who.id or who.email or who.name) or is_rounded_id(name):
            raise InputError("the row has no id, or a spreadsheet has rounded it.")
        if (key := loose_id(name)) not in self._added:
            student = Student(name, who.name, who.email)
            self._added[key] = MatchedStudent(student, self._exam.variants[0], variant_known=False)
            self._students.append(self._added[key])
            self._by_id[name] = self._added[key]
        return self._added[key]

    def marks(self) -> dict[str, dict[str, GivenMark]]:
        """By student and part."""
        marks = {student: self._marks(self._by_id[student], cells) for student, cells in self._cells.items()}
        by_hand = {label for own in marks.values() for label, mark in own.items() if mark.score is not None}
        for student, own in marks.items():
            matched = self._by_id[student]
            for label in _points(matched.variant):
                if label in by_hand or not matched.submissions:
                    own.setdefault(label, GivenMark())
        return marks

    def _marks(self, matched: MatchedStudent, cells: list[tuple[str, MarkCell]]) -> dict[str, GivenMark]:
        if not matched.variant_known:  # versions may differ in their problems
            labels = {cell.label for _, cell in cells}
            fitting = (each for each in self._exam.variants if labels <= _points(each).keys())
            matched.variant = next(fitting, matched.variant)
        student, points = matched.student.id, _points(matched.variant)
        scores: dict[str, dict[str, tuple[float, str]]] = defaultdict(dict)  # by part and heading
        comments: dict[str, dict[str, None]] = defaultdict(dict)
        for place, cell in cells:
            if cell.label not in points:
                raise InputError(
                    f"{place}: {student}'s sheet has no part {cell.label}. Leave that cell empty."
                )
            comments[cell.label][cell.comment] = None
            if not cell.score:
                continue
            try:
                score = read_score(cell.score, cell.label, points[cell.label])
            except InputError as fault:
                raise InputError(f"{place}: {fault}") from None
            own = scores[cell.label]
            earlier, first = own.setdefault(cell.heading, (score, place))
            if earlier != score or (cell.label in own and len(own) > 1):
                raise InputError(f"{first} and {place} give {student} two marks for {cell.label}. Keep one.")
            if round(sum(each for each, _ in own.values()), 9) > points[cell.label]:
                most = number_text(points[cell.label])
                raise InputError(
                    f"{place}: the marks for {cell.label} add up to more than its {most} points."
                )
        return {
            label: GivenMark(
                min(sum(each for each, _ in scores[label].values()), points[label])
                if scores[label]
                else None,
                points[label],
                " ".join(filter(None, said)),
            )
            for label, said in comments.items()
        }


def _points(variant: Variant) -> dict[str, float]:
    return {question.label(part): part.points for question, part in variant.parts}


class WithMarks:
    """A student's answers and decisions, with their marks from tables as further decisions.

    A score or a corrected answer in the review goes first. `overruled` names the marks that it sets aside.
    """

    def __init__(
        self,
        student: Student,
        variant: Variant,
        answers: Mapping[str, str],
        decisions: Mapping[str, Decision],
        marks: Mapping[str, GivenMark],
    ) -> None:
        self.answers, self.decisions = dict(answers), dict(decisions)
        self.overruled: list[str] = []
        self.left_to_the_table: set[str] = set()  # fields that the review need not list
        for label, fields, problem in _marked_parts(variant, marks):
            mark, typed = marks[label], [answers.get(field, "") for field in fields]
            digests = [answer_digest(typed)] + [""] * (not any(typed))
            refs = [reference(student.id, field, problem, each) for each in digests for field in fields]
            known = [ref for ref in refs if ref in decisions]
            if any(decisions[ref].settles for ref in known):
                self.overruled += [label] * (mark.score is not None)
                continue
            if mark.score is not None or mark.comment:
                ref = (known or refs)[0]
                old = decisions.get(ref) or Decision(student.id, fields[0], "")
                comment = " ".join(filter(None, (mark.comment, old.comment)))
                self.decisions[ref] = structs.replace(
                    old, score=mark.score, out_of=mark.out_of, comment=comment
                )
            untyped = not any(text or isinstance(text, Unread) for text in typed)
            if mark.score is None and untyped:
                self.answers |= dict.fromkeys(fields, Unread.because(_AWAITED))
            if mark.score is not None or untyped:
                self.left_to_the_table.update(fields)


def _marked_parts(variant: Variant, marks: Mapping[str, GivenMark]) -> Iterator[tuple[str, list[str], str]]:
    for question, part in variant.parts:
        if (label := question.label(part)) in marks:
            yield label, [field.text for field in part_labels(question, part)], problem_digest(part)
