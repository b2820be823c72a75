"""Letters that an answer brings itself: those that it defines, and the free ones of a subspace."""

import re
from collections.abc import Mapping
from itertools import islice

from flint import fmpq
from msgspec.structs import replace

from ltigrade.algebra.linear.matrix import Matrix, rank_of
from ltigrade.algebra.numbers.parameters import probe
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar
from ltigrade.algebra.values import numbers_in
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.grading.answers import Reading, Scope
from ltigrade.notation.dialects.text import outermost
from ltigrade.notation.express import express
from ltigrade.notation.read.matrices import Spacing
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Items, Name, Node, letters_in, spelling, transform, walk

MAX_DEFINITIONS = 6
_MOST_NODES = 20_000
_WHERE = r"(?:[,;\n]|\b(?:where|with|and|mit|wobei|und|avec|où|et|con|donde|dove)\b)"
_LETTER = r"\\[a-zA-Z]+|omega|theta|alpha|beta|sigma|lambda|phi|rho|tau|[A-Za-z]"
_DEFINES = (
    rf"(?:{_WHERE}[\s:]{{0,3}}){{1,3}}(?P<name>{_LETTER})\0?_?\{{?(?P<index>[a-z]|\d?)\}}?"
    r"\s*(?::?=|\\approx\0?)"
)


def substituted(tree: Node, meanings: Mapping[str, Node]) -> Node:
    tree = transform(
        tree, lambda node: meanings.get(spelling(node), node) if isinstance(node, Name) else node
    )
    if next(islice(walk(tree), _MOST_NODES, None), None):
        raise PastLimit(f"With its definitions put in, this passes the limit of {_MOST_NODES:,} symbols.", 0)
    return tree


def split_definitions(text: str, setting: Setting) -> tuple[str, dict[str, str]]:
    """`r^k cos(k θ), r = 2, θ = 1` as its formula and the texts by name."""
    marks = list(outermost(_DEFINES, text))[-MAX_DEFINITIONS:]
    found: dict[str, str] = {}
    for mark in reversed(marks):
        letter = mark["name"].lstrip("\\")
        name = f"{letter}_{mark['index']}" if mark["index"] else letter
        is_taken = name in (setting.variable, "e", "i", "j", *found) or setting.has_parameter(name)
        # A letter that only labels an entry, as in x1 = …, x2 = …, is used nowhere else.
        before = re.sub(r"(?:^|[,;\n]) *[^=,;\n ]{1,20} *=", " ", text[: mark.start()])
        if is_taken or letter not in before + "".join(found.values()):
            break
        found[name], text = text[mark.end() :], text[: mark.start()]
    return text, found


def meanings_of(definitions: Mapping[str, str], setting: Setting) -> dict[str, Node]:
    """`setting` knows their names. One may use another, but not itself."""
    alone = replace(setting, listing=None, polynomial=False, square=False)
    waiting = {name: parse(text, alone, Spacing.NOWHERE).tree for name, text in definitions.items()}
    meanings: dict[str, Node] = {}
    while waiting:
        ready = [name for name, tree in waiting.items() if not letters_in(tree) & waiting.keys()]
        if not ready:
            raise Unreadable("These definitions go round in a circle. Put numbers in their place.", 0)
        meanings |= {name: substituted(waiting.pop(name), meanings) for name in ready}
    return meanings


def spanning(reading: Reading, letters: list[str], scope: Scope) -> Node:
    """The vectors of which `t(1, -3)` or `(-2s - 3t, s, t)` is any combination."""

    def at(values: Mapping[str, Scalar]) -> list[Matrix]:
        names = {**scope.names, **dict.fromkeys(letters, ZERO), **values}
        vectors = reading.value_in(replace(scope, names=names))
        return (
            [Matrix.column_of(numbers_in(vector)) for vector in vectors] if isinstance(vectors, list) else []
        )

    weights = {letter: probe(letter) * fmpq(-1) ** (n + 1) for n, letter in enumerate(letters)}
    try:
        parts = {letter: at({letter: ONE}) for letter in letters}
        is_linear = all(
            vector == sum((parts[letter][n] * weight for letter, weight in weights.items()), vector * ZERO)
            for n, vector in enumerate(at(weights))
        )
    except Unreadable:
        is_linear = False
    if not is_linear or len(letters) > 8:
        raise Unreadable(
            f"With {letters[0]} free, this is no subspace. Give vectors that span it, in numbers.", 0
        )
    basis: list[Matrix] = []
    trees: list[Node] = []
    for letter, vectors in parts.items():
        for vector in vectors:
            if rank_of([*basis, vector]) > len(basis):
                basis.append(vector)
                units = {other: express(fmpq(other == letter)) for other in letters}
                # Decimals stay as they were typed, since they may be roundings.
                keeps = (reading.has_decimals and len(vectors) == 1) or bool(scope.names.keys() - {"A"})
                trees.append(
                    substituted(reading.tree, units) if keeps and len(vectors) == 1 else express(vector)
                )
    return Items(tuple(trees or [express(ZERO)]))
