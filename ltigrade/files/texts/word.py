"""Word's .docx, and MATLAB's live scripts, which use the same XML."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from ltigrade.files.texts.equations import office_math
from ltigrade.files.texts.typography import PICTURE, list_number, scripted, table_row
from ltigrade.files.texts.xml import part_of, setting

BODIES = ("word/document.xml", "matlab/document.xml")

_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-", "sym": PICTURE}
_UNSHOWN = {"del", "moveFrom", "Fallback", "pPr", "rPr", "instrText"}
_LEAST_SHIFT = 2  # points by which text is raised or lowered, for it to be an exponent or an index
_NUMBERS = {"lowerLetter": "a", "upperLetter": "A", "lowerRoman": "i", "upperRoman": "I"}


def word_text(archive: ZipFile) -> str:
    """The page headers, where students put their ids, and then the body."""
    headers = sorted(name for name in archive.namelist() if re.fullmatch(r"word/header\d\.xml", name))
    document = _WordDocument(archive)
    return "".join(document.text(part_of(archive, name)) for name in (*headers, *BODIES))


class _WordDocument:
    def __init__(self, archive: ZipFile) -> None:
        styles, numbering = part_of(archive, "word/styles.xml"), part_of(archive, "word/numbering.xml")
        self._styles = {style.get("styleId"): style for style in styles.findall("style")}
        self._lists = {each.get("numId"): each for each in numbering.findall("num")}
        self._designs = {each.get("abstractNumId"): each for each in numbering.findall("abstractNum")}
        self._counts: dict[str, dict[int, int]] = defaultdict(dict)  # by list and level

    def text(self, element: Element) -> str:
        tag = element.tag
        if tag in _UNSHOWN:
            return ""
        if tag == "t":
            return element.text or ""
        if tag in ("oMath", "oMathPara"):
            return office_math(element)
        if tag == "tr":
            return table_row(self.text(cell) for cell in element if not cell.tag.endswith(("Pr", "PrEx")))
        if tag in ("drawing", "pict", "object", "contentPart", "altChunk"):
            return "".join("\n" + self.text(box) for box in element.iter("txbxContent")) or PICTURE
        number = self._number(element) if tag == "p" else ""
        inner = _CHARACTERS.get(tag) or "".join(map(self.text, element))
        if tag == "r":
            return self._run(element, inner)
        return f"{number}{inner}\n" if tag == "p" else inner

    def _setting(self, element: Element, kind: str, name: str) -> str:
        """Of a run (`r`) or a paragraph (`p`): its own, or else its style's."""
        style = self._styles.get(setting(element, f"{kind}Pr/{kind}Style"))
        return setting(element, f"{kind}Pr/{name}") or setting(style, f"{kind}Pr/{name}")

    def _run(self, run: Element, text: str) -> str:
        if any(
            self._setting(run, "r", name) in ("true", "1", "on") for name in ("strike", "dstrike", "vanish")
        ):
            return ""
        position = self._setting(run, "r", "vertAlign").removesuffix("script")
        shift = re.fullmatch(r"(-?[\d.]+)(pt)?", self._setting(run, "r", "position"))
        points = float(shift[1]) / (1 if shift[2] else 2) if shift else 0
        if abs(points) >= _LEAST_SHIFT and position not in ("super", "sub"):
            position = "super" if points > 0 else "sub"
        return scripted(text, position)

    def _number(self, paragraph: Element) -> str:
        """Word turns a typed `1.` or `a)` into a list, whose numbers are not in the text."""
        name = self._setting(paragraph, "p", "numPr/numId")
        design = self._designs.get(setting(self._lists.get(name), "abstractNumId"))
        if design is None:
            return ""
        depth = int(self._setting(paragraph, "p", "numPr/ilvl") or 0)
        levels = {
            int(level.get("ilvl", 0)): level
            for level in (*design.iter("lvl"), *self._lists[name].iter("lvl"))
        }
        if setting(levels.get(depth), "numFmt") in ("bullet", "none"):
            return ""

        def start(at: int) -> int:
            restart = setting(self._lists[name], f"lvlOverride[@ilvl='{at}']/startOverride")
            return int(restart or setting(levels.get(at), "start", "1"))

        counts = self._counts[name] = {at: n for at, n in self._counts[name].items() if at <= depth}
        counts[depth] = counts.get(depth, start(depth) - 1) + 1

        def shown(hole: re.Match[str]) -> str:
            at = int(hole[1]) - 1
            return list_number(
                counts.get(at, start(at)), _NUMBERS.get(setting(levels.get(at), "numFmt"), "1")
            )

        return re.sub(r"%(\d)", shown, setting(levels.get(depth), "lvlText")) + " "
