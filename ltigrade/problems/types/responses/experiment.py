"""What the state and the output response share: an initial state, an input and a start."""

from collections.abc import Mapping

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ZERO, bits
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.notation.tree import Name
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.models.on_system import SystemProblem
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.responses.motion import Motion
from ltigrade.problems.quantities.responses.response import Response
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph

INPUT_MATRIX = Given("B", "matrix", "the input matrix", optional=True)
_PARTS = ("total", "free", "forced")
EXPERIMENT = (
    Given("x0", "vector", "the initial state, zero if missing", optional=True),
    Given("u", "signals", "the input, one entry for each column of B, zero if missing", optional=True),
    TIME,
    Given("t0", "number", "the starting time, 0 if missing", optional=True, shown=False),
    Given("k0", "integer", "the first step in discrete time, 0 if missing", optional=True, shown=False),
    Given("part", "choice", "the part of the response", "total", choices=_PARTS, of_system=False),
)

_ROUTES = {
    "modes": "by splitting the initial state into modes",
    "laplace": "by the Laplace transform",
    "z_transform": "by the Z-transform",
}


def _is_clumsy(system: DrawnSystem) -> bool:
    """Whether a drawn state response has a numerator or denominator of more than 7 or 8 bits."""
    u = system.some_input
    if system.story or any(map(system.fixed, ("A", "B", "u", "x0"))) or u.height != system.B.width:
        return False
    model = System(system.spectrum, system.B, Matrix.identity(system.A.height), system.B * ZERO)
    state = Motion(model, system.x0, u, system.spectrum.modes).total
    most = 8 if system.difficulty == "hard" else 7
    return any(bits(c) > most for signal in state.entries for _, _, c in signal.terms)


class ResponseProblem(SystemProblem):
    asked: Response

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        given: dict[str, object] = {"A": system.A, "x0": system.x0, "time": system.time}
        wanted = system.fixed("part") == "forced" or system.fixed("u") or system.fixed("B")
        if system.u is not None or wanted or system.x0.is_zero():
            given |= {"B": system.B, "u": system.some_input}
            # A few clumsy ones pass, or settings that allow no others could never be drawn.
            if _is_clumsy(system) and draws.integer(0, 7):
                raise Redraw("The response has numbers too large for hand work.")
        if "C" in cls.needs.ports:
            given |= {"C": system.C} | ({"D": system.D} if "u" in given and not system.D.is_zero() else {})
        return given

    def task(self, method: str | None) -> Paragraph:
        text = (
            "Find the {total?{noun} {x}|{free?free (zero-input)|forced (zero-state)} response of the {noun}, "
            "{x},} for ${t} >= {start}${how? {how}}."
        )
        how = _ROUTES.get(method or "")
        if method == "convolution":
            how = "from the transition matrix" if self.asked.u.is_zero() else "by convolution"
        noun, t = "output" if self.asked.letter == "y" else "state", Name(self.given.variable)
        parts = {part: part == self.asked.part for part in _PARTS}
        return say(text, noun=noun, x=self.symbol, t=t, start=self.given.origin, how=how, **parts)
