"""x(k + 1) = A(k)x + B(k)u with y = C(k)x + D(k)u, step by step and in closed form."""

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily, as_coefficient
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ONE, ZERO, bounded
from ltigrade.algebra.values import Entry, as_matrix
from ltigrade.errors import InputError
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Grid, Name, Node
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.elimination.patterns import cascade_blocks
from ltigrade.problems.quantities.transition.terms import advanced, initial_value
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import (
    added,
    chain,
    dimensions,
    grouped,
    indexed,
    minus,
    times,
    unused,
    written,
)

MOST_STEPS = 1000
NO_CLOSED_FORM = (
    "No closed form in k was found. One is, where A(k) is block triangular with constant blocks on its "
    "diagonal, or diagonal with no input. Give `at` a number."
)


class RecursionStage(NamedTuple):
    """States that feed each other through a constant `block`, and what the others and the input `push` in."""

    states: list[int]
    block: Matrix
    transition: Matrix[ModeSum]
    push: Matrix[ModeSum]
    value: Matrix[ModeSum]


class Recursion:
    """Steps are counted from the start."""

    def __init__(self, work: Work) -> None:
        self.given = given = work.given
        self.names = [name for name in "ABCD" if given.varies(name)]
        # With ones in those that vary, `shapes` vets them all, and holds the constant ones.
        ones = {name: self._as_typed(name, given.origin).map(lambda _: ONE) for name in self.names}
        if "A" in ones and ones["A"].height != ones["A"].width:
            raise InputError(f"A must be square, and it is {dimensions(ones['A'])}.")
        self.shapes = System.from_givens(Work(given.replacing(ones)))

    def _as_typed(self, name: str, k: Entry) -> Matrix[Entry]:
        try:
            return as_matrix(self.given.function(name)(k))
        except ZeroDivisionError:
            fault = "{name} has no value at k = {k}. Start at another k0, or check its entries."
            raise InputError(Message(fault, name=name, k=k).text) from None

    def _oriented(self, name: str, k: Entry) -> Matrix[Entry]:
        constant: Matrix = getattr(self.shapes, name)
        matrix = self._as_typed(name, k) if name in self.names else constant
        return matrix if matrix.shape == constant.shape else matrix.transpose()

    def at(self, name: str, n: int) -> Matrix:
        return self._oriented(name, self.given.origin + n).map(as_coefficient)

    def formulas(self, name: str, lead: int = 0) -> Matrix[ModeSum]:
        try:
            return self._oriented(name, Sequence.variable() + (self.given.origin + lead)).map(Sequence.lift)
        except (InputError, OutsideFamily) as cause:
            raise InputError(NO_CLOSED_FORM) from cause

    def states(self, x0: Matrix, u: Matrix[ModeSum] | None, count: int, lead: int = 0) -> list[Matrix]:
        """From x0 on, with the matrices taken `lead` steps early."""
        states = [x0]
        for n in range(count):
            x = self.at("A", n + lead) @ states[-1]
            x = x if u is None or u.is_zero() else x + self.at("B", n + lead) @ self.input_at(u, n)
            states.append(x.map(bounded))
        return states

    def input_at(self, u: Matrix[ModeSum], n: int) -> Matrix:
        return u.map(lambda signal: signal.at(fmpq(n), self.given.domain))

    def stages(self, x0: Matrix, u: Matrix[ModeSum] | None = None, lead: int = 0) -> list[RecursionStage]:
        """`x0` may have several columns, if there is no input."""
        A, columns, stages = self.formulas("A", lead), range(x0.width), list[RecursionStage]()
        known = (x0 * ZERO).map(Sequence.lift)
        driven = known if u is None or u.is_zero() else self.formulas("B", lead) @ u
        for states in cascade_blocks(A):
            if any(x.constant() is None for x in A.part(states, states).entries):
                raise InputError(NO_CLOSED_FORM)
            block = A.part(states, states).map(initial_value)
            transition = Spectrum(block, self.given.domain).transition(Sequence)
            push = (A @ known + driven).part(states, columns)
            value = transition @ x0.part(states, columns) + Matrix(
                [
                    Sequence.total(f.driven_by(w) for f, w in zip(row, column.entries, strict=True))
                    for column in push.columns()
                ]
                for row in transition.rows
            )
            stages.append(RecursionStage(states, block, transition, push, value))
            known = Matrix(
                value.rows[states.index(i)] if i in states else row for i, row in enumerate(known.rows)
            )
        return stages

    def solves(self, x: Matrix[ModeSum], x0: Matrix, u: Matrix[ModeSum] | None = None) -> bool:
        """The defining property."""
        due = self.formulas("A") @ x
        due = due if u is None or u.is_zero() else due + self.formulas("B") @ u
        return x.map(initial_value) == x0 and advanced(x) == due

    def stage_steps(self, stages: list[RecursionStage], x0: Matrix, letter: str) -> Iterator[Step]:
        """`letter` names a state, or a row of the transition matrix."""
        given, k = self.given, Name("k")
        n = unused("nml", given.parameters)
        for number, (states, block, transition, push, value) in enumerate(stages):
            letters = [indexed(letter, i) if x0.height > 1 else Name(letter) for i in states]

            def name(time: Node, letters: list[Name] = letters) -> Node:
                column = [formula("{x}({k})", x=x, k=time) for x in letters]
                return column[0] if len(column) == 1 else Grid(tuple((x,) for x in column))

            def power(exponent: Node, block: Matrix = block) -> list[Node]:
                base = Name("F") if block.height > 1 else grouped(block[0, 0])
                return [formula("{F}^{n}", F=base, n=exponent)] * (block != Matrix.identity(1))

            pushed = [written(push, given.clock)] * (not push.is_zero())
            blocks: list[Block] = [
                chain(name(formula("k + 1")), added([times(written(block), name(k)), *pushed]))
            ]
            if block.height > 1:
                text = (
                    "Call this constant matrix $F$. Its powers follow from its eigenvalues, as for any such "
                    "matrix:"
                )
                blocks += [say(text), show("F^k = {value}", value=written(transition))]
            start, last = x0.part(states, range(x0.width)), formula("k - 1")
            terms = [times(*power(given.clock), written(start))] * (not start.is_zero())
            if pushed:
                summand = times(*power(formula("k - 1 - {n}", n=n)), written(push, minus(n, given.origin)))
                terms.append(
                    formula("sum({f}, {n}, {first}, {last})", f=summand, n=n, first=given.origin, last=last)
                )
            blocks.append(
                chain(name(k), *[added(terms)] * (not block.is_zero()), written(value, given.clock))
            )
            why = (
                "{later?With what is known put in, the|The} recursion for {x} has {x#a constant "
                "factor|constant factors}. So the starting value is multiplied by a power{pushed?, and what "
                "is added in each step is summed up}."
            )
            yield step(say("Find {x}", x=letters), say(why, later=number, x=letters, pushed=pushed), *blocks)


def assembled(stages: list[RecursionStage]) -> Matrix[ModeSum]:
    rows = {i: row for stage in stages for i, row in zip(stage.states, stage.value.rows, strict=True)}
    return Matrix(rows[i] for i in sorted(rows))
