"""The `grade` command."""

import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from ltigrade.cli.output import columns, next_command, progress_bars, warn
from ltigrade.errors import InputError
from ltigrade.phrases import counted

if TYPE_CHECKING:
    from ltigrade.exams.marking.records.history import Change, Repeats
    from ltigrade.workflows.grading.grade import Graded

_MOST_WARNINGS = 40
_LONGEST_WARNING = 600
_MOST_CHANGES = 20


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def grade(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `ltigrade make` wrote.")],
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="FILE",
            help="Tables, students' files, or folders or an LMS's zips of them. Leave out to regrade.",
        ),
    ] = None,
    marks: Annotated[
        list[Path] | None, _option("FILE", "A table of marks that a person gave, such as marks.xlsx.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder for results. By default, grades/ in the exam's folder."),
    ] = None,
    repeats: Annotated[
        str | None,
        _option("last|best", "Which of a student's submissions counts. By default, the last."),
    ] = None,
    id_column: Annotated[str | None, _option("HEADING", "The column that identifies students.")] = None,
    encoding: Annotated[str | None, _option("NAME", "The code page, such as cp1250, if not Unicode.")] = None,
    gradebook: Annotated[
        Path | None,
        _option("FILE", "Your Canvas, Moodle, Blackboard or Brightspace export, to fill in."),
    ] = None,
    column: Annotated[str | None, _option("HEADING", "The gradebook's column for this exam.")] = None,
    zeros: Annotated[
        bool, typer.Option("--zeros", help="Count pending points and missing students as 0.")
    ] = False,
    scale: Annotated[bool, typer.Option("--scale", help="Scale totals to the column's own points.")] = False,
    out_of: Annotated[float | None, _option("N", "The column's maximum, to which totals are scaled.")] = None,
    solutions: Annotated[bool, typer.Option("--solutions", help="Add worked solutions to feedback.")] = False,
    pdf: Annotated[bool, typer.Option("--pdf", help="Write each student's feedback as a PDF too.")] = False,
    points: Annotated[list[str] | None, _option("PART=N", "Change a part's points.")] = None,
    tolerance: Annotated[
        list[str] | None,
        _option(
            "PART=RULE",
            "Change the rounding rule, as in 2digits, 1decimal or exact. PART may be all.",
        ),
    ] = None,
    drop: Annotated[list[str] | None, _option("PART", "Stop counting a part or a problem.")] = None,
    restore: Annotated[
        list[str] | None, _option("PART", "Undo those changes, which otherwise hold from now on.")
    ] = None,
) -> None:
    """Grade an exam: marks, feedback and a class report.

    Answers that need you are listed in review.csv. Fill that in, or run `ltigrade mark`, and grade again.
    Your decisions are kept, and you see whose marks moved. Scanned pages need no FILE.

    \b
    Examples:
      ltigrade grade quiz1 responses.xlsx
      ltigrade grade quiz1 submissions.zip --gradebook canvas.csv --solutions
      ltigrade grade quiz1 --marks quiz1/marks.xlsx
      ltigrade grade quiz1 --drop modes.b --tolerance modes.c=2digits
    """
    from ltigrade.workflows.grading.grade import grade as grade_exam

    with progress_bars():
        graded = grade_exam(
            folder,
            files or (),
            out=out,
            repeats=cast("Repeats | None", repeats),
            encoding=encoding,
            id_column=id_column,
            gradebook=gradebook,
            column=column,
            zeros=zeros,
            scale=scale,
            out_of=out_of,
            solutions=solutions,
            pdf=pdf,
            points=_pairs("--points", points, "modes.a=3"),
            tolerance=_pairs("--tolerance", tolerance, "modes.c=2digits"),
            drop=drop or (),
            restore=restore or (),
            marks=marks or (),
        )
    _summarise(graded)
    if graded.to_review:
        again = next_command("grade", folder, out)
        print(f"\nFill in a corrected answer or a score in review.csv, then run: {again}")
    if graded.to_mark:
        desk = next_command("mark", folder, out)
        print(f"\nStill to be marked on paper: {counted(graded.to_mark, 'part')}. Run: {desk}")
    sys.stdout.flush()
    _warn_briefly(graded.warnings)


def _pairs(flag: str, settings: list[str] | None, example: str) -> dict[str, str]:
    for setting in settings or ():
        if "=" not in setting:
            raise InputError(f"{flag} takes a part and a value, as in {flag} {example}, not '{setting}'.")
    return {part.strip(): value for part, _, value in (each.partition("=") for each in settings or ())}


def _summarise(graded: "Graded") -> None:
    unmarked = sum(points >= graded.maximum for points in graded.pending.values())
    handed_in = len(graded.totals) - len(graded.missing) - unmarked
    students = counted(len(graded.totals), "student")
    if handed_in:
        mean = round(sum(graded.totals.values()) / handed_in, 1)
        print(f"Graded {handed_in:,} of {students}: mean {mean:g} of {graded.maximum:g} points.")
    else:
        print(f"Graded 0 of {students}: nobody has a mark yet.")
    if graded.pending:
        points = counted(sum(graded.pending.values()), "point")
        print(f"Pending, and not in the totals yet: {points} of {counted(len(graded.pending), 'student')}.")
    for line in graded.columns[:_MOST_CHANGES]:
        print(line)
    if graded.adjustments:
        print(f"In force: {'; '.join(graded.adjustments)}.")
    if graded.changes is not None:
        _show_changes(graded.changes)
    review = f"{counted(graded.to_review, 'answer')} to settle" if graded.to_review else "nothing to settle"
    outputs = [
        ("grades.csv", "the marks (also grades.xlsx)"),
        ("report.html", "how the class did"),
        ("feedback/", "a page for each student"),
        ("review.csv", review),
    ]
    if graded.changes:
        outputs.append(("changes.csv", "every mark that moved, and why"))
    if graded.upload:
        outputs.append((graded.upload.name, "the marks, to import into your LMS"))
    if graded.feedback_zip:
        outputs.append((graded.feedback_zip.name, "the feedback, laid out as the submissions came"))
    print(f"\nIn {graded.folder}:\n")
    columns(outputs)


def _show_changes(changes: "tuple[Change, ...]") -> None:
    from ltigrade.files.tables import number_text

    def move(before: float | None, after: float | None) -> str:
        return " -> ".join("none" if each is None else number_text(each) for each in (before, after))

    if not changes:
        print("No mark moved since the last grading.")
        return
    students = len({change.student for change in changes})
    print(f"Marks moved for {counted(students, 'student')} since the last grading:\n")
    if len(changes) <= _MOST_CHANGES:
        rows = [
            (c.student, c.label, move(c.before, c.after), move(c.total_before, c.total_after), c.why)
            for c in changes
        ]
        columns([("Student", "Part", "Mark", "Total", "Why"), *rows])
    else:
        causes = Counter((change.label, change.why) for change in changes).most_common(_MOST_CHANGES)
        columns([("Part", "Students", "Why"), *((label, str(count), why) for (label, why), count in causes)])


def _warn_briefly(warnings: tuple[str, ...]) -> None:
    shown = [
        text if len(text) <= _LONGEST_WARNING else f"{text[:_LONGEST_WARNING]}... (all are in report.html)"
        for text in warnings
    ]
    if len(shown) > _MOST_WARNINGS:  # the last ones sum up the class and the upload
        half = _MOST_WARNINGS // 2
        shown[half:-half] = [f"{len(shown) - _MOST_WARNINGS:,} more are in report.html."]
    warn(shown)


COMMANDS = [grade]
