"""A question as HTML with LaTeX, which both systems typeset, and the XML around it."""

import re
from collections.abc import Callable, Iterable, Iterator
from html import escape
from itertools import groupby
from xml.etree import ElementTree

from ltigrade.exports.blanks.elements import Blank, Element, NumberBlank, Table
from ltigrade.exports.pools import AskedPart, Item
from ltigrade.grading.options import Options
from ltigrade.notation.tree import Items, Name, Node, Relation, Sum, Words
from ltigrade.notation.write.latex import to_latex
from ltigrade.phrases import counted
from ltigrade.problems.solutions.solution import Display, Paragraph

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OPENS_A_CLOZE = re.compile(r"\{(?=\d*:|#)")
_OPENS_MATHS = re.compile(r"[\\$]")
_ONE_LINE = 120  # characters of LaTeX
# The styles are terse, and no cell has one of its own, because Canvas limits the length of a question.
_ROW = "display:flex;flex-wrap:wrap;align-items:center;gap:.5em;margin:.5em 0"
_SCROLLS = "overflow:auto hidden"  # what is wider than the page must not be cut off
_BESIDE = f"display:flex;flex-wrap:wrap;align-items:center;{_SCROLLS}"
_GRID = "width:auto;margin:0 .5em 0 0;border-collapse:separate;text-align:center"
_FIGURE = "max-width:100%;max-height:20em"
_BRACKETS = ";border:solid;border-width:0 2px;border-radius:10px"


def item_html(
    item: Item,
    files: str,
    write: Callable[[AskedPart, Blank], str] = lambda *_: "",
    rule: Callable[[Options], str] = lambda _: "",
) -> str:
    """`files` is where the platform finds pictures.

    `write` gives the text of each blank in turn, and `rule` says how to type numbers.
    """
    rules = {asked.part.id: rule(asked.part.options) for asked in item.parts if _takes_numbers(asked)}
    shared = len(set(rules.values())) == 1
    html = [block_html(block) for block in item.lead]
    if item.figure:
        source = f"{files}/{item.figure.name}"
        html.append(f'<p><img src="{source}" alt="The figure of this problem" style="{_FIGURE}"></p>')
    for asked in item.parts:
        if item.lettered:
            html.append(f"<p><strong>({_prose(asked.part.id)})</strong></p>")
        html += _elements([*asked.statement, *asked.form], asked, write)
        if asked.part.id in rules and not shared:
            html.append(f"<p><em>{rules[asked.part.id]}</em></p>")
    if shared:
        html.append(f"<p><em>{rules.popitem()[1]}</em></p>")
    return "\n".join(html)


def decimal_rule(options: Options) -> str:
    if options.exact:
        return "Type each number as an exact decimal, such as -0.75, and not as a fraction."
    return (
        f"Type each number as a decimal, not as a fraction. If you round, keep at least {precision(options)}."
    )


def precision(options: Options) -> str:
    if options.decimals is not None:
        return counted(options.decimals, "decimal place")
    return counted(options.digits, "significant digit")


def _takes_numbers(asked: AskedPart) -> bool:
    return any(isinstance(blank, NumberBlank) for blank in asked.blanks)


def _elements(
    elements: Iterable[Element], asked: AskedPart, write: Callable[[AskedPart, Blank], str]
) -> Iterator[str]:
    def cell(content: Blank | Node) -> str:
        return write(asked, content) if isinstance(content, Blank) else _inline(content)

    for are_tables, run in groupby(elements, lambda element: isinstance(element, Table)):
        html = "\n".join(_table(each, cell) if isinstance(each, Table) else block_html(each) for each in run)
        yield f'<div style="{_ROW}">{html}</div>' if are_tables else html


def _table(table: Table, cell: Callable[[Blank | Node], str]) -> str:
    name = f"{_inline(table.symbol)} =&nbsp;" if table.symbol else ""
    if len(table.rows) == len(table.rows[0]) == 1:
        return f"<div>{name}{cell(table.rows[0][0])}&emsp;</div>"
    rows = "".join(f"<tr>{''.join(f'<td>{cell(x)}</td>' for x in row)}</tr>" for row in table.rows)
    grid = f'<table cellpadding="3" style="{_GRID}{_BRACKETS if name else ""}"><tbody>{rows}</tbody></table>'
    return f'<div style="{_BESIDE}"><span>{name}</span>{grid}</div>'


def block_html(block: Paragraph | Display) -> str:
    if isinstance(block, Display):
        pieces = " ".join(rf"\(\displaystyle {_text(latex)}\)" for latex in _pieces(block.formula))
        return f'<p style="text-align:center;padding:3px 0;{_SCROLLS}">{pieces}</p>'
    return f"<p>{''.join(_prose(run) if isinstance(run, str) else _inline(run) for run in block.runs)}</p>"


def _pieces(node: Node) -> list[str]:
    """The LaTeX of a long list or sum in pieces, since MathJax breaks no line inside a formula."""
    if len(to_latex(node)) > _ONE_LINE:
        match node:
            case Items(items=(*first, last), bracketed=False):
                return [*(rf"{to_latex(item)},\quad" for item in first), to_latex(last)]
            case Relation(sides=(*left, Sum(terms=(head, *tail)))):
                start = to_latex(Relation((*left, head), node.signs))
                return [start, *("{}" + to_latex(Sum((Name("x"), term))).removeprefix("x") for term in tail)]
    return [to_latex(node)]


def _inline(node: Node) -> str:
    return _prose(node.text) if isinstance(node, Words) else rf"\({_text(to_latex(node))}\)"


def _prose(text: str) -> str:
    """MathJax looks for no delimiter across the edge of an element."""
    return _OPENS_MATHS.sub(r"<span>\g<0></span>", _text(text))


def _text(text: str) -> str:
    return _OPENS_A_CLOZE.sub("&#123;", escape(text, quote=False))


def add(
    parent: ElementTree.Element, path: str, text: str | None = None, /, **attributes: str
) -> ElementTree.Element:
    """New elements along a path such as `name/text`. The last gets the text and the attributes."""
    for tag in path.split("/"):
        parent = ElementTree.SubElement(parent, tag)
    parent.text = text
    parent.attrib.update(attributes)
    return parent


def xml_bytes(root: ElementTree.Element) -> bytes:
    ElementTree.indent(root, " ")
    text = _NOT_IN_XML.sub(" ", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()
