"""The way from G or an equation to a response: Y = GU, partial fractions, and the table."""

from collections.abc import Iterator

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_zero, same, to_complex
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Quotient
from ltigrade.problems.formulas.calculus import transform_of
from ltigrade.problems.givens.equations import term_node
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.responses.initial_values import known_values, run
from ltigrade.problems.quantities.responses.methods.transforms import back_from_transform, table_line
from ltigrade.problems.quantities.responses.motion import Motion
from ltigrade.problems.quantities.transforms.fractions import transform_node
from ltigrade.problems.quantities.transforms.input_output import operator_node, transforming_step
from ltigrade.problems.quantities.transition.terms import initial_value
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import (
    added,
    chain,
    equation,
    in_lines,
    indexed,
    minus,
    times,
    written,
)


def _by_delay(u: Matrix[ModeSum], given: Givens) -> list[tuple[Scalar, Matrix[ModeSum]]]:
    """The input as a sum of signals that the table holds, each after its delay."""

    def piece(signal: ModeSum, delay: Scalar) -> ModeSum:
        late = [term for onset, terms in signal.delayed if same(onset, delay) for term in terms]
        terms = signal.terms if is_zero(delay) else signal.advanced_terms(tuple(late), delay, given.domain)
        return signal.of(terms, [(ZERO, 0, c) for time, _, c in signal.impulses if same(time, delay)])

    if given.discrete:
        return [(ZERO, u)]
    delays: list[Scalar] = [ZERO]
    for time in sorted((time for x in u.entries for time in x.events), key=lambda x: to_complex(x).real):
        delays += [time] * (not same(time, delays[-1]))
    return [(delay, Matrix.column_of(piece(x, delay) for x in u.entries)) for delay in delays]


def inverted(
    transform: Matrix[Rational],
    product: Node | None,
    name: Node,
    system: System,
    poles: list[Scalar],
    whole: Node,
) -> list[Block]:
    """From Y(s), or Y(z)/z, to the signal `whole`, which is called `name`."""
    constant = transform.map(lambda x: (x.numerator // x.denominator).coefficient(0))
    if constant.is_zero():
        return back_from_transform(transform, product, name, system, poles)
    rest, split = transform - constant, added([written(constant), formula("F(s)")])
    return [
        say("Partial fractions need a numerator of lower degree than the denominator, so divide first:"),
        chain(*[product] * bool(product), transform_node(transform, "s"), split),
        *back_from_transform(rest, None, formula("f(t)"), system, poles),
        say("A constant is the transform of an impulse of that weight:"),
        chain(name, added([times(written(constant), formula("delta(t)")), formula("f(t)")]), whole),
    ]


class Route:
    """To the output `total` of `system`, which has this `free` part. Time is counted from the start."""

    def __init__(
        self, given: Givens, system: System, u: Matrix[ModeSum], free: Matrix[ModeSum], total: Matrix[ModeSum]
    ) -> None:
        self.given, self.system, self.u, self.free, self.total = given, system, u, free, total
        self.s, self.t = Name(given.frequency), Name(given.variable)
        self.Y, self.U = (formula("{X}({s})", X=Name(letter), s=self.s) for letter in "YU")
        self.G = formula("{G}({s})", G=Name("G" if given.has("G") else "H"), s=self.s)

    def steps(self, name: Node) -> Iterator[Step]:
        given = self.given
        if not self.free.is_zero():
            yield self._with_initial_values()
        elif given.model == "equation" and not self.u.is_zero():
            yield transforming_step(given, self.G)
        if self.total.is_zero() and self.u.is_zero():
            why = "The system starts from rest and no input acts, so nothing moves it."
            yield step("See what moves the system", why, chain(name, written(self.total)))
            return
        pieces = [(at, u) for at, u in _by_delay(self.u, given) if not u.is_zero() or is_zero(at)]
        pieces = pieces[1:] if pieces[0][1].is_zero() and self.free.is_zero() else pieces
        if len(pieces) == 1 and is_zero(pieces[0][0]):
            yield from self._piece(self.u, self.free, name, "")
            return
        terms, lines = [], []
        for n, (delay, u) in enumerate(pieces):
            since, q = minus(self.t, delay), indexed("q", n)
            late = [formula("step({t})", t=since)] * (not is_zero(delay))
            terms.append(times(formula("{q}({t})", q=q, t=since), *late))
            text = "From $t = {delay}$ on it gains the term {late}. Let ${q}$ be the response to {u}."
            first = "Let ${q}$ be the response to {acts?{u}}{both? and }{free?the initial values}."
            acts, free = not u.is_zero(), not self.free.is_zero()
            holes = {"q": q, "u": written(u), "delay": delay, "late": written(u, since)}
            lines.append(say(text if late else first, acts=acts, free=free, both=acts and free, **holes))
        why = "The system is linear and does not change with time, so take the input one switching at a time."
        yield step("Split the input", why, *lines)
        for n, (delay, u) in enumerate(pieces):
            own = self.free if is_zero(delay) else self.free * ZERO
            yield from self._piece(u, own, formula("{q}(t)", q=indexed("q", n)), indexed("q", n))
        why = "A delayed input gives the same response, delayed as much."
        yield step("Add the parts", why, chain(name, added(terms), written(self.total)))

    def _with_initial_values(self) -> Step:
        given, (of_y, of_u, delay, style) = self.given, self.given.equation
        u, order, s = self.u[0, 0], of_y.degree, given.frequency
        y = known_values(given)
        back = order if given.first_value else 0  # the equation is taken as it reaches these values
        blocks: list[Block] = []
        if given.discrete and back != delay:
            text = (
                "Shift the equation by {n} {n#step|steps}, so that its {back?latest|earliest} term is at $k$."
            )
            blocks.append(say(text, n=abs(back - delay), back=back))
        if given.discrete and not back and len(y) < order:
            more = {k: x for k, x in run(of_y, of_u, u, y, order).items() if k not in y}
            lines = [equation(term_node("y", k, style, express(k)), express(x)) for k, x in more.items()]
            blocks += [
                say("The equation itself gives the further values that this needs:"),
                *in_lines(lines, 3),
            ]
            y |= more
        sides = [("y", self.Y, of_y, y)]
        if given.discrete and not back and not u.is_zero():
            sides.append(("u", self.U, of_u, {k: initial_value(u, k) for k in range(order)}))
        for letter, X, polynomial, values in sides:
            for n in reversed(range(polynomial.degree + 1)):
                if n != back and not is_zero(polynomial.coefficient(n)):
                    blocks.append(self._rule(letter, X, n - back, values))
        own = (transform_of(self.free[0, 0]) * Rational(of_y)).numerator
        own *= Polynomial.with_roots([ZERO] * given.discrete)
        driven = [times(operator_node(of_u, s, back), self.U)] * (not u.is_zero())
        solved = [times(Quotient(express(of_u, s), express(of_y, s)), self.U)] * len(driven)
        why = (
            "The transform turns {discrete?shifts|derivatives} into powers of ${s}$, and brings in the "
            "initial values.{jumps? They hold just before the input starts, so $u$ brings in none.}"
        )
        return step(
            "Transform the equation",
            say(
                why,
                discrete=given.discrete,
                s=self.s,
                jumps=driven and of_u.degree > 0 and not given.discrete,
            ),
            *blocks,
            say("Put these in, and collect the terms in {Y} on the left:", Y=self.Y),
            chain(times(operator_node(of_y, s, back), self.Y), added([operator_node(own, s, back), *driven])),
            chain(self.Y, added([Quotient(express(own, s), express(of_y, s)), *solved])),
        )

    def _rule(self, letter: str, X: Node, n: int, values: dict[int, Scalar]) -> Block:
        """The transform of one derivative or shift."""
        s, lag = self.given.frequency, max(0, -n)
        if n < 0:
            brought = Polynomial(values.get(-1 - m, ZERO) for m in range(lag)) * Polynomial.with_roots([ZERO])
        else:
            brought = -Polynomial([*[ZERO] * self.given.discrete, *(values[m] for m in reversed(range(n)))])
        power = operator_node(Polynomial.with_roots([ZERO] * max(n, 0)), s, lag)
        term = term_node(letter, n, self.given.equation.style)
        left = formula("z_transform({x})" if self.given.discrete else "laplace({x})", x=term)
        return chain(left, added([times(power, X), operator_node(brought, s, lag)]))

    def _piece(self, u: Matrix[ModeSum], free: Matrix[ModeSum], name: Node, q: Node | str) -> Iterator[Step]:
        s, discrete, G = self.given.frequency, self.given.discrete, self.system.transfer
        source, own = u.map(transform_of), free.map(transform_of)
        transform = (G @ source + own).map(Rational.lift)
        title = say("{q?Find ${q}$|Transform back}", q=q)
        if not u.is_zero():
            why = (
                "{rests?From rest, the output's transform is {G} times the input's. }The table gives the "
                "input's transform."
            )
            names = ([self.U] if u.height == 1 and not q else [] for _ in u.entries)
            lines = [table_line(x, *own) for x, own in zip(u.entries, names, strict=True) if not x.is_zero()]
            reason = say(why, rests=self.free.is_zero(), G=self.G)
            yield step(say("Transform the input{q? of ${q}$}", q=q), reason, *lines)
        terms = [transform_node(own, s)] * (not free.is_zero())
        terms += [times(transform_node(G, s), transform_node(source, s))] * (not u.is_zero())
        why = (
            "Bring the output's transform over one denominator, and split it into partial fractions.{z? "
            "Divide by $z$ first, since every entry of the table has a factor $z$.}"
        )
        poles = [ZERO, *(pole for x in u.entries for pole, _, _ in x.fractions())]
        part = self.total if not q else self._response(u) + free
        product = added(terms) if not u.is_zero() else None
        yield step(
            title,
            say(why, z=discrete),
            *inverted(transform, product, name, self.system, poles, written(part)),
        )

    def _response(self, u: Matrix[ModeSum]) -> Matrix[ModeSum]:
        return Motion(self.system, self.system.B.columns()[0] * ZERO, u, self.system.spectrum.modes).total
