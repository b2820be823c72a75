"""The discrete transfer function that a rule of integration gives, by a substitution for s."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import islice
from math import prod
from typing import NamedTuple

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational, ratio
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import HALF, ONE, ZERO, Scalar, ball, same, whole_power
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node, Quotient
from ltigrade.problems.quantities.transforms.derived import DerivedTransfer, regular_points
from ltigrade.problems.quantities.transforms.resolvent import values_at
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, combination, indexed, times, written
from ltigrade.problems.types.sampling.discretization import sampling_period

Fractions = Matrix[Rational]
Z_LESS_ONE = Polynomial([-ONE, ONE])


class Substitution(NamedTuple):
    """s becomes z - 1 over the period times `below`."""

    title: str
    law: str
    below: Polynomial
    mistake: str  # the code for using it where another rule is asked for
    reason: str

    def s_at(self, z: Scalar, period: Scalar) -> Scalar:
        return (z - 1) / self.below.scaled(period)(z)

    def cleared(self, g: Rational, period: Scalar) -> tuple[Polynomial, Polynomial]:
        """The numerator and the denominator after it, both multiplied out by the same factor."""
        below, one = self.below.scaled(period), Polynomial([ONE])
        terms = [prod([Z_LESS_ONE] * n + [below] * (g.degree - n), start=one) for n in range(g.degree + 1)]
        top, bottom = (
            sum(map(Polynomial.scaled, terms, p.coefficients), Polynomial())
            for p in (g.numerator, g.denominator)
        )
        return top, bottom

    def applied(self, G: Fractions, period: Scalar) -> Fractions:
        return G.map(lambda g: ratio(*self.cleared(g, period)))


SUBSTITUTIONS = {
    "tustin": Substitution(
        "Tustin's rule",
        "(2/T_s)*((z - 1)/(z + 1))",
        Polynomial([HALF, HALF]),
        "tustin_rule",
        "Tustin's rule replaces the integral by trapezoids, which gives $s$ in terms of $z$.",
    ),
    "forward_euler": Substitution(
        "the forward Euler rule",
        "(z - 1)/T_s",
        Polynomial([ONE]),
        "forward_euler_rule",
        "The forward Euler rule replaces the integral by rectangles, which gives $s$ in terms of $z$.",
    ),
    "backward_euler": Substitution(
        "the backward Euler rule",
        "(z - 1)/(T_s*z)",
        Polynomial([ZERO, ONE]),
        "backward_euler",
        "The backward Euler rule replaces the integral by rectangles, which gives $s$ in terms of $z$.",
    ),
}


def over(top: Polynomial, bottom: Polynomial) -> Node:
    return Quotient(express(top, "z"), express(bottom, "z"))


class PulseTransfer(DerivedTransfer):
    """What is the same for a substitution and for a hold."""

    def read_givens(self) -> None:
        self.rule, self.period = self.given.choice("rule"), sampling_period(self.given)
        if self.given.discrete:
            raise InputError(
                "The system is in discrete time already. Give it in s, or by a differential equation."
            )
        if any(g.degree > MAX_SIZE for g in self.G.entries):
            raise InputError(f"The given G passes the limit of {MAX_SIZE} on its degree.")

    @cached_property
    def G(self) -> Fractions:
        """A given one need not be proper, and a PID controller is not."""
        return self.given.fractions("G") if self.given.has("G") else self[Transfer].value

    def field(self) -> Field:
        labels = ("G(z)", "H(z)", "HG(z)", "G_zoh(z)")
        return Field("matrix", formula("G_d(z)"), shape=self.G.shape, variable="z", labels=labels)

    def with_period(self, period: Scalar) -> Fractions:
        raise NotImplementedError

    def due_at(self, z: fmpq) -> Matrix:
        """The value at a point, by another route."""
        raise NotImplementedError

    def own_steps(self) -> Iterator[Step]:
        raise NotImplementedError

    def derive(self) -> Fractions:
        return self.with_period(self.period)

    def verify(self, value: Fractions) -> bool:
        enough = 2 + 2 * max(g.degree for g in value.entries + self.G.entries)
        near = value.map(lambda g: Rational(g.numerator.map(ball), g.denominator.map(ball)))
        points = islice(regular_points(value, self.value, first=2), enough)
        return all(values_at(near, z) == self.due_at(z).map(ball) for z in points)

    def mistakes(self) -> Iterable[Mistake[Fractions]]:
        for name, other in SUBSTITUTIONS.items():
            if name != self.rule:
                hint = Message("This is what {rule} gives, and another rule is asked for.", rule=other.title)
                yield Mistake(other.mistake, hint, 0.2, partial(other.applied, self.G, self.period))
        if not same(self.period, ONE):
            hint = Message("The sampling period is missing: you have worked as if it were 1.")
            yield Mistake("period_missing", hint, 0.4, partial(self.with_period, ONE))

    def diagnose(self, typed: Fractions, compare: Comparer) -> Iterable[Finding]:
        are_finite = all(next(regular_points(M, first=x)) == x for M, x in ((self.G, 0), (typed, 1)))
        if are_finite and plain_gap(values_at(typed, ONE), values_at(self.G, ZERO)):
            yield Finding(
                "Sampling keeps the static gain, so your value at z = 1 must be G(0), and it is not. If you "
                "rounded, keep more digits."
            )
        hint = (
            "{zoh?Each pole p must become exp(p*Ts). Then check the numerator|Substitute for every s, and "
            "multiply all terms above and below by the same factor}."
        )
        yield Finding(Message(hint, zoh=self.rule == "zoh"))

    def entry_symbol(self, place: tuple[int, int], letter: str = "G_d", at: str = "z") -> Node:
        in_matrix = indexed("F" if letter == "G_d" else letter, *place)
        return formula("{G}({x})", G=formula(letter) if self.G.shape == (1, 1) else in_matrix, x=Name(at))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if not self.given.has("G"):
            yield from self[Transfer].steps()
        yield from self.own_steps()
        if self.G.shape != (1, 1):
            entries = chain(self.field().symbol, self.written() or express(self.value, "z"))
            yield step("Collect the entries", "Each goes in the place of its entry of $G(s)$.", entries)


class SubstitutedTransfer(PulseTransfer):
    @property
    def substitution(self) -> Substitution:
        return SUBSTITUTIONS[self.rule]

    def with_period(self, period: Scalar) -> Fractions:
        return self.substitution.applied(self.G, period)

    def due_at(self, z: fmpq) -> Matrix:
        return self.G.map(partial(Rational.at, x=self.substitution.s_at(z, self.period)))

    def mistakes(self) -> Iterable[Mistake[Fractions]]:
        yield from super().mistakes()
        if self.rule == "tustin":
            hint = "Check the factor in front: s becomes 2/Ts times (z - 1)/(z + 1)."
            yield Mistake("scale_factor", hint, 0.5, partial(self.with_period, self.period * 2))

    def _substituted(self, place: tuple[int, int], s: Node, scale: Scalar) -> Block:
        """An entry with `s` put in, then multiplied out if the period is a plain number, and in the end."""
        g = self.G[place]
        powers = [None, s, *(formula("{s}^{n}", s=s, n=n) for n in range(2, g.degree + 1))]
        top, bottom = (
            combination(reversed([*zip(p.coefficients, powers, strict=False)]))
            for p in (g.numerator, g.denominator)
        )
        sides = [Quotient(top, bottom) if g.denominator.degree else top]
        above, below = (
            p.scaled(whole_power(scale, g.degree)) for p in self.substitution.cleared(g, self.period)
        )
        if type(self.period) is fmpq and below.degree > 0:
            sides.append(over(above, below))
        return chain(self.entry_symbol(place), *sides, express(self.value[place], "z"))

    def own_steps(self) -> Iterator[Step]:
        _, law, below, _, why = self.substitution
        scale = ONE / (below.leading * self.period)
        s = times(express(scale), express(Z_LESS_ONE, "z"))
        s = Quotient(s, express(below.monic(), "z")) if below.degree else s
        yield step("Write down the substitution", why, chain(Name("s"), formula(law), s))
        why = "Put that in for every $s$, and clear the fractions above and below."
        yield step("Substitute", why, *(self._substituted(place, s, scale) for place in self.G.places()))

    def check(self, method: str | None) -> Step:
        z = next(regular_points(self.value, first=2))
        text = "The rule takes $z = {z}$ to $s = {s}$. Both transfer functions have the same value there:"
        return step(
            "Check",
            "Try one number.",
            say(text, z=z, s=self.substitution.s_at(z, self.period)),
            show("G_d({z}) = {value}", z=z, value=written(self.due_at(z))),
        )

    def workings(self) -> Iterable[object]:
        return self.value.entries
