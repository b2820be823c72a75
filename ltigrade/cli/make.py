"""The commands that draw problems: `demo`, `init`, `list`, `make`, `key` and `generate`."""

import json
import signal
import sys
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ltigrade.cli.output import columns, progress_bars, quoted, terminal_width, warn
from ltigrade.phrases import counted
from ltigrade.progress import listening

if TYPE_CHECKING:
    from ltigrade.workflows.making.make import Made

_SEED = "The same seed gives the same problems on any machine."
_ENGINE = "auto (TeX where it works, else Typst), latex, typst, or none for the LaTeX sources alone."
_TEMPLATES = "Templates that take the place of the shipped ones."
_OUTPUTS = {
    "sheets.pdf": "every sheet, ready to print double-sided",
    "spare-pages.pdf": "loose pages for extra work",
    "keys.pdf": "every key",
    "markers-key.pdf": "the answers and typical wrong ones, for marking by hand",
    "sheets/": "each student's sheet",
    "keys/": "each student's key",
    "answers.csv": "a blank table for everybody's answers (also answers.xlsx)",
    "answers/": "a blank text form for each student",
    "marks.xlsx": "a blank table for marks given by hand, for `grade --marks`",
    "key.csv": "the keys, laid out as a submission",
    "tex/": "the LaTeX sources",
    "layout.json": "what the page codes mean. Scanning needs it",
    "cache/": "what makes the next run quick. It holds keys, and may be deleted",
    "exam.json": "all that grading needs. It holds the seed, so keep it private",
}


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path("ltigrade-demo"),
    engine: Annotated[str, typer.Option(metavar="NAME", help=_ENGINE)] = "auto",
) -> None:
    """Make a small exam and grade sample answers, as a first look.

    \b
    Examples:
      ltigrade demo
      ltigrade demo --out trial
    """
    from ltigrade.workflows.demo import run_demo

    with progress_bars():
        shown = run_demo(out, engine)
    warn(shown.made.warnings)
    print(f"Made {shown.made.sheets} different sheets from the starter bank, and graded sample answers:\n")
    columns([(name, f"{total:g} of {shown.made.points:g}", note) for name, total, note in shown.marks])
    print("\nLook at:\n")
    columns([(str(path), about) for path, about in shown.places if path.exists()])
    print("\nNext, `ltigrade init` writes a bank and a roster for an exam of your own.")


def init(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Where to write them. By default, here.")
    ] = Path(),
    bank: Annotated[
        str | None, typer.Option(metavar="NAME", help="Copy this bank from `ltigrade list` instead.")
    ] = None,
) -> None:
    """Write a commented starter bank and a sample roster.

    \b
    Examples:
      ltigrade init
      ltigrade init week3 --bank midterm
    """
    from ltigrade.workflows.init import write_starter

    copy, roster = write_starter(folder, bank)
    print(f"The bank is {copy}, and the roster {roster}. Edit them, or try them as they are:\n")
    print(f"  ltigrade preview {quoted(copy)}")
    print(f"  ltigrade make {quoted(copy)} --roster {quoted(roster)} --out {quoted(folder / 'exam')}")


def list_command() -> None:
    """List the problem types and the bundled banks.

    Each type has its givens and methods. A given in brackets may be left out.

    \b
    Example:
      ltigrade list
    """
    from ltigrade.exams.bank.bank import bundled_banks
    from ltigrade.problems.core.registry import TOPICS, all_types

    width = max(map(len, all_types())) + 2

    def row(name: str, text: str, hanging: int = 0) -> None:
        first, later = f"  {name:{width}}", " " * (2 + width + hanging)
        room = max(terminal_width(), 60)
        print(textwrap.fill(text, room, initial_indent=first, subsequent_indent=later))

    for topic in TOPICS:
        print(topic.capitalize())
        for problem_type in (
            problem_type for problem_type in all_types().values() if problem_type.topic == topic
        ):
            givens = (
                f"[{g.name}]" if g.optional or g.stand_ins or g.default is not None else g.name
                for g in problem_type.takes
                if g.kind != "conditions"
            )
            row(problem_type.name, problem_type.title)
            row("", f"  givens: {' '.join(givens)}", hanging=4)
            if problem_type.methods:
                row("", f"  methods: {', '.join(problem_type.methods)}", hanging=4)
        print()
    print("Bundled banks")
    for name, bank in bundled_banks().items():
        row(name, bank.description or bank.title)


def make(
    bank: Annotated[str, typer.Argument(metavar="BANK", help="A TOML file, or a name from `ltigrade list`.")],
    roster: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A class list (CSV, TSV, xlsx or ods): a sheet for each student."),
    ] = None,
    variants: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="This many versions, lettered A, B, ... A roster is their class list."
        ),
    ] = None,
    seed: Annotated[
        str | None, typer.Option(metavar="TEXT", help=f"{_SEED} By default a secret one is drawn.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to write to. By default, BANK-exam.")
    ] = None,
    engine: Annotated[str, typer.Option(metavar="NAME", help=_ENGINE)] = "auto",
    keys: Annotated[
        str,
        typer.Option(
            metavar="KIND",
            help="full (worked, with a marker's key), brief (answers and main results) or none.",
        ),
    ] = "full",
    force: Annotated[
        bool, typer.Option("--force", help="Allow problems already issued in DIR to be replaced or removed.")
    ] = False,
    templates: Annotated[Path | None, typer.Option(metavar="DIR", help=_TEMPLATES)] = None,
    encoding: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The roster's code page, such as cp1250, if not Unicode."),
    ] = None,
    id_column: Annotated[
        str | None, typer.Option(metavar="HEADING", help="The roster's column of ids, if another is taken.")
    ] = None,
    scannable: Annotated[
        bool, typer.Option("--scannable", help="Put codes on every page, for `ltigrade scan`.")
    ] = False,
    copies: Annotated[
        int | None,
        typer.Option(metavar="N", help="Numbered copies of scannable versions. By default, one a student."),
    ] = None,
) -> None:
    """Make an exam: a different sheet and worked key for each student.

    The sheets come first, and can be printed while the keys are worked. Run it again with a late student
    in the roster, and everyone else keeps the same problems.

    \b
    Examples:
      ltigrade make quiz.toml --roster class.csv --out quiz1
      ltigrade make midterm --variants 4 --keys brief
      ltigrade make midterm --roster class.csv --scannable
    """
    from ltigrade.workflows.making.make import make as make_exam

    told: list[str] = []

    def tell(news: str, warnings: Sequence[str]) -> None:
        print(news, flush=True)
        warn(warnings)
        told.extend(warnings)

    with _tidy_termination(), progress_bars(), listening(tell):
        made = make_exam(
            bank,
            roster=roster,
            variants=variants,
            seed=seed,
            out=out,
            engine=engine,
            force=force,
            templates=templates,
            encoding=encoding,
            id_column=id_column,
            scannable=scannable,
            copies=copies,
            keys=keys,
        )
    _summarise(made)
    warn([warning for warning in made.warnings if warning not in told])


def key(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder that `make` wrote, or its exam.json.")
    ],
    who: Annotated[str, typer.Argument(metavar="ID", help="A student's id, or the variant on a sheet.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write. By default, key-ID.pdf.")
    ] = None,
    engine: Annotated[
        str, typer.Option(metavar="NAME", help="auto (TeX where it works, else Typst), latex or typst.")
    ] = "auto",
    templates: Annotated[Path | None, typer.Option(metavar="DIR", help=_TEMPLATES)] = None,
) -> None:
    """Typeset one student's full key, at any time after `make`.

    \b
    Example:
      ltigrade key quiz1 s1234
    """
    from ltigrade.workflows.making.key import write_key

    path, warnings = write_key(folder, who, out, engine, templates)
    warn(warnings)
    print(path)


def generate(
    type: Annotated[str, typer.Argument(metavar="TYPE", help="A problem type from `ltigrade list`.")],
    structure: Annotated[
        str | None,
        typer.Option(
            metavar="S",
            help="distinct, complex, repeated, defective, nilpotent, mixed, or blocks: 'J2(a) + C1(-1+2i)'.",
        ),
    ] = None,
    size: Annotated[int | None, typer.Option(metavar="N", help="The number of states, 1 to 6.")] = None,
    time: Annotated[str | None, typer.Option(metavar="T", help="continuous or discrete.")] = None,
    difficulty: Annotated[str | None, typer.Option(metavar="D", help="easy, medium or hard.")] = None,
    model: Annotated[
        str | None, typer.Option(metavar="M", help="Give the system as matrices, G or equation.")
    ] = None,
    input: Annotated[
        str | None, typer.Option(metavar="KIND", help="step, ramp, sinusoid and so on, or none.")
    ] = None,
    uncontrollable_modes: Annotated[
        int | None, typer.Option(metavar="N", help="How many modes the input does not reach.")
    ] = None,
    unobservable_modes: Annotated[
        int | None, typer.Option(metavar="N", help="How many modes the output does not see.")
    ] = None,
    hidden_stable: Annotated[
        bool | None, typer.Option("--hidden-stable/--hidden-unstable", help="Whether those modes all decay.")
    ] = None,
    count: Annotated[int, typer.Option(metavar="N", help="How many problems to draw.")] = 1,
    seed: Annotated[str | None, typer.Option(metavar="TEXT", help=_SEED)] = None,
) -> None:
    """Draw problems of one type, as JSON.

    Each line is a request for `check --jsonl`, with its key as the answer.

    \b
    Examples:
      ltigrade generate expm --structure complex --count 5
      ltigrade generate jordan_form --structure "J2(a) + J1(-1)" --seed week3
      ltigrade generate matrix_power --count 20 | ltigrade check --jsonl -
    """
    from ltigrade.workflows.generate import generate as draw

    with warnings.catch_warnings(record=True) as caught, progress_bars(wanted=count >= 200):
        warnings.simplefilter("always", UserWarning)
        requests = draw(
            type,
            structure=structure,
            size=size,
            time=time,
            difficulty=difficulty,
            model=model,
            input=input,
            uncontrollable_modes=uncontrollable_modes,
            unobservable_modes=unobservable_modes,
            hidden_stable=hidden_stable,
            count=count,
            seed=seed,
        )
    for request in requests:
        print(json.dumps(request))
    warn([str(warning.message) for warning in caught])


@contextmanager
def _tidy_termination() -> Iterator[None]:
    """`kill` then undoes what Ctrl-C undoes."""
    handler = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, handler)


def _summarise(made: "Made") -> None:
    setter = {"latex": "set by LaTeX", "typst": "set by Typst"}.get(made.engine, "without PDFs")
    print(f"Made {counted(made.sheets, 'sheet')} of {counted(made.points, 'point')}, {setter}.")
    if made.columns:
        print(made.columns)
    if made.kept:
        print(f"Issued before, with the same problems: {made.kept}. New: {made.sheets - made.kept}.")
    print()
    spreads = [
        (each.problem, f"{each.different} of {each.sheets}", f"{each.easiest:+z.0%} to {each.hardest:+z.0%}")
        for each in made.spreads
    ]
    columns([("Problem", "Different", "Spread of effort about the median"), *spreads])
    print(f"\nIn {made.folder}:\n")
    columns([(name, about) for name, about in _OUTPUTS.items() if (made.folder / name).exists()])
    command = "scan" if (made.folder / "layout.json").exists() else "grade"
    print(f"\nWhen answers come back: ltigrade {command} {quoted(made.folder)} FILE...")


COMMANDS = [demo, init, list_command, make, key, generate]
