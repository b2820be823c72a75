"""What every printer shares: where signs go, and which parts need brackets."""

from ltigrade.notation.tree import Items, Neg, Node, PlusMinus, Product, Quotient, Relation, Sum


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
    terms, pending = [], [node]
    while pending:
        term = pending.pop()
        if type(term) is Sum:
            pending += reversed(term.terms)
        else:
            terms.append(split_sign(term))
    return terms


def flat_factors(node: Node) -> list[Node]:
    factors, pending = [], [node]
    while pending:
        factor = pending.pop()
        if type(factor) is Product:
            pending += reversed(factor.factors)
        else:
            factors.append(factor)
    return factors


def is_loose(node: Node) -> bool:
    """Whether a node needs brackets to be a factor, or to follow a minus sign."""
    return type(node) in (Sum, Neg, PlusMinus, Relation) or (type(node) is Items and not node.bracketed)
