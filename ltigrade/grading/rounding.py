"""Whether one typed entry is the key's, exactly or as a rounding of each coefficient and rate."""

from collections.abc import Iterable, Iterator, Sequence

from flint import acb, arb

from ltigrade.algebra.limits import spend
from ltigrade.algebra.modes import Delayed, ModeSum, Term, collect
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational, ratio
from ltigrade.algebra.rounded import Rounded, spelled
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, is_real, is_zero, same, to_complex
from ltigrade.algebra.values import Entry, is_number, numbers_in
from ltigrade.grading.tolerance import Tolerance, size


def largest(numbers: Iterable[Scalar]) -> arb:
    return max(map(size, numbers), default=arb(0))


def _coefficients(x: Entry) -> Sequence[Scalar]:
    if isinstance(x, ModeSum):
        return [c for _, _, c in (*x.all_terms, *x.impulses)]
    return x.numerator.coefficients if isinstance(x, Rational) else [x]


def _same_terms(typed: tuple[Term, ...], key: tuple[Term, ...]) -> bool:
    return len(typed) == len(key) and all(
        any(power == n and same(rate, r) and same(c, d) for r, n, d in key) for rate, power, c in typed
    )


def identical(typed: Entry, key: Entry) -> bool:
    if isinstance(typed, ModeSum) and isinstance(key, ModeSum) and not typed.delayed and not key.delayed:
        return _same_terms(typed.terms, key.terms) and _same_terms(typed.impulses, key.impulses)
    if isinstance(typed, Rational) and isinstance(key, Rational):
        pairs = ((typed.denominator, key.denominator), (typed.numerator, key.numerator))
        return all(p.degree == q.degree and all(map(same, p.coefficients, q.coefficients)) for p, q in pairs)
    return typed == key if isinstance(typed, str | tuple) else same(typed, key)


class Rounding:
    """The rounding rule for an answer whose true entries are `key`."""

    def __init__(self, tolerance: Tolerance, key: list[Entry]) -> None:
        self.tolerance = tolerance
        self.scale = largest(c for entry in key for c in _coefficients(entry))

    def close(self, typed: Entry, key: Entry) -> bool:
        if not any(type(x) is Rounded for x in numbers_in(typed)):
            return identical(typed, key)
        if is_number(typed) and is_number(key):
            return self.tolerance.close(typed, key, self.scale)
        form = typed if is_number(key) else key
        if isinstance(form, ModeSum):
            return self._mode_sums(form.lift(typed), form.lift(key))
        return self._rationals(Rational.lift(typed), Rational.lift(key))

    def _mode_sums(self, typed: ModeSum, key: ModeSum) -> bool:
        late = list(key.delayed)
        pairs: list[tuple[Delayed, Delayed]] = [((ZERO, typed.terms), (ZERO, key.terms))]
        for onset, terms in typed.delayed:
            index = next(
                (n for n, (at, _) in enumerate(late) if self.tolerance.close(onset, at, arb(0))), None
            )
            pairs.append(((onset, terms), (onset, ()) if index is None else late.pop(index)))
        return (
            not late
            and self._terms(typed.impulses, key.impulses, self.scale)
            and all(any(self._in_each_clock(key, *pair)) for pair in pairs)
        )

    def _in_each_clock(self, family: ModeSum, typed: Delayed, key: Delayed) -> Iterator[bool]:
        """Coefficients were rounded as they were written: in t - t0, in t, or from a step's onset."""
        if self.tolerance.shifted or is_zero(self.tolerance.origin):
            yield self._terms(typed[1], key[1], self.scale)
        to_zero = -self.tolerance.origin
        for shifts in ((to_zero, to_zero), (typed[0], key[0])):
            if not is_zero(shifts[1]):
                mine, theirs = (
                    collect(family.advanced_terms(terms, shift))
                    for (_, terms), shift in zip((typed, key), shifts, strict=True)
                )
                yield self._terms(mine, theirs, largest(c for _, _, c in theirs))

    def _terms(self, typed: Sequence[Term], key: Sequence[Term], scale: arb, halves: bool = True) -> bool:
        rates = [rate for rate, _, _ in key]
        fastest = largest(rates)
        spend(10 * len(typed) * len(key))
        gathered: dict[tuple[int, int], list[Scalar]] = {}
        for rate, power, c in typed:
            nearest = min(
                range(len(key)), key=lambda n: abs(to_complex(spelled(rate) - rates[n])), default=None
            )
            if nearest is not None and self.tolerance.close(rate, rates[nearest], fastest, rate=True):
                gathered.setdefault((nearest, power), []).append(c)
            elif not self.tolerance.close(c, ZERO, scale):
                return False
        for rate, power, true in key:
            first = next(n for n, other in enumerate(rates) if other is rate or same(other, rate))
            parts = gathered.pop((first, power), [])
            total = sum(parts, ZERO)
            # Large terms with nearly equal rates that cancel are another function, not a rounding.
            if len(parts) > 1 and largest(parts) > 10 * size(true):
                return False
            if not self.tolerance.close(total, true, scale, paired=halves and not is_real(rate)):
                return False
        return all(self.tolerance.close(c, ZERO, scale) for parts in gathered.values() for c in parts)

    def _polynomials(self, typed: Polynomial, key: Polynomial, scale: arb) -> bool:
        powers = range(max(typed.degree, key.degree) + 1)
        return all(self.tolerance.close(typed.coefficient(n), key.coefficient(n), scale) for n in powers)

    def _rationals(self, typed: Rational, key: Rational) -> bool:
        if typed.denominator.degree > 16:
            return False
        for factor in _common_factors(typed, key):
            top, bottom = key.numerator * factor, key.denominator * factor
            if self._polynomials(
                typed.denominator, bottom, largest(bottom.coefficients)
            ) and self._polynomials(typed.numerator, top, largest(top.coefficients) or self.scale):
                return True
        return typed.denominator.degree > 0 and self._partial_fractions(typed, key)

    def _partial_fractions(self, typed: Rational, key: Rational) -> bool:
        plain = ratio(
            *(Polynomial(map(spelled, p.coefficients)) for p in (typed.numerator, typed.denominator))
        )
        (whole, fractions), (true_whole, true_fractions) = plain.partial_fractions(), key.partial_fractions()
        poles_rounded = any(type(c) is Rounded for c in typed.denominator.coefficients)
        loose = [(_loose(pole) if poles_rounded else pole, order, _loose(c)) for pole, order, c in fractions]
        scale = largest([*true_whole.coefficients, *(c for _, _, c in true_fractions)]) or self.scale
        return self._polynomials(
            Polynomial(map(_loose, whole.coefficients)), true_whole, scale
        ) and self._terms(loose, true_fractions, scale, halves=False)


def _common_factors(typed: Rational, key: Rational) -> Iterator[Polynomial]:
    """What the typed numerator and denominator may share, uncancelled, beyond the key's."""
    surplus = typed.denominator.degree - key.denominator.degree
    if not surplus:
        yield Polynomial([ONE])
    for mine, theirs in ((typed.numerator, key.numerator), (typed.denominator, key.denominator)):
        if surplus > 0 and theirs.degree >= 0 and mine.degree == theirs.degree + surplus:
            yield (Polynomial(map(spelled, mine.coefficients)) // theirs).monic()


def _loose(x: Scalar) -> Rounded:
    """A number that depends on decimals in a way that is no longer known."""
    radius = arb(0, size(x) / 10**20 + arb(10) ** -30)
    return Rounded(x, acb(radius, radius))
