import pytest
from flint import acb, fmpq

from ltigrade.algebra.elementary import Elementary
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import IMAGINARY, ONE
from ltigrade.algebra.values import as_constant, has_balls, is_real_valued

t, s = Signal.variable(), Rational.variable()
PLACES = {
    "rate": lambda x: Signal.of([(x, 0, ONE)]),
    "coefficient": lambda x: t * x,
    "impulse": lambda x: Signal.impulse(ONE) * x,
    "late term": lambda x: Signal.step(ONE) * x,
    "numerator": lambda x: s + x,
    "denominator": lambda x: 1 / (s + x),
    "list of matrices": lambda x: [Matrix([[ONE, x]])],
}


@pytest.mark.parametrize("place", PLACES)
def test_a_number_is_found_wherever_it_lies(place):
    holding = PLACES[place]
    assert (has_balls(holding(acb.pi())), has_balls(holding(fmpq(3)))) == (True, False)
    assert (is_real_valued(holding(acb.pi())), is_real_valued(holding(IMAGINARY))) == (True, False)


def test_conjugate_modes_are_real_together():
    assert is_real_valued(Matrix([[Elementary().apply("sin", [t])]]))


def test_constants():
    assert [as_constant(x) for x in (t - t + 2, s / s, t + 2, 1 / s, Signal.step(ONE))] == [2, 1, *[None] * 3]
