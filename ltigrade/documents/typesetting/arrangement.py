"""Which formulas share a line, and which leave their sentence for a line of their own."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import zip_longest

from ltigrade.documents.typesetting.widths import width
from ltigrade.notation.tree import Call, Grid, Items, Markup, Node, Number, Quotient, Relation, children
from ltigrade.problems.solutions.solution import Block, Display, Paragraph

_LETTER = 0.46  # ems, on average
_FULL, _DOUBT = 0.97, 0.15  # shares of a line
_NUMBERING = 2.5
_GAP = 1.0
_QUAD = "\N{NO-BREAK SPACE}" * 2 + " "


@lru_cache(maxsize=2048)  # variants share many steps, and each is set in two languages
def arranged(blocks: tuple[Block, ...], room: float) -> tuple[Block, ...]:
    """The blocks as they are best set in lines of `room` ems."""
    paired = _side_by_side(blocks, room, _names_a_matrix)
    return tuple(part for block in paired for part in _with_wide_formulas_displayed(block, room))


def run_together(blocks: Iterable[Block], room: float, title: Paragraph | None = None) -> list[Block]:
    """Working as a textbook sets it: a formula ends the line of the words before it, if there is room.

    `title` stands in front of the first block. Without one it is a statement, which keeps its paragraphs.
    """
    return [*_run_together(tuple(blocks), room, title)]


@lru_cache(maxsize=2048)
def _run_together(apart: tuple[Block, ...], room: float, title: Paragraph | None) -> tuple[Block, ...]:
    joined: list[Block] = []
    used = _length(title) + _NUMBERING if title else 0.0  # by the open paragraph
    blocks = _side_by_side(apart, room, _is_equation)
    for block, following in zip_longest(blocks, blocks[1:]):
        last = joined[-1] if joined else Paragraph(()) if title else None
        size = _length(block)
        # Near the end of a line, the estimate cannot tell whether the next has begun.
        doubt = _DOUBT * room * (used > room)
        left = _FULL * room - used % room - doubt if used % room >= doubt else 0
        may_join = title or isinstance(block, Display)
        if may_join and isinstance(last, Paragraph) and _may_follow(last, block, following, left, room):
            runs = block.runs if isinstance(block, Paragraph) else (block.formula,)
            joined[-1:] = [Paragraph((*last.runs, _between(last, block), *runs))]
            used += size
        else:
            joined.append(block)
            used = size
    return tuple(map(_with_stop, joined))


def _with_stop(block: Block) -> Block:
    match block:
        case Paragraph([*_, " ", end]) if not isinstance(end, str) and _is_flat(end):
            return Paragraph((*block.runs, "."))
    return block


def _leads_on(paragraph: Paragraph) -> bool:
    """Whether its last sentence needs the formula that follows."""
    return any(isinstance(end, str) and not end.endswith(".") for end in paragraph.runs[-1:])


def _may_follow(last: Paragraph, block: Block, following: Block | None, left: float, room: float) -> bool:
    """`left` is what is surely left of the line."""
    fits = _length(block) < left
    if isinstance(block, Display):
        is_short = _leads_on(last) and _is_flat(block.formula) and _length(block) < 0.4 * room
        return (fits or is_short) and not _shrinks(block.formula)
    if not last.runs:
        return True
    if _leads_on(block) and isinstance(following, Display) and not _is_flat(following.formula):
        both = _length(block) + _length(following)
        return both < left or (both > _FULL * room and _is_flat(*last.runs, *block.runs))
    return fits or _is_flat(*last.runs, *block.runs)


def _between(last: Paragraph, block: Block) -> str:
    """A formula that ends its sentence gets its stop. One that is in no sentence stands apart."""
    if isinstance(block, Display):
        return " " if _leads_on(last) else _QUAD
    start = block.runs[0]
    is_new = not isinstance(start, str) or start[0].isupper()
    return "" if not last.runs else ". " if is_new and not isinstance(last.runs[-1], str) else " "


@lru_cache(maxsize=4096)
def _shrinks(node: Node) -> bool:
    """Whether it is hard to read at the size that it has in a sentence."""
    if isinstance(node, Quotient):
        return not all(isinstance(part, Number) for part in (node.numerator, node.denominator))
    large = isinstance(node, Call) and node.name in ("integral", "sum", "limit", "derivative")
    return large or isinstance(node, Markup) or any(map(_shrinks, children(node)))


@lru_cache(maxsize=4096)
def _length(block: Block) -> float:
    if isinstance(block, Display):
        return width(block.formula) + _GAP
    return sum(_LETTER * len(run) if isinstance(run, str) else width(run, 1) for run in block.runs)


def _is_flat(*runs: str | Node) -> bool:
    return not any(_is_tall(run) for run in runs if not isinstance(run, str))


@lru_cache(maxsize=4096)
def _is_tall(node: Node) -> bool:
    return (isinstance(node, Grid) and len(node.rows) > 1) or any(map(_is_tall, children(node)))


def _is_equation(node: Node) -> bool:
    if isinstance(node, Items):
        return not node.bracketed and all(map(_is_equation, node.items))
    return isinstance(node, Relation) and set(node.signs) <= {"=", "~", "!="}


def _names_a_matrix(node: Node) -> bool:
    if isinstance(node, Items):
        return not node.bracketed and all(map(_names_a_matrix, node.items))
    return isinstance(node, Relation) and set(node.signs) == {"="} and isinstance(node.sides[-1], Grid)


def _side_by_side(blocks: Iterable[Block], room: float, may: Callable[[Node], bool]) -> list[Block]:
    """Small formulas that follow each other share a line, if they `may`."""
    joined: list[Block] = []
    for block in blocks:
        if joined and isinstance(block, Display) and isinstance(last := joined[-1], Display):
            earlier = last.formula.items if isinstance(last.formula, Items) else (last.formula,)
            both = Items((*earlier, block.formula))
            if may(last.formula) and may(block.formula) and width(both) < _FULL * room:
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
        if not isinstance(run, str) and width(run, 1) > 0.6 * room and _length(block) > room:
            yield from [Paragraph(tuple(runs))] if runs else []
            yield Display(run)
            runs, displayed = [], True
        elif rest := run.lstrip(".,;: ") if isinstance(run, str) and displayed and not runs else run:
            runs.append(rest)
    if runs:
        yield Paragraph(tuple(runs))
