"""The plain form: `[a, b; c, d]`, explicit `*`, `^`, `exp(…)`. It is for keys, givens and `read_as`."""

from functools import lru_cache
from typing import cast

from ltigrade.notation.tree import (
    Apply,
    Call,
    Grid,
    Items,
    Markup,
    Name,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Words,
)
from ltigrade.notation.write.printing import ARITHMETIC, flat_factors, is_loose, signed_terms

_SYMBOLS = {"dots": "...", "vdots": "...", "ddots": "...", "integers": "Z", "reals": "R"}
_SIGNS = {"~": "≈"}
_TIGHT = (Number, Name, Call, Apply, Grid, Words)


def to_plain(node: Node) -> str:
    if type(node) is Number:
        return node.text
    if type(node) is Name:
        name = _SYMBOLS.get(node.name, node.name)
        return name if node.subscript is None else f"{name}_{_tight(node.subscript)}"
    if type(node) is Call or type(node) is Power:
        return _mode(node)
    if type(node) in ARITHMETIC:
        text = ""
        for sign, term in signed_terms(node):
            text += (f" {sign} " if text else "" if sign == "+" else sign) + _unsigned(term)
        return text
    match node:
        case Grid():
            return f"[{'; '.join(_row(row, node.bar) for row in node.rows)}]"
        case Apply():
            return f"{_tight(node.function)}({', '.join(map(to_plain, node.arguments))})"
        case Items():
            text = ", ".join(map(_item, node.items))
            return f"({text})" if node.bracketed else text
        case Relation():
            rest = zip(node.signs, node.sides[1:], strict=True)
            return to_plain(node.sides[0]) + "".join(
                f" {_SIGNS.get(s, s)} {to_plain(side)}" for s, side in rest
            )
        case Words():
            return node.text
    return cast(Markup, node).latex


@lru_cache(maxsize=32)  # a matrix repeats a few modes many times
def _mode(node: Call | Power) -> str:
    if isinstance(node, Power):
        return f"{_tight(node.base)}^{_tight(node.exponent)}"
    if node.name == "prime":
        return _tight(node.arguments[0]) + "'"
    return f"{'' if node.name == 'group' else node.name}({', '.join(map(to_plain, node.arguments))})"


def _unsigned(node: Node) -> str:
    """A term without a sign in front, so that one inside it is bracketed."""
    if type(node) is Number:
        return node.text
    if type(node) is Call or type(node) is Power:
        return _mode(node)
    if type(node) is Product:
        pieces: list[str] = []
        for factor in flat_factors(node):
            text = _unsigned(factor)
            pieces.append(f"({text})" if pieces and type(factor) is Quotient else text)
        return "*".join(pieces)
    if type(node) is Quotient:
        top, bottom = _unsigned(node.numerator), node.denominator
        below = to_plain(bottom) if type(bottom) is Power else _tight(bottom)
        return f"({top})/{below}" if type(node.numerator) is Quotient else f"{top}/{below}"
    return f"({to_plain(node)})" if is_loose(node) else to_plain(node)


def _tight(node: Node) -> str:
    """A base, an exponent or a denominator. A numeral such as 2e-9 is bracketed too."""
    text = to_plain(node)
    if type(node) is Number:
        return f"({text})" if "e" in text.lower() else text
    return text if type(node) in _TIGHT or (type(node) is Items and node.bracketed) else f"({text})"


def _item(node: Node) -> str:
    return f"({to_plain(node)})" if type(node) is Items and not node.bracketed else to_plain(node)


def _row(row: tuple[Node, ...], bar: int) -> str:
    return " | ".join([", ".join(map(to_plain, part)) for part in (row[:bar], row[bar:]) if part])
