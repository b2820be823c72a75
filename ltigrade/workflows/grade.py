"""Grading a class: from submissions to grades, feedback, the review list, the report and the upload."""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias, get_args

from msgspec import Struct, structs

from ltigrade.documents.report import class_report_html
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam
from ltigrade.exams.labels import file_name
from ltigrade.exams.marking.adjustments import adjust, described
from ltigrade.exams.marking.decisions import Decision, save_decisions
from ltigrade.exams.marking.history import Change, Repeats, Sources
from ltigrade.exams.marking.marked_sheets import MarkedSheet
from ltigrade.exams.marking.review import Case, with_lapsed
from ltigrade.exams.reports.copied_answers import find_copied_answers
from ltigrade.exams.reports.gradebooks import Gradebook
from ltigrade.exams.reports.grades import write_grades
from ltigrade.exams.store import load_exam
from ltigrade.exams.submissions.collecting import Collector
from ltigrade.exams.submissions.headings import Headings, headings_of
from ltigrade.exams.submissions.matching import MatchedStudent, match_submissions, roster_of
from ltigrade.files.atomic import write_atomically
from ltigrade.progress import report
from ltigrade.workflows.batch import Job, Marker, Outcome, mark_class
from ltigrade.workflows.regrade import ResultsFolder

_Path: TypeAlias = str | os.PathLike[str]

_TABLES_WRITTEN = ("grades.csv", "grades.xlsx", "changes.csv")


class Graded(Struct, frozen=True):
    """What `grade` did. The files are in `folder`."""

    folder: Path
    totals: dict[str, float]  # by student id
    pending: dict[str, float]  # the points that await review, for the students who have any
    maximum: float
    missing: tuple[str, ...]  # students who handed in nothing
    to_review: int  # open rows of review.csv
    changes: tuple[Change, ...] | None  # the marks that moved, or None for a first grading
    adjustments: tuple[str, ...]  # the changes of points and tolerance in force, and the dropped parts
    upload: Path | None
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Graded: {len(self.totals)} students, {self.to_review} answers to review, in {self.folder}>"


def grade(
    folder: _Path,
    files: _Path | Iterable[_Path] = (),
    *,
    out: _Path | None = None,
    repeats: Repeats | None = None,
    encoding: str | None = None,
    id_column: str | None = None,
    gradebook: _Path | None = None,
    column: str | None = None,
    zeros: bool = False,
    scale: bool = False,
    solutions: bool = False,
    pdf: bool = False,
    points: Mapping[str, float | str] | None = None,
    tolerance: Mapping[str, str] | None = None,
    drop: str | Iterable[str] = (),
    restore: str | Iterable[str] = (),
) -> Graded:
    """Grade submissions against the exam that `make` wrote to `folder`.

    Writes `grades.csv`, `grades.xlsx`, `review.csv`, `report.html` and `feedback/ID.html`. Whatever the
    instructor has written in `review.csv` is read first, and kept for every later grading.

    Args:
        files: One or several tables (CSV, TSV, xlsx), answer files, or folders or zips of answer files.
            With none, the last grading's files are read again, in the same way.
        out: The folder for the results and the decisions. By default, `grades` in `folder`.
        repeats: Which of a student's submissions counts: "last" (the default) or "best".
        encoding: The code page of files that are not Unicode, such as "cp1250".
        id_column: The heading of the column that identifies students, if it is not found.
        gradebook: An LMS's export, to be filled in and written as `upload.csv` (or its own suffix).
        column: The gradebook's column for this exam. By default, the one with the exam's title.
        zeros: In the upload, count pending points and missing students as 0.
        scale: In the upload, scale totals to the column's own points.
        solutions: Put the worked solutions in the feedback.
        pdf: Write each student's feedback as a PDF too.
        points: New points by part, such as `{"modes.a": 3}`.
        tolerance: New rounding rules by part, problem or "all", such as `{"modes.c": "2 digits"}`.
            "1 decimal" and "exact" are the other kinds.
        drop: Parts or problems that no longer count.
        restore: Parts or problems to mark as they were issued. Until then, the three changes above hold.

    Returns:
        The `folder`, the `totals` and the `pending` points by student id, the `maximum`, the ids of the
        `missing`, the number of answers `to_review`, the `changes` of marks, the `adjustments` in force, the
        path of the `upload`, and any `warnings`.

    Raises:
        InputError: A file or an option is at fault. Nothing has been written.
    """
    if repeats not in (None, *get_args(Repeats)):
        raise InputError(f"repeats is 'last' or 'best', not '{repeats}'.")
    exam = load_exam(Path(folder))
    home = Path(folder) if Path(folder).is_dir() else Path(folder).parent
    results = ResultsFolder(home / "grades" if out is None else Path(out))
    named = [os.fspath(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    asked = Sources(
        tuple(named), repeats, encoding, id_column, os.fspath(gradebook) if gradebook else None, column
    )
    sources = results.sources(_apart_from_results(asked, results.folder))
    if (sources.column or scale) and not sources.gradebook:
        raise InputError("--column and --scale are for an LMS's export. Name it with --gradebook.")

    headings, decisions = headings_of(exam), results.decisions
    decisions.adjustments = adjust(
        decisions.adjustments, exam, points or {}, tolerance or {}, _several(drop), _several(restore)
    )
    matches, warnings = _read_submissions(exam, headings, sources)
    book = None
    if sources.gradebook:
        students = [matched.student for matched in matches]
        book = Gradebook(Path(sources.gradebook), students, exam.title, sources.column, sources.encoding)
    warnings += results.read_review(headings)

    # All input is good, and writing starts.
    save_decisions(results.folder, decisions)
    policy = sources.repeats or "last"
    bare_exam = structs.replace(exam, variants=())
    marker = Marker(bare_exam, decisions.adjustments, policy, results.folder / "feedback", solutions, pdf)
    outcomes = []
    for outcome in mark_class(marker, _jobs(matches, decisions.answers)):
        outcomes.append(outcome)
        report("Grading", len(outcomes), len(matches))
    del exam, matches  # the largest things in memory
    sheets = [outcome.sheet for outcome in outcomes]
    cases = with_lapsed([case for outcome in outcomes for case in outcome.cases], decisions.answers)
    warnings += [notice for outcome in outcomes for notice in outcome.notices] + _lapses(cases)
    if not any(sheet.attempted for sheet in sheets):
        warnings.append("Every answer is blank. Check that these are the files that students handed in.")
    warnings += results.write_review(cases)
    write_grades(results.folder, sheets)
    warnings += _write_upload(results.folder, book, sheets, zeros, scale)
    _remove_old_feedback(marker.feedback_folder, results.sheets, sheets)
    changes = results.changes(sheets)
    graded = Graded(
        folder=results.folder,
        totals={sheet.id: sheet.total for sheet in sheets},
        pending={sheet.id: sheet.pending for sheet in sheets if sheet.pending},
        maximum=max(sheet.maximum for sheet in sheets),
        missing=tuple(sheet.id for sheet in sheets if not sheet.handed_in),
        to_review=sum(case.status == "open" for case in cases),
        changes=None if changes is None else tuple(changes),
        adjustments=tuple(described(decisions.adjustments)),
        upload=results.folder / book.file_name if book else None,
        warnings=tuple(warnings),
    )
    _write_report(bare_exam, outcomes, graded)
    results.close(sources, sheets, changes)
    return graded


def _several(names: str | Iterable[str]) -> Iterable[str]:
    return [names] if isinstance(names, str) else names


def _apart_from_results(sources: Sources, out: Path) -> Sources:
    """Refuse input that the results would overwrite. The review is read anyway, so naming it is harmless."""
    written = {(out / name).resolve() for name in _TABLES_WRITTEN}
    for path in filter(None, (*sources.files, sources.gradebook)):
        if Path(path).resolve() in written:
            raise InputError(
                f"The results would overwrite {path}. Rename it, or choose another folder with --out."
            )
    review = (out / "review.csv").resolve()
    return structs.replace(
        sources, files=tuple(file for file in sources.files if Path(file).resolve() != review)
    )


def _read_submissions(
    exam: Exam, headings: Headings, sources: Sources
) -> tuple[list[MatchedStudent], list[str]]:
    collector = Collector(headings, roster_of(exam), sources.encoding, sources.id_column)
    for path in {Path(file).resolve(): Path(file) for file in sources.files}.values():
        collector.add(path)
    matches, unplaced = match_submissions(exam, collector.submissions)
    if not any(matched.submissions for matched in matches):
        cause = next(iter(unplaced + collector.notices), "There is no row under the header.")
        raise InputError(f"No submission fits a student of this exam. {cause}")
    warnings = collector.notices + unplaced
    offered = {label for submission in collector.submissions for label in submission.answers}
    if absent := [label for label in headings.labels if label not in offered]:
        warnings.append(
            f"No file has a column or line for these, so they count as blank: {', '.join(absent)}."
        )
    warnings += filter(None, (matched.repeat_notice(sources.repeats or "last") for matched in matches))
    blank = [matched.student.id for matched in matches if matched.attempts() == [{}]]
    if blank and any(any(matched.attempts()) for matched in matches):
        warnings.append(f"Handed in without any answer, so graded 0: {', '.join(blank)}.")
    if missing := [matched.student.id for matched in matches if not matched.submissions]:
        warnings.append(
            f"Missing: no submission from {len(missing)} of {len(matches)}: {', '.join(missing)}."
        )
    return matches, warnings


def _jobs(matches: Sequence[MatchedStudent], decisions: Mapping[str, Decision]) -> list[Job]:
    by_student: dict[str, dict[str, Decision]] = defaultdict(dict)
    for ref, decision in decisions.items():
        by_student[decision.student][ref] = decision
    return [Job(e.student, e.variant, e.attempts(), by_student.get(e.student.id, {})) for e in matches]


def _lapses(cases: Sequence[Case]) -> list[str]:
    lapsed = ", ".join(f"{case.student} {case.label}" for case in cases if case.status == "lapsed")
    about = "Kept in review.csv but not applied, since the answer has changed or no longer counts"
    return [f"{about}: {lapsed}."] if lapsed else []


def _write_upload(
    out: Path, book: Gradebook | None, sheets: Sequence[MarkedSheet], zeros: bool, scale: bool
) -> list[str]:
    if book:
        write_atomically(out / book.file_name, book.filled(sheets, zeros, scale))
    stale = (path for path in sorted(out.glob("upload.*")) if not book or path.name != book.file_name)
    notices = [
        f"{path} is from an earlier grading. Give --gradebook to bring it up to date." for path in stale
    ]
    return notices + (book.notices if book else [])


def _remove_old_feedback(folder: Path, before: Sequence[MarkedSheet], after: Sequence[MarkedSheet]) -> None:
    current = {file_name(sheet.id).casefold() for sheet in after}
    for stem in (file_name(sheet.id) for sheet in before):
        if stem.casefold() not in current:
            for suffix in (".html", ".pdf"):
                (folder / f"{stem}{suffix}").unlink(missing_ok=True)


def _write_report(exam: Exam, outcomes: Sequence[Outcome], graded: Graded) -> None:
    page = class_report_html(
        exam.title,
        [outcome.sheet for outcome in outcomes],
        course=exam.course,
        explanations={key: text for outcome in outcomes for key, text in outcome.explanations.items()},
        copied_answers=find_copied_answers([outcome.traced for outcome in outcomes]),
        changes=graded.changes or (),
        adjustments=graded.adjustments,
        notices=graded.warnings,
        links={student: f"feedback/{file_name(student)}.html" for student in graded.totals},
    )
    write_atomically(graded.folder / "report.html", page)
