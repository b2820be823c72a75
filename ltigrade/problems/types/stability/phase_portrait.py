"""`phase_portrait`: what kind of equilibrium the origin of a system in the plane is."""

from collections.abc import Iterator, Mapping
from functools import partial
from math import isqrt

from flint import fmpq

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import Scalar, ball, is_real, is_zero, same, sign
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node, Number, Relation, Words
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.core.quantity import Work, rule
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import SystemProblem, SystemQuantity
from ltigrade.problems.quantities.eigenstructure.characteristic import DIAGONAL_ONLY, Characteristic
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.eigenstructure.growth import certain_sign, proved_sign
from ltigrade.problems.quantities.elimination.expansion import cross_products
from ltigrade.problems.solutions.plotting import phase_portrait
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import dimensions, equation

_LINE, _PLANE = "line of equilibria", "plane of equilibria"
_SIDES = {"stable": "sink", "unstable": "source"}
# Each shape, with what its eigenvalues are and what its solutions then do.
_SHAPES = {
    "saddle": "The eigenvalues are real, with opposite signs. Solutions come in along one eigenvector and "
    "leave along the other.",
    "center": "The eigenvalues are purely imaginary. Solutions circle the origin on closed curves.",
    "node": "The eigenvalues are real, distinct and {stable?negative|positive}. Solutions run "
    "{stable?into|out of} the origin without circling it.",
    "focus": "The eigenvalues are complex, with a {stable?negative|positive} real part. Solutions spiral "
    "{stable?into|out of} the origin.",
    "degenerate node": "The eigenvalue is {stable?negative|positive} and repeated. $A$ is no multiple of "
    "$I$, so it has only one eigen-direction, along which solutions {stable?reach|leave} the origin.",
    "star": "$A$ is a {stable?negative|positive} multiple of $I$, so every vector is an eigenvector. "
    "Solutions run straight {stable?into|out of} the origin.",
    _LINE: "The eigenvalue 0 gives a line of equilibria. The other is {stable?negative|positive}, so "
    "solutions run {stable?towards|away from} that line.",
    "shear": "Both eigenvalues are 0, but $A$ is not. There is a line of equilibria, and all other solutions "
    "drift parallel to it.",
    _PLANE: "$A$ is zero, so nothing moves.",
}
_SIDED = ("node", "focus", "degenerate node", "star", _LINE)
_CHOICES = tuple(
    dict.fromkeys(f"{side} " * (shape in _SIDED) + shape for shape in _SHAPES for side in _SIDES)
)
_WORDINGS = {
    "node": ("node",), "focus": ("focus", "focus node"), "star": ("star", "star node", "proper node"),
    "degenerate node": ("degenerate node", "degenerate", "improper node", "improper"), _LINE: (_LINE, "line"),
}  # fmt: skip
_SYNONYMS = {
    **{
        f"{mark} {wording}": f"{side} {shape}"
        for side, end in _SIDES.items()
        for shape, wordings in _WORDINGS.items()
        for wording in wordings
        for mark in (side, end, f"{side} {end}", *["asymptotically stable"] * (side == "stable"))
    },
    **{f"{mark}{end}": end for side, end in _SIDES.items() for mark in ("", f"{side} ")},
    **{f"{mark} center": "center" for mark in ("stable", "marginally stable", "neutrally stable")},
    "asymptotically stable sink": "sink", "unstable saddle": "saddle", "unstable shear": "shear",
    f"marginally stable {_LINE}": f"stable {_LINE}", _LINE: _LINE,
}  # fmt: skip
# Textbooks differ on these.
_MAY_MEAN = {
    f"{side} {wording} node": f"{side} {shape}"
    for side in _SIDES
    for wording, shape in (("improper", "node"), ("degenerate", "star"), ("proper", "node"))
}
_TOO_GENERAL = Finding(
    "That is true, but another name fits more closely. Ask whether the eigenvalues are real, whether they "
    "are distinct, and how many independent eigenvectors there are.",
    "too_general",
    0.5,
)


def _classified(trace: Scalar, determinant: Scalar, is_scalar: bool) -> str:
    product = certain_sign(determinant)
    if product < 0:
        return "saddle"
    if not (total := certain_sign(trace)):
        return "center" if product else _PLANE if is_scalar else "shear"
    shapes = ("focus", "star" if is_scalar else "degenerate node", "node")
    shape = shapes[certain_sign(trace * trace - 4 * determinant) + 1] if product else _LINE
    return f"{'stable' if total < 0 else 'unstable'} {shape}"


def _shape(portrait: str) -> str:
    return portrait.removeprefix("un").removeprefix("stable ")


def _side(portrait: str) -> str:
    return portrait.removesuffix(_shape(portrait)).strip()


def _other_names(portrait: str) -> tuple[list[str], list[str]]:
    """Those that say as much, and those that are true but say less.

    Books that speak of a spiral sink call a stable node just a sink.
    """
    side, shape = _side(portrait), _shape(portrait)
    if shape not in _SIDED[:-1]:
        return [_LINE] * (shape in (_LINE, "shear")), []
    if shape == "node":
        return [_SIDES[side]], []
    return [], [f"{side} node"] * (shape != "focus") + [_SIDES[side]]


def _signed(name: Node, value: Scalar, *working: Node) -> Node:
    """tr A = -3 < 0. A sign that depends on a parameter is left out."""
    chain = equation(name, *working, value)
    if not (side := proved_sign(value)) or not isinstance(chain, Relation):
        return chain
    return Relation((*chain.sides, Number("0")), (*chain.signs, "<" if side < 0 else ">"))


class EigenvalueSum(SystemQuantity[Scalar]):
    def field(self) -> Field:
        return Field("number", formula("trace(A)"), labels=("tr(A)", "tr A", "tr", "τ"))

    def derive(self) -> Scalar:
        return self.A.trace()


class EigenvalueProduct(SystemQuantity[Scalar]):
    def field(self) -> Field:
        return Field("number", formula("det(A)"), labels=("det A", "det", "|A|"))

    def derive(self) -> Scalar:
        return self.A.determinant()


class Portrait(SystemQuantity[str]):
    def read_givens(self) -> None:
        if self.A.shape != (2, 2):
            raise InputError(f"A is {dimensions(self.A)}, and a phase portrait lies in a plane. Make it 2×2.")
        if not all(map(is_real, self.A.entries)):
            raise InputError("A has complex entries, and a phase portrait lies in a real plane. Make A real.")
        self.general = Work(self.given.general())[Eigenvalues]  # no sign may be taken from a probe
        A = self.general.A
        self.trace, self.determinant = A.trace(), A.determinant()
        self.is_scalar = A.shifted(A[0, 0]).is_zero()
        self.verdict = self._of(self.trace, self.determinant)

    def _of(self, trace: Scalar, determinant: Scalar) -> str:
        return _classified(trace, determinant, self.is_scalar)

    def _of_pair(self, values: list[Scalar]) -> str | None:
        if len(values) != 2 or not all(map(is_real, pair := (values[0] + values[1], values[0] * values[1]))):
            return None
        return self._of(*pair)

    def field(self) -> Field:
        return Field("choice", Words("portrait"), choices=_CHOICES, synonyms=_SYNONYMS, may_mean=_MAY_MEAN)

    def derive(self) -> str:
        return self.verdict

    @rule(Eigenvalues)
    def _by_eigenvalues(self) -> str | None:
        return self._of_pair(self[Eigenvalues].value)

    @rule(Characteristic)
    def _by_polynomial(self) -> str | None:
        p = self[Characteristic].value.numerator.monic()
        return self._of(-p.coefficient(1), p.coefficient(0)) if p.degree == 2 else None

    @rule(EigenvalueSum, EigenvalueProduct)
    def _by_trace_and_determinant(self) -> str:
        return self._of(self[EigenvalueSum].value, self[EigenvalueProduct].value)

    def verify(self, value: str) -> bool:
        """By the modes of the solutions, at one set of probes."""
        spectrum = Spectrum(self.general.A.map(ball))
        rates, drifts = spectrum.repeated_eigenvalues, any(mode.order for mode in spectrum.modes)
        sides = sorted(map(sign, rates))
        if not all(map(is_real, rates)):
            shape = "focus" if sides[0] else "center"
        elif same(*rates):
            shape = ("degenerate node" if drifts else "star") if sides[0] else "shear" if drifts else _PLANE
        else:
            shape = _LINE if any(map(is_zero, rates)) else "node" if sides[0] == sides[1] else "saddle"
        side = "stable " if sum(sides) < 0 else "unstable "
        return value == side * (shape in _SIDED) + shape

    def judge(self, typed: str, compare: Comparer) -> Mark:
        return RIGHT if typed in (self.value, *_other_names(self.value)[0]) else Mark(correct=False)

    def mistakes(self) -> Iterator[Mistake[str]]:
        yield from (_TOO_GENERAL.giving(partial(str, name)) for name in _other_names(self.value)[1])
        if self.given.parameters:
            return
        hint = "Check the sign of the eigenvalues' real parts: they add up to the trace of A."
        outcomes = [(Finding(hint, "root_sign"), self._of(-self.trace, self.determinant))]
        if _shape(self.value) in ("star", "degenerate node"):
            hint = "A repeated eigenvalue needs a closer look: count its eigenvectors."
            other = _classified(self.trace, self.determinant, not self.is_scalar)
            outcomes.append((Finding(hint, "jordan_blocks_ignored"), other))
        if not self.A.is_triangular():
            diagonal = self._of_pair(self.A.diagonal_entries()) or self.value
            outcomes.append((Finding(DIAGONAL_ONLY.hint, DIAGONAL_ONLY.code), diagonal))
        # With few answers to choose from, a mistake often lands on a right one. That masks nothing.
        for finding, other in outcomes:
            if not self.judge(other, Comparer()).correct:
                yield finding.giving(partial(str, other))

    def diagnose(self, typed: str, compare: Comparer) -> Iterator[Finding]:
        yield Finding(
            "Find the eigenvalues. Ask whether they are real, whether they are distinct, and what sign "
            "each real part has."
        )

    def _invariants(self) -> Iterator[Block]:
        yield Display(_signed(formula("det(A)"), self.determinant, cross_products(self.general.A)))
        if self.verdict != "saddle":
            yield Display(_signed(formula("trace(A)"), self.trace))
        if _shape(self.verdict) in _SIDED[:-1]:
            gap = self.trace * self.trace - 4 * self.determinant
            yield Display(_signed(formula("group(trace(A))^2 - 4*det(A)"), gap))

    def _invariant_step(self, title: str) -> Step:
        why = (
            "The product of the eigenvalues is $det(A)$, and their sum is $trace(A)$. They are real unless "
            "$group(trace(A))^2 - 4*det(A)$ is negative."
        )
        return step(title, why, *self._invariants())

    def steps(self, method: str | None = None) -> Iterator[Step]:
        if self.given.parameters:  # the roots would hide their signs
            yield self._invariant_step("Place the eigenvalues")
        else:
            yield from self.general.steps()
        side = _side(self.verdict)
        yield step(
            "Classify the portrait",
            "A real part decides whether solutions decay or grow, and an imaginary part makes them turn.",
            say(_SHAPES[_shape(self.verdict)], stable=side == "stable"),
            say("The portrait is {unstable?an|a} {kind}.", unstable=side == "unstable", kind=self.verdict),
        )

    def check(self, method: str | None) -> Step:
        if not self.given.parameters:
            return self._invariant_step("Check")
        why = "The characteristic polynomial must have minus the trace and the determinant as coefficients."
        return step("Check", why, show("det(s*I - A) = {p}", p=self.general.spectrum.characteristic))

    def plots(self) -> Iterator[Plot | None]:
        yield phase_portrait(self.general.spectrum, discrete=False)

    def workings(self) -> list[object]:
        return [self.spectrum.characteristic, self.spectrum.repeated_eigenvalues]

    def canonical(self) -> Iterator[Canonical]:
        yield Canonical(self.value)


class PhasePortraitProblem(SystemProblem):
    name = "phase_portrait"
    title = "Phase portrait"
    takes = (Given("A", "square", "the state matrix, 2×2"),)
    asks = Portrait
    needs = Needs(smallest=2, largest=2, time="continuous", plain=True)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        if (own := system.own_draws) is None:
            return {"A": system.A}
        usual = _CHOICES[:6] * (1 if system.difficulty == "hard" else 3)
        wanted = own.choice(usual + _CHOICES[6:-1] * (system.difficulty == "hard") + _CHOICES[6:8])
        while True:  # some small matrix has each portrait
            a, b, c, d = (own.integer(-5, 5) for _ in range(4))
            b, c, d = (0, 0, a) if _shape(wanted) == "star" else (b or 1, c or -1, d)
            gap = abs((a - d) ** 2 + 4 * b * c)
            is_tidy = isqrt(gap) ** 2 == gap and (isqrt(gap) + a + d) % 2 == 0
            if is_tidy and _classified(fmpq(a + d), fmpq(a * d - b * c), not b) == wanted:
                return {"A": Matrix.of_integers([[a, b], [c, d]])}

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Classify the phase portrait about the origin. Give the name that fits most closely: a star or a "
            "degenerate node is a class of its own."
        )
