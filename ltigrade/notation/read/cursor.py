"""A place in a list of tokens, and the ways of refusing what stands there."""

import sys

from ltigrade.algebra.limits import MAX_NESTING
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.read.doubts import Doubts
from ltigrade.notation.read.lexer import Token
from ltigrade.notation.read.setting import Setting

# Each level of nesting takes up to a dozen calls.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 40 * MAX_NESTING))

_NAMED = {"newline": "a line break", "tab": "a tab", "row": "a row break", "rule": "a fraction bar"}


class Cursor:
    def __init__(self, text: str, tokens: list[Token], setting: Setting, doubts: Doubts) -> None:
        self.doubts = doubts
        self.text = text
        self.tokens = tokens
        self.setting = setting
        self.index = 0
        self.token = tokens[0]
        self.depth = 0

    def go_to(self, index: int) -> None:
        self.index = index
        self.token = self.tokens[index]

    def take(self) -> Token:
        token = self.token
        self.index += 1
        self.token = self.tokens[self.index]
        return token

    def peek(self, ahead: int = 1) -> Token:
        index = self.index + ahead
        return self.tokens[index if index < len(self.tokens) else -1]

    @property
    def previous(self) -> Token:
        return self.tokens[self.index - 1]

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING + 1:
            raise PastLimit(f"The formula passes the nesting limit of {MAX_NESTING}.", self.token.at)

    def unexpected(self, missing_operand: bool = False) -> Unreadable:
        token = self.token
        typed = _NAMED.get(token.kind) or f"'{self.text[token.at : token.end][:40] or token.text}'"
        if token.text == "\\placeholder":
            return Unreadable("A box in the equation editor is empty. Fill it in or delete it.", token.at)
        if token.kind in ("word", "dots", "for"):
            return Unreadable(f"{typed} cannot be read here. Write the formula out in full, alone.", token.at)
        if token.kind in ("=", "compare"):
            return Unreadable("This is an equation or a condition. Give just the answer itself.", token.at)
        if missing_operand and self.index:
            after = self.text[self.previous.at : self.previous.end].strip()[:40]
            return Unreadable(f"Something is missing after '{after}'. Add it, or remove '{after}'.", token.at)
        return Unreadable(f"{typed} is not expected here. Remove it, or add what is missing.", token.at)

    def ambiguous(self, start: int, end: int, first: str, second: str) -> Unreadable:
        """`first` and `second` are clear ways to write the text from `start` to `end`."""
        typed = self.text[start:end].strip()
        return Unreadable(
            f"'{typed[:80]}' could mean {first[:90]} or {second[:90]}. Write the one you mean.",
            start,
            tuple(self.text[:start] + reading + self.text[end:] for reading in (first, second)),
        )
