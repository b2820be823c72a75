"""The `ltigrade` command."""

import os
import sys
from importlib import import_module
from io import TextIOWrapper
from typing import Annotated

import typer

from ltigrade.errors import LtigradeError

_MODULES = ("make", "grade", "check", "solve", "practice", "serve", "lms", "export")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ltigrade {version('ltigrade')}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Draw, typeset and grade linear-systems exercises. Start with `ltigrade demo`."""


def build(command: str = "") -> typer.Typer:
    """The whole command, or only the module named `command`, which starts sooner."""
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_overview)
    for module in [command] if command in _MODULES else _MODULES:
        try:
            entries = import_module(f"ltigrade.cli.{module}").COMMANDS
        except ModuleNotFoundError as missing:  # PENDING
            if missing.name != f"ltigrade.cli.{module}":
                raise
            continue
        for entry in entries:
            if isinstance(entry, typer.Typer):
                app.add_typer(entry)
            else:
                app.command(entry.__name__.strip("_").removesuffix("_command"))(entry)
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            # A file or pipe gets UTF-8 in any locale; a terminal gets what it can show.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        build(sys.argv[1] if len(sys.argv) > 1 else "")(prog_name="ltigrade")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (LtigradeError, OSError) as fault:
        path = fault.filename if isinstance(fault, OSError) else None
        print("Error:", f"{path}: {getattr(fault, 'strerror', '')}." if path else fault, file=sys.stderr)
        sys.exit(2)
