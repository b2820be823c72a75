"""`impulse_response`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ONE, ZERO
from ltigrade.algebra.spectrum import Mode, combine_modes
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.models.system import impulse_weight, seen_through, without_impulses
from ltigrade.problems.quantities.responses import slips
from ltigrade.problems.quantities.responses.checks import first_difference
from ltigrade.problems.quantities.responses.final_check import derivative_name
from ltigrade.problems.quantities.responses.transforms import back_from_transform
from ltigrade.problems.quantities.transforms.transfer import OfModel, markov_parameters, transfer_of
from ltigrade.problems.quantities.transition.methods.choice import transition_steps
from ltigrade.problems.quantities.transition.terms import initial_value, transition_symbol
from ltigrade.problems.solutions.plotting import entry_labels, response_plot
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, power_symbol, times, written

_ROUTES = {
    "laplace": " as the inverse Laplace transform of the transfer function",
    "z_transform": " as the inverse Z-transform of the transfer function",
    "similarity": " from the transition matrix, found by a change of basis",
}


class ImpulseResponse(OfModel):
    name = "impulse_response"
    title = "Impulse response"
    topic = "responses"
    methods = ("laplace", "z_transform", "similarity")

    def fields(self) -> tuple[Field, ...]:
        symbol = formula("h({t})", t=Name(self.given.variable))
        return (Field("matrix", symbol, shape=self.model.D.shape, variable=self.given.variable),)

    @cached_property
    def impulse(self) -> ModeSum:
        return self.given.family.of((), [(ZERO, 0, ONE)])

    @cached_property
    def modes(self) -> list[Mode]:
        return seen_through(self.spectrum.modes, self.model.C, self.model.B)

    def _kernel(self, modes: list[Mode]) -> Matrix:
        """Ce^{At}B or CAᵏB."""
        return combine_modes(modes, self.given.family)

    def _response(self, modes: list[Mode]) -> Matrix:
        return self._kernel(modes).map(lambda g: g.driven_by(self.impulse)) + self.model.D * self.impulse

    def key(self) -> Answer:
        return {ONLY: self._response(self.modes)}

    def _first_values(self, h: Matrix, count: int) -> list[Matrix]:
        """What must equal D, CB, CAB, …"""
        if self.given.discrete:
            return [h.map(partial(initial_value, order=n)) for n in range(count)]
        weights = h.map(lambda signal: impulse_weight(signal, ZERO))
        return [weights, *(h.map(partial(initial_value, order=n)) for n in range(count - 1))]

    def verify(self, key: Answer) -> bool:
        count = 2 * self.spectrum.size + 1
        return self._first_values(key[ONLY], count) == markov_parameters(self.model, count)

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        h, direct, discrete = key[ONLY], self.model.D * self.impulse, self.given.discrete
        if not self.model.D.is_zero():
            yield slips.as_mistake(slips.FEEDTHROUGH_MISSING, lambda: h - direct)
            hint = "D acts only while the impulse lasts, so its term is an impulse and not a constant."
            yield slips.as_mistake(
                Finding(hint, "feedthrough_constant", 0.6), lambda: h - direct + self.model.D
            )
        if any(signal.impulses for signal in h.entries):
            hint = (
                "Your formula is right later on, but not at the start, where impulse terms belong. Recall "
                "that h starts with D."
            )
            missing = Finding(hint, "impulse_terms_missing", 0.6)
            yield slips.as_mistake(missing, lambda: h.map(without_impulses))
            if discrete and not self.model.D.is_zero() and any(x.impulses for x in (h - direct).entries):
                yield slips.as_mistake(missing, lambda: h.map(without_impulses) + direct)
        if discrete:
            hint = "Your formula is one step early. The impulse at k = 0 first shows in the state at k = 1."
            early = Finding(hint, "index_shift", 0.5)
            yield slips.as_mistake(early, lambda: self._kernel(self.modes) + direct)
            if not self.model.D.is_zero():
                yield slips.as_mistake(early, lambda: self._kernel(self.modes))
            late = self.given.family.lift(ONE) - self.impulse
            yield slips.as_mistake(early, lambda: self._kernel(self.modes) * late + direct)
        hint = "This is the response to a step. The input here is an impulse."
        yield slips.as_mistake(Finding(hint, "step_for_impulse", 0.3), self._step_response)
        if (modes := slips.transposed_modes(self.spectrum)) is not None:
            yield slips.as_mistake(
                slips.TRANSPOSED, lambda: self._response(seen_through(modes, self.model.C, self.model.B))
            )
        if h.height == h.width > 1:
            yield slips.as_mistake(slips.PORTS_EXCHANGED, h.transpose)
        for finding, slip in slips.mode_slips(self.spectrum, discrete):
            yield slips.as_mistake(finding, partial(self._response, [*map(slip, self.modes)]))

    def _step_response(self) -> Matrix:
        one = self.given.family.lift(ONE)
        return self._kernel(self.modes).map(lambda g: g.driven_by(one)) + self.model.D

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        typed = answer[ONLY]
        if slips.lacks_modes(typed, key[ONLY]):
            yield slips.MODE_MISSING
        if found := first_difference(typed, key[ONLY]):
            order, place = found
            power = order - self.given.discrete
            due = "D" if power < 0 else "CB" if not power else "CAB" if power == 1 else f"CA^{power}B"
            if self.given.discrete:
                what = f"At k = {order} the impulse response"
            else:
                what = f"Just after t = 0, {f'the derivative of order {order} of h' if order else 'h'}"
            yield Finding(f"{what} must equal {due}, and yours does not{place}.")
        elif not compare.equal(self._first_values(typed, 1)[0], self.model.D):
            yield Finding("The weight of the impulse in h must equal D, and yours does not.")

    def task(self, method: str | None) -> Paragraph:
        noun = "response" if self.model.D.shape == (1, 1) else "response matrix"
        text = "Find the impulse {noun} $h({t})$ for ${t} >= 0${route}."
        return say(text, noun=noun, t=Name(self.given.variable), route=_ROUTES.get(method or "", ""))

    def applicable_methods(self) -> tuple[str, ...]:
        return ("z_transform" if self.given.discrete else "laplace", "similarity")

    def solve(self, method: str | None) -> Iterator[Step]:
        yield from self._by_transition() if method == "similarity" else self._by_transform()
        yield self._check_step()

    def _assembled(self, kernel: Node) -> Node:
        """h from g = Ce^{At}B or CAᵏB, which `kernel` writes at the right time."""
        late = [formula("step(k - 1)")] * self.given.discrete
        direct = formula("D*delta({t})", t=Name(self.given.variable))
        return added([times(kernel, *late), *[direct] * (not self.model.D.is_zero())])

    def _assembly_step(self, why: str) -> Step:
        g = formula("g(k - 1)" if self.given.discrete else "g(t)")
        title = "Delay by one step" if self.given.discrete else "Add the direct term"
        return step(title, why, chain(self.fields()[0].symbol, self._assembled(g), written(self.key()[ONLY])))

    def _by_transition(self) -> Iterator[Step]:
        discrete, model, t = self.given.discrete, self.model, Name(self.given.variable)
        moved = transition_symbol(discrete, clock=formula("k - 1") if discrete else t)
        yield step(
            "Write down the formula",
            "From rest, a unit impulse puts the state at $B$ "
            f"{'one step later' if discrete else 'at once'}, and "
            "from there it moves freely."
            + " The impulse itself reaches the output through $D$."
            * (not model.D.is_zero()),
            chain(self.fields()[0].symbol, self._assembled(times(Name("C"), moved, Name("B")))),
        )
        yield from transition_steps(self.spectrum, discrete, "similarity")
        transition, phi = self.spectrum.transition(self.given.family), transition_symbol(discrete)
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
        yield from self.transfer_steps()
        name, poles = self.fields()[0].symbol, [value for value, _ in self.spectrum.eigenvalues]
        why = "The transform of a unit impulse is 1, so $h$ is the inverse transform of $H$."
        if self.given.discrete:
            why += " Expand $H(z)/z$, since every entry of the table has a factor $z$."
            transform = self.transfer.map(lambda entry: entry / Rational.variable())
            blocks = back_from_transform(transform, None, name, [*poles, ZERO], self.given)
        elif self.model.D.is_zero():
            blocks = back_from_transform(self.transfer, None, name, poles, self.given)
        else:
            why += " Partial fractions need the strictly proper part, so set the constant $D$ aside."
            transform = transfer_of(self.without_feedthrough, self.spectrum)
            blocks = back_from_transform(transform, formula("H(s) - D"), formula("g(t)"), poles, self.given)
        yield step("Transform back", why, *blocks)
        if not self.given.discrete and not self.model.D.is_zero():
            yield self._assembly_step("A constant is the transform of an impulse of that weight.")

    def _check_step(self) -> Step:
        discrete, count = self.given.discrete, max(3, min(self.spectrum.size, 4) + 1)
        values = self._first_values(self.key()[ONLY], count)
        due: list[Node] = []
        found: list[Node] = []
        for n, parameter in enumerate(markov_parameters(self.model, count)):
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

    def plots(self, key: Answer) -> Iterator[Plot]:
        h = key[ONLY]
        if len(h.entries) <= 9 and (
            plot := response_plot(Matrix.column_of(h.entries), entry_labels("h", h.shape))
        ):
            yield plot

    def workings(self, key: Answer) -> Iterator[Value]:
        yield from (self.spectrum.adjugate, self.transfer, key[ONLY])
