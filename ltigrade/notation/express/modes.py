"""Signals and sequences as sums of real modes: (1 + 2t)e^{-t}, e^{-2t}(cos t + sin t), k·2^{k-1}."""

from collections.abc import Iterator
from decimal import Decimal
from math import factorial
from typing import NamedTuple

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, Term
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM, polar_form
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Gaussian,
    Scalar,
    conjugate,
    imaginary_part,
    is_exact,
    is_real,
    is_zero,
    real_part,
    same,
    sign,
    textbook_order,
    to_complex,
)
from ltigrade.algebra.numbers.symbolic import Symbolic
from ltigrade.notation.express.decimals import decimals_in_force
from ltigrade.notation.express.numbers import express_number, summands
from ltigrade.notation.express.summands import (
    Factors,
    Summand,
    bracketed,
    positive_first,
    raised,
    times,
    total,
)
from ltigrade.notation.tree import Call, Grid, Name, Neg, Node, Number, Power, Quotient, Sum

_MOST_REMEMBERED = 4096
_remembered: dict[tuple[object, ...], Node] = {}


class _Mode(NamedTuple):
    """The terms of one rate, or of a conjugate pair: envelope·Σ c·clock^power·wave."""

    rate: Scalar
    envelope: Factors
    parts: list[tuple[Scalar, int, Factors]]
    oscillates: bool


def _as_rational(node: Node) -> fmpq | None:
    match node:
        case Number(text, rounded=False):
            return fmpq(*Decimal(text).as_integer_ratio())
        case Quotient(Number(top), Number(bottom)) if (top + bottom).isdigit():
            return fmpq(int(top), int(bottom))
        case Neg(operand) if (size := _as_rational(operand)) is not None:
            return -size
    return None


def _delayed(clock: Node, delay: Scalar) -> Node:
    """clock - delay, where (t - 2) - 1 is t - 3."""
    if is_zero(delay):
        return clock
    terms = clock.terms if isinstance(clock, Sum) else (clock,)
    if len(terms) > 1 and (offset := _as_rational(terms[-1])) is not None:
        terms, delay = terms[:-1], delay - offset
    terms += tuple(summand.node() for summand in summands(-delay))
    return Sum(terms) if len(terms) > 1 else terms[0]


def _phase(rate: Scalar, clock: Node) -> Node:
    """rate·clock, as in -2t, πk/2, k·atan(2) and (1 + √5)/2·t."""
    weight, above, below, after = whole = bracketed(summands(rate))
    if not below and not after and all(isinstance(factor, Name) for factor in above):
        return Summand(weight, (*above, clock)).node()
    if not below and any(isinstance(factor, Call) and factor.name != "sqrt" for factor in above):
        return Summand(weight, (clock, *above), (), after).node()
    return total(times([whole], (clock,)))


def _envelope(rate: Scalar, clock: Node, discrete: bool) -> Factors:
    if same(rate, ONE if discrete else ZERO):
        return ()
    return (Power(express_number(rate), clock) if discrete else Call("exp", (_phase(rate, clock),)),)


def _modes(terms: tuple[Term, ...], clock: Node, discrete: bool) -> Iterator[_Mode]:
    """Slow modes first. Conjugate rates with conjugate weights make one real mode."""
    rates: list[tuple[Scalar, dict[int, Scalar]]] = []
    for rate, power, c in sorted(terms, key=lambda term: (textbook_order(term[0]), term[1])):
        weights = next((weights for other, weights in rates if same(other, rate)), None)
        if weights is None:
            rates.append((rate, weights := {}))
        weights[power] = c
    while rates:
        rate, weights = rates.pop(0)
        twin = None if is_real(rate) else _twin(rate, weights, rates)
        if twin is None:
            yield _Mode(
                rate, _envelope(rate, clock, discrete), [(c, n, ()) for n, c in weights.items()], False
            )
            continue
        del rates[twin]
        size, turn = polar_form(rate) if discrete else (real_part(rate), imaginary_part(rate))
        way = -1 if isinstance(express_number(turn), Neg) else 1
        phase = (_phase(turn * way, clock),)
        parts: list[tuple[Scalar, int, Factors]] = [
            (weight, power, (Call(wave, phase),))
            for power, c in weights.items()
            for wave, weight in (("cos", real_part(c) * 2), ("sin", imaginary_part(c) * -2 * way))
            if not is_zero(weight)
        ]
        yield _Mode(rate, _envelope(size, clock, discrete), parts, True)


def _twin(
    rate: Scalar, weights: dict[int, Scalar], rates: list[tuple[Scalar, dict[int, Scalar]]]
) -> int | None:
    for index, (other, theirs) in enumerate(rates):
        if same(other, conjugate(rate)) and theirs.keys() == weights.keys():
            return index if all(same(theirs[power], conjugate(c)) for power, c in weights.items()) else None
    return None


def _clumsiness(weights: list[Scalar]) -> int:
    """One for each term, and one more if it is a fraction."""
    return sum(
        2 if (type(c) is fmpq and c.q != 1) or (type(c) is Symbolic and not c.denominator.is_one()) else 1
        for c in weights
    )


def _lowered(mode: _Mode, clock: Node) -> list[Summand] | None:
    """A sequence's mode in the terms of a Jordan block's power, k(k - 1)/2·λ^(k - 2), if that is tidier."""
    if not any(power for _, power, _ in mode.parts):
        return None
    fractions = Sequence(tuple((mode.rate, power, c) for c, power, _ in mode.parts)).fractions()
    terms = sorted(Sequence.of(fractions).terms, key=lambda term: term[1])
    if _clumsiness([c for _, _, c in terms]) >= _clumsiness([c for c, _, _ in mode.parts]):
        return None
    result = []
    for _, order, c in terms:
        falling = tuple(_delayed(clock, fmpq(n)) for n in range(order))
        envelope = _envelope(mode.rate, _delayed(clock, fmpq(order)), discrete=True)
        result += times(summands(c / factorial(order)), falling + envelope)
    return result


def _mode_summands(mode: _Mode, clock: Node, discrete: bool) -> list[Summand]:
    if discrete and not mode.oscillates and (lowered := _lowered(mode, clock)):
        return lowered
    if len(mode.parts) == 1:
        c, power, wave = mode.parts[0]
        return times(summands(c), raised(clock, power) + mode.envelope + wave)
    inner = [
        term for c, power, wave in mode.parts for term in times(summands(c), raised(clock, power) + wave)
    ]
    if not mode.envelope:
        return inner
    shared = fmpq(1, inner[0].weight.q) if len({term.weight.q for term in inner}) == 1 else ONE
    whole = bracketed(positive_first([term._replace(weight=term.weight / shared) for term in inner]))
    factors = mode.envelope + whole.above if mode.oscillates else whole.above + mode.envelope
    return [Summand(whole.weight * shared, after=factors)]


def _smooth(terms: tuple[Term, ...], clock: Node, discrete: bool) -> list[Summand]:
    return [term for mode in _modes(terms, clock, discrete) for term in _mode_summands(mode, clock, discrete)]


def _restarted(value: ModeSum, terms: tuple[Term, ...], onset: Scalar) -> tuple[Term, ...]:
    """The terms as functions of the time since the onset."""
    return value.of(value.advanced_terms(terms, onset, CLOSED_FORM)).terms


def _switched_on(value: ModeSum, terms: tuple[Term, ...], onset: Scalar, clock: Node) -> list[Summand]:
    """terms·step(clock - onset), in the time since the onset unless that takes more terms."""
    since, restarted = _delayed(clock, onset), _restarted(value, terms, onset)
    terms, clock = (restarted, since) if len(restarted) <= len(terms) else (terms, clock)
    return times(positive_first(_smooth(terms, clock, value.discrete)), (Call("step", (since,)),))


def _late_start(value: ModeSum) -> int:
    """n, if a sequence's impulses do nothing but cancel its first n values."""
    count = len(value.impulses)
    if not value.discrete or not value.terms or any(sign(time - count) >= 0 for time, _, _ in value.impulses):
        return 0
    return count if all(is_zero(value.at(fmpq(n), CLOSED_FORM)) for n in range(count)) else 0


def _in_time_order(impulses: tuple[Term, ...]) -> list[Term]:
    return sorted(impulses, key=lambda impulse: to_complex(impulse[0]).real)


def express_mode_sum(value: ModeSum, clock: Node) -> Node:
    """Exact sums are remembered, since a solution and a class's variants repeat a few of them."""
    numbers = [x for rate, _, c in value.terms for x in (rate, c)]
    if value.impulses or value.delayed or decimals_in_force() or not all(map(is_exact, numbers)):
        return _mode_sum(value, clock)
    spelled = [f"{x.real},{x.imag}" if type(x) is Gaussian else str(x) for x in numbers]
    key = (value.discrete, clock, *spelled, *[power for _, power, _ in value.terms])
    if (node := _remembered.get(key)) is None:
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        node = _remembered[key] = _mode_sum(value, clock)
    return node


def _mode_sum(value: ModeSum, clock: Node) -> Node:
    if len(value.impulses) > 1 and (start := _late_start(value)):
        return total(_switched_on(value, value.terms, fmpq(start), clock))
    terms = _smooth(value.terms, clock, value.discrete)
    for time, _, c in _in_time_order(value.impulses):
        terms += times(summands(c), (Call("delta", (_delayed(clock, time),)),))
    for onset, late in sorted(value.delayed, key=lambda delayed: to_complex(delayed[0]).real):
        terms += _switched_on(value, late, onset, clock)
    return total(terms)


def _weighted_modes(value: ModeSum, clock: Node) -> Iterator[tuple[tuple[float, ...], Factors, Scalar]]:
    """(place in the sum, mode, weight) for each term."""
    stretches = [(ZERO, value.terms)] + [(at, _restarted(value, late, at)) for at, late in value.delayed]
    for onset, terms in stretches:
        since = _delayed(clock, onset)
        step: Factors = () if onset is ZERO else (Call("step", (since,)),)
        for mode in _modes(terms, since, value.discrete):
            for c, power, wave in mode.parts:
                is_sine = any(isinstance(call, Call) and call.name == "sin" for call in wave)
                place = (to_complex(onset).real, 0, *textbook_order(mode.rate), power, is_sine)
                yield place, raised(since, power) + mode.envelope + wave + step, c
    for time, _, c in value.impulses:
        yield (to_complex(time).real, 1), (Call("delta", (_delayed(clock, time),)),), c


def express_mode_matrices(matrix: Matrix[ModeSum], clock: Node) -> Node:
    places: dict[Factors, tuple[float, ...]] = {}
    weights: dict[tuple[Factors, int, int], Scalar] = {}
    for i, j in matrix.places():
        for place, mode, c in _weighted_modes(matrix[i, j], clock):
            places[mode], weights[mode, i, j] = place, c

    def grid(mode: Factors) -> Grid:
        rows, columns = range(matrix.height), range(matrix.width)
        return Grid(
            tuple(tuple(express_number(weights.get((mode, i, j), ZERO)) for j in columns) for i in rows)
        )

    modes = sorted(places, key=places.__getitem__) or [()]
    return total([Summand(ONE, (*mode, grid(mode))) for mode in modes])
