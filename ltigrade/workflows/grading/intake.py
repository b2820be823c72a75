"""Taking in what a grading reads: the submissions and scans, whose they are, and the gradebook's export."""

from collections.abc import Sequence
from pathlib import Path

from msgspec import Struct

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam
from ltigrade.exams.marking.disputes import apply_owners, dispute_cases
from ltigrade.exams.marking.given_marks import GivenMark, MarksReader
from ltigrade.exams.marking.records.history import Sources
from ltigrade.exams.marking.review import ReviewCase
from ltigrade.exams.reports.gradebooks import Gradebook, read_export
from ltigrade.exams.submissions.collecting import Collector
from ltigrade.exams.submissions.headings import Headings
from ltigrade.exams.submissions.matching.attempts import MatchedStudent
from ltigrade.exams.submissions.matching.matches import match_submissions, roster_of
from ltigrade.phrases import listed
from ltigrade.scans.store import Scans
from ltigrade.workflows.grading.pile import Pile
from ltigrade.workflows.grading.regrade import ResultsFolder


class Intake(Struct, frozen=True):
    matches: list[MatchedStudent]
    pile: Pile
    cases: list[ReviewCase]  # on whose a submission is
    gradebook: Gradebook | None
    columns: list[str]
    warnings: list[str]
    marks: dict[str, dict[str, GivenMark]]  # from tables, by student and part


def take_in(
    exam: Exam, headings: Headings, sources: Sources, results: ResultsFolder, scans: Scans | None
) -> Intake:
    collector = Collector(headings, roster_of(exam), sources.encoding, sources.id_column, results.holds)
    export = read_export(Path(sources.gradebook), sources.encoding) if sources.gradebook else None
    if export:
        collector.accounts.add(export)
    for path in {Path(file).resolve(): Path(file) for file in sources.files}.values():
        collector.add(path)
    apply_owners(collector.submissions, results.decisions.answers)
    matched = match_submissions(exam, headings, collector.submissions, collector.accounts)
    matches = matched.students
    doubts = [
        f"{each.submission.place} ({each.submission.identity}): {each.doubt}"
        for each in matched.disputes
        if each.doubt
    ]
    pile = Pile(exam, matches, scans)
    given = MarksReader(exam, headings, matches)
    for table in dict.fromkeys(sources.marks):
        given.read(Path(table), sources.encoding, sources.id_column)
    marks = given.marks()
    if sources.marks and not marks and not (sources.files or scans):
        raise InputError(f"No mark is filled in yet in {listed(sources.marks)}. Save it, and grade again.")
    if (
        sources.files
        and not any(each.submissions or each.held for each in matches)
        and (doubts or not (matches and collector.submissions))
    ):
        cause = next(iter(doubts + collector.notices), "The files hold no row of answers.")
        raise InputError(f"No submission fits a student of this exam. {cause}")
    warnings = collector.notices + matched.notices + given.notices + _not_offered(matches, headings)
    warnings += filter(None, (each.repeat_notice(sources.repeats or "last") for each in matches))
    adjustments = results.decisions.adjustments
    cases = [case for each in matched.disputes for case in dispute_cases(each, exam, headings, adjustments)]
    warnings += pile.notices()
    students = [each.student for each in matches]
    book = Gradebook(export, students, exam.title, sources.column) if export else None
    columns = dict.fromkeys(collector.columns + given.columns + ([book.columns] if book else []))
    return Intake(matches, pile, cases, book, list(columns), warnings, marks)


def _not_offered(matches: Sequence[MatchedStudent], headings: Headings) -> list[str]:
    offered = {label for each in matches for submission in each.submissions for label in submission.answers}
    absent = [label for label in headings.labels if label not in offered] if offered else []
    return [f"No file has a column or line for these: {', '.join(absent)}."] if absent else []
