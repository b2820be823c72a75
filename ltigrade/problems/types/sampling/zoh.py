"""The exact model under a zero-order hold."""

from collections.abc import Iterable
from typing import cast

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, is_zero, same
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import is_about, plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Words
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.transition.diagnosis import failed_value_check
from ltigrade.problems.quantities.transition.terms import (
    advanced,
    initial_value,
    is_transition_of,
    real_modes,
)
from ltigrade.problems.quantities.transition.transition import CONTINUOUS_METHODS, Transition, using
from ltigrade.problems.quantities.transition.values import with_decimals
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import written
from ltigrade.problems.types.sampling.discretization import Discretization, SamplingProblem, integrated

_TAU = Name("tau")
_EULER = Finding(
    "This is the forward-Euler approximation, which keeps only the first terms of the series. The "
    "zero-order hold is exact: it needs the matrix exponential and its integral.",
    "euler_for_zoh",
    0.2,
)
_NO_INTEGRAL = Finding(
    "Bd lacks the integral. The held input acts for the whole period, so its effect must be summed up.",
    "integral_missing",
    0.4,
)
_TRACE = (
    "The trace of your matrix $A_d$ must be the sum of $exp(lambda*T_s)$ over the eigenvalues λ, "
    "and it is not."
)


class HoldIntegral(SystemQuantity[Matrix]):
    """∫ e^{Aτ} dτ over one period."""

    def field(self) -> Field:
        return Field("matrix", Words("integral over one period"), shape=self.A.shape)

    @rule(Transition)
    def _integrated(self) -> Matrix:
        period = self.given.number("Ts")
        return self[Transition].value.map(lambda x: integrated(x).at(period, self.domain))


class ZeroOrderHold(Discretization):
    methods = CONTINUOUS_METHODS

    @property
    def transition(self) -> Matrix[ModeSum]:
        return self[Transition].value

    @rule(Transition)
    def _over_one_period(self) -> dict[str, Matrix]:
        return self.held(self.transition)

    def verify(self, value: dict[str, Matrix]) -> bool:
        integral = self.integral(self.transition)
        return (
            is_transition_of(self.transition, self.A)
            and integral.map(initial_value).is_zero()
            and advanced(integral) == self.transition @ self.B
            and self.A @ value["Bd"] == value["Ad"].shifted(ONE) @ self.B
            and value["Ad"] == self.sampled(self.transition)
            and value["Bd"] == self.sampled(integral)
        )

    def rests_on_claims(self, field: str, typed: Answer, compare: Comparer) -> bool:
        """Bd = A⁻¹(Ad - I)B, with the student's own Ad."""
        if field != "Bd" or "Ad" not in typed or is_zero(self.A.determinant()):
            return False
        return compare.equal(typed["Bd"], self.A.inverse() @ cast(Matrix, typed["Ad"]).shifted(ONE) @ self.B)

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        Ad, B = self.value["Ad"], self.B
        if self.A.is_zero():
            yield _NO_INTEGRAL.giving(lambda: {"Bd": B})
            return
        yield _EULER.giving(self.euler)
        yield from (_NO_INTEGRAL.giving({"Bd": Bd}.copy) for Bd in (B, Ad @ B, Ad @ B * self.period))
        if not is_zero(self.A.determinant()):
            hint = "Integrating an exponential divides it by its rate: the inverse of A is missing in Bd."
            yield Mistake("inverse_missing", hint, 0.6, lambda: {"Bd": Ad.shifted(ONE) @ B})
            hint = "The lower limit of the integral in Bd is missing: an exponential is 1 at 0, not 0."
            yield Mistake("lower_limit_missing", hint, 0.6, lambda: {"Bd": self.A.inverse() @ Ad @ B})
        if not same(self.period, ONE):
            hint = (
                "The sampling period is missing. Both matrices depend on it, and yours are those for Ts = 1."
            )
            yield Mistake("period_missing", hint, 0.4, lambda: self.held(self.transition, ONE))
        yield from (mistake.then(self.held) for mistake in self[Transition].mistakes())

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterable[Finding]:
        """A mistake in one matrix is found whatever the other holds."""
        wrong = [name for name, matrix in self.value.items() if not is_about(typed[name], matrix)]
        if any(is_about(typed[name], self.euler()[name]) for name in wrong):
            yield _EULER
        if "Ad" in wrong:
            for mistake in self[Transition].mistakes():
                if (outcome := mistake.carry_out()) and is_about(typed["Ad"], self.sampled(outcome)):
                    yield Finding(mistake.hint, mistake.code, mistake.share / 2)
            yield from failed_value_check(typed["Ad"], self.A, self.value["Ad"], _TRACE, "Ad")
        elif entry := plain_gap(self.A @ typed["Bd"], self.value["Ad"].shifted(ONE) @ self.B):
            hint = "The right Bd satisfies A·Bd = (Ad - I)·B. Yours fails that in entry {entry}."
            yield Finding(Message(hint, entry=entry))
        elif wrong:
            yield Finding(
                "Each column of Bd is the state at t = Ts after a unit step at that input, from rest."
            )

    @rule(HoldIntegral)
    def _from_the_integral(self) -> dict[str, Matrix]:
        return {"Ad": self.sampled(self.transition), "Bd": self[HoldIntegral].value @ self.B}

    def applicable_methods(self) -> tuple[str, ...]:
        return self[Transition].applicable_methods()

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield step(
            "Solve over one period",
            "Between two samples the input is constant, so it comes out of the convolution integral in the "
            "solution of the state equation.",
            show("x(k + 1) = e^(A*T_s)*x(k) + group(integral(e^(A*tau)*B, tau, 0, T_s))*u(k)"),
            "The two factors are $A_d$ and $B_d$, and both need $e^(A*t)$.",
            *self.output_remark(),
        )
        yield from self[Transition].steps(method)
        why = say("Over one period the free motion is $e^(A*T_s)$, so put $t = {Ts}$.", Ts=self.period)
        yield step("Find $A_d$", why, with_decimals(self.value["Ad"], formula("A_d")))
        integrand = self.transition @ self.B
        singular = (
            "$A$ is singular, so the shortcut $B_d = A^-1*(A_d - I)*B$ fails and the integral is needed."
        )
        yield step(
            "Find $B_d$",
            "Multiply by $B$ first, which leaves fewer entries to integrate.",
            *[singular] * is_zero(self.A.determinant()),
            show("e^(A*tau)*B = {f}", f=written(integrand, _TAU)),
            "Every entry is a combination of the modes, whose integrals are",
            *(
                show("integral({f}, tau, 0, t) = {F}", f=express(mode, _TAU), F=integrated(mode))
                for mode in real_modes(self.spectrum, discrete=False)
                if any(_holds(entry, mode) for entry in integrand.entries)
            ),
            say("Combine them in the same way, and put $t = {Ts}$:", Ts=self.period),
            show("integral(e^(A*tau)*B, tau, 0, t) = {F}", F=written(integrand.map(integrated))),
            with_decimals(self.value["Bd"], formula("B_d")),
        )

    def check(self, method: str | None) -> Step:
        return step(
            "Check",
            "$A*e^(A*tau)$ is the derivative of $e^(A*tau)$, so the integral must satisfy "
            "$A*B_d = (A_d - I)*B$, whether or not $A$ is invertible.",
            with_decimals(self.A @ self.value["Bd"], formula("A*B_d")),
            with_decimals(self.value["Ad"].shifted(ONE) @ self.B, formula("(A_d - I)*B")),
        )

    def workings(self) -> Iterable[object]:
        return [self.A, self.transition, self.integral(self.transition)]


def _holds(entry: ModeSum, mode: ModeSum) -> bool:
    rate, power, _ = mode.terms[0]
    return any(n == power and same(other, rate) for other, n, _ in entry.terms)


class ZohProblem(SamplingProblem):
    name = "zoh"
    title = "Zero-order-hold discretization"
    asks = ZeroOrderHold

    def task(self, method: str | None) -> Paragraph:
        return say(
            "The input is held constant between samples. Find $A_d$ and $B_d$ of the exact model "
            "$x(k + 1) = A_d*x(k) + B_d*u(k)${how?, working out $e^(A*t)$ using {how}}.",
            how=using(method),
        )
