"""`equilibria`: all the states at which a system rests."""

from collections.abc import Mapping

from msgspec.structs import replace

from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.notation.formula import formula
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.solutions.writing import written
from ltigrade.problems.types.nonlinear_systems.equilibrium_set import Equilibria
from ltigrade.problems.types.nonlinear_systems.model import DYNAMICS, NonlinearProblem


class EquilibriaProblem(NonlinearProblem):
    name = "equilibria"
    title = "Equilibria"
    takes = (
        replace(DYNAMICS, stand_ins=("A",)),
        Given("A", "square", "the state matrix of a linear system, in place of f", optional=True),
        Given("B", "matrix", "its input matrix", optional=True, stand_ins=("f",)),
        Given(
            "u",
            "vector",
            "the constant input. If it is missing, the u in f is a parameter",
            optional=True,
            shown=False,
        ),
        TIME,
    )
    asks = Equilibria
    needs = Needs(largest=3, nonlinear=True, system=False)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        if system.fixed("f") or system.fixed("A"):
            return {"time": system.time} if system.asked("time") else {}
        model = system.nonlinear
        return {"f": model.f, "time": system.time} | ({} if model.u is None else {"u": str(model.u)})

    def task(self, method: str | None) -> Paragraph:
        given = self.given
        u = written(given.matrix("u")) if given.has("u") else formula("0") if given.has("B") else None
        text = "Find all equilibria{u? for the constant input $u = {u}$|{free? for a constant input}}."
        return say(text, u=u, free=self.model.inputs)
