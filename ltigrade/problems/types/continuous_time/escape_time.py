"""When the solution of ẋ = a·xᵖ reaches infinity."""

from collections.abc import Iterable, Iterator, Mapping
from typing import cast

from flint import fmpq

from ltigrade.algebra.numbers.domain import known_sign
from ltigrade.algebra.numbers.scalars import HALF, ONE, ZERO, Scalar, as_integer, is_real, is_zero, same, sign
from ltigrade.algebra.values import is_number
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Call, Name, Neg, Node, Power, Product, Quotient
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.given import Given
from ltigrade.problems.givens.values import Function
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import added, chain, combination, has_parameters, times
from ltigrade.problems.types.continuous_time.slopes import holds_x

_X = Name("x")


def _is_monomial(node: Node) -> bool:
    match node:
        case Neg(operand) | Call("sqrt" | "cbrt", (operand,)):
            return _is_monomial(operand)
        case Product(factors):
            return all(map(_is_monomial, factors))
        case Quotient(top, bottom):
            return _is_monomial(top) and _is_monomial(bottom)
        case Power(base, exponent):
            return _is_monomial(base) and not holds_x(exponent)
    return isinstance(node, Name) or not holds_x(node)


def _power(f: Function, node: Node) -> Scalar:
    """Of x in a monomial that has a value."""
    match node:
        case _ if not holds_x(node):
            return ZERO
        case Neg(operand):
            return _power(f, operand)
        case Call(root, (operand,)):
            return _power(f, operand) / (2 if root == "sqrt" else 3)
        case Product(factors):
            return sum((_power(f, factor) for factor in factors), ZERO)
        case Quotient(top, bottom):
            return _power(f, top) - _power(f, bottom)
        case Power(base, exponent):
            return _power(f, base) * cast(Scalar, f.of(exponent)(ONE))
    return ONE


def _coefficient_and_power(f: Function, x0: Scalar) -> tuple[Scalar, Scalar]:
    """On the side of 0 where x0 lies: √(x⁶) is -x³ on the left."""
    is_power = _is_monomial(f.tree) and not f.names & {"t", "k"}
    try:
        if is_power and is_number(a := f(ONE)):
            p = ZERO if is_zero(a) else _power(f, f.tree)
            if (whole := as_integer(p)) is not None and known_sign(x0) == -1:
                a = cast(Scalar, f(-ONE)) * (-1 if whole % 2 else 1)
            return a, p
    except ZeroDivisionError:
        raise InputError("f has no value at x = 1. Give a power of x, such as 2*x^3.") from None
    raise InputError(f"f = {to_plain(f.tree)} is not of the form a*x^p. Give one power of x, such as 2*x^3.")


def _raised(base: Node, exponent: Scalar) -> Node:
    return base if same(exponent, ONE) else Power(base, express(exponent))


class EscapeTime(Quantity[Scalar]):
    def read_givens(self) -> None:
        given = self.given.general()
        a, p = _coefficient_and_power(given.function("f"), x0 := given.number("x0"))
        if not all(map(is_real, (a, p, x0))):
            raise InputError("f and x0 must be real.")
        is_fractional = as_integer(p) is None
        if known_sign(p - 1) in (-1, 0):
            raise InputError(
                "The solution never escapes: f does not grow faster than x. Give f = a*x^p with a power p "
                "above 1."
            )
        if is_zero(x0):
            raise InputError("The solution never escapes: it rests at x0 = 0. Give another x0.")
        if is_fractional and known_sign(x0) == -1:
            raise InputError("A fractional power of x is taken only where x is positive. Make x0 positive.")
        if not (is_fractional and has_parameters(x0)) and known_sign(a * given.domain.power(x0, p - 1)) == -1:
            raise InputError("The solution never escapes: it moves towards 0. Change the sign of f.")
        self.x0 = self.given.number("x0")
        self.a, self.p = _coefficient_and_power(self.given.function("f"), self.x0)

    def field(self) -> Field:
        return Field("number", formula("t['esc']"))

    def derive(self) -> Scalar:
        return self.domain.power(self.x0, 1 - self.p) / (self.a * (self.p - 1))

    def verify(self, value: Scalar) -> bool:
        """x^(1 - p) changes at a constant rate, which f at x0 gives, and must reach 0."""
        slope = self.given.function("f")(self.x0)
        return is_number(slope) and same((1 - self.p) * slope / self.x0 * value, -ONE)

    def mistakes(self) -> Iterable[Mistake[Scalar]]:
        value, a, p = self.value, self.a, self.p
        hint = "Check the sign as you integrate: the escape lies in the future."
        yield Mistake("overall_sign", hint, 0.5, lambda: -value)
        if not same(p - 1, ONE):
            hint = "Integrating $x^(-p)$ brings a factor from the new exponent. Yours is missing."
            yield Mistake("integration_factor", hint, 0.5, lambda: value * (p - 1))
        if not same(a, ONE):
            hint = "The coefficient of f has been lost. It sets the pace of the whole motion."
            yield Mistake("coefficient_missing", hint, 0.5, lambda: value * a)
        if not same(factor := self.domain.power(self.x0, 2 * (p - 1)), ONE):
            hint = "Check the exponent of x0. A start further out must escape sooner."
            yield Mistake("initial_state_inverted", hint, 0.3, lambda: value * factor)

    def diagnose(self, typed: Scalar, compare: Comparer) -> Iterator[Finding]:
        yield Finding(
            "Separate the variables, solve for x(t), and put your time in. The denominator must be 0 there, "
            "and is not."
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        a, p, t, time = self.a, self.p, Name("t"), self.value
        start, rate = self.domain.power(self.x0, 1 - p), a * (p - 1)
        integral = formula("integral({f}, xi, {x0}, x)", f=Power(Name("xi"), express(-p)), x0=self.x0)
        difference = added([express(start), Neg(Power(_X, express(1 - p)))])
        is_mirrored = not same(a, cast(Scalar, self.given.function("f")(ONE)))
        yield step(
            "Separate the variables",
            "Divide by the power of $x$, and integrate both sides from the start.",
            *[say("For $x < 0$, $f(x) = {f}$.", f=combination([(a, _raised(_X, p))]))] * is_mirrored,
            chain(integral, times(express(ONE / (p - 1)), difference), combination([(a, t)])),
        )
        line = separated = combination([(start, None), (-rate, t)])
        root = formula("sqrt({line})", line=line) if same(p, fmpq(3)) else _raised(line, ONE / (p - 1))
        is_flipped = not has_parameters(self.x0) and sign(self.x0) < 0
        if is_flipped and sign(start) < 0:
            line = combination([(-start, None), (rate, t)])
            root = _raised(line, ONE / (p - 1))
        solution = formula("-(1/{root})" if is_flipped else "1/{root}", root=root)
        yield step(
            "Solve for the state",
            "Isolate the power of $x$. The state cannot cross 0, so it keeps the sign of $x_0$.",
            chain(Power(_X, express(1 - p)), separated),
            chain(formula("x(t)"), solution),
        )
        proviso = ["This is an escape provided that the parameters make it positive, with the power above 1."]
        yield step(
            "Find where it blows up",
            "The solution is infinite where its denominator is 0.",
            show("({line} = 0) => ({t} = {time})", line=line, t=self.field().symbol, time=time),
            *proviso * has_parameters(time),
        )

    def check(self, method: str | None) -> Step:
        slope = {"x0": self.x0, "n": self.p - 1, "t": self.value, "f": self.given.function("f")(self.x0)}
        return step(
            "Check",
            "The solution can be written $x(t) = x_0*(1 - t/t['esc'])^(-1/(p - 1))$ with $p$ the power in "
            "$f$. Its slope at the start must be $f(x_0)$.",
            show("dot(x)(0) = {x0}/({n}*{t}) = {f} = f({x0})", **slope),
        )


class EscapeTimeProblem(ProblemType):
    name = "escape_time"
    title = "Finite escape time"
    takes = (Given("f", "function", "the right side, a*x^p"), Given("x0", "number", "the initial state"))
    asks = EscapeTime
    needs = Needs(time="continuous", system=False)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        powers = (2, 3, 3, 4) if system.difficulty == "medium" else (3, 4, 5)
        p = 2 if system.difficulty == "easy" else draws.choice(powers)
        a = draws.choice([*map(fmpq, range(1, 10)), HALF, fmpq(3, 2), fmpq(1, 3), fmpq(2, 3), fmpq(1, 4)])
        x0 = draws.choice((fmpq(2), fmpq(3), HALF, fmpq(1, 3)) + (fmpq(4), fmpq(5), fmpq(1, 4)) * (p == 2))
        return {"f": to_plain(combination([(a, _raised(_X, fmpq(p)))])), "x0": x0}

    def context(self) -> Paragraph:
        return say("Consider the nonlinear system $dot(x) = f(x)$ with")

    def task(self, method: str | None) -> Paragraph:
        return say("Find the time {t} at which the solution escapes to infinity.", t=self.symbol)
