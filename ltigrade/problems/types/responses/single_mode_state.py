"""An initial state that excites one response mode alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ltigrade.algebra.jordan import eigenspace
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ZERO, is_real, same
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.gaps import worst_place
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake, wrong
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.givens import TIME, Givens
from ltigrade.problems.models.system import STATE_MATRIX, free_context
from ltigrade.problems.quantities.eigenstructure.chains import eigenvector_step, shifted_name
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EIGENVALUE, EigenvalueProblem
from ltigrade.problems.quantities.transition.terms import is_diagonal, mode_function, transition_symbol
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Step
from ltigrade.problems.solutions.writing import combination, equation

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem


_GENERALIZED = (
    "Your state is a generalized eigenvector. It also excites the mode that has a power of time as a factor."
)


def _null_vector(matrix: Matrix) -> Answer:
    return {ONLY: eigenspace(matrix, ZERO)[0]}


class SingleModeState(EigenvalueProblem):
    name = "single_mode_state"
    title = "Initial state that excites one mode"
    topic = "responses"
    takes = (STATE_MATRIX, EIGENVALUE, TIME)
    needs = Needs(structures=("distinct",), sizes=(2, 3), smallest=2, real_eigenvalue=True)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        if not is_real(self.eigenvalue) and self.spectrum.is_real:
            raise InputError(
                "eigenvalue must be real: a real state excites a complex eigenvalue only "
                "together with its conjugate."
            )

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        real = [value for value, _ in system.spectrum.eigenvalues if is_real(value)]
        if not real:
            raise Redraw("A has no real eigenvalue.")
        return {"A": system.A, "eigenvalue": draws.choice(real), "time": system.time}

    @cached_property
    def eigenvectors(self) -> list[Matrix]:
        return eigenspace(self.A, self.eigenvalue)

    def fields(self) -> tuple[Field, ...]:
        return (Field("matrix", formula("x(0)"), shape=(self.A.height, 1)),)

    def key(self) -> Answer:
        return {ONLY: self.eigenvectors[0]}

    def verify(self, key: Answer) -> bool:
        return not key[ONLY].is_zero() and (self.shifted @ key[ONLY]).is_zero()

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        if answer[ONLY].is_zero():
            return wrong("The zero state stays at rest, so it excites no mode at all.", "zero_vector")
        return RIGHT if compare.solves(self.shifted, answer[ONLY]) else Mark(correct=False)

    def _slips(self) -> Iterator[tuple[str, str, float, Matrix]]:
        """Each with the matrix whose null space holds every answer that it leads to."""
        if not is_diagonal(self.A):
            hint = "Your vector is an eigenvector of the transpose of A. Solve (A - λI)x = 0 row by row."
            yield "transposed", hint, 0.3, self.shifted.transpose()
        hint = "Your state does excite a single mode, but that of another eigenvalue."
        for other, _ in self.spectrum.eigenvalues:
            if not same(other, self.eigenvalue):
                yield "wrong_eigenvalue", hint, 0.3, self.A.shifted(other)

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        for code, hint, share, matrix in self._slips():
            yield Mistake(code, hint, share, partial(_null_vector, matrix))
        longest = self.chains[0].vectors
        if len(longest) > 1:
            yield Mistake("generalized_eigenvector", _GENERALIZED, 0.3, lambda: {ONLY: longest[1]})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        typed = answer[ONLY]
        if typed.is_zero():
            return
        for code, hint, share, matrix in self._slips():
            if (matrix @ typed).is_zero():
                yield Finding(hint, code, share)
        if (self.shifted.power(self.A.height) @ typed).is_zero():
            yield Finding(_GENERALIZED, "generalized_eigenvector", 0.3)
        row = worst_place(self.shifted @ typed)[0]
        yield Finding(f"To keep its direction the state must satisfy Ax = λx. Yours fails that in row {row}.")

    @property
    def _mode(self) -> Node:
        return express(mode_function(self.eigenvalue, 0, self.given.discrete))

    def context(self) -> Paragraph:
        return free_context(self.given.discrete)

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find an initial state $x(0) != 0$ that excites only the mode of the "
            "eigenvalue ${value}$, so that $x({time}) = {response}$.",
            value=self.given.tree("eigenvalue"),
            time=Name(self.given.variable),
            response=self._times_mode(formula("x(0)")),
        )

    def _times_mode(self, state: Node) -> Node:
        return state if self._mode == express(1) else formula("{mode}*{x}", mode=self._mode, x=state)

    def solve(self, method: str | None) -> Iterator[Step]:
        discrete, state = self.given.discrete, self.eigenvectors[0]
        yield step(
            "Turn it into an eigenvector problem",
            say(
                "Put $x({time}) = {mode}*x(0)$ into the state equation, and cancel the common factor.",
                time=Name(self.given.variable),
                mode=transition_symbol(discrete, "lambda"),
            ),
            show(
                "lambda^(k + 1)*x(0) = A*lambda^k*x(0) => A*x(0) = lambda*x(0)"
                if discrete
                else "lambda*e^(lambda*t)*x(0) = A*e^(lambda*t)*x(0) => A*x(0) = lambda*x(0)"
            ),
            say(
                "So the state must be an eigenvector, that is ${N}*x(0) = 0$.",
                N=shifted_name(self.eigenvalue),
            ),
        )
        yield eigenvector_step(self.A, self.eigenvalue, self.eigenvectors)
        others = "combination of these eigenvectors" if len(self.eigenvectors) > 1 else "multiple of it"
        yield step(
            "Check",
            "$A$ must only scale the state, by the eigenvalue.",
            Display(
                equation(
                    formula("A*x(0)"),
                    formula("{A}*{x}", A=self.A, x=state),
                    express(self.A @ state),
                    combination([(self.eigenvalue, formula("x(0)"))]),
                )
            ),
            say(
                "So $x(0) = v_1$ gives $x({time}) = {response}$. Any non-zero {others} does as well.",
                time=Name(self.given.variable),
                response=self._times_mode(formula("v_1")),
                others=others,
            ),
        )
