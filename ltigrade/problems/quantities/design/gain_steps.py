"""Placing poles by hand. The work is on the input's side, and is transposed to show an observer's."""

from collections.abc import Iterator
from functools import cached_property

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.krylov import krylov_matrix, polynomial_of
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar, distinct, same
from ltigrade.algebra.numbers.symbolic import parameter
from ltigrade.algebra.values import has_balls
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Name, Node, Product
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.quantities.design.placing import OneInput, gaps, hankel
from ltigrade.problems.quantities.eigenstructure.characteristic import characteristic_matrix
from ltigrade.problems.quantities.elimination.expansion import determinant_blocks
from ltigrade.problems.quantities.elimination.inversion import inverse_blocks
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.quantities.structure.duality import Duality
from ltigrade.problems.solutions.prose import step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import (
    chain,
    combination,
    equation,
    has_parameters,
    in_lines,
    indexed,
    minus,
    power_symbol,
    unused,
    written,
)

_LARGEST_WRITTEN_OUT = 3


def polynomial_blocks(matrix: Matrix, name: Node, s: Name) -> list[Block]:
    """The characteristic polynomial of the matrix called `name`."""
    pencil, label = characteristic_matrix(matrix), formula("det({s}*I - {M})", s=s, M=name)
    if matrix.height > _LARGEST_WRITTEN_OUT:
        return [chain(label, express(matrix.characteristic(), s))]
    return determinant_blocks(pencil, label, s)


class GainSteps:
    def __init__(
        self, side: Duality, letter: str, given: Givens, A: Matrix, B: Matrix, poles: list[Scalar]
    ) -> None:
        self.side, self.gain, self.A, self.B, self.poles = side, Name(letter), A, B, poles
        self.n, self.s, self.desired = A.height, Name(given.frequency), Polynomial.with_roots(poles)
        self.small = unused((letter.lower(), "f", "h", "w"), given.parameters).name
        self.basis = unused("TPMV", given.parameters)

    @cached_property
    def single(self) -> OneInput:
        return OneInput.of(self.A, self.B)

    @cached_property
    def row(self) -> Matrix:
        row = self.single.row(self.desired)
        assert row is not None
        return row

    def _shown(self, matrix: Matrix) -> Node:
        return written(self.side.turned(matrix))

    def _times(self, *factors: Matrix | Node) -> Node:
        """In the order of the input's side."""
        nodes = [self._shown(x) if isinstance(x, Matrix) else x for x in factors]
        return Product(tuple(nodes[:: -1 if self.side.dual else 1]))

    @property
    def _closed(self) -> Node:
        return formula("A - {feedback}", feedback=self._times(Name(self.side.port), self.gain))

    def desired_step(self) -> Step:
        powers = [(minus(self.s, p), sum(same(p, q) for q in self.poles)) for p in distinct(self.poles)]
        factored = product([f if k == 1 else formula("{f}^{k}", f=f, k=k) for f, k in powers])
        why = "The poles are to be the roots of the characteristic polynomial of {closed}, which fixes it."
        return step(
            "Form the desired polynomial",
            self.side.say(why, closed=self._closed),
            chain(formula("p_d({s})", s=self.s), factored, express(self.desired, self.s)),
        )

    def _one_input_step(self) -> Step:
        single, say = self.single, self.side.say
        name = indexed(self.side.port.lower(), single.column)
        if single.F.is_zero():
            why = (
                "Many gains will do, and one is enough. {dual?Row|Column} {j} of {port} alone "
                "{dual?sees|reaches} as much as all of {port}, so take 0 for every other {dual?column|row} "
                "of {gain}."
            )
            blocks: list[Block] = []
        else:
            why = (
                "Many gains will do, but no {dual?row|column} of {port} alone {dual?sees|reaches} as much as "
                "all of {port}. So first link the {dual?outputs|inputs} by a gain $F$, after which "
                "{dual?row|column} {j} does, and then add to {dual?column|row} {j} of $F$."
            )
            linked = formula("A - {feedback}", feedback=self._times(Name(self.side.port), Name("F")))
            blocks = [chain(Name("F"), self._shown(single.F)), chain(linked, self._shown(single.A))]
        return step(
            say("Keep to one {dual?output|input}"),
            say(why, j=single.column + 1, gain=self.gain),
            *blocks,
            chain(name, self._shown(single.b)),
        )

    def by_coefficients(self, unmoved: list[Node]) -> Iterator[Step]:
        single, side, s = self.single, self.side, self.s
        if self.B.width > 1:
            yield self._one_input_step()
        names = [indexed(self.small, j) for j in range(self.n)]
        own, table = single.A.characteristic(), single.basis.transpose()
        sides = [
            combination([*zip(table.rows[k], names, strict=True), (own.coefficient(k), None)])
            for k in range(self.n)
        ]
        yield step(
            "Form the polynomial of the closed loop",
            side.say("Leave the entries of {gain} as unknowns, and expand the determinant.", gain=self.gain),
            *self._with_unknowns(names),
        )
        due = gaps(self.desired, own, self.n).transpose()
        free = [name for j, name in enumerate(names) if j not in table.echelon()[1]]
        stuck = (
            "The {modes#eigenvalue|eigenvalues} {modes} of $A$ {modes#is|are} not {adjective}, and "
            "{modes#stays where it is|stay where they are} under any gain. {modes#It is|They are} among the "
            "poles, so the equations can be met, and they leave {free} free. Take 0 there."
        )
        yield step(
            "Match the coefficients",
            side.say("Each power of {s} gives a linear equation. Take them from the highest down.", s=s),
            *(chain(sides[k], self.desired.coefficient(k)) for k in reversed(range(self.n))),
            *([side.say(stuck, modes=unmoved, free=free)] if unmoved else []),
            *self._elimination(table, due),
            *in_lines([equation(name, x) for name, x in zip(names, self.row.entries, strict=True)], 4),
            chain(self.gain, self._shown(single.widened(self.row))),
        )

    def _with_unknowns(self, names: list[Name]) -> Iterator[Block]:
        single, s = self.single, self.s
        if self.n > _LARGEST_WRITTEN_OUT or has_balls([single.A, single.b]):
            b, k = (Name(letter) for letter in (self.side.port.lower(), self.small))
            adjugate = formula("adj({s}*I - A)", s=s)
            text = (
                "With one {dual?row|column} {b} of {port} and its gain {k}, the determinant is "
                "$det({s}*I - A) + {term}${linked?, where $A$ now includes the link $F$}."
            )
            yield self.side.say(
                text, b=b, k=k, s=s, term=self._times(k, adjugate, b), linked=not single.F.is_zero()
            )
            series = single.A.adjugate_series()
            pushed = Matrix.beside(term @ single.b for term in series[1])
            column = Matrix.column_of(Rational(Polynomial(row)) for row in pushed.rows)
            yield chain(formula("det({s}*I - A)", s=s), express(series[0], s))
            yield chain(
                self._times(adjugate, b), express(column.transpose() if self.side.dual else column, s)
            )
            return
        K = single.widened(Matrix([[parameter(f"{self.small}_{j + 1}") for j in range(len(names))]]))
        closed = self.side.turned(self.A - self.B @ K)
        yield chain(self.gain, self._shown(K))
        yield chain(self._closed, written(closed))
        yield from polynomial_blocks(closed, formula("group({M})", M=self._closed), s)

    def _elimination(self, table: Matrix, due: Matrix) -> Iterator[Block]:
        if self.n == _LARGEST_WRITTEN_OUT and not any(map(has_parameters, table.entries)):
            work = GaussJordan(Matrix(table.rows[::-1]), Matrix(due.rows[::-1]))
            yield self.side.say("Move the constants to the right, and reduce the augmented matrix:")
            yield work.shown(work.start)
            yield from work.blocks()
        else:
            yield self.side.say("Solving gives")

    def by_ackermann(self) -> Iterator[Step]:
        side, n = self.side, self.n
        Q, A = krylov_matrix(self.A, self.B), side.turned(self.A)
        why = (
            "It has an inverse because the system is {adjective}. Only its last {dual?column|row} is needed."
        )
        yield step(side.say("Invert {Q}"), side.say(why), *self._inverse(Q, side.symbol))
        value = polynomial_of(A, self.desired)
        terms = combination((self.desired.coefficient(k), power_symbol("A", k)) for k in range(n, -1, -1))
        yield step(
            "Put $A$ into the desired polynomial",
            "Each power of the variable becomes that power of $A$, and the constant a multiple of $I$.",
            *(
                chain(power_symbol("A", k), A.power(k))
                for k in range(2, n + 1)
                if n <= _LARGEST_WRITTEN_OUT + 1
            ),
            chain(formula("p_d(A)"), terms, value),
        )
        last, inverse = Matrix(Matrix.identity(n).rows[-1:]), formula("{Q}^-1", Q=side.symbol)
        why = (
            "Multiply {dual?$p_d(A)$ by the last column of {inverse}|the last row of {inverse} by $p_d(A)$}."
        )
        yield step(
            "Apply Ackermann's formula",
            side.say(why, inverse=inverse),
            chain(
                self.gain,
                self._times(last, inverse, formula("p_d(A)")),
                self._times(last @ Q.inverse(), side.turned(value)),
                self._shown(self.row),
            ),
        )

    def _inverse(self, matrix: Matrix, name: Node) -> list[Block]:
        if self.n > _LARGEST_WRITTEN_OUT + 1:
            return [chain(formula("{M}^-1", M=name), self._shown(matrix.inverse()))]
        return inverse_blocks(self.side.turned(matrix), name)

    def by_canonical_form(self) -> Iterator[Step]:
        side, n, T = self.side, self.n, self.basis
        own, basis = self.A.characteristic(), self.single.basis
        in_form, row = formula("hat({K})", K=self.gain), gaps(self.desired, own, n)
        differences = [
            formula("{a} - {b}", a=self.desired.coefficient(k), b=own.coefficient(k)) for k in range(n)
        ]
        why = (
            "In the {adjective} canonical form, the last {dual?column|row} of the state matrix holds the "
            "negated coefficients of the characteristic polynomial, from the constant up. There the gain is "
            "the desired coefficients less the present ones."
        )
        yield step(
            side.say("Find the gain in the {adjective} canonical form"),
            side.say(why),
            *polynomial_blocks(side.turned(self.A), Name("A"), self.s),
            chain(
                in_form,
                Grid(tuple((x,) for x in differences) if side.dual else (tuple(differences),)),
                self._shown(row),
            ),
        )
        why = (
            "The states of that form are {dual?${T}*x$|${T}^-1*x$}, with ${T} = {product}$. The first row of "
            "$W$ holds the present coefficients from the first power up, and each further row moves them to "
            "the left."
        )
        yield step(
            "Find the change of basis",
            side.say(why, T=T, product=self._times(side.symbol, Name("W"))),
            chain(Name("W"), hankel(own)),
            chain(T, self._times(krylov_matrix(self.A, self.B), hankel(own)), self._shown(basis)),
            *self._inverse(basis, T),
        )
        yield step(
            "Transform the gain back",
            side.say("The {dual?correction must act on|feedback must be written in} the given states $x$."),
            chain(
                self.gain,
                self._times(in_form, formula("{T}^-1", T=T)),
                self._times(row, basis.inverse()),
                self._shown(self.row),
            ),
        )

    def check(self, gain: Matrix) -> Step:
        closed = self.side.turned(self.A - self.B @ self.side.turned(gain))
        return step(
            "Check",
            self.side.say("With this gain, the characteristic polynomial must be $p_d({s})$.", s=self.s),
            chain(self._closed, written(closed)),
            *polynomial_blocks(closed, formula("group({M})", M=self._closed), self.s),
        )
