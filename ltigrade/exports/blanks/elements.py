"""What Moodle and Canvas can mark: blanks that each take one real number or one choice."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import fmpq

from ltigrade.algebra.numbers.scalars import Scalar, ball, is_zero, real_part, same, to_complex
from ltigrade.grading.options import Options
from ltigrade.grading.rounding.tolerance import Scale, Tolerance, size
from ltigrade.notation.tree import Node
from ltigrade.problems.core.canonical import NotExportable
from ltigrade.problems.solutions.solution import Block

SIGNIFICANT = 12  # digits of a number that both systems are sure to keep
_SMALLEST, _LARGEST = 1e-9, 1e12
_LARGEST_DENOMINATOR = 10**6
_UNDER_HALF = 0.49
_JUST_UNDER = 0.999  # their margins include the edge, and the rounding rule does not


class NumberBlank(NamedTuple):
    value: Fraction  # the nearest float, unless it is `rational`
    rational: bool
    margin: float
    options: Options


class ChoiceBlank(NamedTuple):
    choices: tuple[str, ...]
    right: str


Blank: TypeAlias = NumberBlank | ChoiceBlank


class Table(NamedTuple):
    """`symbol = cells`, or a table of its own. A cell that is not a blank is printed as it is."""

    symbol: Node | None
    rows: list[list[Blank | Node]]


Element: TypeAlias = Block | Table


def blanks_in(elements: Iterable[Element]) -> Iterator[Blank]:
    for element in elements:
        if isinstance(element, Table):
            yield from (cell for row in element.rows for cell in row if isinstance(cell, Blank))


def number_blank(x: Scalar, options: Options, beside: Iterable[Scalar] = ()) -> NumberBlank:
    """A real number, with the margin of the rounding rule. That of 0 depends on the numbers `beside` it."""
    value, rational = _as_fraction(real_part(x))
    tolerance = Tolerance(options)
    if options.exact:
        if not rational or Fraction(f"{float(value):.{SIGNIFICANT}g}") != value:
            raise NotExportable("it asks for exact values, and the answer has no exact decimal")
        margin = 0.0
    elif value:
        margin = float(tolerance.missed_by(size(x))) * _JUST_UNDER
    else:
        margin = float(tolerance.near_zero(Scale.of(beside))) * _JUST_UNDER
    if value.denominator == 1 and (options.decimals is not None or abs(value) < 10**options.digits):
        margin = min(margin, _UNDER_HALF)  # 201 is no rounding of 200
    return NumberBlank(value, rational, margin, options)


def count_blank(count: int, options: Options) -> NumberBlank:
    return NumberBlank(Fraction(count), True, 0.0, options)


def _as_fraction(x: Scalar) -> tuple[Fraction, bool]:
    if is_zero(x):
        return Fraction(0), True
    nearest = to_complex(x).real
    if not _SMALLEST < abs(nearest) < _LARGEST:
        raise NotExportable("the answer holds a number too large or too small to type as a decimal")
    if type(x) is fmpq:
        return Fraction(int(x.p), int(x.q)), True
    # A ball may hold a rational, as the modulus of 3 + 4i does.
    guess = Fraction(nearest).limit_denominator(_LARGEST_DENOMINATOR)
    if same(ball(x), fmpq(guess.numerator, guess.denominator)):
        return guess, True
    return Fraction(nearest), False
