"""Where the reader chose between plausible readings, so that it can be made to choose otherwise."""

from collections.abc import Iterator
from itertools import combinations, islice
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["step", "exponent", "denominator", "space"]
Doubt: TypeAlias = tuple[Kind, int]  # with its place in the text


class Doubts:
    def __init__(self, turned: frozenset[Doubt] = frozenset()) -> None:
        self._turned = turned
        self.met: dict[Doubt, None] = {}

    def otherwise(self, kind: Kind, at: int) -> bool:
        self.met[kind, at] = None
        return (kind, at) in self._turned

    def turns(self, spaces: bool) -> Iterator["Doubts"]:
        """All doubts of a kind, as one writer has one habit; then each alone; then two spaces."""
        met = [doubt for doubt in self.met if spaces or doubt[0] != "space"]
        kinds = [frozenset(doubt for doubt in met if doubt[0] == kind) for kind in dict(met)]
        alone = (frozenset([doubt]) for doubt in met)
        pairs = map(frozenset, combinations([doubt for doubt in met[:12] if doubt[0] == "space"], 2))
        return map(Doubts, dict.fromkeys([*kinds, *islice(alone, 12), *islice(pairs, 28)]))
