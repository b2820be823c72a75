"""What a judge says of one field, and what explains a wrong answer."""

from collections.abc import Callable

from msgspec import Struct

from ltigrade.grading.fields import Answer


class Finding(Struct, frozen=True):
    """A fact about a wrong answer, in plain sentences. `hint` never gives the answer away; `detail` may."""

    hint: str
    code: str | None = None
    share: float = 0.0  # of the part's points, unless a bank sets another for this code
    detail: str = ""


class Mistake(Struct, frozen=True):
    """A typical mistake. `carry_out` gives the answer it leads to here, or None if it cannot occur.

    It runs only when needed, and at most once a problem. Fields that it leaves out are the key's.
    """

    code: str
    hint: str
    share: float
    carry_out: Callable[[], Answer | None]


class Mark(Struct, frozen=True):
    """One field's mark. `entries` and `modes` are the shares of them that are right, if it is wrong."""

    correct: bool
    entries: float = 0.0
    modes: float = 0.0
    wrong_entries: tuple[tuple[int, int], ...] = ()  # (row, column), counted from 1
    findings: tuple[Finding, ...] = ()


RIGHT = Mark(correct=True)


def wrong(hint: str, code: str | None = None, *, entries: float = 0.0) -> Mark:
    return Mark(correct=False, entries=entries, findings=(Finding(hint, code),))
