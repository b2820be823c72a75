"""Transforms as a solution writes them: over one factored denominator, whose roots are worked out."""

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import factors, roots
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import HALF, is_zero
from ltigrade.algebra.values import as_matrix, has_balls
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Number, PlusMinus, Quotient
from ltigrade.notation.write.printing import split_sign
from ltigrade.problems.models.system import over_common_denominator
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.solution import Block
from ltigrade.problems.solutions.writing import added, equation, minus, times, written


def fraction_node(numerators: Matrix[Rational], denominator: Polynomial, variable: str) -> Node:
    """N/q with q factored, and in front of N if that is a matrix."""
    top = written(numerators, variable)
    if denominator.degree < 1 or numerators.is_zero():
        return top
    bottom = express_factored(denominator, variable)
    if numerators.shape != (1, 1):
        return times(Quotient(Number("1"), bottom), top)
    if isinstance(split_sign(top)[1], Quotient):  # a fraction stays out of the numerator
        return times(top, Quotient(Number("1"), bottom))
    return Quotient(top, bottom)


def transform_node(transform: Rational | Matrix[Rational], variable: str) -> Node:
    return fraction_node(*over_common_denominator(as_matrix(transform)), variable)


def root_blocks(polynomial: Polynomial, variable: str) -> list[Block]:
    """How the roots are found that do not stand in the factors."""
    s, blocks = Name(variable), list[Block]()
    for factor, _ in factors(polynomial):
        if factor.degree < 2:
            continue
        shown, found = express(factor, variable), [root for root, _ in roots(factor, CLOSED_FORM)]
        if factor.degree == 2:
            centre = factor.coefficients[1] * -HALF
            square = added([formula("{x}^2", x=minus(s, centre)), express(factor(centre))])
            both = added([express(centre), PlusMinus(express(found[0] - centre))])
            lead = "The roots of {q}:" if is_zero(centre) else "Complete the square to find the roots of {q}:"
            zero = equation(shown, square, Number("0"))
            blocks += [say(lead, q=shown), show("{zero} => ({s} = {both})", zero=zero, s=s, both=both)]
        elif has_balls(found):
            text = "The roots of {q} have no tidy closed form. They are found numerically."
            blocks.append(say(text, q=shown))
        else:
            blocks.append(say("The roots of {q} follow from solving a quadratic in ${s}^2$.", q=shown, s=s))
    return blocks
