"""Timing a command, and printing a table."""

import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

LTIGRADE = [str(Path(sys.executable).with_name("ltigrade"))]

# A child's peak memory starts at its parent's size, so a small process stands between us and it.
_METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, time.perf_counter() - start)
sys.exit(status)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process
    output: str


def run(command: Sequence[object]) -> Run:
    done = subprocess.run(
        [sys.executable, "-c", _METER, *map(str, command)], capture_output=True, encoding="utf-8"
    )
    if done.returncode not in (0, 1):
        sys.exit(f"{command} failed:\n{done.stderr}")
    output, _, last = done.stdout.rstrip("\n").rpartition("\n")
    peak, seconds = map(float, last.split())
    return Run(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), output)


def _cell(value: object) -> str:
    return f"{value:{'.3g' if value < 999 else ',.0f'}}" if isinstance(value, float) else str(value)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(_cell, row)), "|", flush=True)
