"""Rich Text Format, which TextEdit and WordPad save by default."""

import codecs
import re
from contextlib import suppress
from xml.etree.ElementTree import Element, SubElement

from msgspec import Struct, structs

from ltigrade.files.texts.equations import office_math
from ltigrade.files.texts.typography import PICTURE, scripted

_TOKEN = re.compile(
    r"\\(?P<word>[A-Za-z]+)(?P<number>-?\d{1,10})? ?|(?P<bytes>(?:\\'[0-9A-Fa-f]{2})+)|\\(?P<sign>.)"
    r"|(?P<brace>[{}])|(?P<text>[^\\{}\r\n]+)",
    re.DOTALL,
)
_CHARACTERS = {
    "par": "\n", "line": "\n", "row": "\n", "page": "\n", "sect": "\n", "\n": "\n", "\r": "\n",
    "tab": "\t", "cell": "\t", "endash": "–", "emdash": "—", "bullet": "•", "lquote": "'", "rquote": "'",
    "ldblquote": '"', "rdblquote": '"', "~": " ", "_": "-", "\\": "\\", "{": "{", "}": "}",
}  # fmt: skip
_UNSHOWN = {"fonttbl", "colortbl", "stylesheet", "info", "footnote", "footer", "nonshppict", "mmathPict"}
_PICTURES = {"pict", "shppict", "object", "shp", "NeXTGraphic"}
_POSITIONS = {"super": "super", "up": "super", "sub": "sub", "dn": "sub", "nosupersub": ""}


class _Format(Struct):
    position: str = ""
    struck: bool = False
    fallback: int = 1  # how many characters stand in for each Unicode one


def rtf_text(data: bytes) -> str:
    encoding = "cp1252"
    if page := re.search(rb"\\ansicpg(\d{3,5})", data[:1000]):
        with suppress(LookupError):
            encoding = codecs.lookup(f"cp{int(page[1])}").name
    text = _text(_groups(data.decode("latin-1"), encoding))
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").replace("\t\n", "\n")


def _groups(source: str, encoding: str) -> Element:
    """A tree of groups, each named after its first control word, with `t` leaves for the text."""
    stack = [(Element("document"), _Format())]
    skip = 0
    for token in _TOKEN.finditer(source):
        group, style = stack[-1]
        word, number, raw = token["word"] or token["sign"], int(token["number"] or 1), b""
        text = _CHARACTERS.get(word, "")
        if token["brace"] == "{":
            stack.append((SubElement(group, ""), structs.replace(style)))
        elif token["brace"] and len(stack) > 1:
            stack.pop()
        elif token["bytes"]:
            raw = bytes.fromhex(token["bytes"].replace("\\'", ""))
        elif token["text"]:
            raw = token["text"].encode("latin-1")
        elif word == "*":
            group.set("optional", "")
        elif word:
            if not (group.tag or len(group)):
                group.tag = word
            _apply(word, number, style)
        if raw:
            text, skip = raw[skip:].decode(encoding, "replace"), max(0, skip - len(raw))
        else:
            text, skip = (chr(number % 65536), style.fallback) if word == "u" else (text, 0)
        if text and not style.struck:
            SubElement(group, "t").text = text if text == "\n" else scripted(text, style.position)
    return stack[0][0]


def _apply(word: str, number: int, style: _Format) -> None:
    if word in _POSITIONS:
        style.position = _POSITIONS[word] if number else ""
    elif word in ("strike", "striked", "deleted", "v"):
        style.struck = bool(number)
    elif word == "plain":
        style.position, style.struck = "", False
    elif word == "uc":
        style.fallback = number


def _text(group: Element) -> str:
    if group.tag == "moMath":
        return "".join(map(office_math, _equation(group)))
    if group.tag in _PICTURES:
        return PICTURE
    if group.tag in _UNSHOWN or ("optional" in group.attrib and group.tag != "moMathPara"):
        return ""
    return (group.text or "") + "".join(map(_text, group))


def _equation(group: Element) -> list[Element]:
    """Word's own elements: RTF writes each as a group, with an m before its name."""
    if group.tag == "t":
        return [group]
    children = [each for child in group for each in _equation(child)]
    if not group.tag.startswith("m"):
        return children
    element = Element(group.tag[1:], val="".join(group.itertext()))
    element.extend(children)
    return [element]
