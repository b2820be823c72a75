"""How `--help` is laid out. Typer's own plain layout cuts summaries short, and prints Python's types."""

from collections.abc import Mapping, Sequence
from inspect import cleandoc
from typing import Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup

# Contexts and formatters are click's under an older typer, and private to a newer one: hence Any.


class PlainCommand(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *map(_usage, self._arguments())]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        arguments = [(each.metavar, each.help) for each in self._arguments()]
        options = [
            each.get_help_record(ctx) for each in self.get_params(ctx) if each not in self._arguments()
        ]
        for heading, rows in (("Arguments", arguments), ("Options", options)):
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)

    def _arguments(self) -> list[TyperArgument]:
        return [each for each in self.params if isinstance(each, TyperArgument)]


def _usage(argument: TyperArgument) -> str:
    name = f"{argument.metavar}" if argument.required else f"[{argument.metavar}]"
    return name if argument.nargs == 1 else f"{name}..."


def plain_application(sections: Mapping[str, Sequence[str]], **settings: Any) -> typer.Typer:
    """Its help lists the commands under these headings, each with the first paragraph of its own help."""

    class Sectioned(TyperGroup):
        def format_commands(self, ctx: Any, formatter: Any) -> None:
            width = max(map(len, self.commands))
            for heading, names in sections.items():
                rows = [(name.ljust(width), _summary(self.commands[name].help)) for name in names]
                with formatter.section(heading):
                    formatter.write_dl(rows)

    return typer.Typer(
        cls=Sectioned,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
        **settings,
    )


def _summary(help: str | None) -> str:
    return cleandoc(help or "").partition("\n\n")[0]
