"""The check that ends the solution of a response."""

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.givens import Givens
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.responses.motion import first_state, slope_due, without_impulses
from ltigrade.problems.quantities.transition.terms import advanced, initial_value
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, product, written

_MOST_LINES = 6


def _at(signals: Matrix, order: int) -> Matrix:
    return signals.map(lambda signal: initial_value(signal, order))


def _combined(pairs: list[tuple[Matrix, Matrix]], clock: Node | None = None) -> Node:
    """Σ matrix·vector written out, for the pairs that are there."""
    live = [pair for n, pair in enumerate(pairs) if not n or not (pair[0].is_zero() or pair[1].is_zero())]
    if all(matrix.shape == (1, 1) for matrix, _ in live):
        return added(
            formula("{a}*{x}", a=written(matrix), x=written(vector, clock)) for matrix, vector in live
        )
    return added(product([express(matrix), express(vector, clock)]) for matrix, vector in live)


def check_step(given: Givens, model: System, x0: Matrix, u: Matrix, answer: Matrix, letter: str) -> Step:
    if letter == "x" and not given.discrete:
        return _by_substitution(given, model, x0, u, answer)
    return _by_first_values(given, model, x0, u, answer, letter)


def _lines_due(answer: Matrix, least: int) -> int:
    """Enough values to get past those that are zero, which would show little."""
    first = next((n for n in range(_MOST_LINES) if not _at(answer, n).is_zero()), 0)
    return max(least, min(first + 2, _MOST_LINES))


def _jump_note(model: System, x0: Matrix, u: Matrix) -> list[Block]:
    start = first_state(model, x0, u)
    if start == x0:
        return []
    text = "An impulse makes the state jump at once, by $B$ times its weight. So the motion starts from {x}."
    return [say(text, x=written(start))]


def _by_substitution(given: Givens, model: System, x0: Matrix, u: Matrix, x: Matrix) -> Step:
    clock, smooth = given.clock, u.map(without_impulses)
    switches = any(signal.delayed or signal.impulses for signal in (*u.entries, *x.entries))
    right = formula("A*x(t)" + " + B*u(t)" * (not smooth.is_zero()))
    return step(
        "Check",
        "Only one function has the right starting value and solves the state equation, so test both.",
        *_jump_note(model, x0, u),
        show("x({start}) = {value}", start=given.origin, value=written(_at(x, 0))),
        say(
            "The start is right. "
            + ("Between the switching times, the" if switches else "The")
            + " two sides of the state equation agree:"
        ),
        chain(formula("dot(x)(t)"), written(advanced(x), clock)),
        chain(
            right, _combined([(model.A, x), (model.B, smooth)], clock), written(slope_due(model, x, u), clock)
        ),
    )


def derivative_name(letter: str, order: int, time: object) -> Node:
    template = ("{x}({t})", "dot({x})({t})", "ddot({x})({t})", "where(derivative({x}, t, {n}), t = {t})")
    return formula(template[min(order, 3)], x=Name(letter), t=time, n=order)


def _by_first_values(
    given: Givens, model: System, x0: Matrix, u: Matrix, answer: Matrix, letter: str
) -> Step:
    """Successive steps obey the same recursion as successive derivatives at the start."""

    def name(of: str, n: int) -> Node:
        if given.discrete:
            return formula("{x}({k})", x=Name(of), k=given.origin + fmpq(n))
        return derivative_name(of, n, given.origin)

    blocks = _jump_note(model, x0, u)
    state, values = first_state(model, x0, u), []
    for n in range(_lines_due(answer, 3 if given.discrete else 2)):
        if n:
            pairs = [(model.A, state), (model.B, _at(u, n - 1))]
            state = model.A @ state + model.B @ _at(u, n - 1)
            blocks.append(chain(name("x", n), _combined(pairs), written(state)))
        if letter == "y":
            output = model.C @ state + model.D @ _at(u, n)
            blocks.append(
                chain(name("y", n), _combined([(model.C, state), (model.D, _at(u, n))]), written(output))
            )
        values.append(equation(name(letter, n), written(_at(answer, n))))
    why = (
        "Run the state equation for the first few steps, and compare with the formula."
        if given.discrete
        else "The system's equations give the output and its derivatives at the start, with no solving. "
        "Compare them with those of the formula."
    )
    return step("Check", why, *blocks, say("The formula gives the same:"), *in_lines(values, 3))
