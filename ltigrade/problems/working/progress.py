"""How far a page has come along the steps of a worked solution: for hints, and for credit."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from ltigrade.grading.options import Options
from ltigrade.notation.tree import Items, Node, Relation
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import Problem
from ltigrade.problems.solutions.solution import Block, Display
from ltigrade.problems.working.lines import Checked, checked_lines
from ltigrade.problems.working.trials import Judged


class Progress(NamedTuple):
    method: str | None
    next_step: int  # from 0
    share: float  # of the steps, whose results are on the page and no slips


def _result(judged: Judged) -> object:
    symbol = judged.symbol
    is_vector = symbol and symbol.field.kind == "vectors"
    return (symbol.key, symbol.place if is_vector else ()) if symbol else judged.result


def equations_in(blocks: Iterable[Block], inline: bool = False) -> list[str]:
    """As a student could type them."""
    nodes: list[Node] = []
    for block in blocks:
        if isinstance(block, Display):
            nodes.append(block.formula)
        elif inline:
            nodes += [run for run in block.runs if isinstance(run, Relation | Items)]
    return [to_plain(node) for node in nodes]


@lru_cache(maxsize=64)
def _results_by_step(problem: Problem, method: str | None) -> list[list[object]]:
    steps = problem.solution(method).steps[:-1]
    lines = [(n, text) for n, step in enumerate(steps) for text in equations_in(step.blocks, inline=True)]
    checked = checked_lines(problem, "\n".join(text for _, text in lines), Options(feedback="verdict"))
    found: list[list[object]] = [[] for _ in steps]
    seen: set[object] = set()
    for line, judged in checked.results:
        if judged.verdict == "correct" and (result := _result(judged)) not in seen:
            seen.add(result)
            found[lines[line - 1][0]].append(result)
    return found


def _sound(checked: Checked) -> set[object]:
    """A slip is not undone by saying it again, and what follows from an unread line may hide one."""
    slips = [line.line for line in checked.lines if line.verdict == "slip"]
    found: dict[str, set[object]] = defaultdict(set)
    for line, judged in checked.results:
        is_traced = judged.verdict != "follows" or judged.after_rounding or any(n <= line for n in slips)
        found[judged.verdict if is_traced else "slip"].add(_result(judged))
    return found["correct"] | found["follows"] - found["slip"]


def progress(problem: Problem, checked: Checked, method: str | None = None) -> Progress:
    """Along the given method, or else the one with which the page has most in common."""
    results = [judged for _, judged in checked.results]
    right = {_result(judged) for judged in takewhile(lambda judged: judged.verdict == "correct", results)}
    sound = _sound(checked)
    tried = {_result(judged) for judged in results}
    methods = [method] if method or not problem.methods else problem.methods[: None if tried else 1]

    def shared(method: str | None) -> int:
        return sum(len(tried.intersection(step)) for step in _results_by_step(problem, method))

    chosen = max(methods, key=shared)
    steps = _results_by_step(problem, chosen)
    last = max((n for n, step in enumerate(steps) if right.intersection(step)), default=None)
    with_results = [step for step in steps if step]
    return Progress(
        chosen,
        0 if last is None else min(last + (steps[last][-1] in right), len(steps) - 1),
        sum(step[-1] in sound for step in with_results) / max(len(with_results), 1),
    )
