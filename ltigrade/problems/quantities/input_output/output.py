"""The output of a system that is given by G or by an equation."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import accumulate

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_zero, reciprocal, same
from ltigrade.grading.marks import Mistake
from ltigrade.notation.express import express
from ltigrade.notation.message import Message, Position
from ltigrade.notation.tree import Node
from ltigrade.problems.core.quantity import BY_TRANSFORM, rule
from ltigrade.problems.givens.equations import term_node
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.input_output.particular import ParticularSolution
from ltigrade.problems.quantities.input_output.route import Route
from ltigrade.problems.quantities.responses.in_transform import OutputTransform
from ltigrade.problems.quantities.responses.initial_values import known_values, run
from ltigrade.problems.quantities.responses.methods.derivation import Derivation
from ltigrade.problems.quantities.responses.methods.final_check import agreement
from ltigrade.problems.quantities.responses.methods.transforms import table_line
from ltigrade.problems.quantities.responses.motion import Motion, without_impulses
from ltigrade.problems.quantities.responses.parts import ForcedOutput, FreeOutput
from ltigrade.problems.quantities.responses.response import Response
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.quantities.transition.mistakes import negated
from ltigrade.problems.quantities.transition.terms import advanced, initial_value
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, combination, equation, grouped, in_lines

# The mistakes in a response whose hints hold with no matrices in sight.
_SHARED = {
    "wrong_part", "free_part_only", "forced_part_only", "forced_sign", "transient_missing",
    "impulse_terms_missing", "start_ignored",
}  # fmt: skip
POLE_SIGN = "A pole has the wrong sign. The factor {s} + a in a denominator belongs to the pole -a."


def transformed_back(y: Matrix[ModeSum]) -> Step:
    """A check for any response that came from a transform."""
    first = y.map(lambda x: x if x.discrete else x.of(x.terms, [i for i in x.impulses if is_zero(i[0])]))
    why = (
        "{late?Take the answer as it is before the first switching. Transform it|Transform the answer} term "
        "by term, and add up. That must give back the transform from which it came."
    )
    return step("Check", say(why, late=first != y), *map(table_line, first.entries))


class TransferredOutput(Response):
    letter = "y"

    @rule(OutputTransform, methods=BY_TRANSFORM)
    def _by_transform(self) -> Matrix[ModeSum]:
        return self[OutputTransform].back()

    @rule(FreeOutput, ForcedOutput)
    def _added(self) -> Matrix[ModeSum]:
        return self.both_parts(FreeOutput, ForcedOutput)

    @rule(ParticularSolution, Eigenvalues)
    def _fitted(self) -> Matrix[ModeSum] | None:
        if not self.given.has("y0"):
            return None
        return self[ParticularSolution].fitted(self[ParticularSolution].value)

    @rule(Transfer)
    def _through_transfer(self) -> Matrix[ModeSum] | None:
        G = self[Transfer].value
        if not self.x0.is_zero() or any(g.numerator.degree > g.denominator.degree for g in G.entries):
            return None
        if not any(g.denominator.degree for g in G.entries):
            return G.map(lambda g: g.at(ZERO)) @ self.u
        system = System.from_transfer(G, self.domain, self.given.discrete)
        return Motion(system, Matrix.zeros(system.A.height, 1), self.u, system.spectrum.modes).total

    def _known(self) -> dict[int, Scalar]:
        return {} if self.part == "forced" else known_values(self.given)

    def verify(self, value: Matrix[ModeSum]) -> bool:
        """It is the output of a model that has the given G, and starts as y0 says."""
        given, system = self.given, self.system
        state = Motion(system.showing_its_state(), self.x0, self.u, self.spectrum.modes)
        if not state.has_state(state.total) or value != system.C @ state.total + system.D @ self.u:
            return False
        if given.has("G"):
            return system.realizes(given.fractions("G"))
        of_y, of_u, _, _ = given.equation
        if given.discrete:
            due, found = run(of_y, of_u, self.u[0, 0], self._known(), 2 * of_y.degree + 2), value
        else:
            due, found = self._known(), self.motion.free
        return all(same(initial_value(found[0, 0], n), x) for n, x in due.items() if n >= 0)

    def mistakes(self) -> Iterator[Mistake[Matrix[ModeSum]]]:
        yield from (mistake for mistake in super().mistakes() if mistake.code in _SHARED)
        impulse = self.u.map(lambda x: x.impulse(ZERO))
        if not self.u.is_zero() and self.u != impulse:
            hint = "This is the response to an impulse. Multiply by the input's transform before you go back."
            kicked = Motion(self.system, self.x0, impulse, self.spectrum.modes)
            yield Mistake("input_missing", hint, 0.2, lambda: kicked.total)
        if any(not is_zero(pole) for pole, _ in self.spectrum.eigenvalues):
            hint_of_sign = Message(POLE_SIGN, s=self.given.frequency)
            yield Mistake("root_sign", hint_of_sign, 0.4, lambda: self._with_modes(negated))
        if self.given.discrete:
            hint = "Your formula is shifted by one step. Work out the first two values by hand, and compare."
            for by in (ONE, -ONE):
                yield Mistake("index_shift", hint, 0.5, partial(self._later, by))

    def _failed_check(self, order: int, entry: Position | None) -> Message:
        hint = (
            "{discrete?Run the system's difference equation by hand up to k = {then}. Your formula fails at "
            "that step|Transform your answer, and compare it with Y(s). Just after the start, {n?its "
            "derivative of order {n}|its value} is off}{entry?: see entry {entry}}."
        )
        return Message(
            hint, discrete=self.given.discrete, then=self.given.general().origin + order, n=order, entry=entry
        )

    def applicable_methods(self) -> tuple[str, ...]:
        return ("z_transform" if self.given.discrete else "laplace",)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        route = Route(self.given, self.system, self.u, self.motion.free, self.value)
        return Derivation(self.work, self.motion, self.letter).on_the_clock(route.steps(self.field().symbol))

    def check(self, method: str | None) -> Step:
        if self.given.has("G"):
            return transformed_back(self.value)
        if self.given.discrete:
            why = "Run the equation for the first few steps, and compare with the formula."
            return step("Check", why, *self._first_steps())
        why = (
            "Put the answer into the equation. The two sides must agree{jumps? wherever the input does not "
            "jump}."
        )
        jumps = bool(self.u[0, 0].events) or (self.given.equation.of_u.degree > 0 and not self.u.is_zero())
        return step("Check", say(why, jumps=jumps), *self._substitution(jumps))

    def _first_steps(self) -> Iterator[Block]:
        (of_y, of_u, _, style), u, known = self.given.equation, self.u[0, 0], self._known()
        first, order = max(known, default=-1) + 1, of_y.degree
        y, scale = run(of_y, of_u, u, known, first + 3), reciprocal(of_y.leading)

        def name(k: int) -> Node:
            return term_node("y", 0, style, express(self.given.origin + k))

        for k in range(first, first + 3):
            pairs = [(-c, y.get(k - order + n, ZERO)) for n, c in enumerate(of_y.coefficients[:-1])][::-1]
            pairs += [
                (c, initial_value(u, k - order + n))
                for n, c in enumerate(of_u.coefficients)
                if k + n >= order
            ]
            filled = combination((c * scale, grouped(x)) for c, x in pairs)
            yield chain(name(k), filled, express(y[k]))
        yield from agreement(
            [equation(name(k), express(initial_value(self.value[0, 0], k))) for k in range(first + 3)]
        )

    def _substitution(self, jumps: bool) -> Iterator[Block]:
        (of_y, of_u, _, style), clock = self.given.equation, self.given.clock

        def derivatives(signal: Matrix[ModeSum], order: int) -> list[ModeSum]:
            smooth = signal.map(without_impulses)
            return [x[0, 0] for x in accumulate(range(order), lambda x, _: advanced(x), initial=smooth)]

        def side(letter: str, polynomial: Polynomial, values: list[ModeSum]) -> Block:
            terms = [(c, term_node(letter, n, style)) for n, c in enumerate(polynomial.coefficients)]
            total = self.given.family.total(
                x * c for x, c in zip(values, polynomial.coefficients, strict=False)
            )
            return chain(combination(terms[::-1]), express(total, clock))

        y = derivatives(self.value, of_y.degree)
        yield from (chain(term_node("y", n, style), express(x, clock)) for n, x in enumerate(y) if n)
        yield side("y", of_y, y)
        if not self.u.is_zero() and not self.given.is_forced:
            yield side("u", of_u, derivatives(self.u, of_u.degree))
        if not jumps:
            start = express(self.given.origin)
            found = [
                equation(term_node("y", n, style, start), express(initial_value(x))) for n, x in enumerate(y)
            ]
            yield say("The initial values are right too:")
            yield from in_lines(found[:-1], 3)

    def workings(self) -> Iterable[object]:
        yield from (self.system.transfer, self.value)
