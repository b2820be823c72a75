"""Writing out a matrix of numbers: rounded beside its exact form, or with huge powers left standing."""

from flint import acb, fmpq

from ltigrade.algebra.forms.modes import ModeSum, Term
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import (
    ONE,
    Scalar,
    ball,
    bits,
    is_exact,
    is_real,
    same,
    textbook_order,
    whole_power,
)
from ltigrade.algebra.values import Entry, has_balls
from ltigrade.notation.express import express
from ltigrade.notation.express.decimals import decimals_in_force
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Node, Relation
from ltigrade.problems.solutions.solution import Display
from ltigrade.problems.solutions.writing import combination, equation, has_parameters, written

_LONG = 30  # bits, or about nine digits


def with_decimals(value: Matrix, *before: Node) -> Display:
    """`… = value`, and its decimals if it is not rational and holds no parameter."""
    exact = equation(*before, written(value))
    if (
        decimals_in_force()
        or has_balls(value)
        or all(map(is_exact, value.entries))
        or any(map(has_parameters, value.entries))
    ):
        return Display(exact)
    sides = exact.sides if isinstance(exact, Relation) else (exact,)
    return Display(Relation((*sides, written(value.map(ball))), ("=",) * (len(sides) - 1) + ("~",)))


def is_long(matrix: Matrix) -> bool:
    return any(type(x) is not acb and bits(x) > _LONG for x in matrix.entries)


def can_stand(eigenvalues: list[tuple[Scalar, int]]) -> bool:
    """Whether powers of these eigenvalues can stand in a key as they are: real, and in closed form."""
    return all(type(value) is not acb and is_real(value) for value, _ in eigenvalues)


def standing_power(x: Entry | Matrix[Entry], exponent: int) -> Node:
    """A sequence or a matrix of them at k = exponent, as 3^2020 - 2^2020 and not as its digits."""
    if isinstance(x, Matrix):
        return Grid(tuple(tuple(standing_power(entry, exponent) for entry in row) for row in x.rows))
    if not isinstance(x, ModeSum):
        return express(x)
    terms: list[Term] = [(ONE, 0, c) for time, _, c in x.impulses if time == exponent]
    for rate, power, c in x.terms:
        side = -ONE if type(rate) is fmpq and rate < 0 else ONE
        terms.append((rate * side, 0, c * whole_power(fmpq(exponent), power) * side ** (exponent % 2)))
    pairs: list[tuple[Scalar, Node | None]] = []
    for base, _, c in sorted(Sequence.of(terms).terms, key=lambda term: textbook_order(term[0])):
        lowered = exponent
        # 100·3^99 reads better than (100/3)·3^100.
        while (
            lowered > 1 and type(c) is fmpq and type(base) is fmpq and base.q == 1 < base and not c.q % base.p
        ):
            c, lowered = c * base, lowered - 1
        pairs.append((c, None if same(base, ONE) else formula("{base}^{n}", base=base, n=lowered)))
    return combination(pairs)
