"""The checks that end a derivation of e^{At} or Aᵏ, for the student to repeat."""

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import (
    Scalar,
    imaginary_part,
    is_exact,
    is_real,
    is_zero,
    real_part,
    textbook_order,
)
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Node
from ltigrade.problems.quantities.transition.terms import has_pairs, initial_value, is_lower, mode_function
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import equation, in_lines, is_numeric, power_symbol, total


def _contributions(x: ModeSum, order: int, paired: bool) -> Node:
    """What each term of an entry gives to its derivative at 0, or to its value at k = order."""
    values: list[Scalar] = []
    for pole, power, c in sorted(x.fractions(), key=lambda term: (textbook_order(term[0]), term[1])):
        unit = initial_value(mode_function(pole, power, x.discrete), order)
        if not paired or is_real(pole):
            values.append(c * unit)
        elif not is_lower(pole):
            values += [real_part(c) * real_part(unit) * 2, imaginary_part(c) * imaginary_part(unit) * -2]
    return total([express(value) for value in values if not is_zero(value)])


def _at_instant(discrete: bool, order: int) -> Node:
    if discrete:
        return formula("where(A^k, k = {n})", n=order)
    return formula("where(derivative(e^(A*t), t), t = 0)" if order else "where(e^(A*t), t = 0)")


def _at_zero(spectrum: Spectrum) -> str:
    """It names only the functions that the formula holds."""
    values = [value for value, _ in spectrum.eigenvalues]
    if all(map(is_zero, values)):
        return "Putting $t = 0$ leaves"
    if not has_pairs(spectrum):
        return "At $t = 0$ every exponential is 1, which leaves"
    exponential = "" if all(is_zero(real_part(value)) for value in values) else "exponential and "
    return f"At $t = 0$ every {exponential}cosine is 1, and every sine is 0, which leaves"


def transition_check(transition: Matrix, spectrum: Spectrum, discrete: bool) -> Step:
    matrix, paired = spectrum.matrix, has_pairs(spectrum)
    # Longer sums no longer fit on a line.
    tidy = all(map(is_exact, spectrum.repeated_eigenvalues)) or (
        matrix.height <= 2 and not is_numeric(Matrix([spectrum.repeated_eigenvalues]))
    )

    def evaluated(order: int) -> Display:
        working: list[Node] = []
        if tidy and matrix.height <= 4:
            rows = (tuple(_contributions(x, order, paired) for x in row) for row in transition.rows)
            working.append(Grid(tuple(rows)))
        value = transition.map(lambda x: initial_value(x, order))
        return Display(
            equation(_at_instant(discrete, order), *working, express(value), power_symbol("A", order))
        )

    if discrete:
        blocks: list[Block] = [say("At $k = 0$ the formula gives"), evaluated(0)]
        if paired:
            blocks.append(
                say(
                    "At $k = 1$, where $rho*cos(theta)$ and $rho*sin(theta)$ are the real and imaginary "
                    "part of the eigenvalue, it gives"
                )
            )
        else:
            blocks.append(say("At $k = 1$ it gives"))
        blocks.append(evaluated(1))
        if matrix.height > 2:
            blocks += [say("At $k = 2$ it gives the product of $A$ with itself:"), evaluated(2)]
        return step("Check", "The formula for $A^k$ must give the first powers of $A$.", *blocks)
    slope = [show("derivative(e^(A*t), t) = {slope}", slope=transition.map(lambda x: x.derivative()))]
    return step(
        "Check",
        "At $t = 0$ the matrix $e^(A*t)$ must be $I$, and its derivative must be $A$.",
        _at_zero(spectrum),
        evaluated(0),
        "Differentiate each entry, and again put $t = 0$:",
        *slope * (matrix.height <= 2),
        evaluated(1),
    )


def squaring_check(matrix: Matrix, exponent: int) -> Step:
    lines = []
    while exponent > 1:
        first = exponent - 1 if exponent % 2 else exponent // 2
        factors = {"a": power_symbol("A", first), "b": power_symbol("A", exponent - first)}
        lines.append(formula("A^{n} = {a}*{b} = {P}", n=exponent, P=matrix.power(exponent), **factors))
        exponent = first
    return step(
        "Check", "Repeated squaring reaches the same power in a few products.", *in_lines(lines[::-1], 1)
    )
