"""The formula tree. The parser makes it from text, `express` from values; every printer takes it.

`at` is a node's place in the typed text, for messages, or -1 where it was not typed.
Code that meets every node asks `type(node) is …`, which is several times quicker than `match`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice, product, repeat
from operator import attrgetter
from typing import Any, TypeAlias

from msgspec import Struct
from msgspec.structs import replace

from ltigrade.errors import PastLimit


class Number(Struct, frozen=True):
    """An unsigned numeral: `12`, `0.667` or `2.06e-9`. It is `rounded` if we wrote it for a longer one."""

    text: str
    at: int = -1
    rounded: bool = False

    @property
    def is_decimal(self) -> bool:
        return not self.text.isdigit()


class Name(Struct, frozen=True):
    """A letter, or a spelled symbol such as `lambda`, `pi`, `dots` or `infinity`."""

    name: str
    at: int = -1
    subscript: Node | None = None


class Neg(Struct, frozen=True):
    operand: Node


class PlusMinus(Struct, frozen=True):
    """`±operand`. As a term of a sum it stands in place of the plus sign."""

    operand: Node
    at: int = -1


class Sum(Struct, frozen=True):
    terms: tuple[Node, ...]


class Product(Struct, frozen=True):
    factors: tuple[Node, ...]


class Quotient(Struct, frozen=True):
    numerator: Node
    denominator: Node
    at: int = -1


class Power(Struct, frozen=True):
    base: Node
    exponent: Node
    at: int = -1


class Call(Struct, frozen=True):
    """A function (`exp`, `sin`, `delta`, `det`) or an operator such as `transpose` or `integral`."""

    name: str
    arguments: tuple[Node, ...]
    at: int = -1


class Apply(Struct, frozen=True):
    """A named signal at an argument, for display alone: `x(t)`, `x_1(0)`, `H(s)`."""

    function: Node
    arguments: tuple[Node, ...]


class Grid(Struct, frozen=True):
    """A matrix written out. An augmented one has a rule after its first `bar` columns."""

    rows: tuple[tuple[Node, ...], ...]
    at: int = -1
    bar: int = 0


class Items(Struct, frozen=True):
    """A comma-separated list, in round brackets if `bracketed`."""

    items: tuple[Node, ...]
    bracketed: bool = False


class Relation(Struct, frozen=True):
    """A chain, as `a = b = c`. Its signs: `= != < <= > >= -> => <- <->`, `~` for about, `and` and `or`."""

    sides: tuple[Node, ...]
    signs: tuple[str, ...]


class Words(Struct, frozen=True):
    """Upright text inside a formula, such as the answer `unstable`."""

    text: str


class Markup(Struct, frozen=True):
    """An instructor's own `$…$` maths, already checked against the allowed commands."""

    latex: str


Node: TypeAlias = (
    Number | Name | Neg | PlusMinus | Sum | Product | Quotient | Power | Call | Apply
    | Grid | Items | Relation | Words | Markup
)  # fmt: skip


_CHILDREN: dict[type[Node], Callable[[Any], tuple[Node, ...]]] = {
    Neg: lambda node: (node.operand,),
    PlusMinus: lambda node: (node.operand,),
    Sum: attrgetter("terms"),
    Product: attrgetter("factors"),
    Quotient: attrgetter("numerator", "denominator"),
    Power: attrgetter("base", "exponent"),
    Call: attrgetter("arguments"),
    Apply: lambda node: (node.function, *node.arguments),
    Grid: lambda node: sum(node.rows, ()),
    Items: attrgetter("items"),
    Relation: attrgetter("sides"),
}


def children(node: Node) -> tuple[Node, ...]:
    return _CHILDREN[type(node)](node) if type(node) in _CHILDREN else ()


def walk(node: Node) -> Iterator[Node]:
    """Every node of a tree, parents first, left to right."""
    pending = [node]
    while pending:
        yield (current := pending.pop())
        if type(current) in _CHILDREN:
            pending += _CHILDREN[type(current)](current)[::-1]


def transform(node: Node, change: Callable[[Node], Node]) -> Node:
    """Rebuild a tree from the leaves up, passing every node through `change`."""
    if type(node) not in _CHILDREN:
        return change(node)
    return change(with_children(node, tuple(map(transform, children(node), repeat(change)))))


def with_children(node: Node, new: tuple[Node, ...]) -> Node:
    if type(node) is Product or type(node) is Sum:
        return type(node)(new)
    if type(node) is Neg or type(node) is PlusMinus:
        return replace(node, operand=new[0])
    if type(node) is Call:
        return Call(node.name, new, node.at)
    if type(node) is Quotient or type(node) is Power:
        return type(node)(new[0], new[1], node.at)
    if type(node) is Grid:
        entries = iter(new)
        return replace(node, rows=tuple([tuple(islice(entries, len(row))) for row in node.rows]))
    if type(node) is Relation:
        return Relation(new, node.signs)
    if type(node) is Apply:
        return Apply(new[0], new[1:])
    return replace(node, items=new) if type(node) is Items else node


def both_signs(cell: Node) -> Iterator[Node]:
    """The formula with each choice of its ± signs."""
    places = sorted({node.at for node in walk(cell) if isinstance(node, PlusMinus)})
    if len(places) > 3:
        raise PastLimit("This passes the limit of three ± signs in one value.", places[3])
    for signs in product((False, True), repeat=len(places)):
        negative = dict(zip(places, signs, strict=True))

        def choose(node: Node, negative: dict[int, bool] = negative) -> Node:
            return (
                (Neg(node.operand) if negative[node.at] else node.operand)
                if isinstance(node, PlusMinus)
                else node
            )

        yield transform(cell, choose) if places else cell


def spelling(name: Name) -> str:
    """The key under which a name's value is kept: `m`, `omega_n`, `k_1`."""
    index = name.subscript
    if isinstance(index, Number | Name):
        return f"{name.name}_{index.text if isinstance(index, Number) else index.name}"
    return name.name


def holds_decimal(tree: Node) -> bool:
    return any(type(node) is Number and node.is_decimal for node in walk(tree))


def letters_in(tree: Node) -> set[str]:
    """The spellings of its names, without e, i and π, and without the letters of subscripts."""
    names = [node for node in walk(tree) if type(node) is Name]
    return {spelling(name) for name in names} - {"e", "i", "pi"}
