"""A diagonal A(k), whose transition matrix holds products such as k! that are no sums of modes.

Its value is the list of its first steps, and an answer is compared with that.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import accumulate
from operator import mul
from typing import Any

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, as_integer, is_zero, same, whole_power
from ltigrade.algebra.values import as_matrix
from ltigrade.errors import InputError, Unreadable
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mark
from ltigrade.notation.evaluate import Evaluator
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Grid, Name, Node, Number, Quotient, letters_in
from ltigrade.problems.core.canonical import Canonical, NotExportable
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.quantities.responses.motion import initial_values
from ltigrade.problems.quantities.time_varying.recursion import NO_CLOSED_FORM, Recursion
from ltigrade.problems.quantities.time_varying.response import VaryingFormula
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Step
from ltigrade.problems.solutions.writing import added, chain, grouped, indexed, minus, times, written

_STEPS = 24
_MOST_FACTORS = 8


def varying_diagonal(given: Givens) -> list[Node] | None:
    """The diagonal of A, if it holds k and nothing else in A is other than 0."""
    tree = given.tree("A")
    rows = tree.rows if isinstance(tree, Grid) else ((tree,),)
    others = (cell for i, row in enumerate(rows) for j, cell in enumerate(row) if i != j)
    is_diagonal = all(isinstance(cell, Number) and cell.text == "0" for cell in others)
    return [row[i] for i, row in enumerate(rows)] if is_diagonal and "k" in letters_in(tree) else None


def _factored(entry: Node, given: Givens) -> tuple[Scalar, Rational]:
    """(r, q) with the entry equal to rⁿ·q(n), n steps after the start."""

    def evaluated(variable: Rational | Sequence) -> Any:
        names = {**given.parameter_values, "k": variable + given.origin}
        return as_matrix(Evaluator(names, given.domain, discrete=True)(entry))[0, 0]

    with suppress(OutsideFamily, Unreadable):
        return ONE, Rational.lift(evaluated(Rational.variable()))
    with suppress(OutsideFamily, Unreadable):
        modes = Sequence.lift(evaluated(Sequence.variable()))
        rate, weights = modes.terms[0][0] if modes.terms else ONE, {power: c for _, power, c in modes.terms}
        if not modes.impulses and all(same(other, rate) for other, _, _ in modes.terms):
            return rate, Rational(
                Polynomial(weights.get(n, ZERO) for n in range(max(weights, default=0) + 1))
            )
    raise InputError(NO_CLOSED_FORM)


def _product_formula(entry: Node, given: Givens) -> Node:
    """Of the entry over all steps from the start to k - 1. Factors that differ by whole numbers telescope."""
    rate, q = _factored(entry, given)
    n, above, below = given.clock, list[Node](), list[Node]()
    if q.is_zero():
        return formula("delta({n})", n=n)
    tops, bottoms = ([-x for x in repeated(roots(p, given.domain))] for p in (q.numerator, q.denominator))
    if any((whole := as_integer(b)) is not None and whole <= 0 for b in bottoms):
        raise InputError("A has no value at some step after the start. Start at a later k0.")
    if ends := [
        -whole for a in tops if (whole := as_integer(a)) is not None and whole <= 0 and -whole < _STEPS
    ]:
        factors = (q.at(fmpq(m)) * whole_power(rate, m) for m in range(min(ends)))
        return express(Sequence.listing(accumulate(factors, mul, initial=ONE)), n)
    left = Rational.lift(ONE)
    for a in list(tops):
        gaps = ((as_integer(a - b), b) for b in bottoms)
        gap, b = next(
            ((gap, b) for gap, b in gaps if gap is not None and abs(gap) <= _MOST_FACTORS), (None, a)
        )
        if gap is not None:
            tops.remove(a)
            bottoms.remove(b)
            for c in ((b if gap > 0 else a) + m for m in range(abs(gap))):
                factor = (Rational.variable() + (c - given.origin)) / c
                left = left * factor if gap > 0 else left / factor
    for shifts, here, there in ((tops, above, below), (bottoms, below, above)):
        for a in shifts:
            if (whole := as_integer(a)) is None or whole < 1:
                raise InputError(NO_CLOSED_FORM)
            here.append(formula("factorial({x})", x=minus(Name("k"), given.origin + 1 - a)))
            there += [formula("factorial({x})", x=whole - 1)] * (whole > 2)
    for base, exponent in ((q.numerator.leading, "{n}"), (rate, "({n}*{m}/2)")):
        power = formula("{x}^" + exponent, x=base, n=n, m=minus(Name("k"), given.origin + 1))
        above[:0] = [power] * (not same(base, ONE))
    top = times(express(left, "k"), *above)
    return Quotient(top, product(below)) if below else top


class DiagonalProduct(Quantity[Matrix[ModeSum]]):
    """left·Φ(k, k0)·right, for constant matrices on both sides."""

    def parts(self) -> tuple[Node, Matrix, Matrix]:
        """Its symbol, and the matrices on the left and on the right."""
        raise NotImplementedError

    def read_givens(self) -> None:
        self.symbol, self.left, self.right = self.parts()
        self.entries = varying_diagonal(self.given) or []
        if type(self.given.general().origin) is not fmpq:
            raise InputError("With k on the diagonal of A, a closed form needs a number for k0.")
        self.products = [_product_formula(entry, self.given.general()) for entry in self.entries]

    def field(self) -> Field:
        shape = self.left.height, self.right.width
        return Field("matrix", self.symbol, shape=shape, variable="k", first_steps=_STEPS)

    def derive(self) -> Matrix[ModeSum]:
        values = [self.left @ x for x in self[Recursion].states(self.right, None, _STEPS - 1)]
        span = range(self.right.width)
        return Matrix(
            [Sequence.listing(x[i, j] for x in values) for j in span] for i in range(self.left.height)
        )

    def written(self) -> Node:
        def entry(row: Iterable[Scalar], column: Matrix) -> Node:
            weights = (a * b for a, b in zip(row, column.entries, strict=True))
            return added(
                times(express(w), p) for w, p in zip(weights, self.products, strict=True) if not is_zero(w)
            )

        rows = tuple(tuple(entry(row, column) for column in self.right.columns()) for row in self.left.rows)
        return Grid(rows) if len(rows) > 1 or len(rows[0]) > 1 else rows[0][0]

    def _formula_at(self, n: int) -> Matrix[Any]:
        names = {**self.given.parameter_values, "k": self.given.origin + n}
        return as_matrix(Evaluator(names, self.domain, discrete=True)(self.written()))

    def verify(self, value: Matrix[ModeSum]) -> bool:
        return all(self._formula_at(n) == initial_values(value, n) for n in range(_STEPS))

    def judge(self, typed: Matrix[ModeSum], compare: Comparer) -> Mark:
        return Mark(correct=compare.equal(typed, self.value))

    @property
    def judged_by_key(self) -> bool:
        return True

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterator[Finding]:
        steps = (
            n for n in range(_STEPS) if plain_gap(initial_values(typed, n), initial_values(self.value, n))
        )
        if (n := next(steps, None)) is not None:
            hint = "Run the system by hand up to k = {then}. Your formula fails at that step."
            yield Finding(Message(hint, then=self.given.origin + n))

    def steps(self, method: str | None = None) -> Iterator[Step]:
        lines = []
        for i, closed in enumerate(self.products):
            first = [grouped(self[Recursion].at("A", n)[i, i]) for n in range(3)]
            entry = indexed("a", i, i) if len(self.products) > 1 else Name("A")
            ends = (formula("{a}({k})", a=entry, k=k) for k in (self.given.origin, formula("k - 1")))
            named = product([next(ends), Name("dots"), next(ends)])
            lines.append(chain(named, product([*first, Name("dots")]), closed))
        why = (
            "$A(k)$ is diagonal, so each state is multiplied by its own entry in every step, from the start "
            "up to $k - 1$. Write these factors out, and see what cancels and what makes a factorial or a "
            "power."
        )
        yield step("Multiply the factors", why, *lines)
        why = (
            "These products are the diagonal of the transition matrix, which carries the initial state along."
        )
        yield step("Put them together", why, chain(self.symbol, self.written()))

    def check(self, method: str | None) -> Step:
        factors = [written(self[Recursion].at("A", n)) for n in (2, 1, 0)]
        left, right = ([express(M)] * (M != Matrix.identity(M.height)) for M in (self.left, self.right))
        why = say(
            "Take three steps by hand. At $k = {k}$ the formula gives the same.", k=self.given.origin + 3
        )
        return step("Check", why, chain(product([*left, *factors, *right]), written(self._formula_at(3))))

    def workings(self) -> Iterable[object]:
        return [initial_values(self.value, n) for n in range(4)]

    def canonical(self) -> Iterable[Canonical]:
        raise NotExportable("its answer is no sum of modes, and so has no form with blanks")


class DiagonalResponse(DiagonalProduct):
    def parts(self) -> tuple[Node, Matrix, Matrix]:
        whole = self[VaryingFormula]
        return whole.field().symbol, whole.recursion.shapes.C, whole.x0
