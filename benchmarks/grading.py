"""Verdicts and time beside other checkers, the cold start, and how time grows with the input."""

import gc
import json
import statistics
import time
from collections.abc import Sequence
from pathlib import Path

import ltigrade
from benchmarks.labelled import Case, labelled_cases
from benchmarks.measure import HERE, Run, Tree, in_turns, table
from benchmarks.peers import PEERS, Outcome
from tests.grading.costly import COSTLY, PROBLEMS, in_variable

_TIME_EACH = """
import json, sys, time, ltigrade
for request in map(json.loads, open(sys.argv[1], encoding="utf-8")):
    start = time.perf_counter()
    verdict = ltigrade.check(**request).verdict
    print(verdict, time.perf_counter() - start)
"""

COLD_CHECKS = {
    "expm": ["A=[0 1; 0 0]", "--answer", "[1 t; 0 1]"],
    "determinant": ["A=[1 2; 3 4]", "--answer", "-2"],
    "eigenvalues": ["A=[0 1; -2 -3]", "--answer", "-1, -2"],
    "diagonalize": ["A=[0 1; -2 -3]", "--answer", "T=[1 1; -1 -2]", "--answer", "J=[-1 0; 0 -2]"],
    "state_response": ["A=-2", "x0=3", "--answer", "3e^(-2t)"],
    "transfer_function": ["A=-2", "B=1", "C=3", "--answer", "3/(s + 2)"],
}


def saved(requests: Sequence[dict], folder: Path) -> Path:
    path = folder / "requests.jsonl"
    path.write_text("".join(json.dumps(request) + "\n" for request in requests), encoding="utf-8")
    return path


def _stream(requests: Sequence[dict], folder: Path) -> Run:
    return HERE.ltigrade("check", "--jsonl", saved(requests, folder))


def time_each(tree: Tree, requests: Path) -> list[Outcome]:
    """Inside one new process."""
    lines = map(str.split, tree.python("-c", _TIME_EACH, requests).output.splitlines())
    return [(verdict == "correct", float(seconds)) for verdict, seconds in lines]


def _row(name: str, cases: Sequence[Case], outcomes: Sequence[Outcome], mean: float | None = None) -> list:
    pairs = list(zip(cases, outcomes, strict=True))
    times = [1000 * seconds for _, seconds in outcomes]
    return [
        name,
        sum(case.right and not accepted for case, (accepted, _) in pairs),
        sum(accepted and not case.right for case, (accepted, _) in pairs),
        statistics.median(times),
        statistics.mean(times) if mean is None else mean,
        statistics.quantiles(times, n=100)[-1],
    ]


def beside_peers(trees: Sequence[Tree], folder: Path, seed: str, problems: int, peers: Sequence[str]) -> None:
    """Our mean is that of a whole `check --jsonl` process. The median and percentile are in-process."""
    cases = list(labelled_cases(problems, seed))
    path = saved([case.request for case in cases], folder)
    streams = in_turns(trees, lambda tree: tree.ltigrade("check", "--jsonl", path), rounds=7)
    rows = [
        _row(tree.name, cases, time_each(tree, path), mean=1000 * stream.seconds / len(cases))
        for tree, stream in zip(trees, streams, strict=True)
    ]
    rows += [_row(PEERS[name].title, cases, PEERS[name].grade(cases)) for name in peers]
    *_, median, mean, _ = rows[0]
    right = sum(case.right for case in cases)
    header = ["Checker", f"Right refused, of {right}", f"Wrong accepted, of {len(cases) - right}"]
    header += ["Median ms", "Mean ms", "99th percentile ms", "Median over ours", "Mean over ours"]
    table(f"Grading (seed {seed})", header, [[*row, row[3] / median, row[4] / mean] for row in rows])
    print()
    for tree, stream in zip(trees, streams, strict=True):
        print(f"{tree.name}: {stream.cpu_seconds:.2f} s of CPU, and {stream.megabytes:.0f} MB at the peak.")


def cold_start(trees: Sequence[Tree]) -> None:
    commands = {
        f"`ltigrade check {type}`": ["-m", "ltigrade", "check", type, *rest]
        for type, rest in COLD_CHECKS.items()
    }
    commands['`python -c "import sympy"`'] = ["-c", "import sympy"]
    rows = []
    for name, command in commands.items():
        runs = in_turns(trees, lambda tree, command=command: tree.python(*command), rounds=15)
        rows.append([name, *(1000 * each.seconds for each in runs)])
    table("Cold start, median ms", ["Command", *(tree.name for tree in trees)], rows)


def growth(folder: Path, seed: str) -> None:
    requests = ltigrade.generate("expm", size=3, count=600, seed=seed)

    def padded(terms: int) -> list[dict]:
        padding = "".join(f" + e^({n}t) - e^({n}t)" for n in range(terms))
        return [{"type": "expm", "given": {"A": "[-1]"}, "answer": "e^-t" + padding}] * 100

    pairs = {
        "600 answers": (requests, requests * 10),
        "Answers of 1,800 characters": (padded(90), padded(900)),
    }
    rows = []
    for name, sizes in pairs.items():
        once, tenfold = (_stream(size, folder) for size in sizes)
        rows.append([name, once.seconds, tenfold.seconds, tenfold.seconds / once.seconds, tenfold.megabytes])
    table("Ten times the input", ["Input", "Seconds", "Tenfold", "Ratio", "Tenfold MB"], rows)


def costly_answers(folder: Path) -> None:
    requests = [
        {"type": type, "given": given, "answer": in_variable(text, variable)}
        for text in COSTLY
        for variable, (type, given) in PROBLEMS.items()
    ]
    slowest = 0.0
    gc.freeze()  # or a scan of what the peers left in memory is timed too
    for request in requests:
        start = time.perf_counter()
        ltigrade.check(**request)
        slowest = max(slowest, time.perf_counter() - start)
    row = [len(requests), slowest, _stream(requests, folder).megabytes]
    table("Answers made to be costly", ["Answers", "Slowest, seconds", "Peak MB"], [row])
