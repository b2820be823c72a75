"""Limits on size and work. Work is counted, not timed, so a request fares the same on every machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ltigrade.errors import PastLimit

MAX_CHARACTERS = 20_000
MAX_DIALECT = 2_500  # characters. A longer text must be a plain formula
MAX_NESTING = 100
MAX_SIZE = 8
MAX_LISTED = 64  # values of a finite sequence
MAX_DIGITS = 5_000
MAX_TERMS = 5_000
MAX_BITS = 16_610  # of a number with MAX_DIGITS digits

_remaining: ContextVar[list[int] | None] = ContextVar("remaining_work", default=None)


@contextmanager
def work_limit(units: int) -> Iterator[None]:
    """Allow `units` of work, each about one product of small numbers, inside the block."""
    token = _remaining.set([units])
    try:
        yield
    finally:
        _remaining.reset(token)


def spend(units: int) -> None:
    """Account for work before doing it."""
    remaining = _remaining.get()
    if remaining is not None:
        remaining[0] -= units
        if remaining[0] < 0:
            raise PastLimit(f"Working this out passes the limit on work ({MAX_TERMS:,} terms). Simplify it.")


def cost(bits: int) -> int:
    """The work in one operation on fractions of this many bits."""
    return 1 + bits // 200 + bits * bits // 1_000_000


def too_many_digits() -> PastLimit:
    return PastLimit(f"A number here passes the limit of {MAX_DIGITS:,} digits.")


def too_many_terms() -> PastLimit:
    return PastLimit(f"Multiplied out, this passes the limit of {MAX_TERMS:,} terms.")
