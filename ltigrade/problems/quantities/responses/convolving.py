"""Convolution integrals and sums, worked out one real mode at a time."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from flint import fmpq

from ltigrade.algebra.domain import Domain
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum, convolve_fractions
from ltigrade.algebra.scalars import (
    IMAGINARY,
    ONE,
    ZERO,
    Scalar,
    conjugate,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    same,
    sign,
    textbook_order,
    to_complex,
)
from ltigrade.algebra.sequences import Sequence
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Neg, Node
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Paragraph
from ltigrade.problems.solutions.writing import (
    added,
    chain,
    grouped,
    indexed,
    joined,
    minus,
    times,
    unused,
    written,
)


def in_real_modes(
    terms: Iterable[tuple[Scalar, int, Any]], family: type[ModeSum]
) -> list[tuple[ModeSum, Any]]:
    """Σ weight·tᵐe^{λt} as (mode, weight), with cos and sin for a conjugate pair. Any weights will do."""
    totals: list[list[Any]] = []
    for rate, power, weight in sorted(terms, key=lambda term: (textbook_order(term[0]), term[1])):
        if (like := next((t for t in totals if t[1] == power and same(t[0], rate)), None)) is None:
            totals.append([rate, power, weight])
        else:
            like[2] = like[2] + weight
    modes: list[tuple[ModeSum, Any]] = []
    for rate, power, weight in totals:
        mode = family(((rate, power, ONE),))
        twin = next((w for other, n, w in totals if n == power and same(other, conjugate(rate))), None)
        if is_real(rate) or twin is None:
            modes.append((mode, weight))
        elif sign(imaginary_part(rate)) > 0:
            modes += [(real_part(mode), weight + twin), (imaginary_part(mode), (weight - twin) * IMAGINARY)]
    return [(mode, weight) for mode, weight in modes if not weight.is_zero()]


def split_into_modes(column: Matrix) -> list[tuple[ModeSum, Matrix]]:
    """A column of signals as Σ mode·constant column."""
    family, units = type(column[0, 0]), Matrix.identity(column.height).columns()
    rows = list(zip(column.entries, units, strict=True))
    smooth = in_real_modes(((r, n, unit * c) for signal, unit in rows for r, n, c in signal.terms), family)
    moments = sorted({int(time) for signal in column.entries for time, _, _ in signal.impulses})
    return smooth + [
        (family((), ((fmpq(n), 0, ONE),)), column.map(lambda x, n=n: family((), x.impulses).at(fmpq(n))))  # type: ignore[misc]
        for n in moments
    ]


class Piece(NamedTuple):
    """A part of one input: modes that are switched on after a delay."""

    delay: Scalar
    signal: ModeSum


def pieces_of(u: ModeSum, domain: Domain) -> tuple[list[Piece], ModeSum]:
    """An input as modes that start at various times, and the impulses that are left."""
    family = type(u)
    if isinstance(u, Sequence) and u.terms:
        rest = next(
            n for n in range(len(u.impulses) + 1) if n == len(u.impulses) or not is_zero(u.at(fmpq(n)))
        )
        restarted = u.advanced(rest)
        if rest and not restarted.impulses:
            return [Piece(fmpq(rest), restarted)], family()
    pieces = [Piece(ZERO, family(u.terms))] if u.terms else []
    for onset, late in sorted(u.delayed, key=lambda delayed: to_complex(delayed[0]).real):
        pieces.append(Piece(onset, family.of(u.advanced_terms(late, onset, domain))))
    return pieces, family((), u.impulses)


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
            terms += [
                (rate, n, h * a) for rate, n, a in family.from_fractions([(pole, order - r, ONE)]).terms
            ]
    return in_real_modes(terms, family)


class Convolver:
    """Writes out w = kernel * u. A sum stops at k - 1, as in a forced response, unless it is `inclusive`."""

    def __init__(self, discrete: bool, parameters: Iterable[str], domain: Domain, inclusive: bool = False):
        self.discrete = discrete
        self.domain = domain
        self.lag = int(discrete and not inclusive)
        self.t = Name("k" if discrete else "t")
        self.index = unused(("n", "m", "l") if discrete else ("tau", "theta", "r"), parameters)
        self.last = minus(self.t, self.lag)
        self.end = minus(self.t, self.lag - discrete)  # where the antiderivative is taken
        self.count = 0

    def back_from(self, time: Node) -> Node:
        return added([time, Neg(self.index)])

    def over_past(self, term: Node) -> Node:
        template = "sum({f}, {n}, 0, {last})" if self.discrete else "integral({f}, {n}, 0, {last})"
        return formula(template, f=term, n=self.index, last=self.last)

    def definition(self, kernel: Node, u: Node) -> Node:
        """The convolution of two signals that have names."""
        holes = {"g": kernel, "back": self.back_from(self.last), "u": u, "n": self.index}
        return self.over_past(formula("{g}({back})*{u}({n})", **holes))

    def result(self, kernel: Matrix, u: ModeSum) -> Matrix:
        forced = kernel.map(lambda f: f.driven_by(u, self.domain))
        return forced.map(lambda x: x.advanced(1)) if self.discrete and not self.lag else forced

    def advice(self, kernel: Matrix, *inputs: ModeSum) -> str:
        """How the single convolutions are done."""
        terms = [term for signal in (*kernel.entries, *inputs) for term in signal.terms]
        is_plain = all(is_real(rate) and not power for rate, power, _ in terms)
        guess = "with the same kinds of term, and match its unknown coefficients"
        if self.discrete:
            telescoping = f"A sum of differences of one function $F$ telescopes. Try an $F$ {guess}."
            return "Powers make geometric sums." if is_plain else telescoping
        by_parts = f" Integrate by parts, or try an antiderivative $F$ {guess}."
        return "In each integral $t$ is a constant." + by_parts * (not is_plain)

    def blocks(self, kernel: Matrix, u: ModeSum, name: Node) -> Iterator[Block]:
        """For a column `kernel` and modes `u`, ending in `name` = the convolution."""
        parts = []
        for mode, weight in split_into_modes(kernel):
            w = formula("{w}({t})", w=indexed("w", self.count), t=self.t)
            self.count += 1
            yield from self._of_mode(mode, u, w)
            parts.append(times(written(weight), w) if weight.height == 1 else times(w, written(weight)))
        yield say("Put the coefficients back in:" if len(parts) > 1 else "Put the coefficient back in:")
        yield chain(name, added(parts), written(self.result(kernel, u)))

    def of_impulses(self, kernel: Matrix, kernel_name: Node, u: ModeSum, name: Node) -> list[Block]:
        copies = []
        for time, _, weight in sorted(u.impulses, key=lambda impulse: to_complex(impulse[0]).real):
            since = minus(self.t, time + self.lag)
            switch = [formula("step({since})", since=since)] * (since != self.t)
            copies.append(
                times(express(weight), formula("{g}({since})", g=kernel_name, since=since), *switch)
            )
        return [
            say(
                "An impulse picks out a single instant of the {kind}, and leaves a copy of ${g}$ that "
                "starts {when}:",
                kind="sum" if self.discrete else "integral",
                g=kernel_name,
                when="one step later" if self.lag else "there",
            ),
            chain(name, added(copies), written(self.result(kernel, u))),
        ]

    def _of_mode(self, mode: ModeSum, u: ModeSum, w: Node) -> list[Block]:
        factors = [express(u, self.index), express(mode, self.back_from(self.last))]
        total = self.over_past(times(*(factors if u.constant() is not None else factors[::-1])))
        value = written(self.result(Matrix([[mode]]), u))
        lead = say("For the mode {mode}", mode=mode)
        if mode.impulses:
            since = minus(self.t, mode.impulses[0][0] + self.lag)
            shifted = times(express(u, since), *[formula("step({n})", n=since)] * (since != self.t))
            return [joined(lead, say(" only the term with "
                                     "${n} = {since}$ is left:", n=self.index, since=since)),
                    chain(w, total, shifted, value)]  # fmt: skip
        resonance = " The input has the same rate as this mode. That is resonance, and brings a factor ${t}$."
        resonant = any(same(a, b) for a, _, _ in mode.terms for b, _, _ in u.terms)
        note = say(resonance, t=self.t) if resonant else ""
        if self.discrete and len(mode.terms) == len(u.terms) == 1 and not mode.terms[0][1] + u.terms[0][1]:
            reason, working = self._geometric(mode, u)
            return [joined(lead, reason, note), chain(w, total, *working, value)]
        function = added(
            times(express(h, self.index), express(f, self.back_from(self.end)))
            for f, h in _antiderivative(mode, u)
        )
        if self.discrete:
            reason = say(" each term is $F({n} + 1) - F({n})$ with $F({n}) = {F}$, so all but the "
                         "ends cancel.",
                         n=self.index, F=function)  # fmt: skip
        else:
            reason = say(" an antiderivative is $F({n}) = {F}$.", n=self.index, F=function)
        return [joined(lead, reason, note), chain(w, total, formula("F({end}) - F(0)", end=self.end), value)]

    def _geometric(self, mode: ModeSum, u: ModeSum) -> tuple[Paragraph, list[Node]]:
        rate, _, c = u.terms[0]
        ratio = rate / mode.terms[0][0]
        front = times(express(c), express(mode, self.last))
        if same(ratio, ONE):
            return say(" all ${count}$ terms are equal.", count=self.end), [
                times(express(c), self.end, express(mode, self.last))
            ]
        closed = formula("(1 - {r}^{count})/(1 - {grouped})", r=ratio, count=self.end, grouped=grouped(ratio))
        series = self.over_past(formula("{r}^{n}", r=ratio, n=self.index))
        return say(" the sum is geometric, with ratio ${r}$.", r=ratio), [
            times(front, series),
            times(front, closed),
        ]
