"""Finding what surrounds an answer: a label in front such as `x(t) =`, and a tail such as `, t >= 0`."""

import re
from itertools import pairwise
from typing import NamedTuple

from ltigrade.errors import Unreadable
from ltigrade.notation.read.lexer import Token, outermost
from ltigrade.notation.read.setting import Setting

_CONSTANTS = {"e", "E", "i", "j", "I", "pi", "delta"}
_CONDITION = (
    r"(?:(?P<sign>>=|>)(?P<bound>-?[\d.]+|[tk]_?\{?0\}?)|=(?P<first>-?\d+)(?P<more>(?:,-?\d+)*),?\.\.\."
    r"|in[RNZ][_^{}+0>=]*)?"
)


class Label(NamedTuple):
    text: str  # without spaces, and with round brackets for all
    at: int
    letter: str  # of the side next to the value
    leads: bool  # whether no value stands before it

    @classmethod
    def of(cls, tokens: list[Token], first: tuple[int, int], last: int) -> "Label":
        def spelled(token: Token) -> str:
            brackets = {"open": "(", "close": ")"}
            return token.word.lower() if token.text == "unworked" else brackets.get(token.kind, token.text)

        leads = all(token.kind in ("open", "function") for token in tokens[: first[0]])
        return cls(
            "".join(map(spelled, tokens[slice(*first)])), tokens[first[0]].at, tokens[last].text, leads
        )


def _is_foreign(token: Token, setting: Setting) -> bool:
    """Whether a token could not be part of an explicit answer."""
    if token.kind == "name":
        known = (
            token.text in _CONSTANTS or token.text == setting.variable or setting.has_parameter(token.text)
        )
        return not known
    return token.kind == "word" or (token.kind == "function" and token.text == "unworked")


def is_label(tokens: list[Token], start: int, stop: int, setting: Setting, first: bool) -> bool:
    """Whether this side of an `=` only names the answer. After the first side, it may be general working."""
    side = tokens[start:stop]
    if not side or [token.text for token in side] == ["zeros"]:
        return first
    if side[0].text == "\\dot" or any(a.kind == "'" and b.text == "(" for a, b in pairwise(side)):
        return False  # a derivative, so an equation
    if any(token.text == "!=" or token.kind in ("compare", "for") for token in side):
        return False
    foreign = [token for token in side if _is_foreign(token, setting)]
    if not first and any(token.text[0].isupper() and token.text != "T" for token in foreign):
        return setting.listing is None
    outer = [tokens[index] for index in outermost(tokens, start, stop)]
    if side[0].kind == "number" or (
        side[0].kind != "|" and any(t.kind in ("+", "-") for t in _unraised(outer))
    ):
        return False
    if _is_worked_on(side, outer):
        return False
    if not first:
        return bool(foreign) and foreign[0] is side[0]
    named = side[0].kind == "name" and all(t.kind in ("_", "number", "open", "^") for t in outer[1:])
    return bool(foreign) or (
        named and side[0].text not in _CONSTANTS and (len(side) == 1 or side[1].kind != "^")
    )


def _is_worked_on(side: list[Token], outer: list[Token]) -> bool:
    """`x/2`, `x^2`, `sin(x)` and `dx/dt` are no names for x, though `A^2`, `sin(A)` and `y/u` are names."""
    if any(token.text[0].isupper() for token in side):
        return False
    return outer[0].text in ("sin", "cos", "exp", "log", "sqrt", "abs") or any(
        sign.kind in ("*", "/", "^") and (after.kind == "number" or after.text == "d")
        for sign, after in pairwise(outer)
    )


def _unraised(outer: list[Token]) -> list[Token]:
    return [token for before, token in zip([outer[0], *outer], outer, strict=False) if before.kind != "^"]


def indices_of(tokens: list[Token], start: int, stop: int) -> list[int]:
    """The subscripts of a label such as `x2(t)`, `beta_0` or `lambda_{1,2}`."""
    side = [token for token in tokens[start:stop] if token.text not in ("_", "{", "}", ",")]
    if not side or side[0].kind != "name":
        return []
    while side and side[0].kind == "name":
        side = side[1:]
    digits = []
    for token in side:
        if not (token.kind == "number" and re.fullmatch(r"\d(,\d)?", token.text)):
            break
        digits += [int(digit) for digit in token.text.split(",")]
    return digits


def coordinate_of(tokens: list[Token], start: int, stop: int) -> list[int]:
    """The place of an entry labelled x, y or z."""
    alone = stop == start + 1 or (stop > start and tokens[start + 1].partner == stop - 1)
    return [1 + "xyz".index(tokens[start].text)] if alone and tokens[start].text in ("x", "y", "z") else []


def end_of_answer(tokens: list[Token], setting: Setting) -> int:
    """The index at which the tail starts. A tail that narrows the range of time is refused."""
    stop = _without_punctuation(tokens, len(tokens) - 1)
    if not setting.in_time or {token.kind for token in tokens}.isdisjoint(("compare", "for", "dots")):
        return stop
    for index in reversed(outermost(tokens, 0, stop)[1:][-16:]):
        token = tokens[index]
        bracketed = token.text == "(" and token.partner == stop - 1
        words = [t.text for t in tokens[index + bracketed : stop - bracketed] if t.kind != "for"]
        set_off = bracketed or token.spaced or tokens[index - 1].kind in (",", ";", "for")
        if not set_off or not words or words[0] != setting.variable:
            continue
        condition = re.fullmatch(_CONDITION, "".join(words[1:]))
        if condition and (condition[0] or tokens[index - 1].kind == "for"):
            _check_range(condition, token, setting)
            return _without_punctuation(tokens, index - (bracketed and tokens[index - 1].kind == "*"))
    return stop


def _check_range(condition: re.Match[str], token: Token, setting: Setting) -> None:
    bound = condition["bound"] or condition["first"] or "t"
    first = float(bound) if re.fullmatch(r"-?\d+(\.\d*)?", bound) else setting.start
    listed = [float(x) for x in (condition["more"] or "").split(",")[1:]]
    skips = listed != [first + n for n in range(1, len(listed) + 1)]
    if skips or first + (condition["sign"] == ">" and setting.variable == "k") > setting.start:
        raise Unreadable(
            f"The formula must hold from {setting.variable} = {setting.start:g} on, and this condition "
            "leaves out the start. Write one formula, with step(…) or delta(…) for the first values.",
            token.at,
        )


def _without_punctuation(tokens: list[Token], stop: int) -> int:
    while stop and tokens[stop - 1].kind in (".", ",", ";", "for", "newline", "row"):
        stop -= 1
    if stop and tokens[stop - 1].kind == "number":
        tokens[stop - 1].text = tokens[stop - 1].text.removesuffix(".")
    return stop
