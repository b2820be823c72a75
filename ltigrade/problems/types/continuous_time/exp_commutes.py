"""Whether e^{At}·e^{Bt} = e^{(A + B)t}."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import worst_place
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.tree import Words
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.given import Given
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import dimensions


class Commutes(Quantity[str]):
    def read_givens(self) -> None:
        self.A, self.B = self.given.matrix("A"), self.given.matrix("B")
        if self.A.shape != self.B.shape:
            raise InputError(
                f"A is {dimensions(self.A)} and B is {dimensions(self.B)}. Give two matrices of one size."
            )
        self.AB, self.BA = self.A @ self.B, self.B @ self.A
        self.commute = self.AB == self.BA

    def field(self) -> Field:
        synonyms = {"equal": "yes", "not equal": "no"}
        return Field("choice", Words("yes or no"), choices=("yes", "no"), synonyms=synonyms)

    def derive(self) -> str:
        return "yes" if self.commute else "no"

    @cached_property
    def _square_terms(self) -> tuple[Matrix, Matrix]:
        """Twice the coefficient of t² in each side."""
        A, B = self.A, self.B
        return A @ A + self.AB * 2 + B @ B, (A + B) @ (A + B)

    def verify(self, value: str) -> bool:
        left, right = self._square_terms
        return value == ("yes" if left == right else "no")

    def mistakes(self) -> Iterable[Mistake[str]]:
        if not self.commute:
            hint = "The rule for numbers carries over to matrices only if they commute. Work out AB and BA."
            yield Mistake("commuting_assumed", hint, 0.0, lambda: "yes")

    def diagnose(self, typed: str, compare: Comparer) -> Iterator[Finding]:
        if self.commute:
            yield Finding("The two sides are equal for all t exactly when AB = BA. Work out both products.")

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield step(
            "Find the condition",
            "Expand both sides in powers of $t$, keeping the factors of each product in their order.",
            show("e^(A*t)*e^(B*t) = I + (A + B)*t + (A^2 + 2*A*B + B^2)*t^2/2 + dots"),
            show("e^((A + B)*t) = I + (A + B)*t + (A^2 + A*B + B*A + B^2)*t^2/2 + dots"),
            "The terms in $t^2$ agree only if $A*B = B*A$. That is also enough, for then the matrices "
            "multiply as numbers do and all later terms agree.",
        )
        entry = worst_place(self.AB - self.BA)
        yield step(
            "Multiply in both orders",
            "Work out the two products and compare them entry by entry.",
            show("A*B = {A}*{B} = {P}", A=self.A, B=self.B, P=self.AB),
            show("B*A = {B}*{A} = {P}", A=self.A, B=self.B, P=self.BA),
            "They are equal, so the answer is yes."
            if self.commute
            else say("They differ in entry {entry}, so the answer is no.", entry=entry),
        )

    def check(self, method: str | None) -> Step:
        left, right = self._square_terms
        return step(
            "Check",
            "Work out the terms in $t^2$ of the two sides directly.",
            show("A^2 + 2*A*B + B^2 = {P}", P=left),
            show("(A + B)^2 = {S}^2 = {P}", S=self.A + self.B, P=right),
            say("They {equal?agree|differ}, as found above.", equal=self.commute),
        )

    def workings(self) -> Iterable[object]:
        return [self.AB, self.BA]


class ExpCommutesProblem(ProblemType):
    name = "exp_commutes"
    title = "Product of two matrix exponentials"
    takes = (
        Given("A", "square", "the first matrix"),
        Given("B", "square", "the second matrix, of the same size"),
    )
    asks = Commutes
    needs = Needs(smallest=2, time="continuous")

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        # A polynomial in A commutes with it. One entry changed, it looks no different and does not.
        B = (system.A * draws.choice((-1, 1, 2))).shifted(draws.nonzero(3))
        if draws.integer(0, 1):
            place, change = draws.choice(list(B.places())), draws.nonzero(2)
            span = range(system.size)
            B = Matrix([B[i, j] + change * ((i, j) == place) for j in span] for i in span)
        return {"A": system.A, "B": B}

    def context(self) -> Paragraph:
        return say("Consider the matrices")

    def task(self, method: str | None) -> Paragraph:
        return say("Is $e^(A*t)*e^(B*t) = e^((A + B)*t)$ for all $t$? Answer yes or no.")
