from random import Random

import pytest

from ltigrade.grading.feedback import explanation, pointed_at
from ltigrade.grading.marks import Finding
from ltigrade.grading.result import Obstacle
from ltigrade.notation.message import Message

FINDINGS = [
    Finding("plain 1", detail=Message("secret")),
    Finding("sign", "sign"),
    Finding("sign again", "sign"),
    Finding("order", "order"),
    *(Finding(f"plain {n}") for n in (2, 3, 4)),
]


def said(level, findings=FINDINGS, right=(), key=None):
    return [message.text for message in explanation(list(right), findings, level, key or {})]


@pytest.mark.parametrize("seed", range(30))
def test_the_caret_stands_under_the_place(seed):
    random = Random(seed)
    before, after = ("".join(random.choices("ab \t" * 9 + "\n", k=random.randint(0, 90))) for _ in range(2))
    shown = pointed_at(Obstacle("T", "What is this?", len(before)), f"{before}#{after}", named=False)
    message, line, caret = shown.split("\n")
    assert message == "What is this?"
    assert caret == " " * line.index("#") + "^"
    assert line[2:] in (before.split("\n")[-1] + "#" + after.split("\n")[0]).replace("\t", " ")
    assert len(line) < 80


def test_a_place_may_be_missing_or_past_the_end():
    assert pointed_at(Obstacle("T", "No."), "1 +", named=True) == "T: No."
    assert pointed_at(Obstacle("T", "No.", 99), "1 +", named=False) == "No.\n  1 +\n     ^"


def test_a_verdict_alone_says_nothing():
    assert said("verdict", right=["T"], key={"J": "2"}) == []


def test_a_hint_names_one_mistake_with_few_others_and_keeps_details_back():
    assert said("hint") == ["sign", "plain 1"]
    assert said("hint", [f for f in FINDINGS if not f.code]) == ["plain 1", "plain 2", "plain 3"]


def test_full_feedback_names_each_mistake_once():
    assert said("full") == ["sign", "order", "plain 1", "plain 2", "plain 3", "plain 4", "secret"]


def test_right_fields_come_first_and_the_key_last():
    assert said("full", [], ["T"], {"J": "2"}) == ["T is right.", "A right answer is J = 2."]
    assert said("full", [], ["A", "B"], {"answer": "2"}) == ["A and B are right.", "A right answer is 2."]
