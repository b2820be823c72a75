"""Finding names in the text of a given, which need not be a formula."""

import re
from collections.abc import Collection, Iterator

from ltigrade.errors import Unreadable
from ltigrade.notation.read.lexer import Token
from ltigrade.problems.formulas.reading import tokens_of
from ltigrade.problems.givens.letters import Letters, UnclearName, frequency_letter

TIMED = re.compile(r"(?<![A-Za-z_])t\b|\^\(?-?k|(?:step|delta|\bu)\(k|trans\(")
# The words of inputs, cases and conditions, and the marks of derivatives. Their letters are no product.
_NO_NAMES = re.compile(
    r"(?<![A-Za-z_\\])(?P<word>(?i:ramp|impulse|unit|for|if|when|then|else(?:where)?|otherwise|and|or))(?!\w)"
    r"|(?<=[A-Za-z_])d{1,4}ot(?![A-Za-z])"
    r"|d(?=(?:\^?[{(]?\d[})]?)? ?(?:[A-Za-zα-ω](?:_\w+|\d)?(?:\(t\))?)? ?(?:/ ?\(?|\}\{)d ?t)"
    r"|(?:(?<=/)|(?<=/ )|(?<=/\()|(?<=\}\{))d(?= ?t(?![A-Za-z]))"
)


def unbraced(text: str) -> str:
    """A given may name a value as a statement does."""
    return re.sub(r"\{\{ ?([A-Za-z]\w*) ?\}\}", r"(\1)", text)


def tokens_named(text: str, names: Collection[str]) -> Iterator[Token]:
    text = _NO_NAMES.sub(lambda found: found[0] if found["word"] in names else " " * len(found[0]), text)
    try:
        tokens = tokens_of(text, names)
    except Unreadable:  # the reader of givens will say where
        return
    for before, token, after in zip([tokens[-1], *tokens], tokens, tokens[1:], strict=False):
        is_part = "_" in (before.kind, after.kind) or (after.text.isdigit() and not after.spaced)
        if token.kind == "name" and token.text in names and not is_part:
            yield token


def names_in(text: str, names: Collection[str]) -> set[str]:
    return {token.text for token in tokens_named(unbraced(text), names)}


def spelled_out(text: str, names: Collection[str] = (), is_transfer: bool = False) -> str:
    """With `wn` as `w_n`, as the built-in types read their givens. The `names` stay as they are."""
    if is_transfer and frequency_letter(text) == "s":
        text = re.sub(
            r"(?<![A-Za-z_\\])([A-Z])s(?![\w])", lambda m: m[0] if m[0] in names else f"{m[1]} s", text
        )
    masked = text
    for token in tokens_named(text, names):
        masked = masked[: token.at] + "~" * (token.end - token.at) + masked[token.end :]
    try:
        _, places = Letters({"": masked}, [""] * bool(TIMED.search(text)), ()).spelled_out("")
    except UnclearName as unclear:
        raise Unreadable(unclear.doubt) from None
    for place in places:
        text = f"{text[:place]}_{text[place:]}"
    return text
