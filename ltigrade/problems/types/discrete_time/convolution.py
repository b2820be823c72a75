"""`convolution`, of two sequences that are zero before k = 0."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from flint import fmpq

from ltigrade.algebra.domain import CLOSED_FORM
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, is_zero, same
from ltigrade.algebra.sequences import Sequence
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
from ltigrade.problems.models.system import without_impulses
from ltigrade.problems.quantities.responses.checks import first_difference
from ltigrade.problems.quantities.responses.convolving import Convolver
from ltigrade.problems.quantities.responses.slips import MODE_MISSING, as_mistake, lacks_modes
from ltigrade.problems.quantities.responses.transforms import table_line, transform_of
from ltigrade.problems.quantities.transforms.fractions import transform_node
from ltigrade.problems.quantities.transforms.partial_fractions import (
    inversion_blocks,
    partial_fraction_blocks,
)
from ltigrade.problems.solutions.plotting import response_plot
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, indexed

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem

_RATES = [fmpq(p, q) for p, q in ((1, 2), (-1, 2), (1, 3), (-1, 3), (2, 3), (1, 4), (2, 1), (-1, 1), (3, 1))]
_ROUTES = {"convolution": " from the convolution sum", "z_transform": " by the Z-transform"}


def _geometric(rate: Scalar, weight: int = 1) -> Sequence:
    return Sequence.of([(rate, 0, fmpq(weight))])


def _values(sequence: Sequence, count: int) -> list[Scalar]:
    return [sequence.at(fmpq(k), CLOSED_FORM) for k in range(count)]


def _order(sequence: Sequence) -> int:
    """At least that of the shortest recursion that it obeys."""
    last = max((int(time) + 1 for time, _, _ in sequence.impulses), default=0)
    return last + sum(power + 1 for _, power, _ in sequence.terms)


class Convolution(ProblemType):
    name = "convolution"
    title = "Convolution sum"
    topic = "discrete time"
    takes = (
        Given("h", "sequences", "the impulse response, in k"),
        Given("u", "sequences", "the input, in k"),
    )
    methods = ("convolution", "z_transform")
    needs = Needs(time="discrete", system=False)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        for name in ("h", "u"):
            if given.matrix(name).shape != (1, 1):
                raise InputError(
                    f"{name} must be one formula in k. Write a list of values with impulses, as in "
                    "2*delta(k) + delta(k - 1)."
                )
        self.h: Sequence = given.matrix("h")[0, 0]
        self.u: Sequence = given.matrix("u")[0, 0]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        first, second, third = draws.shuffled(_RATES)[:3]
        h, size = _geometric(first, draws.integer(1, 4)), draws.integer(1, 3)
        if system.difficulty == "easy":
            return {"h": h, "u": _geometric(ONE, size)}
        if system.difficulty == "hard":
            h += _geometric(third, draws.nonzero(2))
            return {"h": h, "u": draws.choice([_geometric(first, size), Sequence.variable() * fmpq(size)])}
        return {"h": h, "u": _geometric(draws.choice([ONE, second]), size)}

    def fields(self) -> tuple[Field, ...]:
        return (Field("matrix", formula("y(k)"), variable="k"),)

    def key(self) -> Answer:
        return {ONLY: Matrix([[self.h.driven_by(self.u).advanced(1)]])}

    def _sums(self, count: int) -> list[Scalar]:
        h, u = _values(self.h, count), _values(self.u, count)
        live = [(n, x) for n, x in enumerate(u) if not is_zero(x)]
        return [sum((h[k - n] * x for n, x in live if n <= k), ZERO) for k in range(count)]

    def verify(self, key: Answer) -> bool:
        count = _order(self.h) + _order(self.u) + 2
        return all(map(same, _values(key[ONLY][0, 0], count), self._sums(count)))

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        y, h, u = key[ONLY][0, 0], self.h, self.u
        short = "Your sum is one term short. It runs from 0 to k, both included, so it has k + 1 terms."
        shifted = "Your formula is shifted by one step. At k = 0 it must give h(0)u(0)."
        slips = [
            ("product_for_convolution", 0.0, lambda: h * u,
             "You multiplied h(k) by u(k). A convolution adds up the effects of all the inputs so far."),
            ("index_shift", 0.5, lambda: h.driven_by(u), shifted),
            ("index_shift", 0.5, lambda: y.advanced(1), shifted),
            ("last_term_missing", 0.5, lambda: None if is_zero(h.at(ZERO)) else y - u * h.at(ZERO), short),
            ("last_term_missing", 0.5, lambda: None if is_zero(u.at(ZERO)) else y - h * u.at(ZERO), short),
            ("not_reversed", 0.2, self._unreversed,
             "You summed h(n)u(n). In a convolution one sequence runs backwards: h(k - n)u(n)."),
            ("impulse_terms_missing", 0.6, lambda: without_impulses(y) if y.impulses else None,
             "Your formula holds for large k, but not for the first steps, where impulse terms belong."),
        ]  # fmt: skip
        for code, share, carry_out, hint in slips:
            yield as_mistake(
                Finding(hint, code, share),
                lambda work=carry_out: None if (value := work()) is None else Matrix([[value]]),  # type: ignore[misc]
            )

    def _unreversed(self) -> Sequence | None:
        if self.h.constant() is not None or self.u.constant() is not None:
            return None
        return (self.h * self.u).driven_by(_geometric(ONE)).advanced(1)

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        if lacks_modes(answer[ONLY], key[ONLY]):
            yield MODE_MISSING
        if found := first_difference(answer[ONLY], key[ONLY]):
            k = found[0]
            terms = [f"h({k - n})u({n})" for n in range(k + 1)]
            written = " + ".join(terms if k < 4 else [terms[0], "…", terms[-1]])
            yield Finding(f"At k = {k} the convolution is {written}. Your formula gives another value.")

    def context(self) -> Paragraph:
        return say(
            "A system at rest has the impulse response $h(k)$ and the input $u(k)$, both zero for $k < 0$:"
        )

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find the output $y(k)$ in closed form for $k >= 0${route}.", route=_ROUTES.get(method or "", "")
        )

    def solve(self, method: str | None) -> Iterator[Step]:
        y = self.key()[ONLY][0, 0]
        if y.is_zero():
            yield step("Look at the terms", "Every term of the sum has a factor from each sequence.",
                       "One of the two is zero throughout, so $y(k) = 0$.")  # fmt: skip
        else:
            yield from self._by_transform(y) if method == "z_transform" else self._by_sum(y)
        yield self._check_step(y)

    def _by_sum(self, y: Sequence) -> Iterator[Step]:
        work = Convolver(True, self.given.parameters, self.domain, inclusive=True)
        name = formula("y(k)")
        yield step(
            "Write down the sum",
            say(
                "The input at step ${n}$ starts a copy of $h$ there, scaled by $u({n})$. Only the steps from "
                "0 to $k$ count, since both sequences are zero before 0.",
                n=work.index,
            ),
            chain(name, work.definition(Name("h"), Name("u"))),
        )
        kernel, smooth, impulses = Matrix([[self.h]]), Sequence(self.u.terms), Sequence((), self.u.impulses)
        both = bool(self.u.terms and self.u.impulses)
        first, second = (formula("{q}(k)", q=indexed("q", n)) if both else name for n in range(2))
        if self.u.terms:
            why = (
                "Constant coefficients come out of the sum, so take one mode of $h$ at a time. "
                + work.advice(kernel, smooth)
            )
            lead = [say("Start with the part {u} of the input.", u=smooth)] * both
            yield step("Work out the sum", why, *lead, *work.blocks(kernel, smooth, first))
        if self.u.impulses:
            yield step(
                "Take the impulses",
                say("The part {u} of the input is zero at all but a few steps." if both else
                    "The input is zero at all but a few steps.", u=impulses),
                *work.of_impulses(kernel, Name("h"), impulses, second),
            )  # fmt: skip
        if both:
            yield step(
                "Add the parts",
                "Convolution is linear in the input.",
                chain(name, added([first, second]), express(y)),
            )

    def _by_transform(self, y: Sequence) -> Iterator[Step]:
        z = Rational.variable()
        h, u = (transform_of(sequence) * z for sequence in (self.h, self.u))
        yield step(
            "Transform both sequences",
            "The Z-transform turns a convolution into a product. Take each term's transform from the table.",
            table_line(self.h, formula("H(z)")),
            table_line(self.u, formula("U(z)")),
            chain(formula("Y(z)"), formula("H(z)*U(z)"), transform_node(Matrix([[h * u]]), "z")),
        )
        poles = [ZERO, *(pole for sequence in (self.h, self.u) for pole, _, _ in sequence.fractions())]
        blocks, modes = partial_fraction_blocks(Matrix([[h * u / z]]), formula("Y(z)/z"), "z", poles)
        why = "Expand $Y(z)/z$, since every entry of the table has a factor $z$."
        yield step("Split into partial fractions", why, *blocks)
        why = "The transform is linear, so the fractions go back one by one."
        yield step("Transform back", why, *inversion_blocks(modes, Sequence, formula("y(k)")))

    def _check_step(self, y: Sequence) -> Step:
        count = 3 + next((k for k, value in enumerate(_values(y, 4)) if not is_zero(value)), 0)
        h, u = _values(self.h, count), _values(self.u, count)
        blocks: list[Block] = []
        found: list[Node] = []
        for k, (total, value) in enumerate(zip(self._sums(count), _values(y, count), strict=True)):
            name = formula("y({k})", k=k)
            named = added(formula("h({a})*u({b})", a=k - n, b=n) for n in range(k + 1))
            filled = added(formula("{a}*{b}", a=h[k - n], b=u[n]) for n in range(k + 1))
            if k >= count - 3:
                blocks.append(chain(name, named, filled, express(total)))
                found.append(equation(name, express(value)))
        why = "Add up the first few values term by term, and compare with the formula."
        return step("Check", why, *blocks, say("The formula gives the same:"), *in_lines(found, 3))

    def plots(self, key: Answer) -> Iterator[Plot]:
        if plot := response_plot(key[ONLY], ["y"]):
            yield plot
