"""Where all roots are stable."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.numbers.domain import CLOSED_FORM, known_sign
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.algebra.numbers.symbolic import common_denominator
from ltigrade.algebra.regions.inequalities import has_sign
from ltigrade.algebra.regions.predicates import NULL, POSITIVE, Predicate, every
from ltigrade.algebra.regions.region import Region
from ltigrade.errors import InputError
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.system import over_common_denominator
from ltigrade.problems.quantities.eigenstructure.characteristic import Characteristic, polynomial_step
from ltigrade.problems.quantities.eigenstructure.criteria import Criterion, criterion
from ltigrade.problems.quantities.eigenstructure.growth import side_of_boundary, wrong_region
from ltigrade.problems.quantities.structure.decay import factors_by_decay
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, eigenvalue_letter
from ltigrade.problems.types.stability.cancelling import CANCELS, cancelled_factor
from ltigrade.problems.types.stability.conditions.condition import (
    ParameterCondition,
    Values,
    factors_of,
    value_at,
)


class StableRoots(ParameterCondition):
    """Of the given p, of the denominator of G, or of an equation's left side."""

    adjective = "asymptotically stable"
    synonyms = ("stable", "bibo stable", "hurwitz", "schur")
    opposites = ("unstable",)

    @cached_property
    def polynomial(self) -> Polynomial:
        given = self.given
        if given.has("equation"):
            found = given.equation.of_y
        elif given.has("G"):
            hidden = cancelled_factor(given)
            if hidden and not all(decays for _, decays in factors_by_decay(hidden, given.discrete)):
                raise InputError(CANCELS)
            monic = over_common_denominator(given.fractions("G"))[1]
            found = monic.scaled(common_denominator(monic.coefficients))
        else:
            p, *others = given.fractions("p").entries
            if others or p.denominator.degree:
                raise InputError(f"The given p must be one polynomial, such as {self.variable.name}^2 + a.")
            found = p.numerator
        if not 1 <= found.degree <= MAX_SIZE:
            raise InputError(
                f"The polynomial whose roots decide must have a degree from 1 to {MAX_SIZE}. Write it in s "
                "or z."
            )
        return found

    @property
    def variable(self) -> Name:
        return Name(self.given.frequency)

    @property
    def order(self) -> int:
        return self.polynomial.degree

    def numbers(self) -> list[Scalar]:
        return list(self.polynomial.coefficients)

    def proviso(self) -> Predicate:
        """With the highest power gone, it would be another system."""
        return ~has_sign(self.polynomial.leading, NULL, self.letters)

    def _criteria(self, polynomial: Polynomial, discrete: bool) -> list[Criterion]:
        parts = [factor for factor, _ in factors_of(polynomial)]
        is_whole = parts[0].degree == polynomial.degree and known_sign(polynomial.leading) == 1
        return [
            criterion(part, discrete, self.variable, "p" if part == polynomial else "q")
            for part in ([polynomial] if is_whole else parts)
        ]

    @cached_property
    def criteria(self) -> list[Criterion]:
        return self._criteria(self.polynomial, self.given.discrete)

    @cached_property
    def _met(self) -> Predicate:
        return every(test.predicate(self.letters) for test in self.criteria)

    def predicate(self) -> Predicate:
        return self._met

    def _at(self, values: Values) -> Polynomial:
        return self.polynomial.map(lambda x: value_at(x, values))

    def holds_for(self, values: Values) -> bool:
        return all(side_of_boundary(root, self.given.discrete) < 0 for root, _ in roots(self._at(values)))

    def evidence(self, values: Values) -> list[Block]:
        p = self._at(values)
        found = repeated(roots(p, CLOSED_FORM))
        return [say("{p} has the {roots#root|roots} {roots}.", p=express(p, self.variable), roots=found)]

    def mistakes(self) -> Iterable[Mistake[Region]]:
        discrete, monic = self.given.discrete, self.polynomial.monic()

        def closed() -> Predicate:
            requirements = (need for test in self.criteria for need in test.requirements)
            return every(need.predicate(self.letters, POSITIVE | NULL) for need in requirements)

        hint = "At an end point a root lies on the stability boundary, and its mode does not decay."
        yield self.mistake(Finding(hint, "boundary_included", 0.75), closed)
        if monic.degree > 2 and not discrete:
            hint = (
                "Positive coefficients are needed, but from degree 3 on they are not enough. Complete the "
                "Routh array."
            )
            positive = [has_sign(c, POSITIVE, self.letters) for c in monic.coefficients]
            yield self.mistake(Finding(hint, "coefficients_only", 0.3), lambda: every(positive))
        if monic.degree < 5:
            others = self._criteria(self.polynomial, not discrete)
            yield self.mistake(
                wrong_region(discrete), lambda: every(t.predicate(self.letters) for t in others)
            )
        yield from super().mistakes()

    def origin(self) -> Iterator[Step]:
        """Where the polynomial comes from."""
        if not self.given.has("p"):
            why = (
                "{of_G?The poles decide, and they are the roots of the denominator|With no input, the modes "
                "of the equation are given by the roots of its characteristic polynomial}."
            )
            shown = show("p({x}) = {p}", x=self.variable, p=express(self.polynomial, self.variable))
            yield step("Form the characteristic polynomial", say(why, of_G=self.given.has("G")), shown)

    def working(self) -> Iterator[Step]:
        yield from self.origin()
        blocks: list[Block] = []
        if factors_of(self.polynomial)[0][0].degree < self.order:
            factored = express_factored(self.polynomial, self.variable)
            blocks += [say("The polynomial factors, so each factor can be tested alone:"), chain(factored)]
        for test in self.criteria:
            blocks += [
                *test.blocks,
                *(self.solved(n.shown, n.predicate(self.letters)) for n in test.requirements),
            ]
        why = (
            "Every root must lie {discrete?inside the unit circle|in the open left half-plane}. The "
            "coefficients tell where that is so, with no need to find the roots."
        )
        title = "Apply the Jury test" if self.given.discrete else "Apply the Routh–Hurwitz test"
        yield step(title, say(why, discrete=self.given.discrete), *blocks)

    def question(self) -> Paragraph:
        text = (
            "For which real values of {letters} {of_p?do all roots of $p$ lie {discrete?inside the unit "
            "circle|in the open left half-plane}|is the system asymptotically stable}?"
            "{of_G? Judge by all roots of the denominator, even where one cancels.}"
        )
        given = self.given
        cancels = given.has("G") and any(g.numerator.degree > 0 for g in given.fractions("G").entries)
        return say(text, letters=self.unknowns, of_p=given.has("p"), of_G=cancels, discrete=given.discrete)


class StableEigenvalues(StableRoots):
    @cached_property
    def polynomial(self) -> Polynomial:
        return self.spectrum.characteristic

    @property
    def variable(self) -> Name:
        return eigenvalue_letter(self.A)

    def numbers(self) -> list[Scalar]:
        return self.A.entries

    @rule(Characteristic)
    def _by_polynomial(self) -> Region | None:
        p = self[Characteristic].value.numerator
        tests = self._criteria(p, self.given.discrete) if p.degree > 0 else None
        return (
            self.region(every([self.defined, *(t.predicate(self.letters) for t in tests)])) if tests else None
        )

    def origin(self) -> Iterator[Step]:
        yield polynomial_step(self.spectrum, "The eigenvalues decide")
