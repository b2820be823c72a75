"""A line's formulas as they would stand on paper."""

import re

from msgspec.structs import replace

from ltigrade.grading.result import Line
from ltigrade.notation.read.vocabulary import GREEK
from ltigrade.notation.tree import (
    Apply,
    Call,
    Name,
    Neg,
    Node,
    Number,
    Power,
    Relation,
    Words,
    transform,
    walk,
)

_SPELLED = re.compile(rf"([A-Za-z]|{'|'.join(GREEK.values())})(hat)?(\d*|[a-z]{{1,2}})((?:dot)*)")


def on_paper(line: Line) -> Line:
    """Prose has no reading, which would say no more than the line as it was typed."""
    reading = line.reading
    if reading and line.verdict == "unread" and any(isinstance(node, Words) for node in walk(reading)):
        reading = None
    runs = tuple(run if isinstance(run, str) else transform(run, _as_on_paper) for run in line.runs)
    return replace(line, runs=runs, reading=reading and transform(reading, _as_on_paper))


def _as_on_paper(node: Node) -> Node:
    """The checker spells each symbol as one word, and each operation as a call."""
    match node:
        case Name(name, _, None) if name not in GREEK.values() and (parts := _SPELLED.fullmatch(name)):
            letter, hat, index, dots = parts.groups()
            lowered = Number(index) if index.isdigit() else Name(index) if index else None
            symbol: Node = Name(letter, subscript=lowered)
            for accent in ["hat"] * bool(hat) + ["prime"] * dots.count("dot"):
                symbol = Call(accent, (symbol,))
            return symbol
        case Call("inv", (matrix,)):
            return Power(matrix, Neg(Number("1")))
        case Call("expm", (matrix,)):
            return Call("exp", (matrix,))
        case Call("subs", (Name() | Call("prime" | "hat") as function, _, argument)):
            return Apply(function, (argument,))
        case Call("subs", (formula, variable, argument)):
            return Call("where", (formula, Relation((variable, argument), ("=",))))
        case Call("index", (matrix, *place)):
            return Apply(matrix, tuple(place))
    return node
