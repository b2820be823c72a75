"""`state_response` and `output_response`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING, ClassVar

from ltigrade.algebra.domain import CLOSED_FORM
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ONE, Scalar, bits, is_zero, same
from ltigrade.algebra.spectrum import Mode
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.core.givens import TIME, Given, Givens
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.models.system import (
    FEEDTHROUGH,
    OUTPUT_MATRIX,
    STATE_MATRIX,
    Motion,
    is_solution,
    output_equation,
    read_initial_state,
    read_state_space,
    seen_through,
    state_equation,
    without_impulses,
)
from ltigrade.problems.quantities.responses import checks, slips
from ltigrade.problems.quantities.responses.derivation import Derivation
from ltigrade.problems.solutions.plotting import entry_labels, phase_portrait, response_plot
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import joined

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem

_INPUT_MATRIX = Given("B", "matrix", "the input matrix", optional=True)
_EXPERIMENT = (
    Given("x0", "vector", "the initial state, zero if missing", optional=True),
    Given("u", "signals", "the input, one entry for each column of B, zero if missing", optional=True),
    TIME,
    Given("t0", "number", "the starting time, 0 if missing", optional=True, shown=False),
    Given("k0", "integer", "the first step in discrete time, 0 if missing", optional=True, shown=False),
    Given("part", "choice", "the part of the response", "total", choices=("total", "free", "forced")),
)
_ROUTES = {
    "modes": "by splitting the initial state into modes",
    "laplace": "by the Laplace transform",
    "z_transform": "by the Z-transform",
}
_SLIPS = {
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


def _is_clumsy(system: DrawnSystem) -> bool:
    """Whether a drawn state response has a numerator or denominator of more than 7 or 8 bits."""
    u = system.some_input
    if system.story or any(map(system.fixed, ("A", "B", "u", "x0"))) or u.height != system.B.width:
        return False
    free, kernel = (seen_through(system.spectrum.modes, None, start) for start in (system.x0, system.B))
    state = Motion(free, kernel, u, type(u[0, 0]), CLOSED_FORM).total
    most = 8 if system.difficulty == "hard" else 7
    return any(bits(c) > most for signal in state.entries for _, _, c in signal.terms)


class Response(ProblemType):
    """What the two types share. `x0` and `u` are those of the part asked for, so one of them may be zero."""

    topic = "responses"
    methods = ("convolution", "laplace", "z_transform", "modes")
    letter: ClassVar[str]

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.has_output = self.letter == "y"
        self.model = read_state_space(given, self.has_output)
        self.part = given.choice("part")
        self.given_x0 = read_initial_state(given, self.model.A.height)
        self.no_input = Matrix.column_of([given.family()] * self.model.B.width)
        self.given_u = self._read_input() if given.has("u") else self.no_input
        self.x0 = Matrix.zeros(self.model.A.height, 1) if self.part == "forced" else self.given_x0
        self.u = self.no_input if self.part == "free" else self.given_u

    def _read_input(self) -> Matrix:
        u, count = self.given.matrix("u"), self.model.B.width
        if u.is_zero():
            return self.no_input
        if not self.given.has("B") and self.model.D.is_zero():
            raise InputError("u is given but B is not. Give the matrix B through which the input enters.")
        if u.height != count:
            raise InputError(
                f"u has {u.height} entr{'ies' if u.height > 1 else 'y'}, but B has {count} "
                f"column{'s' * (count > 1)}. Give u one entry for each column of B."
            )
        return u

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        given: dict[str, Value] = {"A": system.A, "x0": system.x0, "time": system.time}
        wanted = system.fixed("part") == "forced" or system.fixed("u") or system.fixed("B")
        if system.u is not None or wanted or system.x0.is_zero():
            given |= {"B": system.B, "u": system.some_input}
            # A few clumsy ones pass, or settings that allow no others could never be drawn.
            if _is_clumsy(system) and draws.integer(0, 7):
                raise Redraw("The response has numbers too large for hand work.")
        if cls.letter == "y":
            given |= {"C": system.C} | ({"D": system.D} if "u" in given and not system.D.is_zero() else {})
        return given

    def fields(self) -> tuple[Field, ...]:
        template = "{x}({t})" if self.part == "total" else "{x}[{part}]({t})"
        symbol = formula(template, x=Name(self.letter), part=self.part, t=Name(self.given.variable))
        return (Field("matrix", symbol, shape=(self.model.C.height, 1), variable=self.given.variable),)

    def motion_of(self, modes: list[Mode], x0: Matrix, u: Matrix, of_state: bool = False) -> Motion:
        left = self.model.C if self.has_output and not of_state else None
        free, kernel = seen_through(modes, left, x0), seen_through(modes, left, self.model.B)
        return Motion(free, kernel, u, self.given.family, self.domain)

    @cached_property
    def motion(self) -> Motion:
        return self.motion_of(self.spectrum.modes, self.x0, self.u)

    @cached_property
    def state(self) -> Matrix:
        if not self.has_output:
            return self.motion.total
        return self.motion_of(self.spectrum.modes, self.x0, self.u, of_state=True).total

    def with_direct_term(self, response: Matrix, u: Matrix | None = None) -> Matrix:
        return response if self.model.D.is_zero() else response + self.model.D @ (u or self.u)

    def key(self) -> Answer:
        return {ONLY: self.with_direct_term(self.motion.total)}

    def verify(self, key: Answer) -> bool:
        state = self.state if self.has_output else key[ONLY]
        solves = is_solution(self.model, self.x0, self.u, state, self.domain)
        return solves and key[ONLY] == self.model.C @ state + self.model.D @ self.u

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        for code, carry_out in self._own_slips(key[ONLY]):
            share, hint = _SLIPS[code]
            yield slips.as_mistake(Finding(hint, code, share), carry_out)
        if not (self.model.D @ self.u).is_zero():
            yield slips.as_mistake(slips.FEEDTHROUGH_MISSING, lambda: self.motion.total)
        yield slips.as_mistake(slips.TRANSPOSED, self._transposed)
        for finding, slip in slips.mode_slips(self.spectrum, self.given.discrete):
            yield slips.as_mistake(finding, partial(self._slipped, slip))

    def _own_slips(self, key: Matrix) -> Iterator[tuple[str, Callable[[], Matrix | None]]]:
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
            if driven and not (self.x0.is_zero() and self.model.D.is_zero()):
                yield "index_shift", lambda: whole(motion.free + motion.forced.map(lambda x: x.advanced(1)))
        if not is_zero(self.given.origin):
            yield "start_ignored", lambda: self._later(key, self.given.origin)
        if self.has_output and self.model.C.shape == self.model.A.shape:
            is_state = self.model.C == Matrix.identity(self.model.C.height)
            yield "output_matrix_missing", lambda: None if is_state else whole(self.state)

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
        modes = slips.transposed_modes(self.spectrum)
        return None if modes is None else self.with_direct_term(self.motion_of(modes, self.x0, self.u).total)

    def _slipped(self, slip: slips.Slip) -> Matrix:
        free, kernel = ([*map(slip, modes)] for modes in (self.motion.free_modes, self.motion.kernel_modes))
        return self.with_direct_term(Motion(free, kernel, self.u, self.given.family, self.domain).total)

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        if slips.lacks_modes(answer[ONLY], key[ONLY]):
            yield slips.MODE_MISSING
        find = checks.failed_output_check if self.has_output else checks.failed_state_check
        if hint := find(answer[ONLY], key[ONLY], self.given):
            yield Finding(hint)

    def context(self) -> Paragraph:
        given, driven = self.given, self.given.has("B") or self.given.has("u")
        rest = say(", at rest at ${t} = {start}$,", t=Name(given.variable), start=given.origin)
        return joined(
            say("Consider the system {state}", state=state_equation(given.discrete, driven)),
            say(", {y}", y=output_equation(given.discrete, given.has("D"))) if self.has_output else "",
            "" if given.has("x0") else rest,
            " with",
        )

    def task(self, method: str | None) -> Paragraph:
        noun = "output" if self.has_output else "state"
        what = {
            "total": f"the {noun}",
            "free": f"the free (zero-input) response of the {noun},",
            "forced": f"the forced (zero-state) response of the {noun},",
        }[self.part]
        route = _ROUTES.get(method or "", "")
        if method == "convolution":
            route = "from the transition matrix" if self.u.is_zero() else "by convolution"
        return say(
            "Find {what} {symbol}{comma} for ${t} >= {start}${route}.",
            what=what,
            symbol=self.fields()[0].symbol,
            comma="," * (self.part != "total"),
            t=Name(self.given.variable),
            start=self.given.origin,
            route=f" {route}" * bool(route),
        )

    def applicable_methods(self) -> tuple[str, ...]:
        transform = "z_transform" if self.given.discrete else "laplace"
        return ("modes",) * self.u.is_zero() + ("convolution", transform)

    def solve(self, method: str | None) -> Iterator[Step]:
        work = Derivation(self.given, self.spectrum, self.model, self.x0, self.motion, self.letter, self.part)
        return work.steps(method, self.key()[ONLY])

    def plots(self, key: Answer) -> Iterator[Plot]:
        curves = response_plot(key[ONLY], entry_labels(self.letter, key[ONLY].shape), self.given.origin)
        is_free_state = self.u.is_zero() and not self.has_output
        portrait = phase_portrait(self.spectrum, self.given.discrete) if is_free_state else None
        yield from (plot for plot in (curves, portrait) if plot is not None)

    def workings(self, key: Answer) -> Iterator[Value]:
        yield self.spectrum.transition(self.given.family)
        if not self.u.is_zero():
            yield from (self.motion.free, self.motion.kernel, self.motion.forced)
        yield key[ONLY]


class StateResponse(Response):
    name = "state_response"
    needs = Needs(ports="Bu")
    title = "State response"
    letter = "x"
    takes = (
        STATE_MATRIX,
        _INPUT_MATRIX,
        # A model is often pasted whole, so its output equation is accepted and left aside.
        Given("C", "matrix", "not needed for the state", optional=True),
        Given("D", "matrix", "not needed for the state", optional=True),
        *_EXPERIMENT,
    )


class OutputResponse(Response):
    name = "output_response"
    needs = Needs(ports="BCDu")
    title = "Output response"
    letter = "y"
    takes = (STATE_MATRIX, _INPUT_MATRIX, OUTPUT_MATRIX, FEEDTHROUGH, *_EXPERIMENT)
