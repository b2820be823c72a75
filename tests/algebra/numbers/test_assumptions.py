from itertools import product
from random import Random

import pytest
from flint import fmpq

from ltigrade.algebra.numbers.assumptions import Assumptions, Condition, ring_of

a, d = ring_of("ad").gens()
GRID = list(
    product(
        [fmpq(n, 2) + fmpq(1, 97) for n in range(-14, 15)], [fmpq(n, 2) + fmpq(1, 89) for n in range(-14, 15)]
    )
)


def drawn(random):
    pick = random.choice
    return pick([a, d, a + d, a - d, a * d, a * a]) - pick([-3, -1, 0, 0, 2])


def signs(polynomials, point):
    return tuple(p(*point) > 0 for p in polynomials)


@pytest.mark.parametrize("seed", range(40))
def test_against_a_grid(seed):
    random = Random(seed)
    bound, polynomials = drawn(random), [drawn(random), drawn(random)]
    assumed = Assumptions("ad", [Condition(bound, frozenset({1}))])
    allowed = [point for point in GRID if bound(*point) > 0]
    points = [*assumed.probes, *assumed.covering(polynomials)]
    assert all(bound(*point) > 0 for point in points)
    assert {signs(polynomials, point) for point in allowed} <= {signs(polynomials, point) for point in points}
    for polynomial in (*polynomials, bound * -2):
        if (proved := assumed.sign(polynomial)) is not None:
            assert all(polynomial(*point) * proved > 0 for point in allowed)
    assert assumed.sign(bound * -2) == -1
