"""What every printer shares: where signs go, and which parts need brackets."""

from ltigrade.notation.tree import Items, Neg, Node, PlusMinus, Product, Quotient, Relation, Sum

ARITHMETIC = frozenset({Sum, Neg, PlusMinus, Product, Quotient})  # printed as signed terms
_LOOSE = frozenset({Sum, Neg, PlusMinus, Relation})


def split_sign(node: Node) -> tuple[str, Node]:
    """The sign that a term starts with (`+`, `-` or `±`), and the term without it."""
    if type(node) is Neg:
        return "-", node.operand
    if type(node) is PlusMinus:
        return "±", node.operand
    if type(node) is Product:
        sign, first = split_sign(node.factors[0])
        if sign != "+":
            return sign, Product((first, *node.factors[1:]))
    elif type(node) is Quotient:
        sign, top = split_sign(node.numerator)
        if sign != "+":
            return sign, Quotient(top, node.denominator)
    return "+", node


def signed_terms(node: Node) -> list[tuple[str, Node]]:
    """The terms of a sum with their signs. An added sum is opened, so `+ -3` never arises."""
    if type(node) is not Sum:
        return [split_sign(node)]
    terms: list[tuple[str, Node]] = []
    for term in node.terms:
        terms += signed_terms(term) if type(term) is Sum else (split_sign(term),)
    return terms


def flat_factors(node: Node) -> list[Node]:
    if type(node) is not Product:
        return [node]
    factors: list[Node] = []
    for factor in node.factors:
        factors += flat_factors(factor) if type(factor) is Product else (factor,)
    return factors


def is_loose(node: Node) -> bool:
    """Whether a node needs brackets to be a factor, or to follow a minus sign."""
    return type(node) in _LOOSE or (type(node) is Items and not node.bracketed)
