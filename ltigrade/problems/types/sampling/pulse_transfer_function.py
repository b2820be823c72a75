"""The discrete transfer function of a continuous one: behind a hold, or by a substitution for s."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial
from itertools import islice
from math import prod
from typing import Any

from flint import acb, acb_mat, fmpq

from ltigrade.algebra.forms.modes import Fraction, ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational, ratio
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.limits import MAX_SIZE, spend
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.numbers.domain import Domain, known_sign
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Scalar,
    ball,
    conjugate,
    imaginary_part,
    is_real,
    real_part,
    same,
    sign,
    whole_power,
)
from ltigrade.algebra.numbers.symbolic import Symbolic
from ltigrade.algebra.values import numbers_in
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.express.decimals import decimals_in_force
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Grid, Name, Node, Quotient
from ltigrade.problems.core.quantity import Quantity, rule
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.forms import fraction_text
from ltigrade.problems.models.on_system import ANY_SYSTEM, SystemProblem
from ltigrade.problems.quantities.transforms.derived import DerivedTransfer, regular_points
from ltigrade.problems.quantities.transforms.partial_fractions import (
    inversion_blocks,
    partial_fraction_blocks,
)
from ltigrade.problems.quantities.transforms.resolvent import values_at
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import added, chain, combination, indexed, times, written

Fractions = Matrix[Rational]
_Z, _Z_LESS_ONE = Rational.variable(), Polynomial([-ONE, ONE])
# For each rule: how it is named, what s becomes, and the weights of z and 1 in the denominator of that.
_RULES = {
    "tustin": ("Tustin's rule", "(2/T_s)*((z - 1)/(z + 1))", (fmpq(1, 2), fmpq(1, 2))),
    "forward_euler": ("the forward Euler rule", "(z - 1)/T_s", (ZERO, ONE)),
    "backward_euler": ("the backward Euler rule", "(z - 1)/(T_s*z)", (ONE, ZERO)),
}
_TAKEN_FOR = {
    "tustin": "tustin_rule",
    "forward_euler": "forward_euler_rule",
    "backward_euler": "backward_euler",
}


def _below(name: str, period: Scalar) -> Polynomial:
    """s is z - 1 over this."""
    return Polynomial(_RULES[name][2][::-1]).scaled(period)


def _cleared(g: Rational, below: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The numerator and the denominator after the substitution, each times a power of `below`."""
    degree = max(g.numerator.degree, g.denominator.degree)
    terms = [
        prod([_Z_LESS_ONE] * n + [below] * (degree - n), start=Polynomial([ONE])) for n in range(degree + 1)
    ]
    top, bottom = (
        sum(map(Polynomial.scaled, terms, p.coefficients), Polynomial()) for p in (g.numerator, g.denominator)
    )
    return top, bottom


def _over(top: Polynomial, bottom: Polynomial) -> Node:
    return Quotient(express(top, "z"), express(bottom, "z"))


def _in_time(transform: Rational, domain: Domain) -> Signal:
    return Signal.from_fractions(transform.partial_fractions(domain)[1])


def _sampled(y: ModeSum, period: Scalar, domain: Domain) -> Sequence:
    return Sequence.of((domain.exp(rate * period), n, c * whole_power(period, n)) for rate, n, c in y.terms)


def _poles(fractions: list[Fraction]) -> list[tuple[Scalar, int]]:
    poles: list[tuple[Scalar, int]] = []
    for pole, order, _ in sorted(fractions, key=lambda fraction: -fraction[1]):
        if not any(same(pole, known) for known, _ in poles):
            poles.append((pole, order + 1))
    return poles


def _over_z(fractions: list[Fraction]) -> Rational:
    """The Z-transform with these partial fractions, divided by z. Nothing in it cancels."""
    poles = _poles(fractions)

    def rest(own: Scalar | None, power: int) -> Polynomial:
        counts = ((pole, n - power * (own is not None and same(pole, own))) for pole, n in poles)
        return Polynomial.with_roots(pole for pole, n in counts for _ in range(n))

    top = sum((rest(pole, order + 1).scaled(c) for pole, order, c in fractions), Polynomial())
    return Rational(top, rest(None, 0))


def _differenced(samples: ModeSum) -> Rational:
    """(z - 1)/z times the Z-transform."""
    over = _over_z(fractions := samples.fractions())
    if any(same(pole, ONE) for pole, _, _ in fractions):
        return Rational(over.numerator, over.denominator // _Z_LESS_ONE)
    return Rational(over.numerator * _Z_LESS_ONE, over.denominator)


def _real_if(real: bool, g: Rational) -> Rational:
    return Rational(g.numerator.map(real_part), g.denominator.map(real_part)) if real else g


class PulseTransfer(DerivedTransfer):
    """By a substitution for s."""

    def read_givens(self) -> None:
        given = self.given
        self.rule, self.period = given.choice("rule"), given.number("Ts")
        if given.discrete:
            raise InputError(
                "The system is in discrete time already. Give it in s, or by a differential equation."
            )
        if not is_real(self.period) or (not given.parameters and known_sign(self.period) != 1):
            raise InputError("Ts is the sampling period, so it must be a positive number.")
        if any(max(g.numerator.degree, g.denominator.degree) > MAX_SIZE for g in self.G.entries):
            raise InputError(f"The given G passes the limit of {MAX_SIZE} on its degree.")

    @cached_property
    def G(self) -> Fractions:
        """A given one need not be proper, and a PID controller is not."""
        return self.given.fractions("G") if self.given.has("G") else self[Transfer].value

    def field(self) -> Field:
        labels = ("G(z)", "H(z)", "HG(z)", "G_zoh(z)")
        return Field("matrix", formula("G_d(z)"), shape=self.G.shape, variable="z", labels=labels)

    def by_rule(self, name: str, period: Scalar) -> Fractions:
        if name != "zoh":
            return self.G.map(lambda g: ratio(*_cleared(g, _below(name, period))))
        return self.held(self.G.map(lambda g: _in_time(g / _Z, self.domain)), period)

    def held(self, responses: Matrix[ModeSum], period: Scalar) -> Fractions:
        return responses.map(lambda y: _real_if(is_real(y), _differenced(_sampled(y, period, self.domain))))

    def derive(self) -> Fractions:
        return self.by_rule(self.rule, self.period)

    def _trials(self, value: Fractions) -> Iterator[tuple[fmpq, Matrix]]:
        """Points, with the values that the rule gives there."""
        for z in regular_points(value, self.value, first=2):
            yield z, self.G.map(partial(Rational.at, x=(z - 1) / _below(self.rule, self.period)(z)))

    def verify(self, value: Fractions) -> bool:
        enough = 2 + 2 * max(
            max(g.numerator.degree, g.denominator.degree) for g in value.entries + self.G.entries
        )
        near = value.map(lambda g: Rational(g.numerator.map(ball), g.denominator.map(ball)))
        return all(values_at(near, z) == due.map(ball) for z, due in islice(self._trials(value), enough))

    def _other_rules(self) -> Iterator[Mistake[Fractions]]:
        for name, code in _TAKEN_FOR.items():
            if name != self.rule:
                hint = Message(
                    "This is what {rule} gives, and another rule is asked for.", rule=_RULES[name][0]
                )
                yield Mistake(code, hint, 0.2, partial(self.by_rule, name, self.period))
        if not same(self.period, ONE):
            hint = Message("The sampling period is missing: you have worked as if it were 1.")
            yield Mistake("period_missing", hint, 0.4, partial(self.by_rule, self.rule, ONE))

    def mistakes(self) -> Iterable[Mistake[Fractions]]:
        yield from self._other_rules()
        if self.rule == "tustin":
            hint = "Check the factor in front: s becomes 2/Ts times (z - 1)/(z + 1)."
            yield Mistake("scale_factor", hint, 0.5, partial(self.by_rule, self.rule, self.period * 2))

    def diagnose(self, typed: Fractions, compare: Comparer) -> Iterable[Finding]:
        are_finite = all(next(regular_points(M, first=x)) == x for M, x in ((self.G, 0), (typed, 1)))
        if are_finite and plain_gap(values_at(typed, ONE), values_at(self.G, ZERO)):
            yield Finding(
                "Sampling keeps the static gain, so your value at z = 1 must be G(0), and it is not. If you "
                "rounded, keep more digits."
            )
        hint = (
            "{zoh?Each pole p must become exp(p*Ts). Then check the numerator|Substitute for every s, and "
            "multiply all terms above and below by the same factor}."
        )
        yield Finding(Message(hint, zoh=self.rule == "zoh"))

    def _names(self, letter: str, at: str) -> Iterator[tuple[tuple[int, int], Node]]:
        """Each entry's place and symbol."""
        for place in self.G.places():
            name = (
                formula(letter)
                if self.G.shape == (1, 1)
                else indexed("F" if letter == "G_d" else letter, *place)
            )
            yield place, formula("{G}({x})", G=name, x=formula(at))

    def _own_steps(self) -> Iterator[Step]:
        title, law, _ = _RULES[self.rule]
        below, blocks = _below(self.rule, self.period), list[Block]()
        s, scale = express(_Z_LESS_ONE, "z"), express(ONE / below.leading)
        s = Quotient(times(scale, s), express(below.monic(), "z")) if below.degree else times(scale, s)
        for place, name in self._names("G_d", "z"):
            g = self.G[place]
            powers = [None, s, *(formula("{s}^{n}", s=s, n=n) for n in range(2, MAX_SIZE + 1))]
            top, bottom = (
                combination(reversed([*zip(p.coefficients, powers, strict=False)]))
                for p in (g.numerator, g.denominator)
            )
            cleared = _cleared(g, below)
            size = whole_power(ONE / below.leading, max(g.numerator.degree, g.denominator.degree))
            expanded = _over(cleared[0].scaled(size), cleared[1].scaled(size))
            first = Quotient(top, bottom) if g.denominator.degree else top
            shown = [expanded] * (type(self.period) is fmpq and cleared[1].degree > 0)
            blocks.append(chain(name, first, *shown, express(self.value[place], "z")))
        why = say(
            "{rule} replaces the integral by {area}, which gives $s$ in terms of $z$.",
            rule=title[0].upper() + title[1:],
            area="trapezoids" if self.rule == "tustin" else "rectangles",
        )
        yield step("Write down the substitution", why, chain(Name("s"), formula(law), s))
        yield step(
            "Substitute", "Put that in for every $s$, and clear the fractions above and below.", *blocks
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if not self.given.has("G"):
            yield from self[Transfer].steps()
        yield from self._own_steps()
        if self.G.shape != (1, 1):
            entries = chain(self.field().symbol, self.written() or express(self.value, "z"))
            yield step("Collect the entries", "Each goes in the place of its entry of $G(s)$.", entries)

    def check(self, method: str | None) -> Step:
        z, due = next(self._trials(self.value))
        s = (z - 1) / _below(self.rule, self.period)(z)
        text = say(
            "The rule takes $z = {z}$ to $s = {s}$. Both transfer functions have the same value there:",
            z=z,
            s=s,
        )
        return step("Check", "Try one number.", text, show("G_d({z}) = {value}", z=z, value=written(due)))

    def workings(self) -> Iterable[object]:
        return self.value.entries


class StepResponse(Quantity[Matrix[ModeSum]]):
    def field(self) -> Field:
        return Field(
            "matrix", formula("y(t)"), shape=self[HeldTransfer].G.shape, variable="t", labels=("h(t)",)
        )

    def derive(self) -> Matrix[ModeSum]:
        return self[HeldTransfer].G.map(lambda g: _in_time(g / _Z, self.domain))


def _state_model_at(g: Rational, period: acb, z: fmpq) -> acb:
    """The sampled state model's transfer function, by one matrix exponential."""
    n, direct = g.denominator.degree, g.numerator.coefficient(g.denominator.degree)
    if not n:
        return ball(direct)
    spend(50 * n**3)
    rows = [[*map(ball, row), acb(int(i == n - 1))] for i, row in enumerate(companion(g.denominator).rows)]
    both = (acb_mat([*rows, [acb(0)] * (n + 1)]) * period).exp()
    pencil = acb_mat([[acb(z) * int(i == j) - both[i, j] for j in range(n)] for i in range(n)])
    x, C = pencil.solve(acb_mat([[both[i, n]] for i in range(n)])), g.numerator - g.denominator.scaled(direct)
    return sum((ball(C.coefficient(i)) * x[i, 0] for i in range(n)), ball(direct))


class HeldTransfer(PulseTransfer):
    def read_givens(self) -> None:
        super().read_givens()
        if any(g.numerator.degree > g.denominator.degree for g in self.G.entries):
            raise InputError(
                "The given G is not proper, so its answer to a held input has impulses and no samples. "
                "Choose "
                "the rule tustin or backward_euler."
            )

    @rule(StepResponse)
    def _by_the_step_response(self) -> Fractions:
        return self.held(self[StepResponse].value, self.period)

    def _trials(self, value: Fractions) -> Iterator[tuple[fmpq, Matrix]]:
        for z in regular_points(value, self.value, first=2):
            yield z, self.G.map(partial(_state_model_at, period=ball(self.period), z=z))

    def _samples(self, y: ModeSum) -> Sequence:
        return _sampled(y, self.period, self.domain)

    def _factors(self, y: ModeSum) -> Iterator[tuple[Polynomial, int]]:
        """The real factors of the denominator. Closed forms do not show that they are its factors."""
        for pole, count in _poles(self._samples(y).fractions()):
            if is_real(pole) or not is_real(y):
                yield Polynomial.with_roots([pole]), count - same(pole, ONE)
            elif sign(imaginary_part(pole)) > 0:
                yield Polynomial.with_roots([pole, conjugate(pole)]), count

    def _entry(self, place: tuple[int, int]) -> Node:
        g, factors = self.value[place], self._factors(self[StepResponse].value[place])
        if all(type(c) is fmpq for c in (*g.numerator.coefficients, *g.denominator.coefficients)):
            return express(g, "z")
        below = [
            express(f, "z") if n == 1 else formula("{f}^{n}", f=express(f, "z"), n=n) for f, n in factors if n
        ]
        return Quotient(express(g.numerator, "z"), product(below)) if below else express(g, "z")

    def written(self) -> Node:
        rows = tuple(tuple(self._entry((i, j)) for j in range(self.G.width)) for i in range(self.G.height))
        return rows[0][0] if self.G.shape == (1, 1) else Grid(rows)

    def _transformed(self, signals: Matrix[ModeSum]) -> Fractions:
        return signals.map(lambda y: _real_if(is_real(y), _over_z(self._samples(y).fractions())) * _Z)

    def mistakes(self) -> Iterable[Mistake[Fractions]]:
        hint = "This is the transform of the sampled step response. Divide it by that of the step, z/(z - 1)."
        yield Mistake("difference_missing", hint, 0.6, lambda: self._transformed(self[StepResponse].value))
        hint = "You have sampled the impulse response, which leaves out the hold. Start from G(s)/s."
        yield Mistake(
            "hold_missing",
            hint,
            0.3,
            lambda: self._transformed(self.G.map(lambda g: _in_time(g, self.domain))),
        )
        yield from self._other_rules()

    def _table_terms(self, y: ModeSum) -> Iterator[tuple[Node, Node]]:
        """Each real mode of the samples, with its Z-transform."""
        for rate, power, c in y.terms:
            twins = [(conjugate(rate), power, conjugate(c))] * (is_real(y) and not is_real(rate))
            if twins and sign(imaginary_part(rate)) < 0:
                continue
            mode = Signal(((rate, power, c), *twins))
            samples = self._samples(mode)
            over = _real_if(is_real(mode), _over_z(samples.fractions()))
            base = Polynomial.with_roots(term[0] for term in samples.terms)
            below = formula("{f}^{n}" if power else "{f}", f=express(base, "z"), n=power + 1)
            in_steps = Signal.of(
                (p * self.period, n, x * whole_power(self.period, n)) for p, n, x in mode.terms
            )
            yield express(in_steps, "k"), Quotient(times(express(over.numerator, "z"), Name("z")), below)

    def _in_decimals(self, place: tuple[int, int]) -> Iterator[Block]:
        g = self.value[place]
        if not self.given.parameters and not decimals_in_force() and Symbolic in map(type, numbers_in(g)):
            near = _over(g.numerator.map(ball), g.denominator.map(ball))
            yield from (say("In decimals, that is"), chain(near))

    def _own_steps(self) -> Iterator[Step]:
        responses, inverting, sampling, ending = (
            self[StepResponse].value,
            list[Block](),
            list[Block](),
            list[Block](),
        )
        for (place, y), (_, Y), (_, name) in zip(
            self._names("y", "t"), self._names("Y", "s"), self._names("G_d", "z"), strict=True
        ):
            if (response := responses[place]).is_zero():
                continue
            blocks, modes = partial_fraction_blocks(
                Matrix([[self.G[place] / _Z]]), Y, "s", (rate for rate, _, _ in response.terms)
            )
            inverting += [*blocks, *inversion_blocks(modes, Signal, y)]
            terms = list(self._table_terms(response))
            sampling += [show("z_transform({mode}) = {f}", mode=mode, f=f) for mode, f in terms]
            ending.append(
                chain(
                    name,
                    times(formula("(z - 1)/z"), formula("group({f})", f=added(f for _, f in terms))),
                    self._entry(place),
                )
            )
            ending += self._in_decimals(place)
        why = (
            "A held input is a sum of steps, so the discrete system must have the samples of the same step "
            "response. That has the transform $Y(s) = G(s)/s$."
        )
        yield step("Find the step response", why, *inverting)
        why = "Put $t = k*T_s$, so that $e^(p*t)$ becomes $group(e^(p*T_s))^k$. Transform term by term."
        yield step("Sample it, and transform", why, *sampling)
        why = (
            "A transfer function is the output's transform over the input's, which for a step is $z/(z - 1)$."
        )
        yield step("Divide by the step's transform", why, *ending)

    def check(self, method: str | None) -> Step:
        responses = self[StepResponse].value
        first = responses.map(lambda y: y.at(self.period, self.domain) - y.at(ZERO, self.domain))
        why = (
            "In powers of $1/z$, the transfer function holds the rises of the step response from sample to "
            "sample."
        )
        text = "The coefficient of $1/z$, which one step of long division gives, must be the first rise:"
        return step("Check", why, text, show("y(T_s) - y(0) = {x}", x=written(first)))

    def workings(self) -> Iterable[object]:
        return self[StepResponse].value.entries


class PulseTransferProblem(SystemProblem):
    name = "pulse_transfer_function"
    title = "Pulse transfer function"
    takes = (
        *ANY_SYSTEM[:-1],
        Given("Ts", "number", "the sampling period"),
        Given(
            "rule",
            "choice",
            "how it is made discrete",
            "zoh",
            choices=("zoh", *_RULES),
            of_system=False,
            synonyms=(("bilinear", "tustin"),),
        ),
    )
    asks = HeldTransfer
    needs = Needs(
        structures=("distinct", "distinct", "defective", "complex"),
        time="continuous",
        ports="BCD",
        plain=True,
        stable=True,
    )

    def quantity(self) -> Quantity[Any]:
        return self.work[HeldTransfer if self.given.choice("rule") == "zoh" else PulseTransfer]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        period, name = fmpq(1, draws.choice((2, 4, 5, 10))), draws.choice(("zoh", "zoh", "tustin", *_RULES))
        asked: dict[str, object] = {"Ts": period, "rule": name}
        if (own := system.own_draws) is None or any(
            map(system.asked, ("model", "size", "inputs", "outputs"))
        ):
            return {**super().draw(system, draws), **asked}
        if (system.fixed("rule") or name) == "zoh":  # its key is of use in decimals
            asked["Ts"] = str(float(period))
        order = {"easy": 1, "hard": 3}.get(system.difficulty, 2)
        *poles, zero = own.shuffled(fmpq(-n) for n in range(6))[: order + 1]
        top = Polynomial.with_roots([zero] * (order > 1 and bool(zero) and own.choice((False, True))))
        return {
            "G": fraction_text([[(top.scaled(own.integer(1, 6)), Polynomial.with_roots(poles))]], False),
            **asked,
        }

    def task(self, method: str | None) -> Paragraph:
        name = self.given.choice("rule")
        text = (
            "{held?Its input comes from a zero-order hold, and its output is sampled, both with the period "
            "$T_s$. Find the pulse transfer function {G}|Find the discrete transfer function {G} that {rule} "
            "gives with the sampling period $T_s$}."
        )
        return say(text, held=name == "zoh", G=self.symbol, rule=name != "zoh" and _RULES[name][0])
