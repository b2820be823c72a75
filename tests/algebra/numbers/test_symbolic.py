from operator import add, mul, sub, truediv
from random import Random

import pytest
from flint import fmpq

from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.parameters import probe
from ltigrade.algebra.numbers.scalars import IMAGINARY, ONE, conjugate
from ltigrade.algebra.numbers.symbolic import NoClosedForm, common_denominator, content, parameter
from tests.algebra.oracles import assert_near, seeds

a, m = parameter("a"), parameter("m")
two, three, six = (CLOSED_FORM.sqrt(fmpq(n)) for n in (2, 3, 6))
A, M = float(probe("a")), float(probe("m"))
LEAVES = [
    (a, A),
    (m + 2, M + 2),
    (two, 2**0.5),
    (1 + three, 1 + 3**0.5),
    (IMAGINARY - 2, 1j - 2),
    (CLOSED_FORM.sqrt(a * a + 1), (A * A + 1) ** 0.5),
    (CLOSED_FORM.sqrt(2 + two), (2 + 2**0.5) ** 0.5),
]


@seeds
def test_arithmetic_agrees_with_floating_point(seed):
    draw = Random(seed)
    value, due = fmpq(3, 7), 3 / 7
    for operation in draw.sample([add, sub, mul, truediv] * 2, 6):
        leaf, number = draw.choice(LEAVES)
        value, due = operation(leaf, value), operation(number, due)
        assert_near(value, due)
        assert_near(conjugate(value), due.conjugate())


def test_identities_end_in_exact_rationals():
    sine, cosine = CLOSED_FORM.sin(a), CLOSED_FORM.cos(a)
    assert two * three / six == 1
    assert 1 / (two - 1) - two == 1
    assert (a * a - m * m) / (a - m) - a - m == 0
    assert sine * sine + cosine * cosine - 1 == 0
    assert sine * sine + cosine * cosine - 1 + fmpq(1, 10**40) != 0
    assert sine * (a - probe("a")) != 0


def test_a_value_with_a_parameter_is_no_constant():
    with pytest.raises(NoClosedForm):
        CLOSED_FORM.exp(a).constant()


def test_denominators_and_content():
    assert common_denominator([1 / a, m / (a * (m + 1)), ONE]) / (a * (m + 1)) == 1
    assert content([fmpq(4, 3), 6 * a + 10 * two, 8 * IMAGINARY]) == fmpq(2, 3)
