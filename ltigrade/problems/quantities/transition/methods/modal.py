"""The transition matrix as a sum of response modes, each with a constant matrix."""

from collections.abc import Iterator

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.notation.express import express
from ltigrade.notation.tree import Node, Number, Product
from ltigrade.problems.quantities.transition.functions import TransitionFunction
from ltigrade.problems.quantities.transition.methods.interpolation import combined
from ltigrade.problems.quantities.transition.methods.matching import Matching, MatchingEquation
from ltigrade.problems.quantities.transition.terms import has_pairs, initial_value, real_modes
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Step
from ltigrade.problems.solutions.writing import chain, numbered, power_symbol, total


def _weighted(mode: Node, matrix: Node) -> Node:
    return matrix if mode == Number("1") else Product((mode, matrix))


def modal_steps(f: TransitionFunction) -> Iterator[Step]:
    spectrum, modes = f.spectrum, real_modes(f.spectrum, f.discrete)
    written = [express(mode) for mode in modes]
    matching = Matching[Matrix]([numbered("R", n + 1) for n in range(spectrum.size)], express)
    notes = list(f.remarks())
    if has_pairs(spectrum):
        notes.append(say("The real and the imaginary part serve as the two modes of a conjugate pair."))
    if (longest := max(count for _, count in spectrum.eigenvalues)) > 1:
        formulas = [f.taylor_formula(order) for order in range(longest)]
        notes.append(
            say("An eigenvalue of multiplicity {n} has the modes {modes}.", n=longest, modes=formulas)
        )
    why = (
        "Each eigenvalue ${x}$ gives a mode ${mode}$, and every entry of ${fA}$ is a combination of the "
        "modes. So each mode has a constant matrix, still unknown."
    )
    ansatz = f.show("{fA} = {sum}", sum=total([*map(_weighted, written, matching.unknowns)]))
    yield step("List the modes", f.say(why, mode=f.taylor_formula(0)), *notes, ansatz)
    rows = [
        MatchingEquation([initial_value(mode, n) for mode in modes], P) for n, P in enumerate(spectrum.powers)
    ]
    why = (
        "The first powers of $A$ are easy to multiply out. Put each $k$ from 0 to {last} into the formula."
        if f.discrete
        else "At $t = 0$ the derivative of order $m$ of $e^(A*t)$ is $A^m$. Use each $m$ from 0 to {last}."
    )
    yield step(
        "Match the first powers" if f.discrete else "Match at the start",
        say(why, last=spectrum.size - 1),
        *(chain(matching.left(row), power_symbol("A", n), express(row.value)) for n, row in enumerate(rows)),
    )
    solving, matrices = matching.solve(rows)
    why = "The equations are linear, so solve them as if the matrices were numbers."
    yield step("Solve for the matrices", why, *solving)
    terms = [
        _weighted(mode, express(R)) for mode, R in zip(written, matrices, strict=True) if not R.is_zero()
    ]
    why = "Multiply each mode by its matrix, and add entry by entry."
    yield step("Add up the modes", why, f.result(combined(modes, matrices), total(terms)))
