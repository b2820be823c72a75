"""Conditions as trees: inequalities, joined by `and` and `or`."""

from collections.abc import Iterable
from itertools import pairwise

from ltigrade.notation.tree import Call, Node, Relation, Words

ALL_VALUES, NO_VALUES = Words("all values"), Words("no values")
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "=", "and": "or", "or": "and"}


def ungrouped(node: Node) -> Node:
    return node.arguments[0] if isinstance(node, Call) and node.name == "group" else node


def connective(node: Node) -> str | None:
    return node.signs[0] if isinstance(node, Relation) and node.signs[0] in ("and", "or") else None


def joined(word: str, parts: Iterable[Node]) -> Node:
    """A part that is joined by the other word stands in brackets."""
    idle, decisive = (ALL_VALUES, NO_VALUES) if word == "and" else (NO_VALUES, ALL_VALUES)
    kept: list[Node] = []
    for part in parts:
        if part == decisive:
            return decisive
        if part != idle:
            kept += part.sides if isinstance(part, Relation) and connective(part) == word else [part]
    if len(kept) < 2:
        return kept[0] if kept else idle
    sides = (Call("group", (part,)) if connective(part) else part for part in kept)
    return Relation(tuple(sides), (word,) * (len(kept) - 1))


def denied(node: Node) -> Node:
    if not isinstance(node := ungrouped(node), Relation):
        return NO_VALUES if node == ALL_VALUES else ALL_VALUES
    if word := connective(node):
        return joined(_OPPOSITES[word], map(denied, node.sides))
    links = zip(pairwise(node.sides), node.signs, strict=True)
    return joined("or", (Relation(pair, (_OPPOSITES[sign],)) for pair, sign in links))
