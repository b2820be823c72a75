"""Stability by a polynomial: by its roots, or where parameters hide those, by its coefficients."""

from collections.abc import Iterable

from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.hurwitz import stability_margins
from ltigrade.algebra.linear.matrix import companion
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import ONE, ball
from ltigrade.algebra.regions.inequalities import has_sign, is_algebraic
from ltigrade.algebra.regions.predicates import NEGATIVE, POSITIVE, Predicate, every, some
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.regions.search import example
from ltigrade.errors import InputError
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.express.regions import as_scalar
from ltigrade.notation.message import Message
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.models.system import over_common_denominator
from ltigrade.problems.quantities.eigenstructure.characteristic import polynomial_step
from ltigrade.problems.quantities.eigenstructure.criteria import criterion
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.eigenstructure.growth import side_of_boundary
from ltigrade.problems.quantities.structure.decay import DEPENDS
from ltigrade.problems.quantities.transforms.fractions import root_blocks
from ltigrade.problems.solutions.plotting import pole_map
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Display, Plot, Step
from ltigrade.problems.solutions.writing import chain, eigenvalue_letter, grouped, total
from ltigrade.problems.types.stability.by_eigenvalues import (
    MARGINAL,
    STABLE,
    UNSTABLE,
    Stability,
    class_of,
    classify,
)
from ltigrade.problems.types.stability.cancelling import CANCELS, cancelled_factor
from ltigrade.problems.types.stability.conditions.condition import assigned, value_at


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
        if factor := cancelled_factor(given):
            whole = Spectrum(companion(self.polynomial * factor), given.domain)
            if classify(whole, given.discrete) != self.verdict:
                raise InputError(CANCELS)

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
        terms = total([grouped(x) for x in self.spectrum.repeated_eigenvalues])
        return step("Check", why, chain(terms, express(-p.coefficient(p.degree - 1))))

    def plots(self) -> Iterable[Plot | None]:
        if not self.given.parameters:
            yield pole_map(self.spectrum.repeated_eigenvalues, [], self.given.discrete)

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

    def verify(self, value: str) -> bool:
        """By the roots at the first probe."""
        found = roots(self.polynomial.map(ball))
        return value == class_of([side_of_boundary(x, self.given.discrete) for x, _ in found])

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
