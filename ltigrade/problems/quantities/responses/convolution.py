"""The convolution of two signals that are zero before time 0. For sequences, see the type `convolution`."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.limits import MAX_LISTED
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import Domain
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, distinct, is_zero, same, sign, to_complex
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.evaluate import Evaluator
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Call, Grid, Name, Node, walk
from ltigrade.problems.core.quantity import BY_TRANSFORM, Quantity, rule
from ltigrade.problems.formulas.calculus import transform_of, transformed_back
from ltigrade.problems.quantities.responses.factors import FactorProduct
from ltigrade.problems.quantities.responses.methods.convolving import Convolver
from ltigrade.problems.quantities.responses.methods.final_check import agreement, derivative_name
from ltigrade.problems.quantities.responses.methods.transforms import table_line
from ltigrade.problems.quantities.responses.mistakes import first_difference, missing_modes, with_rates_of
from ltigrade.problems.quantities.responses.motion import without_impulses
from ltigrade.problems.quantities.transforms.fractions import transform_node
from ltigrade.problems.quantities.transforms.partial_fractions import (
    inversion_blocks,
    partial_fraction_blocks,
)
from ltigrade.problems.quantities.transition.terms import initial_value
from ltigrade.problems.solutions.plotting import response_plot
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, indexed, minus, times

_T = Name("t")
_MOST_PIECES = 6
_MOST_STARTS_CHECKED = 3


class Convolution(Quantity[Matrix[ModeSum]]):
    """What the sum and the integral share."""

    def read_givens(self) -> None:
        self.lengths = {name: len(self.given.signals(name).entries) for name in "hu" if self._is_list(name)}
        self.h, self.u = map(self._read, "hu")
        if sum(self.lengths.values()) > MAX_LISTED:
            raise InputError(f"Together, h and u may list at most {MAX_LISTED} values.")

    def _is_list(self, name: str) -> bool:
        """[2] is one only beside another list."""
        others = (self.given.signals(other).height > 1 for other in "hu")
        return self.given.discrete and isinstance(self.given.tree(name), Grid) and any(others)

    def _read(self, name: str) -> ModeSum:
        signals = self.given.signals(name).entries
        constants = [value for signal in signals if (value := signal.constant()) is not None]
        if name in self.lengths and len(constants) == len(signals):
            return Sequence.listing(constants)
        if len(signals) > 1:
            raise InputError(
                f"{name} must be one formula in k, or a list of numbers."
                if self.given.discrete
                else f"{name} must be one formula in t. Write a pulse as in step(t) - step(t - 1)."
            )
        self.lengths.pop(name, None)
        return signals[0]

    @rule(FactorProduct, methods=BY_TRANSFORM)
    def _transformed_back(self) -> Matrix[ModeSum]:
        return self[FactorProduct].value.map(lambda Y: transformed_back(Y, self.given.family, self.domain))

    def field(self) -> Field:
        t = self.given.variable
        return Field("matrix", formula("y({t})", t=Name(t)), variable=t, listed=self.given.discrete)

    def plots(self) -> Iterable[Plot | None]:
        yield response_plot(self.value, ["y"])


class _Piece(NamedTuple):
    """Modes, or one impulse, moved back by their `delay` to start at 0."""

    delay: Scalar
    signal: Signal
    name: Name

    @property
    def weight(self) -> Scalar:
        """That of its impulse."""
        return self.signal.impulses[0][2] if self.signal.impulses else ZERO

    def at(self, time: Node = _T) -> Node:
        return formula("{f}({t})", f=self.name, t=time)

    def in_place(self, domain: Domain) -> Signal:
        if self.signal.impulses:
            return Signal.impulse(self.delay) * self.weight
        return self.signal.delayed_by(self.delay, domain)

    def written_in_place(self) -> Node:
        since = minus(_T, self.delay)
        is_bare = self.signal.impulses or is_zero(self.delay)
        return self.at(since) if is_bare else times(self.at(since), formula("step({t})", t=since))

    def transform(self) -> Node:
        return formula("{F}(s)", F=Name(self.name.name.upper(), subscript=self.name.subscript))

    def transform_in_place(self) -> Node:
        lag = [] if is_zero(self.delay) else [formula("exp({x})", x=times(express(-self.delay), Name("s")))]
        return times(*lag, self.transform())

    def start(self, order: int) -> Scalar:
        """The derivative of this order at its start. Order -1 stands for an impulse."""
        return self.weight if order < 0 else initial_value(self.signal, order)

    def start_name(self, order: int) -> Node:
        return express(self.weight) if order < 0 else derivative_name(self.name, order, 0)


def _pieces(signal: ModeSum, letter: str, domain: Domain) -> list[_Piece]:
    found = [(time, Signal.impulse(ZERO) * c) for time, _, c in signal.impulses]
    found += [(ZERO, Signal(signal.terms))] * bool(signal.terms)
    found += [(at, Signal.of(signal.advanced_terms(late, at, domain))) for at, late in signal.delayed]
    found.sort(key=lambda piece: to_complex(piece[0]).real)
    is_whole = len(found) == 1 and is_zero(found[0][0])
    return [_Piece(*piece, Name(letter) if is_whole else indexed(letter, n)) for n, piece in enumerate(found)]


def _convolved(h: _Piece, u: _Piece) -> Signal:
    return u.signal * h.weight if h.signal.impulses else h.signal.driven_by(u.signal)


class ConvolutionIntegral(Convolution):
    """Each piece of h is convolved with each piece of u, and their delays add up."""

    methods = ("convolution", "laplace")

    def read_givens(self) -> None:
        super().read_givens()
        self.pieces = _pieces(self.h, "h", self.given.domain), _pieces(self.u, "u", self.given.domain)
        for name, pieces in zip("hu", self.pieces, strict=True):
            if any(sign(time) < 0 for time in self._switching_times(name)):
                raise InputError(
                    f"{name} has a step or an impulse before t = 0, but both signals must be zero until "
                    "then. Delay it so that it starts at 0 or later."
                )
            if len(pieces) > _MOST_PIECES:
                raise InputError(
                    f"{name} has {len(pieces)} steps and impulses, its start included. Give it at most "
                    f"{_MOST_PIECES}."
                )
        self.is_split = any(piece.name.subscript for pieces in self.pieces for piece in pieces)
        self.is_smooth = not (self.h.events or self.u.events)

    def _switching_times(self, name: str) -> Iterator[Scalar]:
        """As they are written: the normal form has dropped all that lies before 0."""
        evaluate = Evaluator({**self.given.parameter_values, "t": Signal.variable()}, self.given.domain)
        for node in walk(self.given.tree(name)):
            if isinstance(node, Call) and node.name in ("step", "delta"):
                argument = evaluate(node.arguments[0])
                if isinstance(argument, Signal) and (line := argument.linear()) and not is_zero(line[0]):
                    yield -line[1] / line[0]

    @cached_property
    def _parts(self) -> list[tuple[_Piece, _Piece, _Piece]]:
        """A piece of h, one of u, and the piece of y that they make."""
        return [
            (
                h,
                u,
                _Piece(h.delay + u.delay, _convolved(h, u), indexed("q", n) if self.is_split else Name("y")),
            )
            for n, (h, u) in enumerate(product(*self.pieces))
        ]

    def derive(self) -> Matrix[ModeSum]:
        return Matrix([[Signal.total(y.in_place(self.given.domain) for _, _, y in self._parts)]])

    def _pairs(self, start: Scalar) -> list[tuple[_Piece, _Piece]]:
        return [(h, u) for h, u in product(*self.pieces) if same(h.delay + u.delay, start)]

    def _products(self, start: Scalar, order: int) -> Iterator[tuple[Node, Scalar, Scalar]]:
        """They add up to this derivative of what starts then in y, with no integral worked out."""
        for (h, u), n in product(self._pairs(start), range(-1, order + 1)):
            m = order - 1 - n
            if not (is_zero(a := h.start(m)) or is_zero(b := u.start(n))):
                yield times(h.start_name(m), u.start_name(n)), a, b

    def _due(self, start: Scalar, order: int) -> Scalar:
        return sum((a * b for _, a, b in self._products(start, order)), ZERO)

    def verify(self, value: Matrix[ModeSum]) -> bool:
        """Two sums of n modes in all are equal if their first n derivatives are."""
        found = _pieces(value[0, 0], "y", self.given.domain)
        for start in distinct([*(y.delay for _, _, y in self._parts), *(y.delay for y in found)]):
            own = [y for y in found if same(y.delay, start)]
            involved = [*own, *(piece for pair in self._pairs(start) for piece in pair)]
            count = sum(power + 1 for piece in involved for _, power, _ in piece.signal.terms)
            for order in range(-1, count):
                if not same(sum((y.start(order) for y in own), ZERO), self._due(start, order)):
                    return False
        return True

    def mistakes(self) -> Iterable[Mistake[Matrix[ModeSum]]]:
        y, h, u, domain = self.value, self.h, self.u, self.given.domain
        if y.is_zero():
            return
        if not (h.impulses and u.impulses):
            hint = "You multiplied h(t) by u(t). A convolution adds up the effects of all the input so far."
            yield Mistake("product_for_convolution", hint, 0.0, lambda: Matrix([[h * u]]))
        if not (h.impulses or u.impulses):
            if h.constant() is None and u.constant() is None:
                hint = "You integrated h(τ)u(τ). In a convolution one signal runs backwards: h(t - τ)u(τ)."
                area = Signal.lift(ONE).driven_by
                yield Mistake("not_reversed", hint, 0.2, lambda: Matrix([[area(h * u, domain)]]))
            hint = "Your answer has the wrong sign. An integral is the antiderivative at t minus that at 0."
            yield Mistake("limits_swapped", hint, 0.5, lambda: -y)
        if self.is_smooth and with_rates_of(Matrix([[u]]), Matrix([[h]])).is_zero():
            hint = "You took the antiderivative at one limit only. Its value at the other is not zero."
            for signal in (u, h):
                yield Mistake("lower_limit_missing", hint, 0.4, partial(with_rates_of, Matrix([[signal]]), y))
        if y[0, 0].delayed:
            hint = "A delayed term acts only from its own start on. Multiply it by a step at that time."
            early = Signal.of(y[0, 0].all_terms, y[0, 0].impulses)
            yield Mistake("step_missing", hint, 0.5, lambda: Matrix([[early]]))
        if y[0, 0].impulses:
            hint = "An impulse in h and one in u make an impulse in the output, which your formula lacks."
            yield Mistake("impulse_terms_missing", hint, 0.6, lambda: y.map(without_impulses))

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterator[Finding]:
        yield from missing_modes(typed, self.value)
        found, has_impulses = first_difference(typed, self.value), self.h.impulses or self.u.impulses
        if not found and self.value[0, 0].delayed:
            yield Finding(
                "Your formula is right just after t = 0, but not throughout. A part of h that starts at a "
                "and a part of u that starts at b make a part of y that starts at a + b."
            )
        elif found and has_impulses:
            yield Finding(
                "Your formula is off right from t = 0. An impulse in one signal leaves a copy of the other, "
                "which starts at the impulse and is scaled by its weight."
            )
        elif found and found[0]:
            n = found[0]
            terms = [f"h{'′' * (n - 1 - m)}(0)u{'′' * m}(0)" for m in range(n)]
            hint = (
                "At t = 0 {n#the slope|the derivative of order {n}} of the convolution is {sum}. Your "
                "formula gives another value."
            )
            yield Finding(Message(hint, n=n, sum=" + ".join(terms if n < 4 else [terms[0], "…", terms[-1]])))
        elif found:
            yield Finding("At t = 0 the integral runs from 0 to 0, so y(0) = 0. Your formula is not 0 there.")

    def applicable_methods(self) -> tuple[str, ...]:
        return self.methods[:1] if "s" in self.given.parameters else self.methods

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if not self._parts:
            why = "The integrand has a factor from each signal."
            yield step("Look at the integrand", why, "One of the two is zero throughout, so $y(t) = 0$.")
            return
        if self.is_split:
            yield self._splitting_step()
        yield from self._by_transform() if method == "laplace" else self._by_integral()
        if self.is_split:
            why = (
                "Convolution is linear in each signal, so the parts add up.{late? Each is delayed by the "
                "delays of its two pieces together, and is zero until then.}"
            )
            parts = [y for _, _, y in self._parts]
            line = chain(formula("y(t)"), added(y.written_in_place() for y in parts), self.value[0, 0])
            yield step("Add the parts", say(why, late=not all(is_zero(y.delay) for y in parts)), line)

    def _splitting_step(self) -> Step:
        blocks: list[Block] = []
        for letter, pieces in zip("hu", self.pieces, strict=True):
            if pieces[0].name.subscript:
                whole = formula("{f}(t)", f=Name(letter))
                blocks.append(chain(whole, added(piece.written_in_place() for piece in pieces)))
                blocks += in_lines([equation(piece.at(), piece.signal) for piece in pieces], 3)
        why = (
            "Take each impulse, and all that starts at one time, as a piece of its own. Write each piece in "
            "the time since its own start."
        )
        return step("Split into pieces", why, *blocks)

    def _by_integral(self) -> Iterator[Step]:
        work = Convolver(self.given)
        why = (
            "The input at time ${tau}$ starts a copy of $h$ there, scaled by $u({tau})$. Only the times from "
            "0 to $t$ count, since both signals are zero before 0.{split? Each piece of $h$ meets each piece "
            "of $u$, at first without their delays.}"
        )
        integrals = [
            equation(y.at(), work.over_past(h.at(work.since), u.at(work.index))) for h, u, y in self._parts
        ]
        title = say("Write down the {n#integral|integrals}", n=integrals)
        yield step(title, say(why, tau=work.index, split=self.is_split), *in_lines(integrals, 1))
        for h, u, y in self._parts:
            title = say("Work out {y}" if self.is_split else "Work out the integral", y=y.at())
            if h.signal.impulses or u.signal.impulses:
                why = "An impulse picks out a single instant of the integral, and leaves the other signal."
                yield step(title, why, self._copied(h, u, y))
            else:
                why = "Coefficients come out of the integral, so take one mode of ${h}$ at a time. {how}"
                reason = say(why, h=h.name, how=work.advice(h.signal, u.signal))
                yield step(title, reason, *work.of_modes(Matrix([[h.signal]]), u.signal, y.at()))

    @staticmethod
    def _copied(h: _Piece, u: _Piece, y: _Piece) -> Block:
        impulse, other = (h, u) if h.signal.impulses else (u, h)
        return chain(y.at(), times(express(impulse.weight), other.at()), y.signal)

    def _by_transform(self) -> Iterator[Step]:
        why = (
            "The Laplace transform turns a convolution into a product. Take each term's transform from the "
            "table.{late? A delay by $a$ becomes a factor $e^(-a*s)$.}"
        )
        tables = [table_line(piece.signal, piece.transform()) for pieces in self.pieces for piece in pieces]
        parts = [y for _, _, y in self._parts]
        if self.is_split:
            factors = [added(piece.transform_in_place() for piece in pieces) for pieces in self.pieces]
            tables.append(
                chain(formula("Y(s)"), times(*factors), added(y.transform_in_place() for y in parts))
            )
        yield step("Transform both signals", say(why, late=not all(is_zero(y.delay) for y in parts)), *tables)
        for h, u, y in self._parts:
            transform = transform_of(h.signal) * transform_of(u.signal)
            line = chain(y.transform(), times(h.transform(), u.transform()), transform_node(transform, "s"))
            back = say("Transform {Y} back", Y=y.transform())
            if h.signal.impulses or u.signal.impulses:
                why = "The transform of an impulse is a constant, which only scales the other signal."
                yield step(back, why, line, self._copied(h, u, y))
                continue
            poles = [pole for piece in (h, u) for pole, _, _ in piece.signal.terms]
            blocks, modes = partial_fraction_blocks(Matrix([[transform]]), y.transform(), "s", poles)
            why = "The table has only simple fractions, so multiply the transforms and split the product."
            yield step(say("Split {Y} into partial fractions", Y=y.transform()), why, line, *blocks)
            why = "The transform is linear, so the fractions go back one by one."
            yield step(back, why, *inversion_blocks(modes, Signal, y.at()))

    def check(self, method: str | None) -> Step:
        why = (
            "How a convolution starts follows from its two signals, with no integral. For two signals $f$ "
            "and $g$ without impulses it starts from 0, with the slope $f(0)*g(0)$ and the second derivative "
            "$dot(f)(0)*g(0) + f(0)*dot(g)(0)$, and so on.{impulses? An impulse brings its weight times the "
            "other signal's value or derivative.} Products that are zero are left out."
        )
        blocks: list[Block] = []
        found = [y for y in _pieces(self.value[0, 0], "y", self.given.domain) if y.signal.terms]
        for number, y in enumerate(found[:_MOST_STARTS_CHECKED] or [_Piece(ZERO, Signal(), Name("y"))]):
            if y.name.subscript:
                y = y._replace(name=indexed("y", number))
                text = "Take the terms of the answer that start at $t = {start}$, in the time since then:"
                blocks += [say(text, start=y.delay), chain(y.at(), y.signal)]
            first = next((n for n in range(8) if not is_zero(y.start(n))), 0)
            names = {n: y.start_name(n) for n in range(max(first - 1, 0), first + 2)}
            for order, name in names.items():
                products = list(self._products(y.delay, order))
                filled = added(formula("{a}*{b}", a=a, b=b) for _, a, b in products)
                named = added(term for term, _, _ in products)
                blocks.append(chain(name, named, filled, self._due(y.delay, order)))
            blocks += agreement([equation(name, y.start(order)) for order, name in names.items()])
        return step("Check", say(why, impulses=self.h.impulses or self.u.impulses), *blocks)
