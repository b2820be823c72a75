"""The cure for a misspelt name."""

from collections.abc import Iterable


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known name, or else all of them."""
    from difflib import get_close_matches  # only errors pay for the import

    names = list(known)
    by_lower = {name.lower(): name for name in names}
    if close := get_close_matches(word[:80].lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[close[0]]}'?"
    return f"Choose from: {', '.join(names)}." if names else "There is none to choose from."
