"""Decimal working: with how many digits, and with ≈ wherever a number is rounded."""

from collections.abc import Callable
from functools import lru_cache, wraps
from itertools import pairwise
from typing import ParamSpec, TypeVar

from ltigrade.notation.express.decimals import DIGITS, Decimals, decimals_in_force, in_decimals
from ltigrade.notation.tree import Node, Number, Relation, transform, walk

P = ParamSpec("P")
T = TypeVar("T")

_SPARE = 3  # digits beyond those that an answer needs
_MOST = 18


def in_enough_digits(write: Callable[[], T], needed: int, rounds: bool) -> T:
    """What `write` gives in decimals from which `needed` digits can be had, even where some cancel."""
    first = Decimals(min(max(needed + _SPARE, DIGITS), _MOST), rounds)
    with in_decimals(first):
        written = write()
    if (digits := min(needed + first.shared_digits(), _MOST)) <= first.digits:
        return written
    with in_decimals(Decimals(digits, rounds)):
        return write()


def is_rounded(node: Node) -> bool:
    return any(type(part) is Number and part.rounded for part in walk(node))


def approximate(node: Node) -> Node:
    """With ≈ for each = that has a rounded number beside it."""

    def marked(part: Node) -> Node:
        if not isinstance(part, Relation):
            return part
        beside = zip(part.signs, pairwise(map(is_rounded, part.sides)), strict=True)
        return Relation(
            part.sides, tuple("~" if sign == "=" and any(near) else sign for sign, near in beside)
        )

    return transform(node, marked) if is_rounded(node) else node


def remembered(write: Callable[P, T]) -> Callable[P, T]:
    """For steps that the next part of a problem takes too. Those in decimals are written anew."""
    cached: Callable[..., T] = lru_cache(maxsize=4)(write)

    @wraps(write)
    def steps(*arguments: P.args, **named: P.kwargs) -> T:
        return (write if decimals_in_force() else cached)(*arguments, **named)

    return steps
