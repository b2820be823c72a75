"""The state response x and the output response y."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from typing import ClassVar

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ONE, Scalar, is_zero, same
from ltigrade.algebra.spectrum import Mode
from ltigrade.errors import InputError
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Field
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.responses.checks import failed_check, first_difference
from ltigrade.problems.quantities.responses.derivation import Derivation
from ltigrade.problems.quantities.responses.final_check import check_step
from ltigrade.problems.quantities.responses.mistakes import (
    MODE_MISSING,
    lacks_modes,
    mode_mistakes,
    transposed_modes,
)
from ltigrade.problems.quantities.responses.motion import (
    Motion,
    drive,
    is_solution,
    read_initial_state,
    seen_through,
    without_impulses,
)
from ltigrade.problems.quantities.transforms.transfer import FEEDTHROUGH_MISSING, TRANSPOSED
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.solutions.plotting import entry_labels, phase_portrait, response_plot
from ltigrade.problems.solutions.solution import Plot, Step

_MISTAKES = {
    "free_part_only": (0.3, "This is the free response alone. The input drives the system too."),
    "forced_part_only": (0.4, "This is the forced response alone. The initial state has its own share."),
    "wrong_part": (0.4, "This is another part of the response than the one asked for. The free part has no "
        "input, and the forced part starts from rest."),
    "forced_sign": (0.5, "The free part is right, but the forced part has the wrong sign. Check the signs "
        "as you work out the input's share."),
    "transient_missing": (0.4, "Your forced part holds only the terms that follow the input. It must start "
        "from zero, which takes terms in the system's own modes too."),
    "product_for_convolution": (0.2, "You multiplied the input by the transition matrix. The forced part is "
        "their convolution, which adds up the effects of all earlier inputs."),
    "impulse_terms_missing": (0.6, "Impulse terms are missing, so your formula fails at single instants. "
        "Try it at the start."),
    "index_shift": (0.5, "Your formula, or its forced part, is shifted by one step. An input first shows "
        "in the state one step later: try the first two values of k."),
    "start_ignored": (0.5, "Time is not counted from the start. The modes depend on the time that has "
        "passed since then."),
    "output_matrix_missing": (0.4, "You have used the state as it is. It reaches the output through C."),
}  # fmt: skip


class Response(SystemQuantity[Matrix[ModeSum]]):
    """`x0` and `u` are those of the part asked for, so one of them may be zero."""

    methods = ("convolution", "laplace", "z_transform", "modes")
    letter: ClassVar[str]

    def read_givens(self) -> None:
        given, system = self.given, self.system
        self.part = given.choice("part")
        self.given_x0 = read_initial_state(given, system.A.height)
        no_input = Matrix.column_of([given.family()] * system.B.width)
        self.given_u = self._read_input() if given.has("u") and not given.signals("u").is_zero() else no_input
        self.x0 = Matrix.zeros(system.A.height, 1) if self.part == "forced" else self.given_x0
        self.u = no_input if self.part == "free" else self.given_u

    def _read_input(self) -> Matrix[ModeSum]:
        u, count = self.given.signals("u"), self.system.B.width
        if not self.given.has("B") and self[System.from_givens].D.is_zero():
            raise InputError("u is given but B is not. Give the matrix B through which the input enters.")
        if u.height != count:
            fault = (
                "u has {n} {n#entry|entries}, but B has {m} {m#column|columns}. Give u one entry for each "
                "column of B."
            )
            raise InputError(Message(fault, n=u.height, m=count).text)
        return u

    def field(self) -> Field:
        template = "{x}({t})" if self.part == "total" else "{x}[{part}]({t})"
        symbol = formula(template, x=Name(self.letter), part=self.part, t=Name(self.given.variable))
        return Field("matrix", symbol, shape=(self.system.C.height, 1), variable=self.given.variable)

    def motion_of(self, modes: list[Mode], x0: Matrix, u: Matrix[ModeSum]) -> Motion:
        left = self.system.C if self.letter == "y" else None
        free, kernel = seen_through(modes, left, x0), seen_through(modes, left, self.system.B)
        return Motion(free, kernel, u, self.given.family, self.domain)

    @cached_property
    def motion(self) -> Motion:
        return self.motion_of(self.spectrum.modes, self.x0, self.u)

    def with_direct_term(self, response: Matrix, u: Matrix | None = None) -> Matrix:
        return response if self.system.D.is_zero() else response + self.system.D @ (u or self.u)

    def derive(self) -> Matrix[ModeSum]:
        return self.with_direct_term(self.motion.total)

    def mistakes(self) -> Iterator[Mistake[Matrix[ModeSum]]]:
        for code, carry_out in self._own_mistakes(self.value):
            share, hint = _MISTAKES[code]
            yield Mistake(code, hint, share, carry_out)
        if not (self.system.D @ self.u).is_zero():
            yield FEEDTHROUGH_MISSING.giving(lambda: self.motion.total)
        yield TRANSPOSED.giving(self._transposed)
        for finding, change in mode_mistakes(self.spectrum, self.given.discrete):
            yield finding.giving(partial(self._with_modes, change))

    def _own_mistakes(self, key: Matrix) -> Iterator[tuple[str, Callable[[], Matrix | None]]]:
        motion, whole, driven = self.motion, self.with_direct_term, not self.u.is_zero()
        if self.part != "total" and not self.given_x0.is_zero() and not self.given_u.is_zero():
            both = self.motion_of(self.spectrum.modes, self.given_x0, self.given_u)
            yield "wrong_part", lambda: whole(both.total, self.given_u)
            if self.part == "forced":
                yield "free_part_only", lambda: both.free
            else:
                yield "forced_part_only", lambda: whole(both.forced, self.given_u)
        if driven and not self.x0.is_zero():
            yield "free_part_only", lambda: motion.free
            yield "forced_part_only", lambda: whole(motion.forced)
            yield "forced_sign", lambda: whole(motion.free - motion.forced)
        if driven:
            yield "transient_missing", self._without_transient
            if not any(signal.impulses for signal in self.u.entries):
                yield "product_for_convolution", lambda: whole(motion.free + motion.kernel @ self.u)
        if any(signal.impulses for signal in key.entries):
            yield "impulse_terms_missing", lambda: key.map(without_impulses)
        if self.given.discrete:
            yield "index_shift", lambda: self._later(key, ONE)
            yield "index_shift", lambda: self._later(key, -ONE)
            if driven and not (self.x0.is_zero() and self.system.D.is_zero()):
                yield "index_shift", lambda: whole(motion.free + motion.forced.map(lambda x: x.advanced(1)))
        if not is_zero(self.given.origin):
            yield "start_ignored", lambda: self._later(key, self.given.origin)
        if self.letter == "y" and self.system.C.shape == self.system.A.shape:
            is_state = self.system.C == Matrix.identity(self.system.C.height)
            yield "output_matrix_missing", lambda: None if is_state else whole(self[State].value)

    def _later(self, key: Matrix, by: Scalar) -> Matrix | None:
        """The same formula with its clock put forward."""

        def moved(signal: ModeSum) -> ModeSum:
            impulses = [
                (time - by, 0, c) for time, _, c in signal.impulses if not signal.discrete or time >= by
            ]
            return signal.of(signal.advanced_terms(signal.terms, by, self.domain), impulses)

        if any(s.delayed or (s.impulses and not s.discrete) for s in key.entries):
            return None
        return key.map(moved)

    def _without_transient(self) -> Matrix | None:
        driving = [rate for signal in self.u.entries for rate, _, _ in signal.terms]
        resonant = any(self.spectrum.multiplicity(rate) for rate in driving)
        if resonant or any(signal.impulses or signal.delayed for signal in self.u.entries):
            return None
        steady = self.motion.forced.map(
            lambda x: type(x)(tuple(term for term in x.terms if any(same(term[0], r) for r in driving)))
        )
        return self.with_direct_term(self.motion.free + steady)

    def _transposed(self) -> Matrix | None:
        modes = transposed_modes(self.spectrum)
        return None if modes is None else self.with_direct_term(self.motion_of(modes, self.x0, self.u).total)

    def _with_modes(self, change: Callable[[Mode], Mode]) -> Matrix:
        free, kernel = ([*map(change, modes)] for modes in (self.motion.free_modes, self.motion.kernel_modes))
        return self.with_direct_term(Motion(free, kernel, self.u, self.given.family, self.domain).total)

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterable[Finding]:
        if lacks_modes(typed, self.value):
            yield MODE_MISSING
        if difference := first_difference(typed, self.value):
            yield Finding(failed_check(self.letter, *difference, self.given))

    def applicable_methods(self) -> tuple[str, ...]:
        transform = "z_transform" if self.given.discrete else "laplace"
        return ("modes",) * self.u.is_zero() + ("convolution", transform)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        return Derivation(self.work, self.system, self.x0, self.motion, self.letter).steps(method, self.value)

    def check(self, method: str | None) -> Step:
        return check_step(self.given, self.system, self.x0, self.u, self.value, self.letter)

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
    letter = "x"

    @cached_property
    def system(self) -> System:
        return self[System.from_givens].showing_its_state()

    @rule(Transition)
    def _by_convolution(self) -> Matrix[ModeSum]:
        transition, family = self[Transition].value, self.given.family
        return transition @ self.x0 + drive(
            (transition @ self.system.B).map(family.lift), self.u, family, self.domain
        )

    def verify(self, value: Matrix[ModeSum]) -> bool:
        return is_solution(self.system, self.x0, self.u, value, self.domain)


class Output(Response):
    letter = "y"

    @rule(State)
    def _seen(self) -> Matrix[ModeSum]:
        return self.with_direct_term(self.system.C @ self[State].value)

    def verify(self, value: Matrix[ModeSum]) -> bool:
        state = self[State]
        return state.verify(state.value) and value == self.system.C @ state.value + self.system.D @ self.u
