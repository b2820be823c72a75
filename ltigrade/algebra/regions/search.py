"""Finding values of the letters at which a predicate holds, or proving that there are none."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from zlib import crc32

from flint import fmpq

from ltigrade.algebra.limits import spend, work_limit
from ltigrade.algebra.regions.cells import Cylinders
from ltigrade.algebra.regions.predicates import ALWAYS, NEVER, Boundary, Predicate
from ltigrade.algebra.regions.reals import Sample, compare
from ltigrade.errors import PastLimit

_SHORTCUT = 60_000  # the work that may go on sparing a decomposition
_PLAIN = [fmpq(*x) for x in ((1, 1), (2, 1), (1, 2), (-1, 1), (3, 1), (5, 1), (1, 4), (-2, 1), (10, 1))]
_PLAIN += [fmpq(*x) for x in ((-1, 2), (1, 10), (30, 1), (-5, 1), (1, 1), (2, 1), (3, 2), (200, 1))]


def letters_within(predicate: Predicate) -> list[int]:
    return sorted({n for boundary in predicate.boundaries() for n in boundary.letters})


def plain_samples(letters: list[int], count: int = 200) -> Iterator[Sample]:
    """Simple numbers, scattered in the same way each time."""
    for turn in range(count):
        yield {n: _PLAIN[crc32(f"{turn**3}:{n}:{turn}".encode()) % len(_PLAIN)] for n in letters}


def _is_absurd(predicate: Predicate) -> bool:
    """Whether it fails on all sides of its boundaries, be there such a place or not."""
    if predicate in (ALWAYS, NEVER):
        return predicate == NEVER
    boundaries = predicate.boundaries()
    spend(10 * len(boundaries))
    first = min(boundaries, key=lambda boundary: len(boundary.letters))

    def implied(side: int) -> dict[Boundary, int]:
        """A letter above one level is above all lower ones."""
        others = (b for b in boundaries if b.letters == first.letters and b != first)
        gaps = {
            b: compare(first.level, b.level)
            for b in others
            if first.level is not None and b.level is not None
        }
        return {first: side} | {b: gap for b, gap in gaps.items() if gap != -side}

    return all(_is_absurd(predicate.knowing(implied(side))) for side in (1, -1, 0))


def example(predicate: Predicate) -> Sample | None:
    """One that lies on no boundary, if there is such a one."""
    boundaries, letters = predicate.boundaries(), letters_within(predicate)
    if len(letters) > 2:
        with suppress(PastLimit), work_limit(_SHORTCUT):
            if _is_absurd(predicate):
                return None
        with suppress(PastLimit), work_limit(_SHORTCUT):
            for sample in plain_samples(letters):
                if predicate.holds_at(sample) and all(boundary.side(sample) for boundary in boundaries):
                    return sample
    space = Cylinders(boundaries)
    found = (cell for only_open in (True, False) for cell in islice(space.cells(predicate, only_open), 1))
    return next((cell.sample for cell in found), None)
