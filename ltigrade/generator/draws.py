"""Random choices from a keyed hash, so that one seed gives the same draws on every machine and version."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from hashlib import blake2b
from typing import TypeVar

Item = TypeVar("Item")


class Draws:
    """A stream of choices. Seeing some of them tells nothing of the seed, or of another stream."""

    __slots__ = ("_blocks", "_key", "_pool", "_room")

    def __init__(self, seed: str) -> None:
        self._key = blake2b(seed.encode("utf-8", "surrogatepass"), digest_size=32).digest()
        self._blocks = 0
        self._pool = 0  # uniform below `_room`
        self._room = 1

    @property
    def name(self) -> bytes:
        """The same for streams that give the same choices. It is as secret as they are."""
        return self._key

    def child(self, *labels: object) -> Draws:
        """A stream of its own, which does not depend on what has been drawn from this one."""
        return Draws(self._key.hex() + "".join(f"/{len(text)}:{text}" for text in map(str, labels)))

    def integer(self, low: int, high: int) -> int:
        """From `low` to `high`, both included."""
        count = high - low + 1
        if count < 1:
            raise ValueError(f"no integer lies from {low} to {high}")
        while self._room < count << 64:  # 64 spare bits make the bias negligible
            block = blake2b(self._blocks.to_bytes(8, "big"), key=self._key).digest()
            self._blocks += 1
            self._pool = self._pool << 512 | int.from_bytes(block, "big")
            self._room <<= 512
        self._pool, offset = divmod(self._pool, count)
        self._room //= count
        return low + offset

    def nonzero(self, bound: int) -> int:
        """From `-bound` to `bound`, but not 0."""
        value = self.integer(1 - bound, bound)
        return value if value > 0 else value - 1

    def choice(self, sequence: Sequence[Item]) -> Item:
        return sequence[self.integer(0, len(sequence) - 1)]

    def shuffled(self, sequence: Iterable[Item]) -> list[Item]:
        items = list(sequence)
        for last in range(len(items) - 1, 0, -1):
            other = self.integer(0, last)
            items[last], items[other] = items[other], items[last]
        return items
