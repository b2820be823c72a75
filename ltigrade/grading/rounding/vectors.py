"""Rounded vectors: finding the exact vector that a typed one stands for."""

from collections.abc import Sequence

from flint import acb, arb

from ltigrade.algebra.linear.matrix import Matrix, rank_of
from ltigrade.algebra.numbers.rounded import Rounded, has_decimal, reach, spelled
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, ball, conjugate, is_zero
from ltigrade.algebra.values import has_balls
from ltigrade.grading.rounding.numerals import last_place
from ltigrade.grading.rounding.tolerance import Scale, Tolerance, size


def is_rounded(matrix: Matrix) -> bool:
    return any(type(x) is Rounded for x in matrix.entries)


def _adjoint(matrix: Matrix) -> Matrix:
    return matrix.transpose().map(conjugate)


def _length(vector: Matrix) -> arb:
    return sum((size(x) ** 2 for x in vector.entries), arb(0)).sqrt().mid()


def _projection(target: Matrix, basis: Sequence[Matrix], weights: Sequence[arb]) -> Matrix:
    """The combination of `basis` nearest to `target`, by weighted least squares."""
    if not basis:
        return target * ZERO
    span, scaling = Matrix.beside(basis), Matrix.diagonal([acb(weight) for weight in weights])
    weighted = scaling @ span
    combination = (_adjoint(weighted) @ weighted).solve(_adjoint(weighted) @ scaling @ target)
    return target * ZERO if combination is None else span @ combination


def nearest_solution(
    matrix: Matrix, typed: Matrix, right: Matrix | None, tolerance: Tolerance | None
) -> Matrix | None:
    """The solution of matrix·x = right (or 0) that `typed` is, or is a rounding of."""
    target = typed.map(spelled)
    if matrix @ target == (Matrix.zeros(matrix.height, 1) if right is None else right):
        return target
    if tolerance is None or not is_rounded(typed) or target.is_zero():
        return None
    if right is None and not any(map(has_decimal, typed.entries)) and not has_balls(matrix):
        return None  # a rational direction has whole entries of its own, so [100; 201] is not [1; 2]
    largest = max(map(size, typed.entries))
    floor = _near_zero(largest, tolerance)
    exact_zeros = [n for n, x in enumerate(typed.entries) if type(x) is not Rounded and is_zero(x)]
    small = [
        n for n, x in enumerate(typed.entries) if n in exact_zeros or (type(x) is Rounded and size(x) < floor)
    ]
    # A tiny entry may be a true 0, or a true tiny value.
    for zeros in [small] if small == exact_zeros else [small, exact_zeros]:
        pinned = [[ONE if j == n else ZERO for j in range(typed.height)] for n in zeros]
        system = Matrix([*matrix.rows, *pinned])
        constants = [*(right.entries if right else [ZERO] * matrix.height), *[ZERO] * len(zeros)]
        particular = system.solve(Matrix.column_of(constants))
        if particular is None:
            continue
        weights = [1 / _spread(x, largest, tolerance, exact_counts=right is not None) for x in typed.entries]
        nearest = particular + _projection(target - particular, system.null_space(), weights)
        if not nearest.is_zero() and _rounds_to(nearest, typed, tolerance, unit_length=right is None):
            return nearest
    return None


def _spread(x: Scalar, largest: arb, tolerance: Tolerance, exact_counts: bool) -> arb:
    """How far an entry may be off, up to a common factor."""
    if exact_counts and type(x) is not Rounded:
        return largest / 10**25
    if tolerance.options.decimals is not None:
        return largest
    return max(size(x), largest / 10**9, (reach(x) * largest / tolerance.allowed(largest)).min(largest).mid())


def _near_zero(beside: arb, tolerance: Tolerance) -> arb:
    """A direction has no scale of its own, so what may stand for 0 is in proportion."""
    options = tolerance.options
    return beside / 10**options.digits if options.decimals is None else last_place(beside, options)


def _rounds_to(true: Matrix, typed: Matrix, tolerance: Tolerance, unit_length: bool) -> bool:
    mine, theirs = (_length(typed), _length(true)) if unit_length else (arb(1), arb(1))
    largest, smallest = (x / theirs for x in Scale.of(true.entries))
    for x, y in zip(typed.entries, true.entries, strict=True):
        error, due = abs(ball(x) / mine - ball(y) / theirs), size(y) / theirs
        allowed = _near_zero(smallest, tolerance) if is_zero(y) else tolerance.allowed(due)
        if not unit_length and type(x) is not Rounded:
            allowed = largest / 10**20
        own = reach(x) / mine / (2 if tolerance.coarse else 1)
        if not error < allowed and not (error < own and error < largest / 10):
            return False
    return True


def independent(vectors: Sequence[Matrix], tolerance: Tolerance | None) -> bool:
    """With a tolerance, each vector must stand further from the span of the others than rounding explains."""
    if rank_of(vectors) < len(vectors):
        return False
    if tolerance is None:
        return True
    margin = tolerance.allowed(arb(1)).min(0.1)
    return all(
        _length(vector - _projection(vector, vectors[:n], [arb(1)] * vector.height))
        > margin * _length(vector)
        for n, vector in enumerate(vectors)
        if n
    )
