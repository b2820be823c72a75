"""A question as HTML with LaTeX, which both systems typeset, and the XML around it."""

import re
from collections.abc import Callable, Iterable, Iterator
from html import escape
from itertools import groupby
from xml.etree import ElementTree

from ltigrade.exports.blanks import Blank, Element, NumberBlank, Table
from ltigrade.exports.pools import AskedPart, Item
from ltigrade.grading.options import Options
from ltigrade.notation.tree import Node, Words
from ltigrade.notation.write.latex import to_latex
from ltigrade.phrases import counted
from ltigrade.problems.solutions.solution import Display, Paragraph

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OPENS_A_CLOZE = re.compile(r"\{(?=\d*:|#)")
_OPENS_MATHS = re.compile(r"[\\$]")
_ROW = "display: flex; flex-wrap: wrap; align-items: center; margin: 0.5em 0"
_BESIDE = "display: flex; align-items: center; margin: 0.25em 1.5em 0.25em 0"
_GRID = "width: auto; margin: 0 0 0 0.4em; border-collapse: separate"
_BRACKETS = "; border-left: 2px solid; border-right: 2px solid; border-radius: 10px"


def item_html(item: Item, write: Callable[[AskedPart, Blank], str], rule: Callable[[Options], str]) -> str:
    """`write` gives the text of each blank in turn, and `rule` says how to type numbers."""
    rules = {asked.part.id: rule(asked.part.options) for asked in item.parts if _takes_numbers(asked)}
    shared = len(set(rules.values())) == 1
    html = [_block(block) for block in item.lead]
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
        html = "\n".join(_table(each, cell) if isinstance(each, Table) else _block(each) for each in run)
        yield f'<div style="{_ROW}">{html}</div>' if are_tables else html


def _table(table: Table, cell: Callable[[Blank | Node], str]) -> str:
    if len(table.rows) == len(table.rows[0]) == 1:
        body = cell(table.rows[0][0])
    else:
        rows = "".join(
            "<tr>"
            + "".join(f'<td style="padding: 3px 6px; text-align: center">{cell(x)}</td>' for x in row)
            + "</tr>"
            for row in table.rows
        )
        body = f'<table style="{_GRID}{_BRACKETS if table.symbol else ""}"><tbody>{rows}</tbody></table>'
    name = f'<span style="white-space: nowrap">{_inline(table.symbol)} =&nbsp;</span>' if table.symbol else ""
    return f'<div style="{_BESIDE}">{name}{body}</div>'


def _block(block: Paragraph | Display) -> str:
    if isinstance(block, Display):
        latex = _text(rf"\displaystyle {to_latex(block.formula)}")
        return rf'<p style="text-align: center">\({latex}\)</p>'
    return f"<p>{''.join(_prose(run) if isinstance(run, str) else _inline(run) for run in block.runs)}</p>"


def _inline(node: Node) -> str:
    return _prose(node.text) if isinstance(node, Words) else rf"\({_text(to_latex(node))}\)"


def _prose(text: str) -> str:
    """MathJax looks for no delimiter across the edge of an element."""
    return _OPENS_MATHS.sub(r"<span>\g<0></span>", _text(text))


def _text(text: str) -> str:
    return _OPENS_A_CLOZE.sub("&#123;", escape(text, quote=False))


def add(
    parent: ElementTree.Element, path: str, text: str | None = None, **attributes: str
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
