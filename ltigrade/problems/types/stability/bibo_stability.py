"""Whether every bounded input gives a bounded output."""

from collections.abc import Iterable
from functools import cached_property, partial

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational, ratio
from ltigrade.algebra.forms.roots import factors, repeated, roots
from ltigrade.algebra.linear.krylov import (
    krylov_matrix,
    pivot_columns,
    polynomial_of,
    restricted,
    unreached_polynomial,
)
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Words
from ltigrade.problems.core.quantity import Work, rule
from ltigrade.problems.models.on_system import ANY_SYSTEM, SystemProblem, SystemQuantity
from ltigrade.problems.models.system import System, over_common_denominator
from ltigrade.problems.quantities.eigenstructure.growth import side_of_boundary, wrong_region
from ltigrade.problems.quantities.structure.decay import (
    DEPENDS,
    decay_blocks,
    decays,
    factors_by_decay,
    never_vanishes,
)
from ltigrade.problems.quantities.structure.duality import verdict_word, yes_or_no
from ltigrade.problems.quantities.transforms.fractions import root_blocks
from ltigrade.problems.quantities.transforms.input_output import as_given, transfer_steps
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import chain, written


class TransferPoles(SystemQuantity[list[Scalar]]):
    """The roots of the entries' least common denominator."""

    def field(self) -> Field:
        return Field("list", Words("poles"), labels=("p",))

    @rule(Transfer)
    def _as_roots(self) -> list[Scalar]:
        return repeated(roots(over_common_denominator(self[Transfer].value)[1], self.domain))

    def judge(self, typed: list[Scalar], compare: Comparer) -> Mark:
        return compare.mark_unordered(typed, self.value, "pole")


class BiboStable(SystemQuantity[str]):
    def read_givens(self) -> None:
        given = self.given
        self._fraction = None if given.has("A") else as_given(given)
        degrees = [p.degree for p in self._fraction or ()]
        # No state-space model has an improper G, or a mere gain. In discrete time, the first is not causal.
        self._is_improper = bool(degrees) and degrees[0] > degrees[1] and not given.discrete
        self._is_stateless = self._is_improper or (
            given.has("G") and all(g.constant() is not None for g in given.fractions("G").entries)
        )
        if self._is_stateless and not self._is_improper and given.parameters:
            raise InputError("The given G holds neither s nor z. Write it in one of the two.")
        if not self._is_stateless:
            self.work[System.from_givens]  # refuses givens that make no system

    def field(self) -> Field:
        words = ("BIBO stable", "stable", "BIBO", "externally stable", "input output stable", "bounded")
        return yes_or_no(*words, opposites=("BIBO unstable", "unstable", "unbounded"))

    @cached_property
    def _transfer(self) -> Matrix[Rational]:
        """No sign may be taken from a probe."""
        given = self.given.general()
        if self._is_stateless:
            return (
                given.fractions("G")
                if given.has("G")
                else Matrix([[ratio(given.equation.of_u, given.equation.of_y)]])
            )
        return (Work(given) if given.parameters else self.work)[Transfer].value

    @cached_property
    def _poles(self) -> Polynomial:
        return over_common_denominator(self._transfer)[1]

    @rule(Transfer)
    def _by_its_poles(self) -> str:
        if any(h.numerator.degree > h.denominator.degree for h in self._transfer.entries):
            return "no"
        stable = decays(self._poles, self.given.discrete)
        # With one parameter, each value at which a pole cancels is tried by itself.
        if not stable and len(self.given.parameters) > 1 and not self._has_a_pole_that_always_lasts():
            raise InputError(DEPENDS)
        return verdict_word(stable)

    @rule(TransferPoles)
    def _by_their_places(self) -> str:
        return verdict_word(
            all(side_of_boundary(p, self.given.discrete) < 0 for p in self[TransferPoles].value)
        )

    def _has_a_pole_that_always_lasts(self) -> bool:
        """The determinant is a resultant: it vanishes where numerator and factor share a root."""
        return any(
            never_vanishes(polynomial_of(companion(factor), h.numerator).determinant(), self.given)
            for h in self._transfer.entries
            for factor, verdict in factors_by_decay(h.denominator, self.given.discrete)
            if verdict is False
        )

    def verify(self, value: str) -> bool:
        """By the modes that are both controllable and observable, with no transfer function."""
        if self._is_stateless:
            return value == verdict_word(not self._is_improper)
        system = self.system
        if not (reached := pivot_columns(krylov_matrix(system.A, system.B))):
            return value == "yes"
        basis = Matrix.beside(reached)
        part = restricted(system.A, basis)
        unseen = unreached_polynomial(part.transpose(), (system.C @ basis).transpose())
        return value == verdict_word(decays(part.characteristic() // unseen, self.given.discrete))

    def _worst(self) -> tuple[int, Scalar]:
        found = [(side_of_boundary(x, self.given.discrete), x) for x, _ in roots(self._poles, self.domain)]
        return max(found, key=lambda pair: pair[0])

    def mistakes(self) -> Iterable[Mistake[str]]:
        if self.given.parameters or self._is_stateless:
            return
        discrete, parts = self.given.discrete, self._fraction
        hidden = (
            "A mode that cancels is no pole: the input does not excite it, or the output does not show it."
        )
        edge = "A pole on the stability boundary is not good enough: a bounded input can resonate with it."
        uncancelled = parts[1] if parts else self.spectrum.characteristic
        outcomes = [
            (Finding(hidden, "cancellation_missed"), decays(uncancelled, discrete)),
            (Finding(edge, "boundary_counted_stable"), self.value == "yes" or self._worst()[0] == 0),
            (wrong_region(discrete), decays(self._poles, not discrete)),
        ]
        # A mistake that lands on the right word masks nothing.
        for found, stable in outcomes:
            if verdict_word(stable) != self.value:
                yield found.giving(partial(verdict_word, stable))

    def diagnose(self, typed: str, compare: Comparer) -> Iterable[Finding]:
        hint = (
            "The transfer function must be proper, and every pole that is left after cancelling must have "
            "{discrete?a modulus below 1|a negative real part}."
        )
        yield Finding(Message(hint, discrete=self.given.discrete))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        s, poles, given = self.given.frequency, self._poles, self.given
        if self._is_stateless:
            yield from transfer_steps(given, formula("G({s})", s=Name(s)), self._transfer)
        else:
            yield from self[Transfer].steps()
        if self._is_improper:
            why = "A numerator of higher degree than the denominator differentiates the input."
            text = "Here it is higher. A bounded input may have any slope, so the system is not BIBO stable."
            yield step("Compare the degrees", why, text)
            return
        why = (
            "The system is BIBO stable exactly when every pole $p$ that is left has "
            "{discrete?$abs(p) < 1$|$re(p) < 0$}. Modes that have cancelled do not count."
        )
        blocks: list[Block] = []
        if poles.degree:
            blocks += [say("The poles are the roots of {q}.", q=express_factored(poles, s))]
            pairs = (q for q, _ in factors(poles) if q.degree == 2 and not given.parameters)
            blocks += [block for q in pairs for block in root_blocks(q, s)]
            blocks += decay_blocks(poles, Name(s), given, "s" if "p" in given.parameters else "p")
        text = (
            "{none?No pole is left|{yes?Every pole lies inside the boundary|Not every pole lies inside the "
            "boundary}}, so the system is {yes?|not }BIBO stable."
        )
        ending = say(text, none=not poles.degree, yes=self.value == "yes")
        yield step("Place the poles", say(why, discrete=given.discrete), *blocks, ending)

    def check(self, method: str | None) -> Step:
        if self._is_stateless:
            why = "The gain for a sinusoid must stay bounded as its frequency grows."
            return step("Check", why, "It grows without bound." if self._is_improper else "It is constant.")
        if self.given.parameters or not self._poles.degree:
            return self[Transfer].check(method)
        system, discrete = self.system, self.given.discrete
        response = system.C @ self.spectrum.transition(self.given.family) @ system.B
        why = (
            "The impulse response must be absolutely {discrete?summable|integrable}, so each of its terms "
            "must decay.{direct? Leave aside the impulse that passes straight through.}"
        )
        text = "{yes?Each term decays.|The term of {x} {grows?grows|does not decay}.}"
        side, x = self._worst()
        ending = say(text, yes=side < 0, x=x, grows=side > 0)
        name = formula("h(k + 1)" if discrete else "h(t)")
        return step(
            "Check",
            say(why, discrete=discrete, direct=not system.D.is_zero()),
            chain(name, written(response)),
            ending,
        )

    def plots(self) -> Iterable[Plot | None]:
        return () if self._is_stateless else self[Transfer].plots()

    def workings(self) -> Iterable[object]:
        if self._is_stateless:
            return [self._transfer]
        return [self.spectrum.characteristic, *[self.spectrum.adjugate @ self.system.B] * self.given.has("A")]


class BiboStabilityProblem(SystemProblem):
    name = "bibo_stability"
    title = "BIBO stability"
    takes = ANY_SYSTEM
    asks = BiboStable
    has_condition = True
    needs = Needs(structures=("distinct", "complex"), sizes=(2, 3), ports="BCD", hidden="decisive")

    def task(self, method: str | None) -> Paragraph:
        return say("Is the system BIBO stable: from rest, does every bounded input give a bounded output?")
