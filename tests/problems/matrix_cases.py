"""Matrices of every kind that a user may bring, and SymPy as the oracle for them."""

import re

import sympy

from ltigrade.grading.options import Options
from ltigrade.grading.result import Result
from ltigrade.problems.problem import Problem, problem
from tests.problems.solved import true_solutions

EIGHT = (
    "[2 1 0 0 0 0 0 1; 1 2 1 0 0 0 0 0; 0 1 3 1 0 0 0 0; 0 0 1 2 1 0 0 0;"
    " 0 0 0 1 2 1 0 0; 0 0 2 0 1 2 1 0; 0 0 0 0 0 1 2 1; 0 3 0 0 0 0 1 2]"
)
INVERTIBLE = {
    "one by one": "[-4]",
    "two by two": "[0 1; -2 -3]",
    "three by three": "[2 4 1; 3 0 2; 2 0 3]",
    "four by four": "[1 2 0 -1; 3 1 2 2; -2 1 1 0; 2 2 -1 3]",
    "five by five": "[0 2 1 0 1; 1 1 0 2 0; 2 0 1 1 1; 0 1 1 3 0; 1 0 2 0 1]",
    "eight by eight": EIGHT,
    "triangular": "[2 1 4; 0 3 5; 0 0 -1]",
    "decimals": "[0.5 0.1 0; 0.25 -1.5 2; 1 0 0.2]",
    "surds": "[sqrt(2), 1; 1, sqrt(3)]",
    "complex": "[1+i, 2, 0; i, 1, 1; 0, 3, -i]",
    "parameters": "[a, 1, 0; 1, a, 1; 0, c, 2]",
}
DIAGONALIZABLE = {
    "one by one": "[-4]",
    "distinct": "[0 1; -2 -3]",
    "pair": "[-6 2 0; -13 4 0; 8 -3 -1]",
    "repeated": "[-2 2 -3; 2 1 -6; -1 -2 0]",
    "scalar": "[3 0; 0 3]",
    "singular": "[1 2 3; 2 4 6; 1 1 1]",
    "decimals": "[0.9 0.2; 0.1 0.8]",
    "fibonacci": "[1 1; 1 0]",
    "biquadratic": "[0 0 1 0; 0 0 0 1; -2 1 0 0; 1 -1 0 0]",
    "complex": "[1, i; -i, 1]",
    "parameters": "[sigma, omega; -omega, sigma]",
    "cubic": "[0 1 0; 0 0 1; -1 -2 -1]",
    "eight by eight": EIGHT,
}
DEFECTIVE = {
    "chain": "[-2 1; -1 0]",
    "chain and eigenvector": "[-2 2 1; -6 5 2; 3 -2 0]",
    "long chain": "[0 1 0; 0 0 1; -1 -3 -3]",
    "two chains": "[3 -1 0 0; 1 1 0 0; 0 0 3 1; 0 0 -1 1]",
    "chain of pairs": "[0 1 0 0; 0 0 1 0; 0 0 0 1; -1 0 -2 0]",
    "five by five": "[1 1 0 0 0; -1 3 0 0 0; 0 1 2 0 0; 0 0 0 0 1; 1 0 0 -1 0]",
    "parameter lambda": "[lambda, 2; 0, lambda]",
}


def oracle(text: str) -> sympy.Basic:
    """Our plain form, or a test's own text, as SymPy reads it."""
    if text.startswith("["):
        rows = text.strip("[]").split(";")
        return sympy.Matrix(
            [[oracle(x) for x in (row.split(",") if "," in text else row.split())] for row in rows]
        )
    names = {
        name: sympy.Symbol(name, real=True) for name in re.findall(r"[a-z]+", text.replace("lambda", "lam"))
    }
    names |= {"i": sympy.I, "sqrt": sympy.sqrt}
    return sympy.sympify(text.replace("lambda", "lam"), locals=names, rational=True)


def column(text: str) -> sympy.Matrix:
    return sympy.Matrix([oracle(entry) for entry in text.strip("[]").split(";")])


def vectors(text: str) -> list[sympy.Matrix]:
    return [column(vector) for vector in re.findall(r"\[.*?\]", text)]


def vanishes(value: sympy.Basic, tolerance: float = 1e-25) -> bool:
    """Whether a scalar or a matrix is 0, with its parameters at arbitrary numbers."""
    entries = list(value) if isinstance(value, sympy.MatrixBase) else [value]
    point = {s: sympy.Rational(7 + 3 * n, 11) for n, s in enumerate(sorted(value.free_symbols, key=str))}
    return all(abs(sympy.N(entry.subs(point), 40)) < tolerance for entry in entries)


def worked(type_name: str, *, equations: bool = True, **given: str) -> Problem:
    """The problem, once its key has been marked correct and every method's steps have been found true."""
    made = problem(type_name, given)
    true_solutions(made, equations=equations)
    return made


def marked(type_name: str, answer: str | dict[str, str], **given: str) -> Result:
    return problem(type_name, given).check(answer, Options())
