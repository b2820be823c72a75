"""The many spellings of a condition, each brought down to one character."""

import re
from collections.abc import Collection

from ltigrade.notation.dialects.text import plain

EVERY, NONE = "⊨", "⊭"  # for "all values" and "no values"

_VALUES = r"(?:real )?(?:values?|numbers?|reals?|parameters?|choices?)(?: of)?"
# Before fonts and spaces go, since `R \ {0}` and `\text{or}` need theirs.
_RAW = {
    r"\\(?:text|mbox|textrm|textit|textbf)\s*\{([^{}]{2,})\}": r" \1 ",
    r"\\(?:mathrm|operatorname)\s*\{([\\ ~]*[a-z]{2,3}[\\ ~]*)\}": r" \1 ",
    r"(?<=[Rℝ)\]])\s*\\(?:\s+(?=[{(\[\]]|\\\{)|(?=\{(?!.*\\\})))": "∖",
    r"(?<=[Rℝ])\s*\\(?=\[|\((?!.*\\\)))": "∖",
    r"\\(?:begin|end)\{(?:cases|array|matrix)\}(?:\{[lcr]+\})?|\\left\\\{(?=\s*\\begin)": " ",
    r"(?<!&)&(?=\s*(?:[<>=]|\\[lgn]e))": " ",
    r"\bInterval\.open\b": "",
    r"\\\\": "\n", "~=": "!=", "~(?=\\()": "¬", "∅|Ø|⌀": r"\\emptyset ", "⩽|≦": "<=", "≧": ">=", "⧵|＼": "∖",
}  # fmt: skip
_SIGNS = {
    r"\0": " ",
    r"\\(?:notin|not\s*\\in)\b|∉|\bnot in\b": "∉",
    r"!=|/=|=/=|<>|\\neq?(?![a-z])|\\not\s*=|\b(?:is )?(?:not equal to|different from)\b": "≠",
    r"<=>|<->|[⇔⟺↔]|\\(?:iff|Leftrightarrow)\b|\biff\b|\b(?:if and )?only if\b": " if ",
    r"=+>(?=.*[<>=])|(?<=[<>])([^<>=]*)=+>|->|[⇒⟹]|\\(?:implies|Rightarrow|to)\b": r"\1⇒",
    r"<=|=<|\\leq?(?:slant)?(?![a-z])|\b(?:is )?(?:at most|(?:less|smaller) than or equal to)\b": "≤",
    r">=|=>|\\geq?(?:slant)?(?![a-z])|\b(?:is )?(?:at least|(?:greater|larger) than or equal to)\b": "≥",
    r"\\lt(?![a-z])|\b(?:is )?(?:(?:less|smaller) than|below)\b": "<",
    r"\\gt(?![a-z])|\b(?:is )?(?:(?:greater|larger|bigger) than|above)\b": ">",
    r"==|\\approx\b|\b(?:is )?equal to\b|\bequals\b": "=",
    r"\b(?:must|should|has to|have to|can|may) be\b": "is",
    r"\b(?:is |are )?non-?negative\b": "≥0", r"\b(?:is |are )?positive\b": ">0",
    r"\b(?:is |are )?negative\b": "<0", r"\b(?:is |are )?non-?zero\b": "≠0",
    r"\b(?:is |lies )?(?:strictly )?between\b([^,;]+?)\band\b([^,;]+?)(?=$|[,;\n]"
    r"|\b(?:and|or)\b)": r"∈(\1;\2)",
    r"\\infty?(?![a-z])|\b(?:[Ii]nf(?:inity|ty)?|oo)\b": "∞",
    r"\\in(?![a-z])|\b(?:is |lies )?in\b|\bbelongs to\b": "∈",
    r"\\(?:big)?cup\b|\bunion\b|(?<=[)\]\[}])\s*[Uu]\s*(?=[(\[\]{]|\\\{)": "∪", r"\\cap\b": "∩",
    r"\\(?:setminus|backslash|smallsetminus)\b": "∖",
    r"\\(?:emptyset|varnothing)\b|\b(?:the )?[Ee]mpty ?[Ss]et\b": "{}",
    r"\\(?:R|Reals?)\b|\b(?:the )?Reals\b|(?<![a-z])IR\b": "R",
    r"\\\{|\\lbrace\b": "{", r"\\\}|\\rbrace\b": "}", r"\\lbrack\b": "[", r"\\rbrack\b": "]",
    r"\\[lr]?vert\b|\\mid\b|∣": "|", r"\\colon\b|\bsuch that\b|\bs\.t\.": ":",
    r"\+/?-(?=[\w\\(.])(?![^,;]*[<>≤≥])": "±",
}  # fmt: skip
_WORDS = {
    r"&&?|\\(?:land|wedge)\b|\b(?:and|und|et)\b": "∧",
    r"\s\|\|\s|(?<=\))\s+\|\s+(?=\()|(?<=\d)\|\|(?=[a-z])"
    r"|\\(?:lor|vee)\b|\b(?:or|oder|ou|oppure)\b": "∨",
    r"\b(?:except(?: for| when| if| at)?|excluding|other than|unless|apart from|außer|ausser|sauf"
    r"|excepto|salvo|tranne|eccetto|but not)\b": "⊖",
    r"\bbut\b": "⊕", r"\\(?:neg|lnot)\b": "¬", r"\beither\b|\bboth\b": "",
    rf"\b(?:for |there (?:is|are) )?no (?:such )?(?:{_VALUES}|solutions?)?|\b(?:never|none|false"
    r"|impossible|nie|(?:für )?kein\w*|jamais|(?:pour )?aucun\w*|nunca"
    r"|(?:para )?ning[uú]n\w*|mai|(?:per )?nessun\w*)\b": NONE,
    rf"\\forall\b|\b(?:for |für |pour |para |per )?(?:all|any|every|alle|jedes|tout|todo|cualquier|ogni)\b"
    rf" ?(?:{_VALUES}|real\b)?|\b(?:always|true|immer|toujours|siempre|sempre|anything)\b"
    r"|\b(?:is |are )?(?:arbitrary|free|real|beliebig|unrestricted|quelconque|qualsiasi)\b|\bregardless of\b"
    r"|\bindependent(?:ly)? of\b": EVERY,
}  # fmt: skip
# `]0, 1[` is (0, 1).
_OUTWARD = {r"(^|[∈∉∪∩∖∨∧⊖=:])\s*\]": r"\1(", r"\[(?=\s*(?:$|[∪∩∖∨∧⊖⊕,;\n]|[Uu]\s*[\](\[]))": ")"}


def in_signs(text: str, parameters: Collection[str]) -> str:
    for pattern, sign in _RAW.items():
        text = re.sub(pattern, sign, text)
    text = plain(text).strip().rstrip(".;")
    text = re.sub(r"\b[A-Z][A-Za-z]+\b", lambda word: _folded(word[0]), text)
    for pattern, sign in (*_SIGNS.items(), *_WORDS.items(), *_OUTWARD.items()):
        text = re.sub(pattern, sign, text)
    for letter, sign in (("y", "∧"), ("e", "∧"), ("o", "∨"), ("v", "∨")):
        if letter not in parameters:  # as in Spanish and Italian
            text = re.sub(rf"(?<=[\w)|]) {letter} (?=[^<>≤≥≠=∧∨]*[\w|] ?[<>≤≥≠=])(?![-+*/^] )", sign, text)
    return text


def _folded(word: str) -> str:
    """A word that starts a sentence. Shorter runs of letters may be products."""
    is_word = len(word) > 3 or word.lower() in (
        "all",
        "any",
        "and",
        "for",
        "no",
        "not",
        "or",
        "if",
        "the",
        "it",
    )
    return word.lower() if is_word and word not in _CAPITALS else word


_CAPITALS = (
    "And",
    "Or",
    "Union",
    "Reals",
    "Gamma",
    "Delta",
    "Lambda",
    "Omega",
    "Rightarrow",
    "Leftrightarrow",
)
