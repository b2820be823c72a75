"""A question that a person marks, such as a proof or a sketch."""

import re
from collections.abc import Iterator

from ltigrade.grading.fields import UNNAMED, Field
from ltigrade.phrases import counted
from ltigrade.problems.formulas.definitions import FormulaFault
from ltigrade.problems.own.own_type import OwnQuantity, OwnType, Script
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph, Step

_KEY = "A person marks this part."
_USUAL_ROOM = 50


def _rubric(script: Script) -> list[Paragraph]:
    lines = []
    for stem in script.numbered("rubric"):
        points = script.required(f"{stem}.points")
        if not re.fullmatch(r"[0-9]{1,5}(?:\.[0-9]+)?", points):
            raise FormulaFault(f"{stem}.points", "It must be a number of points.")
        lines.append(
            Paragraph((f"[{counted(float(points), 'point')}] ", *script.paragraph(f"{stem}.text").runs))
        )
    return lines


class WrittenAnswer(OwnQuantity[str]):
    def field(self) -> Field:
        return Field("text", UNNAMED, room=_USUAL_ROOM if self.script.room is None else self.script.room)

    def derive(self) -> str:
        return _KEY

    def verify(self, value: str) -> bool:
        return value == _KEY

    def steps(self, method: str | None = None) -> Iterator[Step]:
        yield from super().steps()
        if lines := _rubric(self.script):
            yield Step(say("Rubric"), (say("Points are given for each of these."), *lines))


class WrittenProblem(OwnType):
    name = "written"
    title = "Written answer"
    asks = WrittenAnswer
    by_hand = True

    def rubric(self) -> list[Paragraph]:
        return _rubric(self.script)

    def rubric_points(self) -> list[float]:
        return [float(self.script.required(f"{stem}.points")) for stem in self.script.numbered("rubric")]
