"""Work is counted, so these show that it is bounded. The benchmark `limits` times the same answers."""

import gc
import tracemalloc

import pytest

from ltigrade import check
from ltigrade.problems.core.instance import Instance
from tests.grading.costly import COSTLY, PROBLEMS, in_variable


@pytest.mark.parametrize("number", range(len(COSTLY)))
def test_a_costly_answer_gets_a_result_and_is_not_correct(number):
    for variable in ("t", "k", "s", "")[number % 2 :: 2]:
        result = check(*PROBLEMS[variable], in_variable(COSTLY[number], variable))
        assert result.verdict in ("unreadable", "incorrect", "partial", "undecided")


@pytest.mark.parametrize(
    ("within", "past", "limit"),
    [
        ("t" + " " * 19_999, "t" + " " * 20_000, "20,000 characters"),
        ("(" * 100 + "t" + ")" * 100, "(" * 101 + "t" + ")" * 101, "nesting limit of 100"),
        ("[" + "1;" * 8 + "]", "[" + "1;" * 9 + "]", "8×8"),
        ("9" * 5000, "9" * 5001, "5,000 digits"),
        ("10^4999", "10^5001", "5,000 digits"),
        ("t+" * 4999 + "t", "t+" * 5000 + "t", "5,000 terms"),
    ],
    ids=["characters", "nesting", "size", "digits", "power", "terms"],
)
def test_each_limit_is_named_just_past_it(within, past, limit):
    assert check(*PROBLEMS["t"], within).verdict == "incorrect"
    result = check(*PROBLEMS["t"], past)
    assert result.verdict == "unreadable"
    assert limit in result.feedback


@pytest.mark.meets_a_bug
def test_a_bug_of_ours_is_undecided(monkeypatch):
    monkeypatch.setattr(Instance, "marks", lambda *_: {}["oops"])
    result = check(*PROBLEMS["t"], "e^t")
    assert (result.verdict, result.score) == ("undecided", None)
    assert "fault of its own" in result.feedback


@pytest.mark.parametrize("text", ["3e^(-2t) t/t", "3 sqrt(e^(-4t) + u(t - 10^6)/t^9)", "3.001 abs(e^(-2t))"])
def test_what_sampling_cannot_settle_is_undecided(text):
    assert check(*PROBLEMS["t"], text).verdict == "undecided"


def test_unreadable_answers_are_freed_without_a_collection():
    def refuse(length):
        assert check("determinant", {"A": "2"}, "1 + " * length + "?").verdict == "unreadable"

    refuse(1)
    gc.disable()
    tracemalloc.start()
    try:
        for length in range(1000, 1005):
            refuse(length)
        kept, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert kept < 500_000
