"""The Routh array and the Jury test, which place a polynomial's roots without finding them."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_zero
from ltigrade.algebra.regions.inequalities import has_sign
from ltigrade.algebra.regions.predicates import POSITIVE, Predicate, every
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Name, Node, Relation, Words
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import chain, equation


class Requirement(NamedTuple):
    """It is met where the `value` is positive."""

    shown: Node
    value: Scalar

    def predicate(self, letters: Assumptions, signs: frozenset[int] = POSITIVE) -> Predicate:
        return has_sign(self.value, signs, letters)


class Criterion(NamedTuple):
    """The working, and the requirements that all hold exactly when every root is stable."""

    blocks: list[Block]
    requirements: list[Requirement]

    def predicate(self, letters: Assumptions) -> Predicate:
        return every(requirement.predicate(letters) for requirement in self.requirements)


def _positive(value: Scalar, *names: Node) -> Requirement:
    shown = equation(*names, value)
    sides = shown.sides if isinstance(shown, Relation) else (shown,)
    return Requirement(Relation((*sides, express(ZERO)), (*["="] * (len(sides) - 1), ">")), value)


def _larger(first: Scalar, second: Scalar) -> Requirement:
    """|first| > |second|."""
    template = "abs({y}) < 1" if first is ONE else "abs({x}) > abs({y})"
    return Requirement(formula(template, x=first, y=second), (first - second) * (first + second))


def routh_rows(polynomial: Polynomial) -> list[list[Scalar]]:
    """They end early at a 0 in the first column."""
    falling = list(polynomial.coefficients[::-1])
    rows = [falling[::2], falling[1::2]]
    while len(rows) <= polynomial.degree and not is_zero(rows[-1][0]):
        (a, *above), (b, *below) = rows[-2:]
        rows.append([(b * x - a * y) / b for x, y in zip_longest(above, below, fillvalue=ZERO)])
    return rows


def _table(labels: list[Node], rows: list[list[Scalar]]) -> Display:
    width = max(map(len, rows))
    cells = ([*map(express, row), *[Words(" ")] * (width - len(row))] for row in rows)
    return Display(Grid(tuple((label, *row) for label, row in zip(labels, cells, strict=True)), bar=1))


def _cross_terms(rows: list[list[Scalar]]) -> Iterator[Block]:
    for (a, *above), (b, *below), row in zip(rows, rows[1:], rows[2:], strict=False):
        for x, y, entry in zip(above, below, row, strict=False):
            yield chain(formula("({b}*{x} - {a}*{y})/{b}", a=a, b=b, x=x, y=y), entry)


def _routh(polynomial: Polynomial, x: Name) -> Criterion:
    n, shown = polynomial.degree, express(polynomial, x)
    if n < 3:
        text = (
            "{first?The root of {p} is negative|Both roots of {p} have negative real parts} exactly when all "
            "its coefficients are positive."
        )
        coefficients = polynomial.coefficients[-2::-1]
        return Criterion([say(text, p=shown, first=n == 1)], [*map(_positive, coefficients)])
    rows = routh_rows(polynomial)
    labels = [formula("{x}^{n}", x=x, n=n - m) for m in range(len(rows))]
    blocks: list[Block] = [
        say(
            "The first two rows of the Routh array of {p} hold its coefficients in turn. Each further entry "
            "is a cross product of the two rows above it, over the first entry of the nearer one:",
            p=shown,
        ),
        *(_cross_terms(rows) if n < 6 else ()),
        _table(labels, rows),
        say("All roots have negative real parts exactly when the whole first column is positive."),
    ]
    return Criterion(blocks, [_positive(row[0]) for row in rows[1:]])


def jury_rows(polynomial: Polynomial) -> list[list[Scalar]]:
    """The odd rows, from the coefficients in rising powers down to the row of three."""
    rows = [list(polynomial.coefficients)]
    while len(row := rows[-1]) > 3:
        rows.append([row[0] * x - row[-1] * y for x, y in zip(row[:-1], row[:0:-1], strict=True)])
    return rows


def _jury(polynomial: Polynomial, x: Name, name: str) -> Criterion:
    monic = polynomial.monic()
    n, shown, constant = monic.degree, express(monic, x), monic.coefficient(0)
    if n == 1:
        return Criterion(
            [say("The root of {p} is {root}.", p=shown, root=-constant)], [_larger(ONE, -constant)]
        )
    q = Name(name if monic == polynomial else "q")
    at_minus_one = formula("-{q}(-1)" if n % 2 else "{q}(-1)", q=q)
    requirements = [
        _positive(monic(ONE), formula("{q}(1)", q=q)),
        _positive(monic(-ONE) * (-1) ** n, at_minus_one),
        _larger(ONE, constant),
    ]
    text = (
        "For ${q}({x}) = {p}$, the Jury test asks that ${q}(1) > 0$, that ${other} > 0$, and that the "
        "constant term is less than 1 in modulus.{table? In each further row of the table, the first entry "
        "must also be larger in modulus than the last. A new row is the row above times its first entry, "
        "less the same row backwards times its last entry:}"
    )
    blocks: list[Block] = [say(text, q=q, x=x, p=shown, other=at_minus_one, table=n > 2)]
    rows = jury_rows(monic)
    if n > 2:
        both_ways = [line for row in rows for line in (row, row[::-1])][:-1]
        blocks.append(_table([express(m + 1) for m in range(len(both_ways))], both_ways))
    return Criterion(blocks, requirements + [_larger(row[0], row[-1]) for row in rows[1:]])


def criterion(polynomial: Polynomial, discrete: bool, variable: Name, name: str = "p") -> Criterion:
    """For a real polynomial whose leading coefficient is positive."""
    return _jury(polynomial, variable, name) if discrete else _routh(polynomial, variable)
