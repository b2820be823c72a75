"""A worked solution as plain data."""

from collections.abc import Iterable
from typing import Any

from ltigrade.notation.write.latex import to_latex
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.solutions.solution import Block, Paragraph, Solution


def _prose(paragraph: Paragraph) -> str:
    return "".join(run if isinstance(run, str) else f"${to_latex(run)}$" for run in paragraph.runs)


def _blocks(blocks: Iterable[Block]) -> list[dict[str, str]]:
    return [
        {"text": _prose(block)}
        if isinstance(block, Paragraph)
        else {"latex": to_latex(block.formula), "plain": to_plain(block.formula)}
        for block in blocks
    ]


def solution_dict(solution: Solution) -> dict[str, Any]:
    """A block is prose with `$…$` maths (`text`), or a displayed formula (`latex` and `plain`)."""
    return {
        "type": solution.type,
        "method": solution.method,
        "statement": _blocks(solution.statement),
        "steps": [{"title": _prose(step.title), "blocks": _blocks(step.blocks)} for step in solution.steps],
        "answer": solution.key,
        "numeric": solution.numeric,
    }
