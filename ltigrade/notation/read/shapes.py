"""Telling matrices from numbers before anything is evaluated, and so `I` the identity from `I` = √-1."""

from itertools import repeat

from msgspec.structs import replace

from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import (
    Call,
    Grid,
    Name,
    Neg,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    children,
    transform,
)

_ARITHMETIC = {Neg, Sum, Product, Quotient}
_MAKES_MATRIX = {"transpose", "diag", "zeros", "ones"}
_KEEPS_SHAPE = {"inv", "re", "im", "conj"}


def is_matrix(node: Node, setting: Setting) -> bool:
    if type(node) is Number:
        return False
    if type(node) is Name:
        return (node.name == "A" and setting.matrix_name) or (node.name == "I" and node.subscript is not None)
    if type(node) is Call:
        return node.name in _MAKES_MATRIX or (
            node.name in _KEEPS_SHAPE and is_matrix(node.arguments[0], setting)
        )
    if type(node) is Power:
        return is_matrix(node.base, setting)
    if type(node) in _ARITHMETIC:
        return any(map(is_matrix, children(node), repeat(setting)))
    return type(node) is Grid


def _as_identity(node: Node, size: int) -> Node | None:
    """The same term with its factor `I` as the identity, if it has one."""
    match node:
        case Name(name="I", subscript=None):
            return Name("I", node.at, Number(str(size)))
        case Neg() if operand := _as_identity(node.operand, size):
            return Neg(operand)
        case Quotient() if numerator := _as_identity(node.numerator, size):
            return replace(node, numerator=numerator)
        case Product(factors):
            for index in reversed(range(len(factors))):
                if factor := _as_identity(factors[index], size):
                    return Product((*factors[:index], factor, *factors[index + 1 :]))
        case Sum(terms):
            changed = [new for term in terms if (new := _as_identity(term, size))]
            return Sum(tuple(changed)) if len(changed) == len(terms) else None
    return None


def settle_capital_i(tree: Node, setting: Setting) -> Node:
    """`I` is the identity in a term added to a matrix, or where a matrix is due. Any other `I` is i."""

    def as_matrix(node: Node) -> Node:
        return node if is_matrix(node, setting) else _as_identity(node, setting.size) or node

    def in_sums(node: Node) -> Node:
        return (
            Sum(tuple(map(as_matrix, node.terms))) if type(node) is Sum and is_matrix(node, setting) else node
        )

    def imaginary(node: Node) -> Node:
        if type(node) is not Name or node.name != "I" or type(node.subscript) is Number:
            return node
        return Name("I", node.at, Number(str(setting.size))) if node.subscript else Name("i")

    if setting.size:
        tree = transform(tree, in_sums)
    return transform(as_matrix(tree) if setting.square and setting.size > 1 else tree, imaginary)
