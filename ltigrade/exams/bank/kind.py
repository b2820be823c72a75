"""What sets variants of equal effort apart: a shortcut in the matrix, and the form and size of the answer."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from flint import acb, fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Gaussian
from ltigrade.generator.eigenstructure.unimodular import is_mixed
from ltigrade.problems.problem import Problem

Shortcuts: TypeAlias = frozenset[tuple[str, str]]  # each with its part's id

_SMALL = 3  # binary digits, up to which all numbers are as easy
_CLUMSY = range(7, 40)  # a longer number is written as a power, such as 2^100


def shortcuts(problem: Problem, counts_rank: bool) -> Iterator[str]:
    """A block triangular matrix shows an eigenvalue or a factor, and a singular one has the root 0."""
    given = problem.instances[0].given
    A = given.matrix("A") if given.has("A") and not given.varies("A") else None
    if not isinstance(A, Matrix):
        return
    if A.height != A.width or A.height == 1 or not A.is_rational():
        return
    pattern = [[int(entry != 0) for entry in row] for row in A.rows]
    if not is_mixed(pattern, fully=True):
        yield "block triangular" if is_mixed(pattern) else "triangular"
    if (
        counts_rank and not problem.type.needs.plain and A.rank() < A.height
    ):  # a plain one has no roots to find
        yield "singular"


def usual_shortcuts(seen: Sequence[Shortcuts]) -> Shortcuts:
    """The fewest that are not rare."""
    counts = Counter(seen).most_common()
    return min((each for each, count in counts if 3 * count >= counts[0][1]), key=len)


class AnswerForm(NamedTuple):
    terms: int  # or poles, of its longest entry: fewer after a cancellation, or from x0 along an eigenvector
    has_fraction: bool
    has_irrational: bool
    digits: int  # binary ones, of its largest numerator or denominator


def answer_form(problem: Problem) -> AnswerForm:
    if problem.type.by_hand:
        return AnswerForm(0, False, False, _SMALL)
    pieces = list(_pieces(list(problem.instances[0].key.values())))
    numbers = [fmpq(piece) for piece in pieces if isinstance(piece, fmpq | int)]
    lengths = [len(piece.all_terms) for piece in pieces if isinstance(piece, ModeSum)]
    lengths += [piece.denominator.degree for piece in pieces if isinstance(piece, Rational)]
    return AnswerForm(
        max(lengths, default=0),
        any(number.q != 1 for number in numbers),
        any(isinstance(piece, acb) for piece in pieces),
        max([_SMALL, *(number.height_bits() for number in numbers)]),
    )


def is_clumsy(forms: Sequence[AnswerForm]) -> bool:
    return any(form.digits in _CLUMSY for form in forms)


def are_alike(one: Sequence[AnswerForm], other: Sequence[AnswerForm]) -> bool:
    """With many parts, few variants would be close in the size of every answer."""
    slack = 1 if len(one) < 3 else 2
    return all(
        a[:-1] == b[:-1] and abs(a.digits - b.digits) <= slack for a, b in zip(one, other, strict=True)
    )


def _pieces(value: object) -> Iterator[object]:
    """The value, and all that it is made of."""
    yield value
    inner: Sequence[object] = ()
    match value:
        case Gaussian():
            inner = value.real, value.imag
        case Matrix():
            inner = value.entries
        case list() | tuple():
            inner = value
        case ModeSum():
            inner = [c for _, _, c in (*value.all_terms, *value.impulses)]
        case Polynomial():
            inner = value.coefficients
        case Rational():
            inner = value.numerator, value.denominator
    for each in inner:
        yield from _pieces(each)
