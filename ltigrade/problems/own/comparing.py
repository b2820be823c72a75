"""Judging an answer that is right up to a factor, or right if it meets a condition."""

from collections.abc import Callable
from itertools import islice

from flint import acb, arb, fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import Rounded, spelled
from ltigrade.algebra.numbers.scalars import (
    IMAGINARY,
    ONE,
    ZERO,
    Scalar,
    ball,
    gaussian,
    is_real,
    is_zero,
    to_complex,
)
from ltigrade.algebra.values import Entry, Value, entries_of, is_number, numbers_in
from ltigrade.errors import PastLimit, Undecided, Unreadable
from ltigrade.grading.judges.bases import mark_basis
from ltigrade.grading.judges.compare import Comparer
from ltigrade.notation.evaluate import Evaluated, Undefined
from ltigrade.notation.tree import Node
from ltigrade.problems.formulas.conditions import differences, equations, holds
from ltigrade.problems.formulas.evaluation import FormulaEvaluator

_STEP = fmpq(1, 10**30)  # for slopes
_NOISE = arb(10) ** -22
_ROUNDS = 12
_MOST_WAYS = 16


def _shaped(entries: list[Entry], like: Value) -> Evaluated:
    if not isinstance(like, Matrix):
        return entries[0]
    return Matrix(entries[start : start + like.width] for start in range(0, len(entries), like.width))


def _factor(typed: Entry, key: Entry) -> Scalar | None:
    """The one by which a function could be a multiple of another that is not 0."""
    if isinstance(typed, Rational) and isinstance(key, Rational):
        return None if typed.is_zero() else spelled(typed.numerator.leading) / key.numerator.leading
    assert isinstance(typed, ModeSum) and isinstance(key, ModeSum)
    mine, theirs = (typed.all_terms, key.all_terms) if key.all_terms else (typed.impulses, key.impulses)
    rate, power, coefficient = max(theirs, key=lambda term: abs(to_complex(term[2])))
    alike = (term for term in mine if term[1] == power)
    nearest = min(alike, key=lambda term: abs(to_complex(spelled(term[0]) - rate)), default=None)
    return nearest and spelled(nearest[2]) / coefficient


def is_multiple(typed: Value, key: Value, compare: Comparer) -> bool:
    """By a constant that is not 0."""
    mine, theirs = entries_of(typed), entries_of(key)
    if all(map(is_zero, theirs)):
        return compare.equal(typed, key)
    if all(map(is_number, theirs)):
        column, direction = (Matrix.column_of(numbers_in(entries)) for entries in (mine, theirs))
        return mark_basis([column], [direction], compare).correct
    factor = next(_factor(x, true) for x, true in zip(mine, theirs, strict=True) if not is_zero(true))
    return factor is not None and not is_zero(factor) and compare.equal(mine, [x * factor for x in theirs])


def satisfies(condition: Node, typed: Value, evaluator: FormulaEvaluator, compare: Comparer) -> bool:
    """A rounded answer passes if it is a rounding of one that satisfies the condition exactly."""

    def at(entries: list[Entry]) -> FormulaEvaluator:
        return evaluator.with_names(answer=_shaped(entries, typed))

    def is_met(entries: list[Entry], vanishes: Callable[[Entry], bool] = is_zero) -> bool:
        try:
            return holds(condition, at(entries), vanishes)
        except (Undefined, ZeroDivisionError):  # such as the inverse of a singular answer
            return False
        except PastLimit:
            raise
        except Unreadable as obstacle:
            raise Undecided(f"The question's condition cannot be tested on it. {obstacle}") from None

    entries = entries_of(typed)
    if not any(type(x) is Rounded for x in numbers_in(typed)):
        return is_met(entries)
    if not all(map(is_number, entries)):
        raise Undecided("Its decimals cannot be tested against the question's condition.")
    numbers = list(numbers_in(typed))
    if is_met([*map(spelled, numbers)]):
        return True
    for pairs in islice(equations(condition), _MOST_WAYS):

        def residuals(x: list[Scalar], pairs: list[tuple[Node, Node]] = pairs) -> list[Scalar]:
            gaps = (differences(left, right, at([*x])) or [] for left, right in pairs)
            return [number for each in gaps for gap in each for number in _coefficients(gap)]

        root = _nearest_root(numbers, residuals) if pairs else None
        if root and is_met([*root], _is_noise) and compare.equal(numbers, [*map(_denoised, root)]):
            return True
    return False


def _coefficients(gap: Entry) -> list[Scalar]:
    if isinstance(gap, Rational):
        return [gap.numerator.coefficient(power) for power in range(20)]
    if isinstance(gap, ModeSum):
        return [gap.at(fmpq(time, 1 if gap.discrete else 7)) for time in range(10)]
    return [gap]


def _is_noise(gap: Entry) -> bool:
    return all(abs(ball(x)) < _NOISE for x in _coefficients(gap))


def _denoised(x: Scalar) -> Scalar:
    return ZERO if _is_noise(x) else x


def _short(x: Scalar) -> Scalar:
    """To 60 places, so that fractions do not grow from round to round."""
    real, imaginary = (
        (part * 10**60).mid().floor().unique_fmpz() or 0 for part in (ball(x).real, ball(x).imag)
    )
    return gaussian(fmpq(real, 10**60), fmpq(imaginary, 10**60))


def _nearest_root(
    typed: list[Scalar], residuals: Callable[[list[Scalar]], list[Scalar]]
) -> list[Scalar] | None:
    """By Gauss–Newton steps in the rounded entries alone, each in proportion to how far it may be off."""
    moves = [
        (n, _short(acb(x.slack.abs_upper())) * turn)
        for n, x in enumerate(typed)
        if type(x) is Rounded
        for turn in ((ONE,) if is_real(x) else (ONE, IMAGINARY))
    ]
    point = [spelled(x) for x in typed]

    def gaps(x: list[Scalar]) -> Matrix:
        balls = [ball(gap) for gap in residuals(x)]
        return Matrix.column_of(acb(part.mid()) for gap in balls for part in (gap.real, gap.imag))

    def moved(amounts: list[Scalar]) -> list[Scalar]:
        new = list(point)
        for (n, unit), amount in zip(moves, amounts, strict=True):
            new[n] = _short(new[n] + unit * amount)
        return new

    try:
        for _ in range(_ROUNDS):
            spend(100 * len(moves))
            gap = gaps(point)
            if not gap.rows or all(abs(ball(x)) < _NOISE / 1000 for x in gap.entries):
                return point
            nudges = (moved([_STEP * (m == n) for m in range(len(moves))]) for n in range(len(moves)))
            slopes = Matrix.beside((gaps(nudged) - gap) * (1 / _STEP) for nudged in nudges).map(_short)
            # A little damping picks the shortest step where there are many.
            normal = slopes.transpose() @ slopes
            damped = normal.shifted(-(normal.trace() + _STEP) * fmpq(1, 10**16))
            step = damped.solve(slopes.transpose() @ gap.map(_short))
            if step is None:
                return None
            point = moved((-step).entries)
    except (Undefined, ZeroDivisionError):
        pass
    return None
