"""`stability`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import Scalar
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.tree import Words
from ltigrade.problems.core.givens import TIME, Givens
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.models.system import STATE_MATRIX, free_context
from ltigrade.problems.quantities.eigenstructure.chains import (
    eigenvalue_check,
    eigenvalue_steps,
    shifted_name,
)
from ltigrade.problems.quantities.eigenstructure.growth import (
    certain_sign,
    placement,
    provable,
    region_hint,
    side_of_boundary,
)
from ltigrade.problems.quantities.responses.slips import as_mistake
from ltigrade.problems.quantities.transition.terms import advanced, is_transition_of
from ltigrade.problems.solutions.plotting import eigenvalue_map, phase_portrait
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import counted, eigenvalue_letter, in_lines, indexed, mode_node

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem

STABLE, MARGINAL, UNSTABLE = CLASSES = ("asymptotically stable", "marginally stable", "unstable")
_SYNONYMS = {
    **dict.fromkeys(("asymptotically", "asymptotic", "exponentially stable", "asymptotic stability",
                     "globally asymptotically stable", "strictly stable"), STABLE),
    **dict.fromkeys(("marginally", "marginal", "marginal stability", "critically stable", "neutrally stable",
                     "stable but not asymptotically stable"), MARGINAL),
    **dict.fromkeys(("not stable", "instable"), UNSTABLE),
}  # fmt: skip


def _class_of(sides: list[int]) -> str:
    return CLASSES[max(sides) + 1]


def _lacks_eigenvectors(matrix: Matrix, eigenvalue: Scalar, count: int) -> bool:
    return count > 1 and matrix.height - matrix.shifted(eigenvalue).rank() < count


def classify(spectrum: Spectrum, discrete: bool) -> str:
    return _class_of(
        [
            side_of_boundary(value, discrete) or int(_lacks_eigenvectors(spectrum.matrix, value, count))
            for value, count in spectrum.eigenvalues
        ]
    )


class Stability(ProblemType):
    name = "stability"
    title = "Stability"
    topic = "stability"
    takes = (STATE_MATRIX, TIME)
    needs = Needs(sizes=(2, 2, 3), every_stability=True)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        exact = provable(given)
        self.spectrum = Spectrum(exact.matrix("A"), exact.domain)
        self.conditions = self._coefficient_test() if given.parameters else []
        self.verdict = STABLE if self.conditions else classify(self.spectrum, given.discrete)

    def _coefficient_test(self) -> list[tuple[str, Scalar]]:
        """What shows a real 2×2 matrix to be asymptotically stable where the roots hide their sign."""
        matrix = self.spectrum.matrix
        if self.given.discrete or matrix.height != 2 or not self.spectrum.is_real or matrix.is_triangular():
            return []
        conditions = [("trace(A) = {x} < 0", matrix.trace()), ("det(A) = {x} > 0", matrix.determinant())]
        try:
            return conditions if [certain_sign(x) for _, x in conditions] == [-1, 1] else []
        except InputError:
            return []

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A, "time": system.time}

    def fields(self) -> tuple[Field, ...]:
        return (Field("choice", Words("stability"), choices=CLASSES, synonyms=_SYNONYMS),)

    def key(self) -> Answer:
        return {ONLY: self.verdict}

    def verify(self, key: Answer) -> bool:
        """By the definition: what the terms of the transition matrix do."""
        transition = self.spectrum.transition(self.given.family)
        if not is_transition_of(transition, self.spectrum.matrix):
            return False
        if self.conditions:
            return all(certain_sign(c) > 0 for c in self.spectrum.characteristic.coefficients)
        terms = [term for signal in transition.entries for term in signal.terms]
        sides = [side_of_boundary(rate, self.given.discrete) or min(power, 1) for rate, power, _ in terms]
        return bool(key[ONLY] == _class_of([-1, *sides]))

    @cached_property
    def sides(self) -> list[int]:
        return [side_of_boundary(value, self.given.discrete) for value, _ in self.spectrum.eigenvalues]

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        if self.given.parameters:
            return
        discrete, matrix = self.given.discrete, self.spectrum.matrix
        counts = [count for _, count in self.spectrum.eigenvalues]
        repeated = (
            "A repeated eigenvalue on the stability boundary needs a closer look: count its eigenvectors."
        )
        slips = (
            ("jordan_blocks_ignored", repeated, _class_of(self.sides)),
            ("jordan_blocks_ignored", repeated,
             _class_of([side or int(n > 1) for side, n in zip(self.sides, counts, strict=True)])),
            ("wrong_time_domain", region_hint(discrete), classify(self.spectrum, not discrete)),
            ("diagonal_for_eigenvalues", "A is not triangular, so its diagonal does not show its "
                                         "eigenvalues.",
             _class_of([side_of_boundary(matrix[n, n], discrete) for n in range(matrix.height)])
             if not matrix.is_triangular() else key[ONLY]),
        )  # fmt: skip
        # With three answers to choose from, a slip often lands on the right one. That masks nothing.
        for code, hint, verdict in slips:
            if verdict != key[ONLY]:
                yield as_mistake(Finding(hint, code), partial(str, verdict))

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        test = "its modulus with 1" if self.given.discrete else "its real part with 0"
        yield Finding(
            f"For every eigenvalue, compare {test}. The least stable one decides, and one that is repeated "
            "on the boundary needs its eigenvectors counted."
        )

    def context(self) -> Paragraph:
        return free_context(self.given.discrete)

    def task(self, method: str | None) -> Paragraph:
        return say("Is the system asymptotically stable, marginally stable or unstable?")

    def solve(self, method: str | None) -> Iterator[Step]:
        yield from eigenvalue_steps(self.spectrum)
        if self.conditions:
            yield step(
                "Use their sum and product",
                "Two real numbers, or a conjugate pair, have negative real parts exactly when their sum is "
                "negative and their product positive. These are the trace and the determinant.",
                *(show(template, x=x) for template, x in self.conditions),
                "With the parameters positive both hold, so the system is asymptotically stable.",
            )
        else:
            yield self._placement_step()
            if max(self.sides) == 0:
                yield self._boundary_step()
        yield self._check_step()

    def _placement_step(self) -> Step:
        discrete, letter = self.given.discrete, eigenvalue_letter(self.spectrum.matrix).name
        why = (
            "The mode $lambda^k$ decays if $abs(lambda) < 1$, and grows if $abs(lambda) > 1$."
            if discrete
            else "The mode $e^(lambda*t)$ decays if $re(lambda) < 0$, and grows if $re(lambda) > 0$."
        )
        values = [value for value, _ in self.spectrum.eigenvalues]
        lines = [placement(x, indexed(letter, n), discrete, self.domain) for n, x in enumerate(values)]
        worst = max(self.sides)
        outcome = (
            "Every mode decays, whatever power of time stands beside it. The system is "
            "asymptotically stable.",
            "No eigenvalue lies beyond the boundary, but not all lie inside it. Those on it decide.",
            "The mode of ${name}$ grows, and one such mode is enough. The system is unstable.",
        )[worst + 1]
        conclusion = say(outcome, name=indexed(letter, self.sides.index(worst)))
        return step("Place them against the stability boundary", why, *in_lines(lines, 3), conclusion)

    def _boundary_step(self) -> Step:
        matrix, blocks = self.spectrum.matrix, list[Block]()
        for (value, count), side in zip(self.spectrum.eigenvalues, self.sides, strict=True):
            if side:
                continue
            if count == 1:
                blocks.append(
                    say("The eigenvalue ${value}$ is simple, so its mode keeps its size.", value=value)
                )
                continue
            rank = matrix.shifted(value).rank()
            lacking = matrix.height - rank < count
            blocks += [
                show(
                    "rank({name}) = rank({M}) = {rank}",
                    name=shifted_name(value),
                    M=matrix.shifted(value),
                    rank=rank,
                ),
                say(
                    "So ${value}$, of multiplicity {count}, has {vectors}. "
                    + (
                        "That is too few, and brings the growing mode {mode}."
                        if lacking
                        else "That is a full set."
                    ),
                    value=value,
                    count=count,
                    vectors=counted(matrix.height - rank, "independent eigenvector"),
                    mode=mode_node(value, 1, self.given.family),
                ),
            ]
        ending = "All modes stay bounded, but not all decay. " * (self.verdict == MARGINAL)
        why = "On the boundary a mode keeps its size, unless a lack of eigenvectors gives it a power of time."
        return step("Look closer at the boundary", why, *blocks, f"{ending}The system is {self.verdict}.")

    def _check_step(self) -> Step:
        for value, order, weight in self.spectrum.modes if not self.conditions else ():
            if order == 1 and not side_of_boundary(value, self.given.discrete):
                start = next(j for j, column in enumerate(weight.columns()) if not column.is_zero())
                return self._growth_check(self.spectrum.transition(self.given.family).columns()[start])
        return eigenvalue_check(self.spectrum)

    def _growth_check(self, motion: Matrix) -> Step:
        name, left = ("x(k)", "x(k + 1)") if self.given.discrete else ("x(t)", "dot(x)(t)")
        matrix = self.spectrum.matrix
        return step(
            "Check",
            "One solution that grows is proof enough. Put it into both sides of the state equation.",
            show(f"{name} = {{x}}, {left} = {{next}}", x=motion, next=advanced(motion)),
            show(f"A*{name} = {{A}}*{{x}} = {{right}}", A=matrix, x=motion, right=matrix @ motion),
        )

    def plots(self, key: Answer) -> Iterator[Plot]:
        for draw in (eigenvalue_map, phase_portrait):
            if plot := draw(self.spectrum, self.given.discrete):
                yield plot

    def workings(self, key: Answer) -> Iterator[Value]:
        yield from (self.spectrum.matrix, self.spectrum.repeated_eigenvalues)
