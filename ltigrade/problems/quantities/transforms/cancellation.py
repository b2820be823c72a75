"""What cancels in a transfer function, why it does, and the poles and zeros that are left."""

from collections.abc import Iterator
from functools import reduce
from itertools import combinations

from ltigrade.algebra.jordan import tidy
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.roots import roots
from ltigrade.algebra.scalars import Scalar
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.givens import Givens
from ltigrade.problems.models.system import System, over_common_denominator
from ltigrade.problems.quantities.transforms.fractions import fraction_node
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, mode_node, written


def minors(transfer: Matrix) -> list[list[Rational]]:
    """The non-zero minors of each order, up to the rank."""
    found = []
    for order in range(1, min(transfer.shape) + 1):
        parts = (
            transfer.part(rows, columns)
            for rows in combinations(range(transfer.height), order)
            for columns in combinations(range(transfer.width), order)
        )
        values = (Rational.lift(part.determinant()) if order > 1 else part[0, 0] for part in parts)
        if live := [value for value in values if not value.is_zero()]:
            found.append(live)
    return found


def pole_and_zero_polynomials(transfer: Matrix) -> tuple[Polynomial, Polynomial]:
    """Those of the Smith–McMillan form of a non-zero H. For one entry, its denominator and numerator."""
    by_order = minors(transfer)
    poles = over_common_denominator(Matrix([[minor for own in by_order for minor in own]]))[1]
    tops = [minor.numerator * (poles // minor.denominator) for minor in by_order[-1]]
    return poles, reduce(Polynomial.gcd, tops).monic()


def cancellation_steps(model: System, given: Givens) -> Iterator[Step]:
    spectrum, numerators, transfer = model.spectrum, model.numerators, model.transfer
    variable, characteristic = given.frequency, spectrum.characteristic
    tops = [Rational.lift(entry).numerator for entry in numerators.entries]
    common = reduce(Polynomial.gcd, tops, characteristic)
    blocks: list[Block] = []
    if numerators.is_zero():
        blocks.append(say("The numerator is zero: no mode that the input reaches shows in the output."))
    elif common.degree:
        if len(tops) == 1 and (factored := express_factored(tops[0], variable)) != express(tops[0], variable):
            blocks.append(chain(express(tops[0], variable), factored))
        text = "The factor {factor} is common to the denominator and {which} numerator, and cancels:"
        blocks.append(
            say(text, factor=express_factored(common, variable), which="the" if len(tops) == 1 else "every")
        )
    elif any(not h.is_zero() and h.denominator.degree < characteristic.degree for h in transfer.entries):
        blocks.append(
            say("No factor cancels in all the entries, so no mode is hidden. Some cancel in single entries:")
        )
    else:
        text = "No root of the denominator is a root of the numerator, so nothing cancels."
        blocks.append(say(text))
    if written(transfer, variable) != fraction_node(numerators, characteristic, variable):
        blocks.append(chain(formula("H({s})", s=Name(variable)), written(transfer, variable)))
    for eigenvalue, count in [] if numerators.is_zero() else roots(common, given.domain):
        blocks += _hidden_mode(model, eigenvalue, spectrum.multiplicity(eigenvalue) > count, given)
    why = "A factor that cancels belongs to a mode that the input cannot reach or the output cannot see."
    yield step("Look for a cancellation", why, *blocks)


def _witness(matrix: Matrix, eigenvalue: Scalar, blind: Matrix) -> Matrix | None:
    """An eigenvector that `blind` takes to zero."""
    found = Matrix([*matrix.shifted(eigenvalue).rows, *blind.rows]).null_space()
    return tidy(found[0]) if found else None


def _hidden_mode(model: System, eigenvalue: Scalar, partly: bool, given: Givens) -> Iterator[Block]:
    mode: Node = mode_node(eigenvalue, 0, given.family)
    unreached = _witness(model.A.transpose(), eigenvalue, model.B.transpose())
    unseen = _witness(model.A, eigenvalue, model.C)
    if unreached is None and unseen is None:
        text = (
            "The eigenvalue ${value}$ has several Jordan blocks, which share one factor. No mode of "
            "it is hidden."
        )
        yield say(text, value=eigenvalue)
        return
    if partly:
        yield say("The eigenvalue ${value}$ is repeated, and only some of its modes show.", value=eigenvalue)
    else:
        constant = " constant" * (mode == express(1))
        yield say(
            "So the{kind} mode {mode}, of the eigenvalue ${value}$, is hidden.",
            kind=constant,
            mode=mode,
            value=eigenvalue,
        )
    it = "One" if partly else "It"
    if unreached is not None:
        text = (
            "{it} is uncontrollable: the left eigenvector $w = {w}$ has $w*B = 0$, so the input never "
            "excites it."
        )
        yield say(text, it=it, w=unreached.transpose())
    if unseen is not None:
        text = (
            "{it} is unobservable: the eigenvector $v = transpose({v})$ has $C*v = 0$, so it never shows in "
            "the output."
        )
        yield say(text, it=it, v=unseen.transpose())
