"""The polynomial in A that equals f(A)."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import cast

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ZERO, Scalar
from ltigrade.algebra.values import Entry
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import is_about
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Items, Node
from ltigrade.problems.core.canonical import NOT_UNIQUE, Canonical, NotExportable
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.transition.coefficients import COEFFICIENT_LETTERS
from ltigrade.problems.quantities.transition.methods.interpolation import (
    Interpolation,
    combined,
    polynomial_symbol,
    power_displays,
    weights_at,
)
from ltigrade.problems.quantities.transition.terms import initial_value
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import numbered
from ltigrade.problems.types.matrix_functions.division import division_check, division_steps
from ltigrade.problems.types.matrix_functions.of_function import (
    FACTORIAL,
    JORDAN_TERMS,
    FunctionProblem,
    OfFunction,
)


class Coefficients(OfFunction[list[Entry]]):
    def field(self) -> Field:
        names = tuple(numbered("beta", n, self.function.time) for n in range(self.A.height))
        return Field(
            "coefficients",
            Items(names),
            shape=(self.A.height, 1),
            variable=self.variable,
            labels=COEFFICIENT_LETTERS,
        )

    def derive(self) -> list[Entry]:
        return self.coefficients

    @rule(Eigenvalues)
    def _by_interpolation(self) -> list[Entry] | None:
        if len(values := self[Eigenvalues].value) != self.A.height:
            return None
        spectrum = Spectrum(companion(Polynomial.with_roots(values)), self.domain)
        return list(self._typed(spectrum.function(self.function.taylor)).rows[0])

    def is_fixed(self, field: str, stated: object) -> bool:
        return self.is_unique

    def rests_on_claims(self, field: str, typed: Answer, compare: Comparer) -> bool:
        """One coefficient is found from the others, through the equation of one eigenvalue."""
        return any(self._matches(cast(list[Entry], typed[ONLY]), x, 0) for x in self[Eigenvalues].value)

    def written(self) -> Node | None:
        if not self.power_stands:
            return None
        return Items(tuple(map(self.shown.write, self._coefficients_for(self.shown.derivative))))

    def verify(self, value: list[Entry]) -> bool:
        return self._polynomial_of(value) == self.matrix

    @cached_property
    def is_unique(self) -> bool:
        """Whether I, A, …, Aⁿ⁻¹ are independent, which fails where an eigenvalue has several blocks."""
        return Matrix(power.entries for power in self.spectrum.powers).rank() == self.A.height

    def judge(self, typed: list[Entry], compare: Comparer) -> Mark:
        mark = compare.mark(typed, self.value)
        if mark.correct or self.is_unique:
            return mark
        return Mark(compare.equal(self._polynomial_of(typed), self.matrix))

    def mistakes(self) -> Iterable[Mistake[list[Entry]]]:
        # The digits of a huge power would fill the marker's key.
        if self.A.height == 1 or (self.domain.closed and self.power_stands):
            return
        hint = "The coefficients are in reverse order. Start with β0, the one that multiplies I."
        yield Mistake("order_reversed", hint, 0.7, lambda: self.value[::-1])
        taylor, longest = self.function.taylor, max(mode.order for mode in self.spectrum.modes)
        if longest:
            yield JORDAN_TERMS.giving(lambda: self._coefficients_for(lambda x, m: ZERO if m else taylor(x)))
            hint = "At a repeated eigenvalue, differentiate both sides: f as well as the polynomial."
            yield Mistake(
                "derivative_missing", hint, 0.3, lambda: self._coefficients_for(lambda x, _: taylor(x))
            )
        if longest > 1:
            yield FACTORIAL.giving(lambda: self._coefficients_for(taylor))

    def _matches(self, typed: list[Entry], x: Scalar, order: int) -> bool:
        """Whether a derivative of the typed polynomial is that of f at x, but for rounding."""
        polynomial = Matrix([weights_at(x, order, len(typed))]) @ Matrix.column_of(typed)
        sides = [self.family.lift(side) for side in (polynomial[0, 0], self.function.derivative(x, order))]
        instants = range(8 if self.variable else 1)
        return is_about(*(Matrix([[initial_value(side, n) for n in instants]]) for side in sides))

    def diagnose(self, typed: list[Entry], compare: Comparer) -> Iterator[Finding]:
        failed = [(x, order) for x, order, _ in self.spectrum.modes if not self._matches(typed, x, order)]
        missed = [x for x, order in failed if not order]
        if missed:
            hint = "The polynomial β0 + β1·x + … must equal f(x) at each eigenvalue of A, and yours does not."
            where = None if self.given.parameters else Message("It fails at x = {x}.", x=missed[0])
            yield Finding(hint, detail=where)
        elif failed:
            yield Finding(
                "Your polynomial equals f at every eigenvalue. At a repeated one its derivatives must equal "
                "those of f as well, and do not."
            )

    @cached_property
    def _interpolation(self) -> Interpolation:
        return Interpolation(self.shown)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if f := self.dividend:
            return division_steps(self.spectrum, f)
        return *self[Eigenvalues].steps(), *self._interpolation.steps

    def check(self, method: str | None) -> Step:
        if f := self.dividend:
            return division_check(self.spectrum, f)
        work = self._interpolation
        dependent = say("The powers of this $A$ are dependent, so other coefficients are right too.")
        value = combined(work.coefficients, self.spectrum.powers)
        return self.trace_check(
            *[dependent] * (not self.is_unique),
            say("First put the coefficients in:"),
            *power_displays(self.spectrum),
            self.shown.result(value, polynomial_symbol(work.count, self.shown.time)),
        )

    def canonical(self) -> Iterable[Canonical]:
        if not self.is_unique:
            raise NotExportable(NOT_UNIQUE)
        yield Canonical(self.value)


class CayleyHamiltonProblem(FunctionProblem):
    name = "cayley_hamilton"
    title = "Cayley–Hamilton coefficients"
    asks = Coefficients

    def task(self, method: str | None) -> Paragraph:
        asked = self.work[Coefficients]
        text = "Find coefficients ${names}$, in this order, with $f(A) = {polynomial}$."
        return say(text, names=self.symbol, polynomial=polynomial_symbol(asked.A.height, asked.function.time))
