"""`ltigrade practice`: problems, hints and solutions in the terminal."""

from typing import Annotated

from typer import Argument, Option


def practice(
    bank: Annotated[
        str | None, Argument(metavar="BANK", help="A TOML file, or a name from `ltigrade list`.")
    ] = None,
    topic: Annotated[str | None, Option(metavar="NAME", help="Such as 'discrete time'.")] = None,
    type: Annotated[str | None, Option(metavar="NAME", help="A problem type from `ltigrade list`.")] = None,
    structure: Annotated[str | None, Option(metavar="S", help="Such as complex or 'J2(a) + J1(b)'.")] = None,
    difficulty: Annotated[str | None, Option(metavar="D", help="easy, medium or hard.")] = None,
    model: Annotated[str | None, Option(metavar="M", help="Give systems as matrices, G or equation.")] = None,
    input: Annotated[str | None, Option(metavar="KIND", help="step, sinusoid and so on, or none.")] = None,
    seed: Annotated[str | None, Option(metavar="TEXT", help="The same seed gives the same problems.")] = None,
) -> None:
    """Practise in the terminal, with hints and worked solutions.

    \b
    Examples:
      ltigrade practice --type expm --structure defective
      ltigrade practice midterm
    """
    from ltigrade.cli.practice_session import Session
    from ltigrade.errors import InputError
    from ltigrade.workflows.practice import Selection, new_seed

    if bank and (topic or type or structure or difficulty or model or input):
        raise InputError("A bank sets its own problems. Give a bank or the other choices, not both.")
    wishes = Selection(
        topic,
        type,
        structure,
        difficulty=difficulty,
        model=model,
        input=input,
        bank=bank,
        seed=seed or new_seed(),
    )
    Session(wishes).run()


COMMANDS = [practice]
