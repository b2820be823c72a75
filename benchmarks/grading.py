"""Verdicts and time beside other checkers, the cold start, and how time grows with the input."""

import gc
import json
import statistics
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import ltigrade
from benchmarks.labelled import Case, labelled_cases
from benchmarks.measure import LTIGRADE, Run, run, table
from benchmarks.peers import PEERS, Outcome
from tests.grading.costly import COSTLY, PROBLEMS, in_variable


def _stream(requests: Sequence[dict], folder: Path) -> Run:
    path = folder / "requests.jsonl"
    path.write_text("".join(json.dumps(request) + "\n" for request in requests), encoding="utf-8")
    return run([*LTIGRADE, "check", "--jsonl", path])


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


def _seconds_each(cases: Sequence[Case]) -> list[float]:
    times = []
    for case in cases:
        start = time.perf_counter()
        ltigrade.check(**case.request)
        times.append(time.perf_counter() - start)
    return times


def beside_peers(folder: Path, seed: str, problems: int) -> None:
    """Our mean is that of a whole `check --jsonl` process. The median and percentile are in-process."""
    cases = list(labelled_cases(problems, seed))
    stream = _stream([case.request for case in cases], folder)
    accepted = [json.loads(line)["verdict"] == "correct" for line in stream.output.splitlines()]
    ours = list(zip(accepted, _seconds_each(cases), strict=True))
    rows = [_row("ltigrade", cases, ours, mean=1000 * stream.seconds / len(cases))]
    rows += [_row(name, cases, peer(cases)) for name, peer in PEERS.items()]
    right = sum(case.right for case in cases)
    header = ["Checker", f"Right refused, of {right}", f"Wrong accepted, of {len(cases) - right}"]
    table(f"Grading (seed {seed})", [*header, "Median ms", "Mean ms", "99th percentile ms"], rows)
    print(f"\nSymPy's `equals` takes {rows[1][4] / rows[0][4]:.0f} times as long.", end=" ")
    print(f"The stream peaks at {stream.megabytes:.0f} MB.")


def cold_start() -> None:
    commands = {
        "`ltigrade check`": [*LTIGRADE, "check", "expm", "A=[0 1; 0 0]", "--answer", "[1 t; 0 1]"],
        '`python -c "import sympy"`': [sys.executable, "-c", "import sympy"],
    }
    rows = [
        [name, 1000 * statistics.median(run(c).seconds for _ in range(9))] for name, c in commands.items()
    ]
    table("Cold start", ["Command", "Median ms"], rows)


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
