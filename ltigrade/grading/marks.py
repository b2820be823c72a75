"""What a judge says of one field, and what explains a wrong answer."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from msgspec import Struct

from ltigrade.algebra.numbers.parameters import may_be_probed
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.values import Entry, numbers_in
from ltigrade.notation.message import Message, Position, Quoted

V = TypeVar("V")
V_co = TypeVar("V_co", covariant=True)


class Finding:
    """A fact about a wrong answer. `hint` never gives the answer away, and `detail` may.

    One with a `code` names a mistake, which earns `share` of the points unless a bank sets another.
    """

    __slots__ = ("code", "detail", "hint", "share")

    def __init__(
        self, hint: str | Message, code: str | None = None, share: float = 0.0, detail: Message | None = None
    ) -> None:
        self.hint = Message(hint) if isinstance(hint, str) else hint
        self.code = code
        self.share = share
        self.detail = detail

    def giving(self, carry_out: Callable[[], V | None]) -> "Mistake[V]":
        return Mistake(self.code or "", self.hint, self.share, carry_out)

    @property
    def names_entries(self) -> bool:
        return any(isinstance(item, Position) for item in self.hint.filled())

    @property
    def may_quote_a_probe(self) -> bool:
        """Whether it shows a number that could stem from a parameter's probe, and so mean nothing."""
        items = [*self.hint.filled(), *(self.detail.filled() if self.detail else ())]
        values = (item.value if isinstance(item, Quoted) else item for item in items)
        return any(
            may_be_probed(spelled(x))
            for value in values
            if isinstance(value, Entry)
            for x in numbers_in(value)
        )


class Mistake(Finding, Generic[V_co]):
    """A typical mistake. `carry_out` gives the value that it leads to here, or None if it cannot occur.

    It runs only when needed. Fields that it leaves out are the key's.
    """

    __slots__ = ("carry_out",)
    code: str

    def __init__(
        self, code: str, hint: str | Message, share: float, carry_out: Callable[[], V_co | None]
    ) -> None:
        super().__init__(hint, code, share)
        self.carry_out = carry_out

    def then(self, go_on: Callable[[V_co], V | None]) -> "Mistake[V]":
        """The same mistake in something that is worked out from this value."""
        return self.giving(lambda: None if (value := self.carry_out()) is None else go_on(value))


class Mark(Struct, frozen=True):
    """One field's mark. `entries` and `modes` are the shares of them that are right, if it is wrong."""

    correct: bool
    entries: float = 0.0
    modes: float = 0.0
    wrong_entries: tuple[tuple[int, int], ...] = ()  # (row, column), counted from 1
    findings: tuple[Finding, ...] = ()
    one_slip: bool = False


RIGHT = Mark(correct=True)


def all_right(marks: Mapping[str, Mark]) -> bool:
    return all(mark.correct for mark in marks.values())


def wrong(hint: str | Message, code: str | None = None, *, entries: float = 0.0) -> Mark:
    return Mark(correct=False, entries=entries, findings=(Finding(hint, code),))
