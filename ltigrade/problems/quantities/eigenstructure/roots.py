"""The roots of the characteristic polynomial, worked out by hand."""

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import factors, roots
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.domain import Domain
from ltigrade.algebra.numbers.scalars import HALF, ONE, ZERO, is_zero, to_complex
from ltigrade.algebra.values import has_balls
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, PlusMinus, Sum
from ltigrade.problems.quantities.eigenstructure.characteristic import expanded_blocks, substituted
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, eigenvalue_letter, equation, in_lines, indexed


def roots_step(spectrum: Spectrum) -> Step:
    x, polynomial = eigenvalue_letter(spectrum.matrix), spectrum.characteristic
    pieces = factors(polynomial)
    A, groups = spectrum.matrix, expanded_blocks(spectrum.matrix)
    parts = [A.part(group, group).characteristic() for group in groups] if len(groups) > 1 else [polynomial]
    blocks = [block for part in parts for block in _division_blocks(part, x)]
    remaining = polynomial.degree - sum(power for piece, power in pieces if piece.degree == 1)
    # Dividing out a single root has already shown the complete factors.
    is_shown = blocks and len(parts) == 1 and 1 < remaining == polynomial.degree - 1
    if (len(pieces) > len(parts) or any(power > 1 for _, power in pieces)) and not is_shown:
        blocks += [say("Factor what is left:")] if blocks else []
        blocks.append(show("p({x}) = {factored}", x=x, factored=express_factored(polynomial, x)))
    for piece, _ in pieces:
        blocks += _irreducible_blocks(piece, x, spectrum.domain)
    why = say("Factor $p({x})$. A factor that repeats gives an eigenvalue that repeats as often.", x=x)
    return step("Find its roots", why, *blocks, *eigenvalue_blocks(spectrum))


def _division_blocks(polynomial: Polynomial, x: Name) -> list[Block]:
    """Spot the simplest roots and divide them out, until a quadratic is left."""
    blocks, pieces = list[Block](), factors(polynomial) if polynomial.degree > 2 else []
    found = [-piece.coefficients[0] for piece, power in pieces if piece.degree == 1 for _ in range(power)]
    found = sorted(found, key=lambda root: abs(to_complex(root)))[: max(polynomial.degree - 2, 0)]
    whole = all(type(c) is fmpq and c.q == 1 for c in polynomial.coefficients)
    for root in found:
        if is_zero(root):
            zeros = next(n for n, c in enumerate(polynomial.coefficients) if not is_zero(c))
            factor = Polynomial.with_roots([ZERO] * zeros)
            lead = say("There is no constant term, so take out {f}:", f=express(factor, x))
        else:
            text = (
                "{whole?A whole-number root divides the constant term, so try its divisors. }At "
                "${x} = {root}$ we get {trial}, so divide by {f}:"
            )
            factor, trial = Polynomial([-root, ONE]), equation(substituted(polynomial, root), ZERO)
            lead, whole = say(text, whole=whole, x=x, root=root, trial=trial, f=express(factor, x)), False
        before, polynomial = express(polynomial, x), polynomial // factor
        if factor.degree and polynomial.degree:
            blocks += [lead, show("{p} = {f}*{q}", p=before, f=express(factor, x), q=express(polynomial, x))]
    return blocks


def _irreducible_blocks(piece: Polynomial, x: Name, domain: Domain) -> list[Block]:
    if piece.degree < 2:
        return []
    found, written = [root for root, _ in roots(piece, domain)], express(piece, x)
    if piece.degree == 2:
        c, b = piece.coefficients[:2]
        centre = b * -HALF
        offset = PlusMinus(express(found[0] - centre))
        result = offset if is_zero(centre) else Sum((express(centre), offset))
        if is_zero(b):
            lead = say("The roots of {q} follow from ${x}^2 = {square}$:", q=written, x=x, square=-c)
            return [lead, chain(x, result)]
        general = formula("({minus} + pm(sqrt({b}^2 - 4*{c})))/2", minus=-b, b=b, c=c)
        return [say("The quadratic formula gives the roots of {q}:", q=written), chain(x, general, result)]
    if has_balls(found):
        text = (
            "The roots of {q} have no tidy closed form, so they are found numerically, for instance by "
            "Newton's method. From here on, decimals are rounded."
        )
        return [say(text, q=written)]
    squares = Polynomial(piece.coefficients[::2])
    return [
        say("Only even powers occur in {q}, so put $w = {x}^2$.", q=written, x=x),
        *_irreducible_blocks(squares, Name("w"), domain),
        say("Each value of $w$ has two square roots."),
    ]


def eigenvalue_blocks(spectrum: Spectrum) -> list[Block]:
    """Numbered with their repeats, as the vectors are."""
    letter, values = eigenvalue_letter(spectrum.matrix).name, spectrum.repeated_eigenvalues
    named = [equation(indexed(letter, n), value) for n, value in enumerate(values)]
    return [say("{named#The eigenvalue is|The eigenvalues are}", named=named), *in_lines(named, len(named))]
