"""The state response x and the output response y."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Mode
from ltigrade.algebra.numbers.scalars import ONE, Scalar, bits, is_exact, is_zero, same
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.message import Message, Position
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import BY_TRANSFORM, rule
from ltigrade.problems.quantities.responses.in_transform import OutputTransform, StateTransform
from ltigrade.problems.quantities.responses.methods.derivation import Derivation
from ltigrade.problems.quantities.responses.methods.final_check import check_step
from ltigrade.problems.quantities.responses.mistakes import (
    FORCED_ONLY,
    FREE_ONLY,
    first_difference,
    missing_modes,
    mode_mistakes,
    transposed,
    with_rates_of,
)
from ltigrade.problems.quantities.responses.motion import Motion, without_impulses
from ltigrade.problems.quantities.responses.parts import (
    ForcedOutput,
    ForcedState,
    FreeOutput,
    FreeState,
    InTime,
)
from ltigrade.problems.quantities.transforms.transfer import FEEDTHROUGH_MISSING, TRANSPOSED
from ltigrade.problems.quantities.transition.terms import advanced, clock_forward, initial_value
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.solutions.plotting import entry_labels, phase_portrait, response_plot
from ltigrade.problems.solutions.solution import Plot, Step
from ltigrade.problems.solutions.writing import indexed


class Response(InTime):
    methods = ("convolution", "laplace", "z_transform", "modes", "similarity", "cayley_hamilton")

    def mistakes(self) -> Iterator[Mistake[Matrix[ModeSum]]]:
        motion, key, C = self.motion, self.value, self.system.C
        if not any(cause.is_zero() for cause in self.causes):
            yield from self._mixed_parts(Motion(self.system, *self.causes, self.spectrum.modes))
        if not self.u.is_zero():
            hint = (
                "Your forced part holds only the terms that follow the input. It must start from zero, "
                "which takes terms in the system's own modes too."
            )
            yield Mistake("transient_missing", hint, 0.4, self._without_transient)
            if not any(signal.impulses for signal in self.u.entries):
                hint = (
                    "You multiplied the input by the transition matrix. The forced part is their "
                    "convolution, which adds up the effects of all earlier inputs."
                )
                product = Mistake("product_for_convolution", hint, 0.2, lambda: motion.kernel @ self.u)
                yield product.then(self._with_forced)
        if any(signal.impulses for signal in key.entries):
            hint = "Impulse terms are missing, so your formula fails at single instants. Try it at the start."
            yield Mistake("impulse_terms_missing", hint, 0.6, lambda: key.map(without_impulses))
        if self.given.discrete:
            hint = (
                "Your formula, or its forced part, is shifted by one step. An input first shows in the state "
                "one step later: try the first two values of k."
            )
            yield from (Mistake("index_shift", hint, 0.5, partial(self._later, by)) for by in (ONE, -ONE))
            if not self.u.is_zero() and not (self.x0.is_zero() and self.system.D.is_zero()):
                yield Mistake("index_shift", hint, 0.5, lambda: self._with_forced(advanced(motion.forced)))
        if not is_zero(self.given.origin):
            hint = (
                "Time is not counted from the start. The modes depend on the time that has passed since then."
            )
            yield Mistake("start_ignored", hint, 0.5, lambda: self._later(self.given.origin))
        if C.shape == self.A.shape and C != Matrix.identity(C.height):
            hint = "You have used the state as it is. It reaches the output through C."
            yield Mistake("output_matrix_missing", hint, 0.4, lambda: self[State].value + motion.direct)
        if not motion.direct.is_zero():
            yield FEEDTHROUGH_MISSING.giving(lambda: motion.free + motion.forced)
        if not self.A.is_symmetric():
            yield TRANSPOSED.giving(lambda: self._with_modes(transposed))
        for finding, change in mode_mistakes(self.spectrum, self.given.discrete):
            yield finding.giving(partial(self._with_modes, change))

    def _mixed_parts(self, both: Motion) -> Iterator[Mistake[Matrix[ModeSum]]]:
        if self.part != "total":
            hint = (
                "This is another part of the response than the one asked for. The free part has no input, "
                "and the forced part starts from rest."
            )
            yield Mistake("wrong_part", hint, 0.4, lambda: both.total)
        if self.part != "free":
            yield FREE_ONLY.giving(lambda: both.free)
        if self.part != "forced":
            yield FORCED_ONLY.giving(lambda: both.forced + both.direct)
        if self.part == "total":
            hint = (
                "The free part is right, but the forced part has the wrong sign. Check the signs as you work "
                "out the input's share."
            )
            yield Mistake("forced_sign", hint, 0.5, lambda: self._with_forced(-self.motion.forced))

    def _with_forced(self, forced: Matrix[ModeSum]) -> Matrix[ModeSum]:
        return self.motion.free + forced + self.motion.direct

    def _with_modes(self, change: Callable[[Mode], Mode]) -> Matrix[ModeSum]:
        return replace(self.motion, modes=[*map(change, self.spectrum.modes)]).total

    def _later(self, by: Scalar) -> Matrix[ModeSum] | None:
        switches = any(s.delayed or (s.impulses and not s.discrete) for s in self.value.entries)
        return None if switches else self.value.map(lambda x: clock_forward(x, by, self.domain))

    def _without_transient(self) -> Matrix[ModeSum] | None:
        resonant = any(self.spectrum.multiplicity(rate) for u in self.u.entries for rate, _, _ in u.terms)
        if resonant or any(u.impulses or u.delayed for u in self.u.entries):
            return None
        return self._with_forced(with_rates_of(self.u, self.motion.forced).map(without_impulses))

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterable[Finding]:
        yield from missing_modes(typed, self.value)
        if difference := first_difference(typed, self.value):
            yield Finding(self._wrong_start(typed, *difference) or self._failed_check(*difference))

    def _wrong_start(self, typed: Matrix[ModeSum], order: int, entry: Position | None) -> Message | None:
        """The first value can be read off the givens, so it gives nothing away unless it is all there is."""
        place = (entry.row - 1 if entry else 0, 0)
        if order or self.given.parameters or self.value[place].constant() is not None:
            return None
        due, mine = (initial_value(signals[place]) for signals in (self.value, typed))
        if not (is_exact(due) and is_exact(mine)) or max(bits(due), bits(mine)) > 30 or same(due, mine):
            return None
        name = indexed(self.letter, place[0]) if entry else Name(self.letter)
        return Message(
            "${x}({start})$ should be {due}; yours is {mine}.",
            x=name,
            start=self.given.origin,
            due=due,
            mine=mine,
        )

    def _failed_check(self, order: int, entry: Position | None) -> Message:
        """A check that the student can repeat. It names no right value."""
        given, is_state = self.given, self.letter == "x"
        if order and given.discrete:
            hint = (
                "Run the state equation by hand up to k = {then}. Your formula gives the right "
                "{is_state?state|output} before that step, but not there{entry?: see entry {entry}}."
            )
            return Message(hint, then=given.general().origin + order, is_state=is_state, entry=entry)
        if is_state and order:
            hint = (
                "Your answer starts at the right state, but does not solve the state equation. Put it into "
                "both sides and compare them{row?: see row {row}}."
            )
            return Message(hint, row=entry and entry.row)
        if order:
            hint = (
                "Your answer has the right value at t = {start}, but {n#its slope|its derivative of order "
                "{n}} there is not what the state equation and the output equation give"
                "{entry?: see entry {entry}}."
            )
            return Message(hint, start=given.origin, n=order, entry=entry)
        hint = (
            "At {t} = {start} your answer must equal {y?Cx + Du, with x and u as they are then|"
            "{rests?zero|the initial state}{kicked?, plus the jump from any impulse there}}, "
            "and does not{entry?: see entry {entry}}."
        )
        rests, kicked = self.part == "forced", not given.discrete and any(u.impulses for u in self.u.entries)
        return Message(
            hint,
            t=given.variable,
            start=given.general().origin if given.discrete else given.origin,
            y=not is_state,
            rests=rests,
            kicked=kicked,
            entry=entry,
        )

    def applicable_methods(self) -> tuple[str, ...]:
        transform = "z_transform" if self.given.discrete else "laplace"
        is_plain = self[Transition].applicable_methods()[0] in ("inspection", "series")
        first = ("convolution", "modes") if is_plain else ("modes", "convolution")
        return (
            *(m for m in first if m != "modes" or self.u.is_zero()),
            transform,
            "similarity",
            "cayley_hamilton",
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        return Derivation(self.work, self.motion, self.letter).steps(method)

    def check(self, method: str | None) -> Step:
        return check_step(self.given, self.motion, self.letter)

    def plots(self) -> Iterable[Plot | None]:
        yield response_plot(self.value, entry_labels(self.letter, self.value.shape), self.given.origin)
        if self.u.is_zero() and self.letter == "x":
            yield phase_portrait(self.spectrum, self.given.discrete)

    def workings(self) -> Iterable[object]:
        yield self.spectrum.transition(self.given.family)
        if not self.u.is_zero():
            yield from (self.motion.free, self.motion.kernel, self.motion.forced)
        yield self.value


class State(Response):
    letter, of_state = "x", True

    @rule(StateTransform, methods=BY_TRANSFORM)
    def _by_transform(self) -> Matrix[ModeSum]:
        return self[StateTransform].back()

    @rule(FreeState, ForcedState)
    def _added(self) -> Matrix[ModeSum]:
        return self.both_parts(FreeState, ForcedState)

    def verify(self, value: Matrix[ModeSum]) -> bool:
        return self.motion.has_state(value)


class Output(Response):
    letter = "y"

    @rule(OutputTransform, methods=BY_TRANSFORM)
    def _by_transform(self) -> Matrix[ModeSum]:
        return self[OutputTransform].back()

    @rule(State)
    def _seen(self) -> Matrix[ModeSum]:
        return self.system.C @ self[State].value + self.motion.direct

    @rule(FreeOutput, ForcedOutput)
    def _added(self) -> Matrix[ModeSum]:
        return self.both_parts(FreeOutput, ForcedOutput)

    def verify(self, value: Matrix[ModeSum]) -> bool:
        state = self[State]
        return state.verify(state.value) and value == self.system.C @ state.value + self.system.D @ self.u
