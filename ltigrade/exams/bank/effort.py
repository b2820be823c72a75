"""How much hand work a problem takes, and keeping its variants alike in that.

Effort counts the numbers that a student reads and writes. A small whole number costs 10. Each further
binary digit adds 1 and a fraction adds 3, a 0 costs 4, and each power of t or k adds 5 to its term.
Each part adds 50, for understanding it and setting it up.
"""

import re
from bisect import insort
from statistics import median, median_low

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Gaussian
from ltigrade.problems.problem import Problem

BAND = 15  # per cent, either side of the median

_PART, _ZERO, _NUMBER, _FRACTION, _POWER, _IRRATIONAL = 50, 4, 10, 3, 5, 25


def effort(problem: Problem) -> int:
    texts = problem.type.posed(problem.given).values()
    read = [int(digits[:30]) for text in texts for digits in re.findall(r"[0-9]+", text)]
    return _PART + _cost(read) + _cost(problem.workings())


def _cost(value: object) -> int:
    match value:
        case fmpq():
            return _cost(int(value.p)) + (0 if value.q == 1 else _FRACTION + value.q.bit_length() - 1)
        case int():
            return _NUMBER + value.bit_length() - 1 if value else _ZERO
        case Gaussian():
            return (_cost(value.real) + _cost(value.imag)) // 2 + _FRACTION
        case Matrix():
            return _cost(value.entries)
        case list() | tuple():
            return sum(map(_cost, value))
        case ModeSum():
            return sum(_cost(c) + _POWER * n for _, n, c in (*value.all_terms, *value.impulses)) or _ZERO
        case Polynomial():
            return _cost(value.coefficients) or _ZERO
        case Rational():
            return _cost(value.numerator) + _cost(value.denominator)
        case str():
            return _NUMBER
    return _IRRATIONAL


def is_near(effort: int, typical: int) -> bool:
    """Whether an effort is so close that any set of such variants keeps within the band."""
    return abs(effort - typical) * (200 + BAND) <= BAND * typical


def _holds(efforts: list[int]) -> bool:
    """Both middle values are held to the band, so that a variant of median effort can always be added."""
    low, high = efforts[(len(efforts) - 1) // 2], efforts[len(efforts) // 2]
    return 100 * efforts[0] >= (100 - BAND) * high and 100 * efforts[-1] <= (100 + BAND) * low


class Band:
    """The efforts of a problem's variants so far, which stay within `BAND` of their own median."""

    def __init__(self, typical: int) -> None:
        self.typical = typical
        self.efforts: list[int] = []

    def admits(self, effort: int) -> bool:
        if not self.efforts:
            return is_near(effort, self.typical)
        if not _holds(self.efforts):  # as can happen once issued variants are removed
            return is_near(effort, median_low(self.efforts))
        return _holds(sorted([*self.efforts, effort]))

    def add(self, effort: int) -> None:
        insort(self.efforts, effort)

    def spread(self) -> tuple[float, float]:
        """How far the easiest and the hardest variant lie from the median, as shares of it."""
        middle = median(self.efforts)
        return self.efforts[0] / middle - 1, self.efforts[-1] / middle - 1
