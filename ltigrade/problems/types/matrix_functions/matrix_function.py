"""The matrix f(A)."""

from collections.abc import Callable, Iterable, Iterator
from math import factorial

from ltigrade.algebra.forms.modes import as_coefficient
from ltigrade.algebra.linear.jordan import jordan_form, real_jordan_form
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ZERO, is_zero
from ltigrade.algebra.values import Entry
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.quantities.eigenstructure.chains import basis_steps, form_step, ordered_chains
from ltigrade.problems.quantities.eigenstructure.decomposition import BasisInverse, Decomposition
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.elimination.patterns import is_jordan_form
from ltigrade.problems.quantities.transition.diagnosis import Diagnosis, failed_value_check
from ltigrade.problems.quantities.transition.methods.inspection import block_steps, has_blocks
from ltigrade.problems.quantities.transition.methods.interpolation import interpolation_steps
from ltigrade.problems.quantities.transition.methods.similarity import block_step, similarity_steps
from ltigrade.problems.quantities.transition.mistakes import TransitionMistakes
from ltigrade.problems.quantities.transition.transition import using
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.types.matrix_functions.cayley_hamilton import Coefficients
from ltigrade.problems.types.matrix_functions.division import division_check, division_steps, remainder_step
from ltigrade.problems.types.matrix_functions.of_function import (
    FACTORIAL,
    JORDAN_TERMS,
    FunctionProblem,
    OfFunction,
)

_TRACE = "The trace of your matrix X must be the sum of f(λ) over the eigenvalues λ of A, and it is not."


class BlockFunction(OfFunction[Matrix[Entry]]):
    """f(J)."""

    def field(self) -> Field:
        return Field(
            "matrix", formula("f(J)"), shape=self.A.shape, variable=self.variable, labels=("f(D)", "f(Λ)")
        )

    @rule(Decomposition)
    def _block_by_block(self) -> Matrix[Entry]:
        return self._typed(
            Spectrum(self[Decomposition].value["J"], self.domain).function(self.function.taylor)
        )


class MatrixFunction(OfFunction[Matrix[Entry]]):
    methods = ("cayley_hamilton", "similarity", "inspection")

    def field(self) -> Field:
        refuses = ("power", "inverse") if self.direct else ()
        return Field("matrix", formula("f(A)"), shape=self.A.shape, variable=self.variable, refuses=refuses)

    def derive(self) -> Matrix[Entry]:
        return self.matrix

    @rule(Coefficients, methods=("cayley_hamilton",))
    def _by_cayley_hamilton(self) -> Matrix[Entry]:
        return self._polynomial_of(self[Coefficients].value)

    @rule(Decomposition, BlockFunction, BasisInverse)
    def _by_similarity(self) -> Matrix[Entry]:
        return self._typed(
            self[Decomposition].value["T"] @ self[BlockFunction].value @ self[BasisInverse].value
        )

    def written(self) -> Node | None:
        return self.shown.write(self.shown_value) if self.power_stands else None

    def verify(self, value: Matrix[Entry]) -> bool:
        return self._polynomial_of(self.coefficients) == value

    def _weighted(self, weight: Callable[[int], int]) -> Matrix[Entry]:
        """f(A), with each mode weighted by a function of its order."""
        return self._typed(self.spectrum.function(lambda x, m: self.function.taylor(x, m) * weight(m)))

    def _constant_everywhere(self) -> Matrix[Entry] | None:
        constant = self.function.taylor(ZERO)
        return None if is_zero(constant) else self.value.map(lambda x: x + constant).shifted(constant)

    def mistakes(self) -> Iterable[Mistake[Matrix[Entry]]]:
        if self.is_transition:
            yield from TransitionMistakes(self.spectrum, self.value.map(self.family.lift))
        # The digits of a huge power would fill the marker's key.
        if self.is_transition or self.A.height == 1 or (self.domain.closed and self.power_stands):
            return
        hint = "A function of a matrix is not taken entry by entry. It acts on the eigenvalues."
        yield Mistake("entrywise", hint, 0.0, lambda: self._typed(self.A.map(self.function.taylor)))
        hint = (
            "Rows and columns are exchanged. Check the powers of A, and that {T} has eigenvectors as columns."
        )
        yield Mistake("transposed", hint, 0.5, self.value.transpose)
        if self.direct:
            hint = "The constant term of f was added to every entry. In f(A) it is that multiple of I."
            yield Mistake("identity_missing", hint, 0.5, self._constant_everywhere)
        longest = max(mode.order for mode in self.spectrum.modes)
        if longest:
            yield JORDAN_TERMS.giving(lambda: self._weighted(lambda order: 0 if order else 1))
        if longest > 1:
            yield FACTORIAL.giving(lambda: self._weighted(factorial))

    def diagnose(self, typed: Matrix[Entry], compare: Comparer) -> Iterator[Finding]:
        if self.is_transition:
            yield from Diagnosis(typed.map(self.family.lift), self.value.map(self.family.lift), self.spectrum)
        elif not self.variable:
            mine, key = typed.map(as_coefficient), self.value.map(as_coefficient)
            yield from failed_value_check(mine, self.A, key, _TRACE)

    def applicable_methods(self) -> tuple[str, ...]:
        *general, inspection = self.methods
        return (*[inspection] * has_blocks(self.given.closed_form().matrix("A")), *general)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        spectrum, f = self.spectrum, self.shown
        if self.A.height == 1:
            why = "A matrix with one entry multiplies as a number does, so apply $f$ to that entry."
            return [step("Use the scalar formula", why, f.result(self.shown_value))]
        if method == "inspection":
            return block_steps(f)
        if method == "similarity" and is_jordan_form(self.A, f.has_real_pairs):
            return form_step(f.A, f.basis), *block_steps(f)
        if method == "similarity":
            T, J = (real_jordan_form if f.has_real_pairs else jordan_form)(ordered_chains(spectrum))
            basis, (applying, image) = basis_steps(spectrum, f.has_real_pairs, f.basis), block_step(f, J)
            return *self[Eigenvalues].steps(), *basis, applying, *similarity_steps(f, T, image)
        if dividend := self.dividend:
            return *division_steps(spectrum, dividend), remainder_step(spectrum, dividend)
        return *self[Eigenvalues].steps(), *interpolation_steps(f)

    def check(self, method: str | None) -> Step:
        if method == "cayley_hamilton" and (f := self.dividend):
            return division_check(self.spectrum, f)
        check, product = self.trace_check(), self.shown.write(self.A @ self.shown_value)
        why = say("To test the entries off the diagonal too, multiply by $A$ on either side:")
        commuting = why, self.shown.show("A*{fA} = {product} = {fA}*A", product=product)
        return Step(check.title, check.blocks + commuting * (self.A.height > 1))


class MatrixFunctionProblem(FunctionProblem):
    name = "matrix_function"
    title = "Function of a matrix"
    asks = MatrixFunction

    def task(self, method: str | None) -> Paragraph:
        return say("Find the matrix $f(A)${how?, using {how}}.", how=using(method))
