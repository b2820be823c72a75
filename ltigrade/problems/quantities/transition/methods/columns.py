"""The transition matrix column by column: each is the free response from one unit vector."""

from collections.abc import Callable, Iterator

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, is_zero
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Number
from ltigrade.problems.quantities.transition.functions import TransitionFunction
from ltigrade.problems.quantities.transition.methods.similarity import inversion_step
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, combination, equation, in_lines, indexed, numbered

_Response = tuple[list[Block], Matrix[ModeSum]]  # the way to a column, and the column


def _column_steps(f: TransitionFunction, respond: Callable[[Matrix], _Response]) -> Iterator[Step]:
    columns = []
    for n, start in enumerate(Matrix.identity(f.A.height).columns(), 1):
        blocks, column = respond(start)
        columns.append(column)
        why = "Since $x({time}) = {fA}*x(0)$, column {n} is the response to $x(0) = transpose({row})$."
        yield step(say("Find column {n}", n=n), f.say(why, n=n, row=start.transpose()), *blocks)
    whole = f.result(Matrix.beside(columns))
    yield step("Put the columns together", "The responses stand side by side, in order.", whole)


def cascade_steps(f: TransitionFunction) -> Iterator[Step]:
    """A triangular system, solved one scalar equation after another."""
    A, span = f.A, range(f.A.height)
    is_upper = all(is_zero(A[i, j]) for i, j in A.places() if i > j)
    found = {(n, n): f.taylor(A[n, n]) for n in span}

    def name(row: int, column: int) -> Node:
        return formula("{phi}({time})", phi=indexed("phi", row, column), time=f.time)

    why = "$A$ is triangular, so ${fA}$ is too, and each diagonal entry ${x}$ of $A$ becomes ${f}$."
    diagonal = in_lines([equation(name(*place), value) for place, value in found.items()], 4)
    yield step("Start with the diagonal", f.say(why, f=f.taylor_formula(0)), *f.remarks(), *diagonal)
    lines: list[Block] = []
    for column in span:
        for row in reversed(range(column)) if is_upper else range(column + 1, A.height):
            known = [n for n in span if (n, column) in found and not is_zero(A[row, n])]
            mode = found[row, row]
            if not (drive := mode.total(found[n, column] * A[row, n] for n in known)).is_zero():
                found[row, column] = mode.driven_by(drive)
                source = combination((A[row, n], name(n, column)) for n in known)
                lines.append(say("Row {row} of $A$ gives the input {source}:", row=row + 1, source=source))
                lines.append(chain(name(row, column), _convolution(mode, drive), found[row, column]))
    why = (
        "Each column is the free response from a unit vector. An entry off the diagonal starts at 0 and has "
        "those {upper?below|above} it as its input, so it is their convolution with its own row's mode."
    )
    whole = Matrix([found.get((i, j), ZERO) for j in span] for i in span)
    yield step("Fill in the columns", say(why, upper=is_upper), *lines, f.result(whole))


def _convolution(mode: ModeSum, drive: ModeSum) -> Node:
    lag, index = (formula("k - 1 - n"), Name("n")) if mode.discrete else (formula("t - tau"), Name("tau"))
    factors = [express(mode, lag), express(drive, index)]
    term = product([factor for factor in factors if factor != Number("1")] or [Number("1")])
    return formula("sum({f}, n, 0, k - 1)" if mode.discrete else "integral({f}, tau, 0, t)", f=term)


def unit_response_steps(f: TransitionFunction, basis: Matrix, image: Matrix[ModeSum]) -> Iterator[Step]:
    """Any system: a start is split along the columns of T. `image` is e^{Jt} or Jᵏ."""
    inverse, responses = basis.inverse(), basis @ image
    names = [numbered("w", n + 1, f.time) for n in range(basis.height)]
    yield step(
        "Find the basic responses",
        f.say(
            "A state that starts at a column of ${T}$ follows the same column of ${T}*{fJ}$. Every "
            "free response is a combination of these."
        ),
        *in_lines(
            [formula("{w} = {x}", w=w, x=x) for w, x in zip(names, responses.columns(), strict=True)], 2
        ),
    )
    why = "The weights $c$ of a start solve ${T}*c = x(0)$, so one inverse serves for every start."
    yield inversion_step(f, basis, why)

    def respond(start: Matrix) -> _Response:
        weights = inverse @ start
        column, mixture = responses @ weights, combination(zip(weights.entries, names, strict=True))
        way = f.show("x({time}) = {mixture} = {column}", mixture=mixture, column=column)
        return [f.show("c = {T}^-1*x(0) = {c}", c=weights), way], column

    yield from _column_steps(f, respond)
