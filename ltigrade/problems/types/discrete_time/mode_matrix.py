"""The constant matrix that one response mode carries."""

from collections.abc import Iterable, Mapping
from functools import cached_property, partial

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Mode
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_real, same
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.models.on_system import STATE_MATRIX, MatrixProblem
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EIGENVALUE, EigenvalueQuantity
from ltigrade.problems.quantities.transforms.resolvent import Resolvent
from ltigrade.problems.quantities.transition.methods.transforms import expansion_step
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, combination, numbered


class ModeMatrix(EigenvalueQuantity[Matrix]):
    def read_givens(self) -> None:
        super().read_givens()
        self.order = self.given.integer("order")
        if self.order < 0:
            raise InputError("order must be 0 or more: it is m in the fraction 1/(z − λ)^(m + 1).")

    def _matrix_of(self, eigenvalue: Scalar, order: int) -> Matrix:
        own = (m for value, n, m in self.spectrum.modes if n == order and same(value, eigenvalue))
        return next(own, Matrix.zeros(*self.A.shape))

    def field(self) -> Field:
        return Field("matrix", Name("R"), shape=self.A.shape)

    def derive(self) -> Matrix:
        return self._matrix_of(self.eigenvalue, self.order)

    def verify(self, value: Matrix) -> bool:
        """It is (A - λI)ᵐ·P, for the projector P onto the generalized eigenspace that commutes with A."""
        projector, count = self._matrix_of(self.eigenvalue, 0), self.multiplicity
        return (
            projector @ projector == projector
            and projector @ self.A == self.A @ projector
            and (self.shifted.power(count) @ projector).is_zero()
            and same(projector.trace(), count)
            and value == self.shifted.power(min(self.order, count)) @ projector
        )

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        if (right := self.value).is_zero():
            return
        if not self.A.is_diagonal():
            hint = "Rows and columns are exchanged. The adjugate is the transposed matrix of cofactors."
            yield Mistake("transposed", hint, 0.5, right.transpose)
        hint = "Every sign is reversed. In the resolvent, A is subtracted from the multiple of I."
        yield Mistake("overall_sign", hint, 0.5, lambda: -right)
        rest = self.spectrum.characteristic.taylor(self.eigenvalue, self.multiplicity + 1)[-1]
        if not same(rest, ONE):
            hint = "After covering up this eigenvalue's factor, still divide by the other factors."
            yield Mistake("denominator_missing", hint, 0.4, lambda: right * rest)
        for value, order, _ in self.spectrum.modes:
            if order == self.order and not same(value, self.eigenvalue):
                hint = "This is the matrix of another eigenvalue. Check the root of each factor."
                yield Mistake("wrong_eigenvalue", hint, 0.3, partial(self._matrix_of, value, order))
            elif order != self.order and same(value, self.eigenvalue):
                hint = "This matrix belongs to the same eigenvalue, but to another power of its factor."
                yield Mistake("wrong_order", hint, 0.3, partial(self._matrix_of, value, order))

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        if entry := plain_gap(self.A @ typed, typed @ self.A):
            hint = "A mode matrix R commutes with A, but for yours AR and RA differ in entry {entry}."
        elif not self.order and (entry := plain_gap(typed @ typed, typed)):
            hint = "This mode matrix is a projector, so R·R = R. For yours that fails in entry {entry}."
        else:
            hint = "Put your matrix into the partial fractions: they must add up to the resolvent."
        yield Finding(Message(hint, entry=entry))

    @property
    def fraction(self) -> Node:
        factor = express(Polynomial([-self.eigenvalue, ONE]), self.given.frequency)
        return formula("1/{factor}^{n}" if self.order else "1/{factor}", factor=factor, n=self.order + 1)

    @cached_property
    def _expansion(self) -> tuple[Step, list[Mode]]:
        return expansion_step(self.spectrum, self.given.frequency)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        expansion, modes = self._expansion
        yield from self[Resolvent].steps()
        yield expansion
        own = [
            numbered("R", n)
            for n, (value, order, _) in enumerate(modes, 1)
            if order == self.order and same(value, self.eigenvalue)
        ]
        yield step(
            "Pick out the mode",
            say("The answer is the matrix that stands with ${fraction}$.", fraction=self.fraction),
            *([] if own else ["The expansion has no such term, so its matrix is zero."]),
            chain(Name("R"), *own, express(self.value)),
        )

    def check(self, method: str | None) -> Step:
        modes = self._expansion[1]

        def adds_up(weights: list[Scalar], *result: Node) -> Display:
            symbols = combination((weight, numbered("R", n)) for n, weight in enumerate(weights, 1))
            matrices = combination(zip(weights, (express(mode.matrix) for mode in modes), strict=True))
            return chain(symbols, matrices, *result)

        why = (
            "For large ${z}$ the resolvent is $I/{z} + A/{z}^2 + dots$, and the fractions must add up to "
            "that."
        )
        return step(
            "Check",
            say(why, z=Name(self.given.frequency)),
            adds_up([ZERO if order else ONE for _, order, _ in modes], Name("I")),
            adds_up([(x, ONE, ZERO)[min(order, 2)] for x, order, _ in modes], express(self.A), Name("A")),
        )

    def workings(self) -> Iterable[object]:
        return [self.A, self.spectrum.repeated_eigenvalues, self.value]


class ModeMatrixProblem(MatrixProblem):
    name = "mode_matrix"
    title = "Matrix of a response mode"
    takes = (
        STATE_MATRIX,
        EIGENVALUE,
        Given("order", "integer", "m in the fraction 1/(z − λ)^(m + 1)", default="0", shown=False),
        Given("time", "choice", "whether to write z or s", default="discrete", choices=TIME.choices),
    )
    asks = ModeMatrix
    needs = Needs(structures=("distinct", "distinct", "defective"), smallest=2)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        # Order 0 of a lone eigenvalue is always I, and rational modes are easier by hand than complex ones.
        modes = [mode for mode in system.spectrum.modes if mode.matrix != Matrix.identity(system.size)]
        if not modes:
            raise Redraw("The only mode matrix of a multiple of I is I.")
        mode = draws.choice([mode for mode in modes if is_real(mode.eigenvalue)] or modes)
        time = {"time": system.time} if system.asked("time") else {}
        return {"A": system.A, "eigenvalue": mode.eigenvalue, "order": mode.order, **time}

    def task(self, method: str | None) -> Paragraph:
        text = (
            "Find the mode matrix $R$ that multiplies ${fraction}$ in the partial fractions of "
            "$({z}*I - A)^-1$."
        )
        return say(text, fraction=self.work[ModeMatrix].fraction, z=Name(self.given.frequency))
