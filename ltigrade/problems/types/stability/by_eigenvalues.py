"""The stability of a state equation, by its eigenvalues and their eigenvectors."""

from collections.abc import Iterable
from functools import cached_property, partial

from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Words
from ltigrade.problems.core.quantity import Work, rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.chains import shifted_name
from ltigrade.problems.quantities.eigenstructure.characteristic import Characteristic
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.eigenstructure.growth import (
    certain_sign,
    placement,
    proved_sign,
    side_of_boundary,
    wrong_region,
)
from ltigrade.problems.quantities.transition.terms import advanced, is_transition_of
from ltigrade.problems.solutions.plotting import eigenvalue_map, phase_portrait
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Plot, Step
from ltigrade.problems.solutions.writing import eigenvalue_letter, in_lines, in_words, indexed, mode_node

STABLE, MARGINAL, UNSTABLE = CLASSES = ("asymptotically stable", "marginally stable", "unstable")

_SYNONYMS = {
    **dict.fromkeys(("asymptotically", "exponentially stable", "globally asymptotically stable", "Hurwitz",
                     "globally exponentially stable", "strictly stable", "Schur", "Hurwitz stable",
                     "Schur stable", "stable and attractive", "asymptotically Lyapunov stable"), STABLE),
    **dict.fromkeys(("marginally", "critically stable", "neutrally stable", "simply stable",
                     "stable but not asymptotically stable", "stable but not asymptotically",
                     "Lyapunov stable", "marginally Lyapunov stable",
                     "stable, not asymptotically", "stable, not asymptotically stable"), MARGINAL),
    **dict.fromkeys(("not stable", "not Lyapunov stable", "Lyapunov unstable"), UNSTABLE),
}  # fmt: skip


def class_of(sides: list[int]) -> str:
    return CLASSES[max(sides) + 1]


def classify(spectrum: Spectrum, discrete: bool) -> str:
    def side(value: Scalar, count: int) -> int:
        found = side_of_boundary(value, discrete)
        return found or int(count > 1 and spectrum.size - spectrum.matrix.shifted(value).rank() < count)

    return class_of([side(value, count) for value, count in spectrum.eigenvalues])


class Stability(SystemQuantity[str]):
    def read_givens(self) -> None:
        self.general = Work(self.given.general())[Eigenvalues]  # no sign may be taken from a probe
        self.by_coefficients = bool(self.given.parameters) and self._coefficient_test()
        self.verdict = STABLE if self.by_coefficients else classify(self.spectrum, self.given.discrete)

    @property
    def spectrum(self) -> Spectrum:
        return self.general.spectrum

    def _coefficient_test(self) -> bool:
        """What shows a real 2×2 matrix to be asymptotically stable where the roots hide their sign."""
        matrix = self.spectrum.matrix
        if self.given.discrete or matrix.height != 2 or not self.spectrum.is_real or matrix.is_triangular():
            return False
        return proved_sign(matrix.trace()) == -1 and proved_sign(matrix.determinant()) == 1

    def field(self) -> Field:
        return Field("choice", Words("stability"), choices=CLASSES, synonyms=_SYNONYMS)

    def derive(self) -> str:
        return self.verdict

    @rule(Characteristic)
    def _by_polynomial(self) -> str | None:
        p = self[Characteristic].value.numerator
        return classify(Spectrum(companion(p)), self.given.discrete) if p.degree > 0 else None

    @rule(Eigenvalues)
    def _by_eigenvalues(self) -> str | None:
        values = self[Eigenvalues].value
        return classify(Spectrum(Matrix.diagonal(values)), self.given.discrete) if values else None

    def verify(self, value: str) -> bool:
        """By the definition: what the terms of the transition matrix do."""
        transition = self.spectrum.transition(self.given.family)
        if not is_transition_of(transition, self.spectrum.matrix):
            return False
        if self.by_coefficients:
            return value == STABLE and min(map(certain_sign, self.spectrum.characteristic.coefficients)) > 0
        terms = [term for signal in transition.entries for term in signal.terms]
        sides = [side_of_boundary(rate, self.given.discrete) or min(power, 1) for rate, power, _ in terms]
        return value == class_of([-1, *sides])

    @cached_property
    def sides(self) -> list[int]:
        return [side_of_boundary(value, self.given.discrete) for value, _ in self.spectrum.eigenvalues]

    def mistakes(self) -> Iterable[Mistake[str]]:
        if self.given.parameters:
            return
        discrete, matrix = self.given.discrete, self.spectrum.matrix
        counts = [count for _, count in self.spectrum.eigenvalues]
        hint = "A repeated eigenvalue on the stability boundary needs a closer look: count its eigenvectors."
        repeat = Finding(hint, "jordan_blocks_ignored")
        outcomes = [
            (repeat, class_of(self.sides)),
            (repeat, class_of([side or int(n > 1) for side, n in zip(self.sides, counts, strict=True)])),
            (wrong_region(discrete), classify(self.spectrum, not discrete)),
        ]
        if not matrix.is_triangular():
            hint = "A is not triangular, so its diagonal does not show its eigenvalues."
            sides = [side_of_boundary(x, discrete) for x in matrix.diagonal_entries()]
            outcomes.append((Finding(hint, "diagonal_for_eigenvalues"), class_of(sides)))
        # With three answers to choose from, a mistake often lands on the right one. That masks nothing.
        yield from (found.giving(partial(str, other)) for found, other in outcomes if other != self.value)

    def diagnose(self, typed: str, compare: Comparer) -> Iterable[Finding]:
        hint = (
            "For every eigenvalue, compare {discrete?its modulus with 1|its real part with 0}. The least "
            "stable one decides, and one that is repeated on the boundary needs its eigenvectors counted."
        )
        yield Finding(Message(hint, discrete=self.given.discrete))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self.general.steps()
        if self.by_coefficients:
            yield step(
                "Use their sum and product",
                "Two real numbers, or a conjugate pair, have negative real parts exactly when their sum is "
                "negative and their product positive. These are the trace and the determinant.",
                show("trace(A) = {x} < 0", x=self.spectrum.matrix.trace()),
                show("det(A) = {x} > 0", x=self.spectrum.matrix.determinant()),
                "For all allowed values both hold, so the system is asymptotically stable.",
            )
            return
        yield self._placement_step()
        if max(self.sides) == 0:
            yield self._boundary_step()

    def _placement_step(self) -> Step:
        discrete, letter = self.given.discrete, eigenvalue_letter(self.spectrum.matrix).name
        why = "The mode {mode} decays if ${size} < {edge}$, and grows if ${size} > {edge}$."
        mode, size = map(formula, ("lambda^k", "abs(lambda)") if discrete else ("e^(lambda*t)", "re(lambda)"))
        values = [value for value, _ in self.spectrum.eigenvalues]
        lines = [placement(x, indexed(letter, n), discrete, self.domain) for n, x in enumerate(values)]
        worst = max(self.sides)
        outcome = (
            "Every mode decays, whatever power of time stands beside it. The system is "
            "asymptotically stable.",
            "None lies beyond the boundary, but not all lie inside it. Those on it decide.",
            "The mode of ${name}$ grows, and one such mode is enough. The system is unstable.",
        )[worst + 1]
        conclusion = say(outcome, name=indexed(letter, self.sides.index(worst)))
        reason = say(why, mode=mode, size=size, edge=int(discrete))
        return step("Place them against the stability boundary", reason, *in_lines(lines, 3), conclusion)

    def _boundary_step(self) -> Step:
        blocks: list[Block] = []
        counting = (
            "So {x}, of multiplicity {n}, has {vectors}. That is {lacking?too few, and brings the growing "
            "mode {mode}|a full set}."
        )
        for (x, n), side in zip(self.spectrum.eigenvalues, self.sides, strict=True):
            if not side and n == 1:
                blocks.append(say("The eigenvalue {x} is simple, so its mode keeps its size.", x=x))
            elif not side:
                M, mode = self.spectrum.matrix.shifted(x), mode_node(x, 1, self.given.family)
                vectors = in_words(nullity := M.height - M.rank(), "independent eigenvector")
                blocks.append(show("rank({N}) = rank({M}) = {r}", N=shifted_name(x), M=M, r=M.rank()))
                blocks.append(say(counting, x=x, n=n, vectors=vectors, lacking=nullity < n, mode=mode))
        why = "On the boundary a mode keeps its size, unless a lack of eigenvectors gives it a power of time."
        text = "{marginal?All modes stay bounded, but not all decay. }The system is {verdict}."
        ending = say(text, marginal=self.verdict == MARGINAL, verdict=self.verdict)
        return step("Look closer at the boundary", why, *blocks, ending)

    def check(self, method: str | None) -> Step:
        A, modes = self.spectrum.matrix, [] if self.by_coefficients else self.spectrum.modes
        growing = [m for x, order, m in modes if order == 1 and not side_of_boundary(x, self.given.discrete)]
        if not growing:
            return self.general.check(method)
        start = next(j for j, column in enumerate(growing[0].columns()) if not column.is_zero())
        motion = self.spectrum.transition(self.given.family).columns()[start]
        name, left = map(formula, ("x(k)", "x(k + 1)") if self.given.discrete else ("x(t)", "dot(x)(t)"))
        return step(
            "Check",
            "One solution that grows is proof enough. Put it into both sides of the state equation.",
            show("{name} = {x}, {left} = {next}", name=name, x=motion, left=left, next=advanced(motion)),
            show("A*{name} = {A}*{x} = {right}", name=name, A=A, x=motion, right=A @ motion),
        )

    def plots(self) -> Iterable[Plot | None]:
        return (draw(self.spectrum, self.given.discrete) for draw in (eigenvalue_map, phase_portrait))

    def workings(self) -> Iterable[object]:
        yield from (self.spectrum.matrix, self.spectrum.repeated_eigenvalues)
