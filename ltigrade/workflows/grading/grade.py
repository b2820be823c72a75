"""Grading a class: from submissions to grades, feedback, the review list, the report and the upload."""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias, get_args

from msgspec import Struct, structs

from ltigrade.documents.pages.report import class_report_html
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam
from ltigrade.exams.labels import file_name
from ltigrade.exams.marking.desk.journal import Journals
from ltigrade.exams.marking.records.adjustments import MAX_POINTS, adjust, described
from ltigrade.exams.marking.records.decisions import Decisions
from ltigrade.exams.marking.records.history import Change, Repeats, Sources
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet
from ltigrade.exams.marking.records.upgrade import carry_over
from ltigrade.exams.marking.review import ReviewCase, with_lapsed
from ltigrade.exams.reports import feedback_zip
from ltigrade.exams.reports.copied_answers import find_copied_answers
from ltigrade.exams.reports.gradebooks import Gradebook
from ltigrade.exams.reports.grades import write_grades
from ltigrade.exams.store import load_exam
from ltigrade.exams.submissions.headings import headings_of
from ltigrade.files.atomic import write_atomically
from ltigrade.files.staging import staging_in
from ltigrade.phrases import abridged
from ltigrade.progress import report
from ltigrade.workflows.grading.batch import Job, Marker, Outcome, mark_class
from ltigrade.workflows.grading.intake import Intake, take_in
from ltigrade.workflows.grading.pile import scans_in
from ltigrade.workflows.grading.regrade import ResultsFolder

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
    columns: tuple[str, ...] = ()  # for each table, which columns were taken for ids, names and emails
    feedback_zip: Path | None = None
    to_mark: int = 0  # pending parts of scanned sheets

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
    out_of: float | None = None,
    solutions: bool = False,
    pdf: bool = False,
    points: Mapping[str, float | str] | None = None,
    tolerance: Mapping[str, str] | None = None,
    drop: str | Iterable[str] = (),
    restore: str | Iterable[str] = (),
    marks: _Path | Iterable[_Path] = (),
) -> Graded:
    """Grade submissions against the exam that `make` wrote to `folder`.

    Writes `grades.csv`, `grades.xlsx`, `review.csv`, `report.html` and `feedback/ID.html`. Whatever the
    instructor has written in `review.csv` is read first, and kept for every later grading. A run waits
    for any other in the same folder. If it fails or is interrupted, the folder stays as it was.

    Scanned pages and the marks given at the desk are taken from `folder` too, and need no `files`. A student
    with pages gets them back, marked, as `feedback/ID.pdf`.

    Args:
        files: One or several tables (CSV, TSV, xlsx, ods), answer files, or folders or zips of them.
            With none, the last grading's files are read again, in the same way.
        out: The folder for the results and the decisions. By default, `grades` in `folder`.
        repeats: Which of a student's submissions counts: "last" (the default) or "best".
        encoding: The code page of files that are not Unicode, such as "cp1250".
        id_column: The heading of the column that identifies students, if it is not found.
        gradebook: An LMS's export, whose students and column make `upload.csv`.
        column: The gradebook's column for this exam. By default, the one with the exam's title.
        zeros: In the upload, count pending points and missing students as 0.
        scale: In the upload, scale totals to the column's own points.
        out_of: The maximum of the gradebook's column, to which totals are scaled.
        solutions: Put the worked solutions in the feedback.
        pdf: Write each student's feedback as a PDF too.
        points: New points by part, such as `{"modes.a": 3}`.
        tolerance: New rounding rules by part, problem or "all", such as `{"modes.c": "2 digits"}`.
            "1 decimal" and "exact" are the other kinds.
        drop: Parts or problems that no longer count.
        restore: Parts or problems to mark as they were issued. Until then, the three changes above hold.
        marks: One or several tables of marks that a person gave, with `id` and a column a part, or with `id`,
            `part` and `score`. Later gradings read them again.

    Returns:
        The `folder`, the `totals` and the `pending` points by student id, the `maximum`, the ids of the
        `missing`, the number of answers `to_review`, the `changes` of marks, the `adjustments` in force, the
        paths of the `upload` and the `feedback_zip`, the `columns` that were taken, and any `warnings`.

    Raises:
        InputError: A file or an option is at fault. Nothing has been written.
    """
    if repeats not in (None, *get_args(Repeats)):
        raise InputError(f"repeats is 'last' or 'best', not '{repeats}'.")
    if out_of is not None and not (isinstance(out_of, int | float) and 0 < out_of <= MAX_POINTS):
        raise InputError(f"--out-of is a number above 0 and up to {MAX_POINTS:,}, not {out_of!r}.")
    exam = load_exam(Path(folder))
    home = Path(folder) if Path(folder).is_dir() else Path(folder).parent
    export = os.fspath(gradebook) if gradebook else None
    asked = Sources(_paths(files), repeats, encoding, id_column, export, column, out_of, _paths(marks))
    with staging_in(home / "grades" if out is None else Path(out)) as staging:
        results = ResultsFolder(staging)
        scans, journals = scans_in(home), Journals(home)
        sources = results.sources(_apart_from_results(asked, results.folder), scans is not None)
        if (sources.column or sources.out_of or scale) and not sources.gradebook:
            raise InputError(
                "--column, --out-of and --scale are for an LMS's export. Name it with --gradebook."
            )
        headings, decisions = headings_of(exam), results.decisions
        decisions.adjustments = adjust(
            decisions.adjustments, exam, points or {}, tolerance or {}, _several(drop), _several(restore)
        )
        on_the_review = results.read_review(headings)
        intake = take_in(exam, headings, sources, results, scans)
        on_the_review += carry_over(decisions, results.sheets, intake.matches, headings)
        exam = structs.replace(exam, variants=())  # to be cheap to send to a worker
        policy = sources.repeats or "last"
        marker = Marker(exam, decisions.adjustments, policy, results.new / "feedback", solutions, pdf)
        outcomes = []
        for outcome in mark_class(marker, _jobs(intake, decisions, journals)):
            outcomes.append(outcome)
            report("Grading", len(outcomes), len(intake.matches))
        places = feedback_zip.feedback_places(intake.matches)
        intake.matches.clear()  # the largest thing in memory
        sheets = [outcome.sheet for outcome in outcomes]
        cases = with_lapsed(
            [*intake.cases, *(case for each in outcomes for case in each.cases)], decisions.answers
        )
        warnings = intake.warnings + _unmarked(sheets, intake.marks) + _absences(sheets) + on_the_review
        warnings += [notice for outcome in outcomes for notice in outcome.notices] + _lapses(cases)
        warnings += _on_desk_marks(outcomes)
        results.write_review(cases)
        write_grades(results.new, sheets)
        if book := intake.gradebook:
            write_atomically(results.new / book.file_name, book.filled(sheets, zeros, scale, sources.out_of))
        warnings += _old_uploads(results.folder, book) + (book.notices if book else [])
        if places:
            feedback_zip.write_feedback_zip(results.new, places)
        changes = results.changes(sheets)
        graded = Graded(
            folder=results.folder,
            totals={sheet.id: sheet.total for sheet in sheets},
            pending={sheet.id: sheet.pending for sheet in sheets if sheet.pending},
            maximum=max(sheet.maximum for sheet in sheets),
            missing=tuple(sheet.id for sheet in sheets if not sheet.handed_in),
            to_review=len({case.ref for case in cases if case.status == "open"}),
            changes=None if changes is None else tuple(changes),
            adjustments=tuple(described(decisions.adjustments)),
            upload=results.folder / book.file_name if book else None,
            warnings=tuple(warnings),
            columns=tuple(intake.columns),
            feedback_zip=results.folder / feedback_zip.FILE if places else None,
            to_mark=sum(
                mark.share is None for each in outcomes if each.on_paper for mark in each.sheet.marks
            ),
        )
        write_atomically(results.new / "report.html", _report(exam, outcomes, graded))
        return structs.replace(graded, warnings=(*results.close(sources, sheets, changes), *warnings))


def _paths(files: _Path | Iterable[_Path]) -> tuple[str, ...]:
    return tuple(os.fspath(file) for file in ([files] if isinstance(files, str | os.PathLike) else files))


def _several(names: str | Iterable[str]) -> Iterable[str]:
    return [names] if isinstance(names, str) else names


def _apart_from_results(sources: Sources, out: Path) -> Sources:
    """Refuse input that the results would overwrite. The review is read anyway, so naming it is harmless."""
    written = {(out / name).resolve() for name in _TABLES_WRITTEN}
    for path in filter(None, (*sources.files, *sources.marks, sources.gradebook)):
        if Path(path).resolve() in written:
            raise InputError(
                f"The results would overwrite {path}. Rename it, or choose another folder with --out."
            )
    review = (out / "review.csv").resolve()
    return structs.replace(
        sources, files=tuple(file for file in sources.files if Path(file).resolve() != review)
    )


def _absences(sheets: Sequence[MarkedSheet]) -> list[str]:
    if not any(sheet.attempted for sheet in sheets):
        return ["Every answer is blank. Check that these are the files that students handed in."]
    warnings = []
    if blank := [sheet.id for sheet in sheets if sheet.handed_in and not sheet.attempted]:
        warnings.append(f"Handed in without any answer, so graded 0: {', '.join(blank)}.")
    if missing := [sheet.id for sheet in sheets if not sheet.handed_in]:
        warnings.append(f"Missing: no submission from {len(missing)} of {len(sheets)}: {', '.join(missing)}.")
    return warnings


def _unmarked(sheets: Sequence[MarkedSheet], marks: Mapping[str, Mapping[str, object]]) -> list[str]:
    waiting = [
        f"{sheet.id} {mark.label}"
        for sheet in sheets
        for mark in sheet.marks
        if mark.share is None and mark.label in marks.get(sheet.id, ())
    ]
    return [f"Without a mark yet, and so pending: {abridged(waiting, 20)}."] if waiting else []


def _jobs(intake: Intake, decisions: Decisions, journals: Journals) -> list[Job]:
    by_student = decisions.by_student()
    return [
        Job(
            each.matched.student,
            each.matched.variant,
            each.matched.attempts(),
            by_student[each.matched.student.id],
            intake.pile.desk_marks(each, journals),
            intake.pile.own_pages(each),
            each.matched.held,
            each.matched.variant_known,
            intake.marks.get(each.matched.student.id, {}),
        )
        for each in intake.pile
    ]


def _on_desk_marks(outcomes: Sequence[Outcome]) -> list[str]:
    troubled = defaultdict(list)
    for each in outcomes:
        for label, trouble in each.troubles.items():
            troubled[trouble].append(f"{each.sheet.id} {label}")
    warnings = [
        f"Pending in `ltigrade mark`: {', '.join(where)}. {trouble}" for trouble, where in troubled.items()
    ]
    if overruled := [f"{each.sheet.id} {label}" for each in outcomes for label in each.overruled]:
        warnings.append(
            f"For these, review.csv or a table of marks counts, and the mark from the desk does not: "
            f"{', '.join(overruled)}."
        )
    return warnings


def _lapses(cases: Sequence[ReviewCase]) -> list[str]:
    lapsed = ", ".join(
        f"{case.student or case.answer} {case.label}" for case in cases if case.status == "lapsed"
    )
    about = "Kept in review.csv but not applied, since the answer has changed or no longer counts"
    return [f"{about}: {lapsed}."] if lapsed else []


def _old_uploads(out: Path, book: Gradebook | None) -> list[str]:
    stale = (path for path in sorted(out.glob("upload.*")) if not book or path.name != book.file_name)
    cure = f"Import {book.file_name} instead." if book else "Give --gradebook to bring it up to date."
    return [f"{path} is from an earlier grading. {cure}" for path in stale]


def _report(exam: Exam, outcomes: Sequence[Outcome], graded: Graded) -> str:
    return class_report_html(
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
