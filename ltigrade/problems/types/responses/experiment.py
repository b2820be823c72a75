"""What the state and the output response share: an initial state, an input and a start."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from msgspec.structs import replace

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, bits
from ltigrade.generator.needs import Redraw
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.equations import WrittenEquation
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.models.on_system import INPUT_MATRIX, SystemProblem
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.input_output.output import TransferredOutput
from ltigrade.problems.quantities.responses.driven import part_symbol
from ltigrade.problems.quantities.responses.instant import AT, at_instant
from ltigrade.problems.quantities.responses.motion import Motion
from ltigrade.problems.quantities.responses.response import Response
from ltigrade.problems.quantities.time_varying.products import DiagonalResponse, varying_diagonal
from ltigrade.problems.quantities.time_varying.response import VaryingFormula, VaryingValue
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph

if TYPE_CHECKING:  # a check draws nothing
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem

OPTIONAL_INPUT_MATRIX = replace(INPUT_MATRIX, optional=True)
_PARTS = ("total", "free", "forced")
INITIAL_STATE = Given("x0", "vector", "the initial state, zero if missing", optional=True)
EXPERIMENT = (
    Given("u", "signals", "the input, one entry for each column of B, zero if missing", optional=True),
    TIME,
    Given("t0", "number", "the starting time, 0 if missing", optional=True, shown=False),
    Given("k0", "integer", "the first step in discrete time, 0 if missing", optional=True, shown=False),
    Given("part", "choice", "the part of the response", "total", choices=_PARTS, of_system=False),
    AT,
)

_ROUTES = {
    "modes": "by splitting the initial state into modes",
    "laplace": "by the Laplace transform",
    "z_transform": "by the Z-transform",
    "similarity": "by a similarity transformation",
    "cayley_hamilton": "by the Cayley–Hamilton theorem",
}


def varying(*matrices: Given) -> Iterator[Given]:
    return (replace(given, may_vary=True) for given in matrices)


def _is_clumsy(system: DrawnSystem, from_rest: bool = False) -> bool:
    """Whether a drawn state response has a numerator or denominator of more than 7 or 8 bits."""
    u = system.some_input
    if system.story or any(map(system.fixed, ("A", "B", "u", "x0"))) or u.height != system.B.width:
        return False
    model = System(system.spectrum, system.B, Matrix.identity(system.A.height), system.B * ZERO)
    state = Motion(model, system.x0 * int(not from_rest), u, system.spectrum.modes).total
    most = 8 if system.difficulty == "hard" else 7
    return any(bits(c) > most for signal in state.entries for _, _, c in signal.terms)


def _without_state(system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
    """The input for G or an equation, and initial values where a drawn equation's free part is asked for."""
    if equation := system.fixed("equation"):
        if system.fixed("y0") or system.fixed("u") or not WrittenEquation(equation).has_input:
            return {} if system.u is None else {"u": system.u}
    elif system.model == "equation" and system.fixed("part") == "free":
        return {
            "y0": Matrix.column_of(
                (system.C @ system.A.power(n) @ system.x0)[0, 0] for n in range(system.size)
            )
        }
    if not system.fixed("G") and not equation and _is_clumsy(system, from_rest=True) and draws.integer(0, 7):
        raise Redraw("The response has numbers too large for hand work.")
    return {"u": system.some_input}


class ResponseProblem(SystemProblem):
    asks: ClassVar[type[Response]]

    def quantity(self) -> Quantity[Any]:
        if any(map(self.given.varies, "ABCD")):
            return self.work[VaryingValue] if self.given.has("at") else self._varying_formula()
        whole = self.asks if self.given.model == "matrices" else TransferredOutput
        return self.work[at_instant(whole)] if self.given.has("at") else self.work[whole]

    def _varying_formula(self) -> Quantity[Any]:
        whole = self.work[VaryingFormula]
        if whole.u.is_zero() and varying_diagonal(self.given) and not self.given.varies("C"):
            return self.work[DiagonalResponse]
        return whole

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        given: dict[str, object] = {"A": system.A, "x0": system.x0, "time": system.time}
        wanted = system.fixed("part") == "forced" or system.fixed("u") or system.fixed("B")
        if "C" in cls.needs.ports and system.model != "matrices":
            return _without_state(system, draws)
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
            "{rests?The system is at rest at ${t} = {start}$. }"
            "Find the {total?{noun} {x}|{free?free (zero-input)|forced (zero-state)} response of the {noun}, "
            "{x},} {at?at ${t} = {at}$|for ${t} >= {start}$}{how? {how}}.{before? The input is zero before "
            "${t} = {start}${discrete?|, and the initial values are those just before it starts}.}"
        )
        how = _ROUTES.get(method or "")
        if method == "convolution":
            how = "from the transition matrix" if self._is_free else "by convolution"
        noun, t = "output" if self.asks.letter == "y" else "state", Name(self.given.variable)
        parts = {part: part == self.given.choice("part") for part in _PARTS}
        given, x = self.given, part_symbol(self.asks.letter, self.given.choice("part"), self.given.variable)
        holes = {"at": given.has("at") and given.tree("at"), "before": self._start_matters(), **parts}
        holes["rests"] = given.model != "matrices" and not given.has("y0")
        return say(text, noun=noun, x=x, t=t, start=given.origin, how=how, discrete=given.discrete, **holes)

    @property
    def _is_free(self) -> bool:
        return (
            self.given.choice("part") == "free"
            or not self.given.has("u")
            or self.given.signals("u").is_zero()
        )

    def _start_matters(self) -> bool:
        """Whether the answer depends on the input before the start."""
        given = self.given
        if not given.has("y0") or not given.has("u"):
            return False
        if given.discrete:
            return given.first_value < 0 or given.matrix("y0").height < given.equation.of_y.degree
        return given.equation.of_u.degree > 0 or bool(given.signals("u")[0, 0].impulses)
