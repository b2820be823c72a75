"""Pieces of formulas that the solutions of responses and transforms share."""

from collections.abc import Iterable

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ONE, Scalar, is_zero
from ltigrade.notation.express import express
from ltigrade.notation.tree import Grid, Name, Neg, Node, Number, Product, Quotient, Sum
from ltigrade.problems.solution import Display
from ltigrade.problems.writing import equation, total

_ONE = Number("1")


def written(matrix: Matrix, variable: str | Node | None = None) -> Node:
    """A matrix, without its brackets if it is 1×1."""
    return express(matrix[0, 0] if matrix.shape == (1, 1) else matrix, variable)


def times(*factors: Node) -> Node:
    """A product with no factor 1, and with its sign in front, as is any fraction among matrices."""
    kept: list[Node] = []
    negative = False
    for factor in factors:
        if isinstance(factor, Neg):
            negative, factor = not negative, factor.operand
        kept += factor.factors if isinstance(factor, Product) else [factor] * (factor != _ONE)
    if any(isinstance(factor, Grid) for factor in kept):
        kept.sort(key=lambda factor: not isinstance(factor, Quotient))
    product = Product(tuple(kept)) if len(kept) > 1 else kept[0] if kept else _ONE
    return Neg(product) if negative else product


def added(parts: Iterable[Node]) -> Node:
    """A sum with no term 0, and with no brackets round a part that is a sum."""
    terms = (term for part in parts for term in (part.terms if isinstance(part, Sum) else (part,)))
    return total([term for term in terms if term != Number("0")])


def minus(variable: Node, amount: Scalar) -> Node:
    """t - 2, t + 1, or just t."""
    return added([variable, express(-amount)])


def chain(*sides: Node) -> Display:
    return Display(equation(*sides))


def mode_node(rate: Scalar, power: int, family: type[ModeSum]) -> Node:
    """The mode that an eigenvalue gives rise to, as tᵐ·e^{λt} or kᵐ·λᵏ, complex if λ is."""
    if family.discrete and is_zero(rate):
        return express(family.from_fractions([(rate, power, ONE)]))
    return express(family(((rate, power, ONE),)))


def unused(letters: Iterable[str], taken: Iterable[str]) -> Name:
    """The first of the letters that no parameter has."""
    names = {name.partition("_")[0] for name in taken}
    return Name(next((letter for letter in letters if letter not in names), "nu"))
