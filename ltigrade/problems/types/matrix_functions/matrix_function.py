"""The problem that asks for f(A)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import factorial
from operator import not_

from flint import fmpq

from ltigrade.algebra.scalars import ZERO, is_zero
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node
from ltigrade.problems.quantities.transition.diagnosis import Diagnosis, failed_value_check
from ltigrade.problems.quantities.transition.functions import result
from ltigrade.problems.quantities.transition.methods.choice import using
from ltigrade.problems.quantities.transition.methods.interpolation import combined, interpolation_steps
from ltigrade.problems.quantities.transition.methods.similarity import similarity_steps
from ltigrade.problems.quantities.transition.mistakes import Slips
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.types.matrix_functions.division import division_check, division_steps, remainder_step
from ltigrade.problems.types.matrix_functions.of_function import FACTORIAL, JORDAN_TERMS, OfFunction


class MatrixFunction(OfFunction):
    name = "matrix_function"
    title = "Function of a matrix"
    methods = ("cayley_hamilton", "similarity")

    def fields(self) -> tuple[Field, ...]:
        refuses = ("power", "inverse") if self.direct else ()
        return (
            Field("matrix", formula("f(A)"), shape=self.A.shape, variable=self.variable, refuses=refuses),
        )

    def key(self) -> Answer:
        return {ONLY: self.value}

    def written_key(self, key: Answer) -> dict[str, Node]:
        return {ONLY: self.shown.write(self.shown_value)} if self.power_stands else {}

    def verify(self, key: Answer) -> bool:
        return self._polynomial_of(self.coefficients) == key[ONLY]

    def _weighted(self, weight: Callable[[int], int]) -> Answer:
        """f(A), with each mode weighted by a function of its order."""
        modes = self.spectrum.modes
        values = [
            self.function.taylor(mode.eigenvalue, mode.order) * fmpq(int(weight(mode.order)))
            for mode in modes
        ]
        return {ONLY: self._typed(combined(values, [mode.matrix for mode in modes]))}

    def _constant_everywhere(self) -> Answer | None:
        constant = self.f(ZERO)
        return None if is_zero(constant) else {ONLY: self.value.map(lambda x: x + constant).shifted(constant)}

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        if self.is_transition:
            slips = Slips(self.spectrum, self.value, self.discrete, ZERO)
            yield from slips.as_mistakes(lambda wrong: {ONLY: wrong})
        # The digits of a huge power would fill the marker's key.
        if self.is_transition or self.A.height == 1 or (self.domain.closed and self.power_stands):
            return
        hint = "A function of a matrix is not taken entry by entry. It acts on the eigenvalues."
        yield Mistake("entrywise", hint, 0.0, lambda: {ONLY: self._typed(self.A.map(self.f))})
        hint = (
            "Rows and columns are exchanged. Check the powers of A, and that T has eigenvectors as columns."
        )
        yield Mistake("transposed", hint, 0.5, lambda: {ONLY: self.value.transpose()})
        if self.direct:
            hint = "The constant term of f was added to every entry. In f(A) it is that multiple of I."
            yield Mistake("identity_missing", hint, 0.5, self._constant_everywhere)
        longest = max(mode.order for mode in self.spectrum.modes)
        if longest:
            yield Mistake("jordan_terms_missing", JORDAN_TERMS, 0.3, partial(self._weighted, not_))
        if longest > 1:
            yield Mistake("factorial_missing", FACTORIAL, 0.7, partial(self._weighted, factorial))

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        typed = answer[ONLY]
        if self.is_transition:
            yield from Diagnosis(typed, self.value, self.spectrum, self.discrete, "0")
        elif not self.is_timed:
            yield from failed_value_check(
                typed, self.A, self.value, "the sum of f(λ) over the eigenvalues λ of A"
            )

    def task(self, method: str | None) -> Paragraph:
        return say("Find the matrix $f(A)${how}.", how=using(method))

    def solve(self, method: str | None) -> Iterator[Step]:
        if self.A.height == 1:
            why = "A matrix with one entry multiplies as a number does, so apply $f$ to that entry."
            yield step("Use the scalar formula", why, result(self.shown, self.shown_value))
            yield self._check()
            return
        if method != "similarity" and (f := self.dividend):
            yield from division_steps(self.spectrum, f)
            yield from (remainder_step(self.spectrum, f), division_check(self.spectrum, f))
            return
        derive = similarity_steps if method == "similarity" else interpolation_steps
        yield from derive(self.spectrum, self.shown)
        check, product = self._check(), self.shown.write(self.A @ self.shown_value)
        commuting = (
            say("To test the entries off the diagonal too, multiply by $A$ on either side:"),
            show("A*{fA} = {product} = {fA}*A", fA=self.shown.of("A"), product=product),
        )
        yield Step(check.title, check.blocks + commuting)
