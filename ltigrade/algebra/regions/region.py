"""A set of values of a problem's letters, as an answer holds it."""

from __future__ import annotations

from collections.abc import Mapping

from msgspec import Struct, field
from msgspec.structs import replace

from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.algebra.regions.predicates import ALWAYS, Boundary, Predicate
from ltigrade.algebra.regions.reals import Sample


class Region(Struct, frozen=True, eq=False):
    """Only the `allowed` values count. The `inexact` boundaries were typed with what may be roundings.

    For a level, `inexact` holds the number with its slack.
    """

    names: tuple[str, ...]
    predicate: Predicate
    allowed: Predicate = ALWAYS
    inexact: Mapping[Boundary, Scalar | None] = field(default_factory=dict)

    def where(self, predicate: Predicate) -> Region:
        """Another set of the same letters."""
        return replace(self, predicate=predicate)

    def _example(self, predicate: Predicate) -> Sample | None:
        """Every check loads this class, and few need the search."""
        from ltigrade.algebra.regions.search import example

        return example(self.allowed & predicate)

    def is_empty(self) -> bool:
        return self._example(self.predicate) is None

    def is_everything(self) -> bool:
        return self._example(~self.predicate) is None

    def difference(self, other: Predicate) -> Sample | None:
        """Allowed values that lie in just one of the two."""
        mine = self.predicate
        return None if mine == other else self._example((mine & ~other) | (other & ~mine))
