"""Timing a command, on this tree or beside an earlier commit, and printing a table."""

import compileall
import io
import statistics
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

_ROOT = Path(__file__).resolve().parents[1]
_SAMPLING_SECONDS = 0.25

# A child's peak memory starts at its parent's size, so a small process stands between us and it.
_METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)
sys.exit(status)
"""


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak of all its processes together
    output: str


def run(command: Sequence[object]) -> Run:
    metered, together = [sys.executable, "-c", _METER, *map(str, command)], 0
    with psutil.Popen(metered, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8") as process:
        while True:
            try:
                printed, complaints = process.communicate(timeout=_SAMPLING_SECONDS)
                break
            except subprocess.TimeoutExpired:
                with suppress(psutil.Error):
                    sizes = (each.memory_info().rss for each in process.children(recursive=True))
                    together = max(together, sum(sizes))
    # Status 1 is a wrong answer's, and also that of Python after a traceback.
    if process.returncode not in (0, 1) or "Traceback" in complaints:
        sys.exit(f"{command} failed:\n{complaints}")
    output, _, last = printed.rstrip("\n").rpartition("\n")
    seconds, cpu_seconds, largest = map(float, last.split())
    peak = max(together, largest * (1 if sys.platform == "darwin" else 2**10))
    return Run(seconds, cpu_seconds, peak / 2**20, output)


class Tree(NamedTuple):
    """A copy of the source, which runs with our interpreter and dependencies."""

    name: str
    root: Path

    def python(self, *arguments: object) -> Run:
        # Without -P, the package in the current folder would come first.
        return run(["env", f"PYTHONPATH={self.root}", sys.executable, "-P", *arguments])

    def ltigrade(self, *arguments: object) -> Run:
        return self.python("-m", "ltigrade", *arguments)


HERE = Tree("ltigrade", _ROOT)


def trees_beside(commit: str | None, folder: Path) -> list[Tree]:
    """This tree, then the commit if there is one. Each is byte-compiled, as an installed package is."""
    trees = [HERE]
    if commit:
        archive = subprocess.run(
            ["git", "archive", "--format=zip", commit], cwd=_ROOT, stdout=subprocess.PIPE
        )
        if archive.returncode:
            sys.exit(f"Git could not give the commit {commit}.")
        trees.append(Tree(f"ltigrade at {commit}", folder / "beside"))
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(trees[-1].root)
    for tree in trees:
        compileall.compile_dir(tree.root / "ltigrade", quiet=1)
    return trees


def in_turns(trees: Sequence[Tree], work: Callable[[Tree], Run], rounds: int = 1) -> list[Run]:
    """Each tree's median figures and last output. They take turns, so that a busy spell slows all alike."""
    runs: dict[Tree, list[Run]] = {tree: [] for tree in trees}
    for number in range(rounds):
        for tree in reversed(trees) if number % 2 else trees:
            runs[tree].append(work(tree))
    return [_median(each) for each in runs.values()]


def _median(runs: Sequence[Run]) -> Run:
    *figures, outputs = zip(*runs, strict=True)
    return Run(*map(statistics.median, figures), outputs[-1])


def _cell(value: object) -> str:
    return f"{value:{'.3g' if value < 999 else ',.0f'}}" if isinstance(value, float) else str(value)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(_cell, row)), "|", flush=True)
