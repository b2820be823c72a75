"""The problem that asks for the polynomial in A that equals f(A)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ZERO, Scalar
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.gaps import is_about
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.tree import Items, Node
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.quantities.transition.functions import result
from ltigrade.problems.quantities.transition.methods.interpolation import (
    Interpolation,
    combined,
    polynomial_symbol,
    power_displays,
    weights_at,
)
from ltigrade.problems.quantities.transition.methods.matching import numbered
from ltigrade.problems.quantities.transition.terms import initial_value
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.types.matrix_functions.division import division_check, division_steps
from ltigrade.problems.types.matrix_functions.of_function import FACTORIAL, JORDAN_TERMS, OfFunction


class CayleyHamilton(OfFunction):
    name = "cayley_hamilton"
    title = "Cayley–Hamilton coefficients"

    @property
    def _names(self) -> list[Node]:
        return [numbered("beta", n, self.function.time) for n in range(self.A.height)]

    def fields(self) -> tuple[Field, ...]:
        return (
            Field(
                "coefficients", Items(tuple(self._names)), shape=(self.A.height, 1), variable=self.variable
            ),
        )

    def key(self) -> Answer:
        return {ONLY: self.coefficients}

    def written_key(self, key: Answer) -> dict[str, Node]:
        if not self.power_stands:
            return {}
        return {ONLY: Items(tuple(map(self.shown.write, self._coefficients_for(self.shown.derivative))))}

    def verify(self, key: Answer) -> bool:
        return self._polynomial_of(key[ONLY]) == self.value

    @cached_property
    def is_unique(self) -> bool:
        """Whether I, A, …, Aⁿ⁻¹ are independent, which fails where an eigenvalue has several blocks."""
        return Matrix(power.entries for power in self.spectrum.powers).rank() == self.A.height

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        mark = compare.mark(answer[ONLY], key[ONLY])
        if mark.correct or self.is_unique:
            return mark
        return RIGHT if compare.equal(self._polynomial_of(answer[ONLY]), self.value) else Mark(correct=False)

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        # The digits of a huge power would fill the marker's key.
        if self.A.height == 1 or (self.domain.closed and self.power_stands):
            return

        def solving(derivative: Callable[[Scalar, int], Scalar]) -> Callable[[], Answer]:
            return lambda: {ONLY: self._coefficients_for(derivative)}

        hint = "The coefficients are in reverse order. Start with β0, the one that multiplies I."
        yield Mistake("order_reversed", hint, 0.7, lambda: {ONLY: key[ONLY][::-1]})
        taylor, longest = self.function.taylor, max(mode.order for mode in self.spectrum.modes)
        if longest:
            yield Mistake(
                "jordan_terms_missing", JORDAN_TERMS, 0.3, solving(lambda x, m: ZERO if m else taylor(x, 0))
            )
            hint = "At a repeated eigenvalue, differentiate both sides: f as well as the polynomial."
            yield Mistake("derivative_missing", hint, 0.3, solving(lambda x, _: taylor(x, 0)))
        if longest > 1:
            yield Mistake("factorial_missing", FACTORIAL, 0.7, solving(taylor))

    def _matches(self, typed: list[Value], x: Scalar, order: int) -> bool:
        """Whether a derivative of the typed polynomial is that of f at x, but for rounding."""
        polynomial = Matrix([weights_at(x, order, len(typed))]) @ Matrix.column_of(typed)
        sides = self._typed(Matrix([[polynomial[0, 0], self.function.derivative(x, order)]])).entries
        samples = ([initial_value(side, n) for n in range(8)] if self.is_timed else [side] for side in sides)
        return is_about(*(Matrix([values]) for values in samples))

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        failed = [
            (x, order) for x, order, _ in self.spectrum.modes if not self._matches(answer[ONLY], x, order)
        ]
        missed = [x for x, order in failed if not order]
        if missed:
            hint = "The polynomial β0 + β1·x + … must equal f(x) at each eigenvalue of A, and yours does not."
            where = "" if self.given.parameters else f"It fails at x = {to_plain(express(missed[0]))}."
            yield Finding(hint, detail=where)
        elif failed:
            yield Finding(
                "Your polynomial equals f at every eigenvalue. At a repeated one its derivatives must equal "
                "those of f as well, and do not."
            )

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find coefficients ${names}$, in this order, with $f(A) = {polynomial}$.",
            names=Items(tuple(self._names)),
            polynomial=polynomial_symbol(self.A.height, self.function.time),
        )

    def solve(self, method: str | None) -> Iterator[Step]:
        if f := self.dividend:
            yield from (*division_steps(self.spectrum, f), division_check(self.spectrum, f))
            return
        work = Interpolation(self.spectrum, self.shown)
        yield from work.steps
        blocks: list[Block] = [say("First put the coefficients in:"), *power_displays(self.spectrum)]
        if not self.is_unique:
            blocks.insert(
                0, say("The powers of this $A$ are dependent, so other coefficients are right too.")
            )
        value = combined(work.coefficients, self.spectrum.powers)
        yield self._check(*blocks, result(self.shown, value, polynomial_symbol(work.count, self.shown.time)))
