"""Matrices of every kind that a user may bring, and our plain form evaluated without our algebra."""

import cmath
import math
import re

import numpy as np

from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import Problem, problem
from ltigrade.problems.solutions.solution import Display, Solution
from tests.problems.solved import true_solutions

MATRICES = {
    "scalar": "[-3]",
    "zero": "[0, 0; 0, 0]",
    "distinct": "[0, 1; -2, -3]",
    "complex pair": "[-11, 26; -4, 9]",
    "defective": "[0, 4; -1, 4]",
    "singular": "[1, 1; 2, 2]",
    "nilpotent": "[0, 1, 2; 0, 0, 3; 0, 0, 0]",
    "triangular": "[-2, 1, 5; 0, 0, -3; 0, 0, 0]",
    "lower triangular": "[1, 0; 3, 1/2]",
    "Jordan form": "[2, 1, 0; 0, 2, 0; 0, 0, -1]",
    "long chain": "[-8, 9, -3; -4, 4, -2; 2, -3, -2]",
    "repeated": "[2, 1, 1; 1, 2, 1; 1, 1, 2]",
    "mixed": "[1, 1, -2; 4, 1, -6; 2, 1, -3]",
    "repeated pair": "[0, 1, 1, 0; -1, 0, 0, 1; 0, 0, 0, 1; 0, 0, -1, 0]",
    "decimals": "[0.7, 0.3; 0.1, 0.5]",
    "Fibonacci": "[1, 1; 1, 0]",
    "surd pair": "[0, 1; -1, -1]",
    "complex entries": "[i, 1; 0, 1 + i]",
    "parameter block": "[a, 1; 0, a]",
    "parameter rotation": "[sigma, omega; -omega, sigma]",
    "irreducible cubic": "[0, 1, 0; 0, 0, 1; 1, 1, 0]",
}
PARAMETERS = {"a": -0.7, "sigma": -0.4, "omega": 1.3, "T": 0.3, "b": 0.9, "m": 1.7}

_NAMES = {
    **{name: getattr(cmath, name) for name in ("exp", "sin", "cos", "sqrt", "log", "atan")},
    "i": 1j,
    "pi": math.pi,
    "e": math.e,
    "atan2": math.atan2,
    "abs": abs,
    "delta": lambda k: float(k == 0),
    "step": lambda k: float(k >= 0),
}


def evaluated(text: str, **values: float) -> np.ndarray:
    """A matrix or a list in the plain form, as floating-point numbers."""
    rows = ", ".join(f"[{row}]" for row in re.sub(r"^\[|\]$", "", text).split(";"))
    return np.array(eval(f"[{rows.replace('^', '**')}]", _NAMES | PARAMETERS | values), dtype=complex)


def assert_close(text: str, due: np.ndarray, **values: float) -> None:
    """A key with no closed form is printed to six digits, and any other is exact."""
    tolerance = 1e-4 if re.search(r"\.\d{4}", text) else 1e-9
    np.testing.assert_allclose(evaluated(text, **values), due, atol=tolerance * max(1, np.abs(due).max()))


def last_result(solution: Solution, symbol: str) -> str:
    """The right side of the last line `symbol = …` before the check."""
    lines = [
        to_plain(b.formula) for step in solution.steps[:-1] for b in step.blocks if isinstance(b, Display)
    ]
    sides = re.split(" [=≈] ", [line for line in lines if re.match(f"{re.escape(symbol)} [=≈] ", line)][-1])
    return sides[-1]


def worked(type_name: str, **given: str) -> tuple[Problem, list[Solution]]:
    """The problem and its solution by every method, once the key passes and all steps are found true."""
    made = problem(type_name, given)
    return made, true_solutions(made)
