import random

import numpy as np
import pytest

from ltigrade.exams.marking.records.marked_sheets import MarkedSheet, PartMark
from ltigrade.exams.reports.statistics import part_statistics, variant_scores

POINTS = (2, 3, 5, 4)


def sheet(number, variant, shares):
    marks = (
        PartMark(f"q.{part}", points, share, "incorrect", problem=variant)
        for part, points, share in zip("abcd", POINTS, shares, strict=True)
    )
    return MarkedSheet(str(number), "", variant, tuple(marks))


def simulated(seed, students=80, versions=4, hard_parts=()):
    """Students of mixed ability. On version 1, `hard_parts` are nearly impossible."""
    draw = random.Random(seed)
    sheets = []
    for number in range(students):
        ability, version = draw.uniform(0.5, 1), number % versions
        chances = [0.03 if version == 1 and part in hard_parts else ability for part in "abcd"]
        sheets.append(sheet(number, f"V{version}", [float(draw.random() < chance) for chance in chances]))
    return sheets


def test_difficulty_and_discrimination_agree_with_numpy():
    sheets = simulated(1)
    shares = np.array([[mark.share for mark in each.marks] for each in sheets])
    points = shares * POINTS
    for column, part in enumerate(part_statistics(sheets)):
        rest = points.sum(axis=1) - points[:, column]
        assert part.difficulty == pytest.approx(shares[:, column].mean())
        assert part.discrimination == pytest.approx(np.corrcoef(shares[:, column], rest)[0, 1])


def test_pending_parts_are_not_counted_as_wrong():
    first = part_statistics([sheet(1, "A", [None, 1, 1, 1]), sheet(2, "A", [1, 0, 0, 0])])[0]
    assert (first.difficulty, first.outcomes) == (1, {"pending": 1, "correct": 1})


def test_a_part_that_everyone_gets_right_has_no_discrimination():
    sheets = [sheet(number, "A", [1, number % 2, 0, 1]) for number in range(10)]
    assert part_statistics(sheets)[0].discrimination is None


@pytest.mark.parametrize("versions", [2, 4, 80])
def test_fair_exams_raise_few_alarms(versions):
    alarms = sum(
        any(score.odd for score in variant_scores(simulated(seed, 80, versions))) for seed in range(50)
    )
    assert alarms <= 1


def test_one_hard_part_of_one_version_is_found():
    odd = [
        (score.label, score.variants)
        for score in variant_scores(simulated(2, 120, hard_parts="a"))
        if score.odd
    ]
    assert odd == [("q.a", ("V1",))]


def test_a_wholly_hard_version_is_found():
    odd = [
        (score.label, score.variants)
        for score in variant_scores(simulated(3, hard_parts="abcd"))
        if score.odd
    ]
    assert ("", ("V1",)) in odd


def test_a_tiny_class_is_not_compared():
    assert variant_scores(simulated(4, students=4)) == []
