"""The state-space model of a mass, a damper and a spring, or of another story."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import ratio
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.domain import NUMERIC
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero, same
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.models.apparatus import APPARATUS
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Node
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.system import System
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import chain, combination
from ltigrade.problems.types.continuous_time.apparatus_model import (
    APPARATUS_GIVENS,
    ApparatusModel,
    TwoStateModel,
)

_Y, _SPEED, _ACCELERATION, _U = map(formula, ("y", "dot(y)", "ddot(y)", "u"))


def _matrices(m: Scalar, b: Scalar, k: Scalar) -> dict[str, Matrix]:
    system = System.from_equation(Polynomial([k, b, m]), Polynomial([ONE]), NUMERIC)
    return {"A": system.A, "B": system.B, "C": system.C}


class SpringModel(TwoStateModel):
    def read_givens(self) -> None:
        self.refuse_other_numbers(())
        self.m, self.b, self.k = map(self.given.number, "mbk")
        if is_zero(self.m):
            raise InputError("m is 0, so the velocity is not a state. Give a mass other than 0.")

    def derive(self) -> dict[str, Matrix]:
        return _matrices(self.m, self.b, self.k)

    def verify(self, value: dict[str, Matrix]) -> bool:
        """The output is x₁, its derivative is x₂, and the force reaches it as Newton's law says."""
        A, B, C = (value[name] for name in "ABC")
        newton = ratio(Polynomial([ONE]), Polynomial([self.k, self.b, self.m]))
        transfer = System(Spectrum(A, self.domain), B, C, Matrix.zeros(1, 1)).transfer
        return Matrix([*C.rows, *(C @ A).rows]) == Matrix.identity(2) and same(transfer[0, 0], newton)

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        m, b, k = self.m, self.b, self.k
        if not same(m, ONE):
            hint = "Newton's law gives the mass times the acceleration. Divide every term by the mass."
            undivided = _matrices(ONE, b, k)
            for names in ("AB", "A", "B"):
                yield Mistake("mass_not_divided", hint, 0.6, {name: undivided[name] for name in names}.copy)
        hint = "The spring and the damper act against the motion. Check the signs of their forces."
        yield Mistake("sign_of_a", hint, 0.7, partial(_matrices, m, -b, -k))
        if not same(b, k):
            hint = (
                "The spring acts on the position and the damper on the velocity. Check which state is which."
            )
            yield Mistake("states_exchanged", hint, 0.7, partial(_matrices, m, k, b))
        yield self.transposed()

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterator[Finding]:
        first_rows = (Matrix([m["A"].rows[0] + m["B"].rows[0]]) for m in (typed, self.value))
        if not compare.equal(*first_rows):
            hint = (
                "Write out the first row of Ax + Bu. It must say that the position changes at the velocity."
            )
            yield Finding(hint)
        if not compare.equal(typed["C"], self.value["C"]):
            yield Finding("Write out Cx. It must be the position alone.")
        yield Finding(
            "Write out the second row of Ax + Bu and multiply it by m. That must give Newton's law."
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        def forces(position: Node, velocity: Node, scale: Scalar = ONE) -> Node:
            return combination([(-self.k * scale, position), (-self.b * scale, velocity), (scale, _U)])

        yield step(
            "Apply Newton's second law",
            "Mass times acceleration is the sum of the forces. The spring pulls against the position, and "
            "the damper against the velocity.",
            chain(combination([(self.m, _ACCELERATION)]), forces(_Y, _SPEED)),
        )
        yield step(
            "Make two equations of first order",
            "With $x_1 = y$ and $x_2 = dot(y)$, one equation says what velocity is. The other is Newton's "
            "law, divided by the mass.",
            show("dot(x_1) = x_2"),
            chain(formula("dot(x_2)"), forces(formula("x_1"), formula("x_2"), ONE / self.m)),
        )
        yield step(
            "Collect the coefficients",
            "Each equation fills one row of $A$ and of $B$. The row $C$ picks the position out of the state.",
            show("A = {A}, B = {B}, C = {C}", **self.value),
        )

    def check(self, method: str | None) -> Step:
        row = [x * self.m for name in "AB" for x in self.value[name].rows[1]]
        left = combination([(self.m, _ACCELERATION)])
        right = combination(zip(row, (_Y, _SPEED, _U), strict=True))
        law = combination([(self.m, _ACCELERATION), (self.b, _SPEED), (self.k, _Y)])
        why = "Multiply the second row of $A*x + B*u$ by the mass. The equation of motion must come back."
        return step("Check", why, show("({left} = {right}) => ({law} = u)", left=left, right=right, law=law))


class StateSpaceModelProblem(ProblemType):
    name = "state_space_model"
    title = "State-space model of a physical system"
    takes = (
        Given("m", "number", "the mass", stand_ins=("story",)),
        Given("b", "number", "the damping coefficient", stand_ins=("story",)),
        Given("k", "number", "the stiffness of the spring", stand_ins=("story",)),
        *APPARATUS_GIVENS,
    )
    asks = SpringModel
    needs = Needs(time="continuous", system=False)

    def quantity(self) -> TwoStateModel:
        return self.work[ApparatusModel] if self.given.has("story") else self.work[SpringModel]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        if system.story:
            return system.story | ({"story": system.told} if system.told in APPARATUS else {})
        m = draws.integer(2, 5)
        b, k = draws.shuffled(range(1, 10))[:2]
        scale = 1 if system.difficulty == "hard" else m
        return {"m": fmpq(m), "b": fmpq(b * scale), "k": fmpq(k * scale)}

    def context(self) -> Paragraph:
        if isinstance(self.asked, ApparatusModel):
            told = self.asked.apparatus
            return say("{scene} {state} In SI units,", scene=Message(told.scene), state=Message(told.state))
        return say(
            "A force $u$ acts on a mass $m$, which is held by a damper with coefficient $b$ and a spring of "
            "stiffness $k$. Its position $y$ is measured from rest, and"
        )

    def task(self, method: str | None) -> Paragraph:
        if self.given.has("story"):
            return say("Find $A$, $B$ and $C$ in $dot(x) = A*x + B*u$, $y = C*x$.")
        return say(
            "With the position $x_1$ and the velocity $x_2$ as the state, find $A$, $B$ and $C$ in "
            "$dot(x) = A*x + B*u$, $y = C*x$."
        )
