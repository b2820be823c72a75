"""The worked derivation of e^{At} or Aᵏ by each method, for every solution that needs one, and its check."""

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import conjugate, is_real, is_zero, same
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Node
from ltigrade.problems.linear_algebra.writing import equation, total
from ltigrade.problems.prose import say, step
from ltigrade.problems.solution import Block, Display, Step
from ltigrade.problems.transition.columns import column_steps
from ltigrade.problems.transition.functions import transition_function
from ltigrade.problems.transition.interpolation import interpolation_steps
from ltigrade.problems.transition.modal import modal_steps
from ltigrade.problems.transition.series import diagonal_part, series_applies, series_steps
from ltigrade.problems.transition.similarity import similarity_steps
from ltigrade.problems.transition.terms import initial_value, power_symbol
from ltigrade.problems.transition.transforms import transform_steps

CONTINUOUS_METHODS = ("similarity", "cayley_hamilton", "laplace", "series", "columns", "modes")
DISCRETE_METHODS = ("similarity", "z_transform", "cayley_hamilton", "modes", "series", "columns")

_PHRASES = {
    "similarity": "a similarity transformation",
    "cayley_hamilton": "the Cayley–Hamilton theorem",
    "laplace": "the Laplace transform",
    "z_transform": "the Z-transform",
    "columns": "the free response from one unit vector at a time",
    "modes": "the response modes",
    "series": "the power series",
}


def using(method: str | None, discrete: bool = False) -> str:
    """The words that end a task where the method is prescribed."""
    if method == "series" and discrete:
        return ", using the binomial theorem"
    return f", using {_PHRASES[method]}" if method else ""


def transition_methods(matrix: Matrix, discrete: bool) -> tuple[str, ...]:
    """Those that apply. The series leads where a teacher would see at a glance that it ends."""
    others = [name for name in (DISCRETE_METHODS if discrete else CONTINUOUS_METHODS) if name != "series"]
    if not series_applies(matrix, discrete):
        return tuple(others)
    part = diagonal_part(matrix)
    at_a_glance = part is not None and (part.is_zero() or matrix.is_triangular())
    return ("series", *others) if at_a_glance else (*others, "series")


def transition_steps(spectrum: Spectrum, discrete: bool, method: str | None = None) -> list[Step]:
    """From A to e^{At} or Aᵏ, with time counted from 0. There is no check at the end."""
    method = method or transition_methods(spectrum.matrix, discrete)[0]
    if method == "series" or spectrum.size == 1:
        return series_steps(spectrum.matrix, discrete)
    if method == "similarity":
        return similarity_steps(spectrum, transition_function(discrete))
    if method == "cayley_hamilton":
        return interpolation_steps(spectrum, transition_function(discrete))
    by_name = {"laplace": transform_steps, "z_transform": transform_steps, "columns": column_steps, "modes": modal_steps}
    return by_name[method](spectrum, discrete)


def _contributions(x: ModeSum, order: int) -> Node:
    """What each mode of an entry gives to its derivative at 0, or to its value at k = order."""
    groups: list[ModeSum] = [type(x)((), x.impulses)] if x.impulses else []
    left = list(x.terms)
    while left:
        rate = left[0][0]
        own = [term for term in left if same(term[0], rate) or same(term[0], conjugate(rate))]
        left = [term for term in left if not any(term is taken for taken in own)]
        by_power = is_real(rate) and len(own) > 1
        groups += [type(x)((term,)) for term in own] if by_power else [type(x)(tuple(own))]
    values = [initial_value(group, order) for group in groups]
    return total([express(value) for value in values if not is_zero(value)])


def transition_check(transition: Matrix, matrix: Matrix, discrete: bool) -> Step:
    def evaluated(order: int, due: Matrix) -> Display:
        sums = Grid(tuple(tuple(_contributions(x, order) for x in row) for row in transition.rows))
        # Beyond 4×4 the sums no longer fit on a line.
        working = [sums] if matrix.height <= 4 else []
        return Display(equation(*working, express(due), power_symbol("A", order)))

    identity = Matrix.identity(matrix.height)
    if discrete:
        blocks: list[Block] = [say("At $k = 0$:"), evaluated(0, identity), say("At $k = 1$:"), evaluated(1, matrix)]
        if matrix.height > 2:
            blocks += [say("At $k = 2$, against the product of $A$ with itself:"), evaluated(2, matrix @ matrix)]
        return step("Check", "The formula for $A^k$ must give the first powers of $A$.", *blocks)
    slope = transition.map(lambda x: x.derivative())
    return step(
        "Check",
        "At $t = 0$ the matrix $e^(A*t)$ must be $I$, and its derivative must be $A$.",
        "At $t = 0$:",
        evaluated(0, identity),
        "Differentiate each entry, and again put $t = 0$:",
        *[Display(equation(formula("derivative(e^(A*t), t)"), express(slope)))] * (matrix.height <= 2),
        evaluated(1, matrix),
    )
