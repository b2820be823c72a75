"""Signals to their transforms, and transforms back to signals, as a solution shows it."""

from collections.abc import Iterable

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Apply, Name, Node
from ltigrade.problems.formulas.calculus import transform_of
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.responses.methods.convolving import split_into_modes
from ltigrade.problems.quantities.transforms.fractions import transform_node
from ltigrade.problems.quantities.transforms.partial_fractions import (
    inversion_blocks,
    partial_fraction_blocks,
)
from ltigrade.problems.quantities.transition.terms import family_of
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.solutions.writing import added, chain, written


def table_line(signal: ModeSum, *names: Node) -> Display:
    """The transform of a signal, term by term and then over one denominator."""
    variable, operator = ("z", "z_transform({u})") if signal.discrete else ("s", "laplace({u})")

    def node(part: ModeSum) -> Node:
        return transform_node(transform_of(part) * (Rational.variable() if signal.discrete else 1), variable)

    modes = split_into_modes(Matrix([[signal]])) if signal.terms else []
    terms = [node(mode * weight[0, 0]) for mode, weight in modes]
    return chain(*names, formula(operator, u=signal), *[added(terms)] * (len(terms) > 1), node(signal))


def back_from_transform(
    transform: Matrix[Rational],
    product: Node | None,
    name: Node,
    system: System,
    poles: Iterable[Scalar] = (),
) -> list[Block]:
    """From the `product` that gives a strictly proper X(s), or X(z)/z, to the signal called `name`.

    `poles` are those that it may have beside the system's.
    """
    assert isinstance(name, Apply) and isinstance(name.function, Name)
    X = replace(name.function, name=name.function.name.upper())
    symbol, variable = (formula("{X}(z)/z", X=X), "z") if system.discrete else (formula("{X}(s)", X=X), "s")
    first = [] if product is None else [chain(symbol, product)]
    if transform.is_zero():
        return [*first, say("This is zero, and so"), chain(name, written(transform))]
    poles = [*poles, *system.spectrum.repeated_eigenvalues]
    blocks, modes = partial_fraction_blocks(transform, symbol, variable, poles)
    return [*first, *blocks, *inversion_blocks(modes, family_of(system.discrete), name)]
