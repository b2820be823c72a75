"""The impulse response."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ONE, ZERO
from ltigrade.algebra.spectrum import Mode, combine_modes
from ltigrade.generator.needs import Needs
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Field
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.models.on_system import MODEL, SystemProblem, SystemQuantity
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.responses.checks import first_difference
from ltigrade.problems.quantities.responses.final_check import derivative_name
from ltigrade.problems.quantities.responses.mistakes import (
    MODE_MISSING,
    lacks_modes,
    mode_mistakes,
    transposed_modes,
)
from ltigrade.problems.quantities.responses.motion import impulse_weight, seen_through, without_impulses
from ltigrade.problems.quantities.responses.transforms import back_from_transform
from ltigrade.problems.quantities.transforms.transfer import (
    FEEDTHROUGH_MISSING,
    PORTS_EXCHANGED,
    TRANSPOSED,
    Transfer,
)
from ltigrade.problems.quantities.transition.terms import initial_value, transition_symbol
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.solutions.plotting import entry_labels, response_plot
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, power_symbol, times, written

_ROUTES = {
    "laplace": "as the inverse Laplace transform of the transfer function",
    "z_transform": "as the inverse Z-transform of the transfer function",
    "similarity": "from the transition matrix, found by a change of basis",
}


class ImpulseResponse(SystemQuantity[Matrix[ModeSum]]):
    methods = ("laplace", "z_transform", "similarity")

    def field(self) -> Field:
        symbol = formula("h({t})", t=Name(self.given.variable))
        return Field("matrix", symbol, shape=self.system.D.shape, variable=self.given.variable)

    @cached_property
    def impulse(self) -> ModeSum:
        return self.given.family.of((), [(ZERO, 0, ONE)])

    @cached_property
    def modes(self) -> list[Mode]:
        return seen_through(self.spectrum.modes, self.system.C, self.system.B)

    def _kernel(self, modes: list[Mode]) -> Matrix:
        """Ce^{At}B or CAᵏB."""
        return combine_modes(modes, self.given.family)

    def _response(self, modes: list[Mode]) -> Matrix:
        return self._kernel(modes).map(lambda g: g.driven_by(self.impulse)) + self.system.D * self.impulse

    def derive(self) -> Matrix[ModeSum]:
        return self._response(self.modes)

    def _first_values(self, h: Matrix, count: int) -> list[Matrix]:
        """What must equal D, CB, CAB, …"""
        if self.given.discrete:
            return [h.map(partial(initial_value, order=n)) for n in range(count)]
        weights = h.map(lambda signal: impulse_weight(signal, ZERO))
        return [weights, *(h.map(partial(initial_value, order=n)) for n in range(count - 1))]

    def verify(self, value: Matrix[ModeSum]) -> bool:
        count = 2 * self.spectrum.size + 1
        return self._first_values(value, count) == self.system.markov_parameters(count)

    def mistakes(self) -> Iterable[Mistake[Matrix[ModeSum]]]:
        system, h, discrete = self.system, self.value, self.given.discrete
        direct, kernel = system.D * self.impulse, self._kernel(self.modes)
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
        one = self.given.family.lift(ONE)
        if discrete:
            hint = "Your formula is one step early. The impulse at k = 0 first shows in the state at k = 1."
            yield Mistake("index_shift", hint, 0.5, lambda: kernel + direct)
            if not system.D.is_zero():
                yield Mistake("index_shift", hint, 0.5, lambda: kernel)
            yield Mistake("index_shift", hint, 0.5, lambda: kernel * (one - self.impulse) + direct)
        hint = "This is the response to a step. The input here is an impulse."
        yield Mistake(
            "step_for_impulse", hint, 0.3, lambda: kernel.map(lambda g: g.driven_by(one)) + system.D
        )
        if (modes := transposed_modes(self.spectrum)) is not None:
            yield TRANSPOSED.giving(lambda: self._response(seen_through(modes, system.C, system.B)))
        if h.height == h.width > 1:
            yield PORTS_EXCHANGED.giving(h.transpose)
        for finding, change in mode_mistakes(self.spectrum, discrete):
            yield finding.giving(partial(self._response, [*map(change, self.modes)]))

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterable[Finding]:
        if lacks_modes(typed, self.value):
            yield MODE_MISSING
        if found := first_difference(typed, self.value):
            power = found[0] - self.given.discrete
            due = "D" if power < 0 else "CB" if not power else "CAB" if power == 1 else f"CA^{power}B"
            hint = (
                "{discrete?At k = {n} the impulse response|Just after t = 0, {n?the derivative of order "
                "{n} of }h} "
                "must equal {due}, and yours does not{entry?: see entry {entry}}."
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
        yield step(
            "Write down the formula",
            "From rest, a unit impulse puts the state at $B$ "
            f"{'one step later' if discrete else 'at once'}, and "
            "from there it moves freely."
            + " The impulse itself reaches the output through $D$."
            * (not model.D.is_zero()),
            chain(self.field().symbol, self._assembled(times(Name("C"), moved, Name("B")))),
        )
        yield from self[Transition].steps("similarity")
        transition, phi = self[Transition].value, transition_symbol(discrete)
        reached, is_all = transition @ model.B, not discrete and model.D.is_zero()
        yield step(
            say("Multiply by $B$ and $C$"),
            "$B$ picks the motion that the impulse starts, and $C$ what the output shows of it.",
            chain(times(phi, Name("B")), times(express(transition), express(model.B)), written(reached)),
            chain(formula("h(t)" if is_all else "g({t})", t=t), times(Name("C"), phi, Name("B")),
                  times(express(model.C), express(reached)), written(self._kernel(self.modes))),
        )  # fmt: skip
        if not is_all:
            why = "Put $k - 1$ for $k$, from $k = 1$ on. At $k = 0$ only $D$ acts."
            yield self._assembly_step(why if discrete else "The impulse also passes straight through $D$.")

    def _by_transform(self) -> Iterator[Step]:
        yield from self[Transfer].steps()
        name, poles = self.field().symbol, [value for value, _ in self.spectrum.eigenvalues]
        why = "The transform of a unit impulse is 1, so $h$ is the inverse transform of $H$."
        if self.given.discrete:
            why += " Expand $H(z)/z$, since every entry of the table has a factor $z$."
            transform = self.system.transfer.map(lambda entry: entry / Rational.variable())
            blocks = back_from_transform(transform, None, name, [*poles, ZERO], self.given)
        elif self.system.D.is_zero():
            blocks = back_from_transform(self.system.transfer, None, name, poles, self.given)
        else:
            why += " Partial fractions need the strictly proper part, so set the constant $D$ aside."
            transform = self.system.without_feedthrough().transfer
            blocks = back_from_transform(transform, formula("H(s) - D"), formula("g(t)"), poles, self.given)
        yield step("Transform back", why, *blocks)
        if not self.given.discrete and not self.system.D.is_zero():
            yield self._assembly_step("A constant is the transform of an impulse of that weight.")

    def check(self, method: str | None) -> Step:
        discrete, count = self.given.discrete, max(3, min(self.spectrum.size, 4) + 1)
        values = self._first_values(self.value, count)
        due: list[Node] = []
        found: list[Node] = []
        for n, parameter in enumerate(self.system.markov_parameters(count)):
            if n or discrete:
                middle = [power_symbol("A", n - 1)] * (n > 1)
                due.append(
                    equation(times(Name("C"), *middle, Name("B")) if n else Name("D"), written(parameter))
                )
                at = formula("h({n})", n=n) if discrete else derivative_name("h", n - 1, 0)
                found.append(equation(at, written(values[n])))
        why = (
            "The values of $h$ are $D$, $C*B$, $C*A*B$ and so on, which need only matrix products."
            if discrete
            else "Just after the impulse, $h$ and its derivatives are $C*B$, $C*A*B$ and so on, which need "
            "only matrix products."
        )
        blocks: list[Block] = [*in_lines(due, 3), say("The formula gives the same:"), *in_lines(found, 3)]
        return step("Check", why, *blocks)

    def plots(self) -> Iterable[Plot | None]:
        if len(self.value.entries) <= 9:
            yield response_plot(Matrix.column_of(self.value.entries), entry_labels("h", self.value.shape))

    def workings(self) -> Iterable[object]:
        yield from (self.spectrum.adjugate, self.system.transfer, self.value)


class ImpulseResponseProblem(SystemProblem):
    name = "impulse_response"
    title = "Impulse response"
    takes = MODEL
    asks = ImpulseResponse
    needs = Needs(ports="BCD")

    def task(self, method: str | None) -> Paragraph:
        text = "Find the impulse {entries#response|response matrix} $h({t})$ for ${t} >= 0${how? {how}}."
        entries = self.work[System.from_givens].D.entries
        return say(text, entries=entries, t=Name(self.given.variable), how=_ROUTES.get(method or ""))
