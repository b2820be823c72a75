"""β₀, β₁, …, with which the Cayley–Hamilton theorem writes e^{At} or Aᵏ as a polynomial in A."""

from typing import cast

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ONE, ZERO, same, whole_power
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.notation.tree import Items, Name
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.solutions.writing import numbered

COEFFICIENT_LETTERS = ("alpha", "gamma", "a", "b", "c")


class TransitionCoefficients(SystemQuantity[list[ModeSum]]):
    counts_from_zero = True

    def field(self) -> Field:
        n, t = self.A.height, self.given.variable
        names = Items(tuple(numbered("beta", m, Name(t)) for m in range(n)))
        return Field("coefficients", names, shape=(n, 1), variable=t, labels=COEFFICIENT_LETTERS)

    @rule(Eigenvalues)
    def _by_interpolation(self) -> list[ModeSum] | None:
        """A companion matrix has the unit vectors as the first rows of its powers."""
        if len(values := self[Eigenvalues].value) != self.A.height:
            return None
        spectrum = Spectrum(companion(Polynomial.with_roots(values)), self.domain)
        return list(spectrum.transition(self.given.family).rows[0])

    def is_fixed(self, field: str, stated: object) -> bool:
        """Where an eigenvalue has several blocks, a polynomial of lower degree does too."""
        return Matrix(power.entries for power in self.spectrum.powers).rank() == self.A.height

    def rests_on_claims(self, field: str, typed: Answer, compare: Comparer) -> bool:
        """One coefficient is found from the others, through the equation of one eigenvalue."""
        family, weights = self.given.family, cast(list[ModeSum], typed[ONLY])
        return any(
            same(
                sum((w * whole_power(x, m) for m, w in enumerate(weights)), ZERO),
                family.from_fractions([(x, 0, ONE)]),
            )
            for x in self[Eigenvalues].value
        )
