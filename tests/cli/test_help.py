"""`--help` is whole and fits a terminal of 80 columns."""

import re
import shlex
from inspect import cleandoc

import click.testing
import pytest
import typer
from typer.testing import CliRunner

from ltigrade.cli.check import check
from ltigrade.cli.commands import build

ROOT = typer.main.get_command(build())
GROUPS = {"": ROOT, "lms": ROOT.commands["lms"]}
COMMANDS = {f"{path} {name}".strip(): each for path in GROUPS for name, each in GROUPS[path].commands.items()}
COMMANDS["check"] = check


def help_of(path, flag="--help"):
    """The runners set the width to 80."""
    if path == "check":
        done = click.testing.CliRunner().invoke(check, [flag], prog_name="ltigrade check")
    else:
        done = CliRunner().invoke(build(), [*path.split(), flag], prog_name="ltigrade")
    assert done.exit_code == 0, done.output
    return done.output


def test_commands_are_grouped_by_who_uses_them():
    sections = {
        heading: re.findall(r"(?m)^  (\w+)", rows)
        for heading, rows in re.findall(r"(?m)^(For .*):\n((?:  .*\n)+)", help_of(""))
    }
    assert {"init", "make", "mark", "grade"} < set(sections["For instructors"])
    assert {"check", "solve", "practice"} < set(sections["For students"])
    assert {"lms", "export"} < set(sections["For an LMS and for scripts"])


@pytest.mark.parametrize("path", COMMANDS)
def test_every_command_is_listed_once_with_its_whole_summary(path):
    parent, _, name = path.rpartition(" ")
    summary = cleandoc(COMMANDS[path].help).partition("\n\n")[0]
    assert " ".join(help_of(parent).split()).count(" ".join([name, *summary.split()])) == 1


@pytest.mark.parametrize("path", ["", *COMMANDS])
def test_help_is_plain_and_fits(path):
    shown = help_of(path)
    assert shown == help_of(path, "-h")
    assert max(map(len, shown.splitlines())) <= 80
    assert not re.search(r"<\w+|\{\w+\}|\bNone\b|\x1b|[│╭]", shown)


@pytest.mark.parametrize("path", [path for path, each in COMMANDS.items() if "Example" in each.help])
def test_the_examples_use_the_commands_own_options(path):
    examples = re.findall(
        rf"ltigrade {path}\b([^|>`\n]*)", help_of(path).replace("\\\n", "").split("Example")[1]
    )
    known = {flag for each in COMMANDS[path].params for flag in (*each.opts, *each.secondary_opts)}
    assert examples
    assert {word for example in examples for word in shlex.split(example) if word.startswith("--")} <= known
