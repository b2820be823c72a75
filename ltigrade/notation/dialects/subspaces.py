"""Subspaces that are named in words, by unit vectors, or as sets."""

import re

_SPAN = (
    r"\\?\b(?:[Vv]ect|[Ll]in|[Gg]en|[Ss]pann?|[Ss]p|L|Im|[Cc]ol|[Ii]mage|[Rr]ange|Bild)\b\0?"
    r"(?=\s*(?:\\?[({\[<]|\\left|\\begin))"
)
_ANY = r"(?:any|all|every|its|the)? ?(?:non-?zero )?(?:scalar |real |complex )?"
_LEAD = re.compile(
    rf"(?i)\A\s*(?:{_ANY}(?:multiples?|linear combinations?) of|(?:the )?(?:line|plane|space|span)"
    r" (?:of|through|along|spanned by)|spanned by|(?:a |the )?basis(?: is)?:?|Vielfache von|m[uú]ltiplos de"
    r"|multiples de|multipli di|alle Vielfachen von|l[ae] (?:droite|plan) engendr[eé]e? par)"
)
_TAIL = re.compile(
    rf"(?i)[\s,(]{{1,4}}(?:(?:or|and) {_ANY}multiples?(?: of (?:it|this)| thereof)?"
    r"|up to (?:a )?(?:scal\w+|multiples?)"
    r"(?: multiples?| factor)?|(?:und|oder) Vielfache\w*(?: davon)?)\)?\.?\s*\Z"
)
_LETTER = r"\\?[A-Za-z]+\0?(?:_?\{?\d\}?)?"
_FIELD = r"\\?(?:R|C|Reals?)(?:\s*(?:\\setminus|\\|-)\s*\\?\{0\\?\}|\^?\{?\*\}?)?"
_ROAMS = (
    rf"(?:\\in\0?|\bin\b)\s*{_FIELD}|(?:!=|≠|\\neq?)\s*0"
    r"|(?:(?:is|are) )?(?:free|real|arbitrary|any real numbers?|beliebig)"
)
_RANGE = re.compile(
    rf"(?:\s*(?:[,;:|]|\\mid|\\forall|\b(?:for(?: any| all| some)?|where|with|mit|con|avec)\b))+\s*"
    rf"{_LETTER}(?:\s*(?:,|\band\b)\s*{_LETTER}){{0,7}}\s*(?:{_ROAMS})?(?P<end>\s*\\?\}})?\s*\.?\s*\Z"
)
_EIGENVALUE = r"\\?lambda\0?(?:_?\{?\d\}?)? *= *[-+\d./ij ]+"
_REMARKS = (
    rf"\A\s*(?:{_EIGENVALUE}[,:;]|[EV](?:_\{{?[-\w\\\0]+\}}?|\([-\w\\\0]+\)) *=)|[,;] *{_EIGENVALUE}\Z"
    r"|[ ,]{1,3}\(?dim(?:ension)? *=? *\d\)?\Z|,? (?:with \w, \w )?not (?:both|all) (?:zero|0)"
)
_ZERO = (
    r"(?:only |just )?(?:the )?"
    r"(?:triviale?|zero vector|zero (?:sub)?space|origin|Nullraum|Nullvektor|banale)(?: \w+)?"
)
_WHOLE = (
    r"(?:all of |the |ganz |tutto |todo |tout )?"
    r"(?:(?:whole|entire|full) (?:state )?(?:space|plane)|everything|(?-i:I)"
    r"|(?:all|any|every) (?:non-?zero )?vectors?"
    r"|\\?I?[RC]\^?\{?(\d)\}?)"
)


def _unit(index: int, size: int) -> str:
    return f"[{'; '.join(str(int(n == index)) for n in range(1, size + 1))}]"


def from_subspace(text: str, size: int) -> str:
    """As a list of vectors, which may still hold free letters."""
    text = re.sub(_REMARKS, "", text)
    words = re.sub(r"^[^=]*=", "", text).strip(" .\n")
    if re.fullmatch(_ZERO, words, re.IGNORECASE):
        return "0"
    if whole := re.fullmatch(_WHOLE, words, re.IGNORECASE):
        return ", ".join(_unit(n + 1, int(whole[1] or size)) for n in range(int(whole[1] or size)))
    if axes := re.fullmatch(r"(?:the )?([xyz])(?:-?([xyz])[- ]plane|[- ]axis)", words, re.IGNORECASE):
        return ", ".join(_unit(1 + "xyz".index(axis.lower()), size) for axis in filter(None, axes.groups()))
    text = _TAIL.sub("", _LEAD.sub("", re.sub(_SPAN, "span", text)))
    if len(text) < 500 and (free := _RANGE.search(text)) and re.search(f"{_ROAMS}|for|any", free[0]):
        text = text[: free.start()] + (free["end"] or "")
    # 3e2 alone is 300, and beside e1 it is a multiple of a unit vector.
    if re.search(r"(?<![\w.])e_?\{?\d|e_|\A[^,;(\[]*\Z", text):
        units = re.compile(r"(?<![A-Za-z\\])e_?(?:\{(\d)\}|(\d))(?![\d.])")
        text = units.sub(lambda m: _unit(n, size) if 0 < (n := int(m[1] or m[2])) <= size else m[0], text)
    return text
