"""Numbers, and the questions that can be asked of any kind of number.

| Kind       | Holds                                          |
|------------|------------------------------------------------|
| `fmpq`     | a rational, exactly                            |
| `Gaussian` | a non-real a + bi with rational parts, exactly |
| `acb`      | any other constant, as a ball of 154 digits    |
| `Rounded`  | a value that depends on a typed decimal        |
| `Symbolic` | a closed form in surds and parameters          |

All kinds mix under `+ - * /`. Compare them with `same` and `is_zero`, never with `==`.
"""

from __future__ import annotations

from math import inf
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq

from ltigrade.algebra.limits import MAX_BITS, cost, spend, too_many_digits
from ltigrade.errors import Undecided

# The kinds share no base class, and flint's stubs do not know the operators that mix them.
Scalar: TypeAlias = Any

PRECISION = 512
ZERO = fmpq(0)
ONE = fmpq(1)
HALF = fmpq(1, 2)


def ensure_precision() -> None:
    """flint's precision is one setting for the whole process, which another library may lower."""
    if ctx.prec < PRECISION:
        ctx.prec = PRECISION


ensure_precision()
_FIFTY_DIGITS = arb(10) ** -50


class Arithmetic:
    """Subtraction and division, for a kind of number that has `+`, `*`, negation and a reciprocal."""

    __slots__ = ()

    def __sub__(self: Scalar, other: Scalar) -> Scalar:
        return self + -other

    def __rsub__(self: Scalar, other: Scalar) -> Scalar:
        return -self + other

    def __truediv__(self: Scalar, other: Scalar) -> Scalar:
        return self * (ONE / other)


class Gaussian(Arithmetic):
    """a + bi with b ≠ 0. Build one with `gaussian`, which gives a rational when b = 0."""

    __slots__ = ("imag", "real")

    def __init__(self, real: fmpq, imag: fmpq) -> None:
        self.real = real
        self.imag = imag

    def __add__(self, other: Scalar) -> Scalar:
        kind = type(other)
        if kind is Gaussian:
            return gaussian(self.real + other.real, self.imag + other.imag)
        if kind is fmpq or kind is int:
            return Gaussian(self.real + other, self.imag)
        return self.ball() + other if kind is acb else NotImplemented

    def __mul__(self, other: Scalar) -> Scalar:
        kind = type(other)
        a, b = self.real, self.imag
        if kind is Gaussian:
            return gaussian(a * other.real - b * other.imag, a * other.imag + b * other.real)
        if kind is fmpq or kind is int:
            return Gaussian(a * other, b * other) if other else ZERO
        return self.ball() * other if kind is acb else NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Gaussian:
        return Gaussian(-self.real, -self.imag)

    def __rtruediv__(self, other: Scalar) -> Scalar:
        norm = self.real * self.real + self.imag * self.imag
        return Gaussian(self.real / norm, -self.imag / norm) * other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Gaussian) and self.real == other.real and self.imag == other.imag

    def __hash__(self) -> int:
        return hash(to_complex(self))

    def __repr__(self) -> str:
        return f"({self.real} + {self.imag}i)"

    def is_zero(self) -> bool:
        return False

    def conjugate(self) -> Gaussian:
        return Gaussian(self.real, -self.imag)

    def ball(self) -> acb:
        return acb(arb(self.real), arb(self.imag))

    def height_bits(self) -> int:
        return max(self.real.height_bits(), self.imag.height_bits())


def gaussian(real: fmpq, imag: fmpq) -> Scalar:
    return Gaussian(real, imag) if imag else real


IMAGINARY = Gaussian(ZERO, ONE)


def is_exact(x: Scalar) -> bool:
    """Whether x is a rational or a Gaussian rational."""
    return type(x) is fmpq or type(x) is Gaussian or type(x) is int


def ball(x: Scalar) -> acb:
    """x as a complex ball. Parameters take their first probe values."""
    kind = type(x)
    result: acb = x if kind is acb else acb(x) if kind is fmpq or kind is int else x.ball()
    return result


def _to_float(x: fmpq) -> float:
    try:
        return float(x)
    except OverflowError:
        return inf if x > 0 else -inf


def to_complex(x: Scalar) -> complex:
    """The nearest float, which is infinite for a number past 10³⁰⁸."""
    kind = type(x)
    if kind is fmpq:
        return complex(_to_float(x))
    return complex(_to_float(x.real), _to_float(x.imag)) if kind is Gaussian else complex(ball(x))


def is_zero(x: Scalar) -> bool:
    """Whether a number, or a normal form, is 0. A ball too wide to tell raises `Undecided`."""
    kind = type(x)
    if kind is fmpq or kind is int:
        return not x
    return _holds_zero(x, x) if kind is acb else bool(x.is_zero())


def _holds_zero(x: acb, scale: acb) -> bool:
    if not x.contains(0):
        return False
    radius = x.rad()
    if radius < _FIFTY_DIGITS or radius < _FIFTY_DIGITS * scale.abs_lower():
        return True
    raise Undecided("Large numbers cancel here, and too few digits are left to compare.")


def same(a: Scalar, b: Scalar) -> bool:
    """Whether two numbers, or two normal forms, are equal."""
    if type(a) is fmpq and type(b) is fmpq:
        return a == b
    if is_exact(a) and is_exact(b):
        return bool(a == b)
    difference = a - b
    return _holds_zero(difference, ball(a)) if type(difference) is acb else is_zero(difference)


def conjugate(x: Scalar) -> Scalar:
    return x if type(x) is fmpq or type(x) is int else x.conjugate()


def real_part(x: Scalar) -> Scalar:
    kind = type(x)
    if kind is fmpq:
        return x
    if kind is Gaussian:
        return x.real
    return acb(x.real) if kind is acb else (x + conjugate(x)) * HALF


def imaginary_part(x: Scalar) -> Scalar:
    kind = type(x)
    if kind is fmpq:
        return ZERO
    if kind is Gaussian:
        return x.imag
    return acb(x.imag) if kind is acb else (conjugate(x) - x) * Gaussian(ZERO, HALF)


def is_real(x: Scalar) -> bool:
    return type(x) is fmpq or same(x, conjugate(x))


def squared_modulus(x: Scalar) -> Scalar:
    return real_part(x * conjugate(x))


def sign(x: Scalar) -> int:
    """-1, 0 or 1, as the real part of x is."""
    part = real_part(x)
    if is_zero(part):
        return 0
    return 1 if (part > 0 if type(part) is fmpq else ball(part).real > 0) else -1


def as_integer(x: Scalar) -> int | None:
    """x as a Python integer, if it is a whole number."""
    if type(x) is fmpq:
        return int(x.p) if x.q == 1 else None
    if type(x) is Gaussian:
        return None
    value = to_complex(x).real
    return round(value) if abs(value) < 1e15 and same(x, fmpq(round(value))) else None


def bits(x: Scalar) -> int:
    """The size of a number, which is what arithmetic on it costs."""
    return 200 if type(x) is acb else x.bit_length() if type(x) is int else int(x.height_bits())


def bounded(x: Scalar) -> Scalar:
    """x itself, once it is known to be within the limit on digits."""
    size = x.height_bits() if type(x) is fmpq else bits(x)
    if size > 400:
        if size > MAX_BITS:
            raise too_many_digits()
        spend(cost(size))
    return x


def reciprocal(x: Scalar) -> Scalar:
    """1/x. Dividing by a ball around 0 would give no error of its own."""
    if is_zero(x):
        raise ZeroDivisionError
    return ONE / x


def whole_power(x: Scalar, n: int) -> Scalar:
    """xⁿ, with 0⁰ = 1."""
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
    if type(x) is fmpq:
        place = _to_float(x)
    else:
        value = to_complex(x)
        place = value.real + 0.5772156649 * value.imag
    # The offset keeps round numbers away from the edges between buckets.
    return (place * 7310.585786 + 0.3183098862) // 1 if abs(place) < 1e300 else 0.0


def textbook_order(x: Scalar) -> tuple[float, float, float]:
    """Sort key: the larger real part first, and of a conjugate pair the upper one first."""
    value = to_complex(x)
    return (-round(value.real, 12), round(abs(value.imag), 12), -value.imag)
