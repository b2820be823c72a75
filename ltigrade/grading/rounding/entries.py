"""Whether one typed entry is the key's, exactly or as a rounding of each coefficient and rate."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import filterfalse

from flint import acb, arb
from msgspec.structs import replace

from ltigrade.algebra.forms.modes import Delayed, ModeSum, Term, collect
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational, ratio
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.limits import spend
from ltigrade.algebra.numbers.rounded import Rounded, has_decimal, reach, spelled
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Scalar,
    ball,
    is_real,
    is_zero,
    same,
    to_complex,
)
from ltigrade.algebra.values import Entry, is_number, numbers_in
from ltigrade.grading.rounding.tolerance import Scale, Tolerance, size


def _coefficients(x: Entry) -> Sequence[Scalar]:
    if isinstance(x, ModeSum):
        return [c for _, _, c in (*x.all_terms, *x.impulses)]
    return x.numerator.coefficients if isinstance(x, Rational) else [x]


def _same_terms(typed: tuple[Term, ...], key: tuple[Term, ...]) -> bool:
    if len(typed) != len(key):
        return False
    # `==` finds the exact terms far more quickly than `same` does.
    for rate, power, c in filterfalse(key.__contains__, typed):
        if not any(power == n and same(rate, r) and same(c, d) for r, n, d in key):
            return False
    return True


def identical(typed: Entry, key: Entry) -> bool:
    if isinstance(typed, ModeSum) and isinstance(key, ModeSum) and not typed.delayed and not key.delayed:
        return _same_terms(typed.terms, key.terms) and _same_terms(typed.impulses, key.impulses)
    if isinstance(typed, Rational) and isinstance(key, Rational):
        pairs = ((typed.denominator, key.denominator), (typed.numerator, key.numerator))
        return all(p.degree == q.degree and all(map(same, p.coefficients, q.coefficients)) for p, q in pairs)
    return typed == key if isinstance(typed, str | tuple) else same(typed, key)


def _nearest(x: Scalar, among: Sequence[Scalar]) -> int | None:
    return min(range(len(among)), key=lambda n: abs(to_complex(spelled(x) - among[n])), default=None)


class Rounding:
    """The rounding rule for an answer whose true entries are `key`."""

    def __init__(self, tolerance: Tolerance, key: list[Entry]) -> None:
        signals = [entry for entry in key if isinstance(entry, ModeSum)]
        self.tolerance = replace(tolerance, discrete=signals[0].discrete) if signals else tolerance
        self._key = key
        self.modes = [term for signal in signals for term in signal.all_terms]
        self.impulses = [term for signal in signals for term in signal.impulses]

    @cached_property
    def scale(self) -> Scale:
        return Scale.of(c for entry in self._key for c in _coefficients(entry))

    def close(self, typed: Entry, key: Entry) -> bool:
        if is_number(typed) and is_number(key):
            return self.tolerance.close(typed, key, self.scale)
        form = typed if is_number(key) else key
        if isinstance(form, ModeSum):
            mine, true = form.lift(typed), form.lift(key)
            return identical(mine, true) or self._mode_sums(mine, true)
        return self._rationals(Rational.lift(typed), Rational.lift(key))

    def _mode_sums(self, typed: ModeSum, key: ModeSum) -> bool:
        late, times = list(key.delayed), Scale.of(key.events)
        pairs: list[tuple[Delayed, Delayed]] = [((ZERO, typed.terms), (ZERO, key.terms))]
        for onset, terms in typed.delayed:
            index = next(
                (n for n, (at, _) in enumerate(late) if self.tolerance.close(onset, at, times)), None
            )
            pairs.append(((onset, terms), (onset, ()) if index is None else late.pop(index)))
        return (
            not late
            and self._impulses(typed.impulses, key.impulses, times)
            and all(any(self._in_each_clock(key, *pair)) for pair in pairs)
        )

    def _impulses(self, typed: Sequence[Term], key: Sequence[Term], times: Scale) -> bool:
        left = list(key)
        for time, _, weight in typed:
            known = (term for term in (*left, *self.impulses) if self.tolerance.close(time, term[0], times))
            if (match := next(known, None)) is None:
                if not self._cancels(weight, self.scale, outgrown=self.tolerance.discrete):
                    return False
            elif not self.tolerance.close(weight, match[2] if match in left else ZERO, self.scale):
                return False
            left = [term for term in left if term is not match]
        return not left

    def _in_each_clock(self, family: ModeSum, typed: Delayed, key: Delayed) -> Iterator[bool]:
        """Coefficients were rounded as they were written: in t - t0, in t, or from a step's onset."""
        to_zero = -self.tolerance.origin
        # A change of clock carries the slack of a rate into its coefficient, where it proves little.
        leaks = not (is_zero(to_zero) and is_zero(key[0])) and any(
            type(x) is Rounded for x in (typed[0], *(rate for rate, _, _ in typed[1]))
        )

        def within(scale: Scale) -> Scale:
            return scale._replace(largest=scale.largest / 10) if leaks else scale

        if self.tolerance.shifted or is_zero(to_zero):
            yield self._terms(typed[1], key[1], within(self.scale))
        for shifts in ((to_zero, to_zero), (typed[0], key[0])):
            if not is_zero(shifts[1]):
                mine, theirs = (
                    collect(family.advanced_terms(terms, shift))
                    for (_, terms), shift in zip((typed, key), shifts, strict=True)
                )
                yield self._terms(mine, theirs, within(Scale.of(c for _, _, c in theirs)))

    def _terms(self, typed: Sequence[Term], key: Sequence[Term], scale: Scale, halves: bool = True) -> bool:
        modes = [*key, *self.modes]  # a mode of any entry is one that the key has
        rates = [rate for rate, _, _ in modes]
        speeds = Scale.of(rates)
        spend(10 * len(typed) * len(modes))
        gathered: dict[tuple[int, int], list[Scalar]] = {}
        for rate, power, c in typed:
            n = _nearest(rate, rates)
            known = n is not None and any(m == power and same(r, rates[n]) for r, m, _ in modes)
            if n is not None and known and self.tolerance.close_rate(rate, rates[n], speeds):
                first = next(place for place, other in enumerate(rates) if same(other, rates[n]))
                gathered.setdefault((first, power), []).append(c)
            elif not self._cancels(c, scale, any(self._peak((rate, power, c), x) is not None for x in key)):
                return False
        for term in key:
            rate, power, true = term
            first = next(n for n, other in enumerate(rates) if other is rate or same(other, rate))
            parts = gathered.pop((first, power), [])
            # Large terms with nearly equal rates that cancel are another function, not a rounding.
            if len(parts) > 1 and Scale.of(parts).largest > 10 * size(true):
                return False
            total = sum(parts, ZERO)
            if not self.tolerance.close(total, true, scale, paired=halves and not is_real(rate)) and not (
                halves and is_zero(total) and self._is_unseen(term, key)
            ):
                return False
        return all(self.tolerance.close(c, ZERO, scale) for parts in gathered.values() for c in parts)

    def _cancels(self, c: Scalar, scale: Scale, outgrown: bool) -> bool:
        """For a mode that the key lacks: noise, or what true roundings leave of a term that should cancel."""
        if is_zero(c) or (has_decimal(c) and size(c) < self.tolerance.noise(scale)):
            return True
        only_true = self.tolerance.without_allowance()
        return (outgrown or self.tolerance.coarse) and has_decimal(c) and only_true.close(c, ZERO, scale)

    def _peak(self, term: Term, other: Term) -> arb | None:
        """The most by which a term's mode ever exceeds another's, or None if it outgrows it."""
        mine, theirs = (self.tolerance.margin(ball(rate)) for rate, _, _ in (term, other))
        lead = ((theirs + 1) / (mine + 1)).log() if self.tolerance.discrete else theirs - mine
        surplus = term[1] - other[1]
        if surplus < 0 or lead < 0 or (surplus and not lead > 0):
            return None
        return (surplus / (lead * arb(1).exp())) ** surplus if surplus else arb(1)

    def _is_unseen(self, term: Term, key: Sequence[Term]) -> bool:
        def amplitude(x: Term) -> arb:
            return size(x[2]) * (1 if is_real(x[0]) else 2)

        return any(
            (peak := self._peak(term, other)) is not None
            and self.tolerance.is_unseen(amplitude(term) * peak, amplitude(other))
            and amplitude(term) * peak < amplitude(other) / 10
            for other in key
        )

    def _rationals(self, typed: Rational, key: Rational) -> bool:
        if identical(typed, key):
            return True
        if typed.denominator.degree > 16:
            return False
        for factor in _common_factors(typed, key):
            if factor.degree and not _may_cancel(typed, factor, self.tolerance):
                continue
            top, bottom = key.numerator * factor, key.denominator * factor
            tops = Scale.of(top.coefficients) if top.coefficients else self.scale
            if not bottom.degree:  # a characteristic polynomial
                return self._with_roots(typed.numerator, top, tops)
            if _polynomials(typed.numerator, top, tops, self.tolerance) and self._with_roots(
                typed.denominator, bottom, Scale.of(bottom.coefficients)
            ):
                return True
        rounded = any(type(x) is Rounded for x in numbers_in(typed))
        fits = self.tolerance.in_fractions or _excess(typed) == _excess(key)
        return rounded and fits and typed.denominator.degree > 0 and self._partial_fractions(typed, key)

    def _with_roots(self, typed: Polynomial, key: Polynomial, scale: Scale) -> bool:
        """For a polynomial whose roots are poles or eigenvalues."""
        if not _polynomials(typed, key, scale, self.tolerance):
            return False
        if key.degree < 1 or (plain := typed.map(spelled)) == key:
            return True
        rounds = _polynomials(typed, key, scale, replace(self.tolerance, carried=0.0, noisy=False))
        return keeps_roots(plain, key, self.tolerance, rounds)

    def _partial_fractions(self, typed: Rational, key: Rational) -> bool:
        plain = ratio(typed.numerator.map(spelled), typed.denominator.map(spelled))
        (whole, fractions), (true_whole, true_fractions) = plain.partial_fractions(), key.partial_fractions()
        loose = [(_loose(pole, typed.denominator), order, _loose(c, typed)) for pole, order, c in fractions]
        coefficients = [*true_whole.coefficients, *(c for _, _, c in true_fractions)]
        scale = Scale.of(coefficients) if coefficients else self.scale
        rest = Polynomial(_loose(c, typed) for c in whole.coefficients)
        return _polynomials(rest, true_whole, scale, self.tolerance) and self._terms(
            loose, true_fractions, scale, halves=False
        )


def keeps_roots(typed: Polynomial, key: Polynomial, tolerance: Tolerance, rounds: bool) -> bool:
    """Whether the roots lie as the key's do against the stability boundary."""
    left, true = repeated(roots(typed)), roots(key)
    speeds = Scale.of(root for root, _ in true)
    for root, count in true:
        for _ in range(count):
            if (n := _nearest(root, left)) is None or not tolerance.keeps_behaviour(
                ball(left.pop(n)), ball(root), rounds, tolerance.noise(speeds, count)
            ):
                return False
    return not left


def _excess(x: Rational) -> int:
    return x.denominator.degree - x.numerator.degree


def _polynomials(typed: Polynomial, key: Polynomial, scale: Scale, tolerance: Tolerance) -> bool:
    powers = range(max(typed.degree, key.degree) + 1)
    return all(tolerance.close(typed.coefficient(n), key.coefficient(n), scale) for n in powers)


def _common_factors(typed: Rational, key: Rational) -> Iterator[Polynomial]:
    """What the typed numerator and denominator may share, uncancelled, beyond the key's."""
    surplus = typed.denominator.degree - key.denominator.degree
    if not surplus:
        yield Polynomial([ONE])
    for mine, theirs in ((typed.numerator, key.numerator), (typed.denominator, key.denominator)):
        if surplus > 0 and theirs.degree >= 0 and mine.degree == theirs.degree + surplus:
            yield (mine.map(spelled) // theirs).monic()


def _may_cancel(typed: Rational, factor: Polynomial, tolerance: Tolerance) -> bool:
    """Whether the poles near a factor's roots can be zeros too, if the numerals are true roundings."""
    top, bottom = typed.numerator, typed.denominator
    poles = repeated(roots(bottom.map(spelled)))
    zeros = repeated(roots(top.map(spelled))) or poles
    for root, _ in roots(factor):
        pole, zero = (among[_nearest(root, among) or 0] for among in (poles, zeros))
        if tolerance.margin(ball(pole)) * tolerance.margin(ball(zero)) < 0:
            return False
        if not is_zero(slope := bottom.derivative()(pole)):
            drift = reach(bottom(pole)) / size(slope)
            if size(top(pole)) > reach(top(pole)) + size(top.derivative()(pole)) * drift + arb(10) ** -40:
                return False
    return True


def _loose(x: Scalar, source: Polynomial | Rational) -> Scalar:
    """A number that depends on the numerals in its source, in a way that is no longer known."""
    rounded = [number for number in numbers_in(source) if type(number) is Rounded]
    radius = arb(0, size(x) / 10**20 + arb(10) ** -30)
    return Rounded(x, acb(radius, radius), any(map(has_decimal, rounded))) if rounded else x
