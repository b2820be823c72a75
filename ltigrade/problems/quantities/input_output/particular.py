"""A particular solution of an equation, which its own modes then fit to the first values."""

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Mark, wrong
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.responses.driven import Driven
from ltigrade.problems.quantities.transition.terms import initial_value


class ParticularSolution(Driven[Matrix[ModeSum]]):
    def read_givens(self) -> None:
        super().read_givens()
        if self.given.model != "equation" or self.u[0, 0].events or self.motion.total[0, 0].events:
            raise InputError("A particular solution needs an equation, with no impulse and no late step.")

    def field(self) -> Field:
        t = self.given.variable
        return Field("matrix", formula("y_p({t})", t=Name(t)), variable=t, labels=(f"y_part({t})",))

    def derive(self) -> Matrix[ModeSum]:
        def is_driven(rate: Scalar, power: int) -> bool:
            return power >= self.spectrum.multiplicity(rate)

        return self.motion.total.map(lambda y: y.of(term for term in y.terms if is_driven(*term[:2])))

    def fitted(self, particular: Matrix[ModeSum]) -> Matrix[ModeSum]:
        """The first row of a companion matrix's transition holds the solutions with unit first values."""
        roots, missing = self[Eigenvalues].value, (self.motion.total - particular)[0, 0]
        units = Spectrum(companion(Polynomial.with_roots(roots)), self.domain).transition(self.given.family)
        first = Matrix.column_of(initial_value(missing, n) for n in range(len(roots)))
        return particular + Matrix(units.rows[:1]) @ first

    def judge(self, typed: Matrix[ModeSum], compare: Comparer) -> Mark:
        if compare.equal(typed, self.value) or self.fitted(typed) == self.motion.total:
            return RIGHT
        return wrong("Put this into the equation: it does not solve it.")
