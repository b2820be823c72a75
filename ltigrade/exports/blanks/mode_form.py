"""A formula in t or k as a sum of modes, whose rates, powers and coefficients are all asked for."""

from collections.abc import Callable, Iterator
from functools import cmp_to_key, partial, reduce
from typing import NamedTuple

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, Term, collect, later
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import NUMERIC
from ltigrade.algebra.numbers.scalars import (
    ZERO,
    Scalar,
    imaginary_part,
    is_real,
    real_part,
    same,
    sign,
    to_complex,
)
from ltigrade.algebra.values import Entry, is_real_valued
from ltigrade.exports.blanks.elements import Element, Table, count_blank, number_blank
from ltigrade.exports.blanks.forms import matrix_tables
from ltigrade.grading.options import Options
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node
from ltigrade.problems.core.canonical import NotExportable
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.writing import numbered, total

_WAVE = "group({P}*cos({w}*{t}) + {Q}*sin({w}*{t}))"


class _ModeTerm(NamedTuple):
    """A real mode, or the upper one of a conjugate pair."""

    rate: Scalar
    power: int
    coefficients: Matrix

    def rates(self, discrete: bool) -> dict[str, Scalar]:
        """By the letters that stand for them."""
        if is_real(self.rate):
            return {"lambda": self.rate}
        if discrete:
            return {"rho": NUMERIC.modulus(self.rate), "theta": NUMERIC.angle(self.rate)}
        return {"sigma": real_part(self.rate), "omega": imaginary_part(self.rate)}

    def weights(self) -> list[Matrix]:
        """Of the mode, or of its cosine and its sine."""
        if is_real(self.rate):
            return [self.coefficients]
        doubled = self.coefficients * fmpq(2)
        return [doubled.map(real_part), -doubled.map(imaginary_part)]


def mode_form(
    symbol: Node, entries: Matrix[Entry], given: Givens, family: type[ModeSum], options: Options
) -> Iterator[Element]:
    value, discrete = entries.map(family.lift), family.discrete
    if not is_real_valued(value):
        raise NotExportable("the answer is a formula with complex values")
    clock = given.clock if family is given.family else formula("k" if discrete else "t")
    start = _last_switch(value)
    modes = _modes(value, lambda x: collect(x.all_terms))
    modes = [mode for mode in modes if sign(imaginary_part(mode.rate)) >= 0]
    modes.sort(key=cmp_to_key(partial(_compare, discrete=discrete)))
    impulses = _modes(value, lambda x: x.impulses) if start is None else []
    impulses.sort(key=lambda impulse: to_complex(impulse.rate).real)
    if not modes and not impulses:
        raise NotExportable("the answer is 0, which a form without terms would give away")

    letters = "cab" if value.shape == (1, 1) else "RPQ"
    terms: list[Node] = []
    tables: list[Element] = []
    several = len(modes) + len(impulses) > 1
    for n, mode in enumerate(modes, 1):
        rates = {numbered(letter, n): x for letter, x in mode.rates(discrete).items()}
        names = [numbered(letter, n) for letter in (letters[0] if len(rates) == 1 else letters[1:])]
        terms.append(_term(numbered("m", n), list(rates), names, clock, discrete))
        tables += [say("Term {n}:", n=n)] * several
        tables += [Table(name, [[number_blank(x, options)]]) for name, x in rates.items()]
        tables.append(Table(numbered("m", n), [[count_blank(mode.power, options)]]))
        for name, weight in zip(names, mode.weights(), strict=True):
            tables += matrix_tables(name, weight, options)
    for n, impulse in enumerate(impulses, len(modes) + 1):
        name = numbered(letters[0], n)
        moment = formula("{t} - {at}", t=clock, at=impulse.rate) if sign(impulse.rate) else clock
        terms.append(formula("{c}*delta({t})", c=name, t=moment))
        tables += [say("Term {n}:", n=n)] * several
        tables += matrix_tables(name, impulse.coefficients, options)

    yield (
        say("Give the numbers in")
        if start is None
        else say("For ${t} > {at}$, give the numbers in", t=clock, at=start)
    )
    yield show("{x} = {form}", x=symbol, form=total(terms))
    yield from _conventions(modes, discrete)
    yield from tables


def _last_switch(value: Matrix[ModeSum]) -> Scalar | None:
    """The time after which one formula holds, if a signal has terms that start late."""
    if not any(x.delayed for x in value.entries):
        return None
    return reduce(later, (time for x in value.entries for time in x.events))


def _modes(value: Matrix[ModeSum], terms: Callable[[ModeSum], tuple[Term, ...]]) -> list[_ModeTerm]:
    """The entries' terms, as a matrix of coefficients for each rate and power."""

    def coefficient(entry: tuple[Term, ...], rate: Scalar, power: int) -> Scalar:
        return next((c for r, p, c in entry if p == power and same(r, rate)), ZERO)

    modes: list[_ModeTerm] = []
    for rate, power, _ in (term for entry in value.entries for term in terms(entry)):
        if not any(mode.power == power and same(mode.rate, rate) for mode in modes):
            rows = ([coefficient(terms(entry), rate, power) for entry in row] for row in value.rows)
            modes.append(_ModeTerm(rate, power, Matrix(rows)))
    return modes


def _compare(first: _ModeTerm, second: _ModeTerm, discrete: bool) -> int:
    """Real modes first, then by falling rates and rising powers."""
    mine, theirs = first.rates(discrete).values(), second.rates(discrete).values()
    rates = (sign(b - a) for a, b in zip(mine, theirs, strict=True))
    return len(mine) - len(theirs) or next(filter(None, rates), first.power - second.power)


def _term(power: Node, rates: list[Node], weights: list[Node], clock: Node, discrete: bool) -> Node:
    envelope = "{t}^{m}*{r}^{t}" if discrete else "{t}^{m}*e^({r}*{t})"
    template = f"{{P}}*{envelope}" if len(rates) == 1 else f"{envelope}*{_WAVE}"
    return formula(template, t=clock, m=power, r=rates[0], w=rates[-1], P=weights[0], Q=weights[-1])


def _conventions(modes: list[_ModeTerm], discrete: bool) -> Iterator[Element]:
    """All that it takes to make the numbers unique."""
    if not modes:
        return
    pairs = sum(not is_real(mode.rate) for mode in modes)
    rules = ["Each power $m$ is a whole number, and may be 0."]
    if len(modes) - pairs > 1:
        rules.append("The largest $lambda$ comes first, and of equal ones that with the smaller $m$.")
    if pairs:
        rules.append("Take $rho > 0$ and $0 < theta < pi$, in radians." if discrete else "Take $omega > 0$.")
    if pairs > 1:
        first, second = ("rho", "theta") if discrete else ("sigma", "omega")
        rules.append(f"The largest ${first}$ comes first, then the largest ${second}$, then the smaller $m$.")
    yield say(" ".join(rules))
