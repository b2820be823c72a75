"""Writing out a matrix of numbers: rounded beside its exact form, or with huge powers left standing."""

from flint import acb, fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import Scalar, ball, bits, is_exact, is_real, sign, whole_power
from ltigrade.algebra.sequences import Sequence
from ltigrade.notation.express import express
from ltigrade.notation.tree import Node, Number, Relation
from ltigrade.problems.linear_algebra.writing import equation, has_parameters, is_numeric
from ltigrade.problems.solution import Display

_LONG = 30  # bits, or about nine digits


def with_decimals(value: Matrix, *before: Node) -> Display:
    """`… = value`, and its decimals if it is not rational and holds no parameter."""
    exact = equation(*before, express(value))
    if is_numeric(value) or all(map(is_exact, value.entries)) or any(map(has_parameters, value.entries)):
        return Display(exact)
    sides = exact.sides if isinstance(exact, Relation) else (exact,)
    return Display(Relation((*sides, express(value.map(ball))), ("=",) * (len(sides) - 1) + ("~",)))


def is_long(numbers: list[Scalar]) -> bool:
    return any(type(x) is not acb and bits(x) > _LONG for x in numbers)


def can_stand(eigenvalues: list[tuple[Scalar, int]]) -> bool:
    """Whether powers of these eigenvalues can stand in a key as they are: real, and in closed form."""
    return all(type(value) is not acb and is_real(value) for value, _ in eigenvalues)


def standing_power(value: object, exponent: int) -> Node:
    """A sequence or a matrix of them at k = exponent, as 3^2020 - 2^2020 and not as its digits."""

    def folded(x: Scalar) -> Scalar:
        if not isinstance(x, ModeSum):
            return x
        terms = []
        for rate, power, c in x.terms:
            side = fmpq(-1 if type(rate) is fmpq and sign(rate) < 0 else 1)
            terms.append((rate * side, 0, c * whole_power(fmpq(exponent), power) * side ** (exponent % 2)))
        return Sequence.of(terms) + Sequence((), x.impulses).at(fmpq(exponent))

    return express(value.map(folded) if isinstance(value, Matrix) else folded(value), Number(str(exponent)))
