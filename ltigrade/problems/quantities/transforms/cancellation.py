"""What cancels in a transfer function, why it does, and the poles and zeros that are left."""

from collections.abc import Iterator
from functools import reduce
from itertools import combinations, product

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import roots
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.system import System, over_common_denominator
from ltigrade.problems.quantities.elimination.kernels import kernel_basis
from ltigrade.problems.quantities.transforms.fractions import fraction_node
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, mode_node, written


def minors(transfer: Matrix[Rational]) -> list[list[Rational]]:
    """The non-zero minors of each order, up to the rank."""
    found = []
    for order in range(1, min(transfer.shape) + 1):
        choices = product(*(combinations(range(size), order) for size in transfer.shape))
        values = (transfer.part(rows, columns).determinant() for rows, columns in choices)
        if live := [value for value in values if not value.is_zero()]:
            found.append(live)
    return found


def pole_and_zero_polynomials(transfer: Matrix[Rational]) -> tuple[Polynomial, Polynomial]:
    """Those of the Smith–McMillan form of a non-zero H. For one entry, its denominator and numerator."""
    by_order = minors(transfer)
    poles = over_common_denominator(Matrix([[minor for own in by_order for minor in own]]))[1]
    tops = [minor.numerator * (poles // minor.denominator) for minor in by_order[-1]]
    return poles, reduce(Polynomial.gcd, tops).monic()


def cancellation_step(system: System, given: Givens) -> Step:
    why = "A factor that cancels belongs to a mode that the input cannot reach or the output cannot see."
    return step("Look for a cancellation", why, *_cancellation(system, given))


def _cancellation(system: System, given: Givens) -> Iterator[Block]:
    s, characteristic, H = given.frequency, system.spectrum.characteristic, system.transfer
    if H.is_zero():
        yield say("The numerator is zero: no mode that the input reaches shows in the output.")
        return
    tops = [entry.numerator for entry in system.numerators.entries]
    common = reduce(Polynomial.gcd, tops, characteristic)
    if common.degree:
        if len(tops) == 1 and (factored := express_factored(tops[0], s)) != express(tops[0], s):
            yield chain(express(tops[0], s), factored)
        text = "The factor {factor} is common to the denominator and {tops#the|every} numerator, and cancels:"
        yield say(text, factor=express_factored(common, s), tops=tops)
    elif any(not h.is_zero() and h.denominator.degree < characteristic.degree for h in H.entries):
        text = "No factor cancels in all the entries, so no mode is hidden. Some cancel in single entries:"
        yield say(text)
    else:
        yield say("No root of the denominator is a root of the numerator, so nothing cancels.")
    if written(H, s) != fraction_node(system.numerators, characteristic, s):
        yield chain(formula("H({s})", s=Name(s)), written(H, s))
    for eigenvalue, count in roots(common, given.domain):
        yield from _hidden_mode(system, eigenvalue, system.spectrum.multiplicity(eigenvalue) > count, given)


def _witness(matrix: Matrix, eigenvalue: Scalar, blind: Matrix) -> Matrix | None:
    """An eigenvector that `blind` takes to zero."""
    return next(iter(kernel_basis(Matrix([*matrix.shifted(eigenvalue).rows, *blind.rows]))), None)


def _hidden_mode(system: System, value: Scalar, partly: bool, given: Givens) -> Iterator[Block]:
    unreached = _witness(system.A.transpose(), value, system.B.transpose())
    unseen, mode = _witness(system.A, value, system.C), mode_node(value, 0, given.family)
    if unreached is None and unseen is None:
        text = (
            "The eigenvalue ${x}$ has several Jordan blocks, which share one factor. No mode of it is hidden."
        )
    elif partly:
        text = "The eigenvalue ${x}$ is repeated, and only some of its modes show."
    else:
        text = "So the {constant?constant }mode {mode}, of the eigenvalue ${x}$, is hidden."
    yield say(text, x=value, mode=mode, constant=mode == express(1))
    if unreached is not None:
        text = (
            "{partly?One|It} is uncontrollable: the left eigenvector $w = {w}$ has $w*B = 0$, so the input "
            "never excites it."
        )
        yield say(text, partly=partly, w=unreached.transpose())
    if unseen is not None:
        text = (
            "{partly?One|It} is unobservable: the eigenvector $v = transpose({v})$ has $C*v = 0$, so it "
            "never shows in the output."
        )
        yield say(text, partly=partly, v=unseen.transpose())
