"""What the problems on f(A) share: the value, the polynomial that equals it, and the check."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Literal, TypeVar

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_real
from ltigrade.algebra.values import Entry
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.marks import Finding
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Call, Name, Node, Number, Power, Sum
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.transition.functions import ScalarFunction, TransitionFunction
from ltigrade.problems.quantities.transition.methods.interpolation import combined, weights_at
from ltigrade.problems.quantities.transition.terms import family_of
from ltigrade.problems.quantities.transition.values import can_stand, is_long
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import basis_letter, chain, total
from ltigrade.problems.types.matrix_functions.division import as_dividend
from ltigrade.problems.types.matrix_functions.given_function import GivenFunction, LargePower, by_arithmetic

V = TypeVar("V")

JORDAN_TERMS = Finding(
    "A repeated eigenvalue here lacks eigenvectors, so f(A) also depends on the derivatives of f there. "
    "Those terms are missing.",
    "jordan_terms_missing",
    0.3,
)
FACTORIAL = Finding(
    "A factorial is misplaced: the m-th derivative of f and its Taylor coefficient differ by m!.",
    "factorial_missing",
    0.7,
)


class OfFunction(SystemQuantity[V]):
    def read_givens(self) -> None:
        self.f = self.given.function("f")
        if {"t", "k"} <= self.f.names:
            raise InputError("f may hold t or k beside x, but not both.")
        discrete = "k" in self.f.names
        self.variable: Literal["t", "k"] | None = "k" if discrete else "t" if "t" in self.f.names else None
        self.family = family_of(discrete)
        self.is_transition = to_plain(self.f.tree) in ("x^k", "exp(x*t)", "exp(t*x)")
        basis = basis_letter(self.given.parameters)
        self.function: ScalarFunction = (
            TransitionFunction(self.spectrum, discrete, basis)
            if self.is_transition
            else GivenFunction(self.spectrum, self.f, basis)
        )
        try:
            self.direct = None if self.variable else by_arithmetic(self.f, self.A)
            self.matrix = self._typed(self.direct or self.spectrum.function(self.function.taylor))
        except ZeroDivisionError:
            raise InputError(
                "f(A) does not exist: at an eigenvalue of A, f has no value or lacks a derivative that a "
                "Jordan block needs. Give another f or A."
            ) from None

    def _typed(self, values: Matrix[Entry]) -> Matrix[Entry]:
        return values.map(self.family.lift) if self.variable else values

    def _coefficients_for(self, derivative: Callable[[Scalar, int], Entry]) -> list[Entry]:
        places = [(value, order) for value, count in self.function.matched_orders for order in range(count)]
        rows = Matrix(weights_at(value, order, len(places)) for value, order in places)
        solved = rows.inverse() @ Matrix.column_of(derivative(*place) for place in places)
        return self._typed(Matrix([solved.entries + [ZERO] * (self.A.height - len(places))])).entries

    @cached_property
    def coefficients(self) -> list[Entry]:
        # It multiplies by x, among the remainders on division by the characteristic polynomial.
        times_x = companion(self.spectrum.characteristic).transpose()
        if self.direct and (remainders := by_arithmetic(self.f, times_x)):
            return [row[0] for row in remainders.rows]
        return self._coefficients_for(self.function.derivative)

    def _polynomial_of(self, coefficients: list[Entry]) -> Matrix[Entry]:
        return self._typed(combined(coefficients, self.spectrum.powers))

    @cached_property
    def shown(self) -> ScalarFunction:
        """The function as the solution works with it."""
        match self.f.tree:
            case Power(base=Name(name="x"), exponent=Number(text=n)) if n.isdigit() and int(n) > 8:
                if self.direct and is_long(self.direct) and can_stand(self.spectrum.eigenvalues):
                    return LargePower(self.spectrum, self.f, self.function.basis, int(n))
        return self.function

    @property
    def dividend(self) -> Polynomial | None:
        return as_dividend(self.f, self.A.height) if self.direct and self.A.height > 1 else None

    @property
    def shown_value(self) -> Matrix[Entry]:
        return self.spectrum.function(self.shown.taylor) if self.power_stands else self.matrix

    @property
    def power_stands(self) -> bool:
        return isinstance(self.shown, LargePower)

    def trace_check(self, *first: Block) -> Step:
        function, eigenvalues = self.shown, self.spectrum.repeated_eigenvalues

        def added(values: Sequence[Entry]) -> list[Node]:
            terms = [function.write(x) for x in values]
            grouped = [Call("group", (x,)) if isinstance(x, Sum) and len(terms) > 1 else x for x in terms]
            return [total(grouped), function.write(sum(values[1:], values[0]))]

        named = total([formula("f({x})", x=x) for x in eigenvalues])
        why = "The eigenvalues of ${fA}$ are the values of $f$ at those of $A$, so these add up to its trace."
        return step(
            "Check",
            function.say(why),
            *first,
            chain(Call("trace", (function.of("A"),)), *added(self.shown_value.diagonal_entries())),
            chain(named, *added([function.taylor(x) for x in eigenvalues])),
        )

    def workings(self) -> Iterable[object]:
        # A power that is left standing costs no more than a small one.
        work = self.shown_value if self.power_stands else self.value
        return [self.A, [value for value, _ in self.spectrum.eigenvalues], work]


class FunctionProblem(ProblemType):
    takes = (
        Given("A", "square", "the matrix"),
        Given("f", "function", "a function of x, such as x^100, sin(x) or exp(x*t)"),
    )
    needs = Needs(structures=("distinct", "distinct", "defective", "complex"))

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        """A function whose values at the eigenvalues are fit for hand work."""
        size = system.size
        highest = [fmpq(draws.nonzero(3)), fmpq(draws.integer(-2, 2)), *[ZERO] * size, ONE]
        choices = [to_plain(express(Polynomial(highest), "x")), f"x^{draws.integer(size + 2, size + 3)}"]
        if system.difficulty != "easy":
            choices.append("exp(x*t)")
            if all(is_real(value) for value, _ in system.spectrum.eigenvalues):
                choices += [f"x^{draws.choice((50, 100, 2020))}", draws.choice(("sin(x)", "cos(x)"))]
        return {"A": system.A, "f": draws.choice(choices)}

    def context(self) -> Paragraph:
        return say("Consider the matrix and the function")
