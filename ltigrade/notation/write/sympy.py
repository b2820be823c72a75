"""Our tree as a SymPy expression and back, and derivatives by way of it.

SymPy is slow to load, so import this module where it is used. It is for givens and keys, never for answers.
"""

from collections.abc import Callable, Mapping
from functools import reduce
from math import log2
from operator import add
from typing import TypeAlias

import sympy
from flint import fmpq

from ltigrade.algebra.limits import MAX_BITS, spend, too_many_digits
from ltigrade.errors import InputError, PastLimit
from ltigrade.notation.evaluate import Evaluator
from ltigrade.notation.express import express
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.tree import (
    Call,
    Grid,
    Items,
    Name,
    Neg,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    children,
    spelling,
    walk,
)
from ltigrade.notation.write.plain import to_plain

Expression: TypeAlias = sympy.Basic
_Functions: TypeAlias = Mapping[str, Callable[..., Expression]]

MAX_DERIVATIVE = 20_000  # symbols in a derivative, as estimated before SymPy is asked for it

_CONSTANTS = {"e": sympy.E, "i": sympy.I, "pi": sympy.pi, "infinity": sympy.oo}
_SMOOTH = {
    name: getattr(sympy, name)
    for name in ("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "asin",
                 "acos", "atan", "acot")
}  # fmt: skip
_OTHERS = {
    "abs": sympy.Abs, "arg": sympy.arg, "atan2": sympy.atan2, "re": sympy.re, "im": sympy.im,
    "conj": sympy.conjugate, "floor": sympy.floor, "ceil": sympy.ceiling, "max": sympy.Max, "min": sympy.Min,
    "factorial": sympy.factorial, "binomial": sympy.binomial, "sign": sympy.sign, "delta": sympy.DiracDelta,
}  # fmt: skip
_NAMES = {theirs: ours for ours, theirs in (_CONSTANTS | _SMOOTH | _OTHERS).items()}
_FUNCTIONS: _Functions = _SMOOTH | _OTHERS | {
    "power": pow,
    "group": lambda u: u,
    "number": lambda exact, numeral: exact,
    "sqrt": sympy.sqrt,
    "cbrt": lambda u: sympy.real_root(u, 3),
    "sign": lambda u: sympy.sign(sympy.re(u) if u.is_number else u),
    "step": lambda u: sympy.Heaviside(u, 1),
    "det": lambda u: _matrix(u).det(),
    "trace": lambda u: _matrix(u).trace(),
    "inv": lambda u: u**-1,
    "transpose": lambda u: u.T if u.is_Matrix else u,
    "diag": lambda *blocks: sympy.ImmutableMatrix(sympy.diag(*blocks)),
}  # fmt: skip


def _matrix(value: Expression) -> Expression:
    return value if value.is_Matrix else sympy.ImmutableMatrix([[value]])


def _check_digits(name: str, arguments: list[Expression]) -> None:
    """SymPy works out 9^9^9, (2x)^(10^9) and exp(10^9·log 2) at once, however long that takes."""
    numbers = [argument.atoms(sympy.Rational) for argument in arguments]
    if name == "exp":
        numbers.insert(0, {n for log in arguments[0].atoms(sympy.log) for n in log.atoms(sympy.Rational)})
    bits = sum(log2(max(abs(n.p), n.q)) for n in numbers[0]) + arguments[0].is_Matrix
    if bits and max(map(abs, numbers[-1]), default=0) > MAX_BITS / bits:
        raise too_many_digits()


def _built(node: Node, functions: _Functions) -> Expression:
    parts = [_built(child, functions) for child in children(node)]
    match node:
        case Number():
            value = Evaluator()(node)
            assert isinstance(value, fmpq)
            return functions["number"](sympy.Rational(int(value.p), int(value.q)), node)
        case Name("I", subscript=Number()) | Call("eye" | "zeros" | "ones"):
            return _built(express(Evaluator()(node)), functions)
        case Name():
            return _CONSTANTS.get(spelling(node)) or sympy.Symbol(spelling(node))
        case Neg():
            return -parts[0]
        case Sum():
            return reduce(add, parts) if parts[0].is_Matrix else sympy.Add(*parts)
        case Product():
            if not any(part.is_Matrix for part in parts):
                return sympy.Mul(*parts)
            return reduce(lambda a, b: c[0] if (c := a * b).is_Matrix and c.shape == (1, 1) else c, parts)
        case Quotient():
            return parts[0] * parts[1] ** -1
        case Power():
            _check_digits("power", parts)
            return functions["power"](*parts)
        case Call("log10" | "log2" as name):
            return functions["log"](parts[0]) / functions["log"](int(name.removeprefix("log")))
        case Call(name) if name in functions:
            if name in ("exp", "factorial", "binomial"):
                _check_digits(name, parts)
            if name in ("re", "im", "conj") and parts[0].is_Matrix:
                return parts[0].applyfunc(functions[name])
            return functions[name](*parts)
        case Grid(rows):
            cells = map(_matrix, parts)
            joined = sympy.ImmutableMatrix
            return joined.vstack(*(joined.hstack(*(next(cells) for _ in row)) for row in rows))
        case Items():
            return sympy.Tuple(*parts)
    raise InputError(f"{to_plain(node)} has no value that SymPy could hold.")


def to_sympy(node: Node, discrete: bool = False, rounded: bool = False) -> Expression:
    """Of a tree that has a value. Decimals become fractions unless `rounded`, and letters plain symbols."""
    floats = (
        {"number": lambda exact, numeral: sympy.Float(exact) if numeral.is_decimal else exact}
        if rounded
        else {}
    )
    pulse = {"delta": lambda u: sympy.KroneckerDelta(u, 0)} if discrete else {}
    return _built(node, {**_FUNCTIONS, **pulse, **floats})


def _is_power(value: Expression) -> bool:
    return value.func in (sympy.Pow, _POWER)


def _product(factors: list[Expression]) -> Node:
    nodes = tuple(from_sympy(factor) for factor in factors if factor != 1)
    return Product(nodes) if len(nodes) > 1 else nodes[0] if nodes else Number("1")


def from_sympy(value: Expression) -> Node:
    """With signs in front and negative powers below a bar."""
    if value.is_Matrix:
        return Grid(tuple(tuple(map(from_sympy, row)) for row in value.tolist()))
    if value.is_Add:
        return Sum(tuple(map(from_sympy, value.as_ordered_terms())))
    coefficient, rest = value.as_coeff_Mul(rational=True)
    if coefficient < 0:
        return Neg(from_sympy(-value))
    if value.is_Integer:
        return express(fmpq(value.p))
    factors = [sympy.Integer(coefficient.p), *rest.as_ordered_factors()]
    # Time comes last among the letters, so that x·t becomes 2·t when a value is put in.
    factors.sort(key=lambda factor: (not factor.as_base_exp()[0].is_Atom, factor.has(sympy.Symbol("t"))))
    below = [f for f in factors if _is_power(f) and f.args[1].is_Rational and f.args[1] < 0]
    if below or coefficient.q > 1:
        bottom = [sympy.Integer(coefficient.q), *(factor**-1 for factor in below)]
        return Quotient(_product([factor for factor in factors if factor not in below]), _product(bottom))
    if value.is_Mul:
        return _product(factors)
    if value.is_Symbol or value in _NAMES:
        return express_symbol(_NAMES.get(value) or value.name)
    parts = tuple(map(from_sympy, value.args)) if value.is_Pow or value.is_Function else ()
    if _is_power(value):
        return Call("sqrt", parts[:1]) if value.args[1] == sympy.S.Half else Power(parts[0], parts[1])
    if value.func is _DIRECTION:
        return Quotient(parts[0], Call("abs", parts))
    if value.func in _UNWORKED.values():
        return Call(value.func.__name__, parts)
    if value.func is sympy.Heaviside and value.args[1] == 1:
        return Call("step", parts[:1])
    if value.func is sympy.KroneckerDelta:
        return Call("delta", (from_sympy(value.args[1] - value.args[0]),))
    if value.func in _NAMES and not (value.func is sympy.DiracDelta and len(parts) > 1):
        return Call(_NAMES[value.func], parts)
    raise InputError(f"SymPy's {value.func.__name__} has no counterpart in this notation.")


def _unworked(name: str, *slopes: Callable[..., Expression], **methods: object) -> Expression:
    """A function that SymPy leaves as it is, with a derivative for each of its arguments or with none."""

    def fdiff(call: Expression, argindex: int = 1) -> Expression:
        if not slopes:
            raise InputError(
                f"{name}(…) cannot be differentiated. Write f with exp, log, sin, cos and powers."
            )
        return slopes[argindex - 1](*call.args)

    return type(name, (sympy.Function,), {"fdiff": fdiff, "is_number": False, **methods})


def _slope(function: Callable[[Expression], Expression]) -> Callable[[Expression], Expression]:
    """SymPy's own rule for a function, in unworked functions."""
    u = sympy.Symbol("u")
    return lambda at: _built(from_sympy(function(u).diff(u)), _UNWORKED).xreplace({u: at})


def _power(u: Expression, p: Expression) -> Expression:
    return u**p if p.is_Integer else _POWER(u, p)


# SymPy's own functions take unbounded time to examine arguments such as those of sinh((x + 1)^200). And two
# of its rules fail at 0, where an eigenvalue may lie: |x| gets the slope sign(0) = 0, and xᵏ gets k·xᵏ/x.
_DIRECTION = _unworked("direction")
_POWER: Expression = _unworked(
    "power",
    lambda u, p: p * _power(u, p - 1),
    lambda u, p: _UNWORKED["log"](u) * _POWER(u, p),
    _eval_power=lambda f, n: _power(f.args[0], f.args[1] * n) if f.args[1].is_Rational else None,
)
_UNWORKED: _Functions = {
    **_FUNCTIONS,
    **{name: _unworked(name, _slope(function)) for name, function in _SMOOTH.items()},
    **{name: _unworked(name) for name in (*_OTHERS, "step")},
    # SymPy's 1 + tan² would leave cos² + sin² standing in a key.
    "tan": _unworked("tan", lambda u: _UNWORKED["cos"](u) ** -2),
    "tanh": _unworked("tanh", lambda u: _UNWORKED["cosh"](u) ** -2),
    "abs": _unworked("abs", _DIRECTION),
    "cbrt": _unworked("cbrt", lambda u: _UNWORKED["cbrt"](u) ** -2 / 3),
    "sqrt": lambda u: _POWER(u, sympy.S.Half),
    "power": _power,
}


def differentiate(node: Node, variable: str) -> Node:
    """The result holds for complex values too, if the function is analytic."""
    # The chain rule repeats each part once, and the product rule once for each factor.
    size = sum(
        len([*walk(part)]) * (len(part.factors) if isinstance(part, Product) else 1) for part in walk(node)
    )
    if size > MAX_DERIVATIVE:
        raise PastLimit(f"A derivative here passes the limit of {MAX_DERIVATIVE:,} symbols. Simplify f.")
    spend(size)
    return from_sympy(_built(node, _UNWORKED).diff(sympy.Symbol(variable)))
