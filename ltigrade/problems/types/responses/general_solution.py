"""`general_solution`: all solutions of a state equation or of a scalar equation, with free constants."""

from collections.abc import Iterator, Mapping
from typing import cast

from msgspec.structs import replace

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, bits, is_zero
from ltigrade.algebra.values import Value, numbers_in
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express.families import constant_names, express_general
from ltigrade.notation.formula import formula
from ltigrade.problems.core.quantity import Work, rule
from ltigrade.problems.givens.equations import Equation
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.on_system import EQUATION, STATE_MATRIX, SystemProblem
from ltigrade.problems.quantities.transition.terms import advanced, initial_value
from ltigrade.problems.solutions.plotting import phase_portrait
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import chain, equation, written
from ltigrade.problems.types.responses.experiment import OPTIONAL_INPUT_MATRIX
from ltigrade.problems.types.responses.solution_parts import Column, Homogeneous, OfEquation, Particular
from ltigrade.problems.types.responses.solution_spaces import SolutionSpace
from ltigrade.problems.types.responses.trial_solutions import Operator


class GeneralSolution(OfEquation):
    def field(self) -> Field:
        return self._field("", "")

    @rule(Homogeneous, Particular)
    def _added_up(self) -> Column:
        return self._with_particular(self[Particular].value, self[Homogeneous].value)

    def _starts(self, value: Column) -> Matrix:
        """The initial states of the free solutions. That of a scalar equation holds y and its derivatives."""
        orders, free = range(len(self.operator.matrices) - 1), value.columns()[1:]
        return Matrix(
            [initial_value(x[row, 0], n) for x in free] for n in orders for row in range(value.height)
        )

    def verify(self, value: Column) -> bool:
        particular, *free = value.columns()
        solve = self.operator(particular) == self.forcing and all(self.operator(x).is_zero() for x in free)
        return solve and self._starts(value).rank() == self.A.height

    def mistakes(self) -> Iterator[Mistake[Column]]:
        particular = self[Particular].value
        for mistake in self[Homogeneous].mistakes():
            yield mistake.then(lambda value: self._with_particular(particular, value))
        if not self.forcing.is_zero():
            hint = "These are the solutions without the input. Add one particular solution for the input."
            yield Mistake("particular_missing", hint, 0.5, lambda: self[Homogeneous].value)
            hint = "Your particular solution has the wrong sign. Put it into both sides of the equation."
            yield Mistake("forced_sign", hint, 0.5, lambda: self._with_particular(-particular, self.value))

    def diagnose(self, typed: Column, compare: Comparer) -> Iterator[Finding]:
        """The mistakes that lead to the same set of functions, whichever constants were chosen."""
        for mistake in self.mistakes():
            if (value := mistake.carry_out()) is not None and SolutionSpace(value, compare).mark(
                typed
            ).correct:
                yield mistake

    def is_near(self, typed: Column, right: object) -> bool:
        return self.judge(typed, Comparer()).entries >= 0.5

    def steps(self, method: str | None = None) -> Iterator[Step]:
        yield from self[Homogeneous].steps()
        forced, names = not self.forcing.is_zero(), constant_names(self.A.height, self.given.parameters)
        if forced:
            yield from self[Particular].steps()
        why = "Every solution is {forced?the particular one plus }a combination of the independent solutions."
        yield step(
            "Add them up",
            say(why, forced=forced),
            chain(self._name(), express_general(self.value, self.given.parameters)),
            say("Here {names} {names#is|are} free.", names=list(names)),
        )

    def check(self, method: str | None) -> Step:
        particular, *free = self.value.columns()
        forced, starts = not self.forcing.is_zero(), self._starts(self.value)
        x, blocks = particular if forced else free[-1], list[Block]()
        name = self._name("p") if forced else self._name()
        blocks.append(say("Take {x}.", x=equation(name, written(x))))
        if self.is_scalar:
            blocks.append(
                say("The terms in $y$ then add up to {left}, as they must.", left=written(self.operator(x)))
            )
        else:
            left, at = ("x(k + 1)", "(k)") if self.given.discrete else ("dot(x)", "")
            blocks.append(chain(formula(left), written(advanced(x))))
            right = formula(f"A*x{at}" + f" + B*u{at}" * forced)
            blocks.append(chain(right, written((self.A @ x + self.forcing).map(self.given.family.lift))))
        return step(
            "Check",
            "Put one of the solutions into the equation.",
            *blocks,
            "The free solutions start from independent states, so the constants can meet any initial "
            "condition:",
            Display(formula("det({M}) = {d} != 0", M=starts, d=starts.determinant())),
        )

    def plots(self) -> Iterator[Plot | None]:
        if self.forcing.is_zero() and not self.is_scalar:
            yield phase_portrait(self.spectrum, self.given.discrete)

    def workings(self) -> list[object]:
        return [self.spectrum.characteristic, self.value]


def _without_lag(given: Givens) -> Givens:
    """The lag in y(k) = 0.5y(k - 1) + u(k - 2) needs a state, but gives the solutions no free constant.

    So the equation is put in the order that y alone has, with its whole right side as the input.
    """
    of_y, of_u, delay, style = given.equation
    lag = min(delay, next(n for n, c in enumerate(of_y.coefficients) if not is_zero(c)))
    if lag <= 0:
        return given
    if lag == of_y.degree:
        raise InputError("This equation gives y outright, with no free constant. Ask for a response instead.")
    shorter = Equation(Polynomial(of_y.coefficients[lag:]), Polynomial([ONE]), 0, style)
    changed = {"equation": cast(Value, shorter)}
    if given.has("u"):
        late = given.signals("u").map(lambda x: Sequence.lift(x).advanced(-lag))
        changed["u"] = Operator.of(of_u, Sequence)(late.transpose()).transpose()
    return given.replacing(changed)


class GeneralSolutionProblem(SystemProblem):
    name = "general_solution"
    title = "General solution"
    takes = (
        *(replace(given, stand_ins=("equation",)) for given in (STATE_MATRIX, OPTIONAL_INPUT_MATRIX)),
        EQUATION,
        Given("u", "signals", "the input, one entry for each column of B", optional=True),
        TIME,
    )
    asks = GeneralSolution
    needs = Needs(ports="Bu", may_be_free=True)

    def quantity(self) -> GeneralSolution:
        given = _without_lag(self.given) if self.given.has("equation") else self.given
        return (self.work if given is self.given else Work(given))[GeneralSolution]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        given: dict[str, object] = {"A": system.A, "time": system.time}
        if system.u is None and not system.fixed("B") and not system.asked("model"):
            return given
        u = system.some_input
        jumps = any(x.delayed or x.impulses for x in u.entries)
        if (
            u.height == system.B.width
            and not jumps
            and not system.story
            and not any(map(system.fixed, "ABu"))
        ):
            forcing = (system.B @ u).map(type(u[0, 0]).lift)
            trials = Operator.of_state(system.A, type(u[0, 0])).trials(forcing)
            # A few clumsy ones pass, or settings that allow no others could never be drawn.
            excess = max((bits(x) - 3 for trial in trials for x in numbers_in(trial.solution)), default=0)
            if excess > 0 and draws.integer(0, min(3**excess, 24)):
                raise Redraw("The particular solution has numbers too large for hand work.")
        return given | {"B": system.B, "u": u}

    def task(self, method: str | None) -> Paragraph:
        given = self.given
        has_input = not given.equation.of_u.is_zero() if given.has("equation") else given.has("B")
        text = "Find the general solution {x}{unforced? for $u = 0$}, with free constants."
        return say(text, x=self.symbol, unforced=has_input and not given.has("u"))
