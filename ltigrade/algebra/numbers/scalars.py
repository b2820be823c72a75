"""Numbers, and the questions that can be asked of any kind of number.

| Kind       | Holds                                          |
|------------|------------------------------------------------|
| `fmpq`     | a rational, exactly                            |
| `Gaussian` | a non-real a + bi with rational parts, exactly |
| `acb`      | any other constant, as a ball of 154 digits    |
| `Rounded`  | a value that depends on a typed decimal        |
| `Symbolic` | a closed form in surds and parameters          |

All kinds mix under `+ - * /`, with each other and with `int`. Compare them with `same` and `is_zero`,
never with `==`. The functions that take an `Entry` answer for a normal form too.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from functools import lru_cache
from math import inf
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from flint import acb, arb, ctx, fmpq

from ltigrade.algebra.limits import MAX_BITS, cost, spend, too_many_digits
from ltigrade.errors import Undecided

if TYPE_CHECKING:
    from typing_extensions import TypeIs

    from ltigrade.algebra.forms.modes import ModeSum
    from ltigrade.algebra.forms.rational import Rational
    from ltigrade.algebra.values import Entry

PRECISION = 512
ZERO: fmpq = fmpq(0)
ONE: fmpq = fmpq(1)
HALF: fmpq = fmpq(1, 2)


def ensure_precision() -> None:
    """flint's precision is one setting for the whole process, which another library may lower."""
    if ctx.prec < PRECISION:
        ctx.prec = PRECISION


ensure_precision()
_FIFTY_DIGITS = arb(10) ** -50


class Arithmetic:
    """The kinds of number that are not flint's. It is no `ABC`, for which `isinstance` is slow."""

    __slots__ = ()

    @abstractmethod
    def ball(self) -> acb: ...

    @abstractmethod
    def is_zero(self) -> bool: ...

    @abstractmethod
    def conjugate(self) -> Arithmetic: ...

    @abstractmethod
    def height_bits(self) -> int: ...

    @abstractmethod
    def __neg__(self) -> Arithmetic: ...

    @abstractmethod
    def __add__(self, other: Scalar | int) -> Scalar: ...

    @abstractmethod
    def __radd__(self, other: Scalar | int) -> Scalar: ...

    @abstractmethod
    def __mul__(self, other: Scalar | int) -> Scalar: ...

    @abstractmethod
    def __rmul__(self, other: Scalar | int) -> Scalar: ...

    @abstractmethod
    def __rtruediv__(self, other: Scalar | int) -> Scalar: ...

    def is_positive(self) -> bool:
        """For one that is real and not 0."""
        return bool(self.ball().real > 0)

    def __sub__(self, other: Scalar | int) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar | int) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar | int) -> Scalar:
        return self * (ONE / other)


Scalar: TypeAlias = fmpq | acb | Arithmetic
# For a function that gives a number for a number, and a normal form for one of the same family.
AnyEntry = TypeVar("AnyEntry", Scalar, "ModeSum", "Rational", "Entry")
_Number = TypeVar("_Number", bound=Scalar)

# `isinstance` is quickest with a tuple that is already built, the commonest kind first.
_RATIONAL = (fmpq, int)
_SIZED = (fmpq, Arithmetic)
_NUMBERS = (acb, fmpq, Arithmetic, int)


class Gaussian(Arithmetic):
    """a + bi with b ≠ 0. Build one with `gaussian`, which gives a rational when b = 0."""

    __slots__ = ("imag", "real")

    def __init__(self, real: fmpq, imag: fmpq) -> None:
        self.real = real
        self.imag = imag

    def __add__(self, other: Scalar | int) -> Scalar:
        if type(other) is Gaussian:
            real, imag = self.real + other.real, self.imag + other.imag
            return Gaussian(real, imag) if imag else real
        if type(other) is fmpq or type(other) is int:
            return Gaussian(self.real + other, self.imag) if other else self
        return self.ball() + other if type(other) is acb else NotImplemented

    def __mul__(self, other: Scalar | int) -> Scalar:
        a, b = self.real, self.imag
        if type(other) is Gaussian:
            c, d = other.real, other.imag
            real, imag = a * c - b * d, a * d + b * c
            return Gaussian(real, imag) if imag else real
        if other is ONE or (type(other) is int and other == 1):
            return self
        if type(other) is fmpq or type(other) is int:
            return Gaussian(a * other, b * other) if other else ZERO
        return self.ball() * other if type(other) is acb else NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Scalar | int) -> Scalar:
        return other - self.ball() if type(other) is acb else -self + other

    def __neg__(self) -> Gaussian:
        return Gaussian(-self.real, -self.imag)

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        norm = self.real * self.real + self.imag * self.imag
        return Gaussian(self.real / norm, -self.imag / norm) * other

    def __eq__(self, other: object) -> bool:
        return type(other) is Gaussian and self.real == other.real and self.imag == other.imag

    def __hash__(self) -> int:
        return hash(to_complex(self))

    def __repr__(self) -> str:
        return f"({self.real} + {self.imag}i)"

    def is_zero(self) -> bool:
        return False

    def conjugate(self) -> Gaussian:
        return Gaussian(self.real, -self.imag)

    def ball(self) -> acb:
        return acb(self.real, self.imag)

    def height_bits(self) -> int:
        real, imag = self.real.height_bits(), self.imag.height_bits()
        return real if real > imag else imag


def gaussian(real: fmpq, imag: fmpq) -> fmpq | Gaussian:
    return Gaussian(real, imag) if imag else real


IMAGINARY: Gaussian = Gaussian(ZERO, ONE)
_EXACT = frozenset({fmpq, Gaussian, int})


def is_exact(x: Entry | int) -> TypeIs[fmpq | Gaussian | int]:
    """Whether x is a rational or a Gaussian rational."""
    return type(x) in _EXACT


def ball(x: Scalar | int) -> acb:
    """x as a complex ball. Parameters take their first probe values."""
    return x if type(x) is acb else x.ball() if isinstance(x, Arithmetic) else acb(x)


def _to_float(x: fmpq) -> float:
    try:
        return float(x)
    except OverflowError:
        return inf if x > 0 else -inf


def to_complex(x: Scalar | int) -> complex:
    """The nearest float, which is infinite for a number past 10³⁰⁸."""
    if type(x) is fmpq:
        return complex(_to_float(x))
    return complex(_to_float(x.real), _to_float(x.imag)) if type(x) is Gaussian else complex(ball(x))


def is_zero(x: Entry | int) -> bool:
    """A ball too wide to tell raises `Undecided`."""
    if isinstance(x, _RATIONAL):
        return not x
    return _holds_zero(x, x) if type(x) is acb else type(x) is not Gaussian and x.is_zero()


def _holds_zero(x: acb, scale: acb) -> bool:
    if not x.contains(0):
        return False
    radius = x.rad()
    if radius < _FIFTY_DIGITS or radius < _FIFTY_DIGITS * scale.abs_lower():
        return True
    raise Undecided("Large numbers cancel here, and too few digits are left to compare.")


def same(a: Entry | int, b: Entry | int) -> bool:
    if type(a) in _EXACT and type(b) in _EXACT:
        return a is b or a == b
    difference = a - b
    if type(difference) is acb and isinstance(a, _NUMBERS):
        return _holds_zero(difference, ball(a))
    return is_zero(difference)


def conjugate(x: AnyEntry) -> AnyEntry:
    return x if isinstance(x, _RATIONAL) else x.conjugate()


def real_part(x: AnyEntry) -> AnyEntry:
    if type(x) is fmpq:
        return x
    if type(x) is Gaussian:
        return x.real
    return acb(x.real) if type(x) is acb else (x + conjugate(x)) * HALF


def imaginary_part(x: AnyEntry) -> AnyEntry:
    if type(x) is fmpq:
        return ZERO
    if type(x) is Gaussian:
        return x.imag
    return acb(x.imag) if type(x) is acb else (conjugate(x) - x) * Gaussian(ZERO, HALF)


def is_real(x: Entry | int) -> bool:
    return isinstance(x, _RATIONAL) or (type(x) is not Gaussian and same(x, conjugate(x)))


def squared_modulus(x: Scalar) -> Scalar:
    return real_part(x * conjugate(x))


def sign(x: Scalar | int) -> int:
    """-1, 0 or 1, as the real part of x is."""
    part = fmpq(x) if isinstance(x, int) else real_part(x)
    if is_zero(part):
        return 0
    if isinstance(part, Arithmetic):
        return 1 if part.is_positive() else -1
    return 1 if (part > 0 if type(part) is fmpq else ball(part).real > 0) else -1


def as_integer(x: Scalar | int) -> int | None:
    """x as a Python integer, if it is a whole number."""
    if type(x) is fmpq:
        return int(x.p) if x.q == 1 else None
    if type(x) is Gaussian:
        return None
    value = to_complex(x).real
    return round(value) if abs(value) < 1e15 and same(x, fmpq(round(value))) else None


def bits(x: Scalar | int) -> int:
    """The size of a number, which is what arithmetic on it costs."""
    return x.height_bits() if isinstance(x, _SIZED) else 200 if isinstance(x, acb) else x.bit_length()


def bounded(x: _Number) -> _Number:
    """x itself, once it is known to be within the limit on digits."""
    size = x.height_bits() if isinstance(x, _SIZED) else bits(x)
    if size > 400:
        if size > MAX_BITS:
            raise too_many_digits()
        spend(cost(size))
    return x


def reciprocal(x: AnyEntry) -> AnyEntry:
    """1/x. Dividing by a ball around 0 would give no error of its own."""
    if is_zero(x):
        raise ZeroDivisionError
    return ONE / x


def whole_power(x: Scalar, n: int) -> Scalar:
    """xⁿ, with 0⁰ = 1."""
    if not n:
        return ONE
    if n < 0:
        x, n = reciprocal(x), -n
    if type(x) is fmpq and n < MAX_BITS:
        if (x.height_bits() - 1) * n > MAX_BITS:
            raise too_many_digits()
        return bounded(x**n)
    if n.bit_length() > 64:
        raise too_many_digits()
    spend(2 * n.bit_length())
    result: Scalar = ONE
    while n:
        if n & 1:
            result = bounded(result * x)
        n >>= 1
        if n:
            x = bounded(x * x)
    if type(result) is acb and result.abs_lower() > arb(2) ** MAX_BITS:
        raise too_many_digits()
    return result


def bucket(x: Scalar) -> float:
    """A dictionary key that equal numbers of any kind share. Unequal ones seldom do."""
    try:
        if type(x) is fmpq:
            place = float(x)
        else:
            value = x if type(x) is Gaussian else complex(ball(x))
            place = float(value.real) + 0.5772156649 * float(value.imag)
    except OverflowError:
        return 0.0
    # The offset keeps round numbers away from the edges between buckets.
    return (place * 7310.585786 + 0.3183098862) // 1 if abs(place) < 1e300 else 0.0


def textbook_order(x: Scalar) -> tuple[float, float, float]:
    """Sort key: the larger real part first, and of a conjugate pair the upper one first."""
    return _rounded_order(to_complex(x))


@lru_cache(maxsize=256)  # rounding a float is slow, and a problem has few rates
def _rounded_order(value: complex) -> tuple[float, float, float]:
    return (-round(value.real, 12), round(abs(value.imag), 12), -value.imag)


def distinct(values: Iterable[Scalar]) -> list[Scalar]:
    """Each value once, where it first occurs."""
    listed = list(values)
    return [x for n, x in enumerate(listed) if not any(same(x, other) for other in listed[:n])]
