"""Answers that say `none`, or are lists of sizes, and so need no formula reader."""

import re

from ltigrade.algebra.limits import MAX_CHARACTERS
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.read.cleaning.characters import simplify_characters
from ltigrade.notation.read.cleaning.decoration import undecorate
from ltigrade.notation.read.lexer import tokenize
from ltigrade.notation.read.setting import Setting

_NONE = (
    r"(\w+ )?(none|no( finite)? (zeros?|zeroes|poles?)|empty( set)?|emptyset|varnothing|n a)|there are none"
    r"|keine( nullstellen?| pole)?|ningun[oa]|no hay( ceros| polos)?"
    r"|aucun( z[eé]ro| p[oô]le)?|nessuno?( zero| polo)?"
)
_EMPTY_BRACKETS = r"(\w+=)?(\[\]|\(\)|\\?\{\\?\}|(array|set)\((\[\].*)?\)|\[\]\(\d[x*]\d\)|\d[x*]\dempty.*)"


def plain_text(text: str) -> str:
    if len(text) > MAX_CHARACTERS:
        raise PastLimit(f"The text passes the limit of {MAX_CHARACTERS:,} characters.", MAX_CHARACTERS)
    return undecorate(simplify_characters(text)[0], listing_values=False).replace("\0", "").strip()


def words_of(text: str) -> str:
    return " ".join(re.sub(r"""[-\s_.,:;!=/\\{}()"'`*]+""", " ", plain_text(text).lower()).split())


def is_none(text: str) -> bool:
    return len(text) < 80 and bool(
        re.fullmatch(_NONE, words_of(text))
        or re.fullmatch(_EMPTY_BRACKETS, "".join(plain_text(text).split()))
    )


def without_endless_zeros(text: str) -> str:
    """`1, 2, 0, 0, …` without its dots."""
    return re.sub(r"(?<=[,\s]0)[,\s]*(?:\.\.\.|…|\\[lc]?dots)(?=[\s\])}\\]*\Z)", "", text)


def read_partitions(text: str) -> list[tuple[int, ...]]:
    """`(4, 1), (3, 2)`, `4+1, 3+2`, `[4 1; 3 2]` or `J4 + J1 or J3 + J2`."""
    plain = re.sub(r"\\oplus|⊕", "+", plain_text(text).rstrip(".")).replace("\\{", "{").replace("\\}", "}")
    plain = re.sub(r"J_?(?:\{(\d+)\}|(\d+))(?:\([^()]*\))?", lambda m: m[1] or m[2], plain)
    plain = re.sub(r"\b(?:and|or)\b", ";", plain)
    if stray := re.search(r"[^\d\s,;+()\[\]{}]|\d{4}", plain):
        raise Unreadable(
            "List the block sizes in brackets, such as (3, 1), (2, 2).", min(stray.start(), len(text))
        )
    if sum(map(plain.count, "([{")) != sum(map(plain.count, ")]}")):
        raise Unreadable("A bracket is never closed. Write lists such as (3, 1), (2, 2).", len(text))
    groups = re.split(r"[,;\n()\[\]{}]" if "+" in plain else r"[;\n()\[\]{}]", plain)
    sizes = [tuple(sorted(map(int, re.findall(r"\d+", group)), reverse=True)) for group in groups]
    if not any(sizes):
        raise Unreadable("List the block sizes in brackets, such as (3, 1), (2, 2).", 0)
    return [partition for partition in sizes if partition]


def polynomial_letter(text: str, setting: Setting) -> str:
    """The letter in which a polynomial is written: the last that means nothing else."""
    taken = {"e", "E", "i", "j", "I", "pi", "A"}
    tokens = tokenize(text, setting)
    letters = (token.text for token in reversed(tokens) if token.kind == "name" and token.text not in taken)
    parameters = {name.partition("_")[0] for name in setting.parameters or ()}
    subscripts = {name.partition("_")[2] for name in setting.parameters or ()}
    return next((letter for letter in letters if letter not in parameters | subscripts), "x")


_COMPARED = (
    r"(?P<count>(?:[^<≠!]{0,40}= *)?(?P<value>\d{1,2})) *"
    r"(?:(?:<|≠|!=|\\neq?) *(?:n|(?:n *= *)?(?P<other>\d{1,2})(?: *= *n)?)|= *n"
    r"|[,(] *(?:(?:not|no) )?full(?: row| column)? rank\)?)\.?"
)


def without_comparison(text: str) -> str:
    """A rank is often set beside the number of states, as in `2 < 3` or `3 = n`."""
    match = re.fullmatch(_COMPARED, text.strip())
    is_true = match and (not match["other"] or int(match["value"]) < int(match["other"]))
    return match["count"] if match and is_true else text
