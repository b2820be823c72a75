"""Elementary functions of numbers and normal forms. A result outside the families raises `OutsideFamily`."""

from collections.abc import Callable, Iterable
from functools import reduce
from math import factorial

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.limits import MAX_TERMS, spend, too_many_digits, too_many_terms
from ltigrade.algebra.numbers.domain import NUMERIC, Domain, floor
from ltigrade.algebra.numbers.rounded import spelled, vanishes
from ltigrade.algebra.numbers.scalars import (
    HALF,
    IMAGINARY,
    ONE,
    ZERO,
    Gaussian,
    Scalar,
    as_integer,
    bounded,
    conjugate,
    is_real,
    is_zero,
    reciprocal,
    sign,
)
from ltigrade.algebra.values import Entry, as_constant, is_number
from ltigrade.errors import Undecided

_OVER_2I = Gaussian(ZERO, -HALF)
_LARGEST_FACTORIAL = 1_775  # has 5,000 digits
_QUOTIENTS = {
    "tan": ("sin", "cos"),
    "cot": ("cos", "sin"),
    "tanh": ("sinh", "cosh"),
    "sec": ("", "cos"),
    "csc": ("", "sin"),
}

# Functions of one number that do not fold into a normal form.
_OF_A_NUMBER: dict[str, Callable[[Domain, Scalar], Scalar]] = {
    "log": Domain.log,
    "log10": lambda domain, x: domain.log(x) / domain.log(fmpq(10)),
    "log2": lambda domain, x: domain.log(x) / domain.log(fmpq(2)),
    "abs": Domain.modulus,
    "arg": Domain.angle,
    "atan": Domain.atan,
    "acot": lambda domain, x: domain.pi() * HALF if is_zero(x) else domain.atan(reciprocal(x)),
    "asin": Domain.asin,
    "acos": lambda domain, x: domain.pi() * HALF - domain.asin(x),
    "cbrt": Domain.cube_root,
    "sign": lambda _, x: fmpq(sign(x)),
    "floor": lambda _, x: floor(x),
    "ceil": lambda _, x: -floor(-x),
}


def _line(x: ModeSum | Rational) -> tuple[ModeSum, Scalar, Scalar]:
    """x, a and b, where x is the signal a·t + b or the sequence a·k + b."""
    if not isinstance(x, ModeSum) or (line := x.linear()) is None:
        raise OutsideFamily
    return x, *line


def _mode(family: ModeSum, rate: Scalar, coefficient: Scalar) -> ModeSum:
    return type(family)(((rate, 0, coefficient),))


def _simplest(x: Entry) -> Entry:
    return x if (constant := as_constant(x)) is None else constant


class Elementary:
    def __init__(self, domain: Domain = NUMERIC, discrete: bool = False) -> None:
        self.domain = domain
        self.discrete = discrete

    def apply(self, name: str, arguments: Iterable[Entry]) -> Entry:
        arguments = list(map(_simplest, arguments))
        x = arguments[0]
        if name == "exp":
            return self._exp(x)
        if name in ("sin", "cos") and is_number(x):
            return self.domain.sin(x) if name == "sin" else self.domain.cos(x)
        if name in ("sin", "cos", "sinh", "cosh"):
            turned = x if name.endswith("h") else x * IMAGINARY
            up, down = self._exp(turned), self._exp(-turned)
            return (
                (up + down) * HALF if name[0] == "c" else (up - down) * (HALF if name == "sinh" else _OVER_2I)
            )
        if name in _QUOTIENTS:
            top, bottom = _QUOTIENTS[name]
            return (self.apply(top, [x]) if top else ONE) * reciprocal(self.apply(bottom, [x]))
        if name == "sqrt":
            return self.power(x, HALF)
        if name in ("re", "im", "conj") and not isinstance(x, Rational):
            mirror = conjugate(x)
            return (
                mirror if name == "conj" else (x + mirror) * HALF if name == "re" else (x - mirror) * _OVER_2I
            )
        if name == "step":
            return self._step(x)
        if name == "delta":
            return self._delta(x)
        if name == "binomial":
            return self._binomial(*arguments)
        numbers = [argument for argument in arguments if is_number(argument)]
        if len(numbers) < len(arguments):
            raise OutsideFamily
        if name == "factorial":
            return self._factorial(numbers[0])
        if name == "atan2":
            return self.domain.angle(numbers[1] + numbers[0] * IMAGINARY)
        if name in ("max", "min"):
            return reduce(lambda a, b: a if (sign(a - b) >= 0) == (name == "max") else b, numbers)
        return _OF_A_NUMBER[name](self.domain, numbers[0])

    def _exp(self, x: Entry) -> Entry:
        if is_number(x):
            return self.domain.exp(x)
        x, slope, offset = _line(x)
        rate = self.domain.exp(slope) if x.discrete else slope
        return _mode(x, rate, self.domain.exp(offset))

    def power(self, base: Entry, exponent: Entry) -> Entry:
        base, exponent = _simplest(base), _simplest(exponent)
        if is_number(exponent):
            if is_number(base):
                return self.domain.power(base, exponent)
            n = as_integer(exponent)
            return self._root_of_mode(base, exponent) if n is None else self._whole_power(base, n)
        if not is_number(base):
            raise OutsideFamily
        exponent, slope, offset = _line(exponent)
        if is_zero(base):
            # 0^(k - j) is δ(k - j): in A^k it is multiplied by a binomial that vanishes for k < j.
            if not exponent.discrete or sign(slope) <= 0:
                raise OutsideFamily
            return self._delta(exponent)
        if exponent.discrete:
            rate = base if type(slope) is fmpq and slope == 1 else self.domain.power(base, slope)
        else:
            rate = slope * self.domain.log(base)
        return _mode(exponent, rate, ONE if vanishes(offset) else self.domain.power(base, offset))

    @staticmethod
    def _whole_power(base: Entry, n: int) -> Entry:
        if n < 0:
            base, n = reciprocal(base), -n
        if n.bit_length() > 64:
            raise too_many_terms()
        result = base if n else ONE
        for digit in bin(n)[3:]:
            result = result * result * base if digit == "1" else result * result
        return result

    def _root_of_mode(self, base: Entry, exponent: Scalar) -> ModeSum:
        """Only a positive mode c·e^{λt} or c·λᵏ has a fractional power in its family."""
        if not isinstance(base, ModeSum) or len(base.terms) != 1 or base.impulses or base.delayed:
            raise OutsideFamily
        rate, power, coefficient = base.terms[0]
        positive = [coefficient, rate] if base.discrete else [coefficient]
        if power or not is_real(rate) or not all(is_real(x) and sign(x) > 0 for x in positive):
            raise OutsideFamily
        rate = self.domain.power(rate, exponent) if base.discrete else rate * exponent
        return _mode(base, rate, self.domain.power(coefficient, exponent))

    @staticmethod
    def _crossing(x: ModeSum | Rational) -> tuple[ModeSum, Scalar, Scalar]:
        """A real line, its slope, and the time at which it is 0."""
        x, slope, offset = _line(x)
        if not is_real(slope) or not is_real(offset):
            raise ZeroDivisionError
        time = -offset / slope
        return x, spelled(slope), spelled(time) if x.discrete else time

    def _step(self, x: Entry) -> Entry:
        if is_number(x):
            return ONE if sign(x) >= 0 else ZERO
        x, slope, onset = self._crossing(x)
        if sign(slope) > 0:
            return x.step(onset)
        return ONE - x.step(floor(onset) + 1 if x.discrete else onset)

    def _delta(self, x: Entry) -> Entry:
        if is_number(x):
            if is_zero(x) and not self.discrete:
                raise Undecided("An impulse has no value at the moment when it occurs.")
            return ONE if is_zero(x) else ZERO
        x, slope, time = self._crossing(x)
        return x.impulse(time) if x.discrete else x.impulse(time) * (sign(slope) / slope)

    @staticmethod
    def _factorial(x: Scalar) -> Scalar:
        n = as_integer(x)
        if n is None or n < 0:
            raise ZeroDivisionError
        if n > _LARGEST_FACTORIAL:
            raise too_many_digits()
        spend(n)
        return fmpq(factorial(n))

    def _binomial(self, top: Entry, bottom: Entry) -> Entry:
        lower = bottom if is_number(bottom) else as_constant(top - bottom)
        count = None if lower is None else as_integer(lower)
        if count is None:
            raise OutsideFamily
        if count >= MAX_TERMS:
            raise too_many_terms()
        result: Entry = ONE if count >= 0 else ZERO
        for n in range(count):
            spend(20)
            result = result * ((top - n) * fmpq(1, n + 1))
            if is_number(result):
                bounded(result)
        return result
