from collections import Counter
from random import Random

import pytest
import sympy

from ltigrade.grading.judges.compare import Comparer, first_few
from tests.grading.typed import EXACT, THREE_DIGITS, hints, matrix, value, whole_numbers


def signal(text):
    return value(text, variable="t")


@pytest.mark.parametrize("seed", range(25))
def test_wrong_entries_are_located_and_shared_zeros_earn_nothing(seed):
    random = Random(seed)
    key = whole_numbers(random, 2, 3, size=1)
    typed = key + sympy.Matrix(2, 3, lambda *_: int(random.random() < 0.3))
    wrong = tuple((i + 1, j + 1) for i in range(2) for j in range(3) if typed[i, j] != key[i, j])
    earned = sum(x == y != 0 for x, y in zip(typed, key, strict=True))
    mark = EXACT.mark(matrix(typed), matrix(key))
    assert mark.correct == EXACT.equal(matrix(typed), matrix(key)) == (not wrong)
    assert mark.wrong_entries == wrong
    if wrong:
        assert mark.entries == pytest.approx(earned / (earned + len(wrong)))


def test_the_same_entries_in_another_shape_or_number_differ():
    assert not EXACT.equal(matrix([[1, 2]]), matrix([[1], [2]]))
    assert not EXACT.equal(value("1, 2", "list"), value("1, 2, 3", "list"))
    assert not EXACT.mark(value("1, 2", "list"), value("1, 2, 3", "list")).correct
    assert not EXACT.equal([matrix([1, 2])], [matrix([1, 2]), matrix([0, 1])])


def test_words_are_right_only_if_they_are_the_key():
    assert [EXACT.mark(word, "stable").correct for word in ("stable", "unstable")] == [True, False]


@pytest.mark.parametrize(
    ("typed", "exact", "rounded"),
    [("2/6", True, True), ("0.333", False, True), ("333/1000", False, False), ("0.35", False, False)],
)
def test_only_a_decimal_is_taken_for_a_rounding(typed, exact, rounded):
    assert EXACT.equal(value(typed), value("1/3")) == exact
    assert THREE_DIGITS.equal(value(typed), value("1/3")) == rounded


@pytest.mark.parametrize(
    ("typed", "share", "hint"),
    [
        ("2e^(-t) + 4e^(-3t)", 1 / 2, "The e^(-t) terms are right, the e^(-3t) terms are not."),
        ("2e^(-t)", 1 / 2, "not the whole answer"),
        ("2e^(-t) + 5e^(-3t) + e^(4t)", 2 / 3, "The e^(4t) terms do not belong"),
        ("2e^(-t) + 5e^(-3t) + delta(t)", 2 / 3, "check the impulses"),
        ("e^(-t)", 0, "check their coefficients"),
    ],
)
def test_modes_are_counted_and_only_typed_ones_are_named(typed, share, hint):
    key = signal("2e^(-t) + 5e^(-3t)")
    mark, silent = EXACT.mark(signal(typed), key), Comparer(hints=False).mark(signal(typed), key)
    assert not mark.correct
    assert mark.modes == silent.modes == pytest.approx(share)
    assert hint in hints(mark)
    assert "-3t" in typed or "-3t" not in hints(mark)
    assert not silent.findings


def test_a_conjugate_pair_is_one_mode():
    assert EXACT.mark(signal("cos(2t) + 7e^t"), signal("cos(2t) + e^t")).modes == 1 / 2


@pytest.mark.parametrize("seed", range(40))
def test_unordered_values_are_compared_as_multisets(seed):
    random = Random(seed)
    key = random.choices(["1", "-2", "1 + i", "sqrt(2)"], k=3)
    typed = random.sample(key, 3)[: random.choice((2, 3, 3))] + random.choices([*key, "7"], k=seed % 2)
    mark = EXACT.mark_unordered([*map(value, typed)], [*map(value, key)])
    assert mark.correct == (Counter(typed) == Counter(key))
    if not mark.correct:
        assert mark.entries == (Counter(typed) & Counter(key)).total() / max(len(typed), len(key))
        fault = "not among" if "7" in typed else "too often" if Counter(typed) - Counter(key) else "missing"
        assert fault in hints(mark)


def test_a_rounding_does_not_take_the_partner_of_an_exact_value():
    assert THREE_DIGITS.mark_unordered(value("1.001, 1", "list"), value("1, 1003/1000", "list")).correct


def test_long_lists_are_cut_short():
    assert first_few(range(4)) == [0, 1, 2, 3]
    assert first_few(range(5)) == [0, 1, 2, 3, "others"]
