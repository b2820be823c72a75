"""A polynomial of a matrix by long division, which needs no eigenvalues."""

from collections.abc import Iterator

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ONE, ZERO
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Items, Node, Number, Power, letters_in, walk
from ltigrade.problems.givens.values import Function
from ltigrade.problems.quantities.eigenstructure.characteristic import polynomial_step
from ltigrade.problems.quantities.transition.methods.interpolation import combined, power_displays
from ltigrade.problems.solutions.prose import show, step
from ltigrade.problems.solutions.solution import Display, Step
from ltigrade.problems.solutions.writing import chain, combination, equation, in_lines, numbered, power_symbol
from ltigrade.problems.types.matrix_functions.given_function import value_at


def as_dividend(f: Function, size: int) -> Polynomial | None:
    """f, where it is a polynomial that division by one of degree `size` reduces in a few lines."""
    highest = size + 7  # which takes eight subtractions
    powers = [n.exponent for n in walk(f.tree) if isinstance(n, Power) and "x" in letters_in(n)]
    if not all(isinstance(n, Number) and n.text.isdigit() and int(n.text) <= highest for n in powers):
        return None
    value = Rational.lift(value_at(f, Rational.variable()))
    is_short = not value.denominator.degree and size <= value.numerator.degree <= highest
    return value.numerator if is_short else None


def _in_x(polynomial: Polynomial) -> Node:
    return express(polynomial, "x")


def _subtractions(f: Polynomial, divisor: Polynomial) -> Iterator[Display]:
    rest = f
    while rest.degree >= divisor.degree:
        term = Polynomial([*[ZERO] * (rest.degree - divisor.degree), rest.leading])
        monomial = _in_x(Polynomial([*term.coefficients[:-1], ONE]))
        multiple = formula("{m}*{p}" if term.degree else "{p}", m=monomial, p=formula("p(x)"))
        before, rest = rest, rest - term * divisor
        yield chain(combination([(ONE, _in_x(before)), (-term.leading, multiple)]), _in_x(rest))


def division_steps(spectrum: Spectrum, f: Polynomial) -> list[Step]:
    """From f to its remainder β₀ + β₁x + … on division by the characteristic polynomial."""
    quotient, remainder = divmod(f, spectrum.characteristic)
    betas = [equation(numbered("beta", n), express(remainder.coefficient(n))) for n in range(spectrum.size)]
    return [
        polynomial_step(spectrum, "By the Cayley–Hamilton theorem a matrix is a root of this polynomial"),
        step(
            "Divide $f$ by $p$",
            "If $f(x) = q(x)*p(x) + r(x)$, then $f(A) = r(A)$, because $p(A) = 0$. Remove the leading term "
            "with a multiple of $p$, until the degree is below that of $p$.",
            *_subtractions(f, spectrum.characteristic),
            show("q(x) = {q}, r(x) = {r}", q=_in_x(quotient), r=_in_x(remainder)),
            "The coefficients of the remainder, from the constant term up, are",
            Display(Items(tuple(betas))),
        ),
    ]


def remainder_step(spectrum: Spectrum, f: Polynomial) -> Step:
    remainder = divmod(f, spectrum.characteristic)[1]
    symbols = combination((c, power_symbol("A", n)) for n, c in enumerate(remainder.coefficients))
    matrices = combination(zip(remainder.coefficients, map(express, spectrum.powers), strict=False))
    value = chain(formula("f(A)"), symbols, matrices, express(spectrum.polynomial_of(remainder)))
    why = "The constant term stands for that multiple of $I$."
    return step("Put $A$ into the remainder", why, *power_displays(spectrum), value)


def division_check(spectrum: Spectrum, f: Polynomial) -> Step:
    """Follows one vector through f(A) and r(A), which takes no product of matrices."""
    A, remainder = spectrum.matrix, divmod(f, spectrum.characteristic)[1]
    images = [spectrum.powers[0].columns()[0]]
    while len(images) <= f.degree:
        images.append(A @ images[-1])
    names = [formula("{P}*v", P=power_symbol("A", n)) if n else formula("v") for n in range(len(images))]

    def applied(symbol: str, polynomial: Polynomial) -> Display:
        weights = polynomial.coefficients or (ZERO,)
        return chain(
            formula(symbol),
            combination(zip(weights, names, strict=False)),
            express(combined(weights, images)),
        )

    return step(
        "Check",
        "Multiply the first unit vector $v$ by $A$ again and again. Then $f$ and $r$ must give the same "
        "vector, the first column of $f(A)$.",
        *in_lines([equation(name, express(image)) for name, image in zip(names, images, strict=True)], 4),
        applied("f(A)*v", f),
        applied("r(A)*v", remainder),
    )
