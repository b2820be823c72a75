"""Whether the roots of a polynomial lie in the region of stability, without finding them."""

from functools import reduce
from operator import mul

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_real, real_part, sign


def _to_half_plane(p: Polynomial) -> Polynomial:
    """(1 - w)ⁿ·p((1 + w)/(1 - w)), which takes roots inside the unit circle to the left half-plane."""
    up, down = Polynomial([ONE, ONE]), Polynomial([ONE, -ONE])
    terms = (
        reduce(mul, [up] * k + [down] * (p.degree - k), Polynomial([c])) for k, c in enumerate(p.coefficients)
    )
    return sum(terms, Polynomial())


def stability_margins(p: Polynomial, discrete: bool) -> list[Scalar]:
    """All are positive exactly when every root gives a decaying mode (Liénard–Chipart)."""
    p = p.monic()
    if not all(map(is_real, p.coefficients)):
        p = (p * p.conjugate()).map(real_part)
    n, q = p.degree, _to_half_plane(p) if discrete else p
    falling = [q.coefficient(n - k) for k in range(n + 1)]

    def minor(size: int) -> Scalar:
        places = [[2 * j - i + 1 for j in range(size)] for i in range(size)]
        return Matrix([falling[k] if 0 <= k <= n else ZERO for k in row] for row in places).determinant()

    return [*falling[not discrete :], *map(minor, range(n - 1, 1, -2))]


def has_decaying_roots(p: Polynomial, discrete: bool) -> bool:
    return all(sign(margin) > 0 for margin in stability_margins(p, discrete))
