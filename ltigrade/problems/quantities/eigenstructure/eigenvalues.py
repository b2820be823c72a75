"""The eigenvalues, each as often as it repeats."""

from collections.abc import Iterable
from math import prod

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, conjugate, is_real, to_complex
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import far_apart
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Sum
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.characteristic import (
    DIAGONAL_ONLY,
    Characteristic,
    is_characteristic,
    polynomial_step,
)
from ltigrade.problems.quantities.eigenstructure.roots import eigenvalue_blocks, roots_step
from ltigrade.problems.quantities.elimination.expansion import cross_products
from ltigrade.problems.solutions.plotting import eigenvalue_map
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.rounding import remembered
from ltigrade.problems.solutions.solution import Plot, Step
from ltigrade.problems.solutions.writing import chain, eigenvalue_letter, in_words, total


@remembered
def eigenvalue_steps(spectrum: Spectrum) -> tuple[Step, ...]:
    if not spectrum.matrix.is_triangular():
        return polynomial_step(spectrum), roots_step(spectrum)
    why = say(
        "$A$ is triangular, so $det({x}*I - A)$ is the product of the diagonal entries of ${x}*I - A$, "
        "and the eigenvalues stand on the diagonal of $A$.",
        x=eigenvalue_letter(spectrum.matrix),
    )
    return (step("Read off the eigenvalues", why, *eigenvalue_blocks(spectrum)),)


class Eigenvalues(SystemQuantity[list[Scalar]]):
    def field(self) -> Field:
        return Field(
            "list", eigenvalue_letter(self.A), labels=("eigenvalues", "eigenvalue", "eig(A)", "s", "z", "r")
        )

    def derive(self) -> list[Scalar]:
        return self.spectrum.repeated_eigenvalues

    @rule(Characteristic)
    def _as_roots(self) -> list[Scalar]:
        return repeated(roots(self[Characteristic].value.numerator, self.domain))

    def verify(self, value: list[Scalar]) -> bool:
        return is_characteristic(Polynomial.with_roots(value), self.A)

    def judge(self, typed: list[Scalar], compare: Comparer) -> Mark:
        return compare.mark_unordered(typed, self.value)

    def mistakes(self) -> Iterable[Mistake[list[Scalar]]]:
        values, distinct = self.value, [value for value, _ in self.spectrum.eigenvalues]
        if not all(self.spectrum.multiplicity(-value) for value in distinct):
            hint = (
                "The eigenvalues make λI − A singular. Check the sign in front of A, and that of each root."
            )
            yield Mistake("sign_of_a", hint, 0.25, lambda: [-value for value in values])
        if not self.A.is_triangular():
            yield DIAGONAL_ONLY.giving(self.A.diagonal_entries)
        if len(distinct) < len(values):
            hint = "An n×n matrix has n eigenvalues. Write each one as often as it is a root."
            yield Mistake("repeats_missing", hint, 0.5, lambda: distinct)
        if self.spectrum.is_real and not all(map(is_real, values)):
            hint = "The characteristic polynomial has more roots. A quadratic has two, real or not."
            upper = [value for value in values if is_real(value) or to_complex(value).imag > 0]
            for half in (upper, [*map(conjugate, upper)]):
                yield Mistake("conjugate_missing", hint, 0.5, half.copy)

    def diagnose(self, typed: list[Scalar], compare: Comparer) -> Iterable[Finding]:
        if len(typed) != self.A.height:
            hint = "A has {count}, counted with repeats, and you gave {n}."
            yield Finding(Message(hint, count=in_words(self.A.height, "eigenvalue"), n=len(typed)))
        elif far_apart(sum(typed, ZERO), self.A.trace(), *typed):
            yield Finding("The eigenvalues must add up to the trace of A, and yours do not.")
        elif far_apart(prod(typed, start=ONE), self.A.determinant(), *typed):
            yield Finding("The product of the eigenvalues must be det(A), and that of yours is not.")
        yield Finding("Put each value into det(λI − A): it must give 0.")

    def steps(self, method: str | None = None) -> Iterable[Step]:
        with self.numbers_as_in_a():
            return eigenvalue_steps(self.spectrum)

    def check(self, method: str | None) -> Step:
        A, values = self.A, [*map(express, self.value)]
        summed = total([formula("group({x})", x=x) if isinstance(x, Sum) else x for x in values])
        crosswise = [cross_products(A)] if A.height == 2 else []
        return step(
            "Check",
            "The eigenvalues must add up to the trace of $A$, and their product must be its determinant.",
            chain(formula("trace(A)"), total([*map(express, A.diagonal_entries())]), A.trace(), summed),
            chain(formula("det(A)"), *crosswise, A.determinant(), product(values)),
        )

    def workings(self) -> Iterable[object]:
        return [self.spectrum.characteristic, self.value]

    def plots(self) -> Iterable[Plot | None]:
        yield eigenvalue_map(self.spectrum, self.given.discrete)

    def canonical(self) -> Iterable[Canonical]:
        yield Canonical(self.value)
