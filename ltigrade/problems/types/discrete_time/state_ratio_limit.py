"""Where x₁(k)/x₂(k) settles as x(k + 1) = Ax(k) runs on."""

from collections.abc import Iterable, Iterator, Mapping

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, Term
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import (
    ZERO,
    Scalar,
    ball,
    is_real,
    is_zero,
    same,
    sign,
    squared_modulus,
    to_complex,
)
from ltigrade.errors import InputError, Undecided
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import STATE_MATRIX, SystemProblem, SystemQuantity
from ltigrade.problems.quantities.responses.methods.modal import superposition_steps
from ltigrade.problems.quantities.responses.motion import initial_values, read_initial_state, seen_through
from ltigrade.problems.quantities.transition.terms import advanced
from ltigrade.problems.solutions.plotting import entry_labels, phase_portrait, response_plot
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import chain, has_parameters, in_lines, mode_node


def _outgrows(first: Term, second: Term) -> int:
    """1, 0 or -1, as the first term grows faster than the second, as fast, or slower."""
    return sign(squared_modulus(first[0]) - squared_modulus(second[0])) or sign(fmpq(first[1] - second[1]))


def _dominant_terms(sequence: ModeSum) -> list[Term]:
    return [term for term in sequence.terms if all(_outgrows(term, other) >= 0 for other in sequence.terms)]


def _coefficient(sequence: ModeSum, like: Term) -> Scalar:
    return next((c for rate, power, c in sequence.terms if power == like[1] and same(rate, like[0])), ZERO)


def _ratio_limit(top: ModeSum, bottom: ModeSum) -> Scalar:
    """The L for which top - L·bottom is outgrown by bottom."""
    if not (leading := _dominant_terms(bottom)):
        raise InputError("x1(k)/x2(k) has no limit: x2(k) is zero from some step on. Change A or x0.")
    limit = _coefficient(top, leading[0]) / leading[0][2]
    rest = [_outgrows(term, leading[0]) for term in (top - bottom * limit).terms]
    if 1 in rest:
        raise InputError("x1(k)/x2(k) has no limit: x1(k) outgrows x2(k). Change A or x0.")
    if 0 in rest:
        raise InputError(
            "x1(k)/x2(k) has no limit: modes of equal size keep the ratio oscillating. Change A or x0."
        )
    sizes = sorted(abs(to_complex(c)) for _, _, c in leading)
    if rest and sizes[-1] <= sum(sizes[:-1]) * (1 + 1e-9):
        raise Undecided("The largest modes of x2(k) can cancel each other, so a limit cannot be shown.")
    return limit


class RatioLimit(SystemQuantity[Scalar]):
    def read_givens(self) -> None:
        if self.spectrum.size < 2:
            raise InputError("A is 1×1, so there is no second state. Give A at least two rows.")
        self.x0 = read_initial_state(self.given, self.spectrum.size)
        characteristic = self.given.general().matrix("A").characteristic()
        if any(map(has_parameters, characteristic.coefficients)):
            raise InputError("Which mode dominates depends on the parameters in A. Give them numbers.")
        self.state = seen_through(self.spectrum.modes, self.system.C, self.x0, Sequence)
        self.limit = _ratio_limit(self.state[0, 0], self.state[1, 0])
        self.leading = _dominant_terms(self.state[1, 0])

    def field(self) -> Field:
        return Field("number", formula("limit(x_1(k)/x_2(k), k, infinity)"))

    def derive(self) -> Scalar:
        return self.limit

    def verify(self, value: Scalar) -> bool:
        x = self.state
        solves = initial_values(x) == self.x0 and advanced(x) == self.A @ x
        return solves and all(
            _outgrows(term, self.leading[0]) < 0 for term in (x[0, 0] - x[1, 0] * value).terms
        )

    def mistakes(self) -> Iterable[Mistake[Scalar]]:
        rate = self.leading[0][0]

        def giving(code: str, share: float, value: Scalar) -> Iterator[Mistake[Scalar]]:
            if not same(value, self.value):
                yield Mistake(code, hint, share, lambda: value)

        if not is_zero(self.value):
            hint = "Your ratio is upside down: x1 goes on top."
            yield from giving("ratio_inverted", 0.6, 1 / self.value)
        hint = (
            "This is the factor by which each state grows in a step. Two different states are to be compared."
        )
        yield from giving("eigenvalue_for_ratio", 0.2, rate)
        hint = (
            "This ratio belongs to another mode. What lasts is the mode of largest modulus among those that "
            "the initial state excites."
        )
        for mode in self.spectrum.modes:
            column = next((v for v in mode.matrix.columns() if not is_zero(v[1, 0])), None)
            if column is not None and is_real(mode.eigenvalue) and not same(mode.eigenvalue, rate):
                yield from giving("wrong_mode", 0.4, column[0, 0] / column[1, 0])

    def diagnose(self, typed: Scalar, compare: Comparer) -> Iterator[Finding]:
        yield Finding(
            "Run x(k + 1) = Ax(k) for some steps and watch x1/x2. It does not settle at your value."
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from superposition_steps(self.work, self.x0, formula("x(k)"))
        rate, power, weight = self.leading[0]
        largest = max(self.spectrum.repeated_eigenvalues, key=lambda x: abs(to_complex(x)))
        blocks: list[Block] = []
        if sign(squared_modulus(largest) - squared_modulus(rate)) > 0:
            text = "The eigenvalue ${x}$ is larger in modulus, but its mode is absent from these two states."
            blocks.append(say(text, x=largest))
        if len(self.leading) > 1:
            text = (
                "The largest modes of $x_2$ are equal in size, and $x_1$ holds them all in the same "
                "proportion."
            )
            blocks.append(say(text))
        text = (
            "Divide both states by the mode {mode}, of modulus ${size}$. Each smaller mode then tends to 0, "
            "and the coefficients of this one are left:"
        )
        quotient = formula("{a}/{b}", a=_coefficient(self.state[0, 0], self.leading[0]), b=weight)
        yield step(
            "Keep the dominant mode",
            "In the long run the mode of largest modulus outweighs the others, provided that it is present.",
            *blocks,
            say(text, mode=mode_node(rate, power, Sequence), size=self.domain.modulus(rate)),
            chain(self.field().symbol, quotient, express(self.limit)),
        )

    def check(self, method: str | None) -> Step:
        def decimal(value: Scalar) -> Scalar:
            return value if has_parameters(value) else ball(value)

        lines, x = [], self.x0
        for k in range(1, 13):
            x = self.A @ x
            if k in (2, 4, 8, 12) and not is_zero(x[1, 0]):
                lines.append(formula("x_1({k})/x_2({k}) ~= {ratio}", k=k, ratio=decimal(x[0, 0] / x[1, 0])))
        why = "Multiply by $A$ again and again, and watch the ratio."
        text = "In the long run it settles at ${limit}$. Modes that are close in size make that slow."
        return step("Check", why, *in_lines(lines, 2), say(text, limit=decimal(self.limit)))

    def plots(self) -> Iterable[Plot | None]:
        yield response_plot(self.state, entry_labels("x", self.state.shape))
        yield phase_portrait(self.spectrum, discrete=True)

    def workings(self) -> Iterable[object]:
        yield from (self.state, self.value)


class StateRatioLimitProblem(SystemProblem):
    name = "state_ratio_limit"
    title = "Long-run ratio of two states"
    takes = (STATE_MATRIX, Given("x0", "vector", "the initial state"))
    asks = RatioLimit
    needs = Needs(structures=("distinct",), smallest=2, time="discrete", real_eigenvalue=True)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        if not system.fixed("x0"):
            state = seen_through(system.spectrum.modes, Matrix.identity(system.A.height), system.x0, Sequence)
            try:
                limit = _ratio_limit(state[0, 0], state[1, 0])
            except (InputError, Undecided):
                raise Redraw("The ratio of the states needs one mode that outgrows the others.") from None
            if is_zero(limit) and not system.fixed("A"):
                raise Redraw("The ratio of the states tends to 0.")
        return {"A": system.A, "x0": system.x0}

    def task(self, method: str | None) -> Paragraph:
        return say("Find the limit of the ratio $x_1(k)/x_2(k)$ as $k -> infinity$.")
