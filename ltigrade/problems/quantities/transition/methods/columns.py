"""The transition matrix column by column: each is the free response from one unit vector."""

from collections.abc import Callable, Iterator

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import is_zero
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Number
from ltigrade.problems.quantities.transition.functions import TransitionFunction
from ltigrade.problems.quantities.transition.methods.similarity import inversion_step
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, combination, in_lines, numbered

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
    names = [numbered("x", row + 1, f.time) for row in span]
    template = "{x}(k + 1) = {right}" if f.discrete else "dot({x})(t) = {right}"
    rights = [combination(zip(row, names, strict=True)) for row in A.rows]
    why = (
        "$A$ is triangular, so the {upper?last|first} equation stands alone, and each of the others is "
        "driven only by states that are already known."
    )
    yield step(
        "Write out the state equations",
        say(why, upper=is_upper),
        *in_lines([formula(template, x=numbered("x", row + 1), right=rights[row]) for row in span], 2),
        "Each is a scalar equation with a known input $g$:",
        show(
            "x(k + 1) = a*x(k) + g(k) => x(k) = a^k*x(0) + sum(a^(k - 1 - n)*g(n), n, 0, k - 1)"
            if f.discrete
            else "dot(x) = a*x + g(t) => x(t) = e^(a*t)*x(0) + integral(e^(a*(t - tau))*g(tau), tau, 0, t)"
        ),
    )

    def respond(start: Matrix) -> _Response:
        states: dict[int, ModeSum] = {}
        blocks: list[Block] = []
        for row in reversed(span) if is_upper else span:
            mode, x = f.taylor(A[row, row]), numbered("x", row + 1)
            drive = mode.total(state * A[row, n] for n, state in states.items())
            states[row] = state = mode * start[row, 0] + mode.driven_by(drive)
            if drive.is_zero():
                text = "${x}$ starts at {rests?0|1} with no input, so ${name} = {value}$."
                blocks.append(say(text, x=x, rests=state.is_zero(), name=names[row], value=state))
            else:
                text = "${x}$ starts at 0 and has the input $g({time}) = {g}$:"
                way = chain(names[row], _convolution(mode, drive), express(state))
                blocks += [say(text, x=x, time=f.time, g=drive), way]
        return blocks, Matrix.column_of([states[row] for row in span])

    yield from _column_steps(f, respond)


def _convolution(mode: ModeSum, drive: ModeSum) -> Node:
    lag, index = (formula("k - 1 - n"), Name("n")) if mode.discrete else (formula("t - tau"), Name("tau"))
    factors = [express(mode, lag), express(drive, index)]
    term = product([factor for factor in factors if factor != Number("1")] or [Number("1")])
    return formula("sum({f}, n, 0, k - 1)" if mode.discrete else "integral({f}, tau, 0, t)", f=term)


def superposition_steps(f: TransitionFunction, basis: Matrix, image: Matrix[ModeSum]) -> Iterator[Step]:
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
