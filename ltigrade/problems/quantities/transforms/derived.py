"""What the quantities share that are a transfer function made from given ones."""

from collections.abc import Iterable, Iterator
from itertools import count

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ball, is_zero
from ltigrade.algebra.values import numbers_in
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.solutions.plotting import pole_map
from ltigrade.problems.solutions.solution import Plot
from ltigrade.problems.solutions.writing import has_parameters


def regular_points(*matrices: Matrix[Rational], first: int = 1) -> Iterator[fmpq]:
    """Whole numbers that are no pole."""
    denominators = [entry.denominator for matrix in matrices for entry in matrix.entries]
    return (x for x in map(fmpq, count(first)) if not any(is_zero(q(x)) for q in denominators))


class DerivedTransfer(Quantity[Matrix[Rational]]):
    def plots(self) -> Iterable[Plot | None]:
        g, *others = self.value.entries
        if not (others or g.is_zero() or any(map(has_parameters, numbers_in(g)))):
            parts = (
                Polynomial(x if type(x) is fmpq else ball(x) for x in p.coefficients)
                for p in (g.denominator, g.numerator)
            )
            poles, zeros = (repeated(roots(p)) for p in parts)
            yield pole_map(poles, zeros, self.field().variable == "z")
