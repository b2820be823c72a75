"""A free response as a sum of modes, each along its own direction."""

from collections.abc import Iterator

from ltigrade.algebra.linear.matrix import Matrix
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
    inverse, T = work[BasisInverse].value, work[Decomposition].letter
    weights, c = inverse @ x0, Name("c")
    why = (
        "Write the initial state as $x_0 = {T}*c$. The entries of $c$ say how much of each column of ${T}$ "
        "the initial state holds. To find them, invert ${T}$."
    )
    line = chain(c, formula("{T}^-1*x_0", T=T), times(express(inverse), express(x0)), express(weights))
    yield step("Split the initial state", say(why, T=T), *inverse_blocks(basis, T.name), line)

    J, moving = transition_symbol(work.given.discrete, "J"), blocks @ weights
    why = "In the coordinates of ${T}$ the system's matrix is $J$, so $c$ moves as ${J}*c$."
    line = chain(times(J, c), times(express(blocks), express(weights)), express(moving))
    yield step("Let each mode run", say(why, T=T, J=J), line)

    symbols, filled, value = times(T, J, c), [express(basis), express(moving)], basis @ moving
    if output is not None:
        symbols, filled, value = times(Name("C"), symbols), [express(output), *filled], output @ value
    why = "Multiply by ${T}$ to get the state back{output?, and by $C$ for the output}."
    line = chain(name, symbols, times(*filled), written(value))
    yield step("Return to the given coordinates", say(why, T=T, output=output), line)
