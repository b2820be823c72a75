"""Questions about any value: a number, a normal form, or a matrix or list of them."""

from collections.abc import Iterator

from flint import acb

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import Scalar, is_real
from ltigrade.algebra.sequences import Sequence
from ltigrade.algebra.signals import Signal

_COMPOUND = frozenset({Signal, Sequence, Rational, Matrix, Polynomial, list, tuple, str})


def is_number(value: Scalar) -> bool:
    return type(value) not in _COMPOUND


def as_constant(value: Scalar) -> Scalar | None:
    """The number that a number or normal form is, if it does not depend on the variable."""
    return value.constant() if isinstance(value, ModeSum | Rational) else value


def as_matrix(value: Scalar) -> Matrix:
    """A single value as a 1×1 matrix."""
    return value if isinstance(value, Matrix) else Matrix([[value]])


def has_balls(value: Scalar) -> bool:
    """Whether any number in a value is known only to so many digits."""
    return any(type(x) is acb for x in numbers_in(value))


def entries_of(value: Scalar) -> list[Scalar]:
    return value.entries if isinstance(value, Matrix) else list(value) if isinstance(value, list) else [value]


def is_real_valued(value: Scalar) -> bool:
    """Whether a value is real wherever its variable is."""
    if isinstance(value, Matrix | list):
        return all(map(is_real_valued, entries_of(value)))
    return is_real(value) if isinstance(value, ModeSum) else all(map(is_real, numbers_in(value)))


def numbers_in(value: Scalar) -> Iterator[Scalar]:
    """Every coefficient, rate and entry."""
    if is_number(value):
        yield value
    elif isinstance(value, ModeSum):
        for onset, _ in value.delayed:
            yield onset
        for rate, _, coefficient in (
            *value.terms,
            *value.impulses,
            *(t for _, late in value.delayed for t in late),
        ):
            yield rate
            yield coefficient
    elif isinstance(value, Rational):
        yield from value.numerator.coefficients + value.denominator.coefficients
    elif isinstance(value, Polynomial):
        yield from value.coefficients
    elif not isinstance(value, str):
        for part in value.entries if isinstance(value, Matrix) else value:
            yield from numbers_in(part)
