"""What is left of a stable system's answer to constants and sinusoids once the transient has died out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial
from typing import cast

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, collect
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import NUMERIC
from ltigrade.algebra.numbers.scalars import (
    HALF,
    IMAGINARY,
    ONE,
    ZERO,
    Scalar,
    ball,
    bits,
    conjugate,
    imaginary_part,
    is_exact,
    is_real,
    is_zero,
    real_part,
    same,
    sign,
    squared_modulus,
    textbook_order,
)
from ltigrade.algebra.numbers.symbolic import shared_atoms
from ltigrade.algebra.values import numbers_in
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Apply, Name, Node, Quotient
from ltigrade.problems.core.quantity import Work, rule
from ltigrade.problems.givens.equations import WrittenEquation
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.forms import fraction_text
from ltigrade.problems.models.on_system import ANY_SYSTEM, SystemProblem, SystemQuantity
from ltigrade.problems.models.system import System, over_common_denominator
from ltigrade.problems.quantities.eigenstructure.growth import side_of_boundary
from ltigrade.problems.quantities.responses.motion import Motion
from ltigrade.problems.quantities.structure.decay import decay_blocks, decays, factors_by_decay
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.quantities.transition.terms import family_of
from ltigrade.problems.solutions.plotting import response_plot
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import (
    added,
    chain,
    equation,
    has_parameters,
    in_lines,
    indexed,
    times,
    written,
)
from ltigrade.problems.types.responses.trial_solutions import Operator

Signals = Matrix[ModeSum]


def _through(u: Signals, gain: Callable[[Scalar], Matrix], height: int) -> Signals:
    """Each mode of the input, times the gain at its rate."""
    family = type(u[0, 0])
    terms = [(rate, gain(rate).columns()[j] * c) for j, x in enumerate(u.entries) for rate, _, c in x.terms]
    return Matrix.column_of(
        family.of((rate, 0, column[i, 0]) for rate, column in terms) for i in range(height)
    )


def _gain(G: Matrix[Rational], rate: Scalar) -> Matrix:
    """At an angle such as 0.3, a closed form would only be longer."""
    waves = any(atom.kind in ("sin", "cos") for atom in shared_atoms(rate))
    numeric = waves and not any(map(has_parameters, [rate, *numbers_in(G)]))
    return G.map(lambda g: g.at(ball(rate) if numeric else rate))


class SteadyState(SystemQuantity[Signals]):
    def read_givens(self) -> None:
        given, inputs = self.given, self.system.B.width
        if not given.has("u"):
            raise InputError("The given u is missing (constants and sinusoids). Add u=….")
        if (u := given.signals("u")).height != inputs:
            fault = "u has {n} {n#entry|entries}, but the system has {m} {m#input|inputs}. Give one for each."
            raise InputError(Message(fault, n=u.height, m=inputs).text)
        self.u = u.map(self._lasting)
        G = (Work(given.general()) if given.parameters else self.work)[Transfer].value
        if not decays(over_common_denominator(G)[1], given.discrete):
            raise InputError(
                "There is no steady state: a pole lies on or beyond the stability boundary, so the transient "
                "does not die out. Give a stable system, or ask for output_response."
            )

    def _lasting(self, u: ModeSum) -> ModeSum:
        sides = [(term, self._side(term[0])) for term in collect(u.all_terms)]
        if any(side > 0 or (not side and power) for (_, power, _), side in sides):
            raise InputError(
                "There is no steady state: the input u grows without bound. Give constants and sinusoids, or "
                "ask for output_response."
            )
        return u.of(term for term, side in sides if not side)

    def _side(self, rate: Scalar) -> int:
        on_circle = self.given.discrete and same(squared_modulus(rate), ONE)
        return 0 if on_circle else side_of_boundary(rate, self.given.discrete)

    @property
    def G(self) -> Matrix[Rational]:
        return self[Transfer].value

    def field(self) -> Field:
        t = self.given.variable
        labels = (f"y({t})", f"y_p({t})", f"y_∞({t})")
        return Field(
            "matrix", formula("y_ss({t})", t=Name(t)), shape=(self.G.height, 1), variable=t, labels=labels
        )

    def _with(self, gain: Callable[[Scalar], Matrix]) -> Signals:
        return _through(self.u, gain, self.G.height)

    @rule(Transfer)
    def _by_the_gains(self) -> Signals:
        return self._with(partial(_gain, self.G))

    def _sides(self, value: Signals) -> Iterator[tuple[ModeSum, ModeSum]]:
        """Of each output's equation, q·y = N·u."""

        def applied(p: Polynomial, x: ModeSum) -> ModeSum:
            return Operator.of(p, self.given.family)(Matrix([[x]]))[0, 0]

        tops, bottom = over_common_denominator(self.G)
        for y, row in zip(value.entries, tops.rows, strict=True):
            driven = (applied(top.numerator, u) for top, u in zip(row, self.u.entries, strict=True))
            yield applied(bottom, y), y.total(driven)

    def verify(self, value: Signals) -> bool:
        """It obeys the system's equation, and has no mode that decays."""
        lasts = not any(self._side(rate) for y in value.entries for rate, _, _ in y.terms)
        return lasts and all(same(*sides) for sides in self._sides(value))

    @cached_property
    def _rates(self) -> list[Scalar]:
        """Of a conjugate pair, the upper one."""
        found: list[Scalar] = []
        for rate in sorted((term[0] for u in self.u.entries for term in u.terms), key=textbook_order):
            if not any(same(rate, known) or same(conjugate(rate), known) for known in found):
                found.append(rate)
        return found

    def _from_rest(self) -> Signals:
        system = self.system
        return Motion(
            system, Matrix.zeros(system.A.height, 1), self.given.signals("u"), self.spectrum.modes
        ).total

    def mistakes(self) -> Iterable[Mistake[Signals]]:
        gain, steady, G = partial(_gain, self.G), self.given.family.constant_rate, self.G
        if not all(map(is_real, self._rates)):

            def size(rate: Scalar) -> Matrix:
                return gain(rate) if is_real(rate) else gain(rate).map(self.domain.modulus)

            hint = "The phase shift has the wrong sign. It is the numerator's angle less the denominator's."
            yield Mistake("phase_sign", hint, 0.5, lambda: self._with(lambda rate: gain(conjugate(rate))))
            hint = "A sinusoid is shifted as well as scaled. Add the angle of the gain to its phase."
            yield Mistake("phase_missing", hint, 0.4, lambda: self._with(size))
            hint = "The static gain holds only for a constant. Each frequency has a gain of its own."
            yield Mistake("static_gain", hint, 0.1, lambda: self._with(lambda _: gain(steady)))
        if any(same(rate, steady) for rate in self._rates):
            if len(self._rates) > 1:
                hint = "The constant part of the input leaves a constant in the output too."
                without = self._with(lambda rate: gain(rate) * int(not same(rate, steady)))
                yield Mistake("mode_missing", hint, 0.5, lambda: without)
            if self.given.discrete:
                hint = "In discrete time a constant is 1^k, so its gain is the value at z = 1, and not at 0."
                moved = partial(self._with, lambda rate: _gain(G, ZERO if same(rate, steady) else rate))
                yield Mistake("wrong_time_domain", hint, 0.3, moved)
        if not self.given.parameters:
            hint = "This is the whole response. Leave out the terms that die away."
            yield Mistake("transient_included", hint, 0.75, self._from_rest)

    def diagnose(self, typed: Signals, compare: Comparer) -> Iterable[Finding]:
        hint = (
            "The output has the input's frequencies and no others. Scale and shift each by the gain at "
            "{point}."
        )
        yield Finding(Message(hint, point="z = exp(iω)" if self.given.discrete else "s = iω"))

    def _gain_blocks(self, rate: Scalar) -> Iterator[Block]:
        letter = cast(Apply, self[Transfer].field().symbol).function
        turns = self.given.discrete and not is_exact(rate) and not has_parameters(rate)
        point = formula("e^{x}", x=IMAGINARY * self.domain.angle(rate)) if turns else express(rate)
        name, gain = formula("{G}({x})", G=letter, x=point), _gain(self.G, rate)
        if self.G.shape != (1, 1):
            yield chain(name, written(gain))
            return
        g, value = self.G[0, 0], gain[0, 0]
        top, bottom = (_gain(Matrix([[Rational(p)]]), rate)[0, 0] for p in (g.numerator, g.denominator))
        filled = [] if is_real(rate) else [Quotient(express(top), express(bottom))]
        yield chain(name, *filled, value)
        if not is_real(rate) and (polar := self._polar(value)):
            size, angle = polar
            yield from in_lines(
                [equation(formula("abs({G})", G=name), size), equation(formula("arg({G})", G=name), angle)], 2
            )

    def _polar(self, x: Scalar) -> tuple[Scalar, Scalar] | None:
        """Modulus and angle, in decimals where their closed forms are long."""
        if is_zero(x) or has_parameters(x):
            return None
        if all(atom.kind == "sqrt" for atom in shared_atoms(x)):
            return self.domain.modulus(x), self.domain.angle(x)
        return NUMERIC.modulus(ball(x)), NUMERIC.angle(ball(x))

    def _with_phases(self, y: ModeSum) -> Node | None:
        terms, t = [], Name(self.given.variable)
        for rate, _, c in sorted(y.terms, key=lambda term: textbook_order(term[0])):
            if is_real(rate):
                terms.append(express(y.of([(rate, 0, c)])))
            elif not (is_real(y) and self._polar(c)):
                return None
            elif sign(imaginary_part(rate)) > 0:
                speed = self.domain.angle(rate) if y.discrete else imaginary_part(rate)
                own = (x for u in self.u.entries for known, _, x in u.terms if same(known, rate))
                is_sine = all(is_zero(real_part(x)) for x in own)
                size, phase = self._polar(c * 2 * IMAGINARY if is_sine else c * 2) or (ZERO, ZERO)
                wave = formula(
                    "sin({x})" if is_sine else "cos({x})", x=added([times(express(speed), t), express(phase)])
                )
                terms.append(times(express(size), wave))
        return added(terms)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        given, discrete = self.given, self.given.discrete
        if not given.has("G"):
            yield from self[Transfer].steps()
        why = "A steady state is reached only if the system's own modes decay, so look at the poles first."
        poles = decay_blocks(over_common_denominator(self.G)[1], Name(given.frequency), given, "p")
        fades = (
            "So the transient dies out{fading?, and so does the answer to those parts of the input that do}."
        )
        yield step("See that there is one", why, *poles, say(fades, fading=self.u != given.signals("u")))
        why = (
            "A stable system passes each frequency on by itself, multiplied by the transfer function at "
            "{discrete?$z = e^(i*omega)$|$s = i*omega$}. A constant has $omega = 0$."
        )
        gains = [block for rate in self._rates for block in self._gain_blocks(rate)]
        yield step("Find the gain at each frequency", say(why, discrete=discrete), *gains)
        t, lines = Name(given.variable), []
        for n, y in enumerate(self.value.entries):
            name = self.field().symbol if self.G.height == 1 else formula("{y}({t})", y=indexed("y", n), t=t)
            lines.append(chain(name, *filter(None, [self._with_phases(y)]), y))
        lines += [chain(self.field().symbol, self.value)] * (self.G.height > 1)
        why = "Multiply each amplitude by the modulus of its gain, and add the gain's angle to the phase."
        text = (
            "With no angles: a gain $a + b*i$ turns $cos(omega*{t})$ into $a*cos(omega*{t}) - "
            "b*sin(omega*{t})$, and $sin(omega*{t})$ into $a*sin(omega*{t}) + b*cos(omega*{t})$."
        )
        yield step(
            "Scale, shift and add", why, *[say(text, t=t)] * (not all(map(is_real, self._rates))), *lines
        )

    def check(self, method: str | None) -> Step:
        why = (
            "The steady state obeys the system's equation. Read ${s}$ as {discrete?a step ahead|a "
            "derivative}, and apply the denominator to your output and the numerator to the input. Both give"
        )
        sides = [chain(left) for left, _ in self._sides(self.value)]
        return step("Check", say(why, s=Name(self.given.frequency), discrete=self.given.discrete), *sides)

    def plots(self) -> Iterable[Plot | None]:
        if not self.given.parameters and self.G.height == 1:
            both = Matrix.column_of([self.value[0, 0], self._from_rest()[0, 0]])
            yield response_plot(both, ["steady state", "y, from rest"])

    def workings(self) -> Iterable[object]:
        yield from (*(_gain(self.G, rate) for rate in self._rates), self.value)


def _drawn_input(system: DrawnSystem, draws: Draws) -> ModeSum:
    family = family_of(system.discrete)
    rate = IMAGINARY * (1 if system.discrete else draws.integer(1, 3))
    phases: list[Scalar] = [ONE, -IMAGINARY]  # a cosine or a sine
    phasor = HALF * draws.choice((1, 2, 3, 4, 5, 10)) * draws.choice(phases)
    level = fmpq(0 if system.difficulty == "easy" else draws.integer(1, 4))
    return family.of(
        [(family.constant_rate, 0, level), (rate, 0, phasor), (conjugate(rate), 0, conjugate(phasor))]
    )


def _drawn_transfer(system: DrawnSystem, draws: Draws) -> tuple[Polynomial, Polynomial]:
    order = {"easy": 1, "hard": 3}.get(system.difficulty, 2) - system.discrete or 1
    places = [fmpq(n, 2) for n in (1, -1)] + [fmpq(n, 3) for n in (1, -1, 2, -2)]
    *poles, zero = draws.shuffled(places if system.discrete else [fmpq(-n) for n in range(1, 6)])[: order + 1]
    top = Polynomial.with_roots([ZERO if system.discrete else zero] * draws.integer(0, 1))
    return top.scaled(draws.choice((1, 2, 3, 4, 5, 10))), Polynomial.with_roots(poles)


def _is_clumsy(system: DrawnSystem, u: Signals) -> bool:
    if system.story or system.fixed("A") or system.fixed("u") or u.height != system.B.width:
        return False
    G = System(system.spectrum, system.B, system.C, system.D).transfer
    try:
        return any(bits(x * 2) > 6 for x in numbers_in(_through(u, partial(_gain, G), G.height)))
    except ZeroDivisionError:  # it resonates
        return True


class SteadyStateProblem(SystemProblem):
    name = "steady_state_response"
    title = "Steady-state response"
    takes = (
        *ANY_SYSTEM,
        Given("u", "signals", "constants and sinusoids, unless the equation holds them", optional=True),
    )
    asks = SteadyState
    needs = Needs(structures=("distinct", "complex"), ports="BCDu", plain=True, stable=True)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        equation = system.fixed("equation")
        if equation or system.fixed("G"):
            has_input = not equation or WrittenEquation(equation).has_input
            return {"u": system.u or _drawn_input(system, draws)} if has_input else {}
        own = system.own_draws
        if own is None or any(
            map(system.asked, ("model", "size", "inputs", "outputs", "feedthrough", "input"))
        ):
            u = system.u or Matrix.column_of(_drawn_input(system, draws) for _ in range(system.B.width))
            model = {name: getattr(system, name) for name in "ABCD" if name != "D" or not system.D.is_zero()}
            if _is_clumsy(system, u) and draws.integer(0, 15):  # a few pass, or some settings never could
                raise Redraw("The steady state has numbers too large for hand work.")
            return {**model, "time": system.time, "u": u}
        for _ in range(100):
            top, bottom = _drawn_transfer(system, own)
            u = Matrix([[_drawn_input(system, draws)]])
            y = _through(u, partial(_gain, Matrix([[Rational(top, bottom)]])), 1)[0, 0]
            if all(bits(c * 2) <= 4 and (is_real(rate) or not is_real(c * c)) for rate, _, c in y.terms):
                return {"G": fraction_text([[(top, bottom)]], system.discrete), "u": u}
        raise Redraw("The steady state has numbers too large for hand work.")

    def task(self, method: str | None) -> Paragraph:
        """A mode that the transfer function hides may fail to decay."""
        general = Work(self.given.general())[System.from_givens]
        own = factors_by_decay(general.spectrum.characteristic, self.given.discrete)
        text = (
            "{rests?The system starts at rest. }Find the steady-state output {y}: what is left once the "
            "transient has died out."
        )
        return say(text, rests=not all(verdict for _, verdict in own), y=self.symbol)
