"""The `export` command."""

from pathlib import Path
from typing import Annotated

import typer

from ltigrade.cli.output import columns, progress_bars, quoted, warn
from ltigrade.errors import InputError
from ltigrade.files.atomic import write_atomically
from ltigrade.suggestions import did_you_mean

_FILES = {"gradescope": "gradescope.zip", "moodle": "moodle.xml", "qti": "qti.zip"}
_NEXT = {
    "gradescope": "Upload it as the autograder of a programming assignment that is worth these points.",
    "moodle": "Import it into the question bank as Moodle XML. Then give a quiz one random question\n"
    "from each category, with these points.",
    "qti": "Import it into Canvas as a QTI .zip file. The quiz draws one question from each pool.",
}


def export(
    format: Annotated[str, typer.Argument(metavar="FORMAT", help="gradescope, moodle, or qti for Canvas.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `ltigrade make` wrote.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="The file to write, or a folder for it. By default, the exam's."),
    ] = None,
    visibility: Annotated[
        str | None,
        typer.Option(
            metavar="WHEN",
            help="When Gradescope shows marks and feedback: visible, after_due_date (the default), "
            "after_published or hidden.",
        ),
    ] = None,
) -> None:
    """Export an exam for Gradescope, Moodle or Canvas to mark.

    You need no server. Gradescope runs this grader on each student's answer file. Moodle and Canvas get pools
    of variants that ask for numbers and choices, and you are told of any part that cannot be asked so.

    \b
    Examples:
      ltigrade export gradescope quiz1 --visibility after_published
      ltigrade export moodle quiz1
      ltigrade export qti quiz1 --out canvas.zip
    """
    from ltigrade.exports.exported import exam_as_marked

    if format not in _FILES:
        advice = "Canvas imports 'qti'." if format.lower() == "canvas" else did_you_mean(format, _FILES)
        raise InputError(f"There is no export format '{format}'. {advice}")
    if visibility is not None and format != "gradescope":
        raise InputError("--visibility is for gradescope. Moodle and Canvas have it in the quiz's settings.")
    home = folder if folder.is_dir() else folder.parent
    exam, changes = exam_as_marked(folder, home / "grades")
    path = _destination(out or home, _FILES[format])
    if format == "gradescope":
        from ltigrade.exports.gradescope import export_gradescope

        exported = export_gradescope(exam, "after_due_date" if visibility is None else visibility)
    else:
        from ltigrade.exports.moodle import export_moodle
        from ltigrade.exports.qti import export_qti

        with progress_bars():
            exported = (export_moodle if format == "moodle" else export_qti)(exam)
    write_atomically(path, exported.content)
    print(f"Wrote {quoted(path)}. Keep it from students: it gives the answers.")
    columns(exported.table)
    if changes:
        print(f"As in the grading, {'; '.join(changes)}.")
    print(_NEXT[format])
    warn(exported.warnings)


def _destination(place: Path, usual: str) -> Path:
    if place.is_dir():
        return place / usual
    suffix = Path(usual).suffix
    if place.exists() and place.suffix.lower() != suffix:
        raise InputError(
            f"{place} exists and is not a {suffix} file, so it was left alone. Choose another --out."
        )
    return place


COMMANDS = [export]
