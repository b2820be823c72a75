"""Answers that name options by their letters."""

import re

from ltigrade.errors import Unreadable
from ltigrade.grading.fields import Field
from ltigrade.grading.reading.words import plain_text

_LEAD_IN = re.compile(r"^(?:the )?(?:answers?|options?|choices?|letters?)(?: is| are|[:= ])+")
_REASON = re.compile(r"[,;:.(\s-]+(?:because|since|weil|porque|parce que|perch[eé])\b")
_HEDGE = re.compile(r"\?|\b(?:or|maybe|unless)\b")
_NEXT_OPTION = re.compile(r"[,;]?\s+(?:and\s+)?(?=\(?[a-l][).:]\s)")
_BETWEEN = re.compile(r"(?:[\s,;&+.()\[\]{}'\"]|\b(?:and|und|et)\b)+")


def _bare(text: str) -> str:
    """Signs stay, since -2 and 2 may both be options."""
    return re.sub(r"[\s*${}]", "", plain_text(text).lower()).rstrip(".")


def _labelled(pieces: list[str], by_words: dict[str, str]) -> list[str]:
    """The letters, if each piece is one with the words of its own option."""
    found = [re.fullmatch(r"\(?([a-z])[).:,\s]+(?:- )?\(?(.+?)\)?\.?", piece, re.DOTALL) for piece in pieces]
    letters = [each[1].upper() for each in found if each and by_words.get(_bare(each[2])) == each[1].upper()]
    return letters if len(letters) == len(pieces) else []


def read_letters(text: str, field: Field) -> str:
    """As `A, C`. The words of an option count as its letter, and may follow it."""
    typed = plain_text(text)
    by_words = {_bare(words): letter for words, letter in field.synonyms.items()}
    head, *reason = _REASON.split(_LEAD_IN.sub("", typed.lower()), maxsplit=1)
    words = [word.upper() for word in _BETWEEN.split(head) if word]
    letters = words
    if not all(word in field.choices for word in words):
        splits = ([head], _NEXT_OPTION.split(head))
        labelled = next(filter(None, (_labelled(pieces, by_words) for pieces in splits)), None)
        if letter := by_words.get(_bare(typed)) or by_words.get(_bare(head)):
            letters = [letter]
        elif labelled:
            letters = labelled
        elif len(words) == 1 and (words[0] in typed or [*words[0]] == sorted(words[0])):  # AC, but not "bad"
            letters = [*words[0]]
    is_clear = len({*letters}) == len(letters) and not _HEDGE.search("".join(reason))
    if not letters or not is_clear or not {*letters} <= {*field.choices}:
        first, last = field.choices[0], field.choices[-1]
        raise Unreadable(f"Give a letter from {first} to {last}, or several with commas between them.", 0)
    return ", ".join(sorted(letters))
