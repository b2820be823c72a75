"""How a class did: the spread of totals, each part's worth as a test item, and variants that stand out."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import exp, log, sqrt
from statistics import NormalDist, StatisticsError, correlation, fmean, linear_regression, variance
from typing import NamedTuple

from msgspec import Struct, structs

from ltigrade.exams.marking.records.marked_sheets import MarkedSheet, PartMark, part_labels_of

FEWEST_STUDENTS = 5  # below this, a correlation or a comparison of means says nothing
FALSE_ALARMS = 0.01  # the chance that a fair exam has some variant called odd


class PartStatistics(Struct, frozen=True):
    """`difficulty` is the mean share earned. `discrimination` is its correlation with the other parts'."""

    label: str
    maximum: float
    difficulty: float | None
    discrimination: float | None
    outcomes: Counter[str]  # correct, partial, incorrect, blank, pending
    mistakes: Counter[str]  # by each answer's first code, which is the most specific


class VariantScore(Struct, frozen=True):
    """How the students on one variant did, in one part or (with no `label`) on the whole sheet."""

    label: str
    variants: tuple[str, ...]
    students: int
    mean: float
    expected: float
    chance: float  # of so wide a gap, if the variant is like the others
    odd: bool = False


class _Sitting(NamedTuple):
    variant: str
    problem: str
    share: float
    rest: float | None  # the student's share of the points in the other parts


def outcome(mark: PartMark) -> str:
    if mark.share is None:
        return "pending"
    if mark.share == 0:
        return "blank" if mark.verdict == "blank" else "incorrect"
    return "correct" if mark.share >= 1 else "partial"


def _sittings(sheets: Sequence[MarkedSheet]) -> dict[str, list[_Sitting]]:
    sittings = defaultdict(list)
    for sheet in sheets:
        settled = [(mark, mark.share) for mark in sheet.marks if mark.share is not None]
        earned = sum(mark.maximum * share for mark, share in settled)
        possible = sum(mark.maximum for mark, _ in settled)
        for mark, share in settled:
            others = possible - mark.maximum
            rest = round((earned - mark.maximum * share) / others, 9) if others > 1e-9 else None
            sittings[mark.label].append(_Sitting(sheet.variant, mark.problem, share, rest))
    return sittings


def part_statistics(sheets: Sequence[MarkedSheet]) -> list[PartStatistics]:
    marks = defaultdict(list)
    for sheet in sheets:
        for mark in sheet.marks:
            marks[mark.label].append(mark)
    sittings = _sittings(sheets)
    return [
        PartStatistics(
            label,
            max(mark.maximum for mark in marks[label]),
            fmean(each.share for each in sittings[label]) if sittings[label] else None,
            _discrimination(sittings[label]),
            Counter(map(outcome, marks[label])),
            Counter(code for mark in marks[label] for code in mark.mistakes[:1]),
        )
        for label in part_labels_of(sheets)
    ]


def _discrimination(sittings: Sequence[_Sitting]) -> float | None:
    shares = [each.share for each in sittings if each.rest is not None]
    rests = [each.rest for each in sittings if each.rest is not None]
    if len(shares) < FEWEST_STUDENTS or len(set(shares)) < 2 or len(set(rests)) < 2:
        return None
    return correlation(shares, rests)


def variant_scores(sheets: Sequence[MarkedSheet]) -> list[VariantScore]:
    """Every comparison that the class is large enough for, with Bonferroni's correction in `odd`."""
    scores = _whole_sheets(sheets)
    for label, sittings in _sittings(sheets).items():
        scores += _one_part(label, sittings)
    for_each = FALSE_ALARMS / max(len(scores), 1)
    return [structs.replace(score, odd=score.chance < for_each) for score in scores]


def _whole_sheets(sheets: Sequence[MarkedSheet]) -> list[VariantScore]:
    """Each shared version's mean against the others', by a two-sample z-test."""
    groups = defaultdict(list)
    for sheet in sheets:
        if settled := sheet.maximum - sheet.pending:
            groups[sheet.variant].append(sheet.total / settled)
    shares = [share for group in groups.values() for share in group]
    compared = {
        code: g for code, g in groups.items() if FEWEST_STUDENTS <= len(g) <= len(shares) - FEWEST_STUDENTS
    }
    if not compared:
        return []
    # The whole class's variance, which holds any gap too, keeps the test cautious in a small class.
    spread, total = variance(shares), sum(shares)
    scores = []
    for code, group in compared.items():
        others = len(shares) - len(group)
        mean, expected = fmean(group), (total - sum(group)) / others
        error = sqrt(spread * (1 / len(group) + 1 / others))
        chance = 2 * NormalDist().cdf(-abs(mean - expected) / error) if error > 1e-9 else 1.0
        scores.append(VariantScore("", (code,), len(group), mean, expected, chance))
    return scores


def _one_part(label: str, sittings: Sequence[_Sitting]) -> list[VariantScore]:
    """Each set of givens against the others, allowing for how its students did in the other parts."""
    groups = defaultdict(list)
    for sitting in sittings:
        groups[sitting.problem or sitting.variant].append(sitting)
    shares, rests = [each.share for each in sittings], [each.rest or 0.0 for each in sittings]
    try:
        slope = min(max(linear_regression(rests, shares).slope, 0.0), 1.0)
    except StatisticsError:
        slope = 0.0
    all_shares, all_rests = sum(shares), sum(rests)
    scores = []
    for group in groups.values():
        size, others = len(group), len(sittings) - len(group)
        if others < FEWEST_STUDENTS:
            continue
        mean, rest = fmean(each.share for each in group), fmean(each.rest or 0.0 for each in group)
        advantage = rest - (all_rests - size * rest) / others
        expected = min(max((all_shares - size * mean) / others + slope * advantage, 0.0), 1.0)
        variants = tuple(dict.fromkeys(each.variant for each in group))
        scores.append(
            VariantScore(label, variants, size, mean, expected, _gap_chance(mean, size, expected, others))
        )
    return scores


def _gap_chance(mean: float, size: int, expected: float, others: int) -> float:
    """A Chernoff bound for two means of scores in [0, 1]. It needs no bell curve, so suits tiny groups."""
    pooled = (size * mean + others * expected) / (size + others)

    def divergence(share: float) -> float:
        pairs = ((share, pooled), (1 - share, 1 - pooled))
        return sum(p * log(p / q) for p, q in pairs if p > 1e-12 and q > 1e-12)

    return min(1.0, 2 * exp(-size * divergence(mean) - others * divergence(expected)))
