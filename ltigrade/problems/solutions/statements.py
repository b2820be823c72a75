"""An instructor's own wording: prose with `$…$` and `$$…$$` maths and placeholders.

A placeholder is `{A}` or `{{A}}`. Inside maths only `{{A}}` is one, for LaTeX has its own use for braces.
"""

import re
from collections.abc import Mapping
from typing import TypeAlias

from ltigrade.errors import InputError
from ltigrade.notation.tree import Node, Relation, Words
from ltigrade.notation.write.latex import to_latex
from ltigrade.notation.write.markup import latex_markup
from ltigrade.problems.solutions.solution import Block, Display, Paragraph
from ltigrade.suggestions import did_you_mean

Filling: TypeAlias = Node | Paragraph

_DOUBLE = re.compile(r"\{\{ ?([A-Za-z]\w*) ?\}\}")
_PIECES = re.compile(
    r"\\(?P<escaped>[${}])|\$\$(?P<display>(?:\\.|[^$\\])+)\$\$|\$(?P<inline>(?:\\.|[^$\\])+)\$"
    rf"|{_DOUBLE.pattern}|\{{(?P<single>[A-Za-z]\w*)\}}|(?P<gap>\n[ \t\r]*\n\s*)|(?P<text>[^\\${{\n]+|.)",
    re.DOTALL,
)
_MATRIX = re.compile(r"\\begin((?!\\begin).)*\\end\{\w+\}", re.DOTALL)
_TAKES_ARGUMENT = re.compile(r"([\^_]|\\sqrt|\\[dt]?frac(\{\{\w+\}\}|\{[^{}]*\})?)$")
_RELATION = r"[=<>,&]|\\\\|\\(leq?|geq?|neq?|approx|to|q?quad)\b"
_OPENS_TERM = re.compile(rf"(^|[(\[{{]|{_RELATION})$")
_OPENS_WEIGHT = re.compile(r"(^|[-+=({])\s*$")
_VARIABLE = re.compile(r"[tkxyuz](?![A-Za-z])")
_CLOSES_TERM = re.compile(rf"$|[)\]}}.;+-]|\\(right|end)|{_RELATION}")


def placeholders(statement: str | None) -> set[str]:
    names = set()
    for piece in _PIECES.finditer(statement or ""):
        names |= {piece["single"]} if piece["single"] else set(_DOUBLE.findall(piece[0]))
    return names


def fill_statement(statement: str, fillings: Mapping[str, Filling]) -> tuple[Block, ...]:
    """Raises `InputError` for an unknown placeholder, an unclosed `$` or maths that is not allowed."""
    for name in sorted(placeholders(statement) - set(fillings)):
        raise InputError(
            f"Nothing here fills the placeholder {{{name}}}. {did_you_mean(name, fillings)}"
            " For a brace itself, write \\{."
        )
    blocks: list[Block] = []
    runs: list[str | Node] = []
    for piece in _PIECES.finditer(statement):
        if piece["text"] == "$":
            raise InputError("A $ opens maths that is never closed. For a dollar sign, write \\$.")
        if piece["gap"] or piece["display"]:
            blocks += _paragraph(runs)
            runs = []
            if piece["display"]:
                blocks.append(Display(_maths(piece["display"], fillings)))
        elif piece["inline"]:
            runs.append(_maths(piece["inline"], fillings))
        elif text := piece["text"] or piece["escaped"]:
            runs.append(text)
        else:
            filling = fillings[piece[0].strip("{} ")]
            runs += filling.runs if isinstance(filling, Paragraph) else [_run(filling)]
    return (*blocks, *_paragraph(runs))


def _run(node: Node) -> str | Node:
    return node.text if isinstance(node, Words) else node


def _paragraph(runs: list[str | Node]) -> list[Paragraph]:
    joined: list[str | Node] = []
    for run in runs:
        if isinstance(run, str) and joined and isinstance(joined[-1], str):
            joined[-1] += run
        else:
            joined.append(run)
    for place, run in enumerate(joined):
        if isinstance(run, str):
            run = re.sub(r"[ \t\r\n]+", " ", run)
            run = run.lstrip() if place == 0 else run
            joined[place] = run.rstrip() if place == len(joined) - 1 else run
    kept = tuple(run for run in joined if run != "")
    return [Paragraph(kept)] if kept else []


def _maths(latex: str, fillings: Mapping[str, Filling]) -> Node:
    def value(match: re.Match[str]) -> str:
        filling = fillings[match[1]]
        if isinstance(filling, Paragraph):
            raise InputError(f"{match[0]} is a sentence, so it cannot stand inside maths.")
        text = to_latex(filling)
        is_weight = _OPENS_WEIGHT.search(match.string[: match.start()]) and _VARIABLE.match(
            match.string, match.end()
        )
        if text == "1" and is_weight:  # e^{-t}, and not e^{-1t}
            return ""
        return f"{{\\left({text}\\right)}}" if _needs_brackets(text, match) else f"{{{text}}}"

    if (alone := _DOUBLE.fullmatch(latex.strip())) and not isinstance(whole := fillings[alone[1]], Paragraph):
        return whole
    # `A = {{A}}` keeps its value as a tree, which every output lays out and measures in its own way.
    stated = re.fullmatch(rf"([^={{}}]+)=\s*{_DOUBLE.pattern}\s*", latex)
    if stated and stated[1].strip() and not isinstance(filling := fillings[stated[2]], Paragraph):
        return Relation((latex_markup(stated[1]), filling), ("=",))
    return latex_markup(_DOUBLE.sub(value, latex))


def _needs_brackets(text: str, hole: re.Match[str]) -> bool:
    """Whether `2{{a}}`, `x - {{a}}` or `{{a}}^2` would say something else with this value written bare."""
    before, after = hole.string[: hole.start()].rstrip(), hole.string[hole.end() :].lstrip()
    if _MATRIX.fullmatch(text) or _TAKES_ARGUMENT.search(before):
        return False
    if after.startswith("^") and not text.isalnum():
        return True
    opens = _OPENS_TERM.search(before)
    if re.search(r"[+-]", re.sub(r"\{[^{}]*\}", "", text)[1:]):
        return not (opens and _CLOSES_TERM.match(after))
    follows_number = before[-1:].isdigit() or before.endswith("}}")
    return not opens and (text.startswith("-") or (follows_number and not text[0].isalpha()))
