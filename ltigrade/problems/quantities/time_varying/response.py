"""The state or the output of a system whose matrices depend on k: as a formula, or at one step."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial, reduce
from operator import add
from typing import TypeVar

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, as_integer, bounded
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Apply, Name, Node
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.quantities.responses.driven import part_symbol, read_input
from ltigrade.problems.quantities.responses.instant import elapsed
from ltigrade.problems.quantities.responses.methods.final_check import agreement
from ltigrade.problems.quantities.responses.mistakes import FORCED_ONLY, FREE_ONLY, first_difference
from ltigrade.problems.quantities.responses.motion import initial_values, read_initial_state
from ltigrade.problems.quantities.time_varying.recursion import MOST_STEPS, Recursion, assembled
from ltigrade.problems.solutions.plotting import entry_labels, response_plot
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, equation, written

V = TypeVar("V")
_MOST_SHOWN = 8
WRONG_STEP = Finding(
    "The step from k to k + 1 uses the matrices at k, and you took those of another step.", "index_shift", 0.4
)


class VaryingResponse(Quantity[V]):
    """The output if the problem has a C, and else the state."""

    def read_givens(self) -> None:
        self.recursion, self.part = self[Recursion], self.given.choice("part")
        shapes, self.letter = self.recursion.shapes, "y" if self.given.has("C") else "x"
        x0, u = read_initial_state(self.given, shapes.A.height), read_input(self.given, shapes)
        self.x0, self.u = x0 * int(self.part != "forced"), u * int(self.part != "free")

    def field(self) -> Field:
        symbol = part_symbol(self.letter, self.part, "k")
        return Field("matrix", symbol, shape=(self.recursion.shapes.C.height, 1), variable="k")

    def response(self, x0: Matrix, u: Matrix[ModeSum], lead: int = 0) -> V:
        """With the state equation's matrices taken `lead` steps early."""
        raise NotImplementedError

    def derive(self) -> V:
        return self.response(self.x0, self.u)

    def mistakes(self) -> Iterator[Mistake[V]]:
        if {"A", "B"} & set(self.recursion.names):
            yield from (WRONG_STEP.giving(partial(self.response, self.x0, self.u, lead)) for lead in (1, -1))
        if not self.x0.is_zero() and not self.u.is_zero():
            yield FREE_ONLY.giving(lambda: self.response(self.x0, self.u * ZERO))
            yield FORCED_ONLY.giving(lambda: self.response(self.x0 * ZERO, self.u))

    def named(self, letter: str, n: int) -> Node:
        return formula("{x}({k})", x=Name(letter), k=self.given.origin + n)

    def line(self, names: str, n: int, x: Matrix) -> Block:
        """The next state by A and B, or the output by C and D, with the numbers of step n put in."""
        (first, second), u = (
            (self.recursion.at(name, n) for name in names),
            self.recursion.input_at(self.u, n),
        )
        pairs = [(first, x), *[(second, u)] * (not second.is_zero() and not self.u.is_zero())]
        filled = added(product([written(M), written(v) if M.width == 1 else express(v)]) for M, v in pairs)
        name = self.named("x", n + 1) if names == "AB" else self.named("y", n)
        return chain(name, filled, written(first @ x + second @ u))


class VaryingFormula(VaryingResponse[Matrix[ModeSum]]):
    def _seen(self, x: Matrix[ModeSum], u: Matrix[ModeSum]) -> Matrix[ModeSum]:
        return self.recursion.formulas("C") @ x + self.recursion.formulas("D") @ u

    def response(self, x0: Matrix, u: Matrix[ModeSum], lead: int = 0) -> Matrix[ModeSum]:
        return self._seen(assembled(self.recursion.stages(x0, u, lead)), u)

    def verify(self, value: Matrix[ModeSum]) -> bool:
        x = assembled(self.recursion.stages(self.x0, self.u))
        return self.recursion.solves(x, self.x0, self.u) and value == self._seen(x, self.u)

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterator[Finding]:
        if found := first_difference(typed, self.value):
            hint = (
                "Run the system by hand up to k = {then}. Your formula fails at that step{entry?: see entry "
                "{entry}}."
            )
            yield Finding(Message(hint, then=self.given.general().origin + found[0], entry=found[1]))

    def steps(self, method: str | None = None) -> Iterator[Step]:
        stages, clock = self.recursion.stages(self.x0, self.u), self.given.clock
        yield from self.recursion.stage_steps(stages, self.x0, "x")
        if self.letter == "y":
            direct = [formula("D(k)*u(k)" if self.given.varies("D") else "D*u(k)")] * self.given.has("D")
            seen = added([formula("C(k)*x(k)" if self.given.varies("C") else "C*x(k)"), *direct])
            line = chain(self.field().symbol, seen, written(self.value, clock))
            yield step("Find the output", "Put the state into the output equation.", line)
        elif self.x0.height > 1:
            line = chain(self.field().symbol, written(self.value, clock))
            yield step("Collect the states", "Each state is one entry of the answer.", line)

    def check(self, method: str | None) -> Step:
        states, lines = self.recursion.states(self.x0, self.u, 3), []
        for n in range(3):
            lines += [self.line("CD", n, states[n])] * (self.letter == "y")
            lines += [self.line("AB", n, states[n])] * (n < 2 or self.letter == "x")
        counts = range(3) if self.letter == "y" else range(1, 4)
        found = [equation(self.named(self.letter, n), written(initial_values(self.value, n))) for n in counts]
        why = "Run the system for the first few steps, and compare with the formula."
        return step("Check", why, *lines, *agreement(found))

    def plots(self) -> Iterable[Plot | None]:
        yield response_plot(self.value, entry_labels(self.letter, self.value.shape), self.given.origin)


class VaryingValue(VaryingResponse[Matrix]):
    def read_givens(self) -> None:
        super().read_givens()
        self.count = as_integer(elapsed(self.given)) or 0
        if self.count > MOST_STEPS:
            raise InputError(f"From k0 to at there may be at most {MOST_STEPS:,} steps.")

    def field(self) -> Field:
        field = super().field()
        assert isinstance(field.symbol, Apply)
        return replace(field, symbol=replace(field.symbol, arguments=(self.given.tree("at"),)), variable=None)

    def _seen(self, x: Matrix, u: Matrix[ModeSum]) -> Matrix:
        at = self.recursion.at
        return at("C", self.count) @ x + at("D", self.count) @ self.recursion.input_at(u, self.count)

    def response(self, x0: Matrix, u: Matrix[ModeSum], lead: int = 0) -> Matrix:
        return self._seen(self.recursion.states(x0, u, self.count, lead)[-1], u)

    @cached_property
    def shares(self) -> list[Matrix]:
        """Of the initial state and of each input in the last state: Φ(k, k0)x0 and Φ(k, n + 1)B(n)u(n)."""
        recursion, carried, shares = self.recursion, Matrix.identity(self.x0.height), []
        for n in reversed(range(self.count)):
            shares.append(carried @ (recursion.at("B", n) @ recursion.input_at(self.u, n)))
            carried = (carried @ recursion.at("A", n)).map(bounded)
        return [carried @ self.x0, *shares[::-1]]

    def verify(self, value: Matrix) -> bool:
        return value == self._seen(reduce(add, self.shares), self.u)

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterator[Finding]:
        yield Finding("Go one step at a time. The step from k to k + 1 uses the matrices and the input at k.")

    def steps(self, method: str | None = None) -> Iterator[Step]:
        states = self.recursion.states(self.x0, self.u, self.count)
        shown = range(self.count) if self.count <= _MOST_SHOWN else (0, 1, 2, self.count - 1)
        lines = [self.line("AB", n, states[n]) for n in shown]
        lines[3:3] = [say("Go on in the same way, up to")] * (self.count > _MOST_SHOWN)
        why = "The matrices change with $k$, so go one step at a time, each with its own matrices and input."
        yield step("Run the recursion", why, chain(self.named("x", 0), written(self.x0)), *lines)
        if self.letter == "y":
            why = "The output needs only the state, the input and the matrices of the last step."
            yield step("Find the output", why, self.line("CD", self.count, states[-1]))

    def check(self, method: str | None) -> Step:
        why = (
            "Carry the initial state, and what each input adds, to the last step one by one, with the "
            "product of the later matrices $A(k)$. These shares must add up to the last state."
        )
        live = [written(share) for share in self.shares if not share.is_zero()]
        total = written(reduce(add, self.shares))
        return step(
            "Check",
            why,
            chain(self.named("x", self.count), *[added(live)] * (len(live) <= _MOST_SHOWN), total),
        )

    def workings(self) -> Iterable[object]:
        return self.recursion.states(self.x0, self.u, self.count)
