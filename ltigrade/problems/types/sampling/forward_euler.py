"""The forward-Euler model."""

from collections.abc import Iterable

from msgspec.structs import replace

from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, is_zero, reciprocal, same
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, combination
from ltigrade.problems.types.sampling.discretization import Discretization, SamplingProblem


class ForwardEuler(Discretization):
    def fields(self) -> tuple[Field, ...]:
        return tuple(replace(field, refuses=("A",)) for field in super().fields())

    def derive(self) -> dict[str, Matrix]:
        return self.euler()

    def verify(self, value: dict[str, Matrix]) -> bool:
        """The model's difference quotient is the right side of the state equation."""
        rate = reciprocal(self.period)
        return self.A == value["Ad"].shifted(ONE) * rate and self.B == value["Bd"] * rate

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        A, B, change = self.A, self.B, self.A * self.period
        hint = "Ad lacks the identity matrix: the next state is the present state plus its change."
        yield Mistake("identity_missing", hint, 0.5, lambda: {"Ad": change})
        if A.height > 1:
            hint = "You added 1 to every entry. The identity matrix has ones on the diagonal only."
            yield Mistake("entrywise", hint, 0.5, lambda: {"Ad": change.map(lambda x: x + ONE)})
        if not A.is_symmetric():
            hint = "Rows and columns are exchanged. Each entry of A keeps its place in Ad."
            yield Mistake("transposed", hint, 0.5, lambda: {"Ad": self.value["Ad"].transpose()})
        if not same(self.period, ONE):
            hint = (
                "A factor Ts is missing. The change in one step is the whole derivative, Ax + Bu, times "
                "the period."
            )
            yield Mistake("period_missing", hint, 0.5, lambda: {"Bd": B})
            yield Mistake("period_missing", hint, 0.5, lambda: {"Ad": A.shifted(-ONE)})
            yield Mistake("period_missing", hint, 0.2, lambda: {"Ad": A.shifted(-ONE), "Bd": B})
        if A.is_zero():
            return
        backward = (-change).shifted(-ONE)
        hint = "A enters Ad with the wrong sign. The change is added to the state."
        yield Mistake("sign_of_a", hint, 0.5, lambda: {"Ad": backward})
        if not is_zero(backward.determinant()):
            Ad = backward.inverse()
            hint = "This is backward Euler. Forward Euler takes the derivative at the start of the step."
            yield Mistake("backward_euler", hint, 0.3, lambda: {"Ad": Ad, "Bd": Ad @ self.value["Bd"]})
        hint = (
            "This is the exact zero-order-hold model. Forward Euler needs no exponential, only a "
            "difference quotient."
        )
        yield Mistake("zoh_for_euler", hint, 0.3, lambda: self.held(self.spectrum.transition(Signal)))

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterable[Finding]:
        hint = "Going back, {quotient} must give {matrix}. Yours does not: see entry {entry}."
        if entry := plain_gap(typed["Ad"].shifted(ONE), self.value["Ad"].shifted(ONE)):
            yield Finding(Message(hint, quotient="(Ad - I)/Ts", matrix="A", entry=entry))
        elif entry := plain_gap(typed["Bd"], self.value["Bd"]):
            yield Finding(Message(hint, quotient="Bd/Ts", matrix="B", entry=entry))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield step(
            "Replace the derivative",
            "Forward Euler takes the slope at the start of a step to hold for the whole step. "
            "Solve for the next state.",
            show("(x(k + 1) - x(k))/T_s = A*x(k) + B*u(k) => x(k + 1) = (I + T_s*A)*x(k) + T_s*B*u(k)"),
        )
        Ad = combination([(ONE, express(Matrix.identity(self.A.height))), (self.period, express(self.A))])
        Bd = combination([(self.period, express(self.B))])
        yield step(
            "Read off the matrices",
            "$A_d$ is the factor of the state, and $B_d$ that of the input.",
            chain(formula("A_d"), formula("I + T_s*A"), Ad, express(self.value["Ad"])),
            chain(formula("B_d"), formula("T_s*B"), Bd, express(self.value["Bd"])),
            *self.output_remark(),
        )

    def check(self, method: str | None) -> Step:
        def back(quotient: str, change: Matrix, name: str) -> Display:
            rate = reciprocal(self.period)
            scaled = combination([(rate, express(change))])
            return chain(formula(quotient), scaled, express(change * rate), Name(name))

        return step(
            "Check",
            "The change in one step, divided by the period, must give the continuous system back.",
            back("(A_d - I)/T_s", self.value["Ad"].shifted(ONE), "A"),
            back("B_d/T_s", self.value["Bd"], "B"),
        )


class ForwardEulerProblem(SamplingProblem):
    name = "forward_euler"
    title = "Forward-Euler discretization"
    asks = ForwardEuler

    def task(self, method: str | None) -> Paragraph:
        return say("Find $A_d$ and $B_d$ of the forward-Euler model $x(k + 1) = A_d*x(k) + B_d*u(k)$.")
