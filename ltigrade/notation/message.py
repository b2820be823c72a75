"""Sentences as data: a template with named holes, which is worded only when it is shown.

| In a template         | Gives                                                                          |
|-----------------------|--------------------------------------------------------------------------------|
| `{x}`                 | text or an `int` as words, a list as "a, b and c", and any value as a formula  |
| `$A*{x}$`             | a formula, from a template of `notation.formula`                               |
| `{x?this|that}`       | "this" if x is true, and else "that", which may be left out                    |
| `{n#entry|entries}`   | "entry" if n is 1 or a list of one, and else "entries"                         |
| `{T}`                 | unless it is filled, the course's letter for a basis                           |
"""

import re
from collections.abc import Iterator, Mapping, Sized
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from msgspec import Struct

from ltigrade.notation.formula import as_node, fill
from ltigrade.notation.style import basis_in_messages
from ltigrade.notation.tree import Node
from ltigrade.notation.write.plain import to_plain

_TOKENS = re.compile(r"\$[^$]+\$|\{\w+[}?#]|[|}]|[^${|}]+")


class Quoted(Struct, frozen=True):
    """A value with a plain spelling of its own."""

    value: object
    text: str


class Position(Struct, frozen=True):
    """An entry of a matrix, counted from 1. That of a column has only its row."""

    row: int
    column: int | None = None

    def __str__(self) -> str:
        return str(self.row) if self.column is None else f"({self.row},{self.column})"


_WORDS = (str, int, Position)


class _Choice(NamedTuple):
    hole: str
    by_count: bool
    branches: "list[list[str | _Choice]]"


_Pieces: TypeAlias = list[str | _Choice]


@lru_cache(maxsize=2048)
def _parsed(template: str) -> _Pieces:
    whole: _Pieces = []
    within: list[_Choice] = []
    for token in _TOKENS.findall(template):
        pieces = within[-1].branches[-1] if within else whole
        if token[0] == "{" and token[-1] != "}":
            within.append(_Choice(token[1:-1], token[-1] == "#", [[]]))
            pieces.append(within[-1])
        elif within and token == "|":
            within[-1].branches.append([])
        elif within and token == "}":
            within.pop().branches.append([])
        else:
            pieces.append(token)
    return whole


class Message:
    """The template is ours, never a user's text. It is also what a translation would look up."""

    __slots__ = ("holes", "template")

    def __init__(self, template: str, /, **holes: object) -> None:
        self.template = template
        self.holes = holes

    def filled(self) -> Iterator[object]:
        """Its words and whatever fills its holes, in the order in which they are read."""
        return _filled(_parsed(self.template), {"T": basis_in_messages(), **self.holes})

    @property
    def runs(self) -> tuple[str | Node, ...]:
        """Words and formulas in turn, for typesetting."""
        runs: list[str | Node] = []
        for item in self.filled():
            if not isinstance(item, _WORDS):
                runs.append(as_node(item.value if isinstance(item, Quoted) else item))
            elif runs and isinstance(runs[-1], str):
                runs[-1] += str(item)
            elif item != "":
                runs.append(str(item))
        return tuple(runs)

    @property
    def text(self) -> str:
        return "".join(map(_plain, self.filled()))


def _plain(item: object) -> str:
    if isinstance(item, _WORDS):
        return str(item)
    return item.text if isinstance(item, Quoted) else to_plain(as_node(item))


def _filled(pieces: _Pieces, holes: Mapping[str, object]) -> Iterator[object]:
    for piece in pieces:
        if isinstance(piece, _Choice):
            value = holes[piece.hole]
            first = (len(value) if isinstance(value, Sized) else value) == 1 if piece.by_count else value
            yield from _filled(piece.branches[not first], holes)
        elif piece[0] == "{":
            yield from _spread(holes[piece[1:-1]])
        else:
            yield fill(piece[1:-1], holes) if piece[0] == "$" else piece


def _spread(value: object) -> Iterator[object]:
    if isinstance(value, Message):
        yield from value.filled()
    elif isinstance(value, list):
        for place, item in enumerate(value):
            if place:
                yield " and " if place == len(value) - 1 else ", "
            yield from _spread(item)
    else:
        yield value
