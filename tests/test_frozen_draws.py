"""A typed seed and a practice link give the problems that they gave at first, for good.

`draws-1` holds the first rules. `draws-2` holds the second: our own seeds, and banks that ask for them.
"""

import json
import warnings
from pathlib import Path
from urllib.parse import parse_qsl

import msgspec
import pytest

import ltigrade
from ltigrade.workflows.practice import Selection, draw_exercise

FROZEN = Path(__file__).parent / "formats" / "draws-1"
FOLDERS = (FROZEN, FROZEN.with_name("draws-2"))


def frozen(name):
    texts = [(folder / name).read_text(encoding="utf-8") for folder in FOLDERS]
    cases = [json.loads(line) for text in texts for line in text.splitlines()]
    return pytest.mark.parametrize(("asked", "drawn"), cases, ids=[str(asked) for asked, _ in cases])


def generated(asked):
    with warnings.catch_warnings(action="ignore"):  # a small supply repeats
        return [request["given"] for request in ltigrade.generate(**asked)]


def made(asked, folder):
    files = {name: FROZEN / asked[name] for name in ("bank", "roster") if "." in asked.get(name, "")}
    ltigrade.make(**asked | files, out=folder, engine="none")
    return [
        [variant["id"], variant["code"], question["id"], part["id"], part["type"], part["given"]]
        for variant in json.loads((folder / "exam.json").read_text(encoding="utf-8"))["variants"]
        for question in variant["questions"]
        for part in question["parts"]
    ]


def practised(query):
    exercise = draw_exercise(msgspec.convert(dict(parse_qsl(query)), Selection, strict=False))
    return [exercise.type, exercise.given]


@frozen("generate.jsonl")
def test_a_seed_keeps_its_problems(asked, drawn):
    assert generated(asked) == drawn


@frozen("make.jsonl")
@pytest.mark.slow
def test_a_bank_with_a_seed_keeps_its_sheets(asked, drawn, tmp_path):
    assert made(asked, tmp_path / "exam") == drawn


@frozen("links.jsonl")
def test_a_practice_link_keeps_its_problem(asked, drawn):
    assert practised(asked) == drawn
