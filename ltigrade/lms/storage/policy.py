"""What an instructor sets for an assignment. Both structures are stored, as JSON."""

from typing import Annotated, Literal

from msgspec import Meta, Struct
from msgspec.structs import replace

from ltigrade.exams.exam import Part


class Policy(Struct, frozen=True):
    """Times, here and in the tables, are seconds since 1970 in UTC."""

    attempts: Annotated[int, Meta(ge=1, le=99)] | None = 3  # for each part; None is unlimited
    counts: Literal["best", "last"] = "best"
    due: float | None = None
    feedback: Literal["at_once", "after_due", "withheld"] = "at_once"
    solutions: Literal["when_finished", "after_due", "withheld"] = "withheld"


class Correction(Struct, frozen=True, omit_defaults=True):
    """A change to how one part is marked, made after the variants were issued."""

    points: Annotated[float, Meta(ge=0, le=10_000)] | None = None
    digits: Annotated[int, Meta(ge=1, le=15)] | None = None

    def apply(self, part: Part) -> Part:
        if self.points is not None:
            part = replace(part, points=self.points)
        if self.digits is not None:
            options = replace(part.options, digits=self.digits, decimals=None, exact=False)
            part = replace(part, options=options)
        return part
