"""The determinant of e^{At}, which needs no eigenvectors."""

from collections.abc import Iterable, Iterator
from math import prod

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero, same
from ltigrade.algebra.numbers.symbolic import NoClosedForm
from ltigrade.generator.needs import Needs
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.problems.models.on_system import STATE_MATRIX, SystemProblem, SystemQuantity
from ltigrade.problems.quantities.transition.mistakes import explanation
from ltigrade.problems.quantities.transition.terms import initial_value, mode_function
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import chain, total


def _exponential(rate: Scalar) -> ModeSum:
    return mode_function(rate, 0, discrete=False)


class ExpDeterminant(SystemQuantity[ModeSum]):
    def field(self) -> Field:
        return Field("number", formula("det(e^(A*t))"), variable="t", refuses=("det", "trace"))

    def derive(self) -> ModeSum:
        return _exponential(self.A.trace())

    def verify(self, value: ModeSum) -> bool:
        """The eigenvalues of e^{At} multiply to it, and their rates add up to this coefficient."""
        return same(value, _exponential(-self.spectrum.characteristic.coefficient(self.A.height - 1)))

    def mistakes(self) -> Iterable[Mistake[ModeSum]]:
        A = self.A
        if not is_zero(A.trace()):
            hint = "The rate has the wrong sign. Check the sign of each diagonal entry or eigenvalue."
            yield Mistake("sign_of_a", hint, 0.3, lambda: _exponential(-A.trace()))
            hint = "Your answer does not depend on t, but the matrix $e^(A*t)$ does."
            yield Mistake("time_missing", hint, 0.3, lambda: Signal.lift(self.value.at(ONE, self.domain)))
        if A.height > 1:
            hint = (
                "The determinant does not pass inside the exponential. Start from the eigenvalues of "
                "$e^(A*t)$."
            )
            yield Mistake("determinant_for_trace", hint, 0.0, lambda: _exponential(A.determinant()))
            hint = (
                "You added the eigenvalues of $e^(A*t)$, which gives its trace. The determinant is their "
                "product."
            )
            yield Mistake("trace_for_determinant", hint, 0.2, lambda: Signal.total(self._modes))
        if A.height == 2 and not A.is_triangular():
            entrywise = explanation("entrywise", discrete=False)
            yield entrywise.giving(lambda: self.value - _exponential(A[0, 1] + A[1, 0]))

    @property
    def _modes(self) -> list[ModeSum]:
        return [_exponential(value) for value in self.spectrum.repeated_eigenvalues]

    def diagnose(self, typed: ModeSum, compare: Comparer) -> Iterator[Finding]:
        if plain_gap(Matrix([[initial_value(typed)]]), Matrix.identity(1)):
            yield Finding(
                "At t = 0 the matrix is I, whose determinant is 1. Your formula does not give that."
            )
        yield Finding(
            "The determinant is the product of the eigenvalues of $exp(A*t)$, which are the $exp(lambda*t)$."
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        A = self.A
        yield step(
            "Reduce it to the trace",
            "A determinant is the product of the eigenvalues. Those of $e^(A*t)$ are "
            "$e^(lambda*t)$, for each eigenvalue $lambda$ of $A$ as often as it is repeated, and these add "
            "up to the trace of $A$.",
            show("det(e^(A*t)) = e^((lambda_1 + dots + lambda_n)*t) = e^(trace(A)*t)"),
        )
        diagonal = total([express(x) for x in A.diagonal_entries()])
        yield step(
            "Add up the diagonal",
            "The trace is the sum of the diagonal entries, so neither eigenvalues nor $e^(A*t)$ are needed.",
            chain(formula("trace(A)"), diagonal, express(A.trace())),
            show("det(e^(A*t)) = {value}", value=self.value),
        )

    def check(self, method: str | None) -> Step:
        why = "Go the longer way, through the characteristic polynomial."
        polynomial = show("det(s*I - A) = {p}", p=self.spectrum.characteristic)
        try:
            roots = self.spectrum.repeated_eigenvalues
        except NoClosedForm:
            reason = "Its second coefficient is minus the sum of its roots, which agrees with the trace."
            return step("Check", why, polynomial, reason)
        factors = [formula("e^(0*t)") if is_zero(x) else express(_exponential(x)) for x in roots]
        value = chain(self.field().symbol, product(factors), express(prod(self._modes)))
        return step("Check", why, polynomial, say("Its {x#root is|roots are} {x}, so", x=roots), value)

    def workings(self) -> Iterable[object]:
        return [self.A, self.value]


class ExpDeterminantProblem(SystemProblem):
    name = "exp_determinant"
    title = "Determinant of a matrix exponential"
    takes = (STATE_MATRIX,)
    asks = ExpDeterminant
    needs = Needs(sizes=(2, 3), time="continuous")

    def task(self, method: str | None) -> Paragraph:
        return say("Find the determinant of the transition matrix $e^(A*t)$.")
