from operator import add, mul, sub, truediv

import pytest
import sympy as sp
from flint import acb, arb, fmpq

from ltigrade.algebra.numbers import scalars
from ltigrade.algebra.numbers.domain import CLOSED_FORM, NUMERIC
from ltigrade.algebra.numbers.rounded import Rounded
from ltigrade.algebra.numbers.scalars import IMAGINARY, ONE, ZERO, gaussian, is_zero, same, whole_power
from ltigrade.errors import PastLimit, Undecided
from tests.algebra.oracles import Samples, assert_near, in_sympy, seeds

KINDS = [
    (fmpq(-3, 4), -0.75),
    (gaussian(fmpq(2), fmpq(-1, 2)), 2 - 0.5j),
    (NUMERIC.sqrt(fmpq(3)) + IMAGINARY, 3**0.5 + 1j),
    (CLOSED_FORM.sqrt(fmpq(2)) - 3 * IMAGINARY, 2**0.5 - 3j),
    (Rounded(fmpq(13, 10), acb("0 +/- 0.1")), 1.3),
]


@pytest.mark.parametrize("operation", [add, sub, mul, truediv])
def test_kinds_mix(operation):
    for kinds in (KINDS[:4], [*KINDS[:3], KINDS[4]]):  # a typed decimal never meets a closed form
        for a, first in kinds:
            for b, second in [*kinds, (5, 5)]:
                assert_near(operation(a, b), operation(first, second))


@pytest.mark.parametrize(("number", "due"), KINDS)
def test_parts(number, due):
    assert_near(scalars.real_part(number), due.real)
    assert_near(scalars.imaginary_part(number), due.imag)
    assert_near(scalars.conjugate(number), due.conjugate())
    assert_near(scalars.squared_modulus(number), abs(due) ** 2)
    assert scalars.is_real(number) == (due.imag == 0)
    assert scalars.sign(number) == (1 if due.real > 0 else -1)


@seeds
def test_whole_powers_are_exact(seed):
    base = Samples(seed).number()
    for n in (-5, -1, 0, 1, 6, 13):
        assert in_sympy(whole_power(base, n)) == sp.expand(in_sympy(base) ** n)


def test_equal_numbers_of_any_kind_are_the_same_and_close_ones_are_not():
    root = NUMERIC.sqrt(fmpq(2))
    for two in (root * root, CLOSED_FORM.sqrt(fmpq(2)) * root, (1 + IMAGINARY) * (1 - IMAGINARY)):
        assert same(two, fmpq(2))
        assert scalars.as_integer(two) == 2
        assert scalars.bucket(two) == scalars.bucket(fmpq(2))
        assert not same(two, 2 + fmpq(1, 10**80))
        assert scalars.as_integer(two + fmpq(1, 10**80)) is None


def test_a_wide_ball_is_not_taken_for_zero():
    with pytest.raises(Undecided):
        is_zero(acb(arb(0, 1e-30)))


def test_a_ball_around_zero_has_no_reciprocal():
    with pytest.raises(ZeroDivisionError):
        scalars.reciprocal(acb.pi().sin())


@pytest.mark.parametrize("base", [fmpq(10), 10 + IMAGINARY, acb(10)])
def test_powers_stop_at_the_limit_on_digits(base):
    assert not is_zero(whole_power(base, 4900))
    with pytest.raises(PastLimit):
        whole_power(base, 5100)


def test_textbook_order():
    due = [fmpq(2), ZERO, IMAGINARY, -IMAGINARY, 2 * IMAGINARY, -2 * IMAGINARY, -ONE]
    assert sorted(Samples(0).sample(due, len(due)), key=scalars.textbook_order) == due
