"""Pieces of formulas that the solutions of responses and transforms share."""

from collections.abc import Iterable

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ONE, Scalar, is_zero
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Neg, Node, Number, Product, Relation, Sum
from ltigrade.problems.solution import Display

_ONE = Number("1")


def written(matrix: Matrix, variable: str | Node | None = None) -> Node:
    """A matrix, without its brackets if it is 1×1."""
    return express(matrix[0, 0] if matrix.shape == (1, 1) else matrix, variable)


def times(*factors: Node) -> Node:
    """A product with no factor 1, and with its sign in front."""
    kept: list[Node] = []
    negative = False
    for factor in factors:
        if isinstance(factor, Neg):
            negative, factor = not negative, factor.operand
        kept += factor.factors if isinstance(factor, Product) else [factor] * (factor != _ONE)
    product = Product(tuple(kept)) if len(kept) > 1 else kept[0] if kept else _ONE
    return Neg(product) if negative else product


def added(parts: Iterable[Node]) -> Node:
    terms = [term for part in parts for term in (part.terms if isinstance(part, Sum) else (part,))]
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Number("0")


def minus(variable: Node, amount: Scalar) -> Node:
    """t - 2, t + 1, or just t."""
    offset = express(-amount)
    return variable if offset == Number("0") else added([variable, offset])


def chain(*sides: Node) -> Display:
    """a = b = c, leaving out a side that only repeats the one before it."""
    kept = [side for n, side in enumerate(sides) if not n or side != sides[n - 1]]
    return Display(Relation(tuple(kept), ("=",) * (len(kept) - 1)))


def numbered(letter: str, number: int) -> Name:
    return Name(letter, subscript=Number(str(number)))


def mode_node(rate: Scalar, power: int, family: type[ModeSum]) -> Node:
    """The mode that an eigenvalue gives rise to, as tᵐ·e^{λt} or kᵐ·λᵏ, complex if λ is."""
    if family.discrete and is_zero(rate):
        return formula("delta({at})", at=minus(Name("k"), power))
    return express(family(((rate, power, ONE),)))


def listed(words: Iterable[object]) -> str:
    """1, 2 and 3."""
    *first, last = map(str, words)
    return f"{', '.join(first)} and {last}" if first else last
