"""Whether a gain in decimals stands for a right one, where many are right.

Its own poles cannot tell: rounding a gain to three digits can move a triple pole by a tenth. So a right
gain is sought within the box that the numerals allow.
"""

from operator import mul

from flint import arb, arb_mat

from ltigrade.algebra.hurwitz import has_decaying_roots
from ltigrade.algebra.limits import spend
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rounded import Rounded, has_decimal, spelled
from ltigrade.algebra.scalars import Scalar, as_integer, ball, real_part
from ltigrade.grading.compare import Comparer
from ltigrade.grading.rounding.numerals import last_place, required_slack
from ltigrade.grading.rounding.tolerance import Scale, Tolerance, size

_STARTS, _NEWTON_STEPS = 5, 40
_SETTLED = arb(10) ** -15  # of what the box can do to a coefficient
_FLOOR = arb(10) ** -60


def _real(matrix: Matrix) -> arb_mat:
    return arb_mat([[ball(x).real.mid() for x in row] for row in matrix.rows])


class _Search:
    def __init__(self, A: Matrix, B: Matrix, desired: Polynomial) -> None:
        self.A, self.B, self.n, self.m = _real(A), _real(B), B.height, B.width
        self.desired = [ball(c).real for c in desired.coefficients[-2::-1]]
        self.identity = _real(Matrix.identity(self.n))

    def _linearized(self, gain: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        """By how much each coefficient misses, and its slopes in the gain's entries (Faddeev–LeVerrier)."""
        spend(2 * self.n * self.m)
        closed, adjugate = self.A - self.B * arb_mat(self.m, self.n, gain), self.identity
        misses, slopes = [], []
        for k, due in enumerate(self.desired, 1):
            slopes.append((adjugate * self.B).transpose().entries())
            product = closed * adjugate
            coefficient = -product.trace() / k
            adjugate = product + self.identity * coefficient
            misses.append(coefficient - due)
        return misses, slopes

    def _settles(self, box: list[arb], angles: list[arb], units: list[arb]) -> bool:
        """Newton's shortest steps, with each entry kept in the box as centre + radius·sin(angle)."""
        for _ in range(_NEWTON_STEPS):
            gain = [(x.mid() + x.rad() * angle.sin()).mid() for x, angle in zip(box, angles, strict=True)]
            misses, slopes = self._linearized(gain)
            left = [(miss / unit).mid() for miss, unit in zip(misses, units, strict=True)]
            if all(abs(x) < _SETTLED for x in left):
                return True
            scales = [x.rad() * angle.cos() for x, angle in zip(box, angles, strict=True)]
            J = arb_mat([[*map(mul, row, scales)] for row in slopes])
            J = arb_mat([[x / unit for x in row] for row, unit in zip(J.tolist(), units, strict=True)]).mid()
            # A mode that no gain moves makes the rows dependent.
            damped = J * J.transpose() + self.identity * _FLOOR
            moves = (J.transpose() * damped.solve(arb_mat(self.n, 1, left), algorithm="approx")).entries()
            longest = max(abs(move).mid() for move in moves).max(0.5)
            angles = [(angle - move / (2 * longest)).mid() for angle, move in zip(angles, moves, strict=True)]
        return False

    def meets(self, box: list[arb]) -> bool:
        _, slopes = self._linearized(box)
        at_centre, _ = self._linearized([x.mid() for x in box])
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


def is_rounded_gain(A: Matrix, B: Matrix, desired: Polynomial, typed: Matrix, tolerance: Tolerance) -> bool:
    """A true rounding passes. Error carried through the working must not show in the polynomial either."""
    search, largest = _Search(A, B, desired), Scale.of(typed.entries).largest
    box = [_stands_for(x, largest, tolerance) for x in typed.entries]
    if search.meets(box):
        return True
    if not tolerance.carried or not any(map(has_decimal, typed.entries)):
        return False
    own = (A - B @ typed.map(spelled)).characteristic()
    is_close = all(
        size(mine - due) <= tolerance.allowed(size(due)) * tolerance.carried
        for mine, due in zip(own.coefficients, desired.coefficients, strict=True)
    )
    room = [tolerance.allowed(size(x)) * tolerance.carried if has_decimal(x) else 0 for x in typed.entries]
    wider = [own.union(arb(own.mid(), radius)) for own, radius in zip(box, room, strict=True)]
    return is_close and search.meets(wider) and _is_as_stable(own, desired, tolerance)


def _is_as_stable(own: Polynomial, desired: Polynomial, tolerance: Tolerance) -> bool:
    return tolerance.coarse or has_decaying_roots(own, tolerance.discrete) == has_decaying_roots(
        desired, tolerance.discrete
    )


def keeps_stability(A: Matrix, B: Matrix, typed: Matrix, key: Matrix, compare: Comparer) -> bool:
    """For a gain that is close to the only right one: whether its error leaves the loop as stable."""
    if compare.tolerance is None or Comparer(compare.tolerance.without_allowance()).equal(typed, key):
        return True
    own, desired = ((A - B @ K.map(spelled).map(real_part)).characteristic() for K in (typed, key))
    return _is_as_stable(own, desired, compare.tolerance)
