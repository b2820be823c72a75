"""`time_constant`: how long one decaying state takes to fall to 1/e."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from flint import fmpq

from ltigrade.algebra.domain import known_sign
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ONE, is_real, same, sign
from ltigrade.algebra.signals import Signal
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.models.system import free_context
from ltigrade.problems.quantities.eigenstructure.growth import provable
from ltigrade.problems.quantities.responses.slips import as_mistake
from ltigrade.problems.solutions.plotting import response_plot
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import has_parameters, mode_node, unused

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem

_DENOMINATORS = {"easy": (1, 2), "medium": (1, 2, 3, 4, 5, 10), "hard": (3, 4, 5, 8, 10, 20)}


class TimeConstant(ProblemType):
    name = "time_constant"
    title = "Time constant"
    topic = "continuous time"
    takes = (Given("A", "square", "the state matrix, 1×1"),)
    needs = Needs(structures=("distinct",), sizes=(1,), largest=1, time="continuous", plain=True)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        matrix = given.matrix("A")
        if matrix.height != 1:
            raise InputError(f"A is {matrix.height}×{matrix.width}. A single time constant needs a 1×1 A.")
        self.rate = matrix[0, 0]
        exact = provable(given).matrix("A")[0, 0]
        if not is_real(exact) or known_sign(exact) in (0, 1):
            raise InputError(
                "This system does not decay, so it has no time constant. Make A real and negative."
            )

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        if (own := system.own_draws) is not None:
            numerator, denominator = own.integer(1, 40), own.choice(_DENOMINATORS[system.difficulty])
            return {"A": Matrix([[fmpq(-numerator, denominator)]])}
        if sign(system.A[0, 0]) >= 0:
            raise Redraw("Only a system that decays has a time constant.")
        return {"A": system.A}

    def fields(self) -> tuple[Field, ...]:
        return (Field("number", unused(("tau", "theta"), self.given.parameters)),)

    def key(self) -> Answer:
        return {ONLY: -ONE / self.rate}

    def verify(self, key: Answer) -> bool:
        remaining = Signal(((self.rate, 0, ONE),)).at(key[ONLY], self.domain)
        return same(remaining, self.domain.exp(-ONE))

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        rate = (
            "This is the rate of decay, or the eigenvalue. A time constant is a time: faster decay makes "
            "it shorter."
        )
        yield as_mistake(
            Finding("A time constant is positive. Check the sign.", "sign_of_a", 0.5), lambda: -key[ONLY]
        )
        yield as_mistake(Finding(rate, "rate_for_time", 0.2), lambda: -self.rate)
        yield as_mistake(Finding(rate, "rate_for_time", 0.2), lambda: self.rate)
        half_life = Finding(
            "This is the time to fall to one half. The time constant is the time to fall to 1/e.",
            "half_life",
            0.3,
        )
        yield as_mistake(half_life, lambda: key[ONLY] * self.domain.log(fmpq(2)))

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        yield Finding(
            "Put your value for t into e^(At). After one time constant that must be 1/e, and is not."
        )

    def context(self) -> Paragraph:
        return free_context(self.given.discrete)

    def task(self, method: str | None) -> Paragraph:
        return say("Find its time constant {tau}.", tau=self.fields()[0].symbol)

    def solve(self, method: str | None) -> Iterator[Step]:
        tau, value, decay = self.fields()[0].symbol, self.key()[ONLY], mode_node(self.rate, 0, Signal)
        assumption = ["It decays provided that the rate is negative, as is assumed here."] * has_parameters(
            self.rate
        )
        yield step(
            "Solve the state equation",
            "With one state, $A$ is its own eigenvalue and the solution is a single exponential.",
            show("x(t) = {decay}*x(0)", decay=decay),
            *assumption,
        )
        yield step(
            "Set the exponent to −1",
            "The time constant is the time in which the state falls to $1/e$ of its value, about 37%.",
            show("({a}*{tau} = -1) => ({tau} = {value})", a=self.rate, tau=tau, value=value),
        )
        yield step(
            "Check",
            "Put the time constant into the solution.",
            show("A*{tau} = {a}*{value} = -1", tau=tau, a=self.rate, value=value),
            show("x({tau})/x(0) = e^(A*{tau}) = e^-1 ~= 0.368", tau=tau),
        )

    def plots(self, key: Answer) -> Iterator[Plot]:
        if plot := response_plot(Matrix([[Signal(((self.rate, 0, ONE),))]]), ["x(t)/x(0)"]):
            yield plot
