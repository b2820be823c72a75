"""The constant matrix that one response mode carries."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, is_real, same
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.givens import TIME, Given, Givens
from ltigrade.problems.models.system import STATE_MATRIX
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EIGENVALUE, EigenvalueProblem
from ltigrade.problems.quantities.transforms.partial_fractions import resolvent_steps
from ltigrade.problems.quantities.transition.methods.matching import numbered
from ltigrade.problems.quantities.transition.methods.transforms import expansion_step
from ltigrade.problems.quantities.transition.terms import is_diagonal
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Step
from ltigrade.problems.solutions.writing import combination, equation

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem

_HINTS = {
    "transposed": "Rows and columns are exchanged. The adjugate is the transposed matrix of cofactors.",
    "overall_sign": "Every sign is reversed. In the resolvent, A is subtracted from the multiple of I.",
    "denominator_missing": "After covering up this eigenvalue's factor, still divide by the other factors.",
    "wrong_eigenvalue": "This is the matrix of another eigenvalue. Check the root of each factor.",
    "wrong_order": "This matrix belongs to the same eigenvalue, but to another power of its factor.",
}


class ModeMatrix(EigenvalueProblem):
    name = "mode_matrix"
    title = "Matrix of a response mode"
    topic = "discrete time"
    takes = (
        STATE_MATRIX,
        EIGENVALUE,
        Given("order", "integer", "m in the fraction 1/(z − λ)^(m + 1)", default="0", shown=False),
        Given("time", "choice", "whether to write z or s", default="discrete", choices=TIME.choices),
    )
    needs = Needs(structures=("distinct", "distinct", "defective"), smallest=2)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.order = given.integer("order")
        if self.order < 0:
            raise InputError("order must be 0 or more: it is m in the fraction 1/(z − λ)^(m + 1).")

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        # Order 0 of a lone eigenvalue is always I, and rational modes are easier by hand than complex ones.
        modes = [mode for mode in system.spectrum.modes if mode.matrix != Matrix.identity(system.size)]
        if not modes:
            raise Redraw("The only mode matrix of a multiple of I is I.")
        mode = draws.choice([mode for mode in modes if is_real(mode.eigenvalue)] or modes)
        time = {"time": system.time} if system.asked("time") else {}
        return {"A": system.A, "eigenvalue": mode.eigenvalue, "order": mode.order, **time}

    def _matrix_of(self, eigenvalue: Scalar, order: int) -> Matrix | None:
        return next(
            (m for value, n, m in self.spectrum.modes if n == order and same(value, eigenvalue)), None
        )

    def fields(self) -> tuple[Field, ...]:
        return (Field("matrix", Name("R"), shape=self.A.shape),)

    def key(self) -> Answer:
        return {ONLY: self._matrix_of(self.eigenvalue, self.order) or Matrix.zeros(*self.A.shape)}

    def verify(self, key: Answer) -> bool:
        """It is (A - λI)ᵐ·P, for the projector P onto the generalized eigenspace that commutes with A."""
        projector, count = self._matrix_of(self.eigenvalue, 0), self.multiplicity
        return (
            projector is not None
            and projector @ projector == projector
            and projector @ self.A == self.A @ projector
            and (self.shifted.power(count) @ projector).is_zero()
            and same(projector.trace(), ONE * count)
            and key[ONLY] == self.shifted.power(min(self.order, count)) @ projector
        )

    def _slips(self, right: Matrix) -> Iterator[tuple[str, float, Matrix | None]]:
        yield "transposed", 0.5, None if is_diagonal(self.A) else right.transpose()
        yield "overall_sign", 0.5, -right
        rest = self.spectrum.characteristic.taylor(self.eigenvalue, self.multiplicity + 1)[-1]
        yield "denominator_missing", 0.4, None if same(rest, ONE) else right * rest
        for value, order, matrix in self.spectrum.modes:
            if same(value, self.eigenvalue) != (order == self.order):
                yield "wrong_eigenvalue" if order == self.order else "wrong_order", 0.3, matrix

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        for code, share, matrix in () if key[ONLY].is_zero() else self._slips(key[ONLY]):
            if matrix is not None:
                yield Mistake(code, _HINTS[code], share, partial(dict, {ONLY: matrix}))

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        typed = answer[ONLY]
        if entry := plain_gap(self.A @ typed, typed @ self.A):
            yield Finding(
                f"A mode matrix R commutes with A, but for yours AR and RA differ in entry {entry}."
            )
        elif not self.order and (entry := plain_gap(typed @ typed, typed)):
            yield Finding(
                f"This mode matrix is a projector, so R·R = R. For yours that fails in entry {entry}."
            )
        else:
            yield Finding("Put your matrix into the partial fractions: they must add up to the resolvent.")

    @property
    def _fraction(self) -> Node:
        factor = express(Polynomial([-self.eigenvalue, ONE]), self.given.frequency)
        return formula("1/{factor}^{n}" if self.order else "1/{factor}", factor=factor, n=self.order + 1)

    @property
    def _resolvent(self) -> Node:
        return formula("({z}*I - A)^-1", z=Name(self.given.frequency))

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find the mode matrix $R$ that multiplies ${fraction}$ in the partial "
            "fractions of ${resolvent}$.",
            fraction=self._fraction,
            resolvent=self._resolvent,
        )

    def solve(self, method: str | None) -> Iterator[Step]:
        variable = self.given.frequency
        expansion, modes = expansion_step(self.spectrum, variable)
        yield from resolvent_steps(self.spectrum, variable)
        yield expansion
        named = [(numbered("R", n), mode) for n, mode in enumerate(modes, 1)]
        own = [
            name for name, (value, order, _) in named if order == self.order and same(value, self.eigenvalue)
        ]
        yield step(
            "Pick out the mode",
            say("The answer is the matrix that stands with ${fraction}$.", fraction=self._fraction),
            *([] if own else ["The expansion has no such term, so its matrix is zero."]),
            Display(equation(Name("R"), *own, express(self.key()[ONLY]))),
        )

        def adds_up(weights: list[Scalar], *result: Node) -> Display:
            symbols = combination(zip(weights, (name for name, _ in named), strict=True))
            matrices = combination(zip(weights, (express(mode.matrix) for mode in modes), strict=True))
            return Display(equation(symbols, matrices, *result))

        why = (
            "For large ${z}$ the resolvent is $I/{z} + A/{z}^2 + dots$, and the fractions "
            "must add up to that."
        )
        yield step(
            "Check",
            say(why, z=Name(variable)),
            adds_up([ZERO if order else ONE for _, order, _ in modes], Name("I")),
            adds_up(
                [(value, ONE, ZERO)[min(order, 2)] for value, order, _ in modes], express(self.A), Name("A")
            ),
        )

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.A, self.spectrum.repeated_eigenvalues, key[ONLY]]
