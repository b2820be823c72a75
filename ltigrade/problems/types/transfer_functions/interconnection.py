"""The transfer function of two systems in series, in parallel or in a feedback loop."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational, ratio
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import HALF, ONE, ZERO, AnyEntry, Scalar, is_zero
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node, Quotient
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Quantity, rule
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.models.forms import fraction_text
from ltigrade.problems.models.on_system import TRANSFER
from ltigrade.problems.quantities.transforms.derived import DerivedTransfer, regular_points
from ltigrade.problems.quantities.transforms.resolvent import values_at
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import added, chain, times, unused, written

Fractions = Matrix[Rational]
_CONNECTIONS = ("series", "parallel", "feedback")
_SIGNS = {"-": "negative", "-1": "negative", "+": "positive", "+1": "positive", "1": "positive"}


def _return_difference(loop: Matrix[AnyEntry], sign: int) -> Matrix[AnyEntry]:
    """I - sign·loop."""
    return (loop * -sign).shifted(-ONE)


def _closed(forward: Fractions, loop: Fractions, sign: int) -> Fractions:
    return (_return_difference(loop, sign).inverse() @ forward).map(Rational.lift)


class Interconnection(DerivedTransfer):
    """A single H beside a matrix G acts on each channel alike, and so does a single G beside a matrix H."""

    def read_givens(self) -> None:
        given, self.connection = self.given, self.given.choice("connection")
        if not given.has("H") and self.connection != "feedback":
            raise InputError(f"The given H is missing (the second system in {self.connection}). Add H=….")
        G, H = given.fractions("G"), given.fractions("H") if given.has("H") else Matrix([[Rational.lift(1)]])
        if any(g.degree > 2 * MAX_SIZE for g in G.entries + H.entries):
            raise InputError(f"The givens G and H have a limit of {2 * MAX_SIZE} on their degrees.")
        self.G = Matrix.diagonal(G.entries * H.width).map(Rational.lift) if G.shape == (1, 1) else G
        self.H = Matrix.diagonal(H.entries * G.height).map(Rational.lift) if H.shape == (1, 1) else H
        due = {
            "series": (self.H.height, self.G.height),
            "parallel": self.G.shape,
            "feedback": self.G.shape[::-1],
        }
        if self.H.shape != (shape := due[self.connection]):
            raise InputError(
                f"G is {G.height}×{G.width}, so for {self.connection} H must be {shape[0]}×{shape[1]}."
            )
        self.sign = 1 if given.choice("sign") == "positive" else -1
        self.s, self.is_scalar = Name(given.frequency), self.G.shape == self.H.shape == (1, 1)

    def field(self) -> Field:
        symbol = formula("{T}({s})", T=unused("TWFM", self.given.parameters), s=self.s)
        labels = tuple(f"{name}({self.s.name})" for name in ("W", "G_cl", "G_tot", "G_eq"))
        shape = (self.H.height, self.G.width) if self.connection == "series" else self.G.shape
        return Field(
            "matrix", symbol, shape=shape, variable=self.given.frequency, refuses=("inverse",), labels=labels
        )

    def _joined(self, connection: str) -> Fractions:
        return (self.H @ self.G if connection == "series" else self.G + self.H).map(Rational.lift)

    def derive(self) -> Fractions:
        return self._joined(self.connection)

    def _law(self) -> Node:
        return formula("H*G" if self.connection == "series" else "G + H")

    def _in_numbers(self, G: Matrix, H: Matrix) -> Matrix | None:
        return H @ G if self.connection == "series" else G + H

    def _trials(self, value: Fractions) -> Iterator[tuple[fmpq, Matrix]]:
        """Points, with what the connection gives for the values of G and H there."""
        for point in regular_points(self.G, self.H, value):
            if (due := self._in_numbers(values_at(self.G, point), values_at(self.H, point))) is not None:
                yield point, due

    def verify(self, value: Fractions) -> bool:
        """At more points than two different fractions of these degrees can share."""
        entries = [*self.G.entries, *self.H.entries, *value.entries]
        enough = 1 + 2 * sum(g.degree for g in entries)
        count = 3 if self.given.parameters else min(enough, 60)
        return all(values_at(value, point) == due for point, due in islice(self._trials(value), count))

    def mistakes(self) -> Iterable[Mistake[Fractions]]:
        G, H = self.G, self.H
        if G.shape == H.shape == G.shape[::-1]:
            hint = "In series the transfer functions multiply, and in parallel they add."
            other = "parallel" if self.connection == "series" else "series"
            yield Mistake("other_connection", hint, 0.0, lambda: self._joined(other))
            if self.connection == "series" and G @ H != H @ G:
                hint = "Matrices do not commute. The system that the signal meets first stands on the right."
                yield Mistake("order_reversed", hint, 0.5, lambda: (G @ H).map(Rational.lift))
        if self.connection == "parallel" and self.is_scalar:
            (g,), (h,) = G.entries, H.entries
            hint = "Fractions are added over a common denominator, and not top to top and bottom to bottom."
            yield Mistake(
                "fractions_added_by_parts", hint, 0.0,
                lambda: Matrix([[ratio(g.numerator + h.numerator, g.denominator + h.denominator)]]),
            )  # fmt: skip

    def diagnose(self, typed: Fractions, compare: Comparer) -> Iterable[Finding]:
        for point, due in islice(self._trials(typed), 6):
            if plain_gap(values_at(typed, point), due):
                hint = (
                    "Put {s} = {point} into G and H, and connect the numbers. Your formula gives another "
                    "value there."
                )
                yield Finding(Message(hint, s=self.s, point=point))

    def _signal_step(self) -> Step:
        text = (
            "{series?The output of $G$ is the input of $H$, so $Y = H*group(G*U)$|Both get the same input, "
            "and their outputs add, so $Y = G*U + H*U$}. Hence"
        )
        why = "Write the output's transform in terms of the input's."
        return step(
            "Follow the signal",
            why,
            say(text, series=self.connection == "series"),
            chain(self.field().symbol, self._law()),
        )

    def _shown(self, matrix: Fractions) -> Node:
        return written(matrix, self.s)

    def _fraction(self, g: Rational, h: Rational) -> tuple[Node, Polynomial, Polynomial]:
        """Over one denominator, as it is first written down and when it is multiplied out."""
        (a, b), (c, d) = ([express(p, self.s) for p in (x.numerator, x.denominator)] for x in (g, h))
        if self.connection == "series":
            return (
                Quotient(times(c, a), times(d, b)),
                g.numerator * h.numerator,
                g.denominator * h.denominator,
            )
        top = g.numerator * h.denominator + h.numerator * g.denominator
        return Quotient(added([times(a, d), times(c, b)]), times(b, d)), top, g.denominator * h.denominator

    def _scalar_blocks(self) -> Iterator[Block]:
        name = self.field().symbol
        first, top, bottom = self._fraction(self.G[0, 0], self.H[0, 0])
        expanded = Quotient(express(top, self.s), express(bottom, self.s))
        if not top.is_zero() and (common := top.gcd(bottom)).degree:
            yield chain(name, first, expanded)
            yield say(
                "The factor {factor} is common to both, and cancels:", factor=express_factored(common, self.s)
            )
            yield chain(name, self._shown(self.value))
        else:
            yield chain(name, first, expanded, self._shown(self.value))

    def _matrix_blocks(self) -> Iterator[Block]:
        G, H = self._shown(self.G), self._shown(self.H)
        yield chain(
            self.field().symbol,
            times(H, G) if self.connection == "series" else added([G, H]),
            self._shown(self.value),
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield self._signal_step()
        why = "Bring {scalar?it|each entry} over one denominator, and cancel what you can."
        blocks = self._scalar_blocks() if self.is_scalar else self._matrix_blocks()
        yield step("Put in the transfer functions", say(why, scalar=self.is_scalar), *blocks)

    def check(self, method: str | None) -> Step:
        point, due = next(self._trials(self.value))
        G, H = (written(values_at(matrix, point)) for matrix in (self.G, self.H))
        return step(
            "Check",
            "At one value of the variable, the systems are mere gains. Connect those, and compare.",
            say(
                "At ${s} = {point}$, they are $G = {G}$ and $H = {H}$, which give",
                s=self.s,
                point=point,
                G=G,
                H=H,
            ),
            chain(self._law(), written(due)),
            say("The formula has the same value there."),
        )

    def workings(self) -> Iterable[object]:
        return self.value.entries


class LoopTransfer(Quantity[Fractions]):
    """Once round the loop, from the output back to it."""

    def field(self) -> Field:
        s, n = Name(self.given.frequency), self[ClosedLoop].G.height
        symbol = formula("{L}({s})", L=unused("LQ", self.given.parameters), s=s)
        labels = tuple(f"{name}({s.name})" for name in ("G_0", "G_ol", "GH"))
        return Field("matrix", symbol, shape=(n, n), variable=self.given.frequency, labels=labels)

    def derive(self) -> Fractions:
        return (self[ClosedLoop].G @ self[ClosedLoop].H).map(Rational.lift)


class ClosedLoop(Interconnection):
    def read_givens(self) -> None:
        super().read_givens()
        if is_zero(self._difference().determinant()):
            raise InputError(
                "This loop has no transfer function: its equations have no unique solution. Change G, H or "
                "the sign."
            )

    def _difference(self) -> Fractions:
        return _return_difference(self.G @ self.H, self.sign).map(Rational.lift)

    @rule(LoopTransfer)
    def _by_the_loop(self) -> Fractions:
        return _closed(self.G, self[LoopTransfer].value, self.sign)

    def derive(self) -> Fractions:
        return _closed(self.G, self.G @ self.H, self.sign)

    def _law(self) -> Node:
        sign = "-" if self.sign > 0 else "+"
        return formula(f"G/(1 {sign} G*H)" if self.is_scalar else f"(I {sign} G*H)^-1*G")

    def _in_numbers(self, G: Matrix, H: Matrix) -> Matrix | None:
        """From the input's side of the loop."""
        difference = _return_difference(H @ G, self.sign)
        return None if is_zero(difference.determinant()) else G @ difference.inverse()

    def mistakes(self) -> Iterable[Mistake[Fractions]]:
        G, H, sign, loop = self.G, self.H, self.sign, self.G @ self.H
        hint = (
            "Check the sign: negative feedback gives 1 + GH in the denominator, and positive feedback 1 - GH."
        )
        yield Mistake("feedback_sign", hint, 0.5, lambda: _closed(G, loop, -sign))
        if G.height != G.width:
            return
        yield Mistake("open_loop", "This is the loop before it is closed.", 0.2, lambda: loop)
        if H != Matrix.identity(H.height):
            hint = "Only the forward path G stands in the numerator. H is in the way back."
            yield Mistake("loop_in_numerator", hint, 0.4, lambda: _closed(loop, loop, sign))
            hint = "The feedback is not unity here: the whole loop GH belongs in the denominator."
            yield Mistake("unity_feedback", hint, 0.3, lambda: _closed(G, G, sign))
        if self.is_scalar and H[0, 0].denominator.degree:
            hint = "When you clear the fractions, the denominator of H multiplies the numerator too."
            yield Mistake(
                "denominator_missing", hint, 0.5, lambda: self.value * (ONE / Rational(H[0, 0].denominator))
            )
        if loop != H @ G:
            hint = "Matrices do not commute: it is $(I + G*H)^-1*G$, or $G*(I + H*G)^-1$."
            yield Mistake("order_reversed", hint, 0.5, lambda: _closed(G, H @ G, sign))

    def _signal_step(self) -> Step:
        sign, other = "+-" if self.sign > 0 else "-+"
        text = (
            "The input of $G$ is {error}. Collect the terms in $Y$, and solve for it{unity?, with $H = "
            "{one}$}:"
        )
        one = formula("1" if self.is_scalar else "I")
        return step(
            "Follow the signal round the loop",
            "The output comes back to the input, so it stands on both sides of its own equation.",
            say(text, error=formula(f"R {sign} H*Y"), unity=not self.given.has("H"), one=one),
            show(f"(Y = G*(R {sign} H*Y)) => (({{one}} {other} G*H)*Y = G*R)", one=one),
            chain(self.field().symbol, self._law()),
        )

    def _fraction(self, g: Rational, h: Rational) -> tuple[Node, Polynomial, Polynomial]:
        (a, b), (c, d) = ([express(p, self.s) for p in (x.numerator, x.denominator)] for x in (g, h))
        back = times(express(fmpq(-self.sign)), a, c)
        bottom = g.denominator * h.denominator - (g.numerator * h.numerator).scaled(self.sign)
        return Quotient(times(a, d), added([times(b, d), back])), g.numerator * h.denominator, bottom

    def _scalar_blocks(self) -> Iterator[Block]:
        loop = self[LoopTransfer]
        yield chain(loop.field().symbol, formula("G*H"), self._shown(loop.value))
        yield say("Multiply above and below by the denominators of $G$ and $H$:")
        yield from super()._scalar_blocks()

    def _matrix_blocks(self) -> Iterator[Block]:
        loop, difference = self[LoopTransfer], self._difference()
        name = formula("I - G*H" if self.sign > 0 else "I + G*H")
        yield chain(loop.field().symbol, formula("G*H"), self._shown(loop.value))
        yield chain(name, self._shown(difference))
        yield chain(formula("det({M})", M=name), express(difference.determinant(), self.s))
        yield say("Divide the adjugate by the determinant, and multiply by $G$ from the right:")
        yield chain(formula("{M}^-1", M=name), self._shown(difference.inverse()))
        yield chain(self.field().symbol, self._shown(self.value))


def _drawn_fraction(draws: Draws, order: int, zeros: int, discrete: bool) -> tuple[Polynomial, Polynomial]:
    """No zero is a pole."""
    places: list[Scalar] = [fmpq(-n) for n in range(7)]
    places = draws.shuffled([ZERO, ONE, HALF, -HALF, -ONE, fmpq(1, 4), fmpq(2)] if discrete else places)
    top = Polynomial.with_roots(places[order : order + zeros]).scaled(draws.integer(1, 5))
    return top, Polynomial.with_roots(places[:order])


class InterconnectionProblem(ProblemType):
    name = "interconnection"
    title = "Interconnection"
    takes = (
        TRANSFER,
        Given("H", "fractions", "the second system; in a feedback loop, 1 if missing", optional=True),
        Given(
            "connection",
            "choice",
            "series, parallel or feedback",
            choices=_CONNECTIONS,
            synonyms=(("cascade", "series"),),
        ),
        Given(
            "sign",
            "choice",
            "that of the feedback",
            "negative",
            choices=("negative", "positive"),
            synonyms=(*_SIGNS.items(),),
        ),
        TIME,
    )
    asks = Interconnection
    needs = Needs(system=False)

    def quantity(self) -> Quantity[Any]:
        return self.work[ClosedLoop if self.given.choice("connection") == "feedback" else Interconnection]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        fixed = (system.fixed("G") or "") + (system.fixed("H") or "")
        discrete = system.discrete or ("z" in fixed and "s" not in fixed)
        order = system.size if system.asked("size") else 1 + (system.difficulty != "easy")
        if order > 4:
            raise Redraw("It is drawn with up to 4 poles in G.")
        g = _drawn_fraction(draws, order, draws.integer(0, order - 1), discrete)
        h = _drawn_fraction(draws, 1 + (system.difficulty == "hard"), draws.integer(0, 1), discrete)
        if (g[0] * h[0]).gcd(g[1] * h[1]).degree or g[1].gcd(h[1]).degree:
            raise Redraw("The two systems share a factor.")
        connection = system.fixed("connection") or draws.choice((*_CONNECTIONS, "feedback", "feedback"))
        sign = draws.choice(("negative", "negative", "negative", "positive"))
        return {
            "G": fraction_text([[g]], discrete),
            "H": fraction_text([[h]], discrete),
            "connection": connection,
            **({"sign": sign} if connection == "feedback" else {}),
        }

    def task(self, method: str | None) -> Paragraph:
        connection, sign = self.given.choice("connection"), self.given.choice("sign")
        text = (
            "{loop?The output $y$ of $G$ is fed back{H? through $H$}, and "
            "{negative?subtracted from|added to} the reference $r$ to make the input of $G$|"
            "{series?The output of $G$ is the input of $H$|$G$ and $H$ get the same input, and their "
            "outputs are added}}. Find the transfer function {T} "
            "{loop?from $r$ to $y$|of this {series?series|parallel} connection}."
        )
        kinds = {"loop": connection == "feedback", "series": connection == "series"}
        return say(text, T=self.symbol, H=self.given.has("H"), negative=sign == "negative", **kinds)
