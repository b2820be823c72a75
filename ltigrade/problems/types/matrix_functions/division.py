"""A polynomial of a matrix by long division, which needs no eigenvalues."""

from collections.abc import Iterator

from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.scalars import ONE, ZERO, is_zero
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Items, Node
from ltigrade.problems.quantities.eigenstructure.characteristic import polynomial_step
from ltigrade.problems.quantities.transition.methods.interpolation import power_displays
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Step
from ltigrade.problems.solutions.writing import combination, equation, in_lines, numbered, power_symbol


def _in_x(polynomial: Polynomial) -> Node:
    return express(polynomial, "x")


def _subtractions(f: Polynomial, divisor: Polynomial) -> Iterator[Display]:
    rest = f
    while rest.degree >= divisor.degree:
        term = Polynomial([*[ZERO] * (rest.degree - divisor.degree), rest.leading])
        monomial = _in_x(Polynomial([*term.coefficients[:-1], ONE]))
        multiple = formula("{m}*{p}" if term.degree else "{p}", m=monomial, p=formula("p(x)"))
        before, rest = rest, rest - term * divisor
        yield Display(equation(combination([(ONE, _in_x(before)), (-term.leading, multiple)]), _in_x(rest)))


def division_steps(spectrum: Spectrum, f: Polynomial) -> list[Step]:
    """From f to its remainder β₀ + β₁x + … on division by the characteristic polynomial."""
    quotient, remainder = divmod(f, spectrum.characteristic)
    betas = [
        formula("{beta} = {value}", beta=numbered("beta", n), value=remainder.coefficient(n))
        for n in range(spectrum.size)
    ]
    return [
        polynomial_step(spectrum, "By the Cayley–Hamilton theorem a matrix is a root of this polynomial"),
        step(
            "Divide $f$ by $p$",
            "If $f(x) = q(x)*p(x) + r(x)$, then $f(A) = r(A)$, because $p(A) = 0$. Remove the leading term "
            "with a multiple of $p$, until the degree is below that of $p$.",
            *_subtractions(f, spectrum.characteristic),
            show("q(x) = {q}, r(x) = {r}", q=_in_x(quotient), r=_in_x(remainder)),
            say("The coefficients of the remainder, from the constant term up, are"),
            Display(Items(tuple(betas))),
        ),
    ]


def remainder_step(spectrum: Spectrum, f: Polynomial) -> Step:
    remainder = divmod(f, spectrum.characteristic)[1]
    weights = remainder.coefficients
    return step(
        "Put $A$ into the remainder",
        "The constant term stands for that multiple of $I$.",
        *power_displays(spectrum),
        Display(
            equation(
                formula("f(A)"),
                combination((weight, power_symbol("A", n)) for n, weight in enumerate(weights)),
                combination(zip(weights, map(express, spectrum.powers), strict=False)),
                express(spectrum.polynomial_of(remainder)),
            )
        ),
    )


def division_check(spectrum: Spectrum, f: Polynomial) -> Step:
    """Follows one vector through f(A) and r(A), which takes no product of matrices."""
    A, remainder = spectrum.matrix, divmod(f, spectrum.characteristic)[1]
    images = [spectrum.powers[0].columns()[0]]
    while len(images) <= f.degree:
        images.append(A @ images[-1])
    names = [formula("{P}*v", P=power_symbol("A", n)) if n else formula("v") for n in range(len(images))]

    def applied(letter: str, polynomial: Polynomial) -> Display:
        terms = [(c, n) for n, c in enumerate(polynomial.coefficients) if not is_zero(c)]
        value = sum((images[n] * c for c, n in terms), images[0] * ZERO)
        symbols = combination((c, names[n]) for c, n in terms)
        return Display(equation(formula(f"{letter}(A)*v"), symbols, express(value)))

    return step(
        "Check",
        "Multiply the first unit vector $v$ by $A$ again and again. Then $f$ and $r$ must give the same "
        "vector, the first column of $f(A)$.",
        *in_lines([equation(name, express(image)) for name, image in zip(names, images, strict=True)], 4),
        applied("f", f),
        applied("r", remainder),
    )
