"""What the problems on f(A) share: the value, the polynomial that equals it, and the check."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, is_real
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.grading.fields import ONLY, Answer, Value
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Call, Node, Sum
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.quantities.transition.functions import ScalarFunction, transition_function
from ltigrade.problems.quantities.transition.methods.interpolation import combined, matched_orders, weights_at
from ltigrade.problems.quantities.transition.terms import family_of
from ltigrade.problems.quantities.transition.values import can_stand, is_long
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Step
from ltigrade.problems.solutions.writing import equation, total
from ltigrade.problems.types.matrix_functions.given_function import (
    GivenFunction,
    LargePower,
    as_polynomial,
    by_arithmetic,
    is_transition,
    whole_exponent,
)

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem


_MOST_DIVISION_STEPS = 7

JORDAN_TERMS = (
    "A repeated eigenvalue here lacks eigenvectors, so f(A) also depends on the derivatives of f there. "
    "Those terms are missing."
)
FACTORIAL = "A factorial is misplaced: the m-th derivative of f and its Taylor coefficient differ by m!."


def _drawn_function(system: DrawnSystem, draws: Draws) -> str:
    """One whose values at the eigenvalues are fit for hand work."""
    size = system.size
    highest = [fmpq(draws.nonzero(3)), fmpq(draws.integer(-2, 2)), *[ZERO] * size, ONE]
    choices = [to_plain(express(Polynomial(highest), "x")), f"x^{draws.integer(size + 2, size + 3)}"]
    if system.difficulty != "easy":
        choices.append("exp(x*t)")
        if all(is_real(value) for value, _ in system.spectrum.eigenvalues):
            choices += [f"x^{draws.choice((50, 100, 2020))}", draws.choice(("sin(x)", "cos(x)"))]
    return draws.choice(choices)


def _companion(polynomial: Polynomial) -> Matrix:
    """Multiplication by x, among the remainders on division by the polynomial."""
    span = range(polynomial.degree)
    return Matrix(
        [-polynomial.coefficient(i) if j == span[-1] else fmpq(int(i == j + 1)) for j in span] for i in span
    )


class OfFunction(ProblemType):
    topic = "matrix functions"
    takes = (
        Given("A", "square", "the matrix"),
        Given("f", "function", "a function of x, such as x^100, sin(x) or exp(x*t)"),
    )
    needs = Needs(structures=("distinct", "distinct", "defective", "complex"))

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.A, self.f = given.matrix("A"), given.function("f")
        if {"t", "k"} <= self.f.names:
            raise InputError("f may hold t or k beside x, but not both.")
        self.discrete = "k" in self.f.names
        self.is_timed = self.discrete or "t" in self.f.names
        self.is_transition = is_transition(self.f.tree, self.discrete)
        self.function: ScalarFunction = (
            transition_function(self.discrete, self.A) if self.is_transition else GivenFunction(self.f)
        )
        try:
            self.direct = None if self.is_timed else by_arithmetic(self.f, self.A)
            self.value = self._typed(self.direct or self.spectrum.function(self.function.taylor))
        except ZeroDivisionError:
            raise InputError(
                "f(A) does not exist: at an eigenvalue of A, f has no value or lacks a derivative that a "
                "Jordan block needs. Give another f or A."
            ) from None

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A, "f": _drawn_function(system, draws)}

    def _typed(self, values: Matrix) -> Matrix:
        return values.map(family_of(self.discrete).lift) if self.is_timed else values

    def _coefficients_for(self, derivative: Callable[[Scalar, int], Scalar]) -> list[Value]:
        places = [
            (value, order)
            for value, count in matched_orders(self.spectrum, self.function)
            for order in range(count)
        ]
        rows = Matrix(weights_at(value, order, len(places)) for value, order in places)
        solved = rows.inverse() @ Matrix.column_of(derivative(*place) for place in places)
        return self._typed(Matrix([solved.entries + [ZERO] * (self.A.height - len(places))])).entries

    @cached_property
    def coefficients(self) -> list[Value]:
        if self.direct and (remainders := by_arithmetic(self.f, _companion(self.spectrum.characteristic))):
            return remainders.columns()[0].entries
        return self._coefficients_for(self.function.derivative)

    def _polynomial_of(self, coefficients: list[Value]) -> Matrix:
        return self._typed(combined(coefficients, self.spectrum.powers))

    @cached_property
    def shown(self) -> ScalarFunction:
        """The function as the solution works with it."""
        exponent = whole_exponent(self.f.tree)
        if exponent and exponent > 8 and is_long(self.value.entries) and can_stand(self.spectrum.eigenvalues):
            return LargePower(self.f, exponent)
        return self.function

    @property
    def dividend(self) -> Polynomial | None:
        """f, where it is a polynomial that long division reduces in a few lines."""
        size = self.A.height
        f = as_polynomial(self.f, size + _MOST_DIVISION_STEPS) if self.direct and size > 1 else None
        return f if f and f.degree >= size else None

    @property
    def variable(self) -> Literal["t", "k"] | None:
        return "k" if self.discrete else "t" if self.is_timed else None

    @property
    def shown_value(self) -> Matrix:
        return self.spectrum.function(self.shown.taylor) if self.power_stands else self.value

    @property
    def power_stands(self) -> bool:
        return isinstance(self.shown, LargePower)

    def context(self) -> Paragraph:
        return say("Consider the matrix and the function")

    def _check(self, *first: Block) -> Step:
        function, value, eigenvalues = self.shown, self.shown_value, self.spectrum.repeated_eigenvalues

        def added(values: list[Value]) -> list[Node]:
            terms = [function.write(x) for x in values]
            grouped = [Call("group", (x,)) if isinstance(x, Sum) and len(terms) > 1 else x for x in terms]
            return [total(grouped), function.write(sum(values[1:], values[0]))]

        symbol, diagonal = function.of("A"), [value[n, n] for n in range(value.height)]
        named = total([formula("f({x})", x=x) for x in eigenvalues])
        blocks = [
            Display(equation(Call("trace", (symbol,)), *added(diagonal))),
            Display(equation(named, *added([function.taylor(x, 0) for x in eigenvalues]))),
        ]
        why = say(
            "The eigenvalues of ${fA}$ are the values of $f$ at those of $A$, so these add up to its trace.",
            fA=symbol,
        )
        return step("Check", why, *first, *blocks)

    def workings(self, key: Answer) -> Iterable[Value]:
        # A power that is left standing costs no more than a small one.
        work = self.shown_value if self.power_stands else key[ONLY]
        return [self.A, [value for value, _ in self.spectrum.eigenvalues], work]
