"""python-control and SciPy systems as givens. Whoever has one has imported its library, so we need not."""

import sys
from cmath import isfinite
from collections.abc import Iterable, Mapping
from typing import Any

from ltigrade.errors import InputError
from ltigrade.grading.fields import ONLY
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.problem import problem

_CLASSES = {"control": ("InputOutputSystem",), "scipy.signal": ("lti", "dlti")}


def is_system(value: object) -> bool:
    found = (getattr(sys.modules.get(home), name, None) for home, names in _CLASSES.items() for name in names)
    return any(isinstance(kind, type) and isinstance(value, kind) for kind in found)


def with_system(type: str, system: Any, others: Mapping[str, str]) -> dict[str, str]:
    """The `others`, and what the type takes of the system."""
    if not is_system(system):
        raise InputError("The given system must be a system of python-control or of scipy.signal.")
    asked, time = problem_type(type), _time(system)
    takes = {given.name for given in asked.takes}
    if "A" in takes and _has_states(system):
        givens = {name: text for name, text in _matrices(system).items() if name in takes}
    elif "G" in takes:
        givens = {"G": transfer_text(system)}
    elif "A" in takes:
        raise InputError(f"{type} is about a state matrix, and this system has none. Give a state-space one.")
    else:
        raise InputError(f"{type} takes no system. `ltigrade list` shows its givens.")
    if time and "time" in takes:
        givens["time"] = time
    elif time and asked.needs.time not in (None, time):
        raise InputError(f"{type} is about {asked.needs.time} time, but this system is in {time} time.")
    for name in givens.keys() & others.keys():
        if givens[name] != others[name]:
            raise InputError(f"The given {name} is part of the system already. Leave it out.")
    return givens | dict(others)


def transfer_text(system: Any) -> str:
    """The transfer function, or the matrix of them."""
    time = _time(system)
    variable = "z" if time == "discrete" else "s"
    if _has_states(system):
        return problem("transfer_function", {**_matrices(system), "time": time or "continuous"}).key()[ONLY]
    if hasattr(system, "gain"):
        above, below = _factors(system.zeros, variable), _factors(system.poles, variable)
        return "*".join([_number(system.gain), *above]) + (f"/({'*'.join(below)})" if below else "")
    if not hasattr(system, "num"):
        raise InputError("A system must be linear, with at least one state or with a transfer function.")
    if isinstance(system.num, list):
        pairs = [list(zip(*row, strict=True)) for row in zip(system.num, system.den, strict=True)]
    else:  # SciPy has a row for each output, over one denominator
        pairs = [[(row, system.den)] for row in (system.num if system.num.ndim == 2 else [system.num])]
    rows = [[f"({_polynomial(n, variable)})/({_polynomial(d, variable)})" for n, d in row] for row in pairs]
    return _grid(rows)


def _time(system: Any) -> str | None:
    """A dt of None is continuous time in SciPy, and leaves it open in python-control."""
    return (
        "discrete"
        if system.dt
        else None
        if system.dt is None and hasattr(system, "isctime")
        else "continuous"
    )


def _has_states(system: Any) -> bool:
    return hasattr(system, "A") and system.A.size > 0


def _matrices(system: Any) -> dict[str, str]:
    held = {name: getattr(system, name) for name in "ABCD"}
    return {
        name: _grid([list(map(_number, row)) for row in matrix])
        for name, matrix in held.items()
        if matrix.size and (name != "D" or matrix.any())
    }


def _grid(rows: list[list[str]]) -> str:
    text = "; ".join(", ".join(row) for row in rows)
    return text if len(rows) == len(rows[0]) == 1 else f"[{text}]"


def _factors(roots: Iterable[Any], variable: str) -> list[str]:
    return [f"({_polynomial([1, -root], variable)})" for root in roots]


def _polynomial(coefficients: Iterable[Any], variable: str) -> str:
    terms = []
    for power, coefficient in enumerate(reversed(list(coefficients))):
        number, letter = _number(coefficient), variable if power == 1 else f"{variable}^{power}"
        if coefficient and power and number in ("1", "-1"):
            terms.append(number[:-1] + letter)
        elif coefficient:
            terms.append(f"{number}*{letter}" if power else number)
    return " + ".join(reversed(terms)).replace("+ -", "- ") or "0"


def _number(value: Any) -> str:
    """The shortest decimal that gives this float, in its own precision: 0.1 is a tenth."""
    if not isfinite(value):
        raise InputError(f"The system holds {value}, which is not a finite number.")
    if value.imag:
        return f"({_number(value.real)} + {_number(value.imag)}*i)".replace("+ -", "- ")
    return str(value.real).removesuffix(".0") if value else "0"
