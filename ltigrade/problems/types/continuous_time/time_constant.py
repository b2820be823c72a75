"""How long one decaying state takes to fall to 1/e."""

from collections.abc import Iterable, Iterator, Mapping

from flint import fmpq

from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import known_sign
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_real, same, sign
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.message import Message
from ltigrade.problems.core.quantity import Quantity, Work
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import SystemProblem, or_input_output
from ltigrade.problems.models.system import System, over_common_denominator
from ltigrade.problems.solutions.plotting import response_plot
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import has_parameters, unused

_DENOMINATORS = {"easy": (1, 2), "medium": (1, 2, 3, 4, 5, 10), "hard": (3, 4, 5, 8, 10, 20)}


class TimeConstant(Quantity[Scalar]):
    def read_givens(self) -> None:
        matrix, self.by_matrix = self[System.from_givens].A, self.given.has("A")
        if self.given.discrete:
            raise InputError("A time constant belongs to a system in continuous time. Give one in t or s.")
        if matrix.height != 1:
            raise InputError(
                f"The system has order {matrix.height}. A single time constant needs a 1×1 A, or one pole."
            )
        self.rate = matrix[0, 0]
        self.decay = Signal(((self.rate, 0, ONE),))
        exact = Work(self.given.general())[System.from_givens].A[0, 0]
        if not is_real(exact) or known_sign(exact) in (0, 1):
            raise InputError(
                "This system does not decay, so it has no time constant. Make A, or the pole, real and "
                "negative."
            )

    def field(self) -> Field:
        return Field("number", unused(("tau", "theta"), self.given.parameters))

    def derive(self) -> Scalar:
        return -ONE / self.rate

    def verify(self, value: Scalar) -> bool:
        return same(self.decay.at(value, self.domain), self.domain.exp(-ONE))

    def mistakes(self) -> Iterable[Mistake[Scalar]]:
        yield Mistake("sign_of_a", "A time constant is positive. Check the sign.", 0.5, lambda: -self.value)
        hint = (
            "This is the rate of decay, or the eigenvalue. A time constant is a time: faster decay makes "
            "it shorter."
        )
        yield Mistake("rate_for_time", hint, 0.2, lambda: -self.rate)
        yield Mistake("rate_for_time", hint, 0.2, lambda: self.rate)
        hint = "This is the time to fall to one half. The time constant is the time to fall to 1/e."
        yield Mistake("half_life", hint, 0.3, lambda: self.value * self.domain.log(fmpq(2)))

    def diagnose(self, typed: Scalar, compare: Comparer) -> Iterator[Finding]:
        yield Finding(
            Message(
                "Put your value for t into {A?$exp(A*t)$|the mode of the pole}. After one time constant "
                "that must be 1/e, and is not.",
                A=self.by_matrix,
            )
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        tau, value = self.field().symbol, self.value
        assumed = ["It decays provided that the rate is negative, as is assumed here."]
        assumed *= has_parameters(self.rate)
        if self.by_matrix:
            why = "With one state, $A$ is its own eigenvalue and the solution is a single exponential."
            yield step(
                "Solve the state equation", why, show("x(t) = {decay}*x(0)", decay=self.decay), *assumed
            )
        else:
            given = self.given
            p = (
                given.equation.of_y
                if given.has("equation")
                else over_common_denominator(given.fractions("G"))[1]
            )
            yield step(
                "Find the pole",
                "Left to itself, the output is a single exponential, whose rate is the pole.",
                show("({p} = 0) => (s = {a})", p=p, a=self.rate),
                say("Its mode is {decay}.", decay=self.decay),
                *assumed,
            )
        yield step(
            "Set the exponent to −1",
            "The time constant is the time in which that falls to $1/e$ of its value, about 37%.",
            show("({a}*{tau} = -1) => ({tau} = {value})", a=self.rate, tau=tau, value=value),
        )

    def check(self, method: str | None) -> Step:
        lines = (
            ("A*{tau} = {a}*{value} = -1", "x({tau})/x(0) = e^(A*{tau}) = e^-1 ~= 0.368")
            if self.by_matrix
            else ("e^({a}*{tau}) = e^({a}*{value}) = e^-1 ~= 0.368",)
        )
        shown = (show(line, tau=self.field().symbol, a=self.rate, value=self.value) for line in lines)
        return step("Check", "Put the time constant into the solution.", *shown)

    def plots(self) -> Iterable[Plot | None]:
        yield response_plot(Matrix([[self.decay]]), ["x(t)/x(0)" if self.by_matrix else "y(t)/y(0)"])


class TimeConstantProblem(SystemProblem):
    name = "time_constant"
    title = "Time constant"
    takes = or_input_output(Given("A", "square", "the state matrix, 1×1"))
    asks = TimeConstant
    needs = Needs(structures=("distinct",), sizes=(1,), largest=1, time="continuous", plain=True)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        if system.fixed("G") or system.fixed("equation"):
            return {}
        if (own := system.own_draws) is not None and system.model == "matrices":
            numerator, denominator = own.integer(1, 40), own.choice(_DENOMINATORS[system.difficulty])
            return {"A": Matrix([[fmpq(-numerator, denominator)]])}
        if not has_parameters(system.A[0, 0]) and sign(system.A[0, 0]) >= 0:
            raise Redraw("Only a system that decays has a time constant.")
        return {"A": system.A}

    def task(self, method: str | None) -> Paragraph:
        return say("Find its time constant {tau}.", tau=self.symbol)
