"""Whether a function of x has bounded slopes, proved from its formula.

Away from the zeros of its denominators, radicands and the like, a formula is locally Lipschitz. So
it is enough to know its derivative beside those points, and at both ends of the real line.

SymPy's `limit` cannot serve: it leaves the slopes of |sin x| and sin x² far out unevaluated, and its work
cannot be counted.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import reduce
from math import inf
from typing import Literal, NamedTuple

from flint import arb, fmpq

from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import roots
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import NUMERIC
from ltigrade.algebra.numbers.scalars import HALF, ZERO, Scalar, ball, is_real, same, to_complex
from ltigrade.algebra.values import as_matrix, is_number
from ltigrade.errors import InputError, LtigradeError, Undecided
from ltigrade.notation.evaluate import Evaluated, Evaluator, Undefined
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import (
    Call,
    Name,
    Neg,
    Node,
    Power,
    Product,
    Quotient,
    Sum,
    letters_in,
    transform,
    walk,
)
from ltigrade.problems.types.continuous_time.germs import POWER, Germ, Magnitude, NotReal, unknown

_REWRITES = {
    "sqrt": "{u}^(1/2)",
    "cbrt": "{u}^(1/3)",
    "tan": "sin({u})*cos({u})^-1",
    "cot": "cos({u})*sin({u})^-1",
    "sec": "cos({u})^-1",
    "csc": "sin({u})^-1",
    "sinh": "0.5*(e^{u} - e^-{u})",
    "cosh": "0.5*(e^{u} + e^-{u})",
    "tanh": "1 - 2*(e^(2*{u}) + 1)^-1",
    "log10": "log({u})*log(10)^-1",
    "log2": "log({u})*log(2)^-1",
    "max": "0.5*({u} + {v} + abs({u} - {v}))",
    "min": "0.5*({u} + {v} - abs({u} - {v}))",
}
_NOT_REAL = "f has no real value for some x. Use abs(x) to define it on the whole real line."


class Trouble(NamedTuple):
    """Where slopes are unbounded: beside the point `at`, or towards infinity if that is None."""

    at: Scalar | None
    side: int
    growth: Magnitude | None  # of |f′|, in powers of 1/|x - at| or of |x|. None at a jump

    def is_like(self, other: "Trouble") -> bool:
        """Whether it lies at the same place, and grows as fast."""
        if self.at is None or other.at is None:
            together = self.at is other.at and self.side == other.side
        else:
            together = same(self.at, other.at)
        if self.growth is None or other.growth is None:
            return together and self.growth is other.growth
        return together and not self.growth.against(other.growth)


class Slopes(NamedTuple):
    verdict: Literal["globally", "locally", "not"]
    points: list[Scalar]  # that needed a closer look
    trouble: Trouble | None


def holds_x(node: Node) -> bool:
    return "x" in letters_in(node)


def _plainer(node: Node) -> Node:
    """The same in fewer kinds of function, with no x in a quotient and no typed place in a name."""
    match node:
        case Name():
            return Name(node.name, subscript=node.subscript)
        case Quotient(top, bottom) if holds_x(node):
            return Product((top, formula("{u}^-1", u=bottom)))
        case Power(base, exponent) if holds_x(exponent):
            return formula("e^({v}*log({u}))", u=base, v=exponent)
        case Call("step", (u,)):
            return formula("0.5*(1 + {s})", s=Call("sign", (u,)))
        case Call("max" | "min" as name, arguments):
            return reduce(lambda u, v: formula(_REWRITES[name], u=u, v=v), arguments)
        case Call(name, (u,)) if name in _REWRITES and holds_x(u):
            return formula(_REWRITES[name], u=u)
    return node


class SlopeProof:
    """`names` gives the parameters their values."""

    def __init__(self, tree: Node, names: Mapping[str, Scalar]) -> None:
        self.tree = transform(tree, _plainer)
        self.has_every_point = True
        self._typed, self._names = tree, names
        self._value = Evaluator({**names, "x": Rational.variable()})

    def value_at(self, x: Scalar) -> Scalar:
        return _scalar(Evaluator({**self._names, "x": x})(self._typed))

    def conclusion(self) -> Slopes:
        points: list[Scalar] = []
        for point in (point for guard in self._guards() for point in self._zeros(guard)):
            if not any(same(point, known) for known in points):
                points.append(point)
        points.sort(key=lambda point: abs(to_complex(point)))
        doubts: list[LtigradeError] = [] if self.has_every_point else [unknown()]

        def troubles(places: list[tuple[Scalar | None, int]]) -> Iterator[Trouble]:
            for at, side in places:
                try:
                    if trouble := self._steepness(at, side) if side or at is None else self._jump(at):
                        yield trouble
                except NotReal:
                    doubts.insert(0, InputError(_NOT_REAL))
                except Undecided as error:
                    doubts.append(error)

        if trouble := next(troubles([(at, side) for at in points for side in (1, -1, 0)]), None):
            return Slopes("not", points, trouble)
        is_local, far = not doubts, [*troubles([(None, 1), (None, -1)])]
        # One steep end settles it, whatever the other does, provided that f is real there.
        if doubts and not (is_local and far and isinstance(doubts[0], Undecided)):
            raise doubts[0]
        return Slopes("locally" if far else "globally", points, far[0] if far else None)

    def far_slope(self, side: int) -> arb | None:
        """A ball that holds the size of f′ towards one end, where f′ is bounded, if one is known."""
        try:
            return abs(self._germs(None, side)[1].parts()[1])
        except Undecided:
            return None

    def _guards(self) -> Iterator[Node]:
        """The parts whose zeros can spoil the slope."""
        for node in walk(self.tree):
            match node:
                case Power(base, exponent) if holds_x(base):
                    if (n := self._whole(exponent)) is None or n < 0:
                        yield base
                case Call("log" | "sign", (u,)) if holds_x(u):
                    yield u
                case Call(name, arguments) if any(map(holds_x, arguments)):
                    if name not in ("exp", "sin", "cos", "atan", "abs") or len(arguments) > 1:
                        raise Undecided(f"The slopes of {name}(…) cannot be examined. Write f without it.")

    def _whole(self, exponent: Node) -> int | None:
        p = self._value(exponent)
        return int(p) if type(p) is fmpq and p.q == 1 else None

    def _polynomial(self, node: Node) -> Rational | None:
        for part in filter(holds_x, walk(node)):
            if isinstance(part, Call) or (isinstance(part, Power) and self._whole(part.exponent) is None):
                return None
        return Rational.lift(as_matrix(self._value(node))[0, 0])

    def _zeros(self, node: Node) -> list[Scalar]:
        low, high = self._range(node)
        if low > 0 or high < 0 or not holds_x(node):
            return []
        if (fraction := self._polynomial(node)) is not None:
            return _real_zeros(fraction)
        match node:
            case Call("exp"):
                return []
            case Neg(u) | Power(u) | Call("abs" | "atan", (u,)):
                return self._zeros(u)
            case Product(factors):
                return [point for factor in factors for point in self._zeros(factor)]
            case Sum(terms) if all(self._range(term)[0] >= 0 for term in terms):
                return self._zeros(terms[0])
        # One bad point is proof enough, but no number of good ones is.
        self.has_every_point = False
        match node:
            case Call("sin" | "cos" as name, (u,)) if line := self._polynomial(u):
                return _real_zeros(line - (NUMERIC.pi() * HALF if name == "cos" else ZERO))
        return [ZERO]

    def _range(self, node: Node) -> tuple[arb, arb]:
        """Bounds that hold for every real x."""
        if not holds_x(node):
            return self._constant(node), self._constant(node)
        match node:
            case Neg(u):
                low, high = self._range(u)
                return -high, -low
            case Sum(terms):
                lows, highs = zip(*map(self._range, terms), strict=True)
                return sum(lows, arb(0)), sum(highs, arb(0))
            case Product(factors):
                return reduce(_product_range, map(self._range, factors))
            case Call("sin" | "cos" | "sign"):
                return arb(-1), arb(1)
            case Call("exp" | "abs"):
                return arb(0), arb(inf)
            case Power(base, exponent):
                p = self._value(exponent)
                if self._range(base)[0] >= 0 or (type(p) is fmpq and (p.p % 2 == 0 or p.q % 2 == 0)):
                    return arb(0), arb(inf)
        return arb(-inf), arb(inf)

    def _constant(self, node: Node) -> arb:
        value = _scalar(self._value(node))
        if not is_real(value):
            raise InputError("f must be real. Take the imaginary unit out of it.")
        return ball(value).real

    def _germs(self, at: Scalar | None, side: int, held: Node | None = None) -> tuple[Germ, Germ]:
        """f and f′ at x = at + side/w, or at side·w. With `held`, only where that angle is 1 modulo 2π."""
        x = Germ([(Magnitude({POWER: arb(1 if at is None else -1)}), arb(side))])
        x += Germ.constant(0 if at is None else ball(at).real)

        def both(node: Node) -> tuple[Germ, Germ]:
            if not holds_x(node):
                return Germ.constant(self._constant(node)), Germ([])
            match node:
                case Name():
                    return x, Germ.constant(1)
                case Neg(u):
                    return _chained(both(u), lambda g: (g.scaled(-1), Germ.constant(-1)))
                case Sum(terms):
                    return reduce(lambda a, b: (a[0] + b[0], a[1] + b[1]), map(both, terms))
                case Product(factors):
                    return reduce(lambda a, b: (a[0] * b[0], a[0] * b[1] + a[1] * b[0]), map(both, factors))
                case Power(base, exponent):
                    return _chained(both(base), lambda g: _power(g, _scalar(self._value(exponent))))
                case Call(name, (u,)):
                    return _chained(both(u), lambda g: _function(name, g, is_held=u == held))
            raise unknown()

        return both(self.tree)

    def _steepness(self, at: Scalar | None, side: int) -> Trouble | None:
        if self._germs(at, side)[1].is_bounded:
            return None
        calls = (node for node in walk(self.tree) if isinstance(node, Call))
        angles = [call.arguments[0] for call in calls if call.name in ("sin", "cos")]
        for held in (None, *angles):
            if (slope := self._germs(at, side, held)[1]).is_unbounded:
                return Trouble(at, side, slope.bound)
        raise unknown()

    def _jump(self, at: Scalar) -> Trouble | None:
        right, others = self._germs(at, 1)[0], [self._germs(at, -1)[0]]
        # Where the formula is 0/0, as in sin(x)/x, f is taken to fill the gap.
        with suppress(Undefined):
            if is_real(value := self.value_at(at)):
                others.append(Germ.constant(ball(value).real))
        for gap in (right + other.scaled(-1) for other in others):
            if gap.bound is not None and gap.bound.trend >= 0:
                if gap.leading is None:
                    raise unknown()
                return Trouble(at, 0, None)
        return None


def _scalar(value: Evaluated) -> Scalar:
    if isinstance(value, Matrix) or not is_number(value):
        raise InputError("f must have a number as its value. Take the matrix out of it.")
    return value


def _real_zeros(fraction: Rational) -> list[Scalar]:
    return [root for root, _ in roots(fraction.numerator) if is_real(root)]


def _product_range(first: tuple[arb, arb], second: tuple[arb, arb]) -> tuple[arb, arb]:
    corners = [0.0 if a == 0 or b == 0 else float(a) * float(b) for a in first for b in second]
    low, high = min(corners), max(corners)
    # Rounded outwards.
    low, high = low - 1e-12 * abs(low) if low < inf else 0, high + 1e-12 * abs(high) if high > -inf else 0
    return arb(low), arb(high)


def _chained(inner: tuple[Germ, Germ], outer: Callable[[Germ], tuple[Germ, Germ]]) -> tuple[Germ, Germ]:
    value, slope = outer(inner[0])
    return value, slope * inner[1]


def _power(base: Germ, p: Scalar) -> tuple[Germ, Germ]:
    """An odd root of a negative number is real here, as in x^(1/3)."""
    exponent = ball(p).real
    if base.bound is None and exponent > 0:
        return base, base
    if type(p) is fmpq and p.q == 1 and 0 <= p <= 8:
        lower = reduce(Germ.__mul__, [base] * (int(p) - 1), Germ.constant(1))
        return (lower * base if p else lower), lower.scaled(exponent)
    flip = (-1 if p.p % 2 else 1) if type(p) is fmpq and p.q % 2 else None
    return base.power(exponent, flip), base.power(exponent - 1, flip and -flip).scaled(exponent)


def _function(name: str, u: Germ, is_held: bool) -> tuple[Germ, Germ]:
    """The function and its derivative, at u."""
    if name in ("sin", "cos"):
        sine, cosine = (Germ.constant(1) if is_held and u.is_unbounded else u).sin_cos()
        return (sine, cosine) if name == "sin" else (cosine, sine.scaled(-1))
    if name == "exp":
        return u.exp(), u.exp()
    if name == "log":
        return u.log(), u.power(arb(-1), -1)
    if name == "atan":
        slope = (u * u + Germ.constant(1)).power(arb(-1), -1) if u.leading else Germ.constant(arb(0.5, 0.5))
        return u.atan(), slope
    return (u * u.sign(), u.sign()) if name == "abs" else (u.sign(), Germ([]))
