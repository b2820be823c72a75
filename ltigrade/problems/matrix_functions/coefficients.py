"""The problem that asks for the polynomial in A that equals f(A)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ZERO, Scalar, same
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.plain import to_plain
from ltigrade.notation.tree import Items, Node
from ltigrade.problems.matrix_functions.base import FACTORIAL, JORDAN_TERMS, OfFunction
from ltigrade.problems.matrix_functions.given_function import (
    LargePower,
)
from ltigrade.problems.prose import say, step
from ltigrade.problems.solution import Paragraph, Step
from ltigrade.problems.transition.functions import result
from ltigrade.problems.transition.interpolation import (
    Interpolation,
    combined,
    polynomial_symbol,
    power_displays,
    weights_at,
)
from ltigrade.problems.transition.matching import numbered

if TYPE_CHECKING:
    pass


class CayleyHamilton(OfFunction):
    name = "cayley_hamilton"
    title = "Cayley–Hamilton coefficients"

    @property
    def _names(self) -> list[Node]:
        return [numbered("beta", n, self.function.time) for n in range(self.A.height)]

    def fields(self) -> tuple[Field, ...]:
        return (self._field(Items(tuple(self._names)), (self.A.height, 1), is_matrix=False),)

    def key(self) -> Answer:
        return {ONLY: self.coefficients}

    def written_key(self, key: Answer) -> dict[str, Node]:
        function = self.shown
        if not isinstance(function, LargePower):
            return {}
        return {ONLY: Items(tuple(map(function.write, self._coefficients_for(function.derivative))))}

    def verify(self, key: Answer) -> bool:
        return self._polynomial_of(key[ONLY]).equals(self.value)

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
        function = self.function

        def solving(derivative: Callable[[Scalar, int], Scalar]) -> Callable[[], Answer | None]:
            def carry_out() -> Answer | None:
                try:
                    return {ONLY: self._coefficients_for(derivative)}
                except ZeroDivisionError:
                    return None

            return carry_out

        if self.A.height > 1:
            hint = "The coefficients are in reverse order. Start with β0, the one that multiplies I."
            yield Mistake("order_reversed", hint, 0.7, lambda: {ONLY: key[ONLY][::-1]})
        longest = max(mode.order for mode in self.spectrum.modes)
        if longest:
            dropped = solving(lambda x, order: ZERO if order else function.derivative(x, 0))
            yield Mistake("jordan_terms_missing", JORDAN_TERMS, 0.3, dropped)
            hint = "At a repeated eigenvalue, differentiate both sides by the eigenvalue: f as well as the polynomial."
            yield Mistake("derivative_missing", hint, 0.3, solving(lambda x, _: function.derivative(x, 0)))
        if longest > 1:
            yield Mistake("factorial_missing", FACTORIAL, 0.7, solving(function.taylor))

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        typed = Matrix.column_of(answer[ONLY])
        places = [(value, order) for value, order, _ in self.spectrum.modes]

        def holds(value: Scalar, order: int) -> bool:
            polynomial = (Matrix([weights_at(value, order, typed.height)]) @ typed)[0, 0]
            return same(polynomial, self.function.derivative(value, order))

        failed = [(value, order) for value, order in places if not holds(value, order)]
        if not failed:
            return
        if all(order for _, order in failed):
            yield Finding(
                "Your polynomial equals f at every eigenvalue. At a repeated one its derivatives must equal "
                "those of f as well, and do not."
            )
            return
        where = "" if self.given.parameters else f"It fails at x = {to_plain(express(failed[0][0]))}."
        yield Finding(
            "The polynomial β0 + β1·x + … must equal f(x) at each eigenvalue of A, and yours does not.",
            detail=where,
        )

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find coefficients ${names}$, in this order, with $f(A) = {polynomial}$.",
            names=Items(tuple(self._names)),
            polynomial=polynomial_symbol(self.A.height, self.function.time),
        )

    def solve(self, method: str | None) -> Iterator[Step]:
        function = self.shown
        work = Interpolation(self.spectrum, function)
        yield from work.steps
        check = self._check()
        notes = (
            []
            if self.is_unique
            else [say("The powers of this $A$ are dependent, so other coefficients can be right too.")]
        )
        value = combined(work.coefficients, self.spectrum.powers)
        assembled = result(function, value, polynomial_symbol(work.count, function.time))
        yield step(
            check.title, check.blocks[0], *power_displays(self.spectrum), assembled, *check.blocks[1:], *notes
        )
