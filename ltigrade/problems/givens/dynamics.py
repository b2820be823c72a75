"""The givens f and g of a nonlinear model: columns of formulas in the states x1, x2, … and the inputs."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ltigrade.algebra.limits import MAX_DIALECT, MAX_SIZE
from ltigrade.errors import InputError, PastLimit, Unreadable
from ltigrade.notation.dialects.text import bracketed, plain, split
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.read.lexer import tokenize
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Grid, Name, Node, children, letters_in, spelling, transform

_NAME = r"(?:\\?[A-Za-z]+\0?)(?:_?\{?\d\}?)?"
_CLOCK = r"(?:[(\[][tkn][)\]])?"
_RATES = [
    re.compile(pattern)
    for pattern in (
        rf"({_NAME})(?:'|_?dot|\u0307){_CLOCK}",
        rf"(?:\\dot ?\{{?|dot\(|d(?=\w))({_NAME})[)}}]?(_?\{{?\d\}}?)?{_CLOCK}(?: ?/ ?dt)?",
        rf"\\[dt]?frac\{{d ?({_NAME})\}}\{{dt\}}",
        r"([A-Za-z])(?:\u0307|_?dot)(_?\{?\d\}?)",
    )
]
_NEXT = re.compile(rf"({_NAME})(?:[(\[][kn] ?\+ ?1[)\]]|\^\{{?\+\}}?)")
_OUTPUT = re.compile(r"[fgyh](?:_?\{?\d\}?)?(?:\([xutk\d, ]*\))?")


class RightSides(NamedTuple):
    """A column without its labels. `states` and `discrete` are what those said, if anything."""

    text: str
    states: tuple[str, ...] = ()
    discrete: bool | None = None


def _spelled(name: str) -> str:
    return "_".join(token.text for token in tokenize(name, Setting()) if token.kind in ("name", "number"))


def _unclocked(text: str) -> str:
    """x1(k) and MATLAB's x(1) would be read as products, and Ku as one name."""
    text = re.sub(r"(?<![A-Za-z])([xu])\((\d)\)", r"\1_{\2}", text)
    text = re.sub(
        r"(?<=[xu\d}])(?:(?<=[xu])|(?<=[xu].)|(?<=[xu]_.)|(?<=[xu]_\{.\}))[(\[][tkn][)\]]", "", text
    )
    return re.sub(r"\b([A-Z])u(?![A-Za-z])", r"\1*u", text)


def without_labels(typed: str) -> RightSides:
    if len(typed) > MAX_DIALECT:
        raise PastLimit(f"It passes the limit of {MAX_DIALECT:,} characters.")
    text = plain(typed.replace("ẋ", "x\u0307").replace("ẏ", "y\u0307").replace("ż", "z\u0307")).strip()
    if call := re.search(r"(?<![\w\\])(?![xyzu])[^\W\d]\(x(?:_?\{?\d\}?)?\)(?!\s*=)", text):
        raise Unreadable(
            f"{call[0]} could be a function or a product. Write the function out, or put in a *."
        )
    if re.search(r"(?<![A-Za-z])[xu]\[\d\]", text):
        raise Unreadable("An index as in x[1] could count from 0 or from 1. Call the states x1, x2, ….")
    if "=" not in text:
        in_steps = re.search(r"[xu](?:_?\{?\d\}?)?[(\[][kn][)\]]", text)
        return RightSides(
            typed if _unclocked(text) == text else _unclocked(text), (), True if in_steps else None
        )
    inside = bracketed(text) or text
    rows, states, kinds = [], [], set()
    for label, _, row in (line.partition("=") for line in split(r"[,;\n]", inside)):
        rate = next(filter(None, (pattern.fullmatch(label.strip()) for pattern in _RATES)), None)
        if not row or not (
            (named := rate or _NEXT.fullmatch(label.strip())) or _OUTPUT.fullmatch(label.strip())
        ):
            raise Unreadable("Give the right sides alone, or each after a label such as x1' = or x1(k+1) =.")
        rows.append(_unclocked(row))
        if named:
            states.append(_spelled("".join(filter(None, named.groups()))))
            kinds.add(rate is None)
    if len(kinds) > 1 or len(set(states)) not in (0, len(rows)):
        raise Unreadable("Its labels must name each state once, all in the same kind of time.")
    if all(re.fullmatch(r"x_\d", state) for state in states) and states:
        states, rows = sorted(states), [row for _, row in sorted(zip(states, rows, strict=True))]
    for state in states:
        rows = [re.sub(rf"(?<={state[-1]})[(\[][tkn][)\]]", "", row) for row in rows]
    column = rows[0] if len(rows) == 1 else f"[{'; '.join(f'({row})' for row in rows)}]"
    return RightSides(column, tuple(states) * (states != ["x"]), min(kinds, default=None))


def in_order(point: str, states: tuple[str, ...]) -> str:
    """A point whose values are labelled with the states' own names, as a column."""
    text = plain(point).strip()
    inside = bracketed(text) or text
    if inside.count("=") < 2:
        return point
    values: dict[str, str] = {}
    for *labels, value in (piece.split("=") for piece in split(r"[,;\n]", inside)):
        values |= {re.sub(r"_(?:e|eq|e_q)\Z", "", _spelled(label)): value for label in labels}
    if states and values.keys() == set(states) and inside.count("=") == len(states):
        return f"[{'; '.join(f'({values[state]})' for state in states)}]"
    if all(re.match(r"x(?!\Z)" if states else "[xyz]", label) for label in values):
        return point
    raise Unreadable("Its labels must name each state once. Or list the values alone, in the order of f.")


def rows_of(tree: Node) -> list[Node]:
    return list(children(tree)) if isinstance(tree, Grid) else [tree]


def state_names(f: Node) -> list[str]:
    size = len(rows_of(f))
    return ["x"] if size == 1 and "x_1" not in letters_in(f) else [f"x_{n + 1}" for n in range(size)]


def is_input(name: str) -> bool:
    return bool(re.fullmatch(rf"u(?:_[1-{MAX_SIZE}])?", name))


def in_states(trees: Mapping[str, Node], labelled: tuple[str, ...], discrete: bool) -> dict[str, Node]:
    """As columns, with x1, x2, … for states that have other names, as x and y or θ and ω."""
    letters, states = set().union(*map(letters_in, trees.values())), state_names(trees["f"])
    if not labelled and letters.isdisjoint(states):
        labelled = tuple("xyz"[: len(states)])
        others = sorted(x for x in letters_in(trees["f"]) - {*labelled} if not is_input(x))
        if others and not letters.isdisjoint(labelled) and (len(states) > 3 or not letters >= {*labelled}):
            raise InputError(
                f"In the given f, {others[0]} could be a state or a parameter. Call the states x1, x2, …, or "
                "label each entry, as in x' = v."
            )
    names = dict(zip(labelled, states, strict=False)) | ({"x": states[0]} if len(states) == 1 else {})
    for name, tree in trees.items():
        own = {names.get(letter, letter) for letter in letters_in(tree)}
        if isinstance(tree, Grid) and 1 not in (len(tree.rows), len(tree.rows[0])):
            raise InputError(
                f"The given {name} must be a column. Put a semicolon between its entries, and * in products."
            )
        if stray := sorted(x for x in own - {*states} if re.fullmatch(r"x(_\d+)?", x)):
            raise InputError(
                f"The given {name} holds {stray[0]}, but f has an entry only for {', '.join(states)}. Give "
                "f one entry for each state."
            )
        if clocks := own & ({"t", "k"} if discrete else {"t"}):
            raise InputError(
                f"The given {name} cannot depend on {min(clocks)}. Use another letter for a parameter."
            )
        if name == "f" and own.isdisjoint(states):
            raise InputError("The given f holds no state. Call the states x1, x2, ….")

    def renamed(node: Node) -> Node:
        return (
            express_symbol(names[spelling(node)])
            if isinstance(node, Name) and spelling(node) in names
            else node
        )

    columns = {name: [transform(row, renamed) for row in rows_of(tree)] for name, tree in trees.items()}
    return {name: Grid(tuple((x,) for x in rows)) if rows[1:] else rows[0] for name, rows in columns.items()}
