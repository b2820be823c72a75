from random import Random

import numpy as np
import pytest
import sympy

from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.grading.rounding.vectors import independent, is_rounded, nearest_solution
from tests.grading.typed import THREE_DIGITS, columns, invertible, matrix, whole_numbers

TOLERANCE = THREE_DIGITS.tolerance


def array(of):
    return np.array([to_complex(x) for x in of.entries])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("homogeneous", [True, False])
def test_a_rounded_solution_leads_back_to_a_true_one(seed, homogeneous):
    random = Random(seed)
    basis = invertible(random, 4)
    system = basis.inv()[:2, :]
    null, outside = basis[:, 2] * sympy.sqrt(2) + basis[:, 3] * sympy.pi, basis[:, 0]
    true = null if homogeneous else null + basis[:, 1] / 7
    right = None if homogeneous else matrix([0, sympy.Rational(1, 7)])

    def nearest(vector, digits, tolerance=TOLERANCE):
        return nearest_solution(matrix(system), matrix(vector, digits), right, tolerance)

    assert nearest(true, None, tolerance=None) == matrix(true)
    found = array(nearest(true, 4))
    assert np.array(system, float) @ found == pytest.approx([0, 0 if homogeneous else 1 / 7], abs=1e-12)
    assert found == pytest.approx(np.array(true, float).ravel(), rel=5e-3, abs=1e-3)
    assert nearest(true, 4, tolerance=None) is None
    assert nearest(true + 5 * outside, 4) is None
    assert nearest(true + outside / 10**6, None) is None


@pytest.mark.parametrize(("last", "accepted"), [(0.333, True), (0.36, False)])
@pytest.mark.parametrize("scale", [1e-6, 1.0, 1e6])
def test_the_length_of_a_null_vector_does_not_matter(last, accepted, scale):
    typed = matrix([scale, last * scale], 3)
    assert (nearest_solution(matrix([[1, -3]]), typed, None, TOLERANCE) is not None) == accepted


def test_a_tiny_entry_may_be_a_true_zero_or_a_true_value():
    typed = matrix([1, 3.33e-6], 3)
    for row, true in [([0, 1], 0), ([1, -300_000], 1 / 300_000)]:
        nearest = nearest_solution(matrix([row]), typed, None, TOLERANCE)
        assert array(nearest) == pytest.approx([1, true], rel=2e-3)


def test_complex_vectors_are_projected_with_the_conjugate():
    typed = matrix([0.707, 0.708 * sympy.I], 3)
    x, y = array(nearest_solution(matrix([[1, sympy.I]]), typed, None, TOLERANCE))
    assert (x, y) == (pytest.approx(0.7075, abs=1e-3), pytest.approx(1j * x))


@pytest.mark.parametrize("seed", range(30))
def test_independence_is_full_column_rank(seed):
    drawn = whole_numbers(Random(seed), 3, 2 + seed % 2, size=1)
    assert independent(columns(drawn), None) == (drawn.rank() == drawn.cols)


def test_rounding_does_not_make_vectors_independent():
    twice = [matrix([1, 0.333], 3), matrix([3, 1], 3)]
    assert independent(twice, None)
    assert not independent(twice, TOLERANCE)
    assert independent([twice[0], matrix([3, 1.2], 3)], TOLERANCE)
    assert is_rounded(twice[0])
    assert not is_rounded(matrix([3, 1]))
