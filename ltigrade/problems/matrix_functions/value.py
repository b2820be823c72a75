"""The problem that asks for f(A)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import factorial
from typing import TYPE_CHECKING

from flint import fmpq

from ltigrade.algebra.scalars import ZERO, is_zero
from ltigrade.algebra.spectrum import Mode
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node
from ltigrade.problems.matrix_functions.base import FACTORIAL, JORDAN_TERMS, OfFunction
from ltigrade.problems.matrix_functions.given_function import (
    LargePower,
)
from ltigrade.problems.prose import say, step
from ltigrade.problems.solution import Paragraph, Step
from ltigrade.problems.transition.diagnosis import Diagnosis, failed_value_check
from ltigrade.problems.transition.functions import result
from ltigrade.problems.transition.interpolation import (
    combined,
    interpolation_steps,
)
from ltigrade.problems.transition.mistakes import Slips, explanation
from ltigrade.problems.transition.similarity import similarity_steps
from ltigrade.problems.transition.steps import using

if TYPE_CHECKING:
    pass


class MatrixFunction(OfFunction):
    name = "matrix_function"
    title = "Function of a matrix"
    methods = ("cayley_hamilton", "similarity")

    def fields(self) -> tuple[Field, ...]:
        return (self._field(formula("f(A)"), self.A.shape, is_matrix=True),)

    def key(self) -> Answer:
        return {ONLY: self.value}

    def written_key(self, key: Answer) -> dict[str, Node]:
        function = self.shown
        return (
            {ONLY: function.write(self.spectrum.function(function.taylor))}
            if isinstance(function, LargePower)
            else {}
        )

    def verify(self, key: Answer) -> bool:
        return self._polynomial_of(self.coefficients).equals(key[ONLY])

    def _weighted(self, weight: Callable[[Mode], int]) -> Answer:
        modes = self.spectrum.modes
        values = [self.function.taylor(mode.eigenvalue, mode.order) * fmpq(weight(mode)) for mode in modes]
        return {ONLY: self._typed(combined(values, [mode.matrix for mode in modes]))}

    def _entrywise(self) -> Answer | None:
        try:
            return {ONLY: self._typed(self.A.map(self.f))}
        except ZeroDivisionError:
            return None

    def _constant_everywhere(self) -> Answer | None:
        try:
            constant = self.f(ZERO)
        except ZeroDivisionError:
            return None
        return None if is_zero(constant) else {ONLY: self.value.map(lambda x: x + constant).shifted(constant)}

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        if self.is_transition:
            yield from Slips(self.spectrum, self.value, self.discrete, ZERO).as_mistakes(
                lambda wrong: {ONLY: wrong}
            )
            return
        if self.A.height == 1:
            return
        hint = "A function of a matrix is not taken entry by entry. It acts on the eigenvalues."
        yield Mistake("entrywise", hint, 0.0, self._entrywise)
        hint = "Rows and columns are exchanged. Check the powers of A, or that eigenvectors are the columns of T."
        yield Mistake("transposed", hint, 0.5, lambda: {ONLY: self.value.transpose()})
        if self.direct:
            hint = (
                "The constant term of f was added to every entry. In f(A) it stands for that multiple of I."
            )
            yield Mistake("identity_missing", hint, 0.5, self._constant_everywhere)
        longest = max(mode.order for mode in self.spectrum.modes)
        if longest:
            yield Mistake(
                "jordan_terms_missing", JORDAN_TERMS, 0.3, lambda: self._weighted(lambda m: not m.order)
            )
        if longest > 1:
            yield Mistake(
                "factorial_missing", FACTORIAL, 0.7, lambda: self._weighted(lambda m: factorial(m.order))
            )

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        typed = answer[ONLY]
        if self.is_transition:
            yield from Diagnosis(typed, self.value, self.spectrum, self.discrete, "0")
        elif not self.is_timed:
            similar = (typed.characteristic() - self.value.characteristic()).is_zero()
            if similar and not (typed @ self.A).equals(self.A @ typed):
                yield explanation("wrong_basis", discrete=False)
            yield from failed_value_check(
                typed, self.A, self.value, "the sum of f(λ) over the eigenvalues λ of A"
            )

    def task(self, method: str | None) -> Paragraph:
        return say("Find the matrix $f(A)${how}.", how=using(method))

    def solve(self, method: str | None) -> Iterator[Step]:
        if self.A.height == 1:
            why = "A matrix with one entry multiplies as a number does, so apply $f$ to that entry."
            yield step(
                "Use the scalar formula", why, result(self.shown, self.spectrum.function(self.shown.taylor))
            )
        else:
            yield from (similarity_steps if method == "similarity" else interpolation_steps)(
                self.spectrum, self.shown
            )
        yield self._check()
