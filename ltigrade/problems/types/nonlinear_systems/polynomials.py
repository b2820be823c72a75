"""A model's conditions as polynomials over the rationals.

Each function of the states becomes an unknown of its own, and each number that is not rational a letter with
a known value. So factoring and elimination are exact, and only the test for zero looks at the values.
"""

from __future__ import annotations

from functools import reduce
from math import prod
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ltigrade.algebra.limits import cost, spend
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, as_integer, bits, is_zero, whole_power
from ltigrade.algebra.numbers.symbolic import Symbolic
from ltigrade.errors import InputError
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.tree import Call, Neg, Node, Power, Product, Quotient, Sum, letters_in, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.types.nonlinear_systems.model import NonlinearModel, is_nothing

MAX_DEGREE = 12
MAX_CALLS = 8
_ANGULAR = ("sin", "cos", "tan")
FUNCTIONS = (*_ANGULAR, "sqrt", "abs", "exp", "log", "tanh", "atan")

Powers: TypeAlias = tuple[int, ...]
_Ratio: TypeAlias = tuple[fmpq_mpoly, fmpq_mpoly]


def unproved(reason: str) -> InputError:
    return InputError(
        f"No list of the equilibria could be proved complete: {reason}. Simplify f, or give a point and ask "
        "for the linearization."
    )


class Link(NamedTuple):
    """The unknowns for a function's argument and for its value. A sine has its cosine beside it."""

    function: str
    argument: int
    results: tuple[int, ...]


class Constants:
    """The generators from `first` on, and their values."""

    def __init__(self, ring: fmpq_mpoly_ctx, first: int, values: tuple[Scalar, ...] = ()) -> None:
        self.ring, self.first, self.values = ring, first, values

    def copy(self) -> Constants:
        return Constants(self.ring, self.first, self.values)

    def letter(self, value: Scalar) -> fmpq_mpoly:
        if type(value) is fmpq or is_zero(value):
            return self.ring.constant(value if type(value) is fmpq else 0)
        known = [repr(x) if type(x) is Symbolic else x for x in self.values]
        place = next(
            (n for n, x in enumerate(known) if x is value or (type(x) is str and x == repr(value))),
            len(known),
        )
        if self.first + place >= self.ring.nvars():
            raise unproved("it has too many irrational numbers and parameters")
        self.values += (value,) * (place == len(known))
        return self.ring.gen(self.first + place)

    def _grouped(self, polynomial: fmpq_mpoly) -> dict[Powers, dict[Powers, fmpq]]:
        spend(5 * len(polynomial))
        groups: dict[Powers, dict[Powers, fmpq]] = {}
        for powers, c in polynomial.terms():
            whole = tuple(map(int, powers))
            groups.setdefault(whole[: self.first], {})[whole[self.first :]] = c
        return groups

    def _value(self, terms: dict[Powers, fmpq]) -> Scalar:
        value: Scalar = ZERO
        for powers, c in terms.items():
            value += prod(
                (whole_power(x, n) for x, n in zip(self.values, powers, strict=False) if n), start=c
            )
        return ZERO if is_nothing(value) else value

    def coefficients(self, polynomial: fmpq_mpoly) -> dict[Powers, Scalar]:
        """By the powers of the unknowns, for a polynomial that is `cleaned`."""
        return {powers: self._value(terms) for powers, terms in self._grouped(polynomial).items()}

    def cleaned(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Without terms whose coefficient has the value 0, and without a constant factor that all share."""
        if any(n > 0 for n in polynomial.degrees()[self.first :]):
            none, kept = (0,) * self.first, self.ring.constant(0)
            shared = kept
            for powers, terms in self._grouped(polynomial).items():
                if not is_zero(value := self._value(terms)):
                    c = self.ring.from_dict({none + rest: c for rest, c in terms.items()})
                    c = self.letter(value) if type(value) is fmpq else c
                    kept += c * self.ring.from_dict({powers + (0,) * (self.ring.nvars() - self.first): 1})
                    shared = shared.gcd(c)
            polynomial = kept / shared if not kept.is_zero() else kept
        if polynomial.is_zero():
            return polynomial
        spend(len(polynomial) * cost(max(map(bits, polynomial.coeffs()))))
        return polynomial / reduce(fmpq.gcd, polynomial.coeffs(), ZERO)


def _product(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    sizes = [max(map(bits, p.coeffs()), default=0) for p in (first, second)]
    spend(1 + len(first) * len(second) * cost(sum(sizes)))
    return first * second


class Polynomials:
    """The generators are the functions' unknowns, the states, a counter for each function, and constants."""

    def __init__(self, model: NonlinearModel) -> None:
        self.model, conditions = model, model.conditions
        nodes = [node for tree in conditions for node in walk(tree)]
        calls = {to_plain(node) for node in nodes if isinstance(node, Call | Power) and self._is_call(node)}
        if len(calls) > MAX_CALLS:
            raise unproved(f"f holds more than {MAX_CALLS} functions of the states")
        self.states = range(3 * len(calls), 3 * len(calls) + len(model.states))
        self.counters = range(self.states.stop, self.states.stop + len(calls))
        spare = (
            sum(type(x) is not fmpq for x in model.values.values()) + 3 * len(calls) + len(model.states) + 12
        )
        self.ring = fmpq_mpoly_ctx.get(("v", self.counters.stop + spare), "lex")
        self.constants = Constants(self.ring, self.counters.stop)
        self.names: dict[int, Node] = dict(zip(self.states, map(express_symbol, model.states), strict=True))
        self.links: list[Link] = []
        self.definitions: list[fmpq_mpoly] = []  # of the links' arguments
        self.divisors: list[fmpq_mpoly] = []
        self._linked: dict[tuple[str, str], Link] = {}
        self._angles = [
            (node.arguments[0], *self._argument(node.arguments[0]))
            for node in nodes
            if isinstance(node, Call) and node.name in _ANGULAR and self._is_call(node)
            if not any(
                isinstance(inner, Call | Power) and self._is_call(inner) for inner in walk(node.arguments[0])
            )
        ]
        self.equations = [self._ratio(tree)[0] for tree in conditions]

    def _moves(self, node: Node) -> bool:
        return not letters_in(node).isdisjoint(self.model.states)

    def _is_call(self, node: Call | Power) -> bool:
        if isinstance(node, Call) or not self._moves(node) or self._moves(node.exponent):
            return self._moves(node)
        return as_integer(self._number(node.exponent)) is None

    def _number(self, node: Node) -> Scalar:
        try:
            return self.model.value(node)
        except ZeroDivisionError:
            raise InputError(
                "The givens hold a number that is complex or has no value. Make them real."
            ) from None

    def _ratio(self, node: Node) -> _Ratio:
        one = self.ring.constant(1)
        match node:
            case Neg(operand):
                top, bottom = self._ratio(operand)
                return -top, bottom
            case Sum(parts) if self._moves(node):
                return reduce(self._added, map(self._ratio, parts))
            case Product(parts):
                return reduce(self._multiplied, map(self._ratio, parts))
            case Quotient(above, below):
                return self._multiplied(self._ratio(above), self._raised(self._ratio(below), -1))
            case _ if not self._moves(node):
                return self.constants.letter(self._number(node)), one
            case Power(base, exponent) if not self._moves(exponent):
                if (halves := as_integer(2 * self._number(exponent))) is not None:
                    return (
                        self._raised(self._call("sqrt", base), halves)
                        if halves % 2
                        else self._raised(self._ratio(base), halves // 2)
                    )
            case Call(name, (argument,)) if name in FUNCTIONS:
                return self._call(name, argument)
            case _ if (name := to_plain(node)) in self.model.states:
                return self.ring.gen(self.states[self.model.states.index(name)]), one
        raise unproved(f"{to_plain(node)[:60]} is not built from whole powers and {', '.join(FUNCTIONS)}")

    def _lowest(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> _Ratio:
        spend(20 * (len(top) + len(bottom)))
        if any(
            sum(powers[: self.constants.first]) > MAX_DEGREE for p in (top, bottom) for powers in p.monoms()
        ):
            raise unproved(f"f passes the limit of degree {MAX_DEGREE}")
        shared = top.gcd(bottom)
        return top / shared, bottom / shared

    def _added(self, a: _Ratio, b: _Ratio) -> _Ratio:
        return self._lowest(_product(a[0], b[1]) + _product(b[0], a[1]), _product(a[1], b[1]))

    def _multiplied(self, a: _Ratio, b: _Ratio) -> _Ratio:
        return self._lowest(_product(a[0], b[0]), _product(a[1], b[1]))

    def _raised(self, base: _Ratio, n: int) -> _Ratio:
        if abs(n) > MAX_DEGREE:
            raise unproved(f"f passes the limit of degree {MAX_DEGREE}")
        if n < 0:
            if self.constants.cleaned(base[0]).is_zero():
                raise InputError("The given f divides by zero. Check it.")
            self.divisors.append(base[0])
            base = base[1], base[0]
        return reduce(self._multiplied, [base] * abs(n), (self.ring.constant(1),) * 2)

    def _argument(self, node: Node) -> _Ratio:
        top, bottom = self._ratio(node)
        if any(n > 0 for n in bottom.degrees()[: self.constants.first]):
            raise unproved(f"a function is taken of the fraction {to_plain(node)[:60]}")
        return top / bottom.leading_coefficient(), bottom / bottom.leading_coefficient()

    def _link(self, function: str, argument: _Ratio, node: Node) -> Link:
        if (key := (function, str(argument))) not in self._linked:
            first = 3 * len(self.links)
            results = (first + 1, first + 2) if function == "sin" else (first + 1,)
            self.names |= {first: node, first + 1: Call(function, (node,)), first + 2: Call("cos", (node,))}
            self._linked[key] = Link(function, first, results)
            self.links.append(self._linked[key])
            self.definitions.append(self.ring.gen(first) * argument[1] - argument[0])
        return self._linked[key]

    def _call(self, name: str, node: Node) -> _Ratio:
        one, (top, bottom) = self.ring.constant(1), self._argument(node)
        if name not in _ANGULAR:
            return self.ring.gen(self._link(name, (top, bottom), node).results[0]), one
        # sin 2x beside sin x or cos(-x) is written in the sine and cosine of one angle.
        count, unit = 1, node
        for angle, other, below in self._angles if not top.is_zero() else ():
            ratio = top.leading_coefficient() / other.leading_coefficient() if not other.is_zero() else ZERO
            is_finer = abs(ratio) > abs(count) or (ratio == -count and other.leading_coefficient() > 0)
            if is_finer and below == bottom and top == other * ratio and ratio.q == 1:
                count, unit = int(ratio.p), angle
        if abs(count) > MAX_DEGREE:
            raise unproved(f"f passes the limit of degree {MAX_DEGREE}")
        s, c = map(self.ring.gen, self._link("sin", (top / count, bottom), unit).results)
        sine, cosine = one * 0, one
        for _ in range(abs(count)):
            sine, cosine = sine * c + cosine * s, cosine * c - sine * s
        sine = sine if count > 0 else -sine
        if name == "tan":
            return self._multiplied((sine, one), self._raised((cosine, one), -1))
        return sine if name == "sin" else cosine, one
