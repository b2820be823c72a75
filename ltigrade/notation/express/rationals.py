"""Polynomials, and rational functions with their denominators in factors."""

from flint import acb, fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import factors
from ltigrade.algebra.numbers.rounded import Rounded
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero, textbook_order, whole_power
from ltigrade.algebra.numbers.symbolic import common_denominator, content
from ltigrade.notation.express.decimals import decimals_in_force
from ltigrade.notation.express.numbers import summands
from ltigrade.notation.express.summands import Factors, Summand, bracketed, raised, times, total
from ltigrade.notation.tree import Node


def _terms(polynomial: Polynomial, variable: Node) -> list[Summand]:
    return [
        summand
        for power in range(polynomial.degree, -1, -1)
        for summand in times(summands(polynomial.coefficients[power]), raised(variable, power))
    ]


def express_polynomial(polynomial: Polynomial, variable: Node) -> Node:
    return total(_terms(polynomial, variable))


def _is_numeric(polynomial: Polynomial) -> bool:
    return any(type(c) in (acb, Rounded) for c in polynomial.coefficients)


def _ordered_factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """The bare variable first, then by degree and by root."""
    if polynomial.degree < 2 or _is_numeric(polynomial):
        return [(polynomial.monic(), 1)] if polynomial.degree > 0 else []

    def order(pair: tuple[Polynomial, int]) -> tuple[object, ...]:
        constant = pair[0].coefficients[0]
        return not is_zero(constant), pair[0].degree, textbook_order(-constant)

    return sorted(factors(polynomial), key=order)


def _powers(pairs: list[tuple[Polynomial, int]], variable: Node) -> Factors:
    return tuple(
        node for factor, power in pairs for node in raised(express_polynomial(factor, variable), power)
    )


def express_factors(polynomial: Polynomial, variable: Node) -> Node:
    if polynomial.degree < 1:
        return express_polynomial(polynomial, variable)
    return total(times(summands(polynomial.leading), _powers(_ordered_factors(polynomial), variable)))


def _clearing(polynomial: Polynomial) -> Scalar:
    """The simplest factor that leaves no fraction in any coefficient."""
    if _is_numeric(polynomial):
        return ONE
    scale = common_denominator(polynomial.coefficients)
    if decimals_in_force():
        return scale
    return scale * fmpq(content(polynomial.scaled(scale).coefficients).q)


def express_rational(value: Rational, variable: Node) -> Node:
    if value.denominator.degree < 1 or value.is_zero():
        return express_polynomial(value.numerator, variable)
    top, bottom = value.numerator, []
    for factor, power in _ordered_factors(value.denominator):
        scale = _clearing(factor)
        bottom.append((factor.scaled(scale), power))
        top = top.scaled(whole_power(scale, power))
    scale = _clearing(top)
    lowest = next(power for power, c in enumerate(top.coefficients) if not is_zero(c))
    terms = _terms(Polynomial(top.scaled(scale).coefficients[lowest:]), variable)
    inner, (divisor,) = bracketed(terms), times(summands(scale), _powers(bottom, variable))
    bare = raised(variable, lowest)
    above = bare + inner.above if len(terms) > 1 else inner.above + inner.after + bare
    below = inner.below + divisor.above + divisor.after
    return Summand(inner.weight / divisor.weight, above + divisor.below, below).node()
