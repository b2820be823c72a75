"""What the discrete-time models x(k + 1) = Ad·x(k) + Bd·u(k) of a continuous-time system share."""

from collections.abc import Collection, Mapping

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import known_sign
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_real
from ltigrade.algebra.values import Entry
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Mark, wrong
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import letters_in
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.givens.given import Given
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.on_system import INPUT_MATRIX, STATE_MATRIX, SystemGroup
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph

PERIOD = Given("Ts", "number", "the sampling period")


def sampling_period(given: Givens) -> Scalar:
    period = given.number("Ts")
    # A letter may take either sign where verdicts probe it.
    if not is_real(period) or (not letters_in(given.tree("Ts")) and known_sign(period) != 1):
        raise InputError("Ts is the sampling period, so it must be a positive number.")
    return period


def integrated(x: Entry) -> ModeSum:
    return Signal.lift(x).driven_by(Signal.lift(ONE))


class Discretization(SystemGroup[Matrix]):
    def read_givens(self) -> None:
        self.B, self.period = self.system.B, sampling_period(self.given)

    def fields(self) -> tuple[Field, ...]:
        return (
            Field("matrix", formula("A_d"), "Ad", self.A.shape, labels=("Φ",)),
            Field("matrix", formula("B_d"), "Bd", self.B.shape, labels=("Γ",)),
        )

    def mark(self, field: str, typed: dict[str, Matrix], compare: Comparer) -> Mark:
        mark = super().mark(field, typed, compare)
        drifts = mark.correct and field == "Ad" and not compare.keeps_rates(typed["Ad"], self.value["Ad"])
        return (
            wrong("Look again at the diagonal of Ad: what counts is its distance from 1.") if drifts else mark
        )

    @property
    def judged_by_key(self) -> bool:
        return True

    def output_remark(self) -> list[Paragraph]:
        text = (
            "The output equation holds at every instant, so $C${direct? and $D$ stay as they are| stays as "
            "it is}."
        )
        return [say(text, direct=self.given.has("D"))] * self.given.has("C")

    def euler(self) -> dict[str, Matrix]:
        return {"Ad": (self.A * self.period).shifted(-ONE), "Bd": self.B * self.period}

    def integral(self, transition: Matrix[ModeSum]) -> Matrix[ModeSum]:
        """∫₀ᵗ e^{Aτ}B dτ, the response to a unit step at each input."""
        return (transition @ self.B).map(integrated)

    def sampled(self, signals: Matrix[ModeSum], period: Scalar | None = None) -> Matrix:
        return signals.map(lambda x: x.at(self.period if period is None else period, self.domain))

    def held(self, transition: Matrix[ModeSum], period: Scalar | None = None) -> dict[str, Matrix]:
        return {"Ad": self.sampled(transition, period), "Bd": self.sampled(self.integral(transition), period)}


class SamplingProblem(ProblemType):
    takes = (
        STATE_MATRIX,
        INPUT_MATRIX,
        Given(
            "C", "matrix", "the output matrix, which sampling leaves as it is", optional=True, inherited=False
        ),
        Given("D", "matrix", "the feedthrough matrix, likewise", optional=True, inherited=False),
        PERIOD,
    )
    needs = Needs(structures=("distinct", "distinct", "defective", "complex"), time="continuous", ports="B")

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        return {"A": system.A, "B": system.B, "Ts": fmpq(1, draws.choice((2, 4, 5, 10)))}

    def premise(self, others: Collection[str]) -> Paragraph:
        return say("The system is sampled with the period $T_s$.")

    def context(self) -> Paragraph:
        text = (
            "The system $dot(x) = A*x + B*u${seen?, {direct?$y = C*x + D*u$|$y = C*x$}} is sampled with the "
            "period $T_s$, where"
        )
        return say(text, seen=self.given.has("C"), direct=self.given.has("D"))
