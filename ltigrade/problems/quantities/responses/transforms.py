"""Signals to their transforms, and transforms back to signals, as a solution shows it."""

from collections.abc import Iterable

from msgspec.structs import replace

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ONE, ZERO, Scalar
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Apply, Name, Node
from ltigrade.problems.core.givens import Givens
from ltigrade.problems.quantities.responses.convolving import split_into_modes
from ltigrade.problems.quantities.transforms.fractions import transform_node
from ltigrade.problems.quantities.transforms.partial_fractions import (
    inversion_blocks,
    partial_fraction_blocks,
)
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import added, chain, written


def transform_of(signal: ModeSum) -> Rational:
    """U(s), of a signal with no delay, or U(z)/z."""
    total = Rational.lift(ZERO if signal.discrete else sum((c for _, _, c in signal.impulses), ZERO))
    for pole, order, c in signal.fractions():
        total += Rational(Polynomial([c]), Polynomial.with_roots([pole] * (order + 1)))
    return total


def table_line(signal: ModeSum, *names: Node) -> Display:
    """The transform of a signal, term by term and then over one denominator."""
    variable, operator = ("z", "z_transform({u})") if signal.discrete else ("s", "laplace({u})")

    def node(part: ModeSum) -> Node:
        return transform_node(
            Matrix([[transform_of(part) * (Rational.variable() if signal.discrete else ONE)]]), variable
        )

    terms = (
        [node(mode * weight[0, 0]) for mode, weight in split_into_modes(Matrix([[signal]]))]
        if signal.terms
        else []
    )
    return chain(*names, formula(operator, u=signal), *[added(terms)] * (len(terms) > 1), node(signal))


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
    first = [] if product is None else [chain(symbol, product)]
    if transform.is_zero():
        return [*first, say("This is zero, and so"), chain(name, written(transform))]
    blocks, modes = partial_fraction_blocks(transform, symbol, given.frequency, poles)
    return [*first, *blocks, *inversion_blocks(modes, given.family, name)]
