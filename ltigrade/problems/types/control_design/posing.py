"""What the problems of design share: their givens, and the two duals' and the closed loop's wording."""

from collections.abc import Collection, Mapping
from typing import ClassVar

from msgspec.structs import replace

from ltigrade.algebra.linear.krylov import unreached_polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.generator.draws import Draws
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.answers import Reading
from ltigrade.grading.fields import Field
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Items, Node, letters_in
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.on_system import INPUT_MATRIX, STATE_MATRIX, SystemProblem
from ltigrade.problems.quantities.design.gain import PlacedGain
from ltigrade.problems.quantities.design.regulator import RiccatiSolution
from ltigrade.problems.quantities.design.symmetric import spelled_out
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.types.control_design.drawing import draw_poles, draw_weights

PLANT = (STATE_MATRIX, INPUT_MATRIX)
POLES = Given("poles", "roots", "the desired poles, one for each state", shown=False)
WEIGHTS = (
    Given("Q", "weight", "the weight of the state: a matrix, its diagonal, or a multiple of I"),
    Given("R", "weight", "the weight of the input, in the same ways"),
)
FEEDBACK = (
    Given("K", "matrix", "the gain in u = -Kx, unless poles or Q and R settle it", optional=True),
    *(replace(given, optional=True) for given in (POLES, *WEIGHTS)),
    TIME,
)


def cost(discrete: bool) -> Node:
    if discrete:
        return formula("sum(group(transpose(x(k))*Q*x(k) + transpose(u(k))*R*u(k)), k, 0, infinity)")
    return formula("integral(group(transpose(x)*Q*x + transpose(u)*R*u), t, 0, infinity)")


def weights_note(problem: SystemProblem) -> Message:
    equation = problem.work[RiccatiSolution].equation
    return spelled_out(problem.given, {"Q": equation.Q, "R": equation.R})


class GainProblem(SystemProblem):
    asks: ClassVar[type[PlacedGain]]
    asked: PlacedGain
    slowest: ClassVar[int] = 1  # of the poles that are drawn in continuous time

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        side = cls.asks.side
        port = system.C if side.dual else system.B
        poles, _ = draw_poles(system, side.turned(system.A), side.turned(port), draws, cls.slowest)
        # Beside a part with an input, an observer is for the same model.
        driven = {"B": system.B} if system.is_taken("B") else {}
        return {"A": system.A, **driven, side.port: port, "poles": poles, "time": system.time}

    def worded(self, template: str, method: str | None, **holes: object) -> Paragraph:
        """The template may hold {unique}, {poles}, {count} and {how}."""
        side = self.asked.side
        how = {
            "coefficients": Message("by matching coefficients"),
            "ackermann": Message("by Ackermann's formula"),
            "canonical_form": side.message("by way of the {adjective} canonical form"),
        }.get(method or "")
        return side.say(
            template, unique=self.asked.is_unique, poles=listed_poles(self.given), how=how, **holes
        )


def listed_poles(given: Givens) -> list[Node]:
    """As they were typed, so that 0.5 stays a decimal."""
    tree, poles = given.tree("poles"), given.roots("poles")
    shown = Reading(Field("list", tree), tree, value=poles).shown
    if (
        isinstance(shown, Items)
        and len(shown.items) == len(poles)
        and given.frequency not in letters_in(tree)
    ):
        return list(shown.items)
    return [*map(express, poles)]


class ClosedLoopProblem(SystemProblem):
    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        return {"A": system.A, "B": system.B, "time": system.time} | cls.design(system, draws)[0]

    @staticmethod
    def design(system: DrawnSystem, draws: Draws) -> tuple[dict[str, object], Matrix | None]:
        """The givens that settle the gain, and that gain if it is known. Another part draws the same."""
        if system.fixed("K") or system.fixed("poles"):
            return {}, None
        if system.fixed("Q") or system.fixed("R") or system.is_taken("Q"):
            return draw_weights(system, draws)
        poles, K = draw_poles(system, system.A, system.B, draws)
        is_settled = system.B.width == 1 and not unreached_polynomial(system.A, system.B).degree
        return {"poles": poles} if system.is_taken("K") and is_settled else {"K": K}, K

    def premise(self, others: Collection[str]) -> None:
        """The input is the feedback, which the task states."""

    def feedback(self) -> Message:
        given = self.given
        if given.has("K"):
            return Message("The loop is closed by $u = -K*x$.")
        if given.has("poles"):
            text = (
                "The loop is closed by $u = -K*x$, with the gain that puts its {poles#pole|poles} at {poles}."
            )
            return Message(text, poles=listed_poles(given))
        text = (
            "The loop is closed by $u = -K*x$, with the optimal (LQR) gain for the weights $Q$ and $R$.{note}"
        )
        return Message(text, note=weights_note(self))
