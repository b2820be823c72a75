"""Checking with SymPy and mpmath that the equations shown in a worked solution are true."""

import sympy as sp

from ltigrade.notation.tree import (
    Call,
    Grid,
    Name,
    Neg,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    walk,
)
from ltigrade.problems.solutions.solution import Display

_FUNCTIONS = {
    "exp": sp.exp, "sqrt": sp.sqrt, "log": sp.log, "sin": sp.sin, "cos": sp.cos, "tan": sp.tan,
    "sinh": sp.sinh, "cosh": sp.cosh, "atan": sp.atan, "atan2": sp.atan2, "abs": sp.Abs, "arg": sp.arg,
    "re": sp.re, "im": sp.im, "conj": sp.conjugate, "binomial": sp.binomial, "factorial": sp.factorial,
    "delta": lambda x: sp.Integer(x == 0), "step": lambda x: sp.Heaviside(x, 1), "group": lambda x: x,
    "det": lambda m: m.det(), "trace": lambda m: m.trace(), "transpose": lambda m: m.T,
    "adj": lambda m: m.adjugate(), "rank": lambda m: sp.Integer(m.rank()), "diag": sp.diag,
}  # fmt: skip
_POINTS = [
    {"t": sp.Rational(37, 10), "k": sp.Integer(k), "s": sp.Rational(23, 7), "z": sp.Rational(31, 9)}
    for k in (4, 7)
]


class NotExplicit(Exception):
    pass


def value(node, names):
    """A formula's value in SymPy, where `names` gives every letter in it."""
    match node:
        case Number():
            return sp.Rational(node.text)
        case Name(name, _, None) if name in (known := {"i": sp.I, "pi": sp.pi, "e": sp.E} | names):
            return known[name]
        case Neg(operand):
            return -value(operand, names)
        case Sum(parts) | Product(parts):
            total, *rest = (value(part, names) for part in parts)
            for part in rest:
                total = total + part if isinstance(node, Sum) else total * part
            return total
        case Quotient(top, bottom):
            return value(top, names) * value(bottom, names) ** -1
        case Power(base, exponent):
            return value(base, names) ** value(exponent, names)
        case Grid(rows):
            return sp.Matrix([[value(cell, names) for cell in row] for row in rows])
        case Call(name, arguments) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*(value(argument, names) for argument in arguments))
    raise NotExplicit


def _numbers(node, names):
    try:
        result = value(node, names)
    except NotExplicit:
        return None
    return [complex(sp.N(x, 25)) for x in (result if isinstance(result, sp.MatrixBase) else [result])]


def _holds_variable(node):
    return any(isinstance(part, Name) and part.name in _POINTS[0] for part in walk(node))


def assert_steps_true(solution, **names):
    """Compare the explicit sides of every displayed `=` chain, and return how many pairs were compared.

    Keyword arguments give values to more letters, such as A or a parameter. A side that depends on
    t, k, s or z is compared only with others that do: `s^2 + 3s + 2 = 0` is an equation to solve.
    """
    compared = 0
    displays = [block for step in solution.steps for block in step.blocks if isinstance(block, Display)]
    for relation in (n for block in displays for n in walk(block.formula) if isinstance(n, Relation)):
        decimals = any(isinstance(n, Number) and n.is_decimal for n in walk(relation))
        for point in _POINTS if _holds_variable(relation) else _POINTS[:1]:
            last = {}
            for sign, side in zip(("=", *relation.signs), relation.sides, strict=True):
                last = last if sign in ("=", "~") else {}
                if (now := _numbers(side, point | names)) is None or (
                    isinstance(side, Name) and side.name in point
                ):
                    continue
                if (before := last.get(_holds_variable(side))) is not None:
                    if len(before) != len(now) and not (any(before) and any(now)):
                        before, now = [max(map(abs, before))], [max(map(abs, now))]
                    slack = (1e-3 if decimals else 1e-12) * max(1, *map(abs, before))
                    assert all(abs(a - b) <= slack for a, b in zip(before, now, strict=True)), relation
                    compared += 1
                last[_holds_variable(side)] = now
    return compared
