"""An instructor's own `$…$` maths as MathML. latex2mathml escapes nothing, so we write out its tree."""

from html import escape, unescape
from xml.etree.ElementTree import Element

_TOKENS = {"mi", "mn", "mo", "mtext"}
_LAYOUTS = {
    *("mrow", "mspace", "mstyle", "mpadded", "mfrac", "msqrt", "mroot", "mtable", "mtr", "mtd"),
    *("msub", "msup", "msubsup", "munder", "mover", "munderover"),
}
_ATTRIBUTES = {"accent", "displaystyle", "fence", "form", "linethickness", "mathvariant", "stretchy", "width"}


def markup_mathml(latex: str) -> str:
    from latex2mathml.converter import convert_to_element  # only a bank with its own maths pays for it

    try:
        return _written(convert_to_element(latex))
    except Exception:  # its errors share no base class; the source still says what was meant
        return f"<mtext>{escape(latex)}</mtext>"


def _written(element: Element) -> str:
    tag = element.tag if element.tag in _TOKENS | _LAYOUTS else "mrow"
    attributes = "".join(f' {name}="{escape(text)}"' for name, text in element.items() if name in _ATTRIBUTES)
    text = escape(unescape(element.text or "")) if tag in _TOKENS else ""
    written = f"<{tag}{attributes}>{text}{''.join(map(_written, element))}</{tag}>"
    is_function = tag == "mi" and len(text) > 1 and text.isalpha()
    return f'<mrow>{written}<mspace width="0.17em"></mspace></mrow>' if is_function else written
