"""Whether decimals stand for a solution of some equations, where many solutions are right.

One is sought within the box that the numerals allow, or it is proved that the box holds none.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import compress

from flint import acb, acb_mat, arb, arb_mat

from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import Rounded, has_decimal
from ltigrade.algebra.numbers.scalars import Scalar, as_integer, ball
from ltigrade.errors import Undecided
from ltigrade.grading.rounding.numerals import last_place, required_slack
from ltigrade.grading.rounding.tolerance import Scale, Tolerance, size

_STARTS, _NEWTON_STEPS, _REWEIGHTINGS = 3, 40, 30
_SETTLED = arb(10) ** -15  # of what the box can do to an equation
_DAMPING = arb(10) ** -6  # of the squared miss, for equations that become dependent at a solution
_FLOOR = arb(10) ** -60
_FLOAT_ERROR = arb(10) ** -10


def midpoints(matrix: Matrix) -> acb_mat:
    return acb_mat([[ball(x).mid() for x in row] for row in matrix.rows])


def characteristic_terms(M: acb_mat) -> Iterator[tuple[acb, acb_mat]]:
    """Each coefficient of det(sI - M) after the leading 1, and its slopes in the entries of M.

    By Faddeev–LeVerrier.
    """
    adjugate = identity = M**0
    for k in range(1, M.nrows() + 1):
        product = M * adjugate
        coefficient = -product.trace() / k
        yield coefficient, -adjugate.transpose()
        adjugate = product + identity * coefficient


class UnstableRounding(Undecided):
    """The numerals stand for a right answer, but as they are spelled they put a pole across the boundary."""

    def __init__(self) -> None:
        super().__init__(
            "This may be a rounding of a right answer, but its last places change whether the system is "
            "stable. Give more digits, or exact values."
        )


class Constraints(ABC):
    """Equations in the entries of some typed matrices."""

    @abstractmethod
    def linearized(self, matrices: Sequence[acb_mat]) -> acb_mat:
        """A row for each equation: by how much it misses, and then its slope in each entry."""

    @abstractmethod
    def is_close(self, tolerance: Tolerance) -> bool:
        """Whether the numbers as they are spelled do what is asked, to within the allowance."""

    @abstractmethod
    def is_as_stable(self, tolerance: Tolerance) -> bool:
        """Whether the numbers as they are spelled leave the system as stable as it must be."""

    def excludes(self, matrices: Sequence[acb_mat]) -> bool:
        """Whether some other proof than the equations' shows that these balls hold no solution."""
        return False

    def are_met_by(self, typed: Sequence[Matrix], tolerance: Tolerance) -> bool:
        """A true rounding of a solution passes. Error carried through the working must not show either."""
        is_stable = tolerance.coarse or self.is_as_stable(tolerance)
        may_carry = tolerance.carried and is_stable and self.is_close(tolerance)
        found = _Box(self, typed, tolerance if may_carry else tolerance.without_allowance()).holds_solution()
        if tolerance.carried >= 1 and not tolerance.coarse:  # any other only asks how to explain a verdict
            if found is None:
                raise Undecided("It could not be told whether this rounds a right answer. Give more digits.")
            if found and not is_stable:
                raise UnstableRounding
        return bool(found) and is_stable


def _stands_for(x: Scalar, scale: Scale, tolerance: Tolerance) -> acb:
    """The true values of which an entry is a rounding, with any error that it may carry."""
    value = ball(x).mid()
    if type(x) is not Rounded:
        if not (tolerance.beside_decimals and as_integer(x)):
            return value
        slack = required_slack(abs(value), arb(1), tolerance.options)  # 2 for 1.9998
        return value + (slack if value.real > 0 else -slack)
    most = (scale.largest / 10).max(2 * last_place(scale.largest, tolerance.options))
    room = (tolerance.allowed(size(x)) * tolerance.carried).max(size(x) * _FLOAT_ERROR) * has_decimal(x)
    if has_decimal(x) and size(x) < tolerance.noise(scale):
        room = room.max(2 * size(x))

    def part(slack: arb) -> arb:
        """A real numeral has no slack in its imaginary part, and carries no error there."""
        kept = slack if slack.rad() < most or tolerance.coarse else arb(0)
        return kept.union(arb(0, room)) if slack.rad() > 0 else kept

    return value + acb(part(x.slack.real), part(x.slack.imag))


def _diagonal(entries: Sequence[arb]) -> arb_mat:
    matrix = arb_mat(len(entries), len(entries))
    for n, x in enumerate(entries):
        matrix[n, n] = x
    return matrix


def _multipliers(J: arb_mat, weights: Sequence[arb], misses: arb_mat, damping: arb = _FLOOR) -> arb_mat:
    """The y for which W·Jᵀy is the shortest solution of Jx = misses, where the rows may be dependent."""
    spend(J.nrows() * J.ncols() * (J.nrows() + J.ncols()) // 50)
    normal = J * _diagonal(weights) * J.transpose()
    return (normal + normal**0 * damping).solve(misses, algorithm="approx").mid()


class _Box:
    """Its unknowns are the real and imaginary parts that have room, each scaled to run from -1 to 1."""

    def __init__(self, equations: Constraints, typed: Sequence[Matrix], tolerance: Tolerance) -> None:
        self.equations, self.shapes = equations, [matrix.shape for matrix in typed]
        entries = [_stands_for(x, Scale.of(m.entries), tolerance) for m in typed for x in m.entries]
        self.centre = [x.mid() for x in entries]
        self.axes = [
            (n, axis)
            for n, x in enumerate(entries)
            for axis in (acb(x.real.rad()), acb(0, x.imag.rad()))
            if axis != 0
        ]
        rows = self._all_rows([arb(0, 1)] * len(self.axes))
        self.is_live = [not all(x.is_zero() for x in row) for row in rows]
        # Balls that hold the slopes throughout the box, and so the most by which it can move each equation.
        self.slopes = [row[1:] for row in compress(rows, self.is_live)]
        self.reaches = [sum(map(abs, row), _FLOOR).upper() for row in self.slopes]
        self.scaled = _diagonal([1 / reach for reach in self.reaches])

    def _matrices(self, unknowns: Sequence[arb]) -> list[acb_mat]:
        point = list(self.centre)
        for (n, axis), unknown in zip(self.axes, unknowns, strict=True):
            point[n] += axis * unknown
        entries = iter(point)
        return [acb_mat(i, j, [next(entries) for _ in range(i * j)]) for i, j in self.shapes]

    def _all_rows(self, unknowns: Sequence[arb]) -> list[list[arb]]:
        """Of the real equations: the miss, and then the slope in each unknown."""
        table = self.equations.linearized(self._matrices(unknowns))
        spend(table.nrows() * table.ncols() // 4)
        rows = [[row[0], *(row[n + 1] * axis for n, axis in self.axes)] for row in table.tolist()]
        return [*([x.real for x in row] for row in rows), *([x.imag for x in row] for row in rows)]

    def _rows(self, unknowns: Sequence[arb]) -> list[list[arb]]:
        return [*compress(self._all_rows(unknowns), self.is_live)]

    def holds_solution(self) -> bool | None:
        """None if one is neither found nor ruled out."""
        if self._is_ruled_out() or self.equations.excludes(self._matrices([arb(0, 1)] * len(self.axes))):
            return False
        starts = ([arb(turn * (k + 1) ** 2).sin() for k in range(len(self.axes))] for turn in range(_STARTS))
        return any(map(self._settles, starts)) or None

    def _is_ruled_out(self) -> bool:
        """Whether some combination of the equations misses by more than the box can move it.

        The combination is found by reweighted least squares, and then tested in balls.
        """
        centre = self._rows([arb(0)] * len(self.axes))
        if any(abs(row[0]) > reach for row, reach in zip(centre, self.reaches, strict=True)):
            return True
        # What the slopes vary over the box is one more unknown for each equation. On the way out from the
        # centre, they have varied by half as much on average.
        bends = [
            sum((abs(x - own) for x, own in zip(row, at_centre[1:], strict=True)), _FLOOR).upper() / 2
            for row, at_centre in zip(self.slopes, centre, strict=True)
        ]
        misses = self.scaled * arb_mat([row[:1] for row in centre])
        widened = zip(centre, _diagonal(bends).tolist(), strict=True)
        J = self.scaled * arb_mat([row[1:] + bend for row, bend in widened])
        weights = [arb(1)] * J.ncols()
        for _ in range(_REWEIGHTINGS):
            y = _multipliers(J, weights, misses).transpose()
            pulls = [abs(x) for x in (y * J).entries()]
            if abs((y * misses)[0, 0]) > (total := sum(pulls, _FLOOR)):
                return True
            if all(pull * weight < 1 for pull, weight in zip(pulls, weights, strict=True)):
                break  # the linearized equations have a solution in the box
            weights = [(total / (pull + total * _SETTLED)).mid() for pull in pulls]
        return False

    def _settles(self, angles: list[arb]) -> bool:
        """Newton's shortest steps, with each unknown kept in the box as the sine of an angle."""
        for _ in range(_NEWTON_STEPS):
            rows = self._rows([angle.sin().mid() for angle in angles])
            misses = (self.scaled * arb_mat([row[:1] for row in rows])).mid()
            if all(abs(x) < _SETTLED for x in misses.entries()):
                return True
            J = (
                self.scaled * arb_mat([row[1:] for row in rows]) * _diagonal([x.cos() for x in angles])
            ).mid()
            damping = (misses.transpose() * misses)[0, 0] * _DAMPING + _FLOOR
            moves = (J.transpose() * _multipliers(J, [arb(1)] * len(angles), misses, damping)).entries()
            longest = max(abs(move).mid() for move in moves).max(0.5)
            angles = [(angle - move / (2 * longest)).mid() for angle, move in zip(angles, moves, strict=True)]
        return False
