"""A free response as a sum of modes, each along its own direction."""

from collections.abc import Iterator

from ltigrade.algebra.matrix import Matrix
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.quantities.eigenstructure.decomposition import BasisInverse, Decomposition
from ltigrade.problems.quantities.elimination.inversion import inverse_blocks
from ltigrade.problems.quantities.transition.terms import transition_symbol
from ltigrade.problems.quantities.transition.transition import BlockTransition
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Step
from ltigrade.problems.solutions.writing import chain, times, written


def superposition_steps(work: Work, x0: Matrix, name: Node, output: Matrix | None = None) -> Iterator[Step]:
    """From A to the state called `name`, or to `output` times the state."""
    yield from work[BlockTransition].steps()
    basis, blocks = work[Decomposition].value["T"], work[BlockTransition].value
    inverse, letter = work[BasisInverse].value, work[Decomposition].letter
    weights = inverse @ x0
    yield step(
        "Split the initial state",
        say(
            "Write the initial state as $x_0 = {T}*c$. The entries of $c$ say how much of each column of "
            "${T}$ the initial state holds. To find them, invert ${T}$.",
            T=letter,
        ),
        *inverse_blocks(basis, letter.name),
        chain(
            Name("c"), formula("{T}^-1*x_0", T=letter), times(express(inverse), express(x0)), express(weights)
        ),
    )
    symbol, moving = transition_symbol(work.given.discrete, "J"), blocks @ weights
    yield step(
        "Let each mode run",
        say(
            "In the coordinates of ${T}$ the system's matrix is $J$, so $c$ moves as ${J}*c$.",
            T=letter,
            J=symbol,
        ),
        chain(times(symbol, Name("c")), times(express(blocks), express(weights)), express(moving)),
    )
    front = [] if output is None else [output]
    yield step(
        "Return to the given coordinates",
        say(
            "Multiply by ${T}$ to get the state back" + ", and by $C$ for the output" * len(front) + ".",
            T=letter,
        ),
        chain(
            name,
            times(*[Name("C")] * len(front), letter, symbol, Name("c")),
            times(*map(express, [*front, basis, moving])),
            written(basis @ moving if output is None else output @ basis @ moving),
        ),
    )
