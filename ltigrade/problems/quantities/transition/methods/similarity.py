"""A function of a matrix by a change of basis: f(A) = T·f(J)·T⁻¹."""

from collections.abc import Iterator
from typing import NamedTuple

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import IMAGINARY, ZERO, Scalar, imaginary_part, is_zero, real_part
from ltigrade.algebra.values import Entry
from ltigrade.notation.tree import Grid, Number
from ltigrade.problems.quantities.elimination.inversion import inverse_blocks
from ltigrade.problems.quantities.transition.functions import ScalarFunction
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import in_words


class _Block(NamedTuple):
    """A Jordan block of `length` cells. The cell of a complex pair in real form is 2×2."""

    eigenvalue: Scalar
    length: int
    is_pair: bool

    def under(self, f: ScalarFunction) -> Matrix[Entry]:
        values = [f.taylor(self.eigenvalue, order) for order in range(self.length)]
        span = range(self.length)
        plain = Matrix([values[j - i] if j >= i else ZERO for j in span] for i in span)
        if not self.is_pair:
            return plain
        real, imaginary = plain.map(real_part), plain.map(imaginary_part)
        cells = ((real, imaginary), (-imaginary, real))
        return Matrix([cell[i, j] for j in span for cell in half] for i in span for half in cells)


def _blocks_of(form: Matrix) -> Iterator[_Block]:
    top = 0
    while top < form.height:
        is_pair = top + 1 < form.height and not is_zero(form[top + 1, top])
        cell, length = 1 + is_pair, 1
        while (end := top + cell * length) < form.height and not is_zero(form[end - cell, end]):
            length += 1
        yield _Block(form[top, top] + (IMAGINARY * form[top, top + 1] if is_pair else ZERO), length, is_pair)
        top = end


def _rules(blocks: list[_Block], f: ScalarFunction) -> Iterator[Block]:
    """What the function does to each kind of block that occurs."""
    if any(block.length == 1 and not block.is_pair for block in blocks):
        yield f.say(
            "An eigenvalue ${x}$ that stands alone on the diagonal becomes ${f}$.", f=f.taylor_formula(0)
        )
    for length in sorted({block.length for block in blocks if block.length > 1}):
        text = (
            "A Jordan block of size {n} is ${x}*I + N$ with $N^{n} = 0$, so the Taylor series about ${x}$ "
            "ends after {terms}, one on each diagonal. The block becomes"
        )
        yield f.say(text, terms=in_words(length, "term"), n=length)
        cells = [f.taylor_formula(order) for order in range(length)]
        yield Display(Grid(tuple((*[Number("0")] * row, *cells[: length - row]) for row in range(length))))
    if any(block.is_pair for block in blocks):
        yield say("The block of a pair $sigma + pm(i*omega)$ acts as the number $sigma + i*omega$ does:")
        yield show("[[sigma, omega], [-omega, sigma]] -> {image}", image=f.of_rotation())
    if any(block.is_pair and block.length > 1 for block in blocks):
        yield say("In the chain of a pair, each entry $a + i*b$ is written as the block $[[a, b], [-b, a]]$.")


def block_step(f: ScalarFunction, form: Matrix) -> tuple[Step, Matrix[Entry]]:
    """From J to f(J), with that."""
    blocks = list(_blocks_of(form))
    image = Matrix.block_diagonal([block.under(f) for block in blocks])
    why = (
        "The blocks of $J$ do not mix when it is multiplied by itself, so take them one at a time."
        if len(blocks) > 1
        else "$J$ is a single block, and such a block follows a fixed pattern."
    )
    result = f.show("{fJ} = {image}", image=f.write(image, whole=True))
    return step(f.say("Find ${fJ}$"), why, *_rules(blocks, f), *f.remarks(blockwise=True), result), image


def similarity_steps(f: ScalarFunction, basis: Matrix, image: Matrix[Entry]) -> Iterator[Step]:
    """From T and f(J) to f(A)."""
    inverse, left = basis.inverse(), basis @ image
    yield inversion_step(f, basis, "The way back to the original coordinates needs ${T}^-1$.")
    yield step(
        "Transform back",
        f.say(
            "In a power of $A = {T}*J*{T}^-1$ the inner factors ${T}^-1*{T}$ cancel, so "
            "${fA} = {T}*{fJ}*{T}^-1$. Multiply from left to right."
        ),
        f.show("{T}*{fJ} = {left}", left=f.write(left, whole=True)),
        f.result(left @ inverse, f.show("group({T}*{fJ})*{inverse}", inverse=inverse).formula),
    )


def inversion_step(f: ScalarFunction, basis: Matrix, why: str) -> Step:
    return step(f.say("Invert ${T}$"), f.say(why), *inverse_blocks(basis, f.basis.name))
