"""Whether a gain in decimals stands for a right one, where many are right.

Its own poles cannot tell: rounding a gain to three digits can move a triple pole by a tenth. So a right
gain is sought within the box that the numerals allow.
"""

from flint import arb, arb_mat

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.hurwitz import has_decaying_roots
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import has_decimal, spelled
from ltigrade.algebra.numbers.scalars import ball, real_part
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.rounding.box import BoxSearch, box_of, real_midpoints
from ltigrade.grading.rounding.tolerance import Tolerance, size


class _Search(BoxSearch):
    def __init__(self, A: Matrix, B: Matrix, desired: Polynomial) -> None:
        self.A, self.B, self.n, self.m = real_midpoints(A), real_midpoints(B), B.height, B.width
        self.desired = [ball(c).real for c in desired.coefficients[-2::-1]]
        self.identity = real_midpoints(Matrix.identity(self.n))

    def linearized(self, point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        """By how much each coefficient misses, and its slopes in the gain's entries (Faddeev–LeVerrier)."""
        spend(2 * self.n * self.m)
        closed, adjugate = self.A - self.B * arb_mat(self.m, self.n, point), self.identity
        misses, slopes = [], []
        for k, due in enumerate(self.desired, 1):
            slopes.append((adjugate * self.B).transpose().entries())
            product = closed * adjugate
            coefficient = -product.trace() / k
            adjugate = product + self.identity * coefficient
            misses.append(coefficient - due)
        return misses, slopes


def is_rounded_gain(A: Matrix, B: Matrix, desired: Polynomial, typed: Matrix, tolerance: Tolerance) -> bool:
    """A true rounding passes. Error carried through the working must not show in the polynomial either."""
    search, box = _Search(A, B, desired), box_of(typed, tolerance)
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
