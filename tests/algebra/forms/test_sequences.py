import numpy as np
import pytest
from flint import fmpq

from ltigrade.algebra.forms.sequences import Sequence
from tests.algebra.oracles import Samples, floats, function_of, seeds


def drawn(draw, count):
    """Modes and an impulse, and their first values."""
    terms, moment = draw.terms(), draw.randint(0, 3)
    values = [function_of(terms, Sequence)(k) + 5 * (k == moment) for k in range(count)]
    return Sequence.of(terms) + Sequence.impulse(fmpq(moment)) * 5, values


def first_values(sequence, count):
    return [floats(sequence.at(fmpq(k))) for k in range(count)]


@seeds
def test_the_response_is_the_convolution_one_step_late(seed):
    draw = Samples(seed)
    (h, first), (u, second) = drawn(draw, 7), drawn(draw, 7)
    assert first_values(h.driven_by(u), 8) == pytest.approx([0, *np.convolve(first, second)[:7]])


@seeds
def test_the_z_transform_and_shifts(seed):
    sequence, values = drawn(Samples(seed), 40)
    transform = sum(floats(c) * 6 / (6 - floats(pole)) ** (n + 1) for pole, n, c in sequence.fractions())
    assert transform == pytest.approx(sum(value / 6**k for k, value in enumerate(values)))
    assert Sequence.from_fractions(sequence.fractions()) == sequence
    assert first_values(sequence.advanced(2), 5) == pytest.approx(values[2:7])


@pytest.mark.parametrize("moment", [-1, 0, 2, 2.5])
def test_steps_and_impulses(moment):
    at = fmpq(int(2 * moment), 2)
    assert first_values(Sequence.step(at), 5) == [k >= moment for k in range(5)]
    assert first_values(Sequence.impulse(at), 5) == [k == moment for k in range(5)]
