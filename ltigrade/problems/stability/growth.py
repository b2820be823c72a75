"""Whether a mode decays, by where its eigenvalue lies. With parameters, only what holds for all values."""

from flint import fmpq

from ltigrade.algebra.functions import known_sign, modulus
from ltigrade.algebra.scalars import Scalar, real_part, squared_modulus
from ltigrade.errors import InputError
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.plain import to_plain
from ltigrade.notation.tree import Node, Relation
from ltigrade.problems.givens import Givens
from ltigrade.problems.linear_algebra.writing import equation


def provable(given: Givens) -> Givens:
    """The givens with their parameters as letters, so that a sign is never taken from a sample value."""
    return given.closed_form() if given.parameters else given


def certain_sign(x: Scalar) -> int:
    if (found := known_sign(x)) is None:
        raise InputError(
            f"The answer depends on the sign of {to_plain(express(real_part(x)))}. Give the "
            "parameters numbers."
        )
    return found


def side_of_boundary(eigenvalue: Scalar, discrete: bool) -> int:
    """-1 where modes decay, 1 where they grow, and 0 on the boundary between."""
    return certain_sign(squared_modulus(eigenvalue) - 1 if discrete else real_part(eigenvalue))


def placement(eigenvalue: Scalar, name: Node, discrete: bool, symbolic: bool) -> Node:
    """Re λ = -2 < 0, or |λ| = 1."""
    value = modulus(eigenvalue, symbolic) if discrete else real_part(eigenvalue)
    measure = formula("abs({x})" if discrete else "re({x})", x=name)
    if not (side := side_of_boundary(eigenvalue, discrete)):
        return equation(measure, express(fmpq(discrete)))
    return Relation((measure, express(value), express(fmpq(discrete))), ("=", "<" if side < 0 else ">"))


def region_hint(discrete: bool) -> str:
    """For an answer that is right in the other kind of time."""
    if discrete:
        return "In discrete time the modulus of an eigenvalue decides, and not the sign of its real part."
    return "In continuous time the sign of an eigenvalue's real part decides, and not its modulus."
