"""The cure for a misspelt name."""

from collections.abc import Iterable


def nearest(word: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches  # only errors pay for the import

    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word[:80].lower(), by_lower, n=1)
    return by_lower[close[0]] if close else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known name, or else all of them."""
    names = list(known)
    if (close := nearest(word, names)) is not None:
        return f"Did you mean '{close}'?"
    return f"Choose from: {', '.join(names)}." if names else "There is none to choose from."
