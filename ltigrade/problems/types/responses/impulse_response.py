"""The impulse response."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Mode
from ltigrade.algebra.numbers.scalars import ONE, ZERO, is_zero, sign
from ltigrade.generator.needs import Needs
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.models.on_system import ANY_SYSTEM, SystemProblem
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.input_output.output import POLE_SIGN, transformed_back
from ltigrade.problems.quantities.input_output.route import inverted
from ltigrade.problems.quantities.responses.instant import AT, at_instant
from ltigrade.problems.quantities.responses.methods.final_check import agreement, derivative_name
from ltigrade.problems.quantities.responses.methods.transforms import back_from_transform
from ltigrade.problems.quantities.responses.mistakes import (
    first_difference,
    missing_modes,
    mode_mistakes,
    transposed,
)
from ltigrade.problems.quantities.responses.motion import (
    impulse_weights,
    initial_values,
    seen_through,
    without_impulses,
)
from ltigrade.problems.quantities.responses.weighting import WeightingFunction
from ltigrade.problems.quantities.transforms.transfer import (
    FEEDTHROUGH_MISSING,
    PORTS_EXCHANGED,
    TRANSPOSED,
    Transfer,
)
from ltigrade.problems.quantities.transition.mistakes import negated
from ltigrade.problems.quantities.transition.terms import transition_symbol
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.solutions.plotting import entry_labels, response_plot
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, power_symbol, times, written

_ROUTES = {
    "laplace": "as the inverse Laplace transform of the transfer function",
    "z_transform": "as the inverse Z-transform of the transfer function",
    "similarity": "from the transition matrix, found by a change of basis",
}


class ImpulseResponse(WeightingFunction):
    methods = ("laplace", "z_transform", "similarity")

    def _with_modes(self, change: Callable[[Mode], Mode]) -> Matrix[ModeSum]:
        modes, family = map(change, self.spectrum.modes), self.given.family
        return self._response(seen_through(modes, self.system.C, self.system.B, family), family.impulse(ZERO))

    def _first_values(self, h: Matrix[ModeSum], count: int) -> list[Matrix]:
        """What must equal D, CB, CAB, …"""
        weights = [] if self.given.discrete else [impulse_weights(h, ZERO)]
        return weights + [initial_values(h, n) for n in range(count - len(weights))]

    def verify(self, value: Matrix[ModeSum]) -> bool:
        """A sum of an impulse and the system's own modes is fixed by its first n + 1 values."""
        multiplicity, count = self.spectrum.multiplicity, self.spectrum.size + 1
        last = multiplicity(ZERO) if self.given.discrete else 0
        has_own_modes = all(
            not h.delayed
            and all(power < multiplicity(rate) for rate, power, _ in h.terms)
            and all(sign(time - last) <= 0 for time, _, _ in h.impulses)
            for h in value.entries
        )
        return has_own_modes and self._first_values(value, count) == self.system.markov_parameters(count)

    def mistakes(self) -> Iterable[Mistake[Matrix[ModeSum]]]:
        system, h, kernel, discrete = self.system, self.value, self.kernel, self.given.discrete
        impulse, one = self.given.family.impulse(ZERO), self.given.family.lift(ONE)
        direct = system.D * impulse
        if not system.D.is_zero():
            yield FEEDTHROUGH_MISSING.giving(lambda: h - direct)
            hint = "D acts only while the impulse lasts, so its term is an impulse and not a constant."
            yield Mistake("feedthrough_constant", hint, 0.6, lambda: h - direct + system.D)
        if any(signal.impulses for signal in h.entries):
            hint = (
                "Your formula is right later on, but not at the start, where impulse terms belong. Recall "
                "that h starts with D."
            )
            yield Mistake("impulse_terms_missing", hint, 0.6, lambda: h.map(without_impulses))
            if discrete and not system.D.is_zero() and any(x.impulses for x in (h - direct).entries):
                yield Mistake("impulse_terms_missing", hint, 0.6, lambda: h.map(without_impulses) + direct)
        if discrete:
            hint = "Your formula is one step early. The impulse at k = 0 first shows in the state at k = 1."
            yield Mistake("index_shift", hint, 0.5, lambda: kernel + direct)
            if not system.D.is_zero():
                yield Mistake("index_shift", hint, 0.5, lambda: kernel)
            yield Mistake("index_shift", hint, 0.5, lambda: kernel * (one - impulse) + direct)
        hint = "This is the response to a step. The input here is an impulse."
        yield Mistake("step_for_impulse", hint, 0.3, lambda: self._response(kernel, one))
        if not self.A.is_symmetric():
            yield TRANSPOSED.giving(lambda: self._with_modes(transposed))
        if h.height == h.width > 1:
            yield PORTS_EXCHANGED.giving(h.transpose)
        for finding, change in mode_mistakes(self.spectrum, discrete):
            yield finding.giving(partial(self._with_modes, change))

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterable[Finding]:
        yield from missing_modes(typed, self.value)
        if found := first_difference(typed, self.value):
            power = found[0] - self.given.discrete
            due = "D" if power < 0 else "CB" if not power else "CAB" if power == 1 else f"CA^{power}B"
            hint = (
                "{discrete?At k = {n} the impulse response|Just after t = 0, {n?the derivative of order "
                "{n} of }h} must equal {due}, and yours does not{entry?: see entry {entry}}."
            )
            yield Finding(Message(hint, discrete=self.given.discrete, n=found[0], due=due, entry=found[1]))
        elif not compare.equal(self._first_values(typed, 1)[0], self.system.D):
            yield Finding("The weight of the impulse in h must equal D, and yours does not.")

    def applicable_methods(self) -> tuple[str, ...]:
        return ("z_transform" if self.given.discrete else "laplace", "similarity")

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self._by_transition() if method == "similarity" else self._by_transform()

    def _assembled(self, kernel: Node) -> Node:
        """h from g = Ce^{At}B or CAᵏB, which `kernel` writes at the right time."""
        late = [formula("step(k - 1)")] * self.given.discrete
        direct = formula("D*delta({t})", t=Name(self.given.variable))
        return added([times(kernel, *late), *[direct] * (not self.system.D.is_zero())])

    def _assembly_step(self, why: str) -> Step:
        g = formula("g(k - 1)" if self.given.discrete else "g(t)")
        title = "Delay by one step" if self.given.discrete else "Add the direct term"
        return step(title, why, chain(self.field().symbol, self._assembled(g), written(self.value)))

    def _by_transition(self) -> Iterator[Step]:
        discrete, model, t = self.given.discrete, self.system, Name(self.given.variable)
        moved = transition_symbol(discrete, clock=formula("k - 1") if discrete else t)
        why = (
            "From rest, a unit impulse puts the state at $B$ {discrete?one step later|at once}, and from "
            "there it moves freely.{direct? The impulse itself reaches the output through $D$.}"
        )
        line = chain(self.field().symbol, self._assembled(times(Name("C"), moved, Name("B"))))
        yield step("Write down the formula", say(why, discrete=discrete, direct=not model.D.is_zero()), line)
        yield from self[Transition].steps("similarity")
        transition, symbol = self[Transition].value, times(transition_symbol(discrete), Name("B"))
        reached, is_all = transition @ model.B, not discrete and model.D.is_zero()
        name, seen = formula("h(t)" if is_all else "g({t})", t=t), times(express(model.C), express(reached))
        yield step(
            "Multiply by $B$ and $C$",
            "$B$ picks the motion that the impulse starts, and $C$ what the output shows of it.",
            chain(symbol, times(express(transition), express(model.B)), written(reached)),
            chain(name, times(Name("C"), symbol), seen, written(self.kernel)),
        )
        if not is_all:
            why = "Put $k - 1$ for $k$, from $k = 1$ on. At $k = 0$ only $D$ acts."
            yield self._assembly_step(why if discrete else "The impulse also passes straight through $D$.")

    def _by_transform(self) -> Iterator[Step]:
        yield from self[Transfer].steps()
        system, name, product = self.system, self.field().symbol, None
        transform, aside = system.transfer, not system.discrete and not system.D.is_zero()
        if system.discrete:
            transform = transform.map(lambda entry: entry / Rational.variable())
        elif aside:
            transform, product, name = transform - system.D, formula("H(s) - D"), formula("g(t)")
        why = (
            "The transform of a unit impulse is 1, so $h$ is the inverse transform of $H$."
            "{discrete? Expand $H(z)/z$, since every entry of the table has a factor $z$.}"
            "{aside? Partial fractions need the strictly proper part, so set the constant $D$ aside.}"
        )
        blocks = back_from_transform(transform, product, name, system, [ZERO])
        yield step("Transform back", say(why, discrete=system.discrete, aside=aside), *blocks)
        if aside:
            yield self._assembly_step("A constant is the transform of an impulse of that weight.")

    def check(self, method: str | None) -> Step:
        discrete, count = self.given.discrete, max(3, min(self.spectrum.size, 4) + 1)
        values = self._first_values(self.value, count)
        due, found = [], []
        for n, parameter in enumerate(self.system.markov_parameters(count)):
            if n or discrete:
                name = times(Name("C"), *[power_symbol("A", n - 1)] * (n > 1), Name("B")) if n else Name("D")
                due.append(equation(name, written(parameter)))
                at = formula("h({n})", n=n) if discrete else derivative_name("h", n - 1, 0)
                found.append(equation(at, written(values[n])))
        why = (
            "{discrete?The values of $h$ are $D$,|Just after the impulse, $h$ and its derivatives are} "
            "$C*B$, $C*A*B$ and so on, which need only matrix products."
        )
        return step("Check", say(why, discrete=discrete), *in_lines(due, 3), *agreement(found))

    def plots(self) -> Iterable[Plot | None]:
        if len(self.value.entries) <= 9:
            yield response_plot(Matrix.column_of(self.value.entries), entry_labels("h", self.value.shape))

    def workings(self) -> Iterable[object]:
        yield from (self.spectrum.adjugate, self.system.transfer, self.value)


class TransferredImpulseResponse(ImpulseResponse):
    """Of a system that is given by G or by an equation."""

    def read_givens(self) -> None:
        self.transfer = self[Transfer]

    def mistakes(self) -> Iterable[Mistake[Matrix[ModeSum]]]:
        h, family = self.value, self.given.family
        yield from (mistake for mistake in super().mistakes() if mistake.code == "step_for_impulse")
        if any(signal.impulses for signal in h.entries):
            hint = "Your formula is right later on, but not at the start, where impulse terms belong."
            yield Mistake("impulse_terms_missing", hint, 0.6, lambda: h.map(without_impulses))
        if family.discrete:
            hint = (
                "Your formula is one step early. The table's entries are z/(z - a), with a z in the "
                "numerator."
            )
            yield Mistake(
                "index_shift", hint, 0.5, lambda: self.kernel + self.system.D * family.impulse(ZERO)
            )
        if any(not is_zero(pole) for pole, _ in self.spectrum.eigenvalues):
            signed = Message(POLE_SIGN, s=self.given.frequency)
            yield Mistake("root_sign", signed, 0.4, lambda: self._with_modes(negated))

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterable[Finding]:
        yield from missing_modes(typed, self.value)
        yield Finding(
            "Transform your answer term by term. That must give the transfer function, and does not."
        )

    def applicable_methods(self) -> tuple[str, ...]:
        return super().applicable_methods()[:1]

    def steps(self, method: str | None = None) -> Iterable[Step]:
        G, discrete = self.transfer.field().symbol, self.given.discrete
        yield from self.transfer.steps()
        transform = self.transfer.value.map(lambda g: g / Rational.variable() if discrete else g)
        product = (formula("{G}/z", G=G) if discrete else G) if self.given.has("G") else None
        why = (
            "The transform of a unit impulse is 1, so $h$ is the inverse transform of {G}.{discrete? Divide "
            "by $z$ first, since every entry of the table has a factor $z$.}"
        )
        blocks = inverted(transform, product, self.field().symbol, self.system, [ZERO], written(self.value))
        yield step("Transform back", say(why, G=G, discrete=discrete), *blocks)

    def check(self, method: str | None) -> Step:
        return transformed_back(self.value)

    def workings(self) -> Iterable[object]:
        yield from (self.system.transfer, self.value)


class ImpulseResponseProblem(SystemProblem):
    name = "impulse_response"
    title = "Impulse response"
    takes = (*ANY_SYSTEM, AT)
    asks = ImpulseResponse
    needs = Needs(ports="BCD")

    def quantity(self) -> Quantity[Any]:
        whole = ImpulseResponse if self.given.model == "matrices" else TransferredImpulseResponse
        return self.work[at_instant(whole)] if self.given.has("at") else self.work[whole]

    def task(self, method: str | None) -> Paragraph:
        text = (
            "Find the impulse {entries#response|response matrix} $h({t})$ {at?at ${t} = {at}$|for ${t} >= 0$}"
            "{how? {how}}."
        )
        given, entries = self.given, self.work[System.from_givens].D.entries
        at = given.has("at") and given.tree("at")
        return say(text, entries=entries, t=Name(given.variable), at=at, how=_ROUTES.get(method or ""))
