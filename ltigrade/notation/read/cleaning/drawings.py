"""Formulas that are drawn over several lines. Read as one line, they would be other formulas."""

import re
from itertools import pairwise

from ltigrade.errors import Unreadable

_IN_BIG_BRACKETS = r"(?m)^ *[⎡⎢⎣⎛⎜⎝].*(?:[a-hk-zℯ─])|%e(?![\^\w*]).*\n|\n.*%e(?![\^\w*])"
# A gap or an end where an exponent stood above, or fraction bars among other things.
_LEFT_BEHIND = r"(?m)^ *--? *\n|[*⋅][eℯ](?: {2,}|\s*$)|^.*(?:[-─]{3,} +[-+] +[-─]{3,}|\w +[-+] +[-─]{3,}|─)"


def _is_raised(above: str, below: str) -> bool:
    """Whether all of a line stands over gaps in the next, each run just after its base."""
    runs = list(re.finditer(r"[^\s\[\]]+", above))
    padded = below.ljust(len(above))
    has_letter = re.search(r"(?<![\d.])[^\d\W]|\)", above + below)  # numbers alone are a wrapped array
    return bool(runs and has_letter) and all(
        not padded[run.start() : run.end()].strip()
        and re.match(r"[\w)]", padded[run.start() - 1 : run.start()])
        for run in runs
    )


def refuse_drawing(text: str) -> None:
    if "\n" not in text or "^" in text or "**" in text:
        return
    lines = text.splitlines()
    # Forms cut the spaces before the first line.
    shifted = (
        len(lines) > 1
        and re.fullmatch(r"[\d ]+", lines[0])
        and re.match(r"[^\d\W](?: {2,}[-+] | *$)", lines[1])
    )
    if (
        shifted
        or re.search(_IN_BIG_BRACKETS, text)
        or re.search(_LEFT_BEHIND, text)
        or any(_is_raised(*pair) for pair in pairwise(lines))
    ):
        raise Unreadable(
            "This looks like a formula drawn over several lines, whose exponents cannot be placed. "
            "Print it on one line (`print` in SymPy, `display2d: false` in Maxima).",
            0,
        )
