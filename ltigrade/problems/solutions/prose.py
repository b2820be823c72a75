"""Shorthand for writing statements and solutions. The templates are those of `notation.message`."""

from ltigrade.notation.formula import fill
from ltigrade.notation.message import Message
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Step


def say(template: str, /, **holes: object) -> Paragraph:
    return Paragraph(Message(template, **holes).runs)


def show(template: str, /, **holes: object) -> Display:
    return Display(fill(template, holes))


def step(title: str | Paragraph, why: str | Paragraph, *blocks: Block | str) -> Step:
    """`why` serves as a hint, so it says what to do and holds no result of this step."""
    heading, reason = (say(part) if isinstance(part, str) else part for part in (title, why))
    return Step(heading, (reason, *(say(block) if isinstance(block, str) else block for block in blocks)))
