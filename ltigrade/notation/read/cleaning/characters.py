"""Bringing pasted text down to the characters that the lexer knows, without losing places."""

import re
import unicodedata
from functools import lru_cache
from itertools import groupby

from ltigrade.notation.read.cleaning.drawings import refuse_drawing
from ltigrade.notation.read.vocabulary import GREEK

NOTHING = "\0"  # holds the place of a character that means nothing
_LOWERED_COMMA = "\ufe50"  # as in λ₁,₂

_PLAIN = {
    **dict.fromkeys("−–—‐‑‒―˗﹣", "-"),
    **dict.fromkeys("×·⋅∙•∗✕\u2062", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("’′‘´ʹ", "'"),
    **dict.fromkeys("⟨〈〈", "\\langle\0"),
    **dict.fromkeys("⟩〉〉", "\\rangle\0"),
    **dict.fromkeys("⎡⎢⎣⎛⎜⎝【", "["),
    **dict.fromkeys("⎤⎥⎦⎞⎟⎠】", "]"),
    **dict.fromkeys("\u2028\u2029\x85", "\n"),
    **dict.fromkeys("°º˚", "°"),
    **{letter: f"\\{name}\0" for letter, name in GREEK.items()},
    "√": "\\sqrt\0", "∛": "\\cbrt\0", "≥": ">=", "⩾": ">=", "≤": "<=", "≈": "\\approx\0", "≃": "\\approx\0",
    "∈": "\\in\0", "∀": "\\forall\0", "ˆ": "^", "、": ",", "。": ".", "⊤": "T", "∅": "{}", "→": "->",
}  # fmt: skip


@lru_cache(maxsize=1024)
def _script(character: str) -> str:
    """`^` for a raised character, `_` for a lowered one."""
    form = unicodedata.decomposition(character)
    if character in ("º", _LOWERED_COMMA):
        return "" if character == "º" else "_"
    return "^" if form.startswith("<super>") or character in "ᐟ˙" else "_" if form.startswith("<sub>") else ""


@lru_cache(maxsize=1024)
def _plain(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if unicodedata.category(character) == "Cf" or "\ufe00" <= character <= "\ufe0f":
        return ""
    folded = {"ᐟ": "/", "˙": "."}.get(character) or unicodedata.normalize("NFKC", character)
    if unicodedata.decomposition(character).startswith("<fraction>"):
        return "\\frac{" + folded.replace("⁄", "}{") + "}"
    return "".join(_PLAIN.get(part, part) for part in folded) if len(folded) < 4 else character


def simplify_characters(text: str) -> tuple[str, list[int] | None]:
    """The plain text, and unless that is `text`, the place there of each character and of the end."""
    refuse_drawing(text)
    if text.isascii():
        return text, None
    text = re.sub("(?<=[₀-₉]),(?=[₀-₉])", _LOWERED_COMMA, text)
    pieces: list[str] = []
    places: list[int] = []
    for script, run in groupby(
        enumerate(text), key=lambda pair: "" if pair[1] < "\x80" else _script(pair[1])
    ):
        parts = [(at, character if character < "\x80" else _plain(character)) for at, character in run]
        if script:
            parts = [(parts[0][0], script + "{"), *parts, (parts[-1][0], "}")]
        for at, part in parts:
            pieces.append(part)
            places += [at] * len(part)
    return "".join(pieces), [*places, len(text)]


def is_blank(text: str) -> bool:
    """Whether nothing was typed but spaces, invisible characters or an equation editor's empty frame."""
    visible = text if text.isascii() else "".join(c for c in text if unicodedata.category(c) != "Cf")
    return visible.strip() in ("", "$$", "\\(\\)", "\\placeholder{}")
