"""The check that ends the solution of a response."""

from collections.abc import Iterator

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.values import Entry
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.quantities.responses.motion import Motion, initial_values, without_impulses
from ltigrade.problems.quantities.transition.terms import advanced
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, written

_MOST_LINES = 6


def _combined(pairs: list[tuple[Matrix, Matrix[Entry]]], clock: Node | None = None) -> Node:
    """Σ matrix·vector written out, for the pairs that are there."""
    live = [pair for n, pair in enumerate(pairs) if not n or not (pair[0].is_zero() or pair[1].is_zero())]
    if all(matrix.shape == (1, 1) for matrix, _ in live):
        return added(formula("{a}*{x}", a=written(M), x=written(x, clock)) for M, x in live)
    return added(product([express(M), express(x, clock)]) for M, x in live)


def derivative_name(letter: str | Name, order: int, time: object) -> Node:
    template = ("{x}({t})", "dot({x})({t})", "ddot({x})({t})", "where(derivative({x}, t, {n}), t = {t})")
    name = Name(letter) if isinstance(letter, str) else letter
    return formula(template[min(order, 3)], x=name, t=time, n=order)


def agreement(values: list[Node]) -> list[Block]:
    return [say("The formula gives the same:"), *in_lines(values, 3)]


def check_step(given: Givens, motion: Motion, letter: str) -> Step:
    start = motion.first_state()
    text = "An impulse makes the state jump at once, by $B$ times its weight. So the motion starts from {x}."
    jump = [] if start == motion.x0 else [say(text, x=written(start))]
    if letter == "x" and not given.discrete:
        why = "Only one function starts at the right state and solves the state equation, so test both."
        return step("Check", why, *jump, *_substitution(given, motion))
    why = (
        "Run the state equation for the first few steps, and compare with the formula."
        if given.discrete
        else "The system's equations give the output and its derivatives at the start, with no solving. "
        "Compare them with those of the formula."
    )
    return step("Check", why, *jump, *_first_values(given, motion, letter))


def _substitution(given: Givens, motion: Motion) -> Iterator[Block]:
    x, clock, smooth = motion.total, given.clock, motion.u.map(without_impulses)
    yield show("x({start}) = {value}", start=given.origin, value=written(initial_values(x)))
    if any(signal.delayed or signal.impulses for signal in (*motion.u.entries, *x.entries)):
        yield say("Between the switching times,")
    right = formula("A*x(t)" if smooth.is_zero() else "A*x(t) + B*u(t)")
    yield chain(formula("dot(x)(t)"), written(advanced(x), clock), right)


def _first_values(given: Givens, motion: Motion, letter: str) -> Iterator[Block]:
    """Successive steps obey the same recursion as successive derivatives at the start."""

    def name(of: str, n: int) -> Node:
        return (
            derivative_name(of, 0, given.origin + n)
            if given.discrete
            else derivative_name(of, n, given.origin)
        )

    system, x, answer = motion.system, motion.first_state(), motion.total
    # Get past the values that are zero, which would show little.
    first = next((n for n in range(_MOST_LINES) if not initial_values(answer, n).is_zero()), 0)
    count = max(min(first + 2, _MOST_LINES), 3 if given.discrete else 2)
    for n in range(count):
        u = initial_values(motion.u, n)
        if letter == "y":
            filled = _combined([(system.C, x), (system.D, u)])
            yield chain(name("y", n), filled, written(system.C @ x + system.D @ u))
        if n + 1 < count:
            filled, x = _combined([(system.A, x), (system.B, u)]), system.A @ x + system.B @ u
            yield chain(name("x", n + 1), filled, written(x))
    yield from agreement(
        [equation(name(letter, n), written(initial_values(answer, n))) for n in range(count)]
    )
