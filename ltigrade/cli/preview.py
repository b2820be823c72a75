"""The command `preview`."""

from textwrap import indent
from typing import TYPE_CHECKING, Annotated

import typer

from ltigrade.cli.output import terminal_width, warn
from ltigrade.phrases import counted

if TYPE_CHECKING:
    from ltigrade.exams.exam import Question
    from ltigrade.notation.style import Style


def preview(
    bank: Annotated[str, typer.Argument(metavar="BANK", help="A TOML file, or a name from `ltigrade list`.")],
    variants: Annotated[int, typer.Option(metavar="N", help="How many variants of each problem.")] = 3,
    problem: Annotated[str | None, typer.Option(metavar="ID", help="Show this problem alone.")] = None,
    seed: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The same seed shows the same ones.")
    ] = None,
) -> None:
    """Show a few variants of a bank's problems, with their keys.

    It also gives the bank's warnings, and writes nothing.

    \b
    Examples:
      ltigrade preview quiz.toml
      ltigrade preview midterm --problem decay --variants 5
    """
    from ltigrade.generator.seeds import new_seed
    from ltigrade.workflows.preview import preview as draw

    shown = draw(bank, variants, seed or new_seed(), problem)
    typer.secho(shown.bank.title, bold=True)
    for questions in shown.problems:
        for number, question in enumerate(questions, 1):
            name = f"{question.id}: {question.title}" if question.title else question.id
            place = f"variant {number}" if len(questions) > 1 or variants == 1 else "the only variant found"
            typer.secho(f"\n── {name} ({place}) ".ljust(terminal_width(), "─"), bold=True)
            _show(question, shown.bank.style)
    warn(shown.warnings)


def _show(question: "Question", style: "Style") -> None:
    from ltigrade.documents.terminal import blocks_text
    from ltigrade.exams.bank.wording import figure_note, word_question

    wording, width = word_question(question, style), terminal_width()
    if lead := (*wording.lead, *figure_note(question)):
        print(f"\n{blocks_text(lead, width)}")
    for part in question.parts:
        typer.secho(f"\n{question.label(part)} [{counted(part.points, 'point')}]", bold=True)
        print(indent(blocks_text(wording.parts[part.id], width - 2), "  "))
        posed = part.problem
        # An instructor's own solution is part of what they are writing.
        steps = posed.solution(None, style, options=part.options).steps if posed.type.is_own else ()
        own = [block for step in steps for block in step.blocks]
        key = blocks_text((*own, *posed.stated_key(style, part.options)), width - 2)
        typer.secho(indent(f"\nKey:\n{key}", "  "), fg="green")


COMMANDS = [preview]
