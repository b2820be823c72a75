"""What one line of a marker's journal holds. This is a stored format."""

from typing import Annotated, Literal, TypeAlias

from msgspec import Meta, Struct, field

FORMAT = 1

# Of a part's points, so that it follows a change of them.
Share: TypeAlias = Annotated[float, Meta(ge=0, le=1)]
Effect: TypeAlias = Literal["gives", "deducts", "comment"]


class Piece(Struct, frozen=True, gc=False):
    """One part of one sheet, as the marker saw it. `problem` and `work` are digests."""

    sheet: str
    part: str
    problem: str
    work: str  # of the scanned pages and the typed answer


class Award(Struct, frozen=True, omit_defaults=True):
    """A mark is one of the first three. Items and comments are named by id.

    What a typical mistake earns comes from the program, so `shown` keeps it as the marker saw it.
    """

    share: Share | None = None
    reading: dict[str, str] = field(default_factory=dict)  # what the student wrote, by field, to be judged
    items: tuple[str, ...] = ()
    comments: tuple[str, ...] = ()
    shown: dict[str, Share] = field(default_factory=dict)  # by item
    credit: str = ""  # a digest of the bank's credit settings, under which that was shown
    sources: dict[str, str] = field(default_factory=dict)  # of a bank's own mistakes, which go by number


class RubricItem(Struct, frozen=True, omit_defaults=True):
    """An item of a part's rubric, a typical mistake, or a comment."""

    text: str  # empty where each sheet keeps the words that came with it, which may hold its own numbers
    effect: Effect
    share: Share = 0.0


class Awarded(Struct, frozen=True, omit_defaults=True):
    piece: Piece
    award: Award
    replaces: tuple[str, ...] = ()  # the presses whose marks the marker had before them


class Defined(Struct, frozen=True, omit_defaults=True):
    part: str
    id: str
    item: RubricItem
    replaces: tuple[str, ...] = ()


class Press(Struct, frozen=True, omit_defaults=True):
    """All that one key press changed. `time` is for people only: clocks decide nothing."""

    format: int
    id: str
    marker: str
    time: str
    awarded: Awarded | None = None
    defined: Defined | None = None
    undoes: str = ""
