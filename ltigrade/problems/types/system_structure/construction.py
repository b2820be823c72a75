"""The way from a transfer matrix to a realization of each form, as it is worked by hand."""

from collections.abc import Iterator
from functools import cached_property

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import roots
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.jordan import jordan_chains, jordan_form, real_jordan_form
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Mode, Spectrum
from ltigrade.algebra.numbers.scalars import ONE, is_real, reciprocal, same
from ltigrade.algebra.values import is_real_valued
from ltigrade.errors import InputError
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Quotient
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.system import over_common_denominator
from ltigrade.problems.quantities.structure.canonical_forms import (
    Column,
    Dynamics,
    controllable_form,
    modal_form,
)
from ltigrade.problems.quantities.transforms.partial_fractions import (
    partial_fraction_blocks,
    partial_fraction_modes,
)
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import added, chain, equation, in_lines, times, written


class Construction:
    """`parts` are the numerator and the denominator of a single fraction, before anything cancels."""

    def __init__(
        self, G: Matrix[Rational], parts: tuple[Polynomial, Polynomial] | None, form: str, given: Givens
    ) -> None:
        if all(not g.denominator.degree for g in G.entries) and (not parts or form in ("minimal", "modal")):
            raise InputError("The system is a mere gain, with no state. Give one that has a pole.")
        self.G, self.form, self.given = G, form, given
        self.parts = None if form in ("minimal", "modal") else parts
        self.s, self.is_single = Name(given.frequency), G.shape == (1, 1)
        self.D = G.map(lambda g: g.numerator.coefficient(g.denominator.degree))
        self.strict = G - self.D
        # A single output takes fewest states in observable form.
        self.dual = form == "observable" or (form != "controllable" and G.height == 1 < G.width)

    @staticmethod
    def companion(top: Polynomial, bottom: Polynomial) -> Dynamics:
        return controllable_form([Column([top], bottom)])

    @cached_property
    def columns(self) -> list[Column]:
        """Of the strictly proper part, or its rows for the observable form."""
        if self.parts:
            top, bottom = (p.scaled(reciprocal(self.parts[1].leading)) for p in self.parts)
            return [Column([top - bottom.scaled(self.D[0, 0])], bottom)]
        lines = (self.strict.transpose() if self.dual else self.strict).columns()
        return [
            Column([top.numerator for top in tops.entries], q)
            for tops, q in map(over_common_denominator, lines)
        ]

    @cached_property
    def _canonical(self) -> Dynamics:
        model = controllable_form(self.columns)
        return model.dual() if self.dual else model

    @cached_property
    def _is_reduced(self) -> bool:
        """Whether the canonical form is only a step on the way, and loses its unobservable states."""
        is_large = self.form == "any" and self._canonical.A.height > MAX_SIZE
        is_due = min(self.G.shape) > 1 and (self.form in ("minimal", "modal") or is_large)
        return is_due and self._canonical.seen_rows().height < self._canonical.A.height

    @cached_property
    def _modes(self) -> list[Mode] | None:
        """The partial fractions, where the modal form can be read off them."""
        poles = roots(over_common_denominator(self.strict)[1], self.given.domain)
        if min(self.G.shape) > 1 and any(count > 1 for _, count in poles):
            return None
        return partial_fraction_modes(self.strict, [pole for pole, _ in poles])

    @cached_property
    def _smallest(self) -> Dynamics:
        return self._canonical.observable_part() if self._is_reduced else self._canonical

    @cached_property
    def _jordan_basis(self) -> Matrix:
        chains = jordan_chains(Spectrum(self._smallest.A, self.given.domain))
        return (real_jordan_form if is_real_valued(self.G) else jordan_form)(chains)[0]

    @cached_property
    def dynamics(self) -> Dynamics:
        if self.form != "modal":
            return self._smallest
        if self._modes:
            return modal_form(self._modes, is_real_valued(self.G))
        (A, B, C), T = self._smallest, self._jordan_basis
        return Dynamics(T.inverse() @ A @ T, T.inverse() @ B, C @ T)

    def mirrored(self) -> Matrix:
        """The modal A with the real part of each pole negated."""
        A = self.dynamics.A
        return A - Matrix.diagonal(A.diagonal_entries()) * 2

    @property
    def _letters(self) -> str:
        """Of the smallest realization, which the modal form goes on from."""
        return "{x}_1" if self.form == "modal" else "{x}"

    def _shown(self, model: Dynamics, letters: str = "{x}") -> list[Block]:
        named = [
            equation(formula(letters.format(x=name)), written(x) if x.shape == (1, 1) else x)
            for name, x in model._asdict().items()
        ]
        return [*in_lines(named, 3 if model.A.height < 5 else 1)]

    def steps(self, symbol: Node) -> Iterator[Step]:
        s = self.s
        rest = symbol if self.D.is_zero() else formula("G_0({s})" if self.given.has("G") else "H_0({s})", s=s)
        yield self._direct_step(symbol, rest)
        if self.form == "modal" and self._modes:
            yield from self._modal_steps(rest, self._modes)
            return
        yield self._companion_step()
        if self._is_reduced:
            yield self._reduction_step()
        if self.form == "modal":
            why = (
                "A repeated pole may have several Jordan blocks. Take the Jordan chains of $A_1$ "
                "as the columns of $T$, and put $A = T^-1*A_1*T$, $B = T^-1*B_1$ and $C = C_1*T$."
            )
            yield step(
                "Change to a basis of Jordan chains",
                why,
                chain(Name("T"), self._jordan_basis),
                *self._shown(self.dynamics),
            )

    def _direct_step(self, symbol: Node, rest: Node) -> Step:
        s, blocks, D = self.s, list[Block](), written(self.D)
        strict = written(self.strict, s)
        if self.is_single:
            (((top,), bottom),) = self.columns
            strict = Quotient(express(top, s), express(bottom, s))
            if self.parts and not same(lead := self.parts[1].leading, ONE):
                whole = Quotient(express(top + bottom.scaled(self.D[0, 0]), s), express(bottom, s))
                text = "Divide above and below by {lead}, so that the denominator leads with 1:"
                blocks += [say(text, lead=lead), chain(symbol, whole)]
        if self.D.is_zero():
            text = (
                "{single?The|Each} numerator has a lower degree than its denominator, so nothing passes "
                "straight through:"
            )
            blocks += [say(text, single=self.is_single), chain(Name("D"), D)]
        else:
            text = "Long division gives a constant, and a remainder {rest} that is strictly proper:"
            blocks += [
                say(text, rest=rest),
                chain(symbol, added([D, strict])),
                *in_lines([equation(Name("D"), D), equation(rest, strict)], 2),
            ]
        why = (
            "$D$ is the limit of the transfer function as {s} grows. The states must realize only what is "
            "left."
        )
        return step("Split off the direct term", say(why, s=s), *blocks)

    def _companion_step(self) -> Step:
        s, blocks = self.s, list[Block]()
        why = (
            "{single?|Give each {dual?output|input} a block of its own, from the least common denominator of "
            "its {dual?row|column}. }The last {dual?column|row} of {single?$A$|a block of $A$} holds the "
            "denominator's coefficients, from the constant up and with their signs changed, and the ones "
            "{dual?below|above} the diagonal chain the states together. {dual?$B$|$C$} holds the numerator's "
            "coefficients in the same order, and {dual?$C$ reads|$B$ drives} the last state."
        )
        for j, (tops, bottom) in enumerate(self.columns, 1):
            if self.is_single:
                lists = [Matrix([map(p.coefficient, range(bottom.degree))]) for p in (bottom, *tops)]
                text = (
                    "From the constant up, the denominator has {below} before its leading 1, and the "
                    "numerator {above}:"
                )
                blocks.append(say(text, below=lists[0], above=lists[1]))
            elif bottom.degree:
                line = Matrix.column_of(map(Rational, tops))
                over = times(
                    Quotient(express(ONE), express(bottom, s)),
                    written(line.transpose() if self.dual else line, s),
                )
                blocks += [say("{dual?Row|Column} {j} is", dual=self.dual, j=j), chain(over)]
        blocks += self._shown(self._canonical, "{x}_0" if self._is_reduced else self._letters)
        if self.form == "minimal" and not self._is_reduced:
            blocks.append(
                say(
                    "{several?Its observability matrix has full rank|Nothing more cancels}, so no state can "
                    "be spared.",
                    several=min(self.G.shape) > 1,
                )
            )
        elif self.form in ("any", "controllable", "observable"):
            text = (
                "{free?Any change of coordinates gives another realization|Books that number the states "
                "from the other end have every row and column reversed}, which is just as right."
            )
            blocks.append(say(text, free=self.form == "any"))
        title = say("Read off the {dual?observable|controllable} canonical form", dual=self.dual)
        return step(title, say(why, single=self.is_single, dual=self.dual), *blocks)

    def _reduction_step(self) -> Step:
        model, P = self._canonical, self._canonical.seen_rows()
        why = (
            "That form is controllable, so it is minimal once it is observable. The independent rows $P$ of "
            "its observability matrix give the states $P*x$ that the output needs."
        )
        text = (
            "The observability matrix has rank {r}, so {spare} of the {n} states can go. "
            "The new matrices solve ${A}*P = P*A_0$, ${B} = P*B_0$ and ${C}*P = C_0$:"
        )
        letters = self._letters
        names = {name: formula(letters.format(x=name)) for name in "ABC"}
        found = say(text, **names, r=P.height, n=model.A.height, spare=model.A.height - P.height)
        return step(
            "Keep the observable part", why, chain(Name("P"), P), found, *self._shown(self._smallest, letters)
        )

    def _modal_steps(self, rest: Node, modes: list[Mode]) -> Iterator[Step]:
        poles = [mode.eigenvalue for mode in modes]
        blocks = partial_fraction_blocks(self.strict, rest, self.s.name, poles)[0]
        yield step(
            "Expand in partial fractions",
            "Each fraction will be a subsystem of its own, in parallel with the others.",
            *blocks,
        )
        why = (
            "{single?A fraction $R/({s} - p)$ is one state, with $p$ in $A$, 1 in $B$ and $R$ in $C$|A "
            "fraction $R/({s} - p)$ takes as many states as the rank of $R$. Each has $p$ in $A$, and $R$ is "
            "factored into their columns of $C$ times their rows of $B$}.{repeated? A repeated pole takes a "
            "Jordan block, with its coefficients from the highest power down.}{pair? A complex pair $sigma + "
            "pm(omega*i)$ takes the real block $[[sigma, omega], [-omega, sigma]]$, with twice the real and "
            "the imaginary part of the upper pole's coefficient in $C$.}"
        )
        pair = is_real_valued(self.G) and not all(map(is_real, poles))
        reason = say(
            why, s=self.s, single=self.is_single, repeated=any(mode.order for mode in modes), pair=pair
        )
        ending = (
            "The blocks may stand in any order, and each may share its gain between $B$ and $C$ in any way."
        )
        yield step("Give each pole its block", reason, *self._shown(self.dynamics), ending)
