"""Numbers as decimals: those with no closed form, and all of them while `in_decimals` is in force."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from flint import arb, fmpq

from ltigrade.notation.tree import Number

DIGITS = 6
_LONGER_IF_EXACT = 2  # 0.0390625 is better than its rounding


@dataclass(frozen=True)
class Decimals:
    """Unless it `rounds`, only the decimals that end are written. `written` gathers sizes, and if rounded."""

    digits: int = DIGITS
    rounds: bool = True
    written: set[tuple[Decimal, bool]] = field(default_factory=set, compare=False)

    def shared_digits(self) -> int:
        """The most leading digits that would cancel between a rounded number and another, or a whole one."""
        whole = {(size.to_integral_value() or size, False) for size, _ in self.written}
        pairs = pairwise(sorted(self.written | whole))
        gaps = (((b - a) / b).adjusted() for (a, cut), (b, too) in pairs if (cut or too) and a != b)
        return -min(gaps, default=-1) - 1


_in_force: ContextVar[Decimals | None] = ContextVar("decimals", default=None)
decimals_in_force = _in_force.get


@contextmanager
def in_decimals(decimals: Decimals | None) -> Iterator[None]:
    """With None, numbers are fractions and surds."""
    token = _in_force.set(decimals)
    try:
        yield
    finally:
        _in_force.reset(token)


def _numeral(size: Decimal, rounded: bool, digits: int) -> Number:
    plain = -4 <= size.adjusted() < digits - 1
    return Number(f"{size:f}" if plain else f"{size:e}".replace("+", ""), rounded=rounded)


def rounded_numeral(x: arb) -> Number:
    """The size of x."""
    decimals = _in_force.get() or Decimals()
    size, finer = (Decimal(x.mid().str(n, radius=False)).copy_abs() for n in (decimals.digits, 25))
    decimals.written.add((finer, True))
    return _numeral(size, True, decimals.digits)


def decimal_numeral(x: fmpq) -> Number | None:
    """The size of x, or None if it stays a whole number or a fraction."""
    if (decimals := _in_force.get()) is None or x.q == 1:
        return None
    most = decimals.digits + _LONGER_IF_EXACT
    size = Decimal(arb(abs(x)).mid().str(most, radius=False)).normalize()
    if abs(size.adjusted()) < 1000 and fmpq(*size.as_integer_ratio()) == abs(x):
        decimals.written.add((size, False))
        return _numeral(size, False, most)
    return rounded_numeral(arb(x)) if decimals.rounds else None
