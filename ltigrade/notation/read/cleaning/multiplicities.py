"""Notes on how often a value repeats. Each becomes `:2`, as SymPy prints it, and keeps its length."""

import re

from ltigrade.notation.read.cleaning.characters import NOTHING

_COUNTS = {
    1: "simple|einfach|semplice|once|one",
    2: "twice|two|due|dos|deux|dou?ble|doppelte?r?|doppi[oa]|zweifach",
    3: "thrice|three|tripl[eoa]|dreifach|tre|tres|trois",
    4: "four|quadruple|vierfach",
}
_COUNT = rf"(?<![\w.(])(?P<digit>\d)(?![\d.])|\b(?P<word>{'|'.join(_COUNTS.values())})\b"
_MULTIPLICITY = r"mult(?:iplicity|iplicidad|iplicit[eé]|\.)?|molt(?:eplicit[aà]|\.)?|vielfachheit"
_SYMBOL = r"(?:a\.?m\.?|m\.?_?a\.?|(?:[mn]|\\mu\0?)(?:_?\{?\d\}?|\(-?\d+\))?)"
_GEOMETRIC = r"(?:g\.?m\.?|m\.?_?g\.?|\\[gn]\w+\0?) *= *\d"
# In brackets, a note starts with one of these, or is a count and a word for times.
_TELLS = (
    rf"(?:with |of )?(?:alg|{_MULTIPLICITY}|order|repeated|racine|ra[ií]z|radice|a\.?m\b"
    rf"|{'|'.join(_COUNTS.values())})"
    rf"|(?:{_SYMBOL}|[kr]|\\nu\0?) *=|[x*] ?\d\Z|\d[ -]?(?:times|x|\*|fach|mal|veces|fois|volte)\Z"
)
_NOTE = rf"""(?ix)(?P<bracketed>[(\[](?:[^()\[\]]|\(-?\d+\)){{1,80}}[)\]])
    | ,?\ ?(?:(?:with|of|mit|con|de|di)\ )?(?:alg(?:ebraic|ebraische[nr]?|\.)?\ ?)?(?:{_MULTIPLICITY})
      (?:\ alg[eé]bri\w+|\ of)?\ ?[:=]?\ ?(?:\d|two|three)
    | ,\ ?{_SYMBOL}\ ?=\ ?\d(?![\d.])(?:,\ ?{_GEOMETRIC.replace(" ", "[ ]")})?
    | (?:,\ ?(?=[a-z]+\ ?(?:[,;]|\Z)))?\b(?:twice|dou?ble|doppelt|triple|dreifach)\b
      (?:\ (?:root|pole|zero|eigenvalue))?(?=\ *(?:[,;.\n]|and\b|\Z))"""


def _as_count(match: re.Match[str]) -> str:
    note = match[0].lower()
    if match["bracketed"]:
        note = note[1:-1].strip()
        if not re.match(_TELLS, note):
            return match[0]
    found = re.search(_COUNT, re.sub(r"(?<=\d)(?=[a-z])|(?<=^x)", " ", note.partition("geo")[0]))
    if not found:
        return match[0]
    count = found["digit"] or next(n for n, words in _COUNTS.items() if re.fullmatch(words, found["word"]))
    return f":{count}".ljust(len(match[0]), NOTHING)


def with_counts(text: str) -> str:
    return re.sub(_NOTE, _as_count, text) if re.search("[A-Za-z*]", text) else text
