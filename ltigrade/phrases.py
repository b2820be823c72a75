"""Counts and lists, as messages word them."""

from collections.abc import Iterable, Sequence


def counted(number: float, noun: str) -> str:
    return f"{round(number, 2):,.10g} {noun}{'s' * (number != 1)}"


def listed(items: Iterable[object]) -> str:
    """As in 'a, b and c'."""
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def abridged(items: Sequence[object], most: int) -> str:
    """As in 'a, b and 7 more'."""
    more = len(items) - most
    return ", ".join(map(str, items[:most])) + f" and {more:,} more" * (more > 0)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]}…"
