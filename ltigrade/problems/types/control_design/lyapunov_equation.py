"""The Lyapunov equation."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial
from typing import cast

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_zero
from ltigrade.algebra.numbers.symbolic import content
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap, worst_place
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Grid, Name, Node
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.models.on_system import STATE_MATRIX, SystemProblem, SystemQuantity
from ltigrade.problems.quantities.design.symmetric import (
    Form,
    Place,
    SymmetricEntries,
    coefficients,
    in_turn,
    lowest_sign,
    lyapunov_side,
    read_weight,
    refuse_complex,
    solve_for,
    spelled_out,
    symmetric,
    upper_places,
)
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, equation, has_parameters, in_lines, written
from ltigrade.problems.types.control_design.drawing import is_small, whole_symmetric

_MOST_ELIMINATED = 3  # states, up to which the row operations are shown


def solve_lyapunov(A: Matrix, Q: Matrix, discrete: bool) -> Matrix | None:
    return solve_for(partial(lyapunov_side, A, discrete=discrete), -Q)


def _side(discrete: bool) -> Node:
    return formula("transpose(A)*P*A - P" if discrete else "transpose(A)*P + P*A")


class LyapunovSolution(SystemQuantity[Matrix]):
    entry_letters = ("p", "P")

    def read_givens(self) -> None:
        refuse_complex(A=self.A)
        self.Q, self.discrete = read_weight(self.given, "Q", self.A.height), self.given.discrete

    def field(self) -> Field:
        return Field("matrix", Name("P"), shape=self.A.shape, symmetric=True, labels=("X",))

    def rests_on_claims(self, field: str, typed: Answer, compare: Comparer) -> bool:
        """An entry is found from the others, through one of the equations that hold a false one."""
        P, span = cast(Matrix, typed[field]), upper_places(self.A.height)
        misses = lyapunov_side(self.A, P, self.discrete) + self.Q
        return any(is_zero(misses[place]) and self._holds_a_false_entry(P, place) for place in span)

    def _holds_a_false_entry(self, P: Matrix, equation: tuple[int, int]) -> bool:
        errors, size = P - self.derive(), self.A.height
        alone = (symmetric({place: errors[place]}, size) for place in upper_places(size))
        return any(not is_zero(lyapunov_side(self.A, error, self.discrete)[equation]) for error in alone)

    def derive(self) -> Matrix:
        if (P := solve_lyapunov(self.A, self.Q, self.discrete)) is None:
            fault = (
                "The equation has no single solution, because {discrete?the product of two eigenvalues of A, "
                "or the square of one, is 1|an eigenvalue of A, or the sum of two, is 0}. Change A."
            )
            raise InputError(Message(fault, discrete=self.discrete).text)
        return P

    def verify(self, value: Matrix) -> bool:
        return lyapunov_side(self.A, value, self.discrete) == -self.Q

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        A, Q, discrete = self.A, self.Q, self.discrete
        hint = "The right-hand side is −Q. Your matrix solves the equation with +Q."
        yield Mistake("overall_sign", hint, 0.6, lambda: -self.value)
        if not A.is_symmetric():
            hint = "Your matrix solves the equation with A and its transpose exchanged. Aᵀ stands left of P."
            yield Mistake("transposed", hint, 0.5, lambda: solve_lyapunov(A.transpose(), Q, discrete))
        other = "Your matrix solves the equation of {discrete?continuous|discrete} time."
        yield Mistake(
            "wrong_time_domain",
            Message(other, discrete=discrete),
            0.25,
            partial(solve_lyapunov, A, Q, not discrete),
        )
        if not discrete:
            hint = "Both AᵀP and PA count, so each diagonal entry has its terms twice. A factor 2 is missing."
            yield Mistake("scale_factor", hint, 0.5, lambda: self.value * 2)

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        if plain_gap(typed, typed.transpose()):
            yield Finding("Q is symmetric, so P must be too, and yours is not.")
        hint = "Put your P into the equation: it fails in entry {entry}."
        yield Finding(Message(hint, entry=worst_place(lyapunov_side(self.A, typed, self.discrete) + self.Q)))

    @cached_property
    def _table(self) -> Matrix:
        return coefficients(partial(lyapunov_side, self.A, discrete=self.discrete), self.A.height)

    @cached_property
    def _forms(self) -> dict[Place, Form]:
        """The left side's entries on and above the diagonal."""
        places = upper_places(self.A.height)
        return {
            place: {(unknown,): c for unknown, c in zip(places, row, strict=True)}
            for place, row in zip(places, self._table.rows, strict=True)
        }

    def steps(self, method: str | None = None) -> Iterable[Step]:
        n = self.A.height
        unknowns, places = SymmetricEntries.of(self.given, n), upper_places(n)
        sides = {place: unknowns.written(form) for place, form in self._forms.items()}
        equations = [equation(sides[place], -self.Q[place]) for place in places]
        if n == 1:
            why = "With one state every matrix is a number, and the equation is linear in $P$."
            yield step("Solve for $P$", why, show("{e} => (P = {P})", e=equations[0], P=self.value[0, 0]))
            return
        grid = Grid(tuple(tuple(sides[min(i, j), max(i, j)] for j in range(n)) for i in range(n)))
        yield step(
            "Write out the entries",
            "$Q$ is symmetric, so $P$ is too. Name its entries on and above the diagonal, and multiply out.",
            show("P = {P}", P=unknowns.matrix),
            *[chain(_side(self.discrete), grid)] * (n == 2),
            "The entries on and above the diagonal must be those of $-Q$:",
            *in_lines(equations, 1),
        )
        found = [equation(unknowns.name(place), self.value[place]) for place in places]
        yield step(
            "Solve the equations",
            "They are linear in the unknowns, and there are as many of them as there are unknowns.",
            *self._elimination(unknowns),
            *in_lines(found, 3),
            show("P = {P}", P=self.value),
        )

    def _elimination(self, unknowns: SymmetricEntries) -> Iterator[Block]:
        table, places = self._table, upper_places(unknowns.size)
        if order := in_turn(self._forms, self.value):
            text = (
                "One holds a single unknown, and each further one brings in just one more. So find {all} in "
                "turn:"
            )
            yield say(text, all=[unknowns.name(unknown) for _, unknown, _ in order])
        elif (
            unknowns.size == 2
            and is_zero(table[0, 2])
            and is_zero(table[2, 0])
            and not is_zero(table[0, 0] * table[2, 2])
        ):
            yield from self._substitution(table, unknowns)
        elif unknowns.size > _MOST_ELIMINATED or any(map(has_parameters, table.entries)):
            yield say("Elimination gives")
        else:
            work = GaussJordan(table, Matrix.column_of(-self.Q[place] for place in places))
            yield say(
                "Reduce the augmented matrix, whose columns belong to {all}:",
                all=[*map(unknowns.name, places)],
            )
            yield work.shown(work.start)
            yield from work.blocks(every_matrix=unknowns.size == 2)

    def _substitution(self, table: Matrix, unknowns: SymmetricEntries) -> Iterator[Block]:
        """For two states, where the outer equations each hold one diagonal entry."""
        middle, outer = (0, 1), {(0, 0): 0, (1, 1): 2}
        solved: dict[Place, Form] = {
            place: {(middle,): -table[k, 1] / table[k, k], (): -self.Q[place] / table[k, k]}
            for place, k in outer.items()
        }
        yield say(
            "The first and the last give the diagonal entries in terms of {p}:", p=unknowns.name(middle)
        )
        yield from in_lines(
            [equation(unknowns.name(at), unknowns.written(form)) for at, form in solved.items()], 2
        )
        left: Form = {(middle,): table[1, 1], (): ZERO}
        for place, k in outer.items():
            left = {term: c + table[1, k] * solved[place][term] for term, c in left.items()}
        yield say(
            "Put them into the second, which leaves {e}. So",
            e=equation(unknowns.written(left), -self.Q[middle]),
        )

    def check(self, method: str | None) -> Step:
        A, P = self.A, self.value
        first, second = (A.transpose() @ P @ A, P) if self.discrete else (A.transpose() @ P, P @ A)
        terms = formula("{a} - {b}" if self.discrete else "{a} + {b}", a=written(first), b=written(second))
        return step(
            "Check",
            "Put $P$ back into the equation.",
            chain(_side(self.discrete), terms, written(-self.Q), formula("-Q")),
            *self._conclusion(),
        )

    def _conclusion(self) -> Iterator[Paragraph]:
        """What the solution says of stability."""
        if self.given.parameters or lowest_sign(self.Q) <= 0:
            return
        P = self.value
        minors: list[Scalar] = [P.part(range(n), range(n)).determinant() for n in range(1, P.height + 1)]
        text = (
            "{several?The leading principal minors of $P$ are {minors}, so }$P$ is {definite?|not }positive "
            "definite. Since $Q$ is positive definite, the system is {definite?|not }asymptotically stable."
        )
        yield say(text, several=P.height > 1, minors=[*map(express, minors)], definite=lowest_sign(P) > 0)

    def workings(self) -> Iterable[object]:
        return [self._table, self.value]


def _weights(A: Matrix, discrete: bool, draws: Draws) -> Iterator[tuple[Matrix, Matrix]]:
    """Pairs Q, P that fit: first from a diagonal Q, as it is or scaled, and then from a whole P."""
    n = A.height
    for _ in range(12):
        Q = Matrix.of_integers([draws.choice((1, 1, 2, 3, 4)) * (i == j) for j in range(n)] for i in range(n))
        if (P := solve_lyapunov(A, Q, discrete)) is None:
            raise Redraw("The Lyapunov equation has no single solution.")
        yield Q, P
        for scale in (1 / content([*(P * 2).entries, *Q.entries]), 1 / content(P.entries)):
            yield Q * scale, P * scale
    for _ in range(40 if n > 2 else 2):
        P = whole_symmetric(n, draws)
        yield -lyapunov_side(A, P, discrete), P


class LyapunovProblem(SystemProblem):
    name = "lyapunov_equation"
    title = "Lyapunov equation"
    takes = (STATE_MATRIX, Given("Q", "weight", "a symmetric matrix, its diagonal, or a multiple of I"), TIME)
    asks = LyapunovSolution
    needs = Needs(stable=True, largest=4)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        given = {"A": system.A, "Q": Matrix.identity(system.size), "time": system.time}
        if system.fixed("Q") or not system.A.is_rational():
            return given
        for Q, P in _weights(system.A, system.discrete, draws):
            if (
                is_small(Q, max(12 * system.size - 12, 12), 4)
                and is_small(P, 10 * system.size, 9 if system.discrete else 4)
                and lowest_sign(Q) > 0
            ):
                return given | {"Q": Q}
        if system.fixed("A"):
            return given
        raise Redraw("No small Q gives a tidy P.")

    def task(self, method: str | None) -> Paragraph:
        text = "Find the symmetric matrix $P$ that solves the Lyapunov equation ${side} = -Q$.{note}"
        note = spelled_out(self.given, {"Q": self.work[LyapunovSolution].Q})
        return say(text, side=_side(self.given.discrete), note=note)
