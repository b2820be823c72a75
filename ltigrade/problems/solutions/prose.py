"""Shorthand for writing statements and solutions. The templates are those of `notation.formula`."""

import re

from ltigrade.notation.formula import as_node, fill
from ltigrade.notation.tree import Node
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Step

_PIECES = re.compile(r"\$([^$]+)\$|\{(\w+)\}|([^${]+)")


def say(template: str, /, **holes: object) -> Paragraph:
    """Prose with `$…$` formulas. Outside them, a hole takes text or an `int` as words, and else a formula."""
    runs: list[str | Node] = []
    for mathematics, hole, text in _PIECES.findall(template):
        value = fill(mathematics, holes) if mathematics else holes[hole] if hole else text
        if not isinstance(value, str | int):
            runs.append(as_node(value))
        elif runs and isinstance(runs[-1], str):
            runs[-1] += str(value)
        else:
            runs.append(str(value))
    return Paragraph(tuple(runs))


def show(template: str, /, **holes: object) -> Display:
    return Display(fill(template, holes))


def step(title: str | Paragraph, why: str | Paragraph, *blocks: Block | str) -> Step:
    """`why` serves as a hint, so it says what to do and holds no result of this step."""
    heading, reason = (say(part) if isinstance(part, str) else part for part in (title, why))
    return Step(heading, (reason, *(say(block) if isinstance(block, str) else block for block in blocks)))
