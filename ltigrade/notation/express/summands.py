"""Terms of a sum before they become trees, so that signs, ones and fractions are settled in one place."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpz

from ltigrade.algebra.numbers.scalars import ONE
from ltigrade.notation.tree import Call, Neg, Node, Number, Power, Product, Quotient, Sum

Factors = tuple[Node, ...]


class Summand(NamedTuple):
    """(weight·above/below)·after, where `after` stands beside the fraction."""

    weight: fmpq
    above: Factors = ()
    below: Factors = ()
    after: Factors = ()

    def negated(self) -> Summand:
        return Summand(-self.weight, *self[1:])

    def node(self) -> Node:
        weight, top, bottom, after = self
        above, below = digits(weight.p), digits(weight.q)
        if above.lstrip("-") != "1":
            top = (Number(above.lstrip("-")), *top)
        if below != "1":
            bottom = (Number(below), *bottom)
        size = product((Quotient(product(top), product(bottom)), *after) if bottom else top + after)
        return Neg(size) if above[0] == "-" else size


def digits(n: fmpz) -> str:
    """Python writes a short number far more quickly than flint does, and refuses a very long one."""
    return str(int(n) if n.bit_length() < 1000 else n)


def product(factors: Sequence[Node]) -> Node:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0] if factors else Number("1")


def raised(base: Node, power: int) -> Factors:
    """The factors of base^power: none for the power 0."""
    return () if not power else (base,) if power == 1 else (Power(base, Number(str(power))),)


def total(summands: Sequence[Summand]) -> Node:
    if len(summands) > 1:
        # A term that is itself a sum, as the clock t - 2 is, keeps its brackets.
        nodes = [summand.node() for summand in summands]
        return Sum(tuple([Call("group", (node,)) if type(node) is Sum else node for node in nodes]))
    return summands[0].node() if summands else Number("0")


def positive_first(summands: list[Summand]) -> list[Summand]:
    """b - a in place of -a + b."""
    return summands[::-1] if len(summands) == 2 and summands[0].weight < 0 < summands[1].weight else summands


def bracketed(summands: Sequence[Summand]) -> Summand:
    """A sum as one factor. A minus sign that every term has goes in front."""
    if len(summands) == 1:
        return summands[0]
    if all(summand.weight < 0 for summand in summands):
        return Summand(-ONE, (total([summand.negated() for summand in summands]),))
    return Summand(ONE, (total(summands),))


def times(summands: list[Summand], factors: Factors) -> list[Summand]:
    if not factors or not summands:
        return summands
    whole = bracketed(summands)
    return [Summand(*whole[:3], whole.after + factors)]
