"""Breaking a wide formula into lines of LaTeX, at the places where a typesetter would.

Lists break first, then relations, sums and products. Then the sums inside a matrix are stacked in their
cells, and then its columns run on to further lines. What is still too wide is left for the engine to scale.
"""

from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from ltigrade.documents.typesetting.widths import (
    BRACKETS,
    RELATION,
    SIGN,
    column_widths,
    factor_width,
    matrix_width,
    width,
)
from ltigrade.notation.tree import (
    Call,
    Grid,
    Items,
    Neg,
    Node,
    Number,
    PlusMinus,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    walk,
)
from ltigrade.notation.write.latex import SIGNS, relation_latex, term_latex, to_latex
from ltigrade.notation.write.printing import flat_factors, is_loose, signed_terms

_INDENT = 1.0  # \quad
_NARROWEST = 6.0
_DOTS = 1.4
_HEADING = 4.2
_MOST_ROWS = 30  # a taller matrix would not fit on a page


class SetLine(NamedTuple):
    latex: str
    width: float

    def after(self, latex: str, width: float) -> "SetLine":
        return SetLine(f"{latex} {self.latex}", width + self.width)

    def before(self, latex: str, width: float) -> "SetLine":
        return SetLine(f"{self.latex} {latex}", self.width + width)


@lru_cache(maxsize=4096)  # variants share many formulas, and each is set in two languages
def break_formula(node: Node, room: float) -> tuple[SetLine, ...]:
    """Lines of at most `room` ems, where the formula allows it."""
    return tuple(_broken(node, room))


def _broken(node: Node, room: float) -> list[SetLine]:
    if (whole := width(node)) <= room or room < _NARROWEST:
        return [SetLine(to_latex(node), whole)]
    match node:
        case Items():
            return _fenced(node.items, "(", ")", room) if node.bracketed else _list(node.items, room)
        case Relation():
            return _relation(node, room)
        case Sum() | Neg() | PlusMinus():
            return _sum(node, room, level=0)
        case Product():
            return _product(flat_factors(node), room)
        case Quotient(top, bottom) if width(top) > room:
            return _product([Quotient(Number("1"), bottom), top], room)
        case Grid():
            return _matrix(node, room)
        case Call("group", arguments):
            return _fenced(arguments, "(", ")", room)
        case Call("set" | "span" as name, arguments):
            return _fenced(arguments, r"\{", r"\}", room, r"\operatorname{span}" * (name == "span"))
        case Call("where", (inner, condition)):
            return _marked(inner, rf"\Big|_{{{to_latex(condition, True)}}}", width(condition, 2) + 0.4, room)
        case Power(base, exponent):
            return _marked(base, f"^{{{to_latex(exponent, True)}}}", width(exponent, 2), room)
        case Call("det", (Grid() as grid,)):
            return _led(r"\det", 1.6, _broken(grid, room - 1.6))
    return [SetLine(to_latex(node), whole)]


def _indented(lines: list[SetLine]) -> list[SetLine]:
    return [line.after(r"\quad", _INDENT) for line in lines]


def _led(latex: str, size: float, lines: list[SetLine]) -> list[SetLine]:
    """Something before the first line, with the other lines indented."""
    return [lines[0].after(latex, size), *_indented(lines[1:])]


def _filled(groups: list[list[SetLine]], room: float, gap: SetLine) -> list[SetLine]:
    """Each group that is a single line joins the line before it, if there is room."""
    lines = list(groups[0])
    for group in groups[1:]:
        if len(group) == 1 and lines[-1].width + gap.width + group[0].width <= room:
            lines[-1] = lines[-1].before(*gap).before(*group[0])
        else:
            lines += group
    return lines


def _list(items: tuple[Node, ...], room: float) -> list[SetLine]:
    groups = [_broken(item, room - 0.3) for item in items]
    for group in groups[:-1]:
        group[-1] = group[-1].before(",", 0.3)
    return _filled(groups, room, SetLine(r"\quad", 1.2))


def _fenced(
    items: tuple[Node, ...], opening: str, closing: str, room: float, name: str = ""
) -> list[SetLine]:
    size = BRACKETS / 2 + (2 if name else 0)
    lines = _led(rf"{name}\Bigl{opening}", size, _list(items, room - max(size, _INDENT) - BRACKETS / 2))
    return [*lines[:-1], lines[-1].before(rf"\Bigr{closing}", BRACKETS / 2)]


def _marked(node: Node, mark: str, size: float, room: float) -> list[SetLine]:
    """A formula in brackets, with an exponent or an evaluation bar behind them."""
    *lines, last = _fenced((node,), "(", ")", room - size)
    return [*lines, last.before(mark, size)]


def _relation(node: Relation, room: float) -> list[SetLine]:
    """One side to a line, though matrices share one. The signs stand under the first, if that is near."""
    if "=>" in node.signs:
        cut = node.signs.index("=>")
        premise, rest = (
            Relation(node.sides[: cut + 1], node.signs[:cut]),
            Relation(node.sides[cut + 1 :], node.signs[cut + 1 :]),
        )
        return _broken(premise, room) + _led(r"\Rightarrow\;", 1.7, _broken(rest, room - 1.7))
    first, *others = node.sides
    lines = _broken(first, room)
    if not others:
        return lines
    head = lines[0]
    left = room - head.width - RELATION
    hangs = len(lines) == 1 and (head.width < room / 6 or all(width(side) <= left for side in others))
    margin = SetLine(rf"\phantom{{{head.latex}}}", head.width) if hangs else SetLine(r"\quad", _INDENT)
    unbroken = True
    for index, (sign, side) in enumerate(zip(node.signs, others, strict=True)):
        lead = f"{{}} {relation_latex(sign)}"
        size = width(side)
        if lines[-1].width + RELATION + size <= room and (
            not index or (unbroken and (size < room / 6 or _has_matrix(side)))
        ):
            lines[-1] = lines[-1].before(f"{lead} {to_latex(side)}", RELATION + size)
            continue
        broken = _broken(side, room - margin.width - RELATION)
        unbroken = len(broken) == 1
        rows = [broken[0].after(lead, RELATION), *_indented(broken[1:])]
        if hangs and not index:
            lines[-1] = head.before(*rows.pop(0))
        lines += [row.after(*margin) for row in rows]
    return lines


def _has_matrix(node: Node) -> bool:
    return any(isinstance(part, Grid) for part in walk(node))


def _sum(node: Node, room: float, level: int) -> list[SetLine]:
    groups: list[list[SetLine]] = []
    for sign, term in signed_terms(node):
        if (size := factor_width(term, level)) <= room - SIGN:
            lines = [SetLine(term_latex(term), size)]
        else:
            lines = _product(flat_factors(term), room - SIGN, level)
        if groups:
            lines = _led(f"{{}} {SIGNS[sign]}", SIGN, lines)
        elif sign != "+":
            lines = _led(SIGNS[sign], 0.8, lines)
        groups.append(lines)
    return _filled(groups, room, SetLine("", 0))


def _product(factors: list[Node], room: float, level: int = 0) -> list[SetLine]:
    """As many factors to a line as fit. A short run of them stays in front of one that must be broken."""
    lines: list[SetLine] = []
    while factors:
        left = room - SIGN * bool(lines)
        count = 0
        while count < len(factors) and width(Product(tuple(factors[: count + 1])), level) <= left:
            count += 1
        head = Product(tuple(factors[:count]))
        run = [SetLine(term_latex(head), width(head, level))] if count else []
        if count < len(factors) and (
            not run or (run[0].width < left / 3 and factor_width(factors[count]) > left - SIGN)
        ):
            wide, inner = factors[count], left - max(run[0].width + 0.7 if run else 0, _INDENT)
            if is_loose(wide):
                broken = _fenced((wide,), "(", ")", inner)
            else:  # in a matrix, fractions and functions stay whole
                broken = [SetLine(to_latex(wide), width(wide, level))] if level else _broken(wide, inner)
            dot = "" if is_loose(wide) or type(wide) is Grid else r" \cdot"
            run = _led(run[0].latex + dot, run[0].width + 0.7, broken) if run else broken
            count += 1
        lines += _led(r"{} \times", SIGN, run) if lines else run
        factors = factors[count:]
    return lines


def _matrix(grid: Grid, room: float) -> list[SetLine]:
    natural = column_widths(grid)
    # The narrow columns keep their width, and the wide ones share the rest.
    free, ordered = room - matrix_width([0.0] * len(natural)), sorted(natural)
    share = max((free - sum(ordered[:n])) / (len(ordered) - n) for n in range(len(ordered)))
    rows, columns = _stacked(grid, share)
    if matrix_width(columns) <= room and len(rows) <= _MOST_ROWS:
        return [_array(rows, columns, grid.bar, "[", "]")]
    room -= 2 * _DOTS
    rows, columns = _stacked(grid, room - matrix_width([0.0]))
    rows.insert(0, [rf"\textit{{column {n}:}}" for n in range(1, len(columns) + 1)])
    columns = [max(size, _HEADING) for size in columns]
    lines, start = [], 0
    for stop in range(1, len(columns) + 1):
        last = stop == len(columns)
        if last or matrix_width(columns[start : stop + 1]) > room:
            run = [row[start:stop] for row in rows]
            line = _array(
                run, columns[start:stop], grid.bar - start, "." if start else "[", "]" if last else "."
            )
            line = line.after(r"\cdots", _DOTS) if start else line
            lines.append(line if last else line.before(r"\cdots", _DOTS))
            start = stop
    return lines


def _stacked(grid: Grid, room: float) -> tuple[list[list[str]], list[float]]:
    """The rows of a matrix whose wide entries have their terms under each other, and its columns' widths."""
    cells = [[_entry(entry, room) for entry in row] for row in grid.rows]
    apart = any(len(lines) > 1 for row in cells for lines in row)
    rows: list[list[str]] = []
    for row in cells:
        if apart and rows:
            rows.append([""] * len(row))
        rows += [[line.latex for line in level] for level in zip_longest(*row, fillvalue=SetLine("", 0))]
    return rows, [
        max(line.width for lines in column for line in lines) for column in zip(*cells, strict=True)
    ]


def _entry(entry: Node, room: float) -> list[SetLine]:
    size = width(entry, 1)
    return [SetLine(to_latex(entry), size)] if size <= room else _sum(entry, room, 1)


def _array(rows: list[list[str]], columns: list[float], bar: int, opening: str, closing: str) -> SetLine:
    body = r" \\ ".join(" & ".join(row) for row in rows)
    layout = "".join("|l" if n and n == bar else "l" for n in range(len(columns)))
    latex = rf"\left{opening}\begin{{array}}{{{layout}}} {body} \end{{array}}\right{closing}"
    return SetLine(latex, matrix_width(columns) + 0.5)
