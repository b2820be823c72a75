"""The transfer function of a system that is given by G or by an equation, and so shows no matrices."""

from collections.abc import Iterator
from functools import partial

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational, ratio
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero
from ltigrade.grading.marks import Mistake
from ltigrade.notation.express import express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Quotient
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, combination, times, written


def as_given(given: Givens) -> tuple[Polynomial, Polynomial] | None:
    """The numerator and the denominator before anything cancels. None for a matrix."""
    return given.uncancelled("G") if given.model == "G" else (given.equation.of_u, given.equation.of_y)


def improper_transfer(given: Givens) -> Matrix[Rational] | None:
    """That of a PID controller, say. No state-space model has it."""
    if given.model == "matrices":
        return None
    G = (
        given.fractions("G")
        if given.has("G")
        else Matrix([[ratio(given.equation.of_u, given.equation.of_y)]])
    )
    is_small = all(max(g.numerator.degree, g.denominator.degree) <= MAX_SIZE for g in G.entries)
    return G if is_small and any(g.numerator.degree > g.denominator.degree for g in G.entries) else None


def operator_node(polynomial: Polynomial, variable: str, delay: int = 0) -> Node:
    """In falling powers, each lowered by `delay`."""

    def power(n: int) -> Node | None:
        return None if not n else Name(variable) if n == 1 else formula("{s}^{n}", s=Name(variable), n=n)

    return combination(
        (polynomial.coefficient(n), power(n - delay)) for n in range(polynomial.degree, -1, -1)
    )


def transforming_step(given: Givens, symbol: Node) -> Step:
    (of_y, of_u, delay, _), s = given.equation, given.frequency
    Y, U = (formula("{X}({s})", X=Name(letter), s=Name(s)) for letter in "YU")
    why = (
        "A transfer function belongs to the system at rest, where {discrete?each step ahead becomes a factor "
        "$z$, and each step back a factor $z^-1$|each derivative becomes a factor $s$}."
    )
    lowered, plain = (Quotient(operator_node(of_u, s, n), operator_node(of_y, s, n)) for n in (delay, 0))
    return step(
        "Transform the equation",
        say(why, discrete=given.discrete),
        chain(times(operator_node(of_y, s, delay), Y), times(operator_node(of_u, s, delay), U)),
        say("Divide{delay?, and clear the negative powers}:", delay=delay),
        chain(symbol, Quotient(Y, U), lowered, plain),
    )


def transfer_steps(given: Givens, symbol: Node, value: Matrix[Rational]) -> Iterator[Step]:
    s, blocks = given.frequency, list[Block]()
    if given.model == "equation":
        yield transforming_step(given, symbol)
    if parts := as_given(given):
        factored = Quotient(express_factored(parts[0], s), express_factored(parts[1], s))
        blocks.append(chain(symbol, factored if parts[1].degree else written(value, s)))
        if not value.is_zero() and (common := parts[0].gcd(parts[1])).degree:
            text = "The factor {factor} is common to both, and cancels:"
            blocks += [say(text, factor=express_factored(common, s)), chain(symbol, written(value, s))]
        else:
            blocks.append(say("No root of the denominator is a root of the numerator, so nothing cancels."))
    why = "Factor each numerator and denominator, and cancel whatever the two share."
    yield step("Factor", why, *blocks or [chain(symbol, written(value, s))])


def check_at(given: Givens, value: Matrix[Rational], point: Scalar) -> list[Block]:
    """The formula that was found against the givens, at one number."""
    s, parts = Name(given.frequency), as_given(given)
    found = written(value.map(lambda entry: entry.at(point)))
    if parts is None or is_zero(parts[1](point)):
        return [
            say("At ${s} = {point}$, the given matrix and the factored one are both", s=s, point=point),
            chain(found),
        ]
    top, bottom = (p(point) for p in parts)
    if given.model == "G":
        lead = say("Put ${s} = {point}$ into the fraction as it is given:", s=s, point=point)
    else:
        text = "Put $u = {u}$ and $y = c*u$ into the equation. That leaves ${bottom}*c = {top}$, so $c$ is"
        lead = say(text, u=given.family(((point, 0, ONE),)), top=top, bottom=bottom)
    agrees = say("The factored formula gives the same at ${s} = {point}$.", s=s, point=point)
    return [lead, chain(formula("{top}/{bottom}", top=top, bottom=bottom), found), agrees]


def transforming_mistakes(given: Givens) -> Iterator[Mistake[Matrix[Rational]]]:
    if given.model != "equation":
        return
    of_y, of_u = given.equation[:2]

    def fraction(top: Polynomial, bottom: Polynomial) -> Matrix[Rational]:
        return Matrix([[ratio(top, bottom)]])

    hint = "The fraction is upside down. It is the output's transform over the input's."
    yield Mistake("transfer_inverted", hint, 0.4, partial(fraction, of_y, of_u))
    if any(not is_zero(c) for c in of_y.coefficients[:-1]):
        hint = (
            "A term changes its sign when it crosses to the other side. Collect all terms in y on one side."
        )
        crossed = Polynomial([*(-c for c in of_y.coefficients[:-1]), of_y.leading])
        yield Mistake("sign_of_a", hint, 0.5, partial(fraction, of_u, crossed))
    backwards = [
        Polynomial(p.coefficient(of_y.degree - n) for n in range(of_y.degree + 1)) for p in (of_u, of_y)
    ]
    if given.equation.delay and of_y.degree >= of_u.degree:
        hint = "A step back is a factor 1/z, and you took it for z."
        yield Mistake("shift_reversed", hint, 0.5, partial(fraction, *backwards))
