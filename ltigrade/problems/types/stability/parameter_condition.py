"""For which values of its parameters a system is stable, controllable, observable or diagonalizable."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace

from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.models.on_system import EQUATION, MODEL, TRANSFER, SystemProblem
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.types.stability.conditions.condition import ParameterCondition
from ltigrade.problems.types.stability.conditions.diagonalizable import DiagonalizableFor
from ltigrade.problems.types.stability.conditions.drawing import LetteredDraws
from ltigrade.problems.types.stability.conditions.full_rank import ControllableFor, ObservableFor
from ltigrade.problems.types.stability.conditions.stable import StableEigenvalues, StableRoots

_PROPERTIES: dict[str, type[ParameterCondition]] = {
    "stable": StableEigenvalues,
    "controllable": ControllableFor,
    "observable": ObservableFor,
    "diagonalizable": DiagonalizableFor,
}
_FORMS = ("G", "equation", "p")


class ParameterConditionProblem(SystemProblem):
    name = "parameter_condition"
    title = "Conditions on parameters"
    takes = (
        *(replace(given, stand_ins=_FORMS, optional=given.name != "A") for given in MODEL[:-1]),
        replace(TRANSFER, optional=True, stand_ins=_FORMS[1:]),
        replace(EQUATION, stand_ins=_FORMS[2:]),
        Given(
            "p",
            "fractions",
            "a characteristic polynomial in s, z or λ",
            optional=True,
            also_in=("lambda", "x"),
        ),
        Given(
            "property",
            "choice",
            "what must hold",
            "stable",
            choices=tuple(_PROPERTIES),
            of_system=False,
            unknowns=True,
        ),
        TIME,
    )
    asks = StableEigenvalues
    needs = Needs(system=False)
    asked: ParameterCondition

    def quantity(self) -> Quantity[Any]:
        wanted = self.given.choice("property")
        if self.given.has("A"):
            return self.work[_PROPERTIES[wanted]]
        if wanted != "stable":
            raise InputError(
                f"Whether a system is {wanted} depends on its states. Give its matrices, starting with A."
            )
        return self.work[StableRoots]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        if any(map(system.fixed, ("A", *_FORMS))):
            return {"time": system.time} if system.discrete and not system.fixed("time") else {}
        wanted = (
            (system.fixed("property") or draws.choice(("stable", "stable", *_PROPERTIES))).strip().lower()
        )
        if wanted not in _PROPERTIES:
            return {"A": "a"}  # the given itself says what is wrong with it
        drawing = LetteredDraws(system, draws, "K" if wanted == "stable" else "a")
        given = drawing.with_simple_ends(getattr(drawing, wanted), 2 if wanted == "stable" else 1)
        return {**given, "property": wanted, "time": system.time}

    def context(self) -> Paragraph:
        if self.given.has("p"):
            return say("Consider the polynomial")
        return say("Consider the matrix") if isinstance(self.asked, DiagonalizableFor) else super().context()

    def task(self, method: str | None) -> Paragraph:
        return self.asked.task()
