"""Web pages: what an LMS's text box saves, and the tables that registrars name .xls."""

import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, SubElement

from ltigrade.errors import InputError
from ltigrade.files.texts.equations import mathml
from ltigrade.files.texts.typography import PICTURE, finished, list_number, scripted, table_row

_START = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|(html|head|meta|body|p|div|pre|table|h\d|[ou]l)\b)", re.I
)
_VOID = {"br", "img", "hr", "meta", "link", "input", "col", "wbr", "embed", "source", "base"}
_BLOCKS = {
    "p",
    "div",
    "pre",
    "li",
    "ol",
    "ul",
    "table",
    "blockquote",
    "dt",
    "dd",
    "hr",
    *(f"h{n}" for n in "123456"),
}
_UNSHOWN = {"head", "title", "style", "script", "del", "s", "strike"}
_PICTURES = {"img", "svg", "object", "embed", "iframe", "video", "audio"}
# A tag ends these, if they are still open.
_ENDS = {
    "p": {"p"},
    "li": {"li", "p"},
    "td": {"td", "th", "p"},
    "th": {"td", "th", "p"},
    "tr": {"tr", "td", "th", "p"},
}
_EDGE = "\ue004"  # of a block. Several together make one line break
_NUMBERS = {
    "lower-alpha": "a",
    "lower-latin": "a",
    "upper-alpha": "A",
    "lower-roman": "i",
    "upper-roman": "I",
}


def is_html(text: str) -> bool:
    return bool(_START.match(text))


def html_text(page: str) -> str:
    return _lines(_text(_Tree(page).root))


def html_rows(page: str, source: str) -> list[list[str]]:
    try:
        rows = (row for row in _Tree(page).root.iter("tr") if row.find(".//tr") is None)
        return [[finished(_lines(_text(cell))).strip() for cell in row] for row in rows]
    except (ValueError, LookupError, AssertionError, RecursionError):
        raise InputError(f"{source} is a web page that cannot be read. Save it as .xlsx or CSV.") from None


def _lines(text: str) -> str:
    return re.sub(f"\n?{_EDGE}[ {_EDGE}]*", "\n", text)


class _Tree(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.root = Element("document")
        self._open = [self.root]
        self.feed(source)
        self.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        while self._open[-1].tag in _ENDS.get(tag, ()) or (self._open[-1].tag, tag) == ("head", "body"):
            self._open.pop()
        element = SubElement(self._open[-1], tag, {name: value or "" for name, value in attrs})
        if tag not in _VOID and len(self._open) < 200:
            self._open.append(element)

    def handle_endtag(self, tag: str) -> None:
        if depths := [at for at, element in enumerate(self._open) if at and element.tag == tag]:
            del self._open[depths[-1] :]

    def handle_data(self, data: str) -> None:
        if not any(each.tag == "pre" or "white-space:pre" in _style(each) for each in self._open):
            data = re.sub(r"[ \t\r\n]+", " ", data)
        parent = self._open[-1]
        if len(parent):
            parent[-1].tail = (parent[-1].tail or "") + data
        else:
            parent.text = (parent.text or "") + data


def _style(element: Element) -> str:
    return element.get("style", "").replace(" ", "").lower()


def _text(element: Element) -> str:
    tag, style = element.tag, _style(element)
    if tag in _UNSHOWN or "line-through" in style or "display:none" in style:
        return ""
    if tag == "math":
        return mathml(element)
    if tag in _PICTURES:
        return element.get("data-equation-content") or PICTURE  # Canvas draws an equation as an image
    if tag == "tr":
        return _EDGE + table_row(_lines(_text(cell)) for cell in element) + _EDGE
    if tag == "ol":
        _number(element, style)
    inner = (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
    if tag == "br":
        return "\n"
    if tag == "a" and element.get("href"):  # the work may be behind the link
        return inner if element.attrib["href"].startswith(("#", "mailto:")) else inner + PICTURE
    if tag in _BLOCKS:
        number = element.get("data-number", "")
        return f"{_EDGE}{number}{inner.lstrip(' ' + _EDGE) if tag != 'pre' else inner}{_EDGE}"
    aligned = re.search("vertical-align:(super|sub)", style)
    return scripted(inner, aligned[1] if aligned else {"sup": "super", "sub": "sub"}.get(tag, ""))


def _number(items: Element, style: str) -> None:
    kind = next((first for name, first in _NUMBERS.items() if name in style), items.get("type", "1"))
    number = int(items.get("start") or 1) - 1
    for item in items.findall("li"):
        number = int(item.get("value") or number + 1)
        item.set("data-number", f"{list_number(number, kind)}. ")
