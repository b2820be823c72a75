import json
import os
import subprocess
import sys

import pytest

from ltigrade import generate
from ltigrade.problems.core.registry import TYPES

SHEAR = ["expm", "A=[0 1; 0 0]"]
REQUEST = {"type": "expm", "given": {"A": "[0 1; 0 0]"}, "answer": "[1 t; 0 1]"}


def ltigrade(*arguments, **options):
    return subprocess.run(
        [sys.executable, "-m", "ltigrade", *arguments], capture_output=True, timeout=120, **options
    )


def test_check_also_runs_by_way_of_the_list_of_commands():
    done = ltigrade("--", "check", *SHEAR, "--answer", "[1 0; 0 1]", text=True)
    assert (done.returncode, "Read as: [1, 0; 0, 1]" in done.stdout) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ([*SHEAR, "--answer", "[1 t; 0 1]"], 0, "Read as: [1, t; 0, 1]"),
        ([*SHEAR, "--answer", "-[0 t; t 0]"], 1, "incorrect"),
        ([*SHEAR, "--answer", "[1 t; 0 1"], 1, "never closed"),
        (["lu", "A=[1 2; 2 5]", "--answer", "L=[1 0; 2 1]", "--answer", "U=[1 2; 0 1]"], 0, "correct"),
        (["inverse", "A=3", "--answer", "0.3", "--digits", "1", "--json"], 0, '"method": "numeric"'),
        (["exmp", "A=1", "--answer", "1"], 2, "Did you mean 'expm'?"),
        (["expm", "A=[1 2]", "--answer", "1"], 2, "must be square"),
        (["expm", "A=[1", "2]", "--answer", "1"], 2, "Quote a value"),
        (["--jsonl", "missing.jsonl"], 2, "missing.jsonl"),
    ],
)
def test_exit_status_and_streams(arguments, status, said):
    done = ltigrade("check", *arguments, encoding="utf-8")
    assert done.returncode == status
    assert said in (done.stderr if status == 2 else done.stdout)
    assert not (done.stdout if status == 2 else done.stderr)


def test_every_line_gets_a_result_whatever_came_before():
    lines = [
        b"\xef\xbb\xbf" + json.dumps(REQUEST | {"id": 1, "note": "ignored"}).encode() + b"\r",
        b"{not json", b"\xff\xfe\x00", b"[]", b"[" * 100_000, b'{"type": "expm"}',
        json.dumps(REQUEST | {"options": {"digts": 3}}).encode(),
        json.dumps(REQUEST | {"answer": "t" * 2**21}).encode(),
        json.dumps(REQUEST | {"answer": "\ud800"}).encode(),
        b'{"id": 2.5, "type": "inverse", "given": {"A": [[3]]}, "answer": 0.3330}',
    ]  # fmt: skip
    done = ltigrade("check", "--jsonl", "-", input=b"\n".join(lines))
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert [r["verdict"] for r in results] == [
        "correct",
        *["error"] * 6,
        "unreadable",
        "unreadable",
        "correct",
    ]
    assert (results[0]["id"], results[-1]["id"], results[-1]["read_as"], done.returncode) == (
        1,
        2.5,
        "0.3330",
        0,
    )


@pytest.mark.parametrize(("encoding", "end"), [("utf-16", "\r\n"), ("utf-8", "\r")])
def test_requests_as_other_systems_save_them(encoding, end):
    line = json.dumps(REQUEST | {"answer": "[1 t; 0 1]·1"}, ensure_ascii=False) + end
    done = ltigrade("check", "--jsonl", "-", input=(2 * line).encode(encoding))
    assert [json.loads(result)["verdict"] for result in done.stdout.splitlines()] == ["correct"] * 2


def test_a_result_comes_before_the_next_request_is_sent():
    command = [sys.executable, "-m", "ltigrade", "check", "--jsonl", "-"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
    ) as process:
        print(json.dumps(REQUEST), file=process.stdin, flush=True)
        assert json.loads(process.stdout.readline())["verdict"] == "correct"


def test_a_check_loads_nothing_heavy():
    done = ltigrade(
        "check", *SHEAR, "--answer", "0", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}, text=True
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "flint" in loaded
    assert not loaded & {
        "numpy",
        "sympy",
        "pylatex",
        "pathlib",
        "typer",
        "rich",
        "jinja2",
        "matplotlib",
        "ltigrade.problems.quantities.responses.response",
    }


def test_a_check_loads_no_pylatex_and_needs_sympy_only_to_differentiate_a_given():
    differentiating = ("linearization", "matrix_function", "cayley_hamilton")
    requests = [generate(type, seed="cold")[0] for type in TYPES if type not in differentiating]
    wrong = [request | {"answer": "1"} for request in requests]
    done = ltigrade(
        *("check", "--jsonl", "-"),
        input="".join(json.dumps(request) + "\n" for request in requests + wrong),
        env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"},
        text=True,
    )
    verdicts = [json.loads(line)["verdict"] for line in done.stdout.splitlines()]
    assert verdicts[: len(requests)] == ["correct"] * len(requests)
    assert len(verdicts) == 2 * len(requests)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert loaded & {"flint", "sympy", "pylatex"} == {"flint"}


def test_solve_prints_in_any_locale_and_format(tmp_path):
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "⎡ 1  t ⎤" in ltigrade("solve", *SHEAR, env=plain).stdout.decode()
    assert ltigrade("check", "eigenvalues", "A=−1", "--answer", "λ = −1", env=plain).returncode == 0
    assert json.loads(ltigrade("solve", *SHEAR, "--format", "json").stdout)["answer"] == "[1, t; 0, 1]"
    ltigrade("solve", *SHEAR, "--format", "pdf", cwd=tmp_path)
    assert (tmp_path / "solution.pdf").read_bytes().startswith(b"%PDF")
