"""The transition matrix of x(k + 1) = A(k)·x(k), which is an ordered product."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property, partial, reduce
from itertools import accumulate
from operator import methodcaller
from typing import Any

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, as_coefficient
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import bounded, is_zero
from ltigrade.algebra.values import as_matrix
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.given import Given
from ltigrade.problems.quantities.responses.mistakes import first_difference
from ltigrade.problems.quantities.responses.motion import initial_values
from ltigrade.problems.quantities.time_varying.products import DiagonalProduct, varying_diagonal
from ltigrade.problems.quantities.time_varying.recursion import MOST_STEPS, Recursion, assembled
from ltigrade.problems.quantities.time_varying.response import WRONG_STEP
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, equation, in_lines, written

_MOST_SHOWN = 8


def _followed_by(earlier: Matrix, later: Matrix) -> Matrix:
    return (later @ earlier).map(bounded)


def _triangular(size: int, draws: Draws) -> Matrix[ModeSum]:
    """One that has a closed form."""
    k, rate = Sequence.variable(), draws.choice((1, 1, 1, 2, -1))

    def entry(i: int, j: int) -> ModeSum:
        varying = k * fmpq(draws.nonzero(3)) + fmpq(draws.integer(0, 2))
        return varying if (i, j) == (0, 1) else Sequence.lift(rate if i == j else int(j == i + 1))

    matrix = Matrix([entry(i, j) for j in range(size)] for i in range(size))
    return matrix.transpose() if draws.integer(0, 1) else matrix


class OrderedProduct(Quantity[Matrix]):
    def read_givens(self) -> None:
        self.first, self.last = self.given.integer("k0"), self.given.integer("at")
        if self.last < self.first:
            raise InputError(f"at is before the first step, k0 = {self.first}. Give a step from k0 on.")
        if self.last - self.first > MOST_STEPS:
            raise InputError(f"From k0 to at there may be at most {MOST_STEPS:,} steps.")
        self.factor = cache(self._evaluated)
        self.span = range(self.first, self.last)
        self.factors, sample = [*map(self.factor, self.span)], self.factor(self.first)
        if sample.height != sample.width:
            raise InputError(f"A must be square, and it is {sample.height}×{sample.width}.")
        self.identity = Matrix.identity(sample.height)

    def _evaluated(self, k: int) -> Matrix:
        try:
            return as_matrix(self.given.function("A")(fmpq(k))).map(as_coefficient)
        except ZeroDivisionError:
            raise InputError(
                f"A has no value at k = {k}. Start at another k0, or check its entries."
            ) from None

    def _symbol(self, last: int) -> Node:
        return formula("Phi({last}, {first})", last=last, first=self.first)

    @cached_property
    def partial_products(self) -> list[Matrix]:
        return list(accumulate(self.factors, _followed_by, initial=self.identity))

    def field(self) -> Field:
        return Field("matrix", self._symbol(self.last), shape=self.identity.shape)

    def derive(self) -> Matrix:
        return self.partial_products[-1]

    def verify(self, value: Matrix) -> bool:
        """Each column is where the state equation takes a unit vector."""
        ends = [reduce(_followed_by, self.factors, start) for start in self.identity.columns()]
        return Matrix.beside(ends) == value

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        def over(steps: Iterable[int]) -> Callable[[], Matrix]:
            return lambda: reduce(_followed_by, map(self.factor, steps), self.identity)

        if not (count := len(self.span)):
            return
        if count > 1 and self.identity.height > 1:
            hint = "The factors are in the wrong order. The first step acts first, so it stands on the right."
            yield Mistake("order_reversed", hint, 0.5, over(self.span[::-1]))
        hint = "The product runs over the wrong steps. The step from k to k + 1 uses A(k)."
        for early, late in ((1, 1), (0, 1), (-1, -1), *([(1, 0), (0, -1)] if count > 1 else [])):
            yield Mistake("index_shift", hint, 0.4, over(range(self.first + early, self.last + late)))
        if 0 < self.first <= MOST_STEPS:
            hint = "The product starts at k = 0. With a varying A, it matters that the system starts at k0."
            yield from (Mistake("start_ignored", hint, 0.3, over(range(last))) for last in (count, self.last))
        if count > 1:
            hint = "You took a power of one matrix. A changes with k, so each step has its own factor."
            for k in (self.first, self.last):
                yield Mistake("time_invariance_assumed", hint, 0.0, over([k] * count))

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterator[Finding]:
        for n, (column, due) in enumerate(zip(typed.columns(), self.value.columns(), strict=True), 1):
            if plain_gap(column, due):
                hint = (
                    "Start at unit vector {n} and apply the state equation step by step: you must arrive at "
                    "column {n} of your matrix, and do not."
                )
                yield Finding(Message(hint, n=n))

    def _shown(self, lines: list[Node], per_line: int) -> list[Block]:
        if len(lines) <= _MOST_SHOWN:
            return [*in_lines(lines, per_line)]
        return [*in_lines(lines[:3], per_line), say("Go on in the same way, up to"), Display(lines[-1])]

    def steps(self, method: str | None = None) -> Iterable[Step]:
        names, symbol = [formula("A({k})", k=k) for k in self.span], self._symbol(self.last)
        if not names:
            why = "No step lies between the start and the end, so the state is still the initial one."
            yield step("Count the steps", why, show("{Phi} = I = {I}", Phi=symbol, I=self.identity))
            return
        listed = names if len(names) <= _MOST_SHOWN else [*names[:2], Name("dots"), names[-1]]
        yield step(
            "Unroll the recursion",
            "Each step multiplies the state from the left by that step's matrix. So the first step stands on "
            "the right, and the last factor is the one just before the end.",
            show("{Phi} = {product}", Phi=symbol, product=product(listed[::-1])),
        )
        values = [equation(name, express(factor)) for name, factor in zip(names, self.factors, strict=True)]
        why = "Put each of these values of $k$ into $A(k)$."
        yield step("Evaluate the factors", why, *self._shown(values, 3))
        if len(names) > 1:
            yield step(
                "Multiply in order",
                "The factors need not commute, so keep their order. Work from the right.",
                *self._shown([self._multiplication(n) for n in range(1, len(names))], 1),
            )

    def _multiplication(self, n: int) -> Node:
        k = self.first + n
        return formula(
            "{after} = A({k})*{before} = {A}*{P} = {Q}",
            after=self._symbol(k + 1),
            k=k,
            before=self._symbol(k) if n > 1 else formula("A({k})", k=self.first),
            A=self.factors[n],
            P=self.partial_products[n],
            Q=self.partial_products[n + 1],
        )

    def check(self, method: str | None) -> Step:
        if not self.factors:
            return step("Check", "The identity matrix leaves every state as it is.", show("I*x = x"))
        start = Matrix.column_of([fmpq(1)] * self.identity.height)
        states = list(accumulate(self.factors, _followed_by, initial=start))
        return step(
            "Check",
            "Follow one state through the steps. The transition matrix must take it to the same place at "
            "once.",
            *self._shown([formula("x({k}) = {x}", k=k, x=x) for k, x in enumerate(states, self.first)], 4),
            show("{Phi}*{x} = {end}", Phi=self.partial_products[-1], x=start, end=states[-1]),
        )

    def workings(self) -> Iterable[object]:
        return [*self.factors, *self.partial_products[2:]]


class ProductFormula(Quantity[Matrix[ModeSum]]):
    """Φ(k, k0) for every k."""

    def read_givens(self) -> None:
        self.recursion = self[Recursion]
        self.identity = Matrix.identity(self.recursion.shapes.A.height)

    def _symbol(self, last: object) -> Node:
        return formula("Phi({last}, {first})", last=last, first=self.given.origin)

    def field(self) -> Field:
        return Field("matrix", self._symbol(Name("k")), shape=self.identity.shape, variable="k")

    def _product(self, lead: int = 0) -> Matrix[ModeSum]:
        return assembled(self.recursion.stages(self.identity, lead=lead))

    def derive(self) -> Matrix[ModeSum]:
        return self._product()

    def verify(self, value: Matrix[ModeSum]) -> bool:
        return self.recursion.solves(value, self.identity)

    def mistakes(self) -> Iterable[Mistake[Matrix[ModeSum]]]:
        return (WRONG_STEP.giving(partial(self._product, lead)) for lead in (1, -1))

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterator[Finding]:
        if found := first_difference(typed, self.value):
            hint = (
                "At k = {then} your formula must be {n?the product of the matrices A up to the step "
                "before|the identity}, and is not{entry?: see entry {entry}}."
            )
            yield Finding(
                Message(hint, then=self.given.general().origin + found[0], n=found[0], entry=found[1])
            )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        why = (
            "The transition matrix starts as the identity, and obeys the state equation. Call its rows $r_1$ "
            "and so on."
        )
        now, after = self._symbol(Name("k")), self._symbol(formula("k + 1"))
        yield step("Write down the recursion", why, show("{after} = A(k)*{now}", after=after, now=now))
        yield from self.recursion.stage_steps(self.recursion.stages(self.identity), self.identity, "r")
        yield step(
            "Collect the rows", "Put them in their order.", chain(now, written(self.value, self.given.clock))
        )

    def check(self, method: str | None) -> Step:
        factors = product([express(self.recursion.at("A", n)) for n in (2, 1, 0)])
        line = chain(self._symbol(self.given.origin + 3), factors, express(initial_values(self.value, 3)))
        return step(
            "Check",
            "Multiply the first three matrices, the first on the right. The formula gives the same.",
            line,
        )


class DiagonalTransition(DiagonalProduct):
    def parts(self) -> tuple[Node, Matrix, Matrix]:
        whole = self[ProductFormula]
        return whole.field().symbol, whole.identity, whole.identity


class TimeVaryingTransitionProblem(ProblemType):
    name = "time_varying_transition"
    title = "Transition matrix of a time-varying system"
    takes = (
        Given("A", "matrix_in_k", "the state matrix, as a formula in k"),
        Given("k0", "integer", "the first step", default="0", shown=False),
        Given(
            "at",
            "integer",
            "the last step. Without it, a formula in k is asked for",
            optional=True,
            shown=False,
        ),
    )
    asks = OrderedProduct
    needs = Needs(time="discrete", system=False)

    def quantity(self) -> Quantity[Any]:
        if self.given.has("at"):
            return self.work[OrderedProduct]
        return self.work[DiagonalTransition] if varying_diagonal(self.given) else self.work[ProductFormula]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        span, k = range(system.size), Sequence.variable()
        if not (system.fixed("at") or "0").strip().lstrip("-").isdigit():
            return {"A": _triangular(system.size, draws)}
        entries = [[Sequence.lift(draws.integer(-1, 2)) for _ in span] for _ in span]
        places = draws.shuffled([(i, j) for i in span for j in span])
        for i, j in places[: 1 if system.difficulty == "easy" else 2]:
            entries[i][j] = k * fmpq(draws.choice((1, 1, -1))) + fmpq(draws.integer(0, 1))
        first = draws.integer(0, 2)
        steps = {"easy": 2, "medium": 3, "hard": 4}[system.difficulty]
        A = Matrix(entries)
        if any(is_zero(A.map(methodcaller("at", fmpq(first + n))).determinant()) for n in range(steps)):
            raise Redraw("A singular factor would hide the steps before it.")
        return {"A": A, "k0": first, "at": first + steps}

    def context(self) -> Paragraph:
        return say("Consider the time-varying system $x(k + 1) = A(k)*x(k)$ with")

    def task(self, method: str | None) -> Paragraph:
        text = (
            "Find the transition matrix ${Phi}$, for which $x({last}) = {Phi}*x({first})${formula? for every "
            "$k >= {first}$}."
        )
        last = self.given.integer("at") if self.given.has("at") else Name("k")
        return say(
            text, Phi=self.symbol, last=last, first=self.given.origin, formula=not self.given.has("at")
        )
