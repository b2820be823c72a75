"""Answers with free letters: general solutions, and sets of points."""

from collections.abc import Collection, Iterator, Sequence
from typing import cast

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.point_sets import PointFamily
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_real, is_zero, real_part, same
from ltigrade.algebra.values import Value
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.tree import Items, Name, Neg, Node, Number, Product, Quotient, Relation, Sum, Words

INTEGERS, REALS = Name("integers"), Name("reals")


def _unused(letters: Sequence[str], parameters: Collection[str]) -> Iterator[str]:
    taken = {name.partition("_")[0] for name in parameters}
    return (letter for letter in letters if letter not in taken)


def constant_names(count: int, parameters: Collection[str]) -> list[Name]:
    letter = next(_unused("CcKQ", parameters), "kappa")
    return [Name(letter, subscript=Number(str(n + 1))) for n in range(count)]


def _names(usual: Sequence[str], spare: str, count: int, parameters: Collection[str]) -> list[Name]:
    free = [Name(letter) for letter in _unused(usual, parameters)]
    return free[:count] if len(free) >= count else [Name(spare, -1, Number(str(n + 1))) for n in range(count)]


def counter_names(count: int, parameters: Collection[str]) -> list[Name]:
    """For letters that run over the integers. k is left to count the steps of discrete time."""
    return _names("nml", "nu", count, parameters)


def _factors(node: Node) -> list[Node]:
    return list(node.factors) if isinstance(node, Product) else [node] * (node != Number("1"))


def _sum(parts: Sequence[Node]) -> Node:
    terms = tuple(term for part in parts for term in (part.terms if isinstance(part, Sum) else (part,)))
    return Sum(terms) if len(terms) > 1 else terms[0] if terms else Number("0")


def express_solution(column: Matrix[ModeSum], *before: Node) -> Node:
    """A column, with the growth that its entries share in front: e^{-t}·[cos t; sin t]."""
    family, rates = type(column[0, 0]), [rate for x in column.entries for rate, _, _ in x.terms]
    growth = [rate if family.discrete else real_part(rate) for rate in rates]
    is_shared = bool(growth) and all(same(rate, growth[0]) and is_real(rate) for rate in growth)
    if column.height == 1:
        return product([*before, *_factors(express(column[0, 0]))] or [Number("1")])
    if not is_shared or any(x.impulses for x in column.entries):
        return product([*before, express(column)])
    mode = family(((growth[0], 0, ONE),))
    return product([*before, *_factors(express(mode)), express(column.map(lambda x: x / mode))])


def express_general(value: Matrix[ModeSum], parameters: Collection[str]) -> Node:
    """The first column, plus a constant times each of the others."""
    particular, *free = value.columns()
    terms = list(map(express_solution, free, constant_names(len(free), parameters)))
    last = express(particular[0, 0]) if value.height == 1 else express_solution(particular)
    return _sum(terms + [last] * (not particular.is_zero()))


def multiple(weight: Scalar, letter: Node) -> Node:
    """2kπ, -s or kπ/2."""

    def times(node: Node) -> Node:
        if isinstance(node, Neg):
            return Neg(times(node.operand))
        if isinstance(node, Quotient):
            return Quotient(times(node.numerator), node.denominator)
        factors = _factors(node)
        numerals = [factor for factor in factors if isinstance(factor, Number)]
        return product([*numerals, letter, *(factor for factor in factors if factor not in numerals)])

    return times(express(weight))


def point_node(coordinates: Sequence[Node]) -> Node:
    return Items(tuple(coordinates), bracketed=True) if len(coordinates) > 1 else coordinates[0]


def express_points(families: Sequence[PointFamily], parameters: Collection[str]) -> Node:
    """The families, then the set over which each of their letters runs."""
    if not families:
        return Words("none")

    whole = counter_names(max(len(family.periods) for family in families), parameters)
    real = _names(("alpha", "beta", "gamma"), "xi", max(len(f.directions) for f in families), parameters)

    def coordinate(family: PointFamily, row: int) -> Node:
        moves = [*zip(family.periods, whole, strict=False), *zip(family.directions, real, strict=False)]
        terms = [multiple(move[row, 0], letter) for move, letter in moves if not is_zero(move[row, 0])]
        return _sum([express(x := family.point[row, 0])] * (not is_zero(x)) + terms)

    points = [point_node([coordinate(f, row) for row in range(f.point.height)]) for f in families]
    ranges = [
        Relation((x, over), ("in",)) for names, over in ((whole, INTEGERS), (real, REALS)) for x in names
    ]
    return Items((*points, *ranges))


def express_family(value: Value, parameters: Collection[str]) -> Node:
    """The value of a `general` or a `points` field."""
    if isinstance(value, Matrix):
        return express_general(cast(Matrix[ModeSum], value), parameters)
    return express_points([PointFamily.unpacked(each) for each in cast(list[Matrix], value)], parameters)
