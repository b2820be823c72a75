"""Whether decimals stand for a solution of some equations, where many solutions are right.

One is sought within the box that the numerals allow.
"""

from abc import ABC, abstractmethod
from operator import mul

from flint import arb, arb_mat

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import Rounded
from ltigrade.algebra.numbers.scalars import Scalar, as_integer, ball
from ltigrade.grading.rounding.numerals import last_place, required_slack
from ltigrade.grading.rounding.tolerance import Scale, Tolerance

_STARTS, _NEWTON_STEPS = 5, 40
_SETTLED = arb(10) ** -15  # of what the box can do to an equation
_FLOOR = arb(10) ** -60


def real_midpoints(matrix: Matrix) -> arb_mat:
    return arb_mat([[ball(x).real.mid() for x in row] for row in matrix.rows])


class BoxSearch(ABC):
    @abstractmethod
    def linearized(self, point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        """By how much each equation misses, and its slopes."""

    def _settles(self, box: list[arb], angles: list[arb], units: list[arb]) -> bool:
        """Newton's shortest steps, with each entry kept in the box as centre + radius·sin(angle)."""
        for _ in range(_NEWTON_STEPS):
            point = [(x.mid() + x.rad() * angle.sin()).mid() for x, angle in zip(box, angles, strict=True)]
            misses, slopes = self.linearized(point)
            left = [(miss / unit).mid() for miss, unit in zip(misses, units, strict=True)]
            if all(abs(x) < _SETTLED for x in left):
                return True
            scales = [x.rad() * angle.cos() for x, angle in zip(box, angles, strict=True)]
            J = arb_mat([[*map(mul, row, scales)] for row in slopes])
            J = arb_mat([[x / unit for x in row] for row, unit in zip(J.tolist(), units, strict=True)]).mid()
            # The equations may be dependent.
            damped = J * J.transpose()
            damped += damped**0 * _FLOOR
            moves = (J.transpose() * damped.solve(arb_mat(len(left), 1, left), algorithm="approx")).entries()
            longest = max(abs(move).mid() for move in moves).max(0.5)
            angles = [(angle - move / (2 * longest)).mid() for angle, move in zip(angles, moves, strict=True)]
        return False

    def meets(self, box: list[arb]) -> bool:
        _, slopes = self.linearized(box)
        at_centre, _ = self.linearized([x.mid() for x in box])
        reaches = [
            sum((abs(s) * x.rad() for s, x in zip(row, box, strict=True)), _FLOOR).upper() for row in slopes
        ]
        if any(abs(miss) > reach for miss, reach in zip(at_centre, reaches, strict=True)):
            return False  # by the mean value theorem
        starts = ([arb(turn * (k + 1) ** 2).sin() for k in range(len(box))] for turn in range(_STARTS))
        return any(self._settles(box, angles, reaches) for angles in starts)


def _stands_for(x: Scalar, largest: arb, tolerance: Tolerance) -> arb:
    """The true values of which an entry is a rounding."""
    value = ball(x).real.mid()
    if type(x) is Rounded:
        most = (largest / 10).max(2 * last_place(largest, tolerance.options))
        return value + x.slack.real if x.slack.real.rad() < most or tolerance.coarse else value
    if tolerance.beside_decimals and as_integer(x):  # 2 for 1.9998
        slack = required_slack(abs(value), arb(1), tolerance.options)
        return value + (slack if value > 0 else -slack)
    return value


def box_of(typed: Matrix, tolerance: Tolerance) -> list[arb]:
    largest = Scale.of(typed.entries).largest
    return [_stands_for(x, largest, tolerance) for x in typed.entries]
