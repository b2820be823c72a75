import sympy as sp

from ltigrade.algebra.forms.polynomial import Polynomial, series_quotient
from tests.algebra.oracles import Samples, in_sympy, seeds, x


@seeds
def test_arithmetic(seed):
    draw = Samples(seed)
    p, q, shared = draw.polynomial(4), draw.polynomial(seed % 5), draw.polynomial(2)
    P, Q, S = map(in_sympy, (p, q, shared))
    assert list(map(in_sympy, (p + q, p - q, p * q, *divmod(p, q)))) == [P + Q, P - Q, P * Q, *P.div(Q)]
    assert in_sympy((p * shared).gcd(q * shared)) == (P * S).gcd(Q * S).monic()
    assert in_sympy(p.derivative()) == P.diff()
    assert (p - p).degree == -1
    assert in_sympy(p.gcd(p - p)) == P.monic()


@seeds
def test_values_and_taylor_coefficients(seed):
    draw = Samples(seed)
    p, centre = draw.polynomial(3), draw.number()
    due = in_sympy(p).shift(in_sympy(centre)).all_coeffs()[::-1]
    assert in_sympy(p(centre)) == due[0]
    assert list(map(in_sympy, p.taylor(centre, 5))) == [*due, 0]
    assert in_sympy(Polynomial.with_roots([centre] * 2)) == sp.Poly(x - in_sympy(centre), domain="QQ_I") ** 2


@seeds
def test_a_quotient_of_series_times_the_divisor_starts_as_the_dividend(seed):
    draw = Samples(seed)
    top, bottom = draw.polynomial(3), draw.polynomial(3)
    quotient = Polynomial(series_quotient(top.coefficients, bottom.coefficients))
    assert (in_sympy(quotient) * in_sympy(bottom)).all_coeffs()[-4:] == in_sympy(top).all_coeffs()
