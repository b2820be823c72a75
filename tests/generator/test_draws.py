from collections import Counter

import pytest

from ltigrade.generator.draws import Draws


def test_a_seed_gives_the_same_stream_for_ever():
    draws = Draws("seed").child("student", 7)
    assert [draws.integer(0, 99) for _ in range(6)] == [35, 18, 70, 86, 85, 51]


def test_a_child_does_not_depend_on_what_its_parent_has_drawn():
    used = Draws("seed")
    used.integer(0, 9)
    assert used.child("a").integer(0, 10**9) == Draws("seed").child("a").integer(0, 10**9)


def test_labels_cannot_run_together():
    streams = [Draws("s").child(*labels) for labels in [("ab", "c"), ("a", "bc"), ("abc",), ("a/2:bc",)]]
    assert len({stream.integer(0, 10**12) for stream in streams}) == 4


def test_choices_are_even_and_cover_their_range():
    draws = Draws("even")
    counts = Counter(draws.nonzero(3) for _ in range(6000))
    assert set(counts) == {-3, -2, -1, 1, 2, 3}
    assert all(880 < count < 1120 for count in counts.values())
    orders = Counter(tuple(draws.shuffled("abc")) for _ in range(3000))
    assert len(orders) == 6
    assert min(orders.values()) > 420


def test_an_empty_range_is_refused():
    with pytest.raises(ValueError, match="no integer"):
        Draws("s").choice([])
