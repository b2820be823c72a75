"""A function of a matrix whose form can be seen: diagonal, a Jordan form, or block diagonal."""

from collections.abc import Iterable, Iterator
from functools import partial

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import imaginary_part, real_part, reciprocal
from ltigrade.algebra.values import Entry
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node, transform
from ltigrade.problems.quantities.eigenstructure.characteristic import characteristic_matrix
from ltigrade.problems.quantities.eigenstructure.eigenvalues import eigenvalue_steps
from ltigrade.problems.quantities.elimination.expansion import cross_products
from ltigrade.problems.quantities.elimination.patterns import are_in_order, is_jordan_form, separate_blocks
from ltigrade.problems.quantities.transition.functions import ScalarFunction
from ltigrade.problems.quantities.transition.methods.interpolation import combined, interpolation_steps
from ltigrade.problems.quantities.transition.methods.similarity import block_step
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, indexed, times


def has_blocks(A: Matrix) -> bool:
    return len(separate_blocks(A)) > 1 or is_jordan_form(A)


def block_steps(f: ScalarFunction) -> Iterator[Step]:
    """For a matrix that `has_blocks`."""
    if is_jordan_form(f.A):
        yield block_step(f, f.A, "A")[0]
        return
    blocks = separate_blocks(f.A)
    larger = {indexed("A", n): block for n, block in enumerate(block for block in blocks if len(block) > 1)}
    why = (
        "$A$ is block diagonal{reordered? once its rows and columns are reordered}. Its blocks do not mix "
        "when it is multiplied by itself, so take them one at a time."
    )
    places = [
        Message("Rows and columns {n} hold ${A}$.", n=[i + 1 for i in at], A=A) for A, at in larger.items()
    ]
    yield step(
        "Split $A$ into blocks",
        say(why, reordered=not are_in_order(blocks)),
        *([] if are_in_order(blocks) else (say("{place}", place=place) for place in places)),
        *in_lines([equation(name, f.A.part(block, block)) for name, block in larger.items()], 3),
    )
    for name, block in larger.items():
        yield from (each.map(partial(_renamed, name)) for each in _of_block(f.on(f.A.part(block, block))))
    why = "Each result takes the place of its block.{alone? A diagonal entry ${x}$ on its own becomes ${f}$.}"
    reason = f.say(why, alone=len(larger) < len(blocks), f=f.taylor_formula(0))
    yield step("Put the blocks together", reason, f.result(f.spectrum.function(f.taylor), whole=True))


def _renamed(name: Name, node: Node) -> Node:
    return transform(node, lambda part: name if part == Name("A") else part)


def _of_block(f: ScalarFunction) -> Iterable[Step]:
    if is_jordan_form(f.A):
        return [block_step(f, f.A, "A")[0]]
    if f.A.height == 2:
        return [_two_by_two_step(f)]
    return *eigenvalue_steps(f.spectrum), *interpolation_steps(f)


def _two_by_two_step(f: ScalarFunction) -> Step:
    """By the line that meets f at both eigenvalues."""
    A, x, (first, second) = f.A, f.letter, f.spectrum.repeated_eigenvalues
    weights: list[Entry]
    if len(f.spectrum.eigenvalues) == 1:
        text = "With the eigenvalue ${x} = {first}$ twice, the polynomial is ${f}*I + {slope}*(A - {x}*I)$."
        weights, matrices = [f.taylor(first), f.taylor(first, 1)], [Matrix.identity(2), A.shifted(first)]
    elif f.has_real_pairs:
        text = (
            "The eigenvalues are ${x} = {first}$ and its conjugate, so the polynomial is "
            "$re({f})*I + im({f})*(A - re({x})*I)/im({x})$."
        )
        weights = [real_part(f.taylor(first)), imaginary_part(f.taylor(first))]
        matrices = [Matrix.identity(2), A.shifted(real_part(first)) * reciprocal(imaginary_part(first))]
    else:
        text = (
            "The eigenvalues are {first} and {second}. Each eigenvalue ${x}$ adds the term "
            "${f}*(A - {other}*I)/({x} - {other})$, where ${other}$ is the other one."
        )
        weights = [f.taylor(first), f.taylor(second)]
        matrices = [A.shifted(b) * reciprocal(a - b) for a, b in ((first, second), (second, first))]
    other = Name("nu" if x == Name("mu") else "mu")
    crosswise = cross_products(characteristic_matrix(A), x)
    terms = [
        times(f.write(weight), express(matrix)) for weight, matrix in zip(weights, matrices, strict=True)
    ]
    return step(
        f.say("Find ${fA}$"),
        f.say("By the Cayley–Hamilton theorem, ${fA}$ is a polynomial of first degree in $A$."),
        chain(formula("det({x}*I - A)", x=x), crosswise, express(f.spectrum.characteristic, x)),
        f.say(
            text, first=first, second=second, other=other, f=f.taylor_formula(0), slope=f.taylor_formula(1)
        ),
        *f.remarks(),
        f.result(combined(weights, matrices), added(terms)),
    )
