from operator import add, mul, sub, truediv

import pytest

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational, ratio
from ltigrade.algebra.numbers.scalars import ONE, ZERO
from tests.algebra.oracles import Samples, assert_near, exact, floats, in_sympy, seeds


def value(top, bottom, point):
    return complex(in_sympy(top).eval(point)) / complex(in_sympy(bottom).eval(point))


@seeds
def test_arithmetic_ends_in_lowest_terms(seed):
    draw = Samples(seed)
    p, q, r, shared = (draw.polynomial(degree) for degree in (2, 1, 2, 1))
    first, second = ratio(p * r, q * shared * r), ratio(q, r * shared)
    for operation in (add, sub, mul, truediv):
        result = operation(first, second)
        assert_near(result.at(exact(17)), operation(value(p, q * shared, 17), value(q, r * shared, 17)))
        top, bottom = in_sympy(result.numerator), in_sympy(result.denominator)
        assert (top.gcd(bottom).degree(), bottom.LC()) == (0, 1)
    assert ((first + second) - second).denominator == first.denominator


@seeds
def test_partial_fractions_add_up(seed):
    draw = Samples(seed)
    top = draw.polynomial(seed % 9)
    bottom = Polynomial.with_roots([draw.number()] * (1 + seed % 3)) * draw.polynomial(2 + seed % 2)
    whole, fractions = ratio(top, bottom).partial_fractions()
    for point in (7, -9):
        parts = sum(floats(c) / (point - floats(pole)) ** (order + 1) for pole, order, c in fractions)
        assert_near(whole(exact(point)), value(top, bottom, point) - parts)


def test_a_pole_has_no_value():
    with pytest.raises(ZeroDivisionError):
        (ONE / Rational.variable()).at(ZERO)
