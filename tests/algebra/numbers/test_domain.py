import mpmath
import pytest
from flint import fmpq

from ltigrade.algebra.numbers.domain import CLOSED_FORM, NUMERIC, floor, known_sign
from ltigrade.algebra.numbers.parameters import PROBES, probe
from ltigrade.algebra.numbers.scalars import IMAGINARY, ZERO, ball, gaussian
from ltigrade.algebra.numbers.symbolic import parameter
from ltigrade.algebra.values import has_balls
from ltigrade.errors import PastLimit
from tests.algebra.oracles import assert_near, floats

domains = pytest.mark.parametrize("domain", [NUMERIC, CLOSED_FORM], ids=["numeric", "closed"])
REAL = [fmpq(1), fmpq(-1), fmpq(9, 4), fmpq(-12, 5), fmpq(1, 2), fmpq(-4)]
COMPLEX = [gaussian(fmpq(a), fmpq(b)) for a, b in [(3, 4), (-3, -4), (-1, 1), (1, -2)]]
COMPLEX += [IMAGINARY / 2, -IMAGINARY / 2]
a, b, m = map(parameter, ("a", "p", "m"))


@domains
@pytest.mark.parametrize("name", ["exp", "sin", "cos", "log", "sqrt", "atan", "asin", "modulus", "angle"])
def test_principal_values_are_those_of_mpmath(domain, name):
    oracle = {"modulus": abs, "angle": mpmath.arg}.get(name) or getattr(mpmath, name)
    root = domain.sqrt(fmpq(3))
    for x in (*REAL, *COMPLEX, root, -1 / root, 1 - root, ball(fmpq(-2, 3))):
        assert_near(getattr(domain, name)(x), oracle(floats(x)))


@domains
def test_powers(domain):
    for base in (*REAL, *COMPLEX):
        for exponent in (fmpq(-3), fmpq(3, 2), fmpq(-1, 2), fmpq(2, 3), 1 + IMAGINARY):
            assert_near(domain.power(base, exponent), mpmath.power(floats(base), floats(exponent)))
    assert_near(domain.cube_root(fmpq(-8)), -2)


@pytest.mark.parametrize("name", ["sin", "cos"])
def test_special_angles_have_closed_forms(name):
    for n in range(-26, 27):
        value = getattr(CLOSED_FORM, name)(CLOSED_FORM.pi() * fmpq(n, 12))
        assert_near(value, getattr(mpmath, name)(mpmath.pi * n / 12))
        assert not has_balls(value)
        assert (name in repr(value)) == (n % 2 != 0 and n % 3 != 0)


def test_noise_does_not_cross_the_branch_cut():
    assert_near(NUMERIC.log(NUMERIC.exp(-IMAGINARY * NUMERIC.pi())), mpmath.pi * 1j)


def test_a_root_is_principal_for_either_sign_of_a_parameter():
    root = CLOSED_FORM.sqrt(8 * a * a * m / (b * b))
    for index in range(PROBES):
        due = 8 * probe("a", index) ** 2 * probe("m", index) / probe("p", index) ** 2
        assert_near(root.ball(index), float(due) ** 0.5)


@domains
def test_where_there_is_no_value(domain):
    for undefined in (lambda: domain.log(ZERO), lambda: domain.power(ZERO, fmpq(-1, 3))):
        with pytest.raises(ZeroDivisionError):
            undefined()
    with pytest.raises(PastLimit):
        domain.exp(fmpq(12_000))


def test_the_floor_of_a_ball_on_a_whole_number():
    root = NUMERIC.sqrt(fmpq(2))
    assert [floats(floor(x)) for x in (root * root, -root, fmpq(-1, 2))] == [2, -2, -1]


@pytest.mark.parametrize(
    ("value", "sign"),
    [
        (a + 50, None),
        (a * b, None),
        (m - 1, None),
        (a * a + 1, 1),
        (-m / (m + 2), -1),
        (CLOSED_FORM.exp(a) * m, 1),
    ],
    ids=str,
)
def test_a_sign_is_known_only_if_it_holds_for_all_parameters(value, sign):
    assert known_sign(value) == sign
