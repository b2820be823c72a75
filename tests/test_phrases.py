from ltigrade.phrases import abridged, counted, listed


def test_counts():
    counts = [counted(number, "point") for number in (0, 1, 1.0, 0.1 + 0.2, 12_000)]
    assert counts == ["0 points", "1 point", "1 point", "0.3 points", "12,000 points"]


def test_lists():
    assert [listed("abc"[:length]) for length in (1, 2, 3)] == ["a", "a and b", "a, b and c"]
    assert [abridged("abc", most) for most in (2, 3)] == ["a, b and 1 more", "a, b, c"]
