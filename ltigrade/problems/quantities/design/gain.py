"""The gain that places the poles of A - BK, and its dual, which places those of A - LC."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import ClassVar

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.krylov import polynomial_of, unreached_polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import Scalar, is_zero
from ltigrade.algebra.values import is_real_valued
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import far_apart
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake, wrong
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name
from ltigrade.problems.core.canonical import NOT_UNIQUE, Canonical, NotExportable
from ltigrade.problems.core.quantity import Rule, rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.design.gain_steps import GainSteps
from ltigrade.problems.quantities.design.placing import OneInput, gaps, hankel, place
from ltigrade.problems.quantities.design.rounded_gain import is_rounded_gain, keeps_stability
from ltigrade.problems.quantities.design.symmetric import refuse_complex
from ltigrade.problems.quantities.eigenstructure.characteristic import Characteristic, is_characteristic
from ltigrade.problems.quantities.structure.duality import INPUT, OUTPUT, Sided
from ltigrade.problems.quantities.structure.rank_test import (
    ControllabilityMatrix,
    KalmanMatrix,
    ObservabilityMatrix,
)
from ltigrade.problems.solutions.plotting import pole_map
from ltigrade.problems.solutions.solution import Plot, Step

GAIN_SIGN = Finding(
    "The sign is wrong: the feedback is u = −Kx, so the closed loop has A − BK.", "gain_sign", 0.6
)
UNSTABLE_LOOP = "With your numbers the closed loop is not as stable as it must be."
_DESIRED = ("p_des", "α", "α_c", "α_d", "α_e", "α_o", "Δ_d", "χ_d", "φ", "a_d")


class DesiredPolynomial(SystemQuantity[Rational]):
    def read_givens(self) -> None:
        if not self.given.has("poles"):
            raise InputError("The given poles is missing. Add poles=….")
        self.poles, n = self.given.roots("poles"), self.A.height
        if len(self.poles) != n:
            fault = (
                "A has {n} {n#state|states}, but poles lists {m}. Give one pole for each state, with repeats."
            )
            raise InputError(Message(fault, n=n, m=len(self.poles)).text)
        if not is_real_valued(Polynomial.with_roots(self.poles)):
            raise InputError("A real gain gives complex poles in conjugate pairs. List both, as in -1 ± 2i.")

    def field(self) -> Field:
        s = self.given.frequency
        labels = tuple(f"{name}({x})" for name in (*_DESIRED, "p_d") for x in (s, "λ"))
        return Field("polynomial", formula("p_d({s})", s=Name(s)), labels=labels)

    def derive(self) -> Rational:
        return Rational(Polynomial.with_roots(self.poles))

    def verify(self, value: Rational) -> bool:
        return is_characteristic(value.numerator, Matrix.diagonal(self.poles))


class DesiredAtA(SystemQuantity[Matrix]):
    def field(self) -> Field:
        return Field(
            "matrix", formula("p_d(A)"), shape=self.A.shape, labels=tuple(f"{n}(A)" for n in _DESIRED)
        )

    @rule(DesiredPolynomial)
    def _in_powers(self) -> Matrix:
        return polynomial_of(self.A, self[DesiredPolynomial].value.numerator)


class PlacedGain(Sided[Matrix]):
    """Its work is done on the input's side, where the observer's L is Kᵀ."""

    methods = ("coefficients", "ackermann", "canonical_form")
    entry_letters = ("k", "l", "K", "L")
    kalman: ClassVar[type[KalmanMatrix]]
    letter: ClassVar[str]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.rules += (
            Rule((cls.kalman, DesiredAtA), cls._by_ackermann, ("ackermann",)),
            Rule(
                (cls.kalman, Characteristic, DesiredPolynomial), cls._by_canonical_form, ("canonical_form",)
            ),
        )

    def read_givens(self) -> None:
        super().read_givens()
        refuse_complex(**dict(zip(("A", self.side.port), self.pair, strict=True)))
        self.poles = self[DesiredPolynomial].poles

    @property
    def desired(self) -> Polynomial:
        return self[DesiredPolynomial].value.numerator

    @cached_property
    def unmoved(self) -> Polynomial:
        """Its roots are the modes that no gain moves."""
        return unreached_polynomial(*self.pair)

    @property
    def is_unique(self) -> bool:
        return self.pair[1].width == 1 and not self.unmoved.degree

    def field(self) -> Field:
        shape = self.side.turned(self.pair[1].transpose()).shape
        labels = ("K_e", "K_o", "L_o", "l") if self.side.dual else ("k", "K_c")
        return Field(
            "matrix",
            Name(self.letter),
            shape=shape,
            either_way=True,
            feedback=not self.side.dual,
            labels=labels,
        )

    def _placing(self, A: Matrix, desired: Polynomial) -> Matrix | None:
        K = place(A, self.pair[1], desired)
        return K and self.side.turned(K)

    def derive(self) -> Matrix:
        if (gain := self._placing(self.pair[0], self.desired)) is None:
            fault = (
                "No gain gives these poles: the system is not {adjective}, and {modes#the eigenvalue|the "
                "eigenvalues} {modes} of A cannot be moved. List {modes#it|them} among the poles, or change "
                "{port}."
            )
            raise InputError(self.side.message(fault, modes=self._unmoved_modes()).text)
        return gain

    def _unmoved_modes(self) -> list[Scalar]:
        return repeated(roots(self.unmoved, self.domain))

    @rule(DesiredPolynomial)
    def _by_coefficients(self) -> Matrix | None:
        return self._placing(self.pair[0], self.desired)

    def _inverse(self) -> Matrix | None:
        Q = self.side.turned(self[self.kalman].value)
        return Q.inverse() if Q.height == Q.width and not is_zero(Q.determinant()) else None

    def _by_ackermann(self) -> Matrix | None:
        inverse, turned = self._inverse(), self.side.turned
        return inverse and turned(Matrix(inverse.rows[-1:]) @ turned(self[DesiredAtA].value))

    def _by_canonical_form(self) -> Matrix | None:
        inverse, own = self._inverse(), self[Characteristic].value.numerator
        if inverse is None or own.degree != self.n:
            return None
        own = own.monic()
        return self.side.turned(gaps(self.desired, own, self.n) @ hankel(own).inverse() @ inverse)

    def closed(self, gain: Matrix) -> Matrix:
        """A - BK, or A - LC."""
        A, B = self.pair
        return self.side.turned(A - B @ self.side.turned(gain))

    def verify(self, value: Matrix) -> bool:
        return is_characteristic(Polynomial.with_roots(self.poles), self.closed(value))

    def judge(self, typed: Matrix, compare: Comparer) -> Mark:
        turned, plain = self.side.turned, typed.map(spelled)
        if self.is_unique:
            mark = compare.mark(typed, self.value)
            drifts = mark.correct and not keeps_stability(
                *self.pair, turned(typed), turned(self.value), compare
            )
            return wrong(UNSTABLE_LOOP) if drifts else mark
        if not is_real_valued(plain):
            return wrong("A gain is real.")
        if self.closed(plain).characteristic() == self.desired:
            return RIGHT
        tolerance = compare.tolerance
        return Mark(
            tolerance is not None and is_rounded_gain(*self.pair, self.desired, turned(typed), tolerance)
        )

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        (A, B), side = self.pair, self.side
        if self.value.is_zero():
            return
        yield self._sign().giving(lambda: -self.value)
        mirrored = Polynomial.with_roots(-pole for pole in self.poles)
        if mirrored != self.desired:
            hint = side.message(
                "A pole p gives the factor {s} − p. Your poles have the opposite sign.",
                s=self.given.frequency,
            )
            yield Mistake("root_sign", hint, 0.5, lambda: self._placing(A, mirrored))
        if not self.is_unique or self.n == 1:
            return
        backwards = side.turned(Matrix([self.value.entries[::-1]]))
        hint = side.message("The entries are in reverse order. The first one belongs to the first state.")
        yield Mistake("order_reversed", hint, 0.6, lambda: backwards)
        if OneInput.of(A, B).basis != Matrix.identity(self.n):
            hint = side.message(
                "The differences of the coefficients are the gain only in the {adjective} canonical form. "
                "Transform it back to the given states."
            )
            unchanged = side.turned(gaps(self.desired, A.characteristic(), self.n))
            yield Mistake("not_transformed_back", hint, 0.4, lambda: unchanged)
        if not A.is_symmetric():
            hint = side.message("This gain places the poles for the transpose of A, with the same {port}.")
            yield Mistake("transposed", hint, 0.4, lambda: self._placing(A.transpose(), self.desired))

    def _sign(self) -> Finding:
        if self.side.dual:
            return Finding(
                "The sign is wrong: the observer's error has A − LC.", GAIN_SIGN.code, GAIN_SIGN.share
            )
        return GAIN_SIGN

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        def off(gain: Matrix) -> list[int]:
            own = self.closed(gain).characteristic()
            return [k for k in range(self.n) if far_apart(own.coefficient(k), self.desired.coefficient(k))]

        if not self.is_unique and off(typed) and not off(-typed):
            yield self._sign()
        hint = (
            "{trace?The trace of {dual?A − LC|A − BK} must be the sum of the poles, and with your gain it is "
            "not|Work out the characteristic polynomial of {dual?A − LC|A − BK} with your gain: the poles "
            "are not its roots}."
        )
        yield Finding(self.side.message(hint, trace=self.n - 1 in off(typed)))

    def is_near(self, typed: Matrix, right: Collection[str]) -> bool:
        """One slip changes every entry of a gain, but mostly leaves a coefficient of the polynomial."""
        missed = gaps(self.desired, self.closed(typed).characteristic(), self.n)
        return super().is_near(typed, right) or any(map(is_zero, missed.entries))

    def applicable_methods(self) -> tuple[str, ...]:
        if self.is_unique and self.n > 1:
            return self.methods if self.n < 4 else ("ackermann", "coefficients", "canonical_form")
        return ("coefficients",)

    @property
    def _placement(self) -> GainSteps:
        return GainSteps(self.side, self.letter, self.given, *self.pair, self.poles)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        placement, method = self._placement, method or self.applicable_methods()[0]
        yield placement.desired_step()
        if method == "coefficients":
            yield from placement.by_coefficients([*map(express, self._unmoved_modes())])
        else:
            yield from self[self.kalman].steps()
            yield from placement.by_ackermann() if method == "ackermann" else placement.by_canonical_form()

    def check(self, method: str | None) -> Step:
        return self._placement.check(self.value)

    def plots(self) -> Iterable[Plot | None]:
        yield pole_map(self.poles, (), self.given.discrete)

    def workings(self) -> Iterable[object]:
        return [self.desired, OneInput.of(*self.pair).basis, self.value]

    def canonical(self) -> Iterable[Canonical]:
        single = OneInput.of(*self.pair)
        if self.unmoved.degree or not single.F.is_zero():
            raise NotExportable(NOT_UNIQUE)
        text = "Use {dual?output|input} {j} alone, so that every other {dual?column|row} of the gain is 0."
        yield Canonical(self.value, () if self.is_unique else (self.side.say(text, j=single.column + 1),))


class FeedbackGain(PlacedGain):
    side, kalman, letter = INPUT, ControllabilityMatrix, "K"


class ObserverGain(PlacedGain):
    side, kalman, letter = OUTPUT, ObservabilityMatrix, "L"
