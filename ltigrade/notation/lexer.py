"""Text to tokens, with brackets paired. An unknown word is a token too, since it may be in a label."""

import re
from functools import cache, lru_cache

from msgspec import Struct

from ltigrade.algebra.limits import MAX_CHARACTERS, MAX_NESTING
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.characters import simplify_characters
from ltigrade.notation.decoration import undecorate
from ltigrade.notation.setting import Setting
from ltigrade.notation.vocabulary import FUNCTIONS, KEYWORDS, MATRIX_ENVIRONMENTS, NAMES, RUN_TOGETHER, SIGNS


class Token(Struct, gc=False):
    """`kind` is a sign itself, or `number`, `name`, `function`, `word`, `open`, `close`, `row` and so on."""

    kind: str
    text: str
    at: int
    end: int
    spaced: bool = False  # a space stands before it
    partner: int = -1  # the index of the matching bracket
    divided: bool = False  # an opening bracket with a separator or `=` directly inside
    word: str = ""  # the run of letters it was cut from


@cache
def _pattern(decimal_comma: bool) -> re.Pattern[str]:
    point = r"(?:[.,]|\{,\})" if decimal_comma else r"(?:\.|\{,\})"
    return re.compile(
        rf"""(?P<single>[()\[\]{{}},;/]|\*(?!\*)|\+(?!/)|-(?![->]))
        | (?P<rule>(?<=\n)[ ]*-{{3,}}[ \r]*(?=\n))
        | (?P<columns>Columns?\ \d+(?:\ (?:through|and|to)\ \d+)?:?)
        | (?P<space>[ \r~\f\v]+) | (?P<nothing>\x00+)
        | (?P<number>(?:\d+(?:{point}\d+|\.(?![*/^.'])|\.(?=\*\^))?|\.\d+)(?:(?:[eE]|\*\^)[+-]?\d+)?)
        | (?P<letters>(?:kron_delta|unit_step|block_diag|diag_matrix|matrix_power|a(?:rc)?tan2(?=\x00*[(\[])
            |log(?:10|2)(?=\()|float64|complex128|int64|c2d|ss2tf)|[A-Za-z]+)
        | \\begin\s*\{{(?P<begin>[A-Za-z]+)\*?\}}(?:\[[lcr]\])?
            (?:(?<=array\}})\s*\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}})?
        | \\end\s*\{{(?P<end>[A-Za-z]+)\*?\}}
        | (?P<row>\\\\(?:\[[\d.-]+[a-z][a-z]\])?)
        | \\\[(?P<named>[A-Za-z]+)\] | \\(?P<command>[A-Za-z]+)
        | (?P<sign>\^\x00*\{{?\\circ\}}?|\*\*|\^\^|\.[*/^']|\.T\b|\+/-|[<>=:&]=|!=(?!=)
            |->|\.\.\.|\\[{{}}]|[\s\S])""",
        re.VERBOSE | re.ASCII,
    )


_SIGNS = {
    **{sign: (sign, sign) for sign in "+-*/^_!'°±=,;&|:∠"},
    **{sign: ("open", sign) for sign in ("(", "[", "{", "\\{", "⌊")},
    **{sign: ("close", sign) for sign in (")", "]", "}", "\\}", "⌋")},
    **{sign: ("compare", sign) for sign in ("<", ">", "<=", ">=")},
    "**": ("^", "^"), "^^": ("^", "^"), ".*": ("*", ".*"), "./": ("/", "./"), ".^": ("^", ".^"),
    ".'": ("'", ".'"), ".T": ("'", ".'"), "@": ("*", "*"), ".": (".", "."), "+/-": ("±", "±"),
    "!=": ("word", "!="), "∓": ("±", "∓"), "&=": ("=", "="),
    "==": ("=", "="), ":=": ("=", "="), "->": ("=", "="), "...": ("dots", "..."), "\n": ("newline", "\n"),
    "\t": ("tab", "\t"),
}  # fmt: skip
_CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "<": ">", "⌊": "⌋"}
_DIVIDING = {",", ";", "&", "|", "=", ":", "row", "newline", "tab", "over"}
ENDS_OPERAND = {"number", "name", "word", "close", "!", "'", "°"}


@lru_cache(maxsize=4096)
def _cut(word: str) -> tuple[tuple[str, str, int], ...]:
    """A run of letters as (kind, text, length) pieces."""
    if word in NAMES:
        return (("name", NAMES[word], len(word)),)
    if len(word) > 1 and word.lower() in FUNCTIONS:
        return (("function", FUNCTIONS[word.lower()], len(word)),)
    if word.lower() in KEYWORDS:
        return ((*KEYWORDS[word.lower()], len(word)),)
    if len(word) > 40:
        return (("word", word, len(word)),)
    pieces, at = [], 0
    while at < len(word):
        known = next((name for name in RUN_TOGETHER if word[at:].lower().startswith(name)), word[at])
        is_name = known in NAMES or len(known) == 1
        pieces.append(("name", known, len(known)) if is_name else ("function", FUNCTIONS[known], len(known)))
        at += len(known)
    return tuple(pieces)


def _command(name: str) -> tuple[str, str]:
    if name in SIGNS:
        return SIGNS[name]
    if name in NAMES:
        return "name", NAMES[name]
    return ("function", FUNCTIONS[name.lower()]) if name.lower() in FUNCTIONS else ("word", "\\" + name)


def tokenize(text: str, setting: Setting, wrapped: bool = False) -> list[Token]:
    """The tokens, closed by one of kind `stop`. With `wrapped`, a row in brackets may run over lines."""
    if len(text) > MAX_CHARACTERS:
        raise PastLimit(f"The text passes the limit of {MAX_CHARACTERS:,} characters.", MAX_CHARACTERS)
    plain, places = simplify_characters(text)
    if len(plain) > 3 * MAX_CHARACTERS:
        raise PastLimit(f"Spelled out, the text passes the limit of {MAX_CHARACTERS:,} characters.", 0)
    plain = undecorate(plain, setting.listing == "values")
    tokens: list[Token] = []
    spaced = False
    for match in _pattern(setting.decimal_comma).finditer(plain):
        group, (start, end) = match.lastgroup, match.span()
        if group == "single":
            tokens.append(Token(*_SIGNS[match[0]], places[start], places[end], spaced))
            spaced = False
            continue
        if group == "space" or group == "nothing":
            spaced = spaced or group == "space"
            continue
        found = match[group or 0]
        if group == "letters":
            for kind, name, length in _cut(found):
                tokens.append(Token(kind, name, places[start], places[start + length], spaced, word=found))
                start, spaced = start + length, False
            continue
        if group == "sign":
            kind, found = _SIGNS.get(found) or (("°", "°") if "circ" in found else ("word", found))
        elif group == "command" or group == "named":
            kind, found = _command(found.lower() if group == "named" and found.lower() in NAMES else found)
        elif group == "begin" or group == "end":
            kind = "open" if group == "begin" else "close"
            if found not in MATRIX_ENVIRONMENTS and (found != "cases" or "&" in plain.replace("&=", "")):
                cure = "Write one formula, with step(…) or delta(…)." if "cases" in found else "Use bmatrix."
                raise Unreadable(
                    f"The LaTeX environment '{found[:40]}' cannot be read. {cure}", places[start]
                )
        else:
            kind = group or ""
        if found == "in" and setting.listing:
            kind = "="  # λ ∈ {1, 2}
        tokens.append(Token(kind, found, places[start], places[end], spaced))
        spaced = kind == "newline" or kind == "tab"
    if "\n" in plain or "\t" in plain:
        tokens = _without_idle_breaks(tokens, "\\" in text, wrapped)
    tokens.append(Token("stop", "", len(text), len(text)))
    _pair_brackets(tokens)
    return tokens


def _without_idle_breaks(tokens: list[Token], latex: bool, wrapped: bool) -> list[Token]:
    """Keep a line break or a tab only where it parts two entries."""
    kept: list[Token] = []
    inside: list[str] = []
    pending: Token | None = None
    for token in tokens:
        if token.kind in ("newline", "tab"):
            pending = token if pending is None or token.kind == "newline" else pending
            continue
        if pending and kept and not (inside and (latex or inside[-1] == "{")):
            last = kept[-1]
            runs_on = wrapped and len(inside) > 1 and (last.text, token.text) != ("]", "[")
            starts = not runs_on and token.kind in (
                "number",
                "name",
                "function",
                "word",
                "open",
                "frac",
                "-",
                "±",
            )
            scale = last.text == "*" and len(kept) > 1 and "e" in kept[-2].text and not inside
            if (last.kind in ENDS_OPERAND and starts) or (scale and kept[-2].kind == "number"):
                kept.append(pending)
        pending = None
        kept.append(token)
        if token.kind == "open":
            inside.append(token.text)
        elif token.kind == "close" and inside:
            inside.pop()
    return kept


def _pair_brackets(tokens: list[Token]) -> None:
    opened: list[int] = []
    last_closing_angle = -1
    for index, token in enumerate(tokens):
        if token.kind == "compare":
            if last_closing_angle < 0:
                last_closing_angle = max((n for n, t in enumerate(tokens) if t.text == ">"), default=0)
            hugs = token.spaced and not tokens[index + 1].spaced and index < last_closing_angle
            if token.text == "<" and (hugs or not index or tokens[index - 1].kind not in ENDS_OPERAND):
                token.kind = "open"
            elif token.text == ">" and opened and tokens[opened[-1]].text == "<":
                token.kind = "close"
        if token.kind == "open":
            opened.append(index)
            if len(opened) > MAX_NESTING:
                raise PastLimit(f"Brackets pass the nesting limit of {MAX_NESTING}.", token.at)
        elif token.kind == "close":
            if not opened:
                raise Unreadable(f"This '{token.text}' closes nothing. Remove it, or open it.", token.at)
            opener = tokens[opened[-1]]
            if token.text != (due := _CLOSING.get(opener.text, opener.text)):
                raise Unreadable(f"'{opener.text}' is closed by '{token.text}'. Write '{due}'.", token.at)
            opener.partner, token.partner = index, opened.pop()
        elif opened and token.kind in _DIVIDING:
            tokens[opened[-1]].divided = True
    if opened:
        opener = tokens[opened[-1]]
        due = _CLOSING.get(opener.text, f"\\end{{{opener.text}}}")
        raise Unreadable(f"This '{opener.text}' is never closed. Add '{due}'.", opener.at)


def outermost(tokens: list[Token], start: int, stop: int) -> list[int]:
    """The indices of the tokens in a range that no bracket of that range encloses."""
    indices = []
    while start < stop:
        indices.append(start)
        start = tokens[start].partner + 1 if tokens[start].kind == "open" else start + 1
    return indices
