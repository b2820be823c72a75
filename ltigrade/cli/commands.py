"""Every command, gathered into one typer application."""

from importlib import import_module
from typing import Annotated

import typer

from ltigrade.cli.help import PlainCommand, plain_application

_MODULES = (
    "make", "preview", "scan", "mark", "grade", "check", "solve", "practice", "serve", "lms", "export",
)  # fmt: skip
_SECTIONS = {
    "For instructors": ("demo", "init", "list", "preview", "make", "key", "scan", "mark", "grade"),
    "For students": ("check", "solve", "practice", "serve"),
    "For an LMS and for scripts": ("lms", "export", "generate"),
}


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
    """Draw, typeset and grade linear-systems exercises.

    Start with `ltigrade demo`. `ltigrade COMMAND --help` gives a command's options and examples.
    """


def _check(context: typer.Context) -> None:
    """Check an answer, a page of working, or a stream of requests."""
    from ltigrade.cli.check import check

    check(context.args, prog_name="ltigrade check")


def build(command: str = "") -> typer.Typer:
    """The whole command, or only the module named `command`, which starts sooner."""
    app = plain_application(_SECTIONS)
    app.callback()(_overview)
    for module in [command] if command in _MODULES else _MODULES:
        if module == "check":  # it reads its own arguments
            as_typed = {"allow_extra_args": True, "ignore_unknown_options": True}
            app.command("check", context_settings=as_typed, add_help_option=False)(_check)
            continue
        for entry in import_module(f"ltigrade.cli.{module}").COMMANDS:
            if isinstance(entry, typer.Typer):
                app.add_typer(entry)
            else:
                app.command(entry.__name__.removesuffix("_command"), cls=PlainCommand)(entry)
    return app
