"""Roots of polynomials. Multiplicities come from exact factors, never from comparing close roots."""

from collections.abc import Iterable

from flint import acb, acb_poly, fmpq, fmpq_mpoly_ctx, fmpq_poly

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.limits import cost, spend
from ltigrade.algebra.numbers.domain import NUMERIC, Domain
from ltigrade.algebra.numbers.scalars import (
    HALF,
    PRECISION,
    Scalar,
    ball,
    bits,
    is_exact,
    is_real,
    is_zero,
    real_part,
    textbook_order,
)
from ltigrade.algebra.numbers.symbolic import Symbolic, from_polynomials, over_atoms, shared_atoms
from ltigrade.errors import Undecided


def roots(polynomial: Polynomial, domain: Domain = NUMERIC) -> list[tuple[Scalar, int]]:
    """The distinct roots with their multiplicities, in textbook order."""
    found = [(root, power) for factor, power in factors(polynomial) for root in _simple_roots(factor, domain)]
    return sorted(found, key=lambda pair: textbook_order(pair[0]))


def repeated(pairs: Iterable[tuple[Scalar, int]]) -> list[Scalar]:
    """Each root as often as its multiplicity."""
    return [root for root, count in pairs for _ in range(count)]


def factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Monic, coprime factors with simple roots, and their powers. Over the rationals they are irreducible."""
    if polynomial.degree < 1:
        return []
    spend(polynomial.degree**2 * cost(max(map(bits, polynomial.coefficients))))
    rationals = [c for c in polynomial.coefficients if type(c) is fmpq]
    if len(rationals) == len(polynomial.coefficients):
        return [(Polynomial(f.coeffs()).monic(), n) for f, n in fmpq_poly(rationals).factor()[1]]
    return [(piece, power) for part, power in _square_free(polynomial) for piece in _split(part)]


def _square_free(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    multiple = polynomial.gcd(polynomial.derivative())
    simple, parts, power = polynomial.monic() // multiple, [], 1
    while simple.degree > 0:
        shared = simple.gcd(multiple)
        if simple.degree > shared.degree:
            parts.append((simple // shared, power))
        simple, multiple, power = shared, multiple // shared, power + 1
    return parts


def _split(part: Polynomial) -> list[Polynomial]:
    if part.degree < 2 or any(type(c) is acb for c in part.coefficients):
        return [part]
    if not all(map(is_exact, part.coefficients)):
        return split_symbolic(part)
    # A factor over the Gaussian rationals divides a rational factor of p times its conjugate.
    norm = part * part.conjugate()
    return [piece for factor, _ in factors(norm) if (piece := part.gcd(factor)).degree > 0]


def split_symbolic(part: Polynomial) -> list[Polynomial]:
    """The distinct factors, with the variable as one more generator beside the atoms."""
    atoms = shared_atoms(*part.coefficients)
    fractions = [over_atoms(c, atoms) for c in part.coefficients]
    common = fractions[0][1]
    for _, bottom in fractions:
        common *= bottom / common.gcd(bottom)
    terms = {
        (*powers, n): c
        for n, (top, bottom) in enumerate(fractions)
        for powers, c in (top * common / bottom).terms()
    }
    spend(100 * len(terms))
    pieces = []
    for factor, _ in fmpq_mpoly_ctx.get(("x", len(atoms) + 1), "lex").from_dict(terms).factor()[1]:
        by_power = [
            common.context().from_dict({powers[:-1]: c for powers, c in factor.terms() if powers[-1] == n})
            for n in range(int(factor.degrees()[-1]) + 1)
        ]
        if len(by_power) > 1:
            pieces.append(Polynomial(from_polynomials(atoms, c) for c in by_power).monic())
    return pieces


def _simple_roots(factor: Polynomial, domain: Domain) -> list[Scalar]:
    if factor.degree == 1:
        return [-factor.coefficients[0]]
    if factor.degree == 2:
        centre = factor.coefficients[1] * -HALF
        offset = domain.sqrt(centre * centre - factor.coefficients[0], either=True)
        return [centre + offset, centre - offset]
    if factor.degree == 4 and is_zero(factor.coefficients[1]) and is_zero(factor.coefficients[3]):
        squares = _simple_roots(Polynomial(factor.coefficients[::2]), domain)
        return [
            root * side
            for square in squares
            for root in [domain.sqrt(square, either=True)]
            for side in (1, -1)
        ]
    spend(2000 * factor.degree)
    balls = acb_poly([c.constant() if type(c) is Symbolic else ball(c) for c in factor.coefficients])
    # A coefficient that is a root itself has fewer digits to give.
    blur = max(float(c.rad()) for c in balls.coeffs())
    try:
        found = balls.roots(
            tol=max(2.0 ** (112 - PRECISION), min(blur * 2.0**60, 1e-70)), maxprec=4 * PRECISION
        )
    except ValueError:
        raise Undecided("The eigenvalues lie too close together to be told apart.") from None
    return [real_part(root) if is_real(root) else root for root in found]
