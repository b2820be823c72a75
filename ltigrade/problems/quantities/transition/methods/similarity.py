"""A function of a matrix by a change of basis: f(A) = T·f(J)·T⁻¹."""

from collections.abc import Iterator

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, imaginary_part, real_part
from ltigrade.algebra.values import Entry
from ltigrade.notation.tree import Name
from ltigrade.problems.quantities.elimination.inversion import inverse_blocks
from ltigrade.problems.quantities.elimination.patterns import SeenBlock, jordan_blocks
from ltigrade.problems.quantities.transition.functions import ScalarFunction
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain


def _image(block: SeenBlock, f: ScalarFunction) -> Matrix[Entry]:
    values, span = [f.taylor(block.eigenvalue, order) for order in range(block.length)], range(block.length)
    plain = Matrix([values[j - i] if j >= i else ZERO for j in span] for i in span)
    if not block.is_pair:
        return plain
    real, imaginary = plain.map(real_part), plain.map(imaginary_part)
    cells = ((real, imaginary), (-imaginary, real))
    return Matrix([cell[i, j] for j in span for cell in half] for i in span for half in cells)


def _rules(blocks: list[SeenBlock], f: ScalarFunction) -> Iterator[Block]:
    """What the function does to each kind of block that occurs."""
    if any(block.length == 1 and not block.is_pair for block in blocks):
        yield f.say("An entry ${x}$ that stands alone on the diagonal becomes ${f}$.", f=f.taylor_formula(0))
    if (longest := max(block.length for block in blocks)) > 1:
        text = (
            "A Jordan block is ${x}*I + N$ with a power of $N$ zero, so the Taylor series about ${x}$ ends. "
            "It leaves ${first}$ on the diagonal, and {later} {later#just above it|on the diagonals above}."
        )
        first, *later = map(f.taylor_formula, range(longest))
        yield f.say(text, first=first, later=later)
    if any(block.is_pair for block in blocks):
        yield say("The block of a pair acts as the number $sigma + i*omega$ does:")
        yield show("[[sigma, omega], [-omega, sigma]] -> {image}", image=f.of_rotation())
    if any(block.is_pair and block.length > 1 for block in blocks):
        yield say("In the chain of a pair, each entry $a + i*b$ is written as the block $[[a, b], [-b, a]]$.")


def block_step(f: ScalarFunction, form: Matrix, letter: str = "J") -> tuple[Step, Matrix[Entry]]:
    """From a Jordan form, real or not, to its image under f, with that."""
    blocks = list(jordan_blocks(form))
    image = Matrix.block_diagonal([_image(block, f) for block in blocks])
    why = (
        "A matrix with one entry multiplies as a number does."
        if form.height == 1
        else "${J}$ is diagonal, and diagonal matrices multiply entry by entry."
        if form.is_diagonal()
        else "${J}$ is in {real?real }Jordan form. Its blocks do not mix in a product, so take one at a time."
        if len(blocks) > 1
        else "${J}$ is a single block of a {real?real }Jordan form, and such a block follows a fixed pattern."
    )
    reason = say(why, J=Name(letter), real=any(block.is_pair for block in blocks))
    title, result = say("Find ${f}$", f=f.of(letter)), chain(f.of(letter), f.write(image, whole=True))
    return step(title, reason, *_rules(blocks, f), *f.remarks(blockwise=True), result), image


def similarity_steps(f: ScalarFunction, basis: Matrix, image: Matrix[Entry]) -> Iterator[Step]:
    """From T and f(J) to f(A)."""
    inverse, left = basis.inverse(), basis @ image
    yield inversion_step(f, basis, "The way back to the original coordinates needs ${T}^-1$.")
    yield step(
        "Transform back",
        f.say("In a power of $A = {T}*J*{T}^-1$ the inner factors cancel, so ${fA} = {T}*{fJ}*{T}^-1$."),
        f.show("{T}*{fJ} = {left}", left=f.write(left, whole=True)),
        f.result(left @ inverse, f.show("group({T}*{fJ})*{inverse}", inverse=inverse).formula),
    )


def inversion_step(f: ScalarFunction, basis: Matrix, why: str) -> Step:
    return step(f.say("Invert ${T}$"), f.say(why), *inverse_blocks(basis, f.basis.name))
