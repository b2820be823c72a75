"""Which formulas share a line, and which leave their sentence for a line of their own."""

from collections.abc import Iterable, Iterator

from ltigrade.documents.typesetting.widths import width
from ltigrade.notation.tree import Grid, Items, Node, Relation
from ltigrade.problems.solutions.solution import Block, Display, Paragraph


def arranged(blocks: Iterable[Block], room: float) -> Iterator[Block]:
    """The blocks as they are best set in lines of `room` ems."""
    for block in _side_by_side(blocks, room):
        yield from _with_wide_formulas_displayed(block, room)


def _names_a_matrix(node: Node) -> bool:
    if isinstance(node, Items):
        return not node.bracketed and all(map(_names_a_matrix, node.items))
    return isinstance(node, Relation) and set(node.signs) == {"="} and isinstance(node.sides[-1], Grid)


def _side_by_side(blocks: Iterable[Block], room: float) -> list[Block]:
    """Small matrices that follow each other share a line."""
    joined: list[Block] = []
    for block in blocks:
        if joined and isinstance(block, Display) and isinstance(last := joined[-1], Display):
            earlier = last.formula.items if isinstance(last.formula, Items) else (last.formula,)
            both = Items((*earlier, block.formula))
            if _names_a_matrix(last.formula) and _names_a_matrix(block.formula) and width(both) < 0.9 * room:
                joined[-1] = Display(both)
                continue
        joined.append(block)
    return joined


def _with_wide_formulas_displayed(block: Block, room: float) -> Iterator[Block]:
    if isinstance(block, Display):
        yield block
        return
    runs: list[str | Node] = []
    displayed = False
    for run in block.runs:
        if not isinstance(run, str) and width(run, 1) > 0.6 * room:
            yield from [Paragraph(tuple(runs))] if runs else []
            yield Display(run)
            runs, displayed = [], True
        elif rest := run.lstrip(".,;: ") if isinstance(run, str) and displayed and not runs else run:
            runs.append(rest)
    if runs:
        yield Paragraph(tuple(runs))
