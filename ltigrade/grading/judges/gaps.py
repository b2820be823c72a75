"""Where a student's numbers fail a check, in a way that never puts the blame on rounding."""

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar, ball, to_complex
from ltigrade.notation.message import Position

_PLAIN_GAP = 0.02  # a smaller gap, relative to the largest entry, may come from rounding


def _gaps(typed: Matrix, due: Matrix) -> tuple[list[float], list[float]]:
    """Entry by entry: the size of the difference, and that of the larger number."""
    pairs = [(ball(x), ball(y)) for x, y in zip(typed.entries, due.entries, strict=True)]
    # Dividing first keeps numbers such as 3^2020 within the range of floats.
    sizes = [max(abs(x).mid(), abs(y).mid()) for x, y in pairs]
    unit = max(sizes) or 1
    return [float(abs(x - y) / unit) for x, y in pairs], [float(size / unit) for size in sizes]


def plain_gap(typed: Matrix, due: Matrix) -> Position | None:
    """The entry in which two matrices of numbers differ most, if rounding cannot explain it."""
    if typed == due:
        return None
    gaps, _ = _gaps(typed, due)
    row, column = divmod(gaps.index(max(gaps)), typed.width)
    return Position(row + 1, column + 1) if max(gaps) > _PLAIN_GAP else None


def is_about(typed: Matrix, due: Matrix) -> bool:
    """Whether every entry agrees to about three digits."""
    return all(gap < max(size / 100, 1e-4) for gap, size in zip(*_gaps(typed, due), strict=True))


def far_apart(first: Scalar, second: Scalar, *terms: Scalar) -> bool:
    """Whether two numbers differ by more than rounding them, or the terms of a sum, could explain."""
    return abs(to_complex(first - second)) > 0.01 * max(abs(to_complex(x)) for x in (first, second, *terms))


def worst_place(difference: Matrix) -> Position:
    """Where a check fails by most. Mere rounding never gets the blame that way."""
    row, column = max(difference.places(), key=lambda place: abs(to_complex(difference[place])))
    return Position(row + 1, column + 1)
