"""What signals in t and sequences in k share: both are finite sums of modes and impulses."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable
from itertools import chain
from math import comb
from typing import TYPE_CHECKING, ClassVar, Self, TypeAlias

from flint import fmpq

from ltigrade.algebra.limits import MAX_TERMS, cost, spend, too_many_terms
from ltigrade.algebra.numbers.domain import NUMERIC, Domain
from ltigrade.algebra.numbers.rounded import Rounded, vanishes
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Scalar,
    bits,
    bounded,
    bucket,
    conjugate,
    is_zero,
    reciprocal,
    same,
    sign,
    whole_power,
)

if TYPE_CHECKING:
    from ltigrade.algebra.values import Entry

# (rate, power, coefficient): c·tᵐ·e^{λt} in a signal, c·kᵐ·λᵏ in a sequence.
Term: TypeAlias = tuple[Scalar, int, Scalar]
# (time, 0, coefficient): c·δ(t - time). The shape of a term, so that one routine collects both.
Impulse: TypeAlias = Term
# (pole, order, coefficient): the inverse transform of c/(s - λ)^(order + 1), or of c·z/(z - λ)^(order + 1).
Fraction: TypeAlias = Term
# (onset, terms): terms that are switched on from a time after 0.
Delayed: TypeAlias = tuple[Scalar, tuple[Term, ...]]


class OutsideFamily(Exception):
    """The formula has a value at each point, but no normal form."""


def as_coefficient(x: Entry | int) -> Scalar:
    """x as a coefficient in a normal form, which one of another family cannot be."""
    if isinstance(x, Scalar):
        return x
    if isinstance(x, int):
        return fmpq(x)
    raise OutsideFamily


def collect(terms: Collection[Term]) -> tuple[Term, ...]:
    """Add up like terms and drop those that vanish."""
    if len(terms) < 2:
        return tuple(terms)
    buckets: dict[tuple[float, int], list[Term]] = {}
    merged = False
    for term in terms:
        rate, power, coefficient = term
        if (key := (bucket(rate), power)) not in buckets:
            buckets[key] = [term]
            continue
        near = buckets[key]
        for index, (other, _, total) in enumerate(near):
            if same(other, rate):
                near[index] = (rate if type(rate) is Rounded else other, power, bounded(total + coefficient))
                merged = True
                break
            spend(2)
        else:
            near.append(term)
    kept = tuple(chain.from_iterable(buckets.values()))
    if len(kept) > MAX_TERMS:
        raise too_many_terms()
    return tuple([term for term in kept if not vanishes(term[2])]) if merged else kept


def _mapped(terms: tuple[Term, ...], change: Callable[[Scalar], Scalar]) -> tuple[Term, ...]:
    return tuple([(rate, power, change(c)) for rate, power, c in terms])


class ModeSum:
    """A normal form, valid from time 0 on. It mixes with numbers under `+ - * /`.

    The constructor trusts its arguments to be collected and non-zero. `of` does not.
    Like `Arithmetic`, it is abstract for the type checker only, which keeps `isinstance` quick.
    """

    __slots__ = ("delayed", "impulses", "terms")
    discrete: ClassVar[bool]
    constant_rate: ClassVar[fmpq]

    def __init__(
        self,
        terms: tuple[Term, ...] = (),
        impulses: tuple[Impulse, ...] = (),
        delayed: tuple[Delayed, ...] = (),
    ) -> None:
        self.terms = terms
        self.impulses = impulses
        self.delayed = delayed

    @property
    def events(self) -> list[Scalar]:
        """The times of its impulses and onsets."""
        return [time for time, _, _ in self.impulses] + [onset for onset, _ in self.delayed]

    @property
    def all_terms(self) -> list[Term]:
        """Those that start late too."""
        terms = list(self.terms)
        for _, late in self.delayed:
            terms += late
        return terms

    @staticmethod
    @abstractmethod
    def joint_rate(first: Scalar, second: Scalar) -> Scalar:
        """The rate of the product of two modes."""

    @staticmethod
    @abstractmethod
    def growth(rate: Scalar, time: Scalar, domain: Domain) -> Scalar:
        """e^{λt} or λᵏ."""

    @classmethod
    @abstractmethod
    def from_fractions(cls, fractions: Iterable[Fraction]) -> Self:
        """The inverse transform of partial fractions."""

    @abstractmethod
    def fractions(self) -> list[Fraction]:
        """The transform in partial fractions. A signal's impulses and delayed terms are left out."""

    @classmethod
    @abstractmethod
    def impulse(cls, time: Scalar) -> Self:
        """δ(t - time) or δ(k - time)."""

    @classmethod
    @abstractmethod
    def step(cls, onset: Scalar) -> Self:
        """1 from the onset on, and 0 before it."""

    @abstractmethod
    def driven_by(self, u: ModeSum, domain: Domain = NUMERIC) -> Self:
        """The state that the input u builds up from rest, where this is the transition."""

    @classmethod
    def of(
        cls, terms: Iterable[Term], impulses: Iterable[Impulse] = (), delayed: Iterable[Delayed] = ()
    ) -> Self:
        kept = collect([term for term in terms if not vanishes(term[2])])
        if not impulses and not delayed:
            return cls(kept)
        onsets: list[tuple[Scalar, list[Term]]] = []
        for onset, late in delayed:
            spend(len(onsets))
            group = next((group for time, group in onsets if same(time, onset)), None)
            if group is None:
                onsets.append((onset, group := []))
            group.extend(term for term in late if not vanishes(term[2]))
        return cls(
            kept,
            collect([impulse for impulse in impulses if not vanishes(impulse[2])]),
            tuple([(onset, late) for onset, group in onsets if (late := collect(group))]),
        )

    @classmethod
    def variable(cls) -> Self:
        return cls(((cls.constant_rate, 1, ONE),))

    @classmethod
    def lift(cls, x: Entry | int) -> Self:
        if isinstance(x, cls):
            return x
        c = as_coefficient(x)
        return cls() if vanishes(c) else cls(((cls.constant_rate, 0, c),))

    @classmethod
    def total(cls, parts: Iterable[Entry | int]) -> Self:
        terms: list[Term] = []
        impulses: list[Impulse] = []
        delayed: list[Delayed] = []
        for part in parts:
            lifted = part if type(part) is cls else cls.lift(part)
            terms += lifted.terms
            impulses += lifted.impulses
            delayed += lifted.delayed
        spend(len(terms) + len(impulses))
        return cls.of(terms, impulses, delayed) if impulses or delayed else cls(collect(terms))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.terms}, {self.impulses}, {self.delayed})"

    def __eq__(self, other: object) -> bool:
        return same(self, other) if isinstance(other, type(self) | Scalar | int) else NotImplemented

    def is_zero(self) -> bool:
        return not self.delayed and all(is_zero(c) for _, _, c in self.terms + self.impulses)

    def linear(self) -> tuple[Scalar, Scalar] | None:
        """(a, b) if this is a·t + b."""
        parts: list[Scalar] = [ZERO, ZERO]
        for rate, power, coefficient in self.terms:
            if power > 1 or not (rate is self.constant_rate or same(rate, self.constant_rate)):
                return None
            parts[power] = coefficient
        return None if self.impulses or self.delayed else (parts[1], parts[0])

    def constant(self) -> Scalar | None:
        """The number that this is, if it does not depend on time."""
        line = self.linear()
        return line[1] if line is not None and is_zero(line[0]) else None

    def map_coefficients(self, change: Callable[[Scalar], Scalar]) -> Self:
        """`change` must not take a coefficient to 0."""
        if not self.impulses and not self.delayed:
            return type(self)(_mapped(self.terms, change))
        delayed = tuple((onset, _mapped(late, change)) for onset, late in self.delayed)
        return type(self)(_mapped(self.terms, change), _mapped(self.impulses, change), delayed)

    def conjugate(self) -> Self:
        def flip(terms: tuple[Term, ...]) -> tuple[Term, ...]:
            return tuple((conjugate(rate), power, conjugate(c)) for rate, power, c in terms)

        return type(self)(
            flip(self.terms), flip(self.impulses), tuple((at, flip(late)) for at, late in self.delayed)
        )

    def __add__(self, other: Entry | int) -> Self:
        return self.total((self, other))

    def __neg__(self) -> Self:
        if not self.impulses and not self.delayed:
            return type(self)(tuple([(rate, power, -c) for rate, power, c in self.terms]))
        return self.map_coefficients(lambda c: -c)

    def __sub__(self, other: Entry | int) -> Self:
        return self.total((self, -other))

    def __rsub__(self, other: Scalar | int) -> Self:
        return self.total((-self, other))

    def __mul__(self, other: Entry | int) -> Self:
        if not isinstance(other, ModeSum):
            spend(len(self.terms) + len(self.impulses))
            if vanishes(factor := as_coefficient(other)):
                return type(self)()
            if len(self.terms) == 1 and not self.impulses and not self.delayed:
                rate, power, c = self.terms[0]
                return type(self)(((rate, power, bounded(c * factor)),))
            return self.map_coefficients(lambda c: bounded(c * factor))
        terms = self._products(self.terms, other.terms)
        if self.impulses or other.impulses or self.delayed or other.delayed:
            return self.of(terms, self._sifted(other), self._switched(other))
        return type(self)(collect(terms))

    __radd__ = __add__
    __rmul__ = __mul__

    def _products(self, first: tuple[Term, ...], second: tuple[Term, ...]) -> list[Term]:
        count = len(first) * len(second)
        if count > 4:
            spend(3 * count * cost(max(max(bits(rate), bits(c)) for rate, _, c in first + second)))
        joint = self.joint_rate
        terms = [(joint(p, q), m + n, bounded(a * b)) for p, m, a in first for q, n, b in second]
        for _, power, _ in terms:
            if power >= MAX_TERMS:
                raise too_many_terms()
        return terms

    def _sifted(self, other: ModeSum) -> list[Impulse]:
        """The impulses of a product: f(t)·δ(t - a) = f(a)·δ(t - a)."""
        if self.impulses and other.impulses and not self.discrete:
            raise OutsideFamily
        smooth = type(self)(self.terms, (), self.delayed)
        mine = [(time, 0, c * other.at(time)) for time, _, c in self.impulses]
        return mine + [(time, 0, c * smooth.at(time)) for time, _, c in other.impulses]

    def _switched(self, other: ModeSum) -> list[Delayed]:
        spend(10 * len(self.delayed) * len(other.delayed))
        return [
            (later(a, b), tuple(self._products(first, second)))
            for m, (a, first) in enumerate(((ZERO, self.terms), *self.delayed))
            for n, (b, second) in enumerate(((ZERO, other.terms), *other.delayed))
            if m or n
        ]

    def __truediv__(self, other: Entry | int) -> Self:
        return self * reciprocal(fmpq(other) if isinstance(other, int) else other)

    def __rtruediv__(self, other: Scalar | int) -> Self:
        if self.is_zero():
            raise ZeroDivisionError
        if len(self.terms) != 1 or self.impulses or self.delayed or self.terms[0][1]:
            raise OutsideFamily
        rate, _, coefficient = self.terms[0]
        inverse = type(self)(((reciprocal(rate) if self.discrete else -rate, 0, reciprocal(coefficient)),))
        return inverse * other

    def at(self, time: Scalar, domain: Domain = NUMERIC) -> Scalar:
        """The value at a time. A signal's impulses have none, and are left out."""
        live = [term for onset, late in self.delayed if later(time, onset) is time for term in late]
        spend(4 * len(self.terms) + len(self.impulses))
        total: Scalar = ZERO
        for rate, power, c in (*self.terms, *live):
            total = total + c * whole_power(time, power) * self.growth(rate, time, domain)
        if self.discrete:
            total = sum((c for moment, _, c in self.impulses if same(moment, time)), total)
        return total

    def advanced_terms(self, terms: tuple[Term, ...], by: Scalar, domain: Domain = NUMERIC) -> list[Term]:
        """The terms of f(t + by)."""
        spend(sum(power + 1 for _, power, _ in terms) * 10)
        return [
            (rate, n, c * self.growth(rate, by, domain) * whole_power(by, power - n) * fmpq(comb(power, n)))
            for rate, power, c in terms
            for n in range(power + 1)
        ]


def later(first: Scalar, second: Scalar) -> Scalar:
    """The later of two times: the first, if they are the same."""
    return first if sign(first - second) >= 0 else second


def convolve_fractions(first: Iterable[Fraction], second: Iterable[Fraction]) -> list[Fraction]:
    """The partial fractions of a product of transforms.

    For signals this is ∫₀ᵗ f(t - τ)·g(τ) dτ, and for sequences Σ f(k - 1 - j)·g(j) over 0 ≤ j < k.
    """
    others = list(second)
    result: list[Fraction] = []
    for p, m, a in first:
        for q, n, b in others:
            spend(10 * (m + n + 2))
            if same(p, q):
                result.append((p, m + n + 1, a * b))
                continue
            for pole, order, other_order, gap in ((p, m, n, p - q), (q, n, m, q - p)):
                for r in range(order + 1):
                    weight = fmpq((-1) ** r * comb(other_order + r, r)) * whole_power(
                        gap, -(other_order + 1 + r)
                    )
                    result.append((pole, order - r, a * b * weight))
    return result
