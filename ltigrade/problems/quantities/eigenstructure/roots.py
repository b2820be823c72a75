"""The roots of the characteristic polynomial, worked out by hand."""

from flint import fmpq

from ltigrade.algebra.domain import Domain
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.roots import factors, roots
from ltigrade.algebra.scalars import HALF, ONE, ZERO, is_zero, same, to_complex
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.algebra.values import has_balls
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, PlusMinus, Sum
from ltigrade.problems.quantities.eigenstructure.characteristic import characteristic_matrix, substituted
from ltigrade.problems.quantities.elimination.expansion import LARGEST_EXPANSION, lines_by_zeros
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, eigenvalue_letter, equation, indexed

_TIMES = {1: "", 2: "twice", 3: "three times", 4: "four times"}


def roots_step(spectrum: Spectrum) -> Step:
    x, polynomial = eigenvalue_letter(spectrum.matrix), spectrum.characteristic
    pieces = factors(polynomial)
    blocks = _division_blocks(spectrum, pieces, x)
    remaining = polynomial.degree - sum(power for piece, power in pieces if piece.degree == 1)
    # Dividing out a single root has already shown the complete factors.
    if (len(pieces) > 1 or pieces[0][1] > 1) and not (blocks and 1 < remaining == polynomial.degree - 1):
        blocks += [say("Factor what is left:")] if blocks else []
        blocks.append(show("p({x}) = {factored}", x=x, factored=express_factored(polynomial, x)))
    for piece, _ in pieces:
        blocks += _irreducible_blocks(piece, x, spectrum.domain)
    why = say("Factor $p({x})$. A factor that repeats gives an eigenvalue that repeats as often.", x=x)
    return step("Find its roots", why, *blocks, eigenvalue_sentence(spectrum))


def _division_blocks(spectrum: Spectrum, pieces: list[tuple[Polynomial, int]], x: Name) -> list[Block]:
    """Spot the simplest roots and divide them out, until a quadratic is left."""
    A, polynomial, blocks = spectrum.matrix, spectrum.characteristic, list[Block]()
    found = [-piece.coefficients[0] for piece, power in pieces if piece.degree == 1 for _ in range(power)]
    # A determinant that was expanded along a single entry has that entry in front as a factor.
    places = lines_by_zeros(characteristic_matrix(A))[0].places if 2 < A.height <= LARGEST_EXPANSION else []
    if len(places) == 1 and (equal := [n for n, root in enumerate(found) if same(root, A[places[0]])]):
        factor = Polynomial([-found.pop(equal[0]), ONE])
        polynomial //= factor
        blocks.append(say("The expansion has already given one factor, so keep it:"))
        blocks.append(show("p({x}) = {f}*{q}", x=x, f=express(factor, x), q=express(polynomial, x)))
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


def eigenvalue_sentence(spectrum: Spectrum) -> Paragraph:
    letter, named = eigenvalue_letter(spectrum.matrix).name, []
    for n, (value, count) in enumerate(spectrum.eigenvalues):
        times = _TIMES.get(count, f"{count} times")
        named.append(
            Message("${x} = {value}${times? ({times})}", x=indexed(letter, n), value=value, times=times)
        )
    return say("{named#The only eigenvalue is|The eigenvalues are} {named}.", named=named)
