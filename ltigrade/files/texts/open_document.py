"""OpenDocument, as LibreOffice saves it: text documents (.odt) and spreadsheets (.ods)."""

import re
from collections.abc import Iterator
from itertools import repeat
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from ltigrade.files.spreadsheet_damage import Percentage
from ltigrade.files.texts.equations import mathml
from ltigrade.files.texts.typography import PICTURE, list_number, scripted, table_row
from ltigrade.files.texts.xml import part_of

_CHARACTERS = {"tab": "\t", "line-break": "\n", "s": " "}
_UNSHOWN = {"tracked-changes", "annotation", "note", "forms", "number"}
_MOST_COLUMNS = 16_384


def kind_of(archive: ZipFile) -> str:
    """Such as `text` or `spreadsheet`, and empty for another kind of zip."""
    if "mimetype" not in archive.namelist():
        return ""
    with archive.open("mimetype") as file:
        kind = re.search(rb"opendocument\.([a-z]+)", file.read(100))
    return kind[1].decode() if kind else ""


class OpenDocument:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._content, self._common = part_of(archive, "content.xml"), part_of(archive, "styles.xml")
        roots = (self._common, self._content)
        self._styles = {style.get("name"): style for root in roots for style in root.iter("style")}
        self._designs = {style.get("name"): style for root in roots for style in root.iter("list-style")}
        self._counts: dict[str, dict[int, int]] = {}  # by list style and level

    def text(self) -> str:
        """The page headers, where students put their ids, and then the body."""
        return "".join(map(self._text, (*self._common.iter("header"), *self._content.iter("body"))))

    def sheets(self) -> Iterator[tuple[str, Iterator[list[str]]]]:
        """Each visible sheet's title and rows."""
        for table in self._content.iterfind("body/spreadsheet/table"):
            if self._property(table, "display") != "false":
                yield table.get("name", ""), self._rows(table)

    def _rows(self, table: Element) -> Iterator[list[str]]:
        empty = 0  # held back, since a sheet ends with a million empty rows and a row with a thousand cells
        for row in table.iter("table-row"):
            cells: list[str] = []
            column = 0
            for cell in row:
                end = min(column + int(cell.get("number-columns-repeated", 1)), _MOST_COLUMNS)
                if text := self._cell(cell):
                    cells += [""] * (column - len(cells)) + [text] * (end - column)
                column = end
            times = int(row.get("number-rows-repeated", 1))
            if cells:
                yield from repeat([], empty)
                yield from repeat(cells, times)
            empty = 0 if cells else empty + times

    def _cell(self, cell: Element) -> str:
        """A number is taken as it is stored, unless it is shown with an id's leading zeros."""
        shown = "".join(map(self._text, cell.findall("p"))).removesuffix("\n")
        if arithmetic := re.fullmatch(r"of:=([-+*/^(). \d]+)", cell.get("formula", "")):
            return arithmetic[1]
        if date := cell.get("date-value"):
            return date.replace("T", " ").removesuffix(" 00:00:00")
        if cell.get("value-type") == "percentage":
            return Percentage(cell.get("value", shown))
        return shown if re.fullmatch(r"0\d+|#.*|Err:.*", shown) else cell.get("value", shown)

    def _property(self, element: Element, name: str) -> str:
        style = self._styles.get(element.get("style-name"))
        parent = None if style is None else self._styles.get(style.get("parent-style-name"))
        groups = (group for each in (style, parent) if each is not None for group in each)
        return next((group.attrib[name] for group in groups if name in group.attrib), "")

    def _text(self, element: Element, design: str = "", depth: int = 0) -> str:
        tag = element.tag
        if tag in _UNSHOWN:
            return ""
        if tag in _CHARACTERS:
            return _CHARACTERS[tag] * min(int(element.get("c", 1)), 100)
        if tag == "frame":
            return self._frame(element)
        if tag == "table-row":
            return table_row(map(self._text, element))
        if tag == "list":
            return self._list(element, element.get("style-name", design), depth + 1)
        if tag not in ("p", "h", "span", "a"):
            return "".join(self._text(child, design, depth) for child in element)
        pieces = [self._run(element, element.text)]
        for child in element:
            pieces += [self._text(child), self._run(element, child.tail)]
        return "".join(pieces) + "\n" * (tag in ("p", "h"))

    def _run(self, element: Element, text: str | None) -> str:
        if not text or self._property(element, "text-line-through-style") not in ("", "none"):
            return ""
        height = self._property(element, "text-position")
        position = (
            "sub" if height.startswith(("sub", "-")) else "super" * bool(re.match("super|[1-9]", height))
        )
        return scripted(text, position)

    def _frame(self, frame: Element) -> str:
        if (box := frame.find("text-box")) is not None:
            return "\n" + self._text(box)
        for embedded in frame.findall("object"):
            name = embedded.get("href", "").removeprefix("./").rstrip("/")
            if (formula := part_of(self._archive, f"{name}/content.xml")).tag == "math":
                return mathml(formula)
        return PICTURE

    def _list(self, items: Element, design: str, depth: int) -> str:
        level = self._designs.get(design, Element("")).find(f"list-level-style-number[@level='{depth}']")
        goes_on = depth > 1 or items.get("continue-numbering") == "true" or "continue-list" in items.attrib
        counts = self._counts[design] = self._counts.get(design, {}) if goes_on else {}
        pieces = []
        for item in items:
            if level is not None and item.tag == "list-item" and len(item) and item[0].tag != "list":
                following = counts.get(depth, int(level.get("start-value", 1)) - 1) + 1
                counts[depth] = int(item.get("start-value", following))
                for deeper in [at for at in counts if at > depth]:
                    del counts[deeper]
                if style := level.get("num-format"):
                    number = list_number(counts[depth], style)
                    pieces.append(f"{level.get('num-prefix', '')}{number}{level.get('num-suffix', '.')} ")
            pieces.append(self._text(item, design, depth))
        return "".join(pieces)
