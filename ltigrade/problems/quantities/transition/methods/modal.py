"""The transition matrix as a sum of response modes, each with a constant matrix."""

from ltigrade.algebra.spectrum import Spectrum
from ltigrade.notation.express import express
from ltigrade.notation.tree import Node, Number, Product
from ltigrade.problems.quantities.transition.functions import result, transition_function
from ltigrade.problems.quantities.transition.methods.interpolation import combined
from ltigrade.problems.quantities.transition.methods.matching import Equation, Matching
from ltigrade.problems.quantities.transition.terms import has_pairs, initial_value, real_modes
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import enumeration, equation, joined, numbered, power_symbol, total


def _weighted(mode: Node, matrix: Node) -> Node:
    return matrix if mode == Number("1") else Product((mode, matrix))


def modal_steps(spectrum: Spectrum, discrete: bool) -> list[Step]:
    function, modes = transition_function(discrete, spectrum.matrix), real_modes(spectrum, discrete)
    symbol, written = function.of("A"), [express(mode) for mode in modes]
    matching = Matching([numbered("R", n + 1) for n in range(spectrum.size)], express)
    equations = [
        Equation([initial_value(mode, order) for mode in modes], power)
        for order, power in enumerate(spectrum.powers)
    ]
    solving, matrices = matching.solve(equations)
    notes: list[Block] = function.remarks(spectrum)
    if has_pairs(spectrum):
        notes.append(say("The real and the imaginary part serve as the two modes of a conjugate pair."))
    if (longest := max(count for _, count in spectrum.eigenvalues)) > 1:
        formulas = enumeration([function.taylor_formula(order) for order in range(longest)])
        notes.append(joined(f"An eigenvalue of multiplicity {longest} has the modes ", formulas, "."))
    return [
        step(
            "List the modes",
            say(
                "Each eigenvalue ${x}$ gives a mode ${mode}$, and every entry of ${fA}$ is "
                "a combination of the modes. So each mode has a constant matrix, still unknown.",
                x=function.letter,
                mode=function.taylor_formula(0),
                fA=symbol,
            ),
            *notes,
            show("{fA} = {sum}", fA=symbol, sum=total([*map(_weighted, written, matching.unknowns)])),
        ),
        step(
            "Match the first powers" if discrete else "Match at the start",
            say(
                "The first powers of $A$ are easy to multiply out. Put each $k$ from 0 to "
                "{last} into the formula."
                if discrete
                else "At $t = 0$ the derivative of order $m$ of $e^(A*t)$ is $A^m$. Use each "
                "$m$ from 0 to {last}.",
                last=spectrum.size - 1,
            ),
            *(
                Display(equation(matching.left(row), power_symbol("A", order), express(row.value)))
                for order, row in enumerate(equations)
            ),
        ),
        step(
            "Solve for the matrices",
            "The equations are linear, so solve them as if the matrices were numbers.",
            *solving,
        ),
        step(
            "Add up the modes",
            "Multiply each mode by its matrix, and add entry by entry.",
            result(
                function,
                combined(modes, matrices),
                total(
                    [
                        _weighted(mode, express(m))
                        for mode, m in zip(written, matrices, strict=True)
                        if not m.is_zero()
                    ]
                ),
            ),
        ),
    ]
