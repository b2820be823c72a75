"""Text to tokens, with brackets paired. An unknown word is a token too, since it may be in a label."""

import re
from collections.abc import Container
from functools import cache, lru_cache

from msgspec import Struct

from ltigrade.algebra.limits import MAX_CHARACTERS, MAX_NESTING
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.read.cleaning.characters import NOTHING, simplify_characters
from ltigrade.notation.read.cleaning.decoration import undecorate
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.read.vocabulary import (
    FUNCTIONS,
    KEYWORDS,
    MATRIX_ENVIRONMENTS,
    NAMES,
    RUN_TOGETHER,
    SIGNS,
)


class Token(Struct, gc=False):
    """`kind` is a sign itself, or `number`, `name`, `function`, `word`, `open`, `close`, `row` and so on."""

    kind: str
    text: str
    at: int
    end: int
    spaced: bool = False  # a space stands before it
    partner: int = -1  # the index of the matching bracket
    divided: bool = False  # an opening bracket with a separator or `=` directly inside
    word: str = ""  # as typed, or the run of letters that it was cut from
    within: int = -1  # of a separator, the index of the bracket that opens round it


@cache
def _pattern(decimal_comma: bool) -> re.Pattern[str]:
    point = r"(?:[.,]|\{,\})" if decimal_comma else r"(?:\.|\{,\})"
    return re.compile(
        rf"""([ \r~\f\v\x00]*+)(
          [()\[\]{{}},;/] | \*\*? | \+(?:/-)? | ->?
        | (?:\d+(?:{point}\d+|\.(?![*/^.'])|\.(?=\*\^))?|\.\d+)(?:(?:[eE]|\*\^)[+-]?\d+)?
        | Columns?\ \d+(?:\ (?:through|and|to)\ \d+)?:?
        | kron_delta|unit_step|block_diag|diag_matrix|matrix_power|a(?:rc)?tan2(?=\x00*[(\[])
        | log(?:10|2)(?=\()|float64|complex128|int64|c2d|ss2tf | [A-Za-z]+
        | \\begin\s*\{{[A-Za-z]+\*?\}}(?:\[[lcr]\])?(?:(?<=array\}})\s*\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}})?
        | \\end\s*\{{[A-Za-z]+\*?\}} | \\\\(?:\[[\d.-]+[a-z][a-z]\])? | \\\[[A-Za-z]+\]
        | \\[A-Za-z]+ | \\[{{}}]
        | \n[ ]*-{{3,}}[ \r]*(?=\n)  # the fraction bar of a printed transfer function
        | \^\x00*\{{?\\circ\}}? | \^\^ | \.[*/^'] | \.T\b | [<>=:&]= | !=(?!=) | \.\.\. | [\s\S] | \Z)""",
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
SEPARATORS = {"columns", *_DIVIDING}
_STRUCTURING = {"open", "close", "compare", *SEPARATORS}
_ALIASES = {"k": ("n", "t"), "s": ("p",)}
_LABELS = ("ans", "Ans", "sys", "answer", "Answer", "result", "res", "out")
ENDS_OPERAND = {"number", "name", "word", "close", "!", "'", "°"}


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


def _kind(lexeme: str) -> tuple[str, str]:
    if lexeme in _SIGNS:
        return _SIGNS[lexeme]
    if re.match(r"\.?\d", lexeme, re.ASCII):
        return "number", lexeme
    if environment := re.match(r"\\(begin|end)\s*\{([A-Za-z]+)", lexeme):
        return "open" if environment[1] == "begin" else "close", environment[2]
    if command := re.fullmatch(r"\\(\[)?([A-Za-z]+)\]?", lexeme):
        name = command[2]
        return _command(name.lower() if command[1] and name.lower() in NAMES else name)
    starts = {"\\\\": "row", "\n": "rule", "Column": "columns", "^": "°"}
    kind = next((kind for start, kind in starts.items() if lexeme.startswith(start)), "word")
    return kind, "°" if kind == "°" else lexeme


@lru_cache(maxsize=1024)
def _pieces(lexeme: str) -> tuple[tuple[str, str, int], ...]:
    """The tokens in one match, as (kind, text, length)."""
    if re.fullmatch(r"[A-Za-z]\w*", lexeme, re.ASCII):
        return _cut(lexeme)
    return ((*_kind(lexeme), len(lexeme)),) if lexeme else ()


def _check_environments(tokens: list[Token], plain: str) -> None:
    for token in tokens:
        named = token.kind == "open" and token.text.isalpha() and token.text not in MATRIX_ENVIRONMENTS
        if named and (token.text != "cases" or "&" in plain.replace("&=", "")):
            cure = "Write one formula, with step(…) or delta(…)." if "cases" in token.text else "Use bmatrix."
            raise Unreadable(f"The LaTeX environment '{token.text[:40]}' cannot be read. {cure}", token.at)


def _scanned(plain: str, decimal_comma: bool) -> list[Token]:
    tokens = []
    end, spaced = 0, False
    for gap, lexeme in _pattern(decimal_comma).findall(plain):
        if gap:
            end += len(gap)
            spaced = spaced or gap.strip(NOTHING) != ""
        for kind, name, length in _pieces(lexeme):
            tokens.append(Token(kind, name, end, end := end + length, spaced, -1, False, lexeme))
            spaced = kind in {"newline", "tab"}
    return tokens


def tokenize(text: str, setting: Setting, wrapped: bool = False) -> list[Token]:
    """The tokens, closed by one of kind `stop`. With `wrapped`, a row in brackets may run over lines."""
    if len(text) > MAX_CHARACTERS:
        raise PastLimit(f"The text passes the limit of {MAX_CHARACTERS:,} characters.", MAX_CHARACTERS)
    plain, places = simplify_characters(text)
    if len(plain) > 3 * MAX_CHARACTERS:
        raise PastLimit(f"Spelled out, the text passes the limit of {MAX_CHARACTERS:,} characters.", 0)
    plain = undecorate(plain, setting.listing == "values")
    tokens = _scanned(plain, setting.decimal_comma)
    if places:
        for token in tokens:  # θ is spelled out with an end mark, which has the place of its start
            token.at, token.end = places[token.at], max(places[token.end], places[token.at] + 1)
    if "\\begin" in plain:
        _check_environments(tokens, plain)
    if setting.variable in _ALIASES and not setting.polynomial and setting.parameters is not None:
        _rename_variable(tokens, setting)
    if setting.listing:
        for token in tokens:
            token.kind = "=" if token.text == "in" else token.kind  # λ ∈ {1, 2}
    if "\n" in plain or "\t" in plain:
        tokens = _without_idle_breaks(tokens, "\\" in text, wrapped)
    tokens.append(Token("stop", "", len(text), len(text)))
    _pair_brackets(tokens)
    return tokens


def _rename_variable(tokens: list[Token], setting: Setting) -> None:
    """n or t may stand for k, and p for s, in a text that holds no k or s."""
    aliases, variable = _ALIASES[setting.variable or ""], setting.variable or ""
    if {token.text for token in tokens}.isdisjoint(aliases):
        return
    spellings = (*aliases, variable)
    letters = [
        token
        for n, token in enumerate(tokens)
        if token.text in spellings and token.kind == "name" and token.word not in _LABELS
        if not (n and _is_attached(tokens[n - 1], token, tokens[n - 2], setting))
    ]
    if len({token.text for token in letters}) == 1 and not setting.has_parameter(letters[0].text):
        for token in letters:
            token.text = variable


def _is_attached(before: Token, letter: Token, earlier: Token, setting: Setting) -> bool:
    """The n of ω_n, or the t of a transpose."""
    is_transpose = before.kind == "^" and earlier.text == "]"
    in_braces = before.text == "{" and earlier.kind == "_" and letter.text != "n"
    return (
        is_transpose
        or in_braces
        or setting.has_parameter(f"{earlier.text if before.kind == '_' else before.text}_{letter.text}")
    )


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
            runs_on = wrapped and bool(inside) and (last.text, token.text) != ("]", "[")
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
    for index in indices_of_kinds(tokens, _STRUCTURING):
        token = tokens[index]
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
        elif opened and token.kind in SEPARATORS:
            token.within = opened[-1]
            tokens[opened[-1]].divided |= token.kind in _DIVIDING
    if opened:
        opener = tokens[opened[-1]]
        due = _CLOSING.get(opener.text, f"\\end{{{opener.text}}}")
        raise Unreadable(f"This '{opener.text}' is never closed. Add '{due}'.", opener.at)


def indices_of_kinds(tokens: list[Token], kinds: Container[str]) -> list[int]:
    return [index for index, token in enumerate(tokens) if token.kind in kinds]


def outermost(tokens: list[Token], start: int, stop: int) -> list[int]:
    """The indices of the tokens in a range that no bracket of that range encloses."""
    indices = []
    while start < stop:
        indices.append(start)
        start = tokens[start].partner + 1 if tokens[start].kind == "open" else start + 1
    return indices
