from operator import add, mul, sub

import pytest
from flint import fmpq

from ltigrade.algebra.forms.modes import OutsideFamily, convolve_fractions
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.numbers.domain import NUMERIC
from ltigrade.algebra.numbers.scalars import ONE, ZERO
from tests.algebra.oracles import Samples, assert_near, floats, function_of, seeds

families = pytest.mark.parametrize("family", [Signal, Sequence])


@seeds
@families
def test_arithmetic_is_pointwise(family, seed):
    draw = Samples(seed)
    first, second = draw.terms(), draw.terms()
    f, g = family.of(first) * family.step(ONE), family.of(second) * (1 + family.step(fmpq(3)))
    for n in range(5):
        a, b = function_of(first, family)(n) * (n >= 1), function_of(second, family)(n) * (1 + (n >= 3))
        for operation in (add, sub, mul):
            assert_near(operation(f, g).at(fmpq(n)), operation(a, b))
        assert_near(f.conjugate().at(fmpq(n)), a.conjugate())
    assert f + g - f == g != f


@families
def test_equal_rates_of_different_kinds_are_collected(family):
    root = NUMERIC.sqrt(fmpq(2))
    assert family.of([(root * root, 1, ONE), (fmpq(2), 1, -ONE)]).is_zero()
    assert not family.of([(2 + fmpq(1, 10**40), 1, ONE), (fmpq(2), 1, -ONE)]).is_zero()


@families
def test_an_impulse_sifts(family):
    square, impulse = family.variable() * family.variable(), family.impulse(fmpq(3))
    assert square * impulse == impulse * square == impulse * 9


@families
def test_only_a_single_mode_has_a_reciprocal(family):
    mode = family.of([(fmpq(3), 0, fmpq(5))])
    assert (2 / mode * mode).constant() == 2
    for other in (mode + 1, family.variable(), mode * family.step(ONE)):
        with pytest.raises(OutsideFamily):
            1 / other
    with pytest.raises(ZeroDivisionError):
        1 / family.lift(ZERO)


@seeds
def test_convolved_fractions_add_up_to_the_product(seed):
    def total(fractions):
        return sum(floats(c) / (3 - floats(pole)) ** (order + 1) for pole, order, c in fractions)

    draw = Samples(seed)
    first, second = draw.terms(), draw.terms()
    assert total(convolve_fractions(first, second)) == pytest.approx(total(first) * total(second))
