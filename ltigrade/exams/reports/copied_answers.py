"""Answers that are wrong for a student's own variant and exactly right for another.

Answers are compared by a digest of their normal form, so the form in which they were typed does not matter,
and the search takes one look-up an answer.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from msgspec import Struct

from ltigrade.exams.marking.records.marked_sheets import digest

UNLIKELY = 0.001  # the most that chance alone may explain, for one student against the whole class
_CHANCE_A_SLIP = 1 / 30  # of a slip on one's own problem giving one particular neighbour's key
_MOST_CANDIDATES = 300


class Trace(NamedTuple):
    """What one part of one sheet leaves for the search."""

    label: str
    right: tuple[str, ...]  # digests of the key, and of the student's answer if that is right
    wrong: str = ""  # the digest of a wrong answer
    chance: float = 1.0  # of its being one particular other key, judged from the answer alone


class Traced(Struct, frozen=True, gc=False):
    student: str
    variant: str  # the variant's id
    traces: tuple[Trace, ...]


class CopiedAnswers(Struct, frozen=True):
    """`student`'s answers to `labels` are right for each of `variants`."""

    student: str
    labels: tuple[str, ...]
    variants: tuple[str, ...]
    chance: float


def wrong_trace(label: str, key: str, answer: str, near_own_key: bool) -> Trace:
    """`key` and `answer` are in normal form. A short answer, or a slip, hits other keys easily."""
    symbols = len(re.findall(r"\d+(?:\.\d+)?|[a-z]{3,}", answer))
    # A cautious rule of thumb: 1/16 for two eigenvalues, 1/4,096 for a 2×2 T and J. It falls far more
    # slowly than independent symbols would, since all of them follow from the few entries of one matrix.
    chance = max(max(symbols, 1) ** -4.0, _CHANCE_A_SLIP * near_own_key)
    return Trace(label, (digest(key),), digest(answer), chance)


def find_copied_answers(sheets: Sequence[Traced]) -> list[CopiedAnswers]:
    owners: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)  # ordered sets of variants
    for sheet in sheets:
        for trace in sheet.traces:
            for right in trace.right:
                owners[trace.label, right][sheet.variant] = None
    others = len({sheet.variant for sheet in sheets}) - 1
    found = []
    for sheet in sheets:
        hits = [
            (trace, holders)
            for trace in sheet.traces
            if (holders := owners.get((trace.label, trace.wrong))) and sheet.variant not in holders
        ]
        if hits and (copied := _least_likely(sheet.student, hits, others)):
            found.append(copied)
    return sorted(found, key=lambda each: each.chance)


def _least_likely(
    student: str, hits: list[tuple[Trace, dict[str, None]]], others: int
) -> CopiedAnswers | None:
    by_parts = defaultdict(list)
    rare = (holders for _, holders in hits if len(holders) <= _MOST_CANDIDATES)
    for variant in dict.fromkeys(variant for holders in rare for variant in holders):
        by_parts[tuple(at for at, (_, holders) in enumerate(hits) if variant in holders)].append(variant)
    candidates = []
    for parts, variants in by_parts.items():
        # The parts of a problem share a system, so one miscopied matrix could explain them all: each
        # problem counts once. A key that several variants have is that much easier to hit.
        by_problem: dict[str, float] = defaultdict(lambda: 1.0)
        for trace, holders in (hits[at] for at in parts):
            problem = trace.label.rpartition(".")[0]
            common = (len(holders) - 1) / others if len(holders) > 2 else 0.0
            by_problem[problem] = min(by_problem[problem], max(trace.chance, common))
        chance = others * prod(by_problem.values())
        candidates.append(
            CopiedAnswers(student, tuple(hits[at][0].label for at in parts), tuple(variants), chance)
        )
    best = min(candidates, key=lambda each: (each.chance, -len(each.labels)), default=None)
    return best if best and best.chance < UNLIKELY else None
