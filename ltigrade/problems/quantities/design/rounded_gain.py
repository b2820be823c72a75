"""Whether a gain in decimals stands for a right one.

Its own poles cannot tell: rounding a gain to three digits can move a triple pole by a tenth.
"""

from collections.abc import Sequence

from flint import acb_mat

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.hurwitz import has_decaying_roots
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import ball, real_part
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.rounding.box import Constraints, characteristic_terms, midpoints
from ltigrade.grading.rounding.tolerance import Tolerance, size


def _loop_polynomial(A: Matrix, B: Matrix, K: Matrix) -> Polynomial:
    return (A - B @ K.map(spelled).map(real_part)).characteristic()


def _are_as_stable(own: Polynomial, desired: Polynomial, tolerance: Tolerance) -> bool:
    return has_decaying_roots(own, tolerance.discrete) == has_decaying_roots(desired, tolerance.discrete)


class _Placing(Constraints):
    """det(sI - A + BK) is the desired polynomial."""

    def __init__(self, A: Matrix, B: Matrix, desired: Polynomial, typed: Matrix) -> None:
        self.A, self.B, self.desired = midpoints(A), midpoints(B), desired
        self.own = _loop_polynomial(A, B, typed)

    def linearized(self, matrices: Sequence[acb_mat]) -> acb_mat:
        terms, back = characteristic_terms(self.A - self.B * matrices[0]), -self.B.transpose()
        return acb_mat(
            [
                [coefficient - ball(due), *(back * slopes).entries()]
                for (coefficient, slopes), due in zip(terms, self.desired.coefficients[-2::-1], strict=True)
            ]
        )

    def is_close(self, tolerance: Tolerance) -> bool:
        return _are_as_stable(self.own, self.desired, tolerance) and all(
            size(mine - due) <= tolerance.allowed(size(due)) * tolerance.carried
            for mine, due in zip(self.own.coefficients, self.desired.coefficients, strict=True)
        )

    def is_as_stable(self, tolerance: Tolerance) -> bool:
        """Rounding cannot be asked to keep a pole exactly on the boundary."""
        is_stable, must_be = (has_decaying_roots(p, tolerance.discrete) for p in (self.own, self.desired))
        return is_stable or not must_be


def is_rounded_gain(A: Matrix, B: Matrix, desired: Polynomial, typed: Matrix, tolerance: Tolerance) -> bool:
    """Where many gains are right."""
    return _Placing(A, B, desired, typed).are_met_by([typed], tolerance)


def keeps_stability(A: Matrix, B: Matrix, typed: Matrix, key: Matrix, compare: Comparer) -> bool:
    """For a gain that is close to the only right one: whether its error leaves the loop as stable."""
    tolerance = compare.tolerance
    if tolerance is None or tolerance.coarse or Comparer(tolerance.without_allowance()).equal(typed, key):
        return True
    return _are_as_stable(_loop_polynomial(A, B, typed), _loop_polynomial(A, B, key), tolerance)
