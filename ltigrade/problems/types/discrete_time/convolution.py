"""The convolution of two sequences that are zero before k = 0, or of two such signals in t."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial
from operator import sub

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, as_integer, is_zero, same
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.formulas.calculus import transform_of
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.quantities.responses.convolution import Convolution, ConvolutionIntegral
from ltigrade.problems.quantities.responses.methods.convolving import Convolver
from ltigrade.problems.quantities.responses.methods.final_check import agreement
from ltigrade.problems.quantities.responses.methods.transforms import table_line
from ltigrade.problems.quantities.responses.mistakes import first_difference, missing_modes
from ltigrade.problems.quantities.responses.motion import without_impulses
from ltigrade.problems.quantities.transforms.fractions import transform_node
from ltigrade.problems.quantities.transforms.input_output import operator_node
from ltigrade.problems.quantities.transforms.partial_fractions import (
    inversion_blocks,
    partial_fraction_blocks,
)
from ltigrade.problems.quantities.transition.terms import advanced, initial_value
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import added, chain, equation, grouped, indexed, minus, times, total

_RATES = [fmpq(p, q) for p, q in ((1, 2), (-1, 2), (1, 3), (-1, 3), (2, 3), (1, 4), (2, 1), (-1, 1), (3, 1))]

_ROUTES = {"convolution": "from the convolution sum", "z_transform": "by the Z-transform"}
_CONTINUOUS_ROUTES = {"convolution": "from the convolution integral", "laplace": "by the Laplace transform"}


def _geometric(rate: Scalar, weight: int = 1) -> Sequence:
    return Sequence.of([(rate, 0, fmpq(weight))])


def _values(sequence: ModeSum, count: int) -> list[Scalar]:
    return [initial_value(sequence, k) for k in range(count)]


def _order(sequence: ModeSum) -> int:
    """At least that of the shortest recursion that it obeys."""
    last = max(((as_integer(time) or 0) + 1 for time, _, _ in sequence.impulses), default=0)
    return last + sum(power + 1 for _, power, _ in sequence.terms)


def _convolved(h: ModeSum, u: ModeSum) -> Matrix[ModeSum]:
    return advanced(Matrix([[h.driven_by(u)]]))


class ConvolutionSum(Convolution):
    methods = ("convolution", "z_transform")

    def derive(self) -> Matrix[ModeSum]:
        return _convolved(self.h, self.u)

    def _sums(self, count: int) -> list[Scalar]:
        h, u = _values(self.h, count), _values(self.u, count)
        live = [(n, x) for n, x in enumerate(u) if not is_zero(x)]
        return [sum((h[k - n] * x for n, x in live if n <= k), ZERO) for k in range(count)]

    def verify(self, value: Matrix[ModeSum]) -> bool:
        count = max(_order(self.h) + _order(self.u), _order(value[0, 0])) + 2
        return all(map(same, _values(value[0, 0], count), self._sums(count)))

    def mistakes(self) -> Iterable[Mistake[Matrix[ModeSum]]]:
        y, h, u = self.value, self.h, self.u
        hint = "You multiplied h(k) by u(k). A convolution adds up the effects of all the inputs so far."
        yield Mistake("product_for_convolution", hint, 0.0, lambda: Matrix([[h * u]]))
        hint = "Your formula is shifted by one step. At k = 0 it must give h(0)u(0)."
        yield Mistake("index_shift", hint, 0.5, lambda: Matrix([[h.driven_by(u)]]))
        yield Mistake("index_shift", hint, 0.5, lambda: advanced(y))
        hint = "Your sum is one term short. It runs from 0 to k, both included, so it has k + 1 terms."
        for first, other in ((h.at(ZERO), u), (u.at(ZERO), h)):
            if not is_zero(first):
                yield Mistake("last_term_missing", hint, 0.5, partial(sub, y, Matrix([[other * first]])))
        if h.constant() is None and u.constant() is None:
            hint = "You summed h(n)u(n). In a convolution one sequence runs backwards: h(k - n)u(n)."
            yield Mistake("not_reversed", hint, 0.2, lambda: _convolved(h * u, _geometric(ONE)))
        if y[0, 0].impulses:
            hint = "Your formula holds for large k, but not for the first steps, where impulse terms belong."
            yield Mistake("impulse_terms_missing", hint, 0.6, lambda: y.map(without_impulses))

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterator[Finding]:
        yield from missing_modes(typed, self.value)
        if found := first_difference(typed, self.value):
            k = found[0]
            terms = [f"h({k - n})u({n})" for n in range(k + 1)]
            hint = "At k = {k} the convolution is {sum}. Your formula gives another value."
            yield Finding(Message(hint, k=k, sum=" + ".join(terms if k < 4 else [terms[0], "…", terms[-1]])))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if self.value.is_zero():
            why = "Every term of the sum has a factor from each sequence."
            return [step("Look at the terms", why, "One of the two is zero throughout, so $y(k) = 0$.")]
        if self.is_finite:
            return [self._by_polynomials() if method == "z_transform" else self._by_table()]
        return self._by_transform() if method == "z_transform" else self._by_sum()

    @property
    def is_finite(self) -> bool:
        """Whether both are lists, and so the answer is one."""
        return len(self.lengths) == 2

    def _row(self, sequence: ModeSum) -> Node:
        return express(Matrix([_values(sequence, sum(self.lengths.values()) - 1)]))

    def written(self) -> Node | None:
        return self._row(self.value[0, 0]) if self.is_finite else None

    def _by_table(self) -> Step:
        copies = [
            Sequence.listing([*[ZERO] * n, *_values(self.h, self.lengths["h"])])
            for n in range(self.lengths["u"])
        ]
        lines = (
            chain(
                times(formula("u({n})", n=n), formula("h({k})", k=minus(Name("k"), fmpq(n)))),
                self._row(h * x),
            )
            for n, (h, x) in enumerate(zip(copies, _values(self.u, len(copies)), strict=True))
        )
        why = "Each value of the input starts a copy of $h$ at its own step, scaled by that value."
        result = chain(formula("y(k)"), self._row(self.value[0, 0]))
        return step("Shift, scale and add", why, *lines, "Add up each column:", result)

    def _by_polynomials(self) -> Step:
        def transform(sequence: ModeSum) -> Node:
            count = sum(self.lengths.values())
            return operator_node(Polynomial(_values(sequence, count)[::-1]), "z", count - 1)

        y = self.value[0, 0]
        return step(
            "Multiply the transforms",
            "The values of a finite sequence are the coefficients of its Z-transform, a polynomial in "
            "$z^-1$. The transform turns a convolution into a product.",
            chain(formula("Y(z)"), times(transform(self.h), transform(self.u)), transform(y)),
            "Read off the coefficients:",
            chain(formula("y(k)"), self._row(y)),
        )

    def _by_sum(self) -> Iterator[Step]:
        work, name = Convolver(self.given, inclusive=True), formula("y(k)")
        why = (
            "The input at step ${n}$ starts a copy of $h$ there, scaled by $u({n})$. Only the steps from "
            "0 to $k$ count, since both sequences are zero before 0."
        )
        definition = work.over_past(formula("h({since})*u({n})", since=work.since, n=work.index))
        yield step("Write down the sum", say(why, n=work.index), chain(name, definition))
        kernel, smooth, impulses = Matrix([[self.h]]), Sequence(self.u.terms), Sequence((), self.u.impulses)
        both = bool(self.u.terms and self.u.impulses)
        first, second = (formula("{q}(k)", q=indexed("q", n)) if both else name for n in range(2))
        if self.u.terms:
            why = "Constant coefficients come out of the sum, so take one mode of $h$ at a time. {advice}"
            lead = [say("Start with the part {u} of the input.", u=smooth)] * both
            blocks = work.of_modes(kernel, smooth, first)
            yield step("Work out the sum", say(why, advice=work.advice(self.h, smooth)), *lead, *blocks)
        if self.u.impulses:
            why = "The {both?part {u} of the }input is zero at all but a few steps."
            blocks = work.of_impulses(kernel, Name("h"), impulses, second)
            yield step("Take the impulses", say(why, both=both, u=impulses), *blocks)
        if both:
            line = chain(name, added([first, second]), express(self.value[0, 0]))
            yield step("Add the parts", "Convolution is linear in the input.", line)

    def _by_transform(self) -> Iterator[Step]:
        z = Rational.variable()
        h, u = (transform_of(sequence) * z for sequence in (self.h, self.u))
        yield step(
            "Transform both sequences",
            "The Z-transform turns a convolution into a product. Take each term's transform from the table.",
            table_line(self.h, formula("H(z)")),
            table_line(self.u, formula("U(z)")),
            chain(formula("Y(z)"), formula("H(z)*U(z)"), transform_node(h * u, "z")),
        )
        poles = [ZERO, *(pole for sequence in (self.h, self.u) for pole, _, _ in sequence.fractions())]
        blocks, modes = partial_fraction_blocks(Matrix([[h * u / z]]), formula("Y(z)/z"), "z", poles)
        why = "Expand $Y(z)/z$, since every entry of the table has a factor $z$."
        yield step("Split into partial fractions", why, *blocks)
        why = "The transform is linear, so the fractions go back one by one."
        yield step("Transform back", why, *inversion_blocks(modes, Sequence, formula("y(k)")))

    def check(self, method: str | None) -> Step:
        y = self.value[0, 0]
        if self.is_finite:
            sums = [sum(_values(x, sum(self.lengths.values())), ZERO) for x in (self.h, self.u, y)]
            why = "The values of $y$ must add up to the product of the sums of $h$ and of $u$."
            terms = total([grouped(x) for x in _values(y, sum(self.lengths.values()) - 1)])
            return step(
                "Check", why, chain(terms, express(sums[2]), formula("{h}*{u}", h=sums[0], u=sums[1]))
            )
        count = 3 + next((k for k, value in enumerate(_values(y, 4)) if not is_zero(value)), 0)
        h, u = _values(self.h, count), _values(self.u, count)
        sums, blocks, found = self._sums(count), [], []
        for k in range(count - 3, count):
            named = added(formula("h({a})*u({b})", a=k - n, b=n) for n in range(k + 1))
            filled = added(formula("{a}*{b}", a=h[k - n], b=u[n]) for n in range(k + 1))
            blocks.append(chain(formula("y({k})", k=k), named, filled, express(sums[k])))
            found.append(equation(formula("y({k})", k=k), express(initial_value(y, k))))
        why = "Add up the first few values term by term, and compare with the formula."
        return step("Check", why, *blocks, *agreement(found))


class ConvolutionProblem(ProblemType):
    name = "convolution"
    title = "Convolution"
    takes = (
        Given("h", "sequences", "the impulse response, in k or t, or a list of its values"),
        Given("u", "sequences", "the input, likewise"),
        Given("time", "choice", "discrete, unless h or u is in t", optional=True, choices=TIME.choices),
    )
    asks = ConvolutionSum
    asked: Convolution
    methods = ("convolution", "laplace", "z_transform")
    needs = Needs(time="discrete", system=False)

    def quantity(self) -> Convolution:
        return self.work[ConvolutionSum] if self.given.discrete else self.work[ConvolutionIntegral]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        first, second, third = draws.shuffled(_RATES)[:3]
        h, size = _geometric(first, draws.integer(1, 4)), draws.integer(1, 3)
        if system.difficulty == "easy":
            return {"h": h, "u": _geometric(ONE, size)}
        if system.difficulty == "hard":
            h += _geometric(third, draws.nonzero(2))
            return {"h": h, "u": draws.choice([_geometric(first, size), Sequence.variable() * fmpq(size)])}
        return {"h": h, "u": _geometric(draws.choice([ONE, second]), size)}

    def premise(self, others: Collection[str]) -> Paragraph:
        text = "The system is at rest, with the impulse response $h$ and the input $u$ zero for ${t} < 0$."
        return say(text, t=Name(self.given.variable))

    def context(self) -> Paragraph:
        text = (
            "A system at rest has the impulse response $h({t})$ and the input $u({t})$, both zero for "
            "${t} < 0$:"
        )
        return say(text, t=Name(self.given.variable))

    def task(self, method: str | None) -> Paragraph:
        text = (
            "{lists?{lists#The|Each} list holds the values from $k = 0$ on, and all later ones are zero. "
            "}Find the output $y({t})$ {finite?as such a list|in closed form for ${t} >= 0$}{how? {how}}."
        )
        lists = len(self.asked.lengths)
        routes = _ROUTES if self.given.discrete else _CONTINUOUS_ROUTES
        return say(
            text, t=Name(self.given.variable), how=routes.get(method or ""), lists=lists, finite=lists == 2
        )
