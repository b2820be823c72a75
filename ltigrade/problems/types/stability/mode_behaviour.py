"""Whether one mode decays, and whether it oscillates."""

from collections.abc import Collection, Iterable, Mapping
from math import ceil

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Scalar,
    as_integer,
    ball,
    gaussian,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    sign,
    squared_modulus,
    to_complex,
    whole_power,
)
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node, Words
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Group
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.quantities.eigenstructure.growth import (
    certain_sign,
    placement,
    side_of_boundary,
    wrong_region,
)
from ltigrade.problems.solutions.plotting import pole_map, response_plot
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import chain, has_parameters, in_lines

_GROWTH = ("decays", "bounded", "grows")

# The reader of choices knows the other forms of these words, and other languages.
_GROWTH_WORDS = {
    **dict.fromkeys(("dies out", "vanishes"), "decays"),
    **dict.fromkeys(("stays bounded", "remains bounded", "constant"), "bounded"),
    "unbounded": "grows",
}

_YES_NO_WORDS = {
    **dict.fromkeys(("oscillates", "oscillating", "oscillatory"), "yes"),
    **dict.fromkeys(("does not oscillate", "non-oscillatory"), "no"),
}

_HIGHEST_ORDER = 7

_ON_CIRCLE = ((1, 0, 1), (0, 1, 1), (3, 4, 5), (4, 3, 5), (5, 12, 13), (12, 5, 13))  # as (a + bi)/c


def _discrete_eigenvalue(side: int, draws: Draws) -> Scalar:
    """Inside, on or outside the unit circle, but never far from it."""
    a, b, c = draws.choice(_ON_CIRCLE)
    while (a * a + b * b > c * c) - (a * a + b * b < c * c) != side:
        c = draws.choice((2, 3, 4, 5, 10))
        a, b = draws.integer(1, 2 * c), draws.choice((0, 0, draws.integer(1, c)))
    return gaussian(fmpq(a * draws.choice((1, -1)), c), fmpq(b, c))


def _behaviour(eigenvalue: Scalar, order: int, discrete: bool) -> dict[str, str]:
    side = side_of_boundary(eigenvalue, discrete) or min(order, 1)
    turns = bool(certain_sign(imaginary_part(eigenvalue))) or (discrete and certain_sign(eigenvalue) < 0)
    return {"growth": _GROWTH[side + 1], "oscillates": "yes" if turns else "no"}


class Behaviour(Group[str]):
    def read_givens(self) -> None:
        self.order = self.given.integer("order")
        if not 0 <= self.order <= _HIGHEST_ORDER:
            raise InputError(f"order is {self.order}. Give a power of time from 0 to {_HIGHEST_ORDER}.")
        self.eigenvalue = self.given.general().number("eigenvalue")
        self.behaviour = _behaviour(self.eigenvalue, self.order, self.given.discrete)

    def fields(self) -> tuple[Field, ...]:
        return (
            Field("choice", Words("growth"), "growth", choices=_GROWTH, synonyms=_GROWTH_WORDS),
            Field("choice", Words("oscillates"), "oscillates", choices=("yes", "no"), synonyms=_YES_NO_WORDS),
        )

    @property
    def mode(self) -> ModeSum:
        if self.given.discrete and is_zero(self.eigenvalue):
            return self.given.family.from_fractions([(ZERO, self.order, ONE)])
        return self.given.family(((self.eigenvalue, self.order, ONE),))

    def derive(self) -> dict[str, str]:
        return dict(self.behaviour)

    def verify(self, value: dict[str, str]) -> bool:
        """From the factor by which the exponential changes in a short time."""
        rate = ball(self.eigenvalue)
        factor = rate if self.given.discrete else (rate / (1 + abs(rate))).exp()
        side = sign(squared_modulus(factor) - 1) or min(self.order, 1)
        turns = not is_real(factor) or sign(factor) < 0
        return value == {"growth": _GROWTH[side + 1], "oscillates": "yes" if turns else "no"}

    def mistakes(self) -> Iterable[Mistake[dict[str, str]]]:
        if self.given.parameters:
            return
        value, discrete, key = self.eigenvalue, self.given.discrete, self.value
        hint = "Weigh the power of {t} against the exponential. It matters only where that keeps its size."
        power = Finding(Message(hint, t=self.given.variable), "power_of_time")
        signs = Finding("Write out the first few values, and look at their signs.", "alternation_missed")
        outcomes = (
            (power, _behaviour(value, 0, discrete)),
            (power, key | {"growth": "grows"} if self.order else key),
            (wrong_region(discrete), key | {"growth": _behaviour(value, self.order, not discrete)["growth"]}),
            (signs, key | {"oscillates": "no"} if is_real(value) else key),
        )
        yield from (finding.giving(answer.copy) for finding, answer in outcomes if answer != key)

    def diagnose(self, typed: dict[str, str], compare: Comparer) -> Iterable[Finding]:
        if typed["growth"] != self.value["growth"]:
            hint = "Look again at the growth: it is set by the eigenvalue's {k?modulus|real part}."
        else:
            hint = "Look again at the oscillation: it is set by the eigenvalue's {k?angle|imaginary part}."
        yield Finding(Message(hint, k=self.given.discrete))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if not self.given.discrete or not is_zero(self.eigenvalue):
            return self._growth_step(), self._oscillation_step()
        text = "The mode is {mode}, which is zero after a single step. It decays, and does not oscillate."
        why = "The eigenvalue 0 has impulses for its modes."
        return [step("Write out the mode", why, say(text, mode=self.mode))]

    def _growth_step(self) -> Step:
        discrete, t = self.given.discrete, Name(self.given.variable)
        why = "The size of {k?$lambda^k$ is $abs(lambda)^k$|$e^(lambda*t)$ is $e^(re(lambda)*t)$}."
        outcome = (
            "{power?The exponential decays faster than any power of {t} can grow, so|So} the mode decays.",
            "The exponential keeps the size 1, {power?and the power of {t} makes the mode grow|so the mode "
            "stays bounded}.",
            "So the mode grows.",
        )[side_of_boundary(self.eigenvalue, discrete) + 1]
        place = Display(placement(self.eigenvalue, Name("lambda"), discrete, self.domain))
        found = say(outcome, t=t, power=self.order)
        return step("Find how its size changes", say(why, k=discrete), place, found)

    def _oscillation_step(self) -> Step:
        value, title = self.eigenvalue, "Look for oscillation"
        if not is_real(value):
            turn = CLOSED_FORM.angle(value) if self.given.discrete else imaginary_part(value)
            measure = "arg(lambda)" if self.given.discrete else "im(lambda)"
            return step(
                title,
                "A complex eigenvalue turns its mode round the origin.",
                chain(formula(measure), turn),
                say("The real part of the mode is {wave}, so it oscillates.", wave=real_part(self.mode)),
            )
        if self.given.discrete:
            why = "Each step multiplies by the eigenvalue, so the sign of a real one decides."
        else:
            why = "In continuous time only an imaginary part makes a mode oscillate."
        if self.behaviour["oscillates"] == "yes":
            return step(title, why, "It is negative, so the mode changes sign at every step: it oscillates.")
        text = "{k?It is positive|The eigenvalue is real}, so the mode keeps its sign and does not oscillate."
        return step(title, why, say(text, k=self.given.discrete))

    def check(self, method: str | None) -> Step:
        discrete, mode = self.given.discrete, self.mode
        size = CLOSED_FORM.modulus(self.eigenvalue) if discrete else real_part(self.eigenvalue)
        # Quarter turns show an oscillation at its plainest.
        turn = CLOSED_FORM.modulus(imaginary_part(self.eigenvalue))
        pace = ONE if discrete or has_parameters(size) or is_zero(size) else CLOSED_FORM.modulus(size)
        unit = ONE / pace if discrete or is_zero(turn) else CLOSED_FORM.pi() / (2 * turn)
        early = [formula("f({t}) = {x}", t=unit * n, x=mode.at(unit * n, CLOSED_FORM)) for n in range(1, 5)]
        late = []
        wait = 10 / pace
        if discrete and self.behaviour["growth"] == "decays" and not has_parameters(size):
            # A power of k leads at first, and the longer the closer the modulus is to 1.
            gap = max(1 - to_complex(size).real, 0.01)
            wait *= ceil(self.order / (5 * gap)) or 1
        for n in (wait, 2 * wait):
            value = mode.growth(size, n, CLOSED_FORM) * whole_power(n, self.order)
            general = has_parameters(value)
            template = "abs(f({n})) = {x}" if general or as_integer(value) else "abs(f({n})) ~= {x}"
            late.append(formula(template, n=n, x=value if general else ball(value)))
        why = "Work out a few values: early ones for the signs, and late ones for the size."
        named = show("f({t}) = {mode}", t=Name(self.given.variable), mode=mode)
        return step("Check", why, named, *in_lines(early + late, 2))

    def plots(self) -> Iterable[Plot | None]:
        label = "mode" if is_real(self.eigenvalue) else "real part of the mode"
        yield response_plot(Matrix([[real_part(self.mode)]]), [label])
        yield pole_map([self.eigenvalue], [], self.given.discrete, of_eigenvalues=True)

    def workings(self) -> Iterable[object]:
        """Every variant takes the same two looks at its eigenvalue."""
        yield ONE


class ModeBehaviourProblem(ProblemType):
    name = "mode_behaviour"
    title = "Behaviour of a mode"
    takes = (
        Given("eigenvalue", "number", "the eigenvalue of the mode"),
        Given("order", "integer", "the power of t or k in the mode", "0", shown=False),
        TIME,
    )
    asks = Behaviour
    needs = Needs(system=False)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        side = draws.choice((-1, 0, 0, 1, -1))
        if system.discrete:
            eigenvalue = _discrete_eigenvalue(side, draws)
        else:
            rate = fmpq(side * draws.integer(1, 6))
            eigenvalue = gaussian(rate, fmpq(draws.integer(0, 1) * draws.integer(1, 6)))
        orders = (0,) if system.difficulty == "easy" else (0, 0, 0, 1, 2)
        return {"eigenvalue": eigenvalue, "order": fmpq(draws.choice(orders)), "time": system.time}

    def premise(self, others: Collection[str]) -> Paragraph:
        return say("The mode is {mode}.", mode=self._mode())

    def _mode(self) -> Node:
        t, order = Name(self.given.variable), self.given.integer("order")
        power = ("", "{t}*", "{t}^{n}*")[min(order, 2)]
        return formula(power + ("lambda^k" if self.given.discrete else "e^(lambda*t)"), t=t, n=order)

    def context(self) -> Paragraph:
        text = "A {discrete?discrete|continuous}-time system has the mode {mode}, where"
        return say(text, discrete=self.given.discrete, mode=self._mode())

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Say whether the mode decays, stays bounded or grows, and whether it oscillates (yes or no)."
        )
