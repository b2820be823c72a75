"""Other checkers, each given the key and the answer in its own syntax, and stopped after two seconds."""

import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import sympy as sp

from benchmarks.labelled import Case

CAP = 2.0

Outcome = tuple[bool, float]  # accepted, seconds


class _Late(BaseException):
    """Not an `Exception`, which a peer might catch."""


def _capped(decide: Callable[[], object]) -> Outcome:
    def stop(*_: object) -> None:
        raise _Late

    signal.signal(signal.SIGALRM, stop)
    start = time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, CAP, 0.1)
        try:
            accepted = bool(decide())
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except (_Late, Exception):
        accepted = False
    return accepted, time.perf_counter() - start


def _each(cases: Sequence[Case], decide: Callable[[Case], object]) -> list[Outcome]:
    sp.core.cache.clear_cache()
    return [_capped(lambda case=case: decide(case)) for case in cases]


def sympy_equals(cases: Sequence[Case]) -> list[Outcome]:
    """SymPy gets expressions ready made, with t real and k a whole number, so it pays for no parsing."""
    return _each(cases, lambda case: case.key.equals(case.answer) is True)


def sympy_simplify(cases: Sequence[Case]) -> list[Outcome]:
    return _each(cases, lambda case: all(sp.simplify(entry) == 0 for entry in case.key - case.answer))


def math_verify(cases: Sequence[Case]) -> list[Outcome]:
    import logging

    from math_verify import parse, verify

    logging.getLogger("math_verify").setLevel(logging.CRITICAL)
    texts = {id(case): [f"${sp.latex(matrix)}$" for matrix in (case.key, case.answer)] for case in cases}
    return _each(
        cases,
        lambda case: verify(*(parse(x, parsing_timeout=None) for x in texts[id(case)]), timeout_seconds=None),
    )


def _in_maxima(matrix: sp.Matrix) -> str:
    constants = {sp.I: sp.Symbol("%i"), sp.pi: sp.Symbol("%pi")}
    with sp.evaluate(False):
        entries = [entry.xreplace(constants) for entry in matrix]
    return "[" + ", ".join(str(entry).replace("**", "^") for entry in entries) + "]"


def maxima(cases: Sequence[Case]) -> list[Outcome]:
    """One running Maxima, timed from inside, which brings the difference to exponentials and cancels."""
    lines = [
        "display2d: false$ declare(k, integer)$ assume(k >= 0)$",
        "zero(d) := is(ratsimp(expand(exponentialize(d))) = 0)",
        "  or is(trigsimp(radcan(trigexpand(expand(d)))) = 0)$",
        "decide(key, answer) := block([start: elapsed_real_time(), same],",
        '  same: errcatch(every(zero, key - answer)), print("verdict", same, elapsed_real_time() - start))$',
        *(f"decide({_in_maxima(case.key)}, {_in_maxima(case.answer)})$" for case in cases),
    ]
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "cases.mac")
        script.write_text("\n".join(lines), encoding="utf-8")
        done = subprocess.run(
            ["maxima", "--very-quiet", f'--batch-string=batchload("{script.as_posix()}")$'],
            capture_output=True, encoding="utf-8", stdin=subprocess.DEVNULL,
            timeout=60 + CAP * len(cases), check=True,
        )  # fmt: skip
    verdicts = [line.split() for line in done.stdout.splitlines() if line.startswith("verdict")]
    return [(same == "[true]" and float(took) < CAP, min(float(took), CAP)) for _, same, took in verdicts]


class Peer(NamedTuple):
    title: str
    grade: Callable[[Sequence[Case]], list[Outcome]]


PEERS = {
    "equals": Peer("SymPy `equals`", sympy_equals),
    "simplify": Peer("SymPy `simplify`", sympy_simplify),
    "math-verify": Peer("Math-Verify", math_verify),
} | ({"maxima": Peer("Maxima", maxima)} if shutil.which("maxima") else {})
