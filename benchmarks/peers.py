"""Other checkers, each given the key and the answer in its own syntax, and stopped after two seconds."""

import shutil
import signal
import subprocess
import tempfile
import threading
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
    """One running Maxima, which brings the difference to exponentials and cancels.

    Its own clock ticks every 10 ms, so ours times it, from the line that it prints before each case.
    """
    lines = [
        "display2d: false$ declare(k, integer)$ assume(k >= 0)$",
        "zero(d) := is(ratsimp(expand(exponentialize(d))) = 0)",
        "  or is(trigsimp(radcan(trigexpand(expand(d)))) = 0)$",
        "say(word, value) := (print(word, value), ?force\\-output())$",
        'decide(key, answer) := (say("start", 0), say("verdict", errcatch(every(zero, key - answer))))$',
        *(f"decide({_in_maxima(case.key)}, {_in_maxima(case.answer)})$" for case in cases),
    ]
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "cases.mac")
        script.write_text("\n".join(lines), encoding="utf-8")
        command = ["maxima", "--very-quiet", f'--batch-string=batchload("{script.as_posix()}")$']
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
        ) as process:
            patience = threading.Timer(60 + CAP * len(cases), process.kill)
            patience.start()
            printed = [(line.split(), time.perf_counter()) for line in process.stdout]
            patience.cancel()
    starts = (at for words, at in printed if words[:1] == ["start"])
    verdicts = ((words[1], at) for words, at in printed if words[:1] == ["verdict"])
    return [
        (same == "[true]" and end - start < CAP, min(end - start, CAP))
        for start, (same, end) in zip(starts, verdicts, strict=True)
    ]


class Peer(NamedTuple):
    title: str
    grade: Callable[[Sequence[Case]], list[Outcome]]


PEERS = {
    "equals": Peer("SymPy `equals`", sympy_equals),
    "simplify": Peer("SymPy `simplify`", sympy_simplify),
    "math-verify": Peer("Math-Verify", math_verify),
} | ({"maxima": Peer("Maxima", maxima)} if shutil.which("maxima") else {})
