"""Problems on the properties of a transition matrix, which need no eigenvectors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ONE, Scalar, is_zero, same
from ltigrade.algebra.signals import Signal
from ltigrade.algebra.symbolic import NoClosedForm
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.gaps import plain_gap, worst_place
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Number, Words
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.models.system import STATE_MATRIX, free_context
from ltigrade.problems.quantities.transition.mistakes import explanation
from ltigrade.problems.quantities.transition.terms import initial_value, mode_function
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Step
from ltigrade.problems.solutions.writing import enumeration, equation, joined, product, total

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem


class ExpCommutes(ProblemType):
    name = "exp_commutes"
    title = "Product of two matrix exponentials"
    topic = "continuous time"
    takes = (
        Given("A", "square", "the first matrix"),
        Given("B", "square", "the second matrix, of the same size"),
    )
    needs = Needs(smallest=2, time="continuous")

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.A, self.B = given.matrix("A"), given.matrix("B")
        if self.A.shape != self.B.shape:
            size, other = self.A.height, self.B.height
            raise InputError(f"A is {size}×{size} and B is {other}×{other}. Give two matrices of one size.")
        self.AB, self.BA = self.A @ self.B, self.B @ self.A
        self.commute = self.AB == self.BA

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        # A polynomial in A commutes with it. One entry changed, it looks no different and does not.
        B = (system.A * fmpq(draws.choice((-1, 1, 2)))).shifted(fmpq(draws.nonzero(3)))
        if draws.integer(0, 1):
            place, change = draws.choice(list(B.places())), draws.nonzero(2)
            span = range(system.size)
            B = Matrix([B[i, j] + change * ((i, j) == place) for j in span] for i in span)
        return {"A": system.A, "B": B}

    def fields(self) -> tuple[Field, ...]:
        synonyms = {"true": "yes", "y": "yes", "equal": "yes", "false": "no", "n": "no", "not equal": "no"}
        return (Field("choice", Words("yes or no"), choices=("yes", "no"), synonyms=synonyms),)

    def key(self) -> Answer:
        return {ONLY: "yes" if self.commute else "no"}

    @cached_property
    def _square_terms(self) -> tuple[Matrix, Matrix]:
        """Twice the coefficient of t² in each side."""
        A, B = self.A, self.B
        return A @ A + self.AB * fmpq(2) + B @ B, (A + B) @ (A + B)

    def verify(self, key: Answer) -> bool:
        left, right = self._square_terms
        return bool(key[ONLY] == ("yes" if left == right else "no"))

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        if not self.commute:
            hint = "The rule for numbers carries over to matrices only if they commute. Work out AB and BA."
            yield Mistake("commuting_assumed", hint, 0.0, lambda: {ONLY: "yes"})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        if self.commute:
            yield Finding("The two sides are equal for all t exactly when AB = BA. Work out both products.")

    def context(self) -> Paragraph:
        return say("Consider the matrices")

    def task(self, method: str | None) -> Paragraph:
        return say("Is $e^(A*t)*e^(B*t) = e^((A + B)*t)$ for all $t$? Answer yes or no.")

    def solve(self, method: str | None) -> Iterator[Step]:
        yield step(
            "Find the condition",
            "Expand both sides in powers of $t$, keeping the factors of each product in their order.",
            show("e^(A*t)*e^(B*t) = I + (A + B)*t + (A^2 + 2*A*B + B^2)*t^2/2 + dots"),
            show("e^((A + B)*t) = I + (A + B)*t + (A^2 + A*B + B*A + B^2)*t^2/2 + dots"),
            "The terms in $t^2$ agree only if $A*B = B*A$. That is also enough, for then the matrices "
            "multiply as numbers do and all later terms agree.",
        )
        row, column = worst_place(self.AB - self.BA)
        yield step(
            "Multiply in both orders",
            "Work out the two products and compare them entry by entry.",
            show("A*B = {A}*{B} = {P}", A=self.A, B=self.B, P=self.AB),
            show("B*A = {B}*{A} = {P}", A=self.A, B=self.B, P=self.BA),
            "They are equal, so the answer is yes."
            if self.commute
            else f"They differ in entry ({row},{column}), so the answer is no.",
        )
        left, right = self._square_terms
        yield step(
            "Check",
            "Work out the terms in $t^2$ of the two sides directly.",
            show("A^2 + 2*A*B + B^2 = {P}", P=left),
            show("(A + B)^2 = {S}^2 = {P}", S=self.A + self.B, P=right),
            f"They {'agree' if self.commute else 'differ'}, as found above.",
        )

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.AB, self.BA]


class ExpDeterminant(ProblemType):
    name = "exp_determinant"
    title = "Determinant of a matrix exponential"
    topic = "continuous time"
    takes = (STATE_MATRIX,)
    needs = Needs(sizes=(2, 3), time="continuous")

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.A = given.matrix("A")

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A}

    def fields(self) -> tuple[Field, ...]:
        return (Field("number", formula("det(e^(A*t))"), variable="t", refuses=("det",)),)

    def key(self) -> Answer:
        return {ONLY: _exponential(self.A.trace())}

    def verify(self, key: Answer) -> bool:
        """The eigenvalues of e^{At} multiply to it, and their rates add up to this coefficient."""
        return same(key[ONLY], _exponential(-self.spectrum.characteristic.coefficient(self.A.height - 1)))

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        A = self.A
        if not is_zero(A.trace()):
            hint = "The rate has the wrong sign. Check the sign of each diagonal entry or eigenvalue."
            yield Mistake("sign_of_a", hint, 0.3, lambda: {ONLY: _exponential(-A.trace())})
            hint = "Your answer does not depend on t, but the matrix e^(At) does."
            yield Mistake(
                "time_missing", hint, 0.3, lambda: {ONLY: Signal.lift(key[ONLY].at(ONE, self.domain))}
            )
        if A.height > 1:
            hint = (
                "The determinant does not pass inside the exponential. Start from the eigenvalues of e^(At)."
            )
            yield Mistake("determinant_for_trace", hint, 0.0, lambda: {ONLY: _exponential(A.determinant())})
            hint = (
                "You added the eigenvalues of e^(At), which gives its trace. The "
                "determinant is their product."
            )
            yield Mistake("trace_for_determinant", hint, 0.2, lambda: {ONLY: Signal.total(self._modes)})
        if A.height == 2 and not A.is_triangular():
            yield Mistake(
                "entrywise",
                explanation("entrywise", discrete=False).hint,
                0.0,
                lambda: {ONLY: key[ONLY] - _exponential(A[0, 1] + A[1, 0])},
            )

    @property
    def _modes(self) -> list[ModeSum]:
        return [_exponential(value) for value in self.spectrum.repeated_eigenvalues]

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        if plain_gap(Matrix([[initial_value(answer[ONLY])]]), Matrix.identity(1)):
            yield Finding(
                "At t = 0 the matrix is I, whose determinant is 1. Your formula does not give that."
            )
        yield Finding("The determinant is the product of the eigenvalues of e^(At), which are the e^(λt).")

    def context(self) -> Paragraph:
        return free_context(discrete=False)

    def task(self, method: str | None) -> Paragraph:
        return say("Find the determinant of the transition matrix $e^(A*t)$.")

    def solve(self, method: str | None) -> Iterator[Step]:
        A = self.A
        yield step(
            "Reduce it to the trace",
            "A determinant is the product of the eigenvalues. Those of $e^(A*t)$ are "
            "$e^(lambda*t)$, for each eigenvalue $lambda$ of $A$ as often as it is repeated, and these add "
            "up to the trace of $A$.",
            show("det(e^(A*t)) = e^((lambda_1 + dots + lambda_n)*t) = e^(trace(A)*t)"),
        )
        diagonal = total([express(A[n, n]) for n in range(A.height)])
        yield step(
            "Add up the diagonal",
            "The trace is the sum of the diagonal entries, so neither eigenvalues nor $e^(A*t)$ are needed.",
            Display(equation(formula("trace(A)"), diagonal, express(A.trace()))),
            show("det(e^(A*t)) = {value}", value=self.key()[ONLY]),
        )
        yield step(
            "Check", "Go the longer way, through the characteristic polynomial.", *self._by_eigenvalues()
        )

    def _by_eigenvalues(self) -> Iterator[Block]:
        yield show("det(s*I - A) = {p}", p=self.spectrum.characteristic)
        try:
            values = [express(value) for value in self.spectrum.repeated_eigenvalues]
        except NoClosedForm:
            yield say("Its second coefficient is minus the sum of its roots, which agrees with the trace.")
            return
        yield joined("Its roots are " if len(values) > 1 else "Its root is ", enumeration(values), ", so")
        factors = [
            formula("e^({x}*t)", x=x) if x == Number("0") else express(mode)
            for x, mode in zip(values, self._modes, strict=True)
        ]
        yield Display(equation(formula("det(e^(A*t))"), product(factors), express(prod(self._modes))))

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.A, key[ONLY]]


def _exponential(rate: Scalar) -> ModeSum:
    return mode_function(rate, 0, discrete=False)
