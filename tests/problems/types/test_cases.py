"""Model-labelled answers on conditions, transfer functions, steady states and nonlinear systems."""

import json
from pathlib import Path

import pytest

import ltigrade

CASES = [json.loads(line) for line in Path(__file__).with_name("cases.jsonl").read_bytes().splitlines()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_the_verdict_is_as_labelled(case):
    verdict = ltigrade.check(case["type"], case["given"], case["answer"]).verdict
    assert verdict in {"correct": ["correct"], "wrong": ["partial", "incorrect"]}[case["expect"]]
