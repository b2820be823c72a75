"""Rational functions at one number, where a check needs no algebra."""

from collections.abc import Iterator
from itertools import count

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import is_zero
from ltigrade.algebra.spectrum import Spectrum


def sample_points(spectrum: Spectrum, functions: Matrix) -> Iterator[fmpq]:
    """Small whole numbers that are no eigenvalue, and no pole of the functions."""
    denominators = [spectrum.characteristic, *(entry.denominator for entry in functions.entries)]
    points = (fmpq(n * side) for n in count(1) for side in (1, -1))
    return filter(lambda point: not any(is_zero(q(point)) for q in denominators), points)


def sample_point(spectrum: Spectrum, functions: Matrix) -> fmpq:
    return next(sample_points(spectrum, functions))


def values_at(functions: Matrix, point: fmpq) -> Matrix:
    return functions.map(lambda entry: entry.at(point))
