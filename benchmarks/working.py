"""Checking pages of working, which SymPy writes as a student would, most of them with one slip."""

import statistics
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import ltigrade
from benchmarks.grading import saved, time_each
from benchmarks.measure import HERE, table
from tests.problems.working.students import page

LINES = 10


def _requests(seed: str) -> Iterator[dict]:
    """The first lines of each page that has enough, with the right answer."""
    for student in (page(f"{seed}{number}") for number in count()):
        if len(student.lines) >= LINES:
            key, working = ltigrade.solve(student.type, student.given).key, "\n".join(student.lines[:LINES])
            yield {"type": student.type, "given": student.given, "answer": key, "working": working}


def check_pages(folder: Path, seed: str, pages: int) -> None:
    """Each is a new problem, timed with its answer. The first page loads the code, and stands apart."""
    requests = list(islice(_requests(seed), pages + 1))
    first, *times = (1000 * seconds for _, seconds in time_each(HERE, saved(requests, folder)))
    by_type = defaultdict(list)
    for request, time in zip(requests[1:], times, strict=True):
        by_type[f"`{request['type']}`"].append(time)
    groups = [*sorted(by_type.items()), ("All", times)]
    rows = [[name, len(each), statistics.median(each), max(each)] for name, each in groups]
    table(f"Pages of {LINES} lines (seed {seed})", ["Type", "Pages", "Median ms", "Slowest ms"], rows)
    print(f"\nThe first page of a process took {first:.0f} ms.")
