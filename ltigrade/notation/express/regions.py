"""Regions as inequalities, each solved for a letter where that is easy."""

from collections.abc import Iterator, Sequence
from math import prod
from typing import NamedTuple

from flint import acb, fmpq, fmpq_mpoly

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import roots
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_real, same, whole_power
from ltigrade.algebra.numbers.symbolic import parameter
from ltigrade.algebra.regions.cells import coefficient_of
from ltigrade.algebra.regions.predicates import SIGNS, Boundary, Joined, Predicate, SignOf
from ltigrade.algebra.regions.reals import Real, enclosure
from ltigrade.notation.express.numbers import express_number, express_symbol
from ltigrade.notation.logic import MIRRORED, joined
from ltigrade.notation.tree import Name, Neg, Node, Number, Product, Relation, Sum, children

_WRITTEN = {signs: text for text, signs in SIGNS.items()}


class _Bound(NamedTuple):
    left: Node
    sign: str
    right: Node


def as_scalar(x: Real) -> Scalar:
    """A surd, or else a ball."""
    if isinstance(x, fmpq):
        return x
    near = acb(enclosure(x))
    found = roots(Polynomial(map(fmpq, x.coefficients)), CLOSED_FORM) if x.degree == 2 else ()
    return next((root for root, _ in found if is_real(root) and same(near, root)), near)


def in_letters(polynomial: fmpq_mpoly, names: Sequence[str], free: Assumptions | None = None) -> Scalar:
    letters = [parameter(name, free or Assumptions(names)) for name in names]
    terms = (
        prod((whole_power(x, int(n)) for x, n in zip(letters, powers, strict=True) if n), start=weight)
        for powers, weight in polynomial.terms()
    )
    return sum(terms, ZERO)


def _bound(boundary: Boundary, sign: str, names: Sequence[str]) -> _Bound:
    p = boundary.polynomial
    if boundary.level is not None:
        return _Bound(
            express_symbol(names[boundary.letters[0]]), sign, express_number(as_scalar(boundary.level))
        )
    linear = ((n, coefficient_of(p, n, 1)) for n in boundary.letters if p.degrees()[n] == 1)
    slopes = {n: slope.leading_coefficient() for n, slope in linear if slope.is_constant()}
    if slopes:
        n = min(reversed(slopes), key=lambda n: abs(slopes[n]))
        value = in_letters(-coefficient_of(p, n, 0) / slopes[n], names)
        return _Bound(
            express_symbol(names[n]), sign if slopes[n] > 0 else MIRRORED[sign], express_number(value)
        )
    left = p.context().from_dict({powers: c for powers, c in p.terms() if c > 0 and any(powers)})
    return _Bound(express_number(in_letters(left, names)), sign, express_number(in_letters(left - p, names)))


def _product(factors: Sequence[Boundary], sign: str, names: Sequence[str]) -> _Bound:
    def factor(boundary: Boundary) -> Node:
        if boundary.level is None or isinstance(boundary.level, fmpq):
            return express_number(in_letters(boundary.polynomial, names))
        letter, _, level = _bound(boundary, sign, names)
        return Sum((letter, Neg(level)))

    return _Bound(Product(tuple(map(factor, factors))), sign, Number("0"))


def _size(node: Node) -> int:
    return 1 + sum(map(_size, children(node)))


def _chained(bounds: list[_Bound]) -> Iterator[Node]:
    """The simplest lower and upper bound of a letter make one chain, which stands where the first did."""
    waiting = sorted(bounds, key=lambda bound: bound.sign in ("=", "!="))
    while waiting:
        first = waiting.pop(0)
        opposite = {"<": ">", ">": "<"}.get(first.sign[0]) if isinstance(first.left, Name) else None
        partners = [other for other in waiting if other.left == first.left and other.sign[0] == opposite]
        if not partners:
            yield Relation((first.left, first.right), (first.sign,))
            continue
        waiting.remove(second := min(partners, key=lambda other: _size(other.right)))
        low, high = (first, second) if opposite == "<" else (second, first)
        yield Relation((low.right, low.left, high.right), (MIRRORED[low.sign], high.sign))


def express_predicate(predicate: Predicate, names: Sequence[str]) -> Node:
    if isinstance(predicate, Joined) and not predicate.all:
        return joined("or", (express_predicate(part, names) for part in predicate.parts))
    bounds, others = [], []
    for part in predicate.parts if isinstance(predicate, Joined) else [predicate]:
        if not isinstance(part, SignOf):
            others.append(express_predicate(part, names))
        elif len(part.factors) == 1:
            bounds.append(_bound(part.factors[0], _WRITTEN[part.signs], names))
        else:
            bounds.append(_product(part.factors, _WRITTEN[part.signs], names))
    return joined("and", [*_chained(bounds), *others])
