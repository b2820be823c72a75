"""Discrete-time models x(k + 1) = Ad·x(k) + Bd·u(k) of a continuous-time system."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq
from msgspec.structs import replace

from ltigrade.algebra.domain import known_sign
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, is_real, is_zero, reciprocal, same
from ltigrade.algebra.signals import Signal
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Answer, Field, Value
from ltigrade.grading.gaps import is_about, plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.models.system import STATE_MATRIX
from ltigrade.problems.quantities.transition.diagnosis import failed_value_check
from ltigrade.problems.quantities.transition.methods.choice import (
    CONTINUOUS_METHODS,
    transition_methods,
    using,
)
from ltigrade.problems.quantities.transition.mistakes import Slips
from ltigrade.problems.quantities.transition.terms import advanced, initial_value, is_transition_of
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.types.sampling.forward_euler import euler_steps, hold_steps, integrated

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem


_EULER = (
    "This is the forward-Euler approximation, which keeps only the first terms of the series. The "
    "zero-order hold is exact: it needs the matrix exponential and its integral."
)


def _mistake(code: str, hint: str, share: float, **answer: Matrix) -> Mistake:
    return Mistake(code, hint, share, lambda: answer)


class _Discretization(ProblemType):
    topic = "sampling"
    takes = (
        STATE_MATRIX,
        Given("B", "matrix", "the input matrix"),
        Given("Ts", "number", "the sampling period"),
    )
    needs = Needs(structures=("distinct", "distinct", "defective", "complex"), time="continuous", ports="B")

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.A, self.B, self.period = given.matrix("A"), given.matrix("B"), given.number("Ts")
        size = self.A.height
        if self.B.height != size and self.B.shape == (1, size):
            self.B = self.B.transpose()
        if self.B.height != size:
            raise InputError(f"B needs a row for each of the {size} states, and it has {self.B.height}.")
        # A parameter may take either sign where verdicts probe it.
        if not is_real(self.period) or (not given.parameters and known_sign(self.period) != 1):
            raise InputError("Ts is the sampling period, so it must be a positive number.")

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A, "B": system.B, "Ts": fmpq(1, draws.choice((2, 4, 5, 10)))}

    def fields(self) -> tuple[Field, ...]:
        return (
            Field("matrix", formula("A_d"), "Ad", self.A.shape),
            Field("matrix", formula("B_d"), "Bd", self.B.shape),
        )

    def context(self) -> Paragraph:
        return say("The system $dot(x) = A*x + B*u$ is sampled with the period $T_s$, where")

    def euler(self) -> Answer:
        return {"Ad": (self.A * self.period).shifted(-ONE), "Bd": self.B * self.period}

    @cached_property
    def transition(self) -> Matrix:
        return self.spectrum.transition(Signal)

    def integral(self, transition: Matrix) -> Matrix:
        """∫₀ᵗ e^{Aτ}B dτ, the response to a unit step at each input."""
        return (transition @ self.B).map(integrated)

    def sampled(self, signals: Matrix, period: Scalar | None = None) -> Matrix:
        return signals.map(lambda x: x.at(self.period if period is None else period, self.domain))

    def held(self, transition: Matrix, period: Scalar | None = None) -> Answer:
        return {"Ad": self.sampled(transition, period), "Bd": self.sampled(self.integral(transition), period)}


class ZeroOrderHold(_Discretization):
    name = "zoh"
    title = "Zero-order-hold discretization"
    methods = CONTINUOUS_METHODS

    def key(self) -> Answer:
        return self.held(self.transition)

    def verify(self, key: Answer) -> bool:
        integral = self.integral(self.transition)
        return (
            is_transition_of(self.transition, self.A)
            and integral.map(initial_value).is_zero()
            and advanced(integral) == self.transition @ self.B
            and self.A @ key["Bd"] == key["Ad"].shifted(ONE) @ self.B
            and key["Ad"] == self.sampled(self.transition)
            and key["Bd"] == self.sampled(integral)
        )

    @cached_property
    def _slips(self) -> Slips:
        return Slips(self.spectrum, self.transition, False, ZERO)

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        Ad, B, euler = key["Ad"], self.B, self.euler()
        hint = (
            "Bd lacks the integral. The held input acts for the whole period, so its "
            "effect must be summed up."
        )
        if self.A.is_zero():
            yield _mistake("integral_missing", hint, 0.4, Bd=B)
            return
        yield _mistake("euler_for_zoh", _EULER, 0.2, **euler)
        for Bd in (B, Ad @ B, Ad @ euler["Bd"]):
            yield _mistake("integral_missing", hint, 0.4, Bd=Bd)
        if not is_zero(self.A.determinant()):
            hint = "Integrating an exponential divides it by its rate: the inverse of A is missing in Bd."
            yield _mistake("inverse_missing", hint, 0.6, Bd=Ad.shifted(ONE) @ B)
            hint = "The lower limit of the integral in Bd is missing: an exponential is 1 at 0, not 0."
            yield _mistake("lower_limit_missing", hint, 0.6, Bd=self.A.inverse() @ Ad @ B)
        if not same(self.period, ONE):
            hint = (
                "The sampling period is missing. Both matrices depend on it, and yours are those for Ts = 1."
            )
            yield Mistake("period_missing", hint, 0.4, lambda: self.held(self.transition, ONE))
        yield from self._slips.as_mistakes(self.held)

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        """A mistake in one matrix is found whatever the other holds."""
        wrong = [name for name in key if not is_about(answer[name], key[name])]
        if any(is_about(answer[name], self.euler()[name]) for name in wrong):
            yield Finding(_EULER, "euler_for_zoh", 0.2)
        if "Ad" in wrong:
            for mistake in self._slips.as_mistakes(lambda transition: {"Ad": self.sampled(transition)}):
                if (outcome := mistake.carry_out()) and is_about(answer["Ad"], outcome["Ad"]):
                    yield Finding(mistake.hint, mistake.code, mistake.share / 2)
            trace = "the sum of e^(λ·Ts) over the eigenvalues λ"
            yield from failed_value_check(answer["Ad"], self.A, key["Ad"], trace, "Ad")
        elif entry := plain_gap(self.A @ answer["Bd"], key["Ad"].shifted(ONE) @ self.B):
            yield Finding(f"The right Bd satisfies A·Bd = (Ad - I)·B. Yours fails that in entry {entry}.")
        elif wrong:
            yield Finding(
                "Each column of Bd is the state at t = Ts after a unit step at that input, from rest."
            )

    def task(self, method: str | None) -> Paragraph:
        return say(
            "The input is held constant between samples. Find $A_d$ and $B_d$ of the exact model "
            "$x(k + 1) = A_d*x(k) + B_d*u(k)$" + (", working out $e^(A*t)${how}." if method else "."),
            how=using(method).removeprefix(","),
        )

    def applicable_methods(self) -> tuple[str, ...]:
        return transition_methods(self.given.closed_form().matrix("A"), discrete=False)

    def solve(self, method: str | None) -> Iterable[Step]:
        return hold_steps(self.spectrum, self.B, self.period, self.key(), method)

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.A, self.transition, self.integral(self.transition)]


class ForwardEuler(_Discretization):
    name = "forward_euler"
    title = "Forward-Euler discretization"

    def fields(self) -> tuple[Field, ...]:
        return tuple(replace(field, refuses=("A",)) for field in super().fields())

    def key(self) -> Answer:
        return self.euler()

    def verify(self, key: Answer) -> bool:
        """The model's difference quotient is the right side of the state equation."""
        rate = reciprocal(self.period)
        return self.A == key["Ad"].shifted(ONE) * rate and self.B == key["Bd"] * rate

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        A, B, step = self.A, self.B, self.A * self.period
        hint = "Ad lacks the identity matrix: the next state is the present state plus its change."
        yield _mistake("identity_missing", hint, 0.5, Ad=step)
        if A.height > 1:
            hint = "You added 1 to every entry. The identity matrix has ones on the diagonal only."
            yield _mistake("entrywise", hint, 0.5, Ad=step.map(lambda x: x + ONE))
        if A != A.transpose():
            hint = "Rows and columns are exchanged. Each entry of A keeps its place in Ad."
            yield _mistake("transposed", hint, 0.5, Ad=key["Ad"].transpose())
        if not same(self.period, ONE):
            hint = (
                "A factor Ts is missing. The change in one step is the whole derivative, Ax + "
                "Bu, times the period."
            )
            yield _mistake("period_missing", hint, 0.5, Bd=B)
            yield _mistake("period_missing", hint, 0.5, Ad=A.shifted(-ONE))
            yield _mistake("period_missing", hint, 0.2, Ad=A.shifted(-ONE), Bd=B)
        if A.is_zero():
            return
        backward = (-step).shifted(-ONE)
        yield _mistake(
            "sign_of_a",
            "A enters Ad with the wrong sign. The change is added to the state.",
            0.5,
            Ad=backward,
        )
        if not is_zero(backward.determinant()):
            hint = "This is backward Euler. Forward Euler takes the derivative at the start of the step."
            yield _mistake(
                "backward_euler", hint, 0.3, Ad=backward.inverse(), Bd=backward.inverse() @ key["Bd"]
            )
        hint = (
            "This is the exact zero-order-hold model. Forward Euler needs no exponential, only a "
            "difference quotient."
        )
        yield Mistake("zoh_for_euler", hint, 0.3, lambda: self.held(self.transition))

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        if entry := plain_gap(answer["Ad"].shifted(ONE), key["Ad"].shifted(ONE)):
            yield Finding(f"Going back, (Ad - I)/Ts must give A. Yours does not: see entry {entry}.")
        elif entry := plain_gap(answer["Bd"], key["Bd"]):
            yield Finding(f"Going back, Bd/Ts must give B. Yours does not: see entry {entry}.")

    def task(self, method: str | None) -> Paragraph:
        return say("Find $A_d$ and $B_d$ of the forward-Euler model $x(k + 1) = A_d*x(k) + B_d*u(k)$.")

    def solve(self, method: str | None) -> Iterable[Step]:
        return euler_steps(self.A, self.B, self.period, self.key())
