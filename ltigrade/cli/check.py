"""`ltigrade check`. It uses click directly, since loading typer takes longer than the check does."""

import json
import sys
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from io import BufferedReader, TextIOWrapper
from typing import cast

import click
from msgspec.structs import replace

from ltigrade.errors import InputError
from ltigrade.files.atomic import as_typed
from ltigrade.grading.result import Result

_LONGEST_LINE = 2**20


def named_values(arguments: Sequence[str] | None) -> dict[str, str]:
    values: dict[str, str] = {}
    for argument in arguments or ():
        name, equals, text = argument.partition("=")
        if not equals or not name.strip().isidentifier():
            raise InputError(
                f"'{argument[:60]}' is not NAME=VALUE. Quote a value with spaces: A='[0 1; -2 -3]'."
            )
        if name.strip() in values:
            raise InputError(f"{name.strip()} is given twice. Give it once.")
        values[name.strip()] = as_typed(text)
    return values


def _lines(file: BufferedReader) -> Iterator[bytes | None]:
    """Each line in UTF-8, or None for one that is too long, which is never held whole."""
    # PowerShell writes UTF-16. Bytes that are not UTF-8 pass through, to be refused with their line.
    wide = file.peek(2)[:2] in (BOM_UTF16_LE, BOM_UTF16_BE)
    text = TextIOWrapper(file, "utf-16" if wide else "utf-8", "replace" if wide else "surrogateescape")
    while line := text.readline(_LONGEST_LINE):
        whole = line.endswith("\n") or len(line) < _LONGEST_LINE
        while not whole and (rest := text.readline(_LONGEST_LINE)) and not rest.endswith("\n"):
            pass
        yield line.encode(errors="surrogateescape") if whole else None


def _check_stream(source: str) -> None:
    from ltigrade.workflows.check import check_line

    too_long = Result(
        "unreadable", None, feedback="The line passes the limit of 1 MB (and 20,000 characters an answer)."
    )
    with nullcontext(sys.stdin.buffer) if source == "-" else open(source, "rb") as file:  # noqa: PTH123  # pathlib is slow to load
        for line in _lines(cast(BufferedReader, file)):
            if line is None or line.strip():
                print(json.dumps(too_long.to_dict()) if line is None else check_line(line), flush=True)


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("type", required=False)
@click.argument("givens", nargs=-1, metavar="[NAME=VALUE]...")
@click.option("--answer", multiple=True, help="The answer; FIELD=TEXT once for each of several.")
@click.option("--working", metavar="FILE", help="Check a page of working too; - is standard input.")
@click.option("--jsonl", metavar="FILE", help="Check a request a line; - is standard input.")
@click.option("--digits", type=int, metavar="N", help="Significant digits that a rounded answer needs (3).")
@click.option("--decimals", type=int, metavar="N", help="Decimal places, in place of digits.")
@click.option("--exact", is_flag=True, help="Refuse rounding.")
@click.option("--decimal-comma", is_flag=True, help="Read 0,5 as a half.")
@click.option("--real-form", is_flag=True, help="Refuse i in a real answer.")
@click.option("--feedback", metavar="LEVEL", help="verdict, hint (the default) or full.")
@click.option("--ask", metavar="FIELDS", help="Mark only these fields of the answer: J, or A,B.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def check(
    type: str | None,
    givens: Sequence[str],
    answer: Sequence[str],
    working: str | None,
    jsonl: str | None,
    as_json: bool,
    **flags: object,
) -> None:
    """Check an answer, a page of working, or a stream of requests.

    `ltigrade list` shows each TYPE with its givens. One check exits 0 if it is correct, and 1 if it is not.

    \b
    Examples:
      ltigrade check expm A='[0 1; 0 0]' --answer '[1 t; 0 1]'
      ltigrade check lu A='[1 2; 2 5]' --answer 'L=[1 0; 2 1], U=[1 2; 0 1]'
      ltigrade check expm A='[0 1; -2 -3]' --working page.txt
      ltigrade generate expm --count 3 | ltigrade check --jsonl -
    """
    settings = {name: value for name, value in flags.items() if value is not None and value is not False}
    if jsonl is not None:
        if type or answer or working or settings:
            raise InputError("With --jsonl, each line holds its own problem and options. Give nothing else.")
        return _check_stream(jsonl)
    if type is None or not (answer or working):
        example = "ltigrade check expm A='[0 1; 0 0]' --answer '[1 t; 0 1]'"
        raise InputError(f"Give a type, its givens and an answer: {example}")
    from ltigrade.grading.options import read_options
    from ltigrade.workflows.check import check_alone, problem_of

    typed = as_typed(answer[0]) if len(answer) == 1 else named_values(answer)
    options = read_options(settings)
    posed, page = problem_of(type, named_values(givens), options.ask), _page(working) if working else None
    result = check_alone(posed, typed, page, options)
    if result.verdict == "error":
        raise InputError(result.feedback)
    print(json.dumps(result.to_dict()) if as_json else _in_words(result, page or "", bool(answer)))
    verdicts = {line.verdict for line in result.working or ()}
    sys.exit(0 if result.correct or (not answer and verdicts - {"unread"} == {"correct"}) else 1)


def _page(source: str) -> str:
    from pathlib import Path

    from ltigrade.files.decoding import read_file
    from ltigrade.files.texts.reading import read_text

    data = sys.stdin.buffer.read(_LONGEST_LINE) if source == "-" else read_file(Path(source))
    return read_text(data, source).text


def _in_words(result: Result, page: str, is_answered: bool) -> str:
    if result.working:
        from ltigrade.documents.terminal import working_text

        verdict = [_in_words(replace(result, working=None), "", True)] * is_answered
        return "\n\n".join([working_text(result.working, page), *verdict])
    lines = [f"partial (score {result.score:g})" if result.verdict == "partial" else result.verdict]
    if isinstance(result.read_as, dict):
        lines.append("Read as: " + ", ".join(f"{name} = {text}" for name, text in result.read_as.items()))
    elif result.read_as:
        lines.append(f"Read as: {result.read_as}")
    if result.explanation or result.rounded or result.verdict not in ("correct", "incorrect"):
        lines.append(result.feedback)
    return "\n".join(lines)
