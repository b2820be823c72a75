"""The free letters of a general solution or a family of points, and what is said of them."""

import re
from collections.abc import Collection
from typing import Literal, TypeAlias

from ltigrade.algebra.limits import MAX_DIALECT
from ltigrade.errors import Unreadable
from ltigrade.notation.dialects.text import plain, split
from ltigrade.notation.read.lexer import Token, tokenize
from ltigrade.notation.read.setting import Setting

Range: TypeAlias = Literal["real", "complex", "integer", "natural", "even", "odd", "any"]

_RESERVED = {"e", "E", "i", "j", "I", "pi", "T", "u", "delta"}
_GREEK = "alpha|beta|gamma|lambda|mu|phi|theta|xi"
_LETTER = rf"(?:\\[a-z]+\0?|{_GREEK}|[A-Za-z])(?:_?\{{?\d{{1,2}}\}}?|_\{{?[a-z]\}}?)?"
_LETTERS = rf"{_LETTER}(?:(?: ?, ?|,? (?:and|und|et|y|e) ){_LETTER}){{0,15}}"
_DOTS = r"(?:\.\.\.|\\[lc]?dots\0?)"
_BOTH = r"(?:±|\\pm\0?|\+/?-) ?"
_NOUN = r"(?: (?:numbers?|constants?|parameters?|values?|Konstanten?|constantes?|costanti))?"
_RANGES: dict[Range, str] = {
    "integer": rf"Z|integers?|whole(?: numbers?)?|ganz\w*(?: Zahl)?|enter[oa]s?|entiers?(?: relatifs?)?"
    rf"|inter[oi]"
    rf"|0, ?{_BOTH}1(?:, ?{_BOTH}\d){{0,3}},? ?{_DOTS}"
    rf"|{_DOTS},? ?(?:-\d, ?){{1,3}}0(?:, ?\d){{1,3}},? ?{_DOTS}",
    "natural": rf"N(?:_?\{{?0\}}?)?|0, ?1(?:, ?\d){{0,3}},? ?{_DOTS}",
    "even": r"even(?: integers?)?|gerade|pair|pari?",
    "odd": r"odd(?: integers?)?|ungerade|impair|impar|dispari",
    "real": rf"R(?:\^\{{?\d\}}?)?|(?:reals?|reelle?|r[ée]el(?:le)?s?|reales|real[ei]){_NOUN}",
    "complex": rf"C(?:\^\{{?\d\}}?)?|complex{_NOUN}",
    "any": rf"(?:arbitrar\w+|free|anything|beliebige?|frei|libres?|quelconques?|qualsiasi|cualquiera){_NOUN}"
    r"|constants?|const|konstant|constantes?|costanti",
}
_RANGE = "|".join(f"(?P<{name}>{pattern})" for name, pattern in _RANGES.items())
_LEAD = (
    r"(?:[,;:|\n]|\\mid\0?|(?<=[)\]}])|(?= ?\()|\s(?=for|where|with|f[uü]|mit|wobei|pour|avec|para|per|con"
    r"|\\forall))\s?(?P<open>\()?(?:\s?(?:for|where|with|and|all|any|every|some|für|fuer|alle|mit|wobei|pour"
    r"|tout|avec|où|para|todo|donde|con|per|ogni|dove)(?![A-Za-z])|\s?\\forall\0?){0,3}\s{0,2}"
)
_IS = r"(?:\s?(?:\\in(?![a-z])\0?|=)\s?|\s(?:(?:in|is|are|an?|any|arbitrary|being)\s){0,4})"
_END = r"(?(open)\))(?=\s{0,2}(?:[,;.\n}]|\\\}|\Z|and |und ))"
_SPAN = re.compile(r"\s*(?:[^=]{1,12}=\s*)?\\?[Ss]pan\0? ?\\?[{(](.*?)\\?[})]\s*")
_STATEMENTS = [
    re.compile(rf"{_LEAD}(?P<pair>\()?(?P<letters>{_LETTERS})(?(pair)\)){_IS}(?:{_RANGE}){_END}"),
    re.compile(rf"{_LEAD}(?:arbitrary )?(?:{_RANGE}) (?P<letters>{_LETTERS}){_END}"),
    re.compile(
        rf"{_LEAD}(?:(?<=all )|(?<=any )|(?<=every )|(?<=forall )|(?<=forall\0))(?P<letters>{_LETTERS}){_END}"
    ),
]


def _spelled(tokens: list[Token], n: int) -> str:
    """A letter with its subscript, as the parser will name it."""
    name, (after, *rest) = tokens[n].text, tokens[n + 1 : n + 3]
    if after.kind == "_":
        parts = tokens[n + 3 : rest[0].partner] if rest[0].text == "{" else rest[:1]
        return f"{name}_{''.join(part.text for part in parts)}"
    return f"{name}_{after.text}" if after.text.isdigit() and not after.spaced else name


def _in_labels(tokens: list[Token]) -> list[bool]:
    """For each token, whether an `=` comes before the next separator."""
    found = [False] * len(tokens)
    for n, token in reversed(list(enumerate(tokens))):
        is_end = token.kind in ("=", ",", ";", "row", "newline", "stop")
        found[n] = token.kind == "=" if is_end else found[(token.partner if token.kind == "open" else n) + 1]
    return found


def free_letters(text: str, variables: Collection[str] = ()) -> list[str]:
    """All but those of labels, subscripts and longer words, and those that have a meaning already."""
    tokens, found, labels = tokenize(text, Setting()), [], set()
    in_label = _in_labels(tokens)
    for n, token in enumerate(tokens):
        before = [other.text for other in tokens[max(n - 2, 0) : n]]
        if token.kind != "name" or before[-1:] == ["_"] or before == ["_", "{"]:
            continue
        word = [t for t in tokens[max(n - 4, 0) : n + 5] if t.word == token.word and t.kind == "name"]
        is_prose = len(token.word) > len(token.text) + 1 and any(
            t.text.islower() and len(t.text) == 1 and t.text not in "teijkn" and 0 < t.at - other.at < 3
            for t in word
            for other in word
        )
        if in_label[n]:
            labels.add(_spelled(tokens, n))
        elif not is_prose and token.text not in _RESERVED:
            found.append(_spelled(tokens, n))
    return [name for name in dict.fromkeys(found) if name not in labels and name not in variables]


def without_ranges(text: str) -> tuple[str, dict[str, Range]]:
    """A plain text less such remarks as `k ∈ Z` and `C1, C2 arbitrary`, and what they say of each letter."""
    ranges: dict[str, Range] = {}

    def note(match: re.Match[str]) -> str:
        stated: Range = next((name for name in _RANGES if match.groupdict().get(name)), "any")
        for letter in re.split(r" ?, ?(?:and )?| (?:and|und|et|y|e) ", match["letters"]):
            if ranges.setdefault(_spelled(tokenize(letter, Setting()), 0), stated) != stated:
                raise Unreadable(f"The letter {letter} runs over two different sets. Use two letters.", 0)
        return ""

    for statement in _STATEMENTS:
        text = statement.sub(note, text)
    return text, ranges


def bare_general_solution(typed: str) -> str:
    """Without remarks on its constants, and with plain names for _C1, %k1, C[1] and x1(0)."""
    if len(typed) > MAX_DIALECT:
        return typed
    text, ranges = without_ranges(before := plain(typed))
    if {*ranges.values()} - {"real", "complex", "any"}:
        raise Unreadable("A free constant takes any value, and these are limited. Remove the condition.", 0)
    if "real" in ranges.values() and _is_complex(text):
        raise Unreadable("A complex form needs complex constants. Say so, or write it with cos and sin.", 0)
    if spanned := _SPAN.fullmatch(text):
        text = " + ".join(f"C_{{{n}}}*({x})" for n, x in enumerate(split(",", spanned[1]), 1))
    text = re.sub(r"(?<![\w}])(?:_(?=C\d)|%(?=[kc]))", "", text)
    text = re.sub(
        r"(?<![A-Za-z])([Cc])(?:\[(\d)\]|\((\d)\)(?!\^))", lambda m: f"{m[1]}_{{{m[2] or m[3]}}}", text
    )
    text = re.sub(r"(?<![A-Za-z])([xy])(?:_?\{?(\d)\}?)?[(\[]0[)\]](?! ?=)", r"\1_{\g<2>0}", text)
    return typed if text == before else text


def _is_complex(text: str) -> bool:
    words = {token.text for token in tokenize(text, Setting())}
    return bool(words & {"i", "j"}) and not words & {"re", "im"}
