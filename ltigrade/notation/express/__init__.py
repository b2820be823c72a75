"""Values as formula trees, in the forms that a textbook prints."""

from flint import fmpq, fmpz

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.values import Entry
from ltigrade.notation.express.modes import express_mode_matrices, express_mode_sum
from ltigrade.notation.express.numbers import express_number, express_symbol
from ltigrade.notation.express.rationals import express_factors, express_polynomial, express_rational
from ltigrade.notation.tree import Grid, Items, Name, Node, Words

__all__ = ["express", "express_factored", "express_modes"]


def _variable(variable: str | Node | None, usual: str) -> Node:
    if variable is None:
        return Name(usual)
    return express_symbol(variable) if isinstance(variable, str) else variable


def express(value: object, variable: str | Node | None = None) -> Node:
    """A number, normal form, matrix, list or tuple. A tree such as t - 2 may stand for the variable."""
    if type(value) is fmpq:
        return express_number(value)
    if isinstance(value, Matrix):
        return Grid(tuple([tuple([express(entry, variable) for entry in row]) for row in value.rows]))
    match value:
        case ModeSum():
            return express_mode_sum(value, _variable(variable, "k" if value.discrete else "t"))
        case Rational():
            return express_rational(value, _variable(variable, "s"))
        case Polynomial():
            return express_polynomial(value, _variable(variable, "s"))
        case Region():
            from ltigrade.notation.express.regions import express_predicate

            return express_predicate(value.predicate, value.names)
        case str():
            return Words(value)
        case []:
            return Words("none")
        case list() | tuple():
            return Items(tuple(express(item, variable) for item in value), isinstance(value, tuple))
    if isinstance(value, Node):
        return value
    if isinstance(value, Scalar | int | fmpz):
        return express_number(value)
    raise TypeError(f"A {type(value).__name__} has no formula.")


def express_factored(polynomial: Polynomial, variable: str | Node | None = None) -> Node:
    """A polynomial as a product of monic factors, which over the rationals are irreducible."""
    return express_factors(polynomial, _variable(variable, "s"))


def express_modes(matrix: Matrix[Entry], variable: str | Node | None = None) -> Node:
    """A matrix of signals or sequences as a sum of modes, each times a constant matrix."""
    family = next((type(entry) for entry in matrix.entries if isinstance(entry, ModeSum)), None)
    if family is None:
        return express(matrix, variable)
    return express_mode_matrices(
        matrix.map(family.lift), _variable(variable, "k" if family.discrete else "t")
    )
