"""`lipschitz`: whether f is Lipschitz on the whole real line, on bounded intervals, or neither."""

from collections.abc import Iterator, Mapping
from itertools import combinations

from flint import acb, arb, fmpq

from ltigrade.algebra.numbers.parameters import probe
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, ball, is_real, same
from ltigrade.algebra.numbers.symbolic import note_zero
from ltigrade.errors import InputError, LtigradeError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import (
    Call,
    Name,
    Neg,
    Node,
    Number,
    Product,
    Quotient,
    Sum,
    Words,
    letters_in,
    transform,
    walk,
)
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.given import Given
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import as_sign, in_lines, minus
from ltigrade.problems.types.continuous_time.germs import LOGARITHM, POWER
from ltigrade.problems.types.continuous_time.slopes import SlopeProof, Trouble, holds_x

_CHOICES = ("globally", "locally", "not")
_SYNONYMS = {
    **dict.fromkeys(("global", "globally lipschitz"), "globally"),
    **dict.fromkeys(("local", "locally lipschitz", "only locally", "locally only"), "locally"),
    "locally but not globally": "locally",
    **dict.fromkeys(("not lipschitz", "neither", "no", "not locally", "not locally lipschitz"), "not"),
}  # fmt: skip
_DEPENDS = "The answer may depend on the other letters in f. Give them numbers."
_DRAWN = (
    ("A*sin(B*x)", "A*abs(x - B)", "A*x + cos(B*x)", "A*atan(B*x)", "A/(B + x^2)", "sqrt(x^2 + B) - A*x"),
    ("A*x^2 - B*x", "B*x - A*x^3", "A*exp(B*x)", "A*x*abs(x) + B", "A*x*sin(B*x)", "A*cos(B*x^2)"),
    (
        "A*sqrt(abs(x - B))",
        "A*abs(x + B)^(1/3)",
        "A*sign(x - B)",
        "A*abs(x)^(2/3) - B*x",
        "A*sqrt(abs(x)) + B*x",
    ),
)


def _only_scales(node: Node) -> bool:
    """Whether the parameters are no more than factors of the terms, so that their values do not matter."""
    match node:
        case Sum(parts) | Product(parts) if holds_x(node):
            others = [part for part in parts if holds_x(part)]
            if isinstance(node, Sum) or len(others) == 1:
                return all(_only_scales(part) for part in others)
            return all(letters_in(part) <= {"x"} for part in others)
        case Neg(operand):
            return _only_scales(operand)
        case Quotient(top, bottom) if not holds_x(bottom):
            return _only_scales(top)
    return not holds_x(node) or letters_in(node) == {"x"}


class Lipschitz(Quantity[str]):
    def read_givens(self) -> None:
        self.f = self.given.function("f")
        if not _only_scales(self.f.tree):
            raise InputError(_DEPENDS)
        given = self.given
        probes = given.assumptions.named(given.assumptions.probes[0])
        numbers = probes if self.domain.closed else given.parameter_values
        self.values = {name: numbers.get(name, probe(name)) for name in self.f.names | given.parameters}
        factors = (part for node in walk(self.f.tree) if isinstance(node, Product) for part in node.factors)
        for part in factors if self.domain.closed else ():
            if letters_in(part) and letters_in(part) <= given.parameters:
                note_zero(self.f.of(part)(ONE))  # where a factor vanishes, its term does
        self.calls = {node.name for node in walk(self.f.tree) if isinstance(node, Call)}
        self.proof = SlopeProof(self.f.tree, self.values)
        self.slopes = self.proof.conclusion()
        if self.slopes.trouble and given.parameters and any(map(self._may_cancel, walk(self.f.tree))):
            raise InputError(_DEPENDS)

    def _may_cancel(self, node: Node) -> bool:
        """Whether a parameter weighs two terms whose slopes blow up alike, as in a·x² - x²."""
        if not isinstance(node, Sum) or letters_in(node) == {"x"}:
            return False
        terms = filter(holds_x, node.terms)
        steep = [(term, t) for term in terms if (t := SlopeProof(term, self.values).conclusion().trouble)]
        return any(
            letters_in(first) | letters_in(second) != {"x"} and mine.is_like(theirs)
            for (first, mine), (second, theirs) in combinations(steep, 2)
        )

    def field(self) -> Field:
        return Field("choice", Words("Lipschitz"), choices=_CHOICES, synonyms=_SYNONYMS)

    def derive(self) -> str:
        return self.slopes.verdict

    def _chord(self, start: Scalar, length: fmpq) -> acb | None:
        """The size of the slope of f over an interval, if it has real values at both ends."""
        try:
            ends = [self.proof.value_at(x) for x in (start, start + length)]
            return acb(abs(ball((ends[1] - ends[0]) / length))) if all(map(is_real, ends)) else None
        except LtigradeError:
            return None

    def _steepest(self, size: int, side: int) -> tuple[fmpq, acb] | None:
        """Of a few short chords that start about `size` away from 0."""
        starts = [fmpq(side * (size + n)) for n in range(6)]
        chords = [(x, slope) for x in starts if (slope := self._chord(x, _short(size))) is not None]
        return max(chords, key=lambda chord: chord[1].real.mid(), default=None)

    def _evidence(self) -> list[tuple[fmpq, fmpq, acb]]:
        """Chords (start, length, slope) that close in on the trouble, or that move outwards."""
        trouble = self.slopes.trouble
        if trouble is None or trouble.at is None:
            side = trouble.side if trouble else 1
            found = [(self._steepest(size, side), size) for size in (1, 10, 100)]
            return [(chord[0], _short(size), chord[1]) for chord, size in found if chord]
        chords = []
        for h in (fmpq(1, 10**n) for n in (2, 4, 6)):
            start, length = _beside(trouble.at, trouble.side, h)
            if type(start) is not fmpq:  # the slope must be that of the chord as it is printed
                start = fmpq(round(float(ball(start).real) * 10**8), 10**8)
            if (slope := self._chord(start, length)) is not None:
                chords.append((start, length, slope))
        return chords

    def _trend(self, at: Scalar | None, side: int) -> tuple[arb, arb] | None:
        """The slopes of a chord very near a point, or very far out, and of one that is much more so."""
        if at is None:
            first, second = (found and found[1] for found in (self._steepest(10**n, side) for n in (10, 20)))
        else:
            first, second = (self._chord(*_beside(at, side, fmpq(1, 10**n))) for n in (20, 40))
        return None if first is None or second is None else (first.real, second.real)

    def verify(self, value: str) -> bool:
        """The verdict is a proof. Chords far out, and very close in, must bear it out where f has values."""
        verdict, points, trouble = self.slopes
        near: list[tuple[Scalar | None, int]] = [(at, side) for at in points for side in (1, -1, 0)]
        bounded = [] if verdict == "not" else near if trouble else [*near, (None, 1), (None, -1)]
        trends = filter(None, (self._trend(*place) for place in bounded))
        # A bounded slope may swing and an unbounded one may creep, so chords can only refute.
        if value != verdict or any(second > 1000 * first + 1 for first, second in trends):
            return False
        steep = trouble and self._trend(trouble.at, trouble.side)
        return not steep or bool(steep[1] > steep[0])

    def mistakes(self) -> Iterator[Mistake[str]]:
        trouble = self.slopes.trouble
        if trouble is None and "abs" in self.calls:
            hint = (
                "Lipschitz does not mean differentiable. What counts at a corner is the slope on each side."
            )
            yield Mistake("corner_for_cusp", hint, 0.0, lambda: "not")
        if trouble is not None and trouble.at is None:
            hint = "Being smooth does not settle it. Ask whether one bound on the slope serves for every x."
            yield Mistake("smooth_for_global", hint, 0.0, lambda: "globally")
        if trouble is not None and trouble.at is not None:
            hint = "Look closely at the points where f is not smooth. What do the slopes do beside them?"
            yield Mistake("singular_point_missed", hint, 0.0, lambda: "locally")

    def diagnose(self, typed: str, compare: Comparer) -> Iterator[Finding]:
        yield Finding(
            "Work out f'(x). Ask whether it is bounded near every point, and then for all x at once."
        )

    def steps(self, method: str | None = None) -> Iterator[Step]:
        why = (
            "Lipschitz means $abs(f(a) - f(b)) <= L*abs(a - b)$. For a continuous $f$ that is a bound "
            "$L$ on its slope: one for each bounded interval (locally), or one for all $x$ (globally)."
        )
        yield step("Find the slope", why, *self._derivative_blocks())
        trouble = self.slopes.trouble
        yield self._local_step(trouble if self.slopes.verdict == "not" else None)
        if self.slopes.verdict != "not":
            why = "What is left to ask is whether the slope stays bounded as $abs(x)$ grows."
            yield step("Look far out", why, *self._far_blocks(trouble))

    def _far_blocks(self, trouble: Trouble | None) -> Iterator[Block]:
        if trouble:
            ending = "{growth} No one bound serves for all $x$, so $f$ is only locally Lipschitz."
            yield say(ending, growth=_growth(trouble))
            return
        sizes = [None if self.values else self.proof.far_slope(side) for side in (1, -1)]
        both, other = (_fate(size, formula("pm(infinity)")) for size in sizes)
        yield from [both] if both == other else map(_fate, sizes, (_end(1), _end(-1)))
        yield say("So one bound serves for all $x$, and $f$ is globally Lipschitz.")

    def _derivative_blocks(self) -> list[Block]:
        try:
            slope = transform(self.f.derivative().tree, as_sign)
        except LtigradeError:
            return [say("$f$ is made of smooth pieces, so take the slope of each in turn.")]
        return [say("Wherever the derivative exists,"), show("prime(f)(x) = {slope}", slope=slope)]

    def _local_step(self, trouble: Trouble | None) -> Step:
        why = (
            "On a bounded interval a slope can only blow up where a root, a logarithm, a denominator or a "
            "sign meets 0."
        )
        if trouble:
            outcome = say(
                "{growth?{growth}|At $x = {at}$ the function jumps, so chords across that point are as steep "
                "as one likes.} No bound holds near this point, so $f$ is not even locally Lipschitz.",
                growth=trouble.growth and _growth(trouble),
                at=trouble.at,
            )
        else:
            outcome = say(
                "{points?That happens at {points}. There $f$ has no jump, and its slope stays bounded on "
                "both sides|That happens nowhere{corner?, and a corner does no harm}}. So $f$ is locally "
                "Lipschitz.",
                points=[formula("x = {at}", at=at) for at in self.slopes.points],
                corner=self.calls & {"abs", "max", "min"},
            )
        return step("Look near each point", why, outcome)

    def check(self, method: str | None) -> Step:
        lines = [
            formula("abs(f({b}) - f({a}))/{h} ~= {slope}", a=_decimal(start), b=_decimal(start + length),
                    h=_decimal(abs(length)), slope=slope)
            for start, length, slope in self._evidence()
        ]  # fmt: skip
        outcome = {
            "globally": "However far out they lie, the chords stay within one bound.",
            "locally": "Far out there are ever steeper chords.",
            "not": "The chords get ever steeper as they close in on the point.",
        }[self.slopes.verdict]
        values = [
            formula("{name} ~= {x}", name=express_symbol(name), x=ball(x))
            for name, x in sorted(self.values.items())
        ]
        sample = [say("Take {values}, say.", values=values)] if values else []
        return step(
            "Check", "Work out the slopes of a few short chords.", *sample, *in_lines(lines, 1), outcome
        )

    def workings(self) -> Iterator[object]:
        """Every variant takes one derivative and two looks at it."""
        yield ONE


class LipschitzProblem(ProblemType):
    name = "lipschitz"
    title = "Lipschitz continuity"
    takes = (Given("f", "function", "a real function of x"),)
    asks = Lipschitz
    needs = Needs(time="continuous", system=False)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        shapes = draws.choice(_DRAWN)
        shape = draws.choice(shapes[:3] if system.difficulty == "easy" else shapes)
        return {"f": shape.replace("A", str(draws.integer(2, 6))).replace("B", str(draws.integer(2, 5)))}

    def context(self) -> Paragraph:
        return say("Consider the system $dot(x) = f(x)$ on the real line, with")

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Is $f$ Lipschitz globally, only locally, or not even locally? Answer globally, locally or not."
        )


def _short(size: int) -> fmpq:
    return fmpq(1, 100 * size**2)


def _beside(at: Scalar, side: int, h: fmpq) -> tuple[Scalar, fmpq]:
    """The start and the length of a chord at h from a point. Side 0 is across it."""
    return at + h * (side or -1), h * (side or 2)


def _end(side: int) -> Node:
    return formula("infinity" if side > 0 else "-infinity")


def _simplest(x: arb) -> Scalar:
    """A ball as a simple fraction, if it is one."""
    nearest = fmpq(round(float(x) * 360), 360)
    return nearest if abs(x - nearest) < 1e-40 else acb(x)


def _fate(size: arb | None, end: Node) -> Paragraph:
    """What a bounded slope does towards an end, where a ball may be known that holds its size."""
    if size is None:
        return say("As $x -> {end}$, $abs(prime(f)(x))$ stays bounded.", end=end)
    if size.rad() < 1e-40:
        return say("As $x -> {end}$, $abs(prime(f)(x))$ tends to ${L}$.", end=end, L=_simplest(size.mid()))
    bound = int(float(size.upper()) + 1e-6) + 1
    return say("As $x -> {end}$, $abs(prime(f)(x))$ swings, but stays below ${L}$.", end=end, L=bound)


def _growth(trouble: Trouble) -> Message:
    at, side, growth = trouble
    assert growth is not None
    rank = max(growth.exponents)
    power = _simplest(growth.exponents[rank] * (1 if at is None else -1))
    distance = formula("abs({x})", x=minus(Name("x"), ZERO if at is None else at))
    return Message(
        "As $x -> {goal}$, the slope reaches sizes that grow "
        "{is_power?like ${size}$|{is_logarithm?like a logarithm|exponentially}}.",
        goal=_end(side) if at is None else at,
        is_power=rank == POWER,
        is_logarithm=rank == LOGARITHM,
        size=distance if same(power, ONE) else formula("{d}^{p}", d=distance, p=power),
    )


def _decimal(x: Scalar) -> Node:
    """A short decimal exactly, and any other number as it is."""
    if type(x) is not fmpq or x.q == 1 or 10**8 % x.q:
        return express(x)
    digits = Number(f"{abs(int(x.p)) / int(x.q):.8f}".rstrip("0"))
    return Neg(digits) if x < 0 else digits
