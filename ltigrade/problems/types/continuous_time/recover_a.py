"""The state matrix, read back from its transition matrix."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, is_zero
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap, worst_place
from ltigrade.grading.marks import Finding, Mark, Mistake, wrong
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.given import Given
from ltigrade.problems.quantities.transition.terms import advanced, family_of, initial_value, is_transition_of
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import written


class StateMatrix(Quantity[Matrix]):
    def read_givens(self) -> None:
        self.Phi = self.given.signals("Phi")
        self.discrete = self.given.discrete
        self.A = self.Phi.map(lambda x: initial_value(x, 1))
        start = self.Phi.map(initial_value).shifted(ONE)
        if not start.is_zero():
            raise InputError(
                f"Phi is not a transition matrix: at {self.given.variable} = 0 it must be I, and entry "
                f"{worst_place(start)} is not. Give exact coefficients."
            )
        jumps = not self.discrete and any(x.impulses or x.delayed for x in self.Phi.entries)
        if jumps or not is_transition_of(self.Phi, self.A):
            rule = "Phi(k + 1) = A·Phi(k)" if self.discrete else "dPhi/dt = A·Phi"
            raise InputError(f"Phi is not a transition matrix: no constant A has {rule}. Check its entries.")

    def field(self) -> Field:
        return Field("matrix", Name("A"), shape=self.A.shape)

    def derive(self) -> Matrix:
        return self.A

    def verify(self, value: Matrix) -> bool:
        return is_transition_of(self.Phi, value)

    def judge(self, typed: Matrix, compare: Comparer) -> Mark:
        mark = compare.mark(typed, self.value)
        drifts = mark.correct and not compare.keeps_poles(typed, self.value)
        return wrong("Your matrix is close, but behaves differently in the long run.") if drifts else mark

    @property
    def judged_by_key(self) -> bool:
        return True

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        A = self.A
        if A.height > 1:
            hint = "Rows and columns are exchanged. Each entry of A comes from the same entry of Φ."
            yield Mistake("transposed", hint, 0.5, A.transpose)
        if not A.is_zero():
            hint = (
                "Every sign is reversed. Check the sign of each rate that comes down when "
                "you work out an entry."
            )
            yield Mistake("sign_of_a", hint, 0.3, lambda: -A)
        if self.discrete:
            hint = "You took a difference of Φ. In discrete time one step of the system is a product with A."
            yield Mistake("wrong_time_domain", hint, 0.3, lambda: A.shifted(ONE))
        elif any(power for x in self.Phi.entries for _, power, _ in x.terms) and not is_zero(A.trace()):
            rates = self.Phi.map(lambda x: sum((c * rate for rate, m, c in x.terms if not m), ZERO))
            hint = "A term $t*e^(lambda*t)$ is 0 at t = 0, but its derivative is not: use the product rule."
            yield Mistake("product_rule_missing", hint, 0.4, lambda: rates)

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterator[Finding]:
        if typed.characteristic() == self.A.characteristic():
            hint = "Your matrix has the right eigenvalues, but they alone do not fix it."
            yield Finding(hint, "wrong_basis", 0.2)
        if entry := plain_gap(typed, self.A):
            hint = (
                "With your A, the state equation {discrete?Φ(k + 1) = AΦ(k) at k = 0|dΦ/dt = AΦ at t = 0} "
                "fails in entry {entry}."
            )
            yield Finding(Message(hint, discrete=self.discrete, entry=entry))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if self.discrete:
            why = "The transition matrix is $Phi(k) = A^k$, so it equals $A$ after exactly one step."
            yield step("Take one step", why, show("A = Phi(1) = {A}", A=self.A))
            return
        yield step(
            "Differentiate",
            "The transition matrix solves $dot(Phi)(t) = A*Phi(t)$, so its derivative holds $A$. "
            "Differentiate each entry.",
            show("dot(Phi)(t) = {slope}", slope=written(advanced(self.Phi))),
        )
        why = "There $Phi(0) = I$, so the equation leaves $A$ alone on its right side."
        yield step("Put $t = 0$", why, show("A = dot(Phi)(0) = {A}", A=self.A))

    def check(self, method: str | None) -> Step:
        if self.discrete:
            return step(
                "Check",
                "The formula must also give $A^2$ at $k = 2$.",
                show("Phi(2) = {P}", P=self.Phi.map(lambda x: initial_value(x, 2))),
                show("A^2 = {A}*{A} = {P}", A=self.A, P=self.A @ self.A),
            )
        return step(
            "Check",
            "The product $A*Phi(t)$ must equal the derivative at every $t$, and not only at 0.",
            show("A*Phi(t) = {A}*Phi(t) = {P} = dot(Phi)(t)", A=self.A, P=written(self.A @ self.Phi)),
        )

    def workings(self) -> Iterable[object]:
        return [self.Phi, self.A]


class RecoverAProblem(ProblemType):
    name = "recover_a"
    title = "State matrix from its transition matrix"
    takes = (Given("Phi", "transition", "a transition matrix, in t or in k"),)
    asks = StateMatrix

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        if system.discrete and system.A.shifted(ONE).is_zero():
            raise Redraw("The powers of I do not show that time is discrete.")
        return {"Phi": system.spectrum.transition(family_of(system.discrete))}

    def premise(self, others: Collection[str]) -> Paragraph:
        return say("The transition matrix of the system is $Phi({t})$.", t=Name(self.given.variable))

    def context(self) -> Paragraph:
        text = "The system {discrete?$x(k + 1) = A*x(k)$|$dot(x) = A*x$} has the transition matrix"
        return say(text, discrete=self.given.discrete)

    def task(self, method: str | None) -> Paragraph:
        return say("Find the state matrix $A$.")
