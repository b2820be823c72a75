"""The transition matrix column by column: each is the free response from one unit vector."""

from collections.abc import Iterator

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import is_zero
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Number, Product
from ltigrade.problems.quantities.transition.functions import result, transition_function
from ltigrade.problems.quantities.transition.methods.similarity import inversion_step
from ltigrade.problems.quantities.transition.terms import family_of, mode_function
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import basis_letter, combination, equation, in_lines, indexed


def column_steps(method: "Cascade | Superposition") -> list[Step]:
    function = transition_function(method.discrete)
    steps, columns = list(method.steps), []
    for place, start in enumerate(Matrix.identity(method.matrix.height).columns()):
        blocks, column = method.response(start)
        columns.append(column)
        steps.append(
            step(
                say("Find column {n}", n=place + 1),
                say(
                    "Since $x({time}) = {fA}*x(0)$, column {n} is the response to $x(0) = {start}$.",
                    time=function.time,
                    fA=function.of("A"),
                    n=place + 1,
                    start=formula("transpose({row})", row=start.transpose()),
                ),
                *blocks,
            )
        )
    closing = result(function, Matrix.beside(columns))
    return [*steps, step("Put the columns together", "The responses stand side by side, in order.", closing)]


class Cascade:
    """A triangular system, solved one scalar equation after another."""

    def __init__(self, matrix: Matrix, discrete: bool) -> None:
        self.matrix = matrix
        self.discrete = discrete
        self.time = Name("k" if discrete else "t")
        is_upper = all(is_zero(matrix[i, j]) for i, j in matrix.places() if i > j)
        self.order = list(range(matrix.height))[:: -1 if is_upper else 1]
        rule = (
            "x(k + 1) = a*x(k) + g(k) => x(k) = a^k*x(0) + sum(a^(k - 1 - n)*g(n), n, 0, k - 1)"
            if discrete
            else "dot(x) = a*x + g(t) => x(t) = e^(a*t)*x(0) + integral(e^(a*(t - tau))*g(tau), tau, 0, t)"
        )
        self.steps = [
            step(
                "Write out the state equations",
                f"$A$ is triangular, so the {'last' if is_upper else 'first'} equation "
                f"stands alone, and each "
                "of the others is driven only by states that are already known.",
                *in_lines([self._state_equation(row) for row in range(matrix.height)], 2),
                "Each is a scalar equation with a known input $g$:",
                show(rule),
            )
        ]

    def _state(self, row: int) -> Node:
        return formula("{x}({time})", x=indexed("x", row), time=self.time)

    def _state_equation(self, row: int) -> Node:
        right = combination((a, self._state(column)) for column, a in enumerate(self.matrix.rows[row]))
        template = "{x}(k + 1) = {right}" if self.discrete else "dot({x})(t) = {right}"
        return formula(template, x=indexed("x", row), right=right)

    def response(self, start: Matrix) -> tuple[list[Block], Matrix]:
        family = family_of(self.discrete)
        states: list[ModeSum] = [family() for _ in self.order]
        blocks: list[Block] = []
        for row in self.order:
            drive = family.total(state * a for state, a in zip(states, self.matrix.rows[row], strict=True))
            mode = mode_function(self.matrix[row, row], 0, self.discrete)
            states[row] = mode * start[row, 0] + mode.driven_by(drive, True)  # type: ignore[attr-defined]
            blocks += self._scalar_response(row, mode, drive, states[row])
        return blocks, Matrix.column_of(states)

    def _scalar_response(self, row: int, mode: ModeSum, drive: ModeSum, state: ModeSum) -> Iterator[Block]:
        name = self._state(row)
        if drive.is_zero():
            start = 0 if state.is_zero() else 1
            yield say(
                "${x}$ starts at {n} with no input, so ${name} = {value}$.",
                x=indexed("x", row),
                n=start,
                name=name,
                value=state,
            )
            return
        lag, index = (formula("k - 1 - n"), Name("n")) if self.discrete else (formula("t - tau"), Name("tau"))
        kernel, driving = express(mode, lag), express(drive, index)
        term = (
            driving
            if kernel == Number("1")
            else kernel
            if driving == Number("1")
            else Product((kernel, driving))
        )
        total = formula("sum({f}, n, 0, k - 1)" if self.discrete else "integral({f}, tau, 0, t)", f=term)
        yield say(
            "${x}$ starts at 0 and has the input $g({time}) = {g}$:",
            x=indexed("x", row),
            time=self.time,
            g=drive,
        )
        yield Display(equation(name, total, express(state)))


class Superposition:
    """Any system: a start is split along the columns of T, each of which has a simple response."""

    def __init__(self, matrix: Matrix, basis: Matrix, image: Matrix[ModeSum], discrete: bool) -> None:
        """`image` is e^{Jt} or Jᵏ."""
        self.matrix, self.discrete, function = matrix, discrete, transition_function(discrete, matrix)
        self.time, self.letter = function.time, basis_letter(matrix)
        self.inverse, self.responses = basis.inverse(), basis @ image
        self.names = [formula("{w}({time})", w=indexed("w", n), time=self.time) for n in range(matrix.height)]
        responses = zip(self.names, self.responses.columns(), strict=True)
        self.steps = [
            step(
                "Find the basic responses",
                say(
                    "A state that starts at a column of ${T}$ follows the same column of ${T}*{fJ}$. Every "
                    "free response is a combination of these.",
                    T=self.letter,
                    fJ=function.of("J"),
                ),
                *in_lines([formula("{w} = {value}", w=name, value=value) for name, value in responses], 2),
            ),
            inversion_step(
                basis,
                self.letter,
                "The weights $c$ of a start solve ${T}*c = x(0)$, so one inverse serves for every start.",
            ),
        ]

    def response(self, start: Matrix) -> tuple[list[Block], Matrix]:
        weights = self.inverse @ start
        column = self.responses @ weights
        mixture = combination(zip(weights.entries, self.names, strict=True))
        return [
            show("c = {T}^-1*x(0) = {c}", T=self.letter, c=weights),
            show("x({time}) = {mixture} = {column}", time=self.time, mixture=mixture, column=column),
        ], column
