"""Equations from an equation editor, as LaTeX. A construction that no answer needs counts as a picture."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from ltigrade.files.texts.typography import PICTURE
from ltigrade.files.texts.xml import setting

# Each takes the element's arguments, in their order in the file.
_OFFICE = {
    "f": r"\frac{{{0}}}{{{1}}}",
    "sSup": "{0}^{{{1}}}",
    "sSub": "{0}_{{{1}}}",
    "sSubSup": "{0}_{{{1}}}^{{{2}}}",
    "func": " {0} {1}",
}
_OFFICE_GROUPS = {"oMath", "e", "num", "den", "sup", "sub", "deg", "fName", "box", "borderBox", "ins", "r"}
_MATHML = {
    "mfrac": _OFFICE["f"],
    "msup": _OFFICE["sSup"],
    "msub": _OFFICE["sSub"],
    "msubsup": _OFFICE["sSubSup"],
    "mroot": r"\sqrt[{1}]{{{0}}}",
    "semantics": "{0}",
}
_MATHML_GROUPS = {"math", "mrow", "mstyle", "mpadded", "mtd"}
_BINOMIAL = r"\binom{{{0}}}{{{1}}}"


def _matrix(rows: Iterable[Iterable[str]]) -> str:
    return r"\begin{matrix}" + r" \\ ".join(" & ".join(row) for row in rows) + r"\end{matrix}"


def _visible(text: str | None) -> str:
    return re.sub("[\u2061-\u2063\u200b]", " ", text or "")


def office_math(element: Element) -> str:
    """Word's equations, which RTF holds too."""
    tag = element.tag
    if tag == "t":
        return _visible(element.text)
    if tag.endswith("Pr") or tag.startswith(("bookmark", "proof", "lastRendered")) or tag in ("del", "br"):
        return ""
    if tag == "m":
        return _matrix(map(office_math, row.findall("e")) for row in element.findall("mr"))
    parts = [office_math(child) for child in element if not child.tag.endswith("Pr")]
    if tag == "d":
        start, between, end = (
            setting(element, f"dPr/{name}Chr", default)
            for name, default in (("beg", "("), ("sep", "|"), ("end", ")"))
        )
        return start + between.join(parts) + end
    if tag == "rad":
        return rf"\sqrt[{parts[0]}]{{{parts[1]}}}" if any(parts[:-1]) else rf"\sqrt{{{parts[-1]}}}"
    if tag in ("eqArr", "oMathPara"):
        return "\n".join(parts)
    if setting(element, "fPr/type") == "noBar":
        return _BINOMIAL.format(*parts)
    if tag in _OFFICE:
        return _OFFICE[tag].format(*parts)
    return "".join(parts) if tag in _OFFICE_GROUPS else PICTURE


def mathml(element: Element) -> str:
    """The equations of LibreOffice and of web pages."""
    tag = element.tag
    if tag in ("mi", "mn", "mo", "mtext", "mspace"):
        text = _visible(element.text).strip()
        return f" {text} " if tag in ("mtext", "mspace") or (tag == "mi" and text[1:]) else text
    if tag == "mtable":
        rows = [[mathml(cell) for cell in row] for row in element]
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else _matrix(rows)
    parts = [mathml(child) for child in element]
    if tag == "mfenced":
        return (
            element.get("open", "(")
            + element.get("separators", ",")[:1].join(parts)
            + element.get("close", ")")
        )
    if tag == "msqrt":
        return rf"\sqrt{{{''.join(parts)}}}"
    if re.fullmatch(r"0[a-z]*", element.get("linethickness", "")):
        return _BINOMIAL.format(*parts)
    if tag in _MATHML:
        return _MATHML[tag].format(*(part.strip() for part in parts))
    return "".join(parts) if tag in _MATHML_GROUPS else PICTURE
