"""The transition matrix of a time-invariant system: e^{A(t - t0)} and Aᵏ⁻ᵏ⁰."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import Scalar, is_real, is_zero
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.models.system import STATE_MATRIX, free_context
from ltigrade.problems.quantities.transition.checks import squaring_check, transition_check
from ltigrade.problems.quantities.transition.diagnosis import Diagnosis, failed_value_check
from ltigrade.problems.quantities.transition.methods.choice import (
    CONTINUOUS_METHODS,
    DISCRETE_METHODS,
    transition_methods,
    transition_steps,
    using,
)
from ltigrade.problems.quantities.transition.mistakes import Slips
from ltigrade.problems.quantities.transition.terms import family_of, is_transition_of, transition_symbol
from ltigrade.problems.quantities.transition.values import can_stand, is_long, standing_power, with_decimals
from ltigrade.problems.solutions.plotting import eigenvalue_map, phase_portrait
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import combination, equation, written

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem


class _Transition(ProblemType):
    discrete: ClassVar[bool]

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.A = given.matrix("A")
        self.letter = "k" if self.discrete else "t"
        self.elapsed: Scalar | None = None  # from the start to `at`, where a value is asked for
        if given.has("at"):
            self.elapsed = (fmpq(given.integer("at")) if self.discrete else given.number("at")) - given.origin

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A}

    @cached_property
    def transition(self) -> Matrix:
        return self.spectrum.transition(family_of(self.discrete))

    def _as_asked(self, transition: Matrix) -> Matrix:
        if self.elapsed is None:
            return transition
        return transition.map(lambda x: x.at(self.elapsed, self.domain))

    @property
    def symbol(self) -> Node:
        if self.elapsed is None:
            return transition_symbol(self.discrete, "A", self.given.clock)
        if self.discrete:
            return formula("A^{n}", n=self.elapsed)
        return formula("e^{x}", x=combination([(self.elapsed, Name("A"))]))

    def key(self) -> Answer:
        return {ONLY: self._as_asked(self.transition)}

    def verify(self, key: Answer) -> bool:
        return is_transition_of(self.transition, self.A) and key[ONLY] == self._as_asked(self.transition)

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        slips = Slips(self.spectrum, self.transition, self.discrete, self.given.origin)
        return slips.as_mistakes(lambda wrong: {ONLY: self._as_asked(wrong)})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        if self.elapsed is not None:
            trace = (
                f"the sum of {'λ^k' if self.discrete else 'e^(λt)'} over the eigenvalues λ, "
                f"for the elapsed time"
            )
            return failed_value_check(answer[ONLY], self.A, key[ONLY], trace)
        start = "0" if is_zero(self.given.origin) else f"{self.letter}0"
        return Diagnosis(answer[ONLY], key[ONLY], self.spectrum, self.discrete, start)

    def context(self) -> Paragraph:
        return free_context(self.discrete)

    def applicable_methods(self) -> tuple[str, ...]:
        return transition_methods(self.given.closed_form().matrix("A"), self.discrete)

    def solve(self, method: str | None) -> Iterator[Step]:
        yield from transition_steps(self.spectrum, self.discrete, method)
        if self.elapsed is not None:
            yield step(
                "Put in the step" if self.discrete else "Put in the time",
                say(
                    "The formula holds for any time since the start. Here that is ${elapsed}$.",
                    elapsed=equation(Name(self.letter), *self._difference(), express(self.elapsed)),
                ),
                self._value_display(),
            )
        elif not is_zero(self.given.origin):
            yield step(
                "Count time from the start",
                say(
                    "$A$ is constant, so only the elapsed time matters. Replace ${time}$ by ${clock}$.",
                    time=Name(self.letter),
                    clock=self.given.clock,
                ),
                show(
                    "{symbol} = {value}", symbol=self.symbol, value=written(self.transition, self.given.clock)
                ),
            )
        yield self._check()

    def _difference(self) -> list[Node]:
        origin = self.given.origin
        return [] if is_zero(origin) else [formula("{at} - {start}", at=self.given.tree("at"), start=origin)]

    def _value_display(self) -> Display:
        return with_decimals(self.key()[ONLY], self.symbol)

    def _check(self) -> Step:
        return transition_check(self.transition, self.spectrum, self.discrete)

    def plots(self, key: Answer) -> Iterable[Plot]:
        return filter(None, (draw(self.spectrum, self.discrete) for draw in (phase_portrait, eigenvalue_map)))

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.A, [value for value, _ in self.spectrum.eigenvalues], key[ONLY]]


class Expm(_Transition):
    name = "expm"
    title = "Matrix exponential"
    topic = "continuous time"
    takes = (
        STATE_MATRIX,
        Given("t0", "number", "the starting time (default 0)", optional=True, shown=False),
        Given("at", "number", "the time at which to evaluate it", optional=True, shown=False),
    )
    methods = CONTINUOUS_METHODS
    needs = Needs(time="continuous")
    discrete = False

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        if self.elapsed is not None and not is_real(self.elapsed):
            raise InputError("at is a time, so it must be a real number.")

    def fields(self) -> tuple[Field, ...]:
        return (
            Field("matrix", self.symbol, shape=self.A.shape, variable="t" if self.elapsed is None else None),
        )

    def task(self, method: str | None) -> Paragraph:
        symbol = transition_symbol(False, "A", self.given.clock)
        if self.elapsed is None:
            return say("Find the transition matrix ${symbol}${how}.", symbol=symbol, how=using(method))
        return say(
            "Find the value of the transition matrix ${symbol}$ at $t = {at}${how}.",
            symbol=symbol,
            at=self.given.tree("at"),
            how=using(method),
        )


class MatrixPower(_Transition):
    name = "matrix_power"
    title = "Matrix power"
    topic = "discrete time"
    takes = (
        STATE_MATRIX,
        Given("k0", "integer", "the first step (default 0)", optional=True, shown=False),
        Given("at", "integer", "the step at which to evaluate it", optional=True, shown=False),
    )
    methods = DISCRETE_METHODS
    needs = Needs(time="discrete")
    discrete = True

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        if self.elapsed is not None and self.elapsed < 0:
            raise InputError(f"at is before the first step, k0 = {given.origin}. Give a step from k0 on.")

    @property
    def _steps(self) -> int:
        return self.given.integer("at") - int(self.given.origin)

    def fields(self) -> tuple[Field, ...]:
        if self.elapsed is None:
            return (Field("matrix", self.symbol, shape=self.A.shape, variable="k"),)
        return (Field("matrix", self.symbol, shape=self.A.shape, refuses=("power",)),)

    def key(self) -> Answer:
        # Multiplying out stays exact where the eigenvalues are not.
        return super().key() if self.elapsed is None else {ONLY: self.A.power(self._steps)}

    def written_key(self, key: Answer) -> dict[str, Node]:
        if self._is_huge(key) and can_stand(self.spectrum.eigenvalues):
            return {ONLY: standing_power(self.transition, self._steps)}
        return {}

    def _is_huge(self, key: Answer) -> bool:
        return self.elapsed is not None and is_long(key[ONLY].entries)

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        # The digits of a huge power would fill the marker's key.
        return () if self.domain.closed and self._is_huge(key) else super().mistakes(key)

    def task(self, method: str | None) -> Paragraph:
        how = using(method, discrete=True)
        if self.elapsed is None:
            return say(
                "Find a formula for the transition matrix ${symbol}$ that holds for every "
                "$k >= {start}${how}.",
                symbol=self.symbol,
                start=self.given.origin,
                how=how,
            )
        return say(
            "Find the transition matrix ${symbol}$ at $k = {at}${how}.",
            symbol=transition_symbol(True, "A", self.given.clock),
            at=self.given.tree("at"),
            how=how,
        )

    def _value_display(self) -> Display:
        key = self.key()
        if standing := self.written_key(key):
            return Display(equation(self.symbol, standing[ONLY]))
        tidy = self.A.height <= 3 and all(type(value) is fmpq for value, _ in self.spectrum.eigenvalues)
        working = [standing_power(self.transition, self._steps)] if tidy else []
        return Display(equation(self.symbol, *working, express(key[ONLY])))

    def _check(self) -> Step:
        if self.elapsed is None or not 1 < self.elapsed <= 32 or self._is_huge(self.key()):
            return super()._check()
        return squaring_check(self.A, self._steps)
