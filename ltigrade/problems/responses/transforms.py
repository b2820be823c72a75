"""Signals to their transforms, and transforms back to signals, as a solution shows it."""

from collections.abc import Iterable

from msgspec.structs import replace

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ZERO, Scalar
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Apply, Name, Node
from ltigrade.problems.givens import Givens
from ltigrade.problems.prose import say, show
from ltigrade.problems.responses.writing import chain
from ltigrade.problems.solution import Block
from ltigrade.problems.transfer.steps import inversion_blocks, partial_fraction_blocks, transform_node


def transform_of(signal: ModeSum) -> Rational:
    """U(s), of a signal with no delay, or U(z)/z."""
    total = Rational.lift(ZERO if signal.discrete else sum((c for _, _, c in signal.impulses), ZERO))
    for pole, order, c in signal.fractions():
        total += Rational(Polynomial([c]), Polynomial.with_roots([pole] * (order + 1)))
    return total


def input_blocks(
    signal: ModeSum, variable: str, lead: str = "The table gives the input's transform:"
) -> list[Block]:
    source = transform_of(signal)
    if signal.discrete:
        return [
            say(lead),
            show("z_transform({u}) = {U}", u=signal, U=express(source * Rational.variable(), "z")),
        ]
    return [say(lead), show("laplace({u}) = {U}", u=signal, U=express(source, variable))]


def capitalised(name: Node, variable: str) -> Node:
    """X(s) for x(t), and X(z)/z for x(k)."""
    assert isinstance(name, Apply) and isinstance(name.function, Name)
    symbol = Apply(replace(name.function, name=name.function.name.upper()), (Name(variable),))
    return formula("{X}/z", X=symbol) if variable == "z" else symbol


def back_from_transform(
    transform: Matrix, product: Node | None, name: Node, poles: Iterable[Scalar], given: Givens
) -> list[Block]:
    """From the `product` that gives a strictly proper X(s), or X(z)/z, to the signal called `name`."""
    symbol = capitalised(name, given.frequency)
    value = transform_node(transform, given.frequency)
    first = [] if product is None else [chain(symbol, product, value)]
    if transform.is_zero():
        return [*first, chain(name, value)]
    blocks, modes = partial_fraction_blocks(transform, symbol, given.frequency, poles)
    return [*first, *blocks, *inversion_blocks(modes, given.family, name)]
