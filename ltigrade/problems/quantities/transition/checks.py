"""The checks that end a derivation of e^{At} or Aᵏ, for the student to repeat."""

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import (
    Scalar,
    imaginary_part,
    is_exact,
    is_real,
    is_zero,
    real_part,
    textbook_order,
)
from ltigrade.algebra.values import has_balls
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Node
from ltigrade.problems.quantities.transition.functions import TransitionFunction
from ltigrade.problems.quantities.transition.terms import initial_value, is_lower
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Display, Step
from ltigrade.problems.solutions.writing import chain, power_symbol, total


def _contributions(f: TransitionFunction, x: ModeSum, order: int) -> Node:
    """What each term of an entry gives to its derivative at 0, or to its value at k = order."""
    values: list[Scalar] = []
    for pole, power, c in sorted(x.fractions(), key=lambda term: (textbook_order(term[0]), term[1])):
        unit = initial_value(f.taylor(pole, power), order)
        if not f.has_real_pairs or is_real(pole):
            values.append(c * unit)
        elif not is_lower(pole):
            values += [real_part(c) * real_part(unit) * 2, imaginary_part(c) * imaginary_part(unit) * -2]
    return total([express(value) for value in values if not is_zero(value)])


def transition_check(f: TransitionFunction, transition: Matrix[ModeSum]) -> Step:
    size, paired, values = f.A.height, f.has_real_pairs, f.spectrum.repeated_eigenvalues
    # Longer sums no longer fit on a line.
    tidy = size <= 4 and (all(map(is_exact, values)) or (size <= 2 and not has_balls(values)))

    def evaluated(order: int, symbol: str = "where(A^k, k = {n})") -> Display:
        rows = (tuple(_contributions(f, x, order) for x in row) for row in transition.rows)
        value = express(transition.map(lambda x: initial_value(x, order)))
        working = [Grid(tuple(rows))] if tidy else [value] if size <= 4 else []
        # I and A need no writing out again.
        return chain(formula(symbol, n=order), *working, *[value] * (order > 1), power_symbol("A", order))

    if f.discrete:
        why = (
            "The formula for $A^k$ must give the first powers of $A$.{paired? At $k = 1$, $rho*cos(theta)$ "
            "and $rho*sin(theta)$ are the real and imaginary part of the eigenvalue.}"
        )
        return step("Check", say(why, paired=paired), *map(evaluated, range(3 if 2 < size <= 4 else 2)))
    return step(
        "Check",
        "At $t = 0$ the matrix $e^(A*t)$ must be $I$, and its derivative must be $A$. Go term by term.",
        evaluated(0, "where(e^(A*t), t = 0)"),
        evaluated(1, "where(derivative(e^(A*t), t), t = 0)"),
    )


def squaring_check(matrix: Matrix, exponent: int) -> Step:
    lines = []
    while exponent > 1:
        first = exponent - 1 if exponent % 2 else exponent // 2
        factors = {"a": power_symbol("A", first), "b": power_symbol("A", exponent - first)}
        lines.append(formula("A^{n} = {a}*{b} = {P}", n=exponent, P=matrix.power(exponent), **factors))
        exponent = first
    why = "Repeated squaring reaches the same power in a few products."
    return step("Check", why, *map(Display, reversed(lines)))
