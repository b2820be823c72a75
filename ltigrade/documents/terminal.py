"""Formulas and solutions as text for a terminal, with matrices laid out in rows and columns."""

import re
from collections.abc import Iterable
from textwrap import fill, indent

from rich.cells import cell_len

from ltigrade.grading.result import Line, split_lines
from ltigrade.notation.read.vocabulary import GREEK
from ltigrade.notation.tree import (
    Apply,
    Call,
    Grid,
    Markup,
    Name,
    Neg,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Words,
    transform,
)
from ltigrade.notation.write.commands import CHARACTERS
from ltigrade.notation.write.plain import to_plain
from ltigrade.notation.write.printing import split_sign
from ltigrade.problems.solutions.solution import Block, Paragraph, Solution

_SYMBOLS = {name: letter for letter, name in GREEK.items()} | {"infinity": "∞", "dots": "…"}
_SIGNS = {"!=": "≠", "<=": "≤", ">=": "≥", "->": "→", "=>": "⇒", "<-": "←", "<->": "↔", "in": "∈"}
_SYMBOLS |= {"integers": "ℤ", "reals": "ℝ", "partial": "∂"}
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_OPERATORS = {
    "dot": "{0}′", "ddot": "{0}″", "prime": "{0}′", "hat": "{0}\u0302", "abs": "|{0}|", "set": "{{{all}}}",
    "span": "span{{{all}}}", "laplace": "L{{{0}}}", "inverse_laplace": "L⁻¹{{{0}}}",
    "z_transform": "Z{{{0}}}", "inverse_z_transform": "Z⁻¹{{{0}}}",
    "integral": "∫[{2}…{3}] {0} d{1}", "sum": "Σ[{1}={2}…{3}] {0}",
    "limit": "lim[{1}→{2}] {0}", "where": "({0} at {1})", "binomial": "C({0}, {1})", "delta": "δ({0})",
    "re": "Re({0})", "im": "Im({0})",
}  # fmt: skip
_POSTFIX = {"transpose": "ᵀ", "factorial": "!"}
_FIRST_MARK = 0xE000  # a matrix stands in the line as one private-use character
_MARKS = re.compile("([\ue000-\uf8ff])")
_BREAKS = re.compile(r"(?= [=≈→⇒+-] )|(?<=, )|(?=·[\ue000-\uf8ff])")
_LABEL = re.compile(r"[^\W\d]\w?(?:\(\w\))?")
# The dot of a product is left out where a textbook would: 2t, λI, (s + 1)(s + 2).
_IDLE_DOT = re.compile(
    r"(?<![\w/^.])(?:[\d.]+|[^\W\d][₀-₉⁰-⁹¹²³⁻]*)\*(?=[^\W\d](?![a-z(])|\((?!-))|\)\*(?=\()|∂\*"
)


def _without_commands(latex: str) -> str:
    """An instructor's maths, near enough for a terminal."""
    text = re.sub(r"\\(d?)dot\s*\{?(\w)\}?", lambda match: match[2] + "′″"[len(match[1])], latex)
    text = re.sub(r"\s*\\\\(?:\[[\d.]+em\])?\s*", "; ", re.sub(r"\s*&\s*", ", ", text))
    text = re.sub(r"(\{)?\\begin\{\w?matrix\}\s*(.*?)\s*\\end\{\w?matrix\}(?(1)\})", r"[\2]", text)
    text = re.sub(r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}", r"(\1)/(\2)", text)
    text = re.sub(r"(?<![\^_a-z}])\{([\d.]+)\}", r"\1", text)  # a placeholder's number
    text = re.sub(r"\\(?:left|right|text\w*|math\w+|begin\{\w+\}|end\{\w+\})(?![a-z])|\\[,;! ]", "", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda match: CHARACTERS.get(match[1], match[1]), text)
    return re.sub(r"\((\w)\)(?=/)|(?<=/)\((\w)\)", r"\1\2", text).translate(str.maketrans("{}", "()"))


def _typeset(node: Node) -> Node:
    match node:
        case Name(name, _, index):
            lowered = index.text.translate(_LOWERED) if isinstance(index, Number) else ""
            return Name(_SYMBOLS.get(name, name) + lowered, subscript=None if lowered else index)
        case Power(base, exponent) if re.fullmatch(r"-?\d+", text := to_plain(exponent)):
            return Words(_tight(base) + text.translate(_RAISED))
        case Product((first, *rest)) if isinstance((signed := split_sign(first))[1], Quotient):
            coefficient = Call("group", (signed[1],))
            return Product((Neg(coefficient) if signed[0] == "-" else coefficient, *rest))
        case Call("exp", (exponent,)):
            return Power(Name("e"), exponent)
        case Call(name, (argument,)) if name in _POSTFIX:
            return Words(_tight(argument) + _POSTFIX[name])
        case Call("derivative", (function, variable, *order)):
            times = to_plain(order[0]).translate(_RAISED) if order else ""
            return Words(f"d{times}/d{to_plain(variable)}{times} {_tight(function)}")
        case Call(name, arguments) if name in _OPERATORS:
            texts = [
                _tight(a) if name in ("integral", "sum") and " + " in to_plain(a) else to_plain(a)
                for a in arguments
            ]
            return Words(_OPERATORS[name].format(*texts, all=", ".join(texts)))
        case Markup(latex):
            return Words(_without_commands(latex))
        case Relation(sides, signs):
            return Relation(sides, tuple(_SIGNS.get(sign, sign) for sign in signs))
    return node


def _tight(node: Node) -> str:
    text = to_plain(node)
    return text if isinstance(node, Name | Number | Words | Grid | Call | Apply) else f"({text})"


def _line(node: Node) -> str:
    return _IDLE_DOT.sub(lambda match: match[0][:-1], to_plain(node)).replace("*", "·")


def _matrix(grid: Grid, room: int) -> list[str]:
    cells = [[_line(cell) for cell in row] for row in grid.rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    if sum(widths) + 2 * len(widths) + 2 > room and len(widths) > 1:
        return [f"({i},{j}): {cell}" for i, row in enumerate(cells, 1) for j, cell in enumerate(row, 1)]
    lines = []
    for n, row in enumerate(cells):
        padded = [
            cell.rjust(width) if width < 8 else cell.center(width)
            for cell, width in zip(row, widths, strict=True)
        ]
        if grid.bar:
            padded.insert(grid.bar, "│")
        left, right = "[]" if len(cells) == 1 else "⎡⎤" if n == 0 else "⎣⎦" if n == len(cells) - 1 else "⎢⎥"
        lines.append(f"{left} {'  '.join(padded)} {right}")
    return lines


def _side_by_side(boxes: list[list[str]]) -> list[str]:
    height = max(map(len, boxes))
    columns = []
    for box in boxes:
        width, above = max(map(cell_len, box)), (height - 1) // 2 - (len(box) - 1) // 2
        columns.append(
            [
                line + " " * (width - cell_len(line))
                for line in [""] * above + box + [""] * (height - above - len(box))
            ]
        )
    return ["".join(parts) for parts in zip(*columns, strict=True)]


def formula_text(node: Node, width: int = 80) -> str:
    """A formula over as many lines as it needs, broken before an outermost sign."""
    grids: list[Grid] = []

    def marked(part: Node) -> Node:
        if not isinstance(part, Grid):
            return _typeset(part)
        grids.append(part)
        return Words(chr(_FIRST_MARK + len(grids) - 1))

    def box(text: str) -> list[str]:
        parts = _MARKS.split(re.sub("·(?=[\ue000-\uf8ff])|(?<=[\ue000-\uf8ff])·", " ", text))
        return _side_by_side(
            [_matrix(grids[ord(p) - _FIRST_MARK], width - 8) if n % 2 else [p] for n, p in enumerate(parts)]
        )

    lines, open_piece = [""], ""
    for piece in _BREAKS.split(_line(transform(node, marked))):
        open_piece += piece
        if open_piece.count("(") > open_piece.count(")") and len(open_piece) < width - 20:
            continue
        if _LABEL.fullmatch(open_piece):  # it stays with its value
            continue
        if lines[-1] and len(box(lines[-1] + open_piece)[0]) > width:
            lines.append("  ")
        lines[-1] += open_piece + "  " * open_piece.endswith(", ")
        open_piece = ""
    lines[-1] += open_piece
    return ("\n\n" if grids else "\n").join("\n".join(row.rstrip() for row in box(line)) for line in lines)


def _prose(paragraph: Paragraph) -> str:
    # No-break spaces keep a short formula on one line.
    formulas = (run if isinstance(run, str) else _line(transform(run, _typeset)) for run in paragraph.runs)
    return "".join(
        text if isinstance(run, str) or len(text) > 40 else text.replace(" ", "\xa0")
        for run, text in zip(paragraph.runs, formulas, strict=True)
    )


def blocks_text(blocks: Iterable[Block], width: int = 80) -> str:
    return "\n\n".join(
        fill(_prose(block), width, break_on_hyphens=False, break_long_words=False).replace("\xa0", " ")
        if isinstance(block, Paragraph)
        else indent(formula_text(block.formula, width - 4), "    ")
        for block in blocks
    )


def working_text(lines: Iterable[Line], page: str, width: int = 80) -> str:
    """Each line as it was typed, after its number and its verdict, with its feedback below."""
    typed, shown = split_lines(page), []
    for line in lines:
        text = "".join(c if c.isprintable() else " " for c in typed[line.line - 1].strip())
        shown.append(f"{line.line:>3}  {line.verdict:<7}  {text}")
        shown += [indent(blocks_text([Paragraph(line.runs)], width - 14), " " * 14)] * bool(line.runs)
    return "\n".join(shown)


def solution_text(solution: Solution, width: int = 80) -> str:
    def section(title: str, blocks: Iterable[Block]) -> str:
        return f"{title}\n{'─' * min(len(title), width)}\n{blocks_text(blocks, width)}"

    steps = (
        section(f"{n}. {_prose(step.title)}".replace("\xa0", " "), step.blocks)
        for n, step in enumerate(solution.steps, 1)
    )
    title = "Answer (numeric: there is no tidy closed form)" if solution.numeric else "Answer"
    answer = [section(title, solution.answer)] if solution.answer else []
    return "\n\n".join([blocks_text(solution.statement, width), *steps, *answer])
