"""Right and wrong answers in several notations. They are model-labelled."""

import json
from pathlib import Path

import pytest

from ltigrade import check

CASES = [json.loads(line) for line in Path(__file__).with_name("cases.jsonl").read_bytes().splitlines()]
VERDICTS = {"correct": {"correct"}, "wrong": {"partial", "incorrect"}}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["type"])
def test_the_verdict_is_as_labelled(case):
    result = check(case["type"], case["given"], case["answer"], **case.get("options", {}))
    assert result.verdict in VERDICTS[case["expect"]], result.feedback
