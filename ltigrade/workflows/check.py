"""Checking and solving from requests and from Python values."""

import json
from collections.abc import Mapping
from decimal import Decimal
from math import isfinite
from typing import Any

from msgspec.structs import asdict

from ltigrade.algebra.limits import MAX_NESTING
from ltigrade.errors import InputError, LtigradeError, own_fault
from ltigrade.grading.options import Options, read_options
from ltigrade.grading.result import Result
from ltigrade.problems.problem import Problem, problem
from ltigrade.problems.solutions.solution import Solution
from ltigrade.workflows.display import ShownResult, ShownSolution
from ltigrade.workflows.systems import is_system, transfer_text, with_system


def as_text(value: object, depth: int = 0) -> str:
    """Nested lists, NumPy arrays and SymPy objects go through text, so one reader sees them all."""
    if isinstance(value, str):
        return value
    if value is None or isinstance(value, bool):
        return "" if value is None else "yes" if value else "no"
    if depth > MAX_NESTING or isinstance(value, Mapping | bytes):
        raise InputError("A value must be text, a number, or a list of numbers or of rows.")
    if is_system(value):
        return transfer_text(value)
    if hasattr(value, "is_Poly") and hasattr(value, "as_expr"):
        value = value.as_expr()
    if hasattr(value, "tolist"):
        plain = value.tolist()
        if isinstance(plain, list) and plain and all(isinstance(row, list) for row in plain):
            return f"[{'; '.join(', '.join(as_text(x, depth + 1) for x in row) for row in plain)}]"
        return as_text(plain, depth + 1)
    if isinstance(value, list | tuple | set):
        return f"[{', '.join(as_text(item, depth + 1) for item in value)}]"
    if isinstance(value, int):
        return f"{Decimal(value):f}"  # str() refuses more than 4,300 digits
    return str(value)


def _texts(values: Mapping[Any, object]) -> dict[str, str]:
    return {str(name): as_text(value) for name, value in values.items() if value is not None}


def problem_of(type: object, given: object, ask: tuple[str, ...] = ()) -> Problem:
    if not isinstance(type, str):
        raise InputError('The request needs a "type", such as "expm". `ltigrade list` shows them all.')
    if is_system(given):
        given = {"system": given}
    if not isinstance(given, Mapping):
        raise InputError('The request needs "given": an object such as {"A": "[0 1; -2 -3]"}.')
    texts = _texts({name: value for name, value in given.items() if name != "system"})
    if given.get("system") is not None:
        texts = with_system(type, given["system"], texts)
    return problem(type, texts, ask)


def check(
    type: str, given: object, answer: object = "", *, working: str | None = None, **options: object
) -> Result:
    """Check one answer: text or a value, or a mapping of them where the type has several fields.

    `given` maps names to values. It may be a python-control or SciPy system, or hold one under `system`.
    `working` is text with a claim on each line, and gives the result a verdict on each.
    The options are `digits`, `decimals`, `exact`, `decimal_comma`, `real_form`, `feedback`, `credit` and
    `ask`. A fault in the request gives the verdict `error`; nothing is raised.
    """
    result = _check(type, given, answer, options, working)
    return ShownResult(**asdict(result), _page=str(_joined(working)) if result.working else "")


def _joined(working: object) -> object:
    """A page may come as a list of its lines."""
    if isinstance(working, list) and all(isinstance(line, str) for line in working):
        return "\n".join(working)
    return working


def check_alone(
    posed: Problem, answer: str | dict[str, str], working: str | None, options: Options
) -> Result:
    """A request that belongs to no exam."""
    result = posed.check(answer, options)
    if result.verdict == "incorrect" and (denial := posed.instances[0].denial) and denial.fault:
        raise InputError(denial.fault)
    if working is None:
        return result
    from ltigrade.problems.working.marking import with_working

    return with_working(result, posed, working, options)


def _check(type: object, given: object, answer: object, options: object, working: object) -> Result:
    try:
        if not isinstance(options, Mapping):
            raise InputError('"options" must be an object, such as {"digits": 4}.')
        typed: str | dict[str, str]
        if isinstance(answer, Mapping):
            # SymPy gives eigenvalues as a mapping to their multiplicities.
            typed = _texts(answer) if all(isinstance(name, str) for name in answer) else str(dict(answer))
        else:
            typed = as_text(answer)
        working = _joined(working)
        if not isinstance(working, str | None):
            raise InputError('"working" must be text, with one claim on each line.')
        settings = read_options(options)
        return check_alone(problem_of(type, given, settings.ask), typed, working, settings)
    except LtigradeError as fault:
        return Result("error", None, feedback=str(fault))
    except Exception as bug:  # ours, and later requests must still get results
        return Result("undecided", None, feedback=own_fault(bug))


def solve(type: str, given: object, *, method: str | None = None) -> Solution:
    """The worked solution, with its `key` in plain text. Raises `InputError` if the givens are at fault."""
    posed = problem_of(type, given)
    return ShownSolution(**asdict(posed.solution(method)), _given=tuple(posed.given.items()))


def check_request(request: object) -> dict[str, Any]:
    """One parsed request to one result object."""
    if not isinstance(request, Mapping):
        return Result("error", None, feedback="A request must be a JSON object.").to_dict()
    if "answer" in request or request.get("working") is not None:
        options = request.get("options")
        result = _check(
            request.get("type"),
            request.get("given"),
            request.get("answer"),
            {} if options is None else options,
            request.get("working"),
        )
    else:
        result = Result("error", None, feedback='The request needs an "answer".')
    return ({"id": request["id"]} if "id" in request else {}) | result.to_dict()


def from_json(text: bytes) -> object:
    """Decimals keep the digits that were written."""
    return json.loads(text, parse_float=Decimal, parse_constant=str)


def to_json(results: object) -> str:
    """JSON has no infinity, so an id such as 1e999 comes back as text."""
    return json.dumps(results, default=lambda number: float(number) if isfinite(number) else str(number))


def check_line(line: bytes) -> str:
    """One line of JSON to another."""
    try:
        request = from_json(line)
        return to_json(check_request(request))
    except (ValueError, RecursionError) as fault:
        return json.dumps(
            Result("error", None, feedback=f"This line is not JSON in UTF-8: {fault}.").to_dict()
        )
