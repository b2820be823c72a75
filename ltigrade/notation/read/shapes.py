"""Telling matrices from numbers before anything is evaluated, and so `I` the identity from `I` = √-1."""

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
    transform,
)

_MAKES_MATRIX = {"transpose", "diag", "zeros", "ones"}
_KEEPS_SHAPE = {"inv", "re", "im", "conj"}


def is_matrix(node: Node, setting: Setting) -> bool:
    match node:
        case Number():
            return False
        case Name():
            return (node.name == "A" and setting.matrix_name) or (
                node.name == "I" and node.subscript is not None
            )
        case Grid():
            return True
        case Neg():
            return is_matrix(node.operand, setting)
        case Sum(parts) | Product(parts):
            return any(is_matrix(part, setting) for part in parts)
        case Quotient():
            return is_matrix(node.numerator, setting) or is_matrix(node.denominator, setting)
        case Power():
            return is_matrix(node.base, setting)
        case Call():
            return node.name in _MAKES_MATRIX or (
                node.name in _KEEPS_SHAPE and is_matrix(node.arguments[0], setting)
            )
    return False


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
            Sum(tuple(map(as_matrix, node.terms)))
            if isinstance(node, Sum) and is_matrix(node, setting)
            else node
        )

    def imaginary(node: Node) -> Node:
        if isinstance(node, Name) and node.name == "I":
            sized = isinstance(node.subscript, Number)
            return (
                node
                if sized
                else Name("I", node.at, Number(str(setting.size)))
                if node.subscript
                else Name("i")
            )
        return node

    if setting.size:
        tree = transform(tree, in_sums)
    return transform(as_matrix(tree) if setting.square and setting.size > 1 else tree, imaginary)
