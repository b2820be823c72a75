"""`ltigrade check`."""

import json
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, BinaryIO

import typer

from ltigrade.errors import InputError

_LONGEST_LINE = 2**20

GivenArguments = Annotated[
    list[str] | None, typer.Argument(metavar="NAME=VALUE...", help="The givens, such as A='[0 1; -2 -3]'.")
]


def named_values(arguments: list[str] | None) -> dict[str, str]:
    values: dict[str, str] = {}
    for argument in arguments or ():
        name, equals, text = argument.partition("=")
        if not equals or not name.strip().isidentifier():
            raise InputError(
                f"'{argument[:60]}' is not NAME=VALUE. Quote a value with spaces: A='[0 1; -2 -3]'."
            )
        if name.strip() in values:
            raise InputError(f"{name.strip()} is given twice. Give it once.")
        values[name.strip()] = text
    return values


def _lines(file: BinaryIO) -> Iterator[bytes | None]:
    """Each line, or None for one that is too long, which is never held whole."""
    while line := file.readline(_LONGEST_LINE):
        whole = line.endswith(b"\n") or len(line) < _LONGEST_LINE
        while not whole and (rest := file.readline(_LONGEST_LINE)) and not rest.endswith(b"\n"):
            pass
        yield line if whole else None


def _check_stream(source: str) -> None:
    from ltigrade.grading.result import Result
    from ltigrade.workflows.check import check_line

    too_long = Result(
        "unreadable", None, feedback="The line passes the limit of 1 MB (and 20,000 characters an answer)."
    )
    with nullcontext(sys.stdin.buffer) if source == "-" else Path(source).open("rb") as file:
        for line in _lines(file):
            if line is None or line.strip():
                print(json.dumps(too_long.to_dict()) if line is None else check_line(line), flush=True)


def check(
    type: Annotated[str | None, typer.Argument(metavar="TYPE", help="A type from `ltigrade list`.")] = None,
    givens: GivenArguments = None,
    answer: Annotated[
        list[str] | None, typer.Option(help="The answer; FIELD=TEXT once for each of several.")
    ] = None,
    jsonl: Annotated[
        str | None, typer.Option(metavar="FILE", help="Check a request a line; - is standard input.")
    ] = None,
    digits: Annotated[int, typer.Option(help="Significant digits that a rounded answer needs.")] = 3,
    decimals: Annotated[int | None, typer.Option(help="Decimal places, in place of digits.")] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Refuse rounding.")] = False,
    decimal_comma: Annotated[bool, typer.Option("--decimal-comma", help="Read 0,5 as a half.")] = False,
    real_form: Annotated[bool, typer.Option("--real-form", help="Refuse i in a real answer.")] = False,
    feedback: Annotated[str, typer.Option(help="verdict, hint or full.")] = "hint",
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Check an answer, or a stream of them. Exits 0 if one answer is correct, and 1 if it is not.

    \b
    ltigrade check expm A='[0 1; 0 0]' --answer '[1 t; 0 1]'
    ltigrade check diagonalize A='[0 1; -2 -3]' --answer 'T=[1 1; -1 -2]' --answer 'J=[-1 0; 0 -2]'
    ltigrade generate expm --count 3 | ltigrade check --jsonl -
    """
    if jsonl is not None:
        if (
            type
            or answer
            or (digits, decimals, feedback) != (3, None, "hint")
            or exact
            or decimal_comma
            or real_form
        ):
            raise InputError(
                "With --jsonl, each line holds its own type, givens, answer and options. Give nothing else."
            )
        return _check_stream(jsonl)
    if type is None or answer is None:
        raise InputError(
            "Give a type, its givens and --answer: ltigrade check expm A='[0 1; 0 0]' --answer '[1 t; 0 1]'."
        )
    from ltigrade.grading.options import read_options
    from ltigrade.workflows.check import problem_of

    asked = problem_of(type, named_values(givens))
    settings = {"digits": digits, "decimals": decimals, "exact": exact, "decimal_comma": decimal_comma}
    options = read_options(settings | {"real_form": real_form, "feedback": feedback})
    result = asked.check(answer[0] if len(answer) == 1 else named_values(answer), options)
    if result.verdict == "error":
        raise InputError(result.feedback)
    if as_json:
        print(json.dumps(result.to_dict()))
    else:
        print(f"{result.verdict} (score {result.score:g})" if result.verdict == "partial" else result.verdict)
        fields = result.read_as if isinstance(result.read_as, dict) else {"": result.read_as}
        if result.read_as:
            print(
                "Read as:",
                ", ".join(f"{name} = {text}" if name else str(text) for name, text in fields.items()),
            )
        if result.feedback not in ("Correct.", "Not correct."):
            print(result.feedback)
    raise typer.Exit(0 if result.correct else 1)


COMMANDS = [check]
