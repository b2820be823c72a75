"""The decomposition, against cases whose answers are known and against evaluation on a grid."""

import random
from itertools import product

import pytest
from flint import fmpq, fmpq_poly

from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.numbers.assumptions import ring_of
from ltigrade.algebra.regions.cells import Cylinders
from ltigrade.algebra.regions.predicates import NULL, SIGNS, every, some, with_sign
from ltigrade.algebra.regions.reals import ascending, between, real_roots, sign_at
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.regions.search import example
from ltigrade.algebra.regions.simplest import simplest
from ltigrade.errors import PastLimit

x, y, z = ring_of("xyz").gens()


def holding(*conditions):
    return every(with_sign(polynomial, SIGNS[sign]) for polynomial, sign in conditions)


def largest_root(*coefficients):
    return max(real_roots(fmpq_poly(list(coefficients))), key=ascending)


def test_signs_at_irrational_points_are_exact():
    sample = {0: largest_root(-2, 0, 1), 1: largest_root(-8, 0, 1), 2: largest_root(-3, 0, 1)}
    tiny = fmpq(1, 10**200)
    assert [sign_at(x * y - 4 + shift, sample) for shift in (-tiny, 0, tiny)] == [-1, 0, 1]
    assert sign_at(x * z - y, sample) == -1


def test_between_gives_the_simplest_fraction():
    root = largest_root(-2, 0, 1)
    pairs = [(None, None), (fmpq(0), None), (None, fmpq(-3)), (fmpq(0), fmpq(1)), (root, fmpq(3, 2))]
    assert [between(*pair) for pair in pairs] == [0, 1, -4, fmpq(1, 2), fmpq(10, 7)]


@pytest.mark.parametrize(
    ("conditions", "exists"),
    [
        ([(x**2 + y**2 - 1, "<="), ((x + y) ** 2 - 2, ">=")], True),  # two points of contact
        ([(x**2 + y**2 - 1, "<"), ((x + y) ** 2 - 2, ">=")], False),
        ([((x**2 - 2) ** 2 + (y**3 - x) ** 2, "<=")], True),  # isolated points
        ([((x**2 - 2) ** 2 + (y**3 - x) ** 2, "<="), (x * y, "<")], False),
        ([(x * y - 1, "="), (x**2, "<=")], False),  # an asymptote
        ([(y**2 - x**3 + x**2, "="), (2 * x - 1, "<")], True),
        ([(x**2 + y**2 + z**2 - 1, "<="), ((x + y + z) ** 2 - 3, ">=")], True),
        ([(x**2 + y**2 + z**2 - 1, "<="), ((x + y + z) ** 2 - 3, ">")], False),
        ([(x * z - y, "="), (x, "="), (z - 7, ">")], True),  # it vanishes along a whole line
    ],
)
def test_cells_of_every_dimension_are_found(conditions, exists):
    sample = example(holding(*conditions))
    assert (sample is not None) == exists
    assert sample is None or all(sign_at(p, sample) in SIGNS[sign] for p, sign in conditions)


def random_polynomial(rng, letters):
    terms = [1, *letters, *(a * b for a, b in product(letters, repeat=2))]
    return sum((rng.randint(-2, 2) * term for term in rng.sample(terms, 3)), 0 * x)


@pytest.mark.parametrize(
    ("letters", "count"), [((x,), 40), ((x, y), 25), ((x, y, z), 4)], ids=["1", "2", "3"]
)
def test_no_pattern_on_a_grid_is_missed_and_simplifying_changes_nothing(letters, count):
    rng, line = random.Random(len(letters)), [fmpq(n, 2) for n in range(-4, 5)]
    grid = [dict(enumerate(point)) for point in product(line, repeat=len(letters))]
    for _ in range(count):
        conditions = [(random_polynomial(rng, letters), rng.choice(list(SIGNS))) for _ in range(4)]
        allowed, predicate = holding(conditions[0]), holding(*conditions[1:3]) | holding(conditions[3])
        boundaries = (predicate & allowed).boundaries()
        found = {tuple(map(cell.sides.get, boundaries)) for cell in Cylinders(boundaries).cells()}
        simple = simplest(Region(("x", "y", "z"), predicate, allowed))
        for sample in grid:
            assert tuple(boundary.side(sample) for boundary in boundaries) in found
            assumed, a, b, c = (sign_at(p, sample) in SIGNS[sign] for p, sign in conditions)
            assert not assumed or simple.holds_at(sample) == ((a and b) or c), conditions


def test_work_is_counted():
    curves = some(with_sign(x**n + y ** (n + 1) - n * x * y - 1, NULL) for n in range(2, 12))
    with pytest.raises(PastLimit), work_limit(600_000):
        list(Cylinders(curves.boundaries()).cells())


def test_the_point_in_which_curves_meet_is_named():
    meeting = holding((x - y, "="), (x + y - 2, "="))
    assert simplest(Region(("x", "y", "z"), meeting)) == holding((x - 1, "="), (y - 1, "="))
