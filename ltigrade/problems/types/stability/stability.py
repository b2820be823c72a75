"""Whether a system is asymptotically stable, marginally stable or unstable."""

from collections.abc import Iterable
from contextlib import nullcontext, suppress
from functools import cached_property, partial
from typing import Any

from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.hurwitz import stability_margins
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import ONE, Scalar, ball
from ltigrade.algebra.numbers.symbolic import NoClosedForm
from ltigrade.algebra.regions.inequalities import has_sign, is_algebraic
from ltigrade.algebra.regions.predicates import NEGATIVE, POSITIVE, Predicate, every, some
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.regions.search import example
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.express.regions import as_scalar
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Words
from ltigrade.problems.core.quantity import Quantity, Work, rule
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import STATE_MATRIX, SystemProblem, SystemQuantity, or_input_output
from ltigrade.problems.models.system import over_common_denominator
from ltigrade.problems.quantities.eigenstructure.chains import shifted_name
from ltigrade.problems.quantities.eigenstructure.characteristic import Characteristic, polynomial_step
from ltigrade.problems.quantities.eigenstructure.criteria import criterion
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.eigenstructure.growth import (
    certain_sign,
    placement,
    proved_sign,
    side_of_boundary,
    wrong_region,
)
from ltigrade.problems.quantities.structure.decay import DEPENDS
from ltigrade.problems.quantities.transforms.fractions import root_blocks
from ltigrade.problems.quantities.transition.terms import advanced, is_transition_of
from ltigrade.problems.solutions.plotting import eigenvalue_map, phase_portrait, pole_map
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import (
    chain,
    eigenvalue_letter,
    grouped,
    in_lines,
    in_words,
    indexed,
    mode_node,
    total,
)
from ltigrade.problems.types.stability.conditions.condition import assigned, value_at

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


def _class_of(sides: list[int]) -> str:
    return CLASSES[max(sides) + 1]


def classify(spectrum: Spectrum, discrete: bool) -> str:
    def side(value: Scalar, count: int) -> int:
        found = side_of_boundary(value, discrete)
        return found or int(count > 1 and spectrum.size - spectrum.matrix.shifted(value).rank() < count)

    return _class_of([side(value, count) for value, count in spectrum.eigenvalues])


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
        return value == _class_of([-1, *sides])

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
            (repeat, _class_of(self.sides)),
            (repeat, _class_of([side or int(n > 1) for side, n in zip(self.sides, counts, strict=True)])),
            (wrong_region(discrete), classify(self.spectrum, not discrete)),
        ]
        if not matrix.is_triangular():
            hint = "A is not triangular, so its diagonal does not show its eigenvalues."
            sides = [side_of_boundary(x, discrete) for x in matrix.diagonal_entries()]
            outcomes.append((Finding(hint, "diagonal_for_eigenvalues"), _class_of(sides)))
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
                "With the parameters positive both hold, so the system is asymptotically stable.",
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


class PoleStability(Stability):
    """Of an equation, by its characteristic roots, or of G, by its poles.

    A root that is repeated in this polynomial always brings a power of time, as it does in a minimal model.
    """

    def read_givens(self) -> None:
        super().read_givens()
        given = self.general.given
        self.by_G = given.has("G")
        self.polynomial = (
            over_common_denominator(given.fractions("G"))[1] if self.by_G else given.equation.of_y
        )
        typed = given.uncancelled("G") if self.by_G else None
        if typed and typed[1].degree > self.polynomial.degree:
            whole = Spectrum(companion(typed[1].monic()), given.domain)
            if classify(whole, given.discrete) != self.verdict:
                raise InputError(
                    "A factor cancels in G, and the answer depends on whether its mode counts. Cancel it, or "
                    "give the system as an equation."
                )

    def mistakes(self) -> Iterable[Mistake[str]]:
        for mistake in super().mistakes():
            if mistake.code == "jordan_blocks_ignored":
                hint = "A repeated root on the stability boundary brings a mode that grows."
                yield Mistake(mistake.code, hint, mistake.share, mistake.carry_out)
            elif mistake.code == "wrong_time_domain":
                yield mistake

    def diagnose(self, typed: str, compare: Comparer) -> Iterable[Finding]:
        hint = (
            "For every {by_G?pole|characteristic root}, compare {discrete?its modulus with 1|its real part "
            "with 0}. The least stable one decides, and one on the boundary must not be repeated."
        )
        yield Finding(Message(hint, by_G=self.by_G, discrete=self.given.discrete))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        s, p = self.given.frequency, self.polynomial
        why = (
            "Left to itself, the system moves in the modes of {by_G?its poles, the roots of the "
            "{several?least common }denominator|the roots of its characteristic polynomial, which has the "
            "coefficients of $y$}."
        )
        reason = say(why, by_G=self.by_G, several=self.system.D.shape != (1, 1))
        if self.by_coefficients:
            text = (
                "A quadratic whose coefficients are all positive has both roots to the left of the imaginary "
                "axis."
            )
            ending = "That holds here, so the system is asymptotically stable."
            yield step("Look at the coefficients", reason, chain(express(p.monic(), s), 0), text, ending)
            return
        factored = chain(express(p, s), express_factored(p, s), express(0))
        yield step("Find the roots", reason, factored, *root_blocks(p, s))
        yield self._placement_step()
        if max(self.sides) == 0:
            why = (
                "On the boundary a simple root's mode keeps its size, and a repeated root brings one that "
                "grows."
            )
            text = (
                "{marginal?Each root on the boundary is simple|One of them is repeated}, so the system is "
                "{verdict}."
            )
            yield step(
                "Look closer at the boundary",
                why,
                say(text, marginal=self.verdict == MARGINAL, verdict=self.verdict),
            )

    def check(self, method: str | None) -> Step:
        p, s = self.polynomial.monic(), self.given.frequency
        why = say("The roots of {p} must add up to its second coefficient, negated.", p=express(p, s))
        roots = total([grouped(x) for x in self.spectrum.repeated_eigenvalues])
        return step("Check", why, chain(roots, express(-p.coefficient(p.degree - 1))))

    def plots(self) -> Iterable[Plot | None]:
        yield (
            None
            if self.given.parameters
            else pole_map(self.spectrum.repeated_eigenvalues, [], self.given.discrete)
        )

    def workings(self) -> Iterable[object]:
        yield from (self.polynomial, self.spectrum.repeated_eigenvalues)


class StabilityThroughout(Stability):
    """For all allowed values of the parameters, where the roots cannot be found or hide their sign.

    Where a margin is negative, no stable polynomial lies near, so a root lies beyond the boundary.
    """

    def read_givens(self) -> None:
        self.general = Work(given := self.given.general())[Eigenvalues]
        self.polynomial, self.letters = self.spectrum.characteristic, Assumptions(given.assumptions.names)
        self.margins = stability_margins(self.polynomial, given.discrete)
        if not all(map(is_algebraic, self.margins)):
            raise InputError(DEPENDS)
        if self._always(every(has_sign(x, POSITIVE, self.letters) for x in self.margins)):
            self.verdict = STABLE
        elif self._always(some(has_sign(x, NEGATIVE, self.letters) for x in self.margins)):
            self.verdict = UNSTABLE
        else:
            raise InputError(DEPENDS)

    def _always(self, predicate: Predicate) -> bool:
        return Region(self.letters.names, predicate, self.given.assumptions.predicate).is_everything()

    def _roots(self) -> list[Scalar]:
        """At the first probe."""
        return repeated(roots(self.polynomial.map(ball)))

    def verify(self, value: str) -> bool:
        return value == _class_of([side_of_boundary(x, self.given.discrete) for x in self._roots()])

    def steps(self, method: str | None = None) -> Iterable[Step]:
        x, discrete = eigenvalue_letter(self.spectrum.matrix), self.given.discrete
        if self.given.has("A"):
            yield polynomial_step(self.spectrum, "The eigenvalues decide")
        test = criterion(self.polynomial, discrete, x)
        text = (
            "{stable?For all allowed values, each of these holds, so the system is asymptotically stable|For "
            "all allowed values, one of these fails, and a root lies beyond the boundary. The system is "
            "unstable}."
        )
        yield step(
            "Apply the Jury test" if discrete else "Apply the Routh–Hurwitz test",
            "The coefficients of the characteristic polynomial tell where its roots lie.",
            *test.blocks,
            *(Display(requirement.shown) for requirement in test.requirements),
            say(text, stable=self.verdict == STABLE),
        )

    def check(self, method: str | None) -> Step:
        assumptions = self.given.assumptions
        sample = example(assumptions.predicate) or {}
        values = {name: as_scalar(sample.get(n, ONE)) for n, name in enumerate(assumptions.names)}
        found = repeated(roots(self.polynomial.map(lambda x: value_at(x, values)), CLOSED_FORM))
        text = say("For {values}, the roots are {roots}.", values=assigned(values), roots=found)
        return step("Check", "Put in some allowed numbers, and find the roots.", text)

    def plots(self) -> Iterable[Plot | None]:
        return ()

    def workings(self) -> Iterable[object]:
        return self.polynomial.coefficients


class StabilityProblem(SystemProblem):
    name = "stability"
    title = "Stability"
    takes = (*or_input_output(STATE_MATRIX), TIME)
    asks = Stability
    needs = Needs(sizes=(2, 2, 3), every_stability=True)

    def quantity(self) -> Quantity[Any]:
        try:
            return self.work[Stability if self.given.has("A") else PoleStability]
        except InputError as fault:
            if self.given.parameters and not self._cancels():
                with nullcontext() if isinstance(fault, NoClosedForm) else suppress(InputError):
                    return self.work[StabilityThroughout]
            raise

    def _cancels(self) -> bool:
        typed = self.given.uncancelled("G") if self.given.has("G") else None
        return typed is not None and typed[1].degree > self.given.fractions("G")[0, 0].denominator.degree

    def task(self, method: str | None) -> Paragraph:
        text = (
            "{by_G?Judging by its poles, is|Is} the system asymptotically stable, marginally stable or "
            "unstable?"
        )
        return say(text, by_G=self.given.has("G"))
