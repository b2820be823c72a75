"""Real algebraic numbers, and the exact sign of a polynomial at a point that is made of them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cmp_to_key, lru_cache
from math import prod
from typing import NamedTuple, TypeAlias, cast

from flint import acb, arb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from ltigrade.algebra.limits import cost, spend
from ltigrade.algebra.numbers.scalars import PRECISION, ZERO
from ltigrade.errors import Undecided


class Irrational(NamedTuple):
    """A real root of an irreducible polynomial with whole `coefficients`. The least has `place` 0."""

    coefficients: tuple[int, ...]
    place: int

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1


Real: TypeAlias = fmpq | Irrational
Sample: TypeAlias = Mapping[int, Real]  # by the number of the letter


@lru_cache(maxsize=2048)
def _isolated(coefficients: tuple[int, ...], precision: int) -> list[arb]:
    with ctx.workprec(precision):
        found = cast(list[tuple[acb, int]], fmpz_poly(list(coefficients)).complex_roots())
    return sorted((root.real for root, _ in found if root.imag.is_zero()), key=arb.mid)


def enclosure(x: Real, precision: int = PRECISION) -> arb:
    return _isolated(x.coefficients, precision)[x.place] if isinstance(x, Irrational) else arb(x)


def compare(x: Real, y: Real) -> int:
    if isinstance(x, fmpq) and isinstance(y, fmpq):
        return (x > y) - (x < y)
    if type(x) is type(y) and x == y:
        return 0
    first, second = enclosure(x), enclosure(y)
    if first.overlaps(second):
        raise Undecided("Two end points lie too close together to be told apart.")
    return 1 if first > second else -1


ascending = cmp_to_key(compare)


def real_roots(polynomial: fmpq_poly) -> list[Real]:
    """The distinct ones, in no order."""
    size = cost(polynomial.numer().height_bits())
    spend(10 + 8 * polynomial.degree() ** 2 * size)
    roots: list[Real] = []
    for factor, _ in polynomial.numer().factor()[1] if polynomial.degree() > 0 else ():
        whole = tuple(map(int, factor.coeffs()))
        if len(whole) == 2:
            roots.append(fmpq(-whole[0], whole[1]))
        else:
            spend(len(whole) ** 3 * size)
            roots += [Irrational(whole, place) for place in range(len(_isolated(whole, PRECISION)))]
    return roots


def letters_of(polynomial: fmpq_mpoly) -> list[int]:
    return [n for n, degree in enumerate(polynomial.degrees()) if degree > 0]


def univariate(polynomial: fmpq_mpoly, letter: int) -> fmpq_poly:
    """For one that holds no other letter."""
    coefficients = {int(powers[letter]): c for powers, c in polynomial.terms()}
    return fmpq_poly([coefficients.get(power, 0) for power in range(max(coefficients, default=0) + 1)])


def minimal_polynomial(x: Real, ring: fmpq_mpoly_ctx, letter: int) -> fmpq_mpoly:
    if isinstance(x, fmpq):
        return ring.gen(letter) - x
    return sum((c * ring.gen(letter) ** n for n, c in enumerate(x.coefficients)), ring.constant(0))


def ball_at(polynomial: fmpq_mpoly, sample: Sample, precision: int = PRECISION) -> arb:
    letters = letters_of(polynomial)
    spend(4 * len(polynomial) * (1 + len(letters)) * (precision // PRECISION))
    with ctx.workprec(precision):
        values = {n: enclosure(sample[n], precision) for n in letters}
        terms = (
            prod((x ** int(e[n]) for n, x in values.items()), start=arb(c)) for e, c in polynomial.terms()
        )
        return sum(terms, arb(0))


def sign_at(polynomial: fmpq_mpoly, sample: Sample) -> int:
    spend(10 + 2 * len(polynomial))
    rest = polynomial.subs({n: x for n, x in sample.items() if isinstance(x, fmpq)})
    if rest.is_constant():
        return 0 if rest.is_zero() else compare(rest.leading_coefficient(), ZERO)
    value = ball_at(rest, sample)
    if value.contains(0):
        roots = {n: cast(Irrational, sample[n]) for n in letters_of(rest)}
        for n, root in roots.items():
            rest %= minimal_polynomial(root, rest.context(), n)
        if rest.is_zero():
            return 0
        scale = prod({int(c.q) for c in rest.coeffs()})
        bits, precision = _separation(rest * scale, roots), PRECISION
        while (value := ball_at(rest * scale, sample, precision)).contains(0):
            if value.abs_upper() < arb(2) ** -bits:
                return 0
            precision *= 2
            spend(sum(root.degree**2 for root in roots.values()) * cost(precision))
    return 1 if value > 0 else -1


def _separation(whole: fmpq_mpoly, roots: Mapping[int, Irrational]) -> int:
    """Liouville's inequality: at these roots, a whole polynomial is 0 or larger than 2^-this."""
    degree = prod(root.degree for root in roots.values())
    length = sum(abs(int(c.p)) for c in whole.coeffs()).bit_length()
    return degree * length + sum(
        int(whole.degrees()[n]) * degree // root.degree * sum(map(abs, root.coefficients)).bit_length()
        for n, root in roots.items()
    )


def _exactly(x: arb) -> fmpq:
    mantissa, exponent = x.man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def between(low: Real | None, high: Real | None) -> fmpq:
    """The simplest rational strictly between two numbers. None is infinitely far."""
    start = _exactly(enclosure(low).upper()) if isinstance(low, Irrational) else low
    end = _exactly(enclosure(high).lower()) if isinstance(high, Irrational) else high
    if (start is None or start < 0) and (end is None or end > 0):
        return ZERO
    if start is None or start < 0:
        return -between(-cast(fmpq, end), None if start is None else -start)
    wholes = []  # of its continued fraction
    while end is not None and start.floor() + 1 >= end:
        spend(5 * cost(start.height_bits()))
        wholes.append(whole := start.floor())
        start, end = 1 / (end - whole), None if start == whole else 1 / (start - whole)
    found = fmpq(start.floor() + 1)
    for whole in reversed(wholes):
        found = whole + 1 / found
    return found
