"""The pulse transfer function behind a zero-order hold, from the samples of the step response."""

from collections.abc import Iterable, Iterator
from functools import partial

from flint import acb, acb_mat, fmpq

from ltigrade.algebra.forms.modes import Fraction, ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.numbers.domain import Domain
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
from ltigrade.grading.fields import Field
from ltigrade.grading.marks import Mistake
from ltigrade.notation.express import express
from ltigrade.notation.express.decimals import decimals_in_force
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Name, Node, Quotient
from ltigrade.problems.core.quantity import Quantity, rule
from ltigrade.problems.formulas.calculus import transformed_back
from ltigrade.problems.quantities.transforms.partial_fractions import (
    inversion_blocks,
    partial_fraction_blocks,
)
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import added, chain, times, written
from ltigrade.problems.types.sampling.substitution import Z_LESS_ONE, Fractions, PulseTransfer, over

_S = _Z = Rational.variable()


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
    g = _over_z(fractions := samples.fractions())
    if any(same(pole, ONE) for pole, _, _ in fractions):
        return Rational(g.numerator, g.denominator // Z_LESS_ONE)
    return Rational(g.numerator * Z_LESS_ONE, g.denominator)


def _real_like(signal: ModeSum, g: Rational) -> Rational:
    """The transform of a real signal, without the traces that complex poles leave."""
    return Rational(g.numerator.map(real_part), g.denominator.map(real_part)) if is_real(signal) else g


class StepResponse(Quantity[Matrix[ModeSum]]):
    def field(self) -> Field:
        return Field(
            "matrix", formula("y(t)"), shape=self[HeldTransfer].G.shape, variable="t", labels=("h(t)",)
        )

    def derive(self) -> Matrix[ModeSum]:
        return self[HeldTransfer].G.map(lambda g: transformed_back(g / _S, Signal, self.domain))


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
                "Choose the rule tustin or backward_euler."
            )

    def _held(self, responses: Matrix[ModeSum], period: Scalar) -> Fractions:
        return responses.map(lambda y: _real_like(y, _differenced(_sampled(y, period, self.domain))))

    def with_period(self, period: Scalar) -> Fractions:
        return self._held(self[StepResponse].derive(), period)

    @rule(StepResponse)
    def _by_the_step_response(self) -> Fractions:
        return self._held(self[StepResponse].value, self.period)

    def due_at(self, z: fmpq) -> Matrix:
        return self.G.map(partial(_state_model_at, period=ball(self.period), z=z))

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
        return signals.map(lambda y: _real_like(y, _over_z(self._samples(y).fractions())) * _Z)

    def mistakes(self) -> Iterable[Mistake[Fractions]]:
        hint = "This is the transform of the sampled step response. Divide it by that of the step, z/(z - 1)."
        yield Mistake("difference_missing", hint, 0.6, lambda: self._transformed(self[StepResponse].value))
        hint = "You have sampled the impulse response, which leaves out the hold. Start from G(s)/s."
        in_time = partial(transformed_back, family=Signal, domain=self.domain)
        yield Mistake("hold_missing", hint, 0.3, lambda: self._transformed(self.G.map(in_time)))
        yield from super().mistakes()

    def _table_terms(self, y: ModeSum) -> Iterator[tuple[Node, Node]]:
        """Each real mode of the samples, with its Z-transform."""
        for rate, power, c in y.terms:
            twins = [(conjugate(rate), power, conjugate(c))] * (is_real(y) and not is_real(rate))
            if twins and sign(imaginary_part(rate)) < 0:
                continue
            mode = Signal(((rate, power, c), *twins))
            samples = self._samples(mode)
            top = _real_like(mode, _over_z(samples.fractions())).numerator
            base = Polynomial.with_roots(term[0] for term in samples.terms)
            below = formula("{f}^{n}" if power else "{f}", f=express(base, "z"), n=power + 1)
            in_steps = Signal.of(
                (p * self.period, n, x * whole_power(self.period, n)) for p, n, x in mode.terms
            )
            yield express(in_steps, "k"), Quotient(times(express(top, "z"), Name("z")), below)

    def _in_decimals(self, place: tuple[int, int]) -> Iterator[Block]:
        g = self.value[place]
        if not self.given.parameters and not decimals_in_force() and Symbolic in map(type, numbers_in(g)):
            near = over(g.numerator.map(ball), g.denominator.map(ball))
            yield from (say("In decimals, that is"), chain(near))

    def own_steps(self) -> Iterator[Step]:
        inverting, sampling, ending = list[Block](), list[Block](), list[Block]()
        for place in self.G.places():
            if (response := self[StepResponse].value[place]).is_zero():
                continue
            y, Y = self.entry_symbol(place, "y", "t"), self.entry_symbol(place, "Y", "s")
            poles = (rate for rate, _, _ in response.terms)
            blocks, modes = partial_fraction_blocks(Matrix([[self.G[place] / _S]]), Y, "s", poles)
            inverting += [*blocks, *inversion_blocks(modes, Signal, y)]
            terms = list(self._table_terms(response))
            sampling += [show("z_transform({mode}) = {f}", mode=mode, f=f) for mode, f in terms]
            divided = times(formula("(z - 1)/z"), formula("group({f})", f=added(f for _, f in terms)))
            ending += [
                chain(self.entry_symbol(place), divided, self._entry(place)),
                *self._in_decimals(place),
            ]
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
