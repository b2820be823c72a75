"""`ltigrade solve`."""

import json
import shutil
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ltigrade.cli.check import named_values
from ltigrade.cli.output import warn
from ltigrade.files.atomic import write_atomically


class Format(StrEnum):
    text = "text"
    latex = "latex"
    json = "json"
    pdf = "pdf"


def solve(
    type: Annotated[str, typer.Argument(metavar="TYPE", help="A type from `ltigrade list`.")],
    givens: Annotated[
        list[str] | None, typer.Argument(metavar="NAME=VALUE", help="A given, such as A='[0 1; -2 -3]'.")
    ] = None,
    method: Annotated[str | None, typer.Option(metavar="NAME", help="A method from `ltigrade list`.")] = None,
    format: Annotated[
        Format, typer.Option(metavar="NAME", help="text, latex, json, or pdf, which has plots too.")
    ] = Format.text,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where to write. By default, a PDF goes to solution.pdf."),
    ] = None,
) -> None:
    """Work your own problem step by step.

    \b
    Examples:
      ltigrade solve expm A='[0 1; -2 -3]' --method laplace
      ltigrade solve state_response A='[0 1; -2 -3]' B='[0; 1]' u=1 --format pdf
    """
    from ltigrade.workflows.check import problem_of

    solution = problem_of(type, named_values(givens)).solution(method, plots=format is Format.pdf)
    content: str | bytes
    if format is Format.text:
        from ltigrade.documents.terminal import solution_text

        content = solution_text(solution, max(60, min(shutil.get_terminal_size().columns, 110))) + "\n"
    elif format is Format.json:
        from ltigrade.workflows.solve import solution_dict

        content = json.dumps(solution_dict(solution), indent=2) + "\n"
    elif format is Format.latex:
        from ltigrade.documents.booklets import solution_latex

        content = solution_latex(solution)
    else:
        from ltigrade.documents.booklets import solution_pdf

        content, warnings = solution_pdf(solution)
        warn(warnings)
    if out is None and isinstance(content, str):
        sys.stdout.write(content)
    else:
        path = out or Path("solution.pdf")
        write_atomically(path, content)
        print(path)


COMMANDS = [solve]
