"""How wide a formula will be, in ems of Computer Modern. The estimate decides where lines break."""

import re
from functools import lru_cache

from ltigrade.notation.tree import (
    Apply,
    Call,
    Grid,
    Items,
    Markup,
    Name,
    Neg,
    Node,
    Number,
    PlusMinus,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    Words,
    children,
)
from ltigrade.notation.write.commands import GREEK
from ltigrade.notation.write.printing import flat_factors, is_loose, signed_terms

SIGN = 1.25  # a plus sign with its spaces
RELATION = 1.4
BRACKETS = 1.0
COLUMN_GAP = 1.0
MATRIX_BRACKETS = 1.4
_SCRIPT = 0.78  # small type is wider than its size alone would make it
_LETTERS = {"i": 0.36, "t": 0.37, "j": 0.46, "s": 0.47, "z": 0.5, "m": 0.88, "dots": 1.3, "infinity": 1.0}


@lru_cache(maxsize=16384)  # the steps of a solution, and the variants of a class, share most of their terms
def width(node: Node, level: int = 0) -> float:
    """`level` is 0 on a line of its own, 1 in a matrix or a sentence, and 2 in small type."""
    match node:
        case Number():
            return 0.5 * len(node.text) + (1.7 if "e" in node.text else 0)
        case Name():
            letter = _LETTERS.get(node.name, 0.8 if node.name[0].isupper() else 0.57)
            return letter if node.subscript is None else letter + _script(node.subscript)
        case Sum() | Neg() | PlusMinus():
            terms = signed_terms(node)
            signs = (len(terms) - 1) * (SIGN if level < 2 else 0.78) + (terms[0][0] != "+") * 0.78
            return signs + sum([factor_width(term, level) for _, term in terms])
        case Product():
            factors = flat_factors(node)
            dots = sum(
                type(factor) in (Number, Quotient) or _is_numeral_power(factor) for factor in factors[1:]
            )
            return 0.7 * dots + sum([factor_width(factor, level) for factor in factors])
        case Quotient():
            top, bottom = (width(part, min(level + 1, 2)) for part in (node.numerator, node.denominator))
            slashed = level > 1 and type(node.denominator) in (Number, Name)
            return top + 0.5 + bottom if slashed else max(top, bottom) * (_SCRIPT if level else 1) + 0.25
        case Power():
            bare = type(node.base) in (Number, Name, Grid, Apply)
            return width(node.base, level) + (0 if bare else BRACKETS) + _script(node.exponent)
        case Call():
            return _call_width(node, level)
        case Apply():
            return width(node.function, level) + width(Items(node.arguments, bracketed=True), level)
        case Grid():
            return matrix_width(column_widths(node))
        case Items():
            gap = 0.45 if node.bracketed else 1.45 if Relation in map(type, node.items) else 0.75
            inner = sum(width(item, level) for item in node.items) + gap * max(len(node.items) - 1, 0)
            return inner + BRACKETS * node.bracketed
        case Relation():
            signs = sum(RELATION + {"=>": 0.8, "and": 1.6, "or": 0.9}.get(sign, 0) for sign in node.signs)
            return signs + sum(width(side, level) for side in node.sides)
        case Words():
            return 0.48 * len(node.text) + 0.3
        case Markup():
            visible = re.sub(r"\\(begin|end)\{\w+\}|[{}^_]", "", node.latex)
            return 0.5 * len(re.sub(r"\\[A-Za-z]+", "x", visible))


@lru_cache(maxsize=4096)
def is_roughly_measured(node: Node) -> bool:
    """Whether it holds a user's words or LaTeX. Other formulas pass their estimate by a twentieth at most."""
    if isinstance(node, Name):
        is_word = len(node.name) > 1 and node.name not in GREEK and node.name not in _LETTERS
        return is_word or (node.subscript is not None and is_roughly_measured(node.subscript))
    return isinstance(node, (Markup, Words)) or any(map(is_roughly_measured, children(node)))


def factor_width(node: Node, level: int = 0) -> float:
    return width(node, level) + (BRACKETS if is_loose(node) else 0)


def column_widths(grid: Grid) -> list[float]:
    return [max([width(entry, 1) for entry in column]) for column in zip(*grid.rows, strict=True)]


def matrix_width(columns: list[float]) -> float:
    return sum(columns) + COLUMN_GAP * (len(columns) - 1) + MATRIX_BRACKETS


def _is_numeral_power(node: Node) -> bool:
    return type(node) is Power and type(node.base) is Number


def _script(node: Node) -> float:
    return _SCRIPT * width(node, 2) + 0.05


def _call_width(node: Call, level: int) -> float:
    first = node.arguments[0] if node.arguments else Words("")
    match node.name:
        case "exp":
            return 0.47 + _script(first)
        case "sqrt" | "abs" | "transpose" | "factorial" | "prime" | "group":
            return 0.9 + width(first, level)
        case "conj" | "dot" | "ddot" | "hat":
            return width(first, level)
        case "integral" | "sum" | "limit" | "derivative" | "where":
            return 1.7 + factor_width(first, level) + max(map(_script, node.arguments[1:]))
    letters = 1 if node.name == "delta" else 4 if "_" in node.name else min(len(node.name), 6)
    return 0.45 * letters + 0.2 + width(Items(node.arguments, bracketed=True), level)
