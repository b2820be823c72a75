"""The linear-quadratic regulator: the stabilizing P, and the gain K that it gives."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import is_about, plain_gap, worst_place
from ltigrade.grading.marks import Finding, Mark, Mistake, wrong
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import Several, Work, rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.design.gain import GAIN_SIGN, UNSTABLE_LOOP
from ltigrade.problems.quantities.design.riccati import Riccati
from ltigrade.problems.quantities.design.riccati_steps import check_step, gain_step, riccati_steps
from ltigrade.problems.quantities.design.rounded_gain import keeps_stability
from ltigrade.problems.quantities.design.symmetric import lowest_sign, read_weight, refuse_complex
from ltigrade.problems.solutions.plotting import pole_map
from ltigrade.problems.solutions.solution import Plot, Step

_WRONG_ROOT = Finding(
    "This comes from another solution of the Riccati equation. Only the one for which A − BK is stable gives "
    "the least cost, so look again at the roots that you chose.",
    "wrong_root",
    0.5,
)
_NO_R = Finding(
    "The weight R is missing: its inverse stands in the equation and in the gain.", "weight_missing", 0.5
)


class RiccatiSolution(SystemQuantity[Matrix]):
    def read_givens(self) -> None:
        given, A, B = self.given, self.A, self.system.B
        if not given.has("Q") or not given.has("R"):
            raise InputError("A regulator needs both weights. Give Q and R.")
        refuse_complex(A=A, B=B)
        Q, R = read_weight(given, "Q", A.height), read_weight(given, "R", B.width)
        if lowest_sign(Q) < 0:
            raise InputError("Q must be positive semidefinite, and it has a negative eigenvalue. Change Q.")
        if lowest_sign(R) <= 0:
            raise InputError("R must be positive definite, so that every input costs something. Change R.")
        self.equation = Riccati(A, B, Q, R, given.discrete)

    def field(self) -> Field:
        return Field("matrix", Name("P"), shape=self.A.shape, symmetric=True, labels=("S", "X", "Π"))

    def derive(self) -> Matrix:
        if obstacle := self.equation.obstacle():
            raise InputError(obstacle)
        return self.equation.solution(self.domain)

    def verify(self, value: Matrix) -> bool:
        equation = self.equation.beside(value)
        return (
            value.is_symmetric()
            and equation.residual(value).is_zero()
            and equation.stabilizes(equation.gain(value))
        )

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        equation = self.equation
        if plain_gap(typed, typed.transpose()):
            yield Finding("P must be symmetric, and yours is not.")
        saving = equation.saving(typed)
        if is_about(saving, saving + equation.residual(typed)) and not equation.stabilizes(
            equation.gain(typed)
        ):
            yield _WRONG_ROOT
        hint = "Put your P into the Riccati equation: it fails in entry {entry}."
        yield Finding(Message(hint, entry=worst_place(equation.residual(typed))))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        return riccati_steps(self.equation.beside(self.value), self.value, self.given)


class OptimalGain(SystemQuantity[Matrix]):
    def read_givens(self) -> None:
        self.equation = self[RiccatiSolution].equation

    @property
    def P(self) -> Matrix:
        return self[RiccatiSolution].value

    def field(self) -> Field:
        return Field(
            "matrix",
            Name("K"),
            shape=self.equation.B.transpose().shape,
            either_way=True,
            feedback=True,
            labels=("k", "K_lqr"),
        )

    @rule(RiccatiSolution)
    def _from_riccati(self) -> Matrix:
        return self.equation.beside(self.P).gain(self.P)

    def verify(self, value: Matrix) -> bool:
        """No other input lowers the cost to go."""
        equation, P = self.equation.beside(self.P), self.P
        after = P @ (equation.A - equation.B @ value) if equation.discrete else P
        return equation.R @ value == equation.B.transpose() @ after and self[RiccatiSolution].verify(P)

    def judge(self, typed: Matrix, compare: Comparer) -> Mark:
        mark = compare.mark(typed, self.value)
        drifts = mark.correct and not keeps_stability(self.A, self.equation.B, typed, self.value, compare)
        return wrong(UNSTABLE_LOOP) if drifts else mark

    @property
    def judged_by_key(self) -> bool:
        return True

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        if self.value.is_zero():
            return
        R, pushed = self.equation.R, self.equation.B.transpose() @ self.P
        yield GAIN_SIGN.giving(lambda: -self.value)
        if self.equation.discrete:
            hint = "R⁻¹BᵀP is the gain in continuous time. In discrete time it also holds A and BᵀPB."
            yield Mistake("wrong_time_domain", hint, 0.5, lambda: R.inverse() @ pushed)
        elif R != Matrix.identity(R.height):
            yield _NO_R.giving(lambda: pushed)
            yield Mistake(
                "inverse_missing", "The gain holds the inverse of R, not R.", 0.6, lambda: R @ pushed
            )

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        if not self.equation.stabilizes(typed):
            yield Finding("The optimal gain makes A − BK stable, and yours does not.")
        hint = "Once P is right, the gain is {discrete?(R + BᵀPB)⁻¹BᵀPA|R⁻¹BᵀP}."
        yield Finding(Message(hint, discrete=self.equation.discrete))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        return *self[RiccatiSolution].steps(), gain_step(self.equation.beside(self.P), self.P)

    def check(self, method: str | None) -> Step:
        return check_step(self.equation.beside(self.P), self.P, self.given)


class Regulator(Several):
    """A slip in the equation shows in both P and K."""

    def __init__(self, work: Work) -> None:
        super().__init__(work, {"P": RiccatiSolution, "K": OptimalGain})
        self.equation = work[RiccatiSolution].equation

    def _outcome(self, equation: Riccati, stable: bool = True) -> dict[str, Any] | None:
        if equation.obstacle():
            return None
        P = equation.solution(self.domain, stable)
        return {"P": P, "K": equation.beside(P).gain(P)}

    def mistakes(self) -> Iterator[Mistake[dict[str, Any]]]:
        yield from super().mistakes()
        own = self.equation
        if own.Q.is_zero() or own.B.is_zero():
            return
        yield _WRONG_ROOT.giving(lambda: self._outcome(own, stable=False))
        if own.R != (unit := Matrix.identity(own.R.height)):
            yield _NO_R.giving(lambda: self._outcome(replace(own, R=unit)))
        if not own.A.is_symmetric():
            hint = "This solves the equation with A and its transpose exchanged. Aᵀ stands left of P."
            yield Mistake("transposed", hint, 0.4, lambda: self._outcome(replace(own, A=own.A.transpose())))

    def plots(self) -> Iterable[Plot | None]:
        if not self.given.parameters:
            yield pole_map(self.equation.poles(self.value["P"], self.domain), (), self.given.discrete)

    def workings(self) -> Iterable[object]:
        return [self.equation.G, *self.value.values()]
