"""One answer out of the many that are right, for platforms that can only compare numbers in blanks."""

from collections.abc import Iterable
from functools import cmp_to_key

from msgspec import Struct

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar, imaginary_part, sign
from ltigrade.algebra.values import Value
from ltigrade.errors import LtigradeError
from ltigrade.grading.fields import ONLY
from ltigrade.problems.solutions.solution import Paragraph

NOT_UNIQUE = "many answers are right, and a blank can hold only one"
ORDER = "by real part, the largest first, and where those are equal by imaginary part, the largest first"


class NotExportable(LtigradeError):
    """The message is a clause that says why."""


class Canonical(Struct, frozen=True):
    """A field's value, the `rules` that lead a student to just that one, and what blanks may show of it."""

    value: Value
    rules: tuple[Paragraph, ...] = ()
    field: str = ONLY
    counts: range = range(0)  # the numbers of items, or the numerator's powers, that are left possible
    denominator: Polynomial | None = None  # of fractions, before anything cancels
    known: frozenset[tuple[int, int]] = frozenset()  # the entries that the question itself fixes


def compare_descending(first: Scalar, second: Scalar) -> int:
    """In `ORDER`. Ties are exact, which those of floats would not be."""
    return sign(second - first) or sign(imaginary_part(second - first))


def descending(numbers: Iterable[Scalar]) -> list[Scalar]:
    return sorted(numbers, key=cmp_to_key(compare_descending))


def echelon_basis(basis: list[Matrix]) -> list[Matrix]:
    """The basis of the same space whose vectors, as rows, are in reduced row echelon form."""
    return Matrix.beside(basis).transpose().echelon()[0].transpose().columns() if basis else []
