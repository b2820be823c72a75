"""Questions about any value: a number, a normal form, or a matrix or list of them."""

from __future__ import annotations

from collections import abc
from typing import TYPE_CHECKING, TypeAlias, cast, overload

from flint import acb

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import AnyEntry, Scalar, is_real
from ltigrade.algebra.regions.region import Region

if TYPE_CHECKING:
    from typing_extensions import TypeIs

# A number or a normal form.
Entry: TypeAlias = Scalar | ModeSum | Rational
# All that an answer field can hold.
Value: TypeAlias = (
    Entry
    | Matrix[Entry]
    | abc.Sequence[Entry]
    | abc.Sequence[Matrix[Entry]]
    | abc.Sequence[tuple[int, ...]]
    | str
    | Region
)
# The normal form of a formula in each variable.
FAMILIES: dict[str, type[Signal] | type[Sequence] | type[Rational]] = {
    "t": Signal, "k": Sequence, "s": Rational, "z": Rational,
}  # fmt: skip

_Nested: TypeAlias = "Value | Polynomial | int | abc.Sequence[_Nested]"

_COMPOUND = frozenset({Signal, Sequence, Rational, Matrix, Polynomial, list, tuple, str, Region})


def is_number(value: _Nested) -> TypeIs[Scalar]:
    return type(value) not in _COMPOUND


def as_constant(value: Entry) -> Scalar | None:
    """The number that a number or normal form is, if it does not depend on the variable."""
    return value.constant() if isinstance(value, (ModeSum, Rational)) else value


def as_matrix(value: AnyEntry | Matrix[AnyEntry]) -> Matrix[AnyEntry]:
    """A single value as a 1×1 matrix."""
    return value if isinstance(value, Matrix) else Matrix([[value]])


def has_balls(value: _Nested) -> bool:
    """Whether any number in a value is known only to so many digits."""
    return acb in map(type, numbers_in(value))


@overload
def entries_of(value: AnyEntry | Matrix[AnyEntry] | list[AnyEntry]) -> list[AnyEntry]: ...
@overload
def entries_of(value: Value) -> list[Entry]: ...
def entries_of(value: Value) -> abc.Sequence[Entry]:
    """Of a single value, a matrix or a list of entries."""
    if isinstance(value, Matrix):
        return value.entries
    return list(value) if isinstance(value, list) else [cast(Entry, value)]


def is_real_valued(value: _Nested) -> bool:
    """Whether a value is real wherever its variable is."""
    if isinstance(value, Matrix | list):
        return all(map(is_real_valued, value.entries if isinstance(value, Matrix) else value))
    return is_real(value) if isinstance(value, ModeSum) else all(map(is_real, numbers_in(value)))


def numbers_in(value: _Nested) -> list[Scalar]:
    """Every coefficient, rate and entry."""
    if is_number(value):
        return [value]
    if isinstance(value, Rational):
        return [*value.numerator.coefficients, *value.denominator.coefficients]
    if isinstance(value, Polynomial):
        return list(value.coefficients)
    numbers: list[Scalar] = []
    if isinstance(value, ModeSum):
        numbers += [onset for onset, _ in value.delayed]
        for rate, _, coefficient in (*value.all_terms, *value.impulses):
            numbers += rate, coefficient
    elif isinstance(value, Matrix | list | tuple):
        for part in value.entries if isinstance(value, Matrix) else value:
            numbers += numbers_in(part)
    return numbers
