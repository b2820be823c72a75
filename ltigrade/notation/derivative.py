"""Derivatives of formulas, for f(A) at a repeated eigenvalue."""

from ltigrade.algebra.limits import spend
from ltigrade.errors import InputError
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Call, Name, Neg, Node, Number, Power, Product, Quotient, Sum, walk

_ZERO, _ONE = Number("0"), Number("1")
_RULES = {
    "exp": "exp({u})", "sin": "cos({u})", "cos": "-sin({u})", "sinh": "cosh({u})", "cosh": "sinh({u})",
    "tan": "1/cos({u})^2", "tanh": "1/cosh({u})^2", "log": "1/{u}", "sqrt": "1/(2*sqrt({u}))",
    "atan": "1/(1 + {u}^2)", "asin": "1/sqrt(1 - {u}^2)", "acos": "-(1/sqrt(1 - {u}^2))",
    "abs": "{u}/abs({u})",
}  # fmt: skip


def _sum(terms: list[Node]) -> Node:
    kept = [term for term in terms if term != _ZERO]
    return Sum(tuple(kept)) if len(kept) > 1 else kept[0] if kept else _ZERO


def _product(*factors: Node) -> Node:
    flat = [
        part for factor in factors for part in (factor.factors if isinstance(factor, Product) else (factor,))
    ]
    if _ZERO in flat:
        return _ZERO
    negative = sum(isinstance(factor, Neg) for factor in flat) % 2
    bare = [factor.operand if isinstance(factor, Neg) else factor for factor in flat]
    kept = sorted(
        (f for f in bare if f != _ONE), key=lambda f: (not isinstance(f, Number), not isinstance(f, Name))
    )
    product = Product(tuple(kept)) if len(kept) > 1 else kept[0] if kept else _ONE
    return Neg(product) if negative else product


def _lowered(base: Node, exponent: Node) -> Node:
    if isinstance(exponent, Number) and exponent.text.isdigit() and len(exponent.text) < 20:
        n = int(exponent.text) - 1
        return _ZERO if n < 0 else _ONE if n == 0 else base if n == 1 else Power(base, Number(str(n)))
    return Power(base, Sum((*(exponent.terms if isinstance(exponent, Sum) else (exponent,)), Neg(_ONE))))


def differentiate(node: Node, variable: str) -> Node:
    def slope(of: Node) -> Node:
        spend(10)
        match of:
            case Name(name=name, subscript=None) if name == variable:
                return _ONE
            case Neg(operand):
                return _product(Neg(_ONE), slope(operand))
            case Sum(terms):
                return _sum([slope(term) for term in terms])
            case Product(factors):
                spend(len(factors) ** 2)
                return _sum(
                    [_product(*factors[:n], slope(f), *factors[n + 1 :]) for n, f in enumerate(factors)]
                )
            case Quotient(top, bottom):
                below = _product(Neg(top), slope(bottom))
                first = _ZERO if (above := slope(top)) == _ZERO else Quotient(above, bottom)
                return _sum([first, _ZERO if below == _ZERO else Quotient(below, Power(bottom, Number("2")))])
            case Power(base, exponent):
                through_base = _product(exponent, slope(base), _lowered(base, exponent))
                return _sum([through_base, _product(slope(exponent), Call("log", (base,)), of)])
            case Call(name, (argument,)) if name in _RULES:
                return _product(slope(argument), formula(_RULES[name], u=argument))
        if any(isinstance(part, Name) and part.name == variable for part in walk(of)):
            raise InputError(
                "This function cannot be differentiated. Write it with exp, log, sin, cos and powers."
            )
        return _ZERO

    return slope(node)
