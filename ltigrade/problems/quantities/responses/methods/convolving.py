"""Convolution integrals and sums, worked out one real mode at a time."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, convolve_fractions
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import (
    IMAGINARY,
    ONE,
    Scalar,
    as_integer,
    conjugate,
    imaginary_part,
    is_real,
    real_part,
    same,
    sign,
    textbook_order,
    to_complex,
)
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Neg, Node
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.quantities.responses.motion import impulse_weights
from ltigrade.problems.quantities.transition.terms import advanced
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block
from ltigrade.problems.solutions.writing import added, chain, grouped, indexed, minus, times, unused, written

W = TypeVar("W", Matrix, ModeSum)


def _in_real_modes(terms: Iterable[tuple[Scalar, int, W]], family: type[ModeSum]) -> list[tuple[ModeSum, W]]:
    """Σ weight·tᵐe^{λt} as (mode, weight), with cos and sin for a conjugate pair."""
    totals: list[tuple[Scalar, int, W]] = []
    for rate, power, weight in sorted(terms, key=lambda term: (textbook_order(term[0]), term[1])):
        like = next((at for at, (r, n, _) in enumerate(totals) if n == power and same(r, rate)), None)
        if like is None:
            totals.append((rate, power, weight))
        else:
            totals[like] = rate, power, totals[like][2] + weight
    modes: list[tuple[ModeSum, W]] = []
    for rate, power, weight in totals:
        mode = family(((rate, power, ONE),))
        twin = next((w for other, n, w in totals if n == power and same(other, conjugate(rate))), None)
        if is_real(rate) or twin is None:
            modes.append((mode, weight))
        elif sign(imaginary_part(rate)) > 0:
            modes += [(real_part(mode), weight + twin), (imaginary_part(mode), (weight - twin) * IMAGINARY)]
    return [(mode, weight) for mode, weight in modes if not weight.is_zero()]


def split_into_modes(column: Matrix[ModeSum]) -> list[tuple[ModeSum, Matrix]]:
    """A column of signals as Σ mode·constant column."""
    family, units = type(column[0, 0]), Matrix.identity(column.height).columns()
    rows = zip(column.entries, units, strict=True)
    smooth = _in_real_modes(((r, n, unit * c) for signal, unit in rows for r, n, c in signal.terms), family)
    moments = sorted({fmpq(as_integer(time) or 0) for x in column.entries for time, _, _ in x.impulses})
    return smooth + [(family.impulse(time), impulse_weights(column, time)) for time in moments]


def _antiderivative(mode: ModeSum, u: ModeSum) -> list[tuple[ModeSum, ModeSum]]:
    """Pairs (f, h) such that F(τ) = Σ f(t - τ)·h(τ) has F′(τ) = mode(t - τ)·u(τ).

    For sequences F(n) = Σ f(k - n)·h(n) has F(n + 1) - F(n) = mode(k - 1 - n)·u(n).
    """
    family, terms = type(mode), []
    for pole, order, c in mode.fractions():
        for r in range(order + 1):
            # Terms in the mode itself are the constant of integration, and can go.
            driven = convolve_fractions([(pole, r, c)], u.fractions())
            h = family.from_fractions(f for f in driven if f[1] > r or not same(f[0], pole))
            f = family.from_fractions([(pole, order - r, ONE)])
            terms += [(rate, n, h * a) for rate, n, a in f.terms]
    return _in_real_modes(terms, family)


class Convolver:
    """Writes out w = kernel * u. A sum stops at k - 1, as in a forced response, unless it is `inclusive`."""

    def __init__(self, given: Givens, inclusive: bool = False) -> None:
        self.discrete = given.discrete
        self.domain = given.domain
        self.lag = int(given.discrete and not inclusive)
        self.t = Name(given.variable)
        self.index = unused(("n", "m", "l") if given.discrete else ("tau", "theta", "r"), given.parameters)
        self.last = minus(self.t, fmpq(self.lag))
        self.end = minus(self.t, fmpq(self.lag - given.discrete))  # where the antiderivative is taken
        self.since = added([self.last, Neg(self.index)])  # the kernel's argument
        self.letter, self.count = unused("wrp", given.parameters).name, 0

    def over_past(self, *factors: Node) -> Node:
        template = "sum({f}, {n}, 0, {last})" if self.discrete else "integral({f}, {n}, 0, {last})"
        return formula(template, f=times(*factors), n=self.index, last=self.last)

    def switched_on(self, since: Node, *factors: Node) -> Node:
        return times(*factors) if since == self.t else times(*factors, formula("step({n})", n=since))

    def result(self, kernel: Matrix[ModeSum], u: ModeSum) -> Node:
        forced = kernel.map(lambda f: f.driven_by(u, self.domain))
        return written(advanced(forced) if self.discrete and not self.lag else forced)

    def advice(self, *signals: ModeSum) -> Message:
        """How the single convolutions are done."""
        return Message(
            "{plain?Powers make geometric sums.|A sum of differences of one function $F$ telescopes. Try an "
            "$F$ with the same kinds of term, and match its unknown coefficients.}"
            if self.discrete
            else "In each integral $t$ is a constant.{plain?| Integrate by parts, or try an antiderivative "
            "$F$ with the same kinds of term, and match its unknown coefficients.}",
            plain=all(is_real(rate) and not power for signal in signals for rate, power, _ in signal.terms),
        )

    def of_modes(self, kernel: Matrix[ModeSum], u: ModeSum, name: Node) -> Iterator[Block]:
        """For a column `kernel` and modes `u`, ending in `name` = the convolution."""
        parts = []
        for mode, weight in split_into_modes(kernel):
            w = formula("{w}({t})", w=indexed(self.letter, self.count), t=self.t)
            self.count += 1
            reason, *working = self._route(mode, u)
            resonant = any(same(a, b) for a, _, _ in mode.terms for b, _, _ in u.terms)
            text = (
                "{reason}{resonant? The input has the same rate as this mode. That is resonance, and brings "
                "a factor ${t}$.}"
            )
            yield say(text, reason=reason, resonant=resonant, t=self.t)
            factors = [express(u, self.index), express(mode, self.since)]
            total = self.over_past(*(factors if u.constant() is not None else factors[::-1]))
            yield chain(w, total, *working, self.result(Matrix([[mode]]), u))
            parts.append(times(written(weight), w) if weight.height == 1 else times(w, written(weight)))
        yield say("Put the {parts#coefficient|coefficients} back in:", parts=parts)
        yield chain(name, added(parts), self.result(kernel, u))

    def of_impulses(self, kernel: Matrix[ModeSum], g: Node, u: ModeSum, name: Node) -> Iterator[Block]:
        copies = []
        for time, _, weight in sorted(u.impulses, key=lambda impulse: to_complex(impulse[0]).real):
            since = minus(self.t, time + self.lag)
            copies.append(self.switched_on(since, express(weight), formula("{g}({t})", g=g, t=since)))
        text = (
            "An impulse picks out a single instant of the {discrete?sum|integral}, and leaves a copy of "
            "${g}$ that starts {lag?one step later|there}:"
        )
        yield say(text, discrete=self.discrete, g=g, lag=self.lag)
        yield chain(name, added(copies), self.result(kernel, u))

    def _route(self, mode: ModeSum, u: ModeSum) -> tuple[Message, *tuple[Node, ...]]:
        """How one mode is convolved, and the forms that this goes through."""
        if mode.impulses:
            since = minus(self.t, mode.impulses[0][0] + self.lag)
            text = "For the mode {mode} only the term with ${n} = {since}$ is left:"
            return Message(text, mode=mode, n=self.index, since=since), self.switched_on(
                since, express(u, since)
            )
        if self.discrete and len(mode.terms) == len(u.terms) == 1 and not mode.terms[0][1] + u.terms[0][1]:
            r, c, last = u.terms[0][0] / mode.terms[0][0], express(u.terms[0][2]), express(mode, self.last)
            if same(r, ONE):
                text = "For the mode {mode} all ${count}$ terms are equal."
                return Message(text, mode=mode, count=self.end), times(c, self.end, last)
            series = self.over_past(formula("{r}^{n}", r=r, n=self.index))
            closed = formula("(1 - {r}^{count})/(1 - {grouped})", r=r, count=self.end, grouped=grouped(r))
            reason = Message("For the mode {mode} the sum is geometric, with ratio ${r}$.", mode=mode, r=r)
            return reason, times(times(c, last), series), times(times(c, last), closed)
        back = added([self.end, Neg(self.index)])
        F = added(times(express(h, self.index), express(f, back)) for f, h in _antiderivative(mode, u))
        text = (
            "For the mode {mode} each term is $F({n} + 1) - F({n})$ with $F({n}) = {F}$, so all but the ends "
            "cancel."
            if self.discrete
            else "For the mode {mode} an antiderivative is $F({n}) = {F}$."
        )
        return Message(text, mode=mode, n=self.index, F=F), formula("F({end}) - F(0)", end=self.end)
