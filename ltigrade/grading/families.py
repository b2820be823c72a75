"""The values of answers with free letters. Each is evaluated with its letters 0 or 1, and then probed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise, product
from typing import TypeAlias, cast

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum, OutsideFamily
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.matrix import Matrix, rank_of
from ltigrade.algebra.linear.point_sets import MAX_FAMILIES, PointFamily
from ltigrade.algebra.numbers.domain import Domain
from ltigrade.algebra.numbers.parameters import probe
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import HALF, IMAGINARY, ONE, ZERO, Scalar, is_zero
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.evaluate import Evaluated, Undefined
from ltigrade.notation.express.families import INTEGERS, REALS
from ltigrade.notation.tree import (
    Call,
    Grid,
    Items,
    Name,
    Node,
    Power,
    Product,
    Relation,
    letters_in,
    spelling,
    walk,
)

Values: TypeAlias = Mapping[str, Evaluated]
# One free solution: the values of the letters that bring it out, and its weight at a probe.
_Share: TypeAlias = tuple[Values, Scalar]

_MOST_COUNTERS = 3


def _within(tree: Node, functions: Iterable[str]) -> set[str]:
    calls = (node for node in walk(tree) if isinstance(node, Call) and node.name in functions)
    return {letter for call in calls for letter in letters_in(call)}


def _multiplies_a_square(tree: Node, size: int) -> bool:
    """As the vector c does in [e^t, 0; 0, e^-t]·c."""
    pairs = (pair for node in walk(tree) if isinstance(node, Product) for pair in pairwise(node.factors))
    return any(
        isinstance(a, Grid) and isinstance(b, Name) and len(a.rows[0]) == size == len(a.rows)
        for a, b in pairs
    )


def _without_zeros(x: ModeSum) -> ModeSum:
    """A typed decimal less itself leaves a term behind."""
    terms, impulses = ([term for term in kind if not is_zero(term[2])] for kind in (x.terms, x.impulses))
    return x.of(terms, impulses, x.delayed)


def general_value(
    tree: Node, letters: list[str], at: Callable[[Values], Matrix[ModeSum]], size: int, domain: Domain
) -> Matrix[ModeSum]:
    """The formula with its constants 0, then what each of them multiplies.

    A constant may also be a vector, a phase beside an amplitude, or complex if its real part is taken.
    """
    if len(letters) > 2 * MAX_SIZE:
        raise PastLimit(f"This passes the limit of {2 * MAX_SIZE} free constants.", 0)
    if "A" in _within(tree, ("exp",)) or any(
        type(n) is Power and letters_in(n.base) == {"A"} for n in walk(tree)
    ):
        raise Unreadable("A function of A is work that the question asks for. Work it out.", 0)
    phases = sorted(_within(tree, ("sin", "cos")) & {*letters})
    zeros: dict[str, Evaluated] = dict.fromkeys(letters, ZERO)
    numbers = {letter: probe(letter, n % 2) * (-1) ** n for n, letter in enumerate(letters)}
    probes: dict[str, Evaluated] = dict(numbers)

    def shares(letter: str) -> list[_Share]:
        weight = numbers[letter]
        if isinstance(zeros[letter], Matrix):
            weights = [probe(f"{letter}{n}", n % 2) for n in range(size)]
            probes[letter] = Matrix.column_of(weights)
            return [({letter: v}, w) for v, w in zip(Matrix.identity(size).columns(), weights, strict=True)]
        if letter in _within(tree, ("re", "im", "conj")):
            probes[letter] = weight + IMAGINARY * weight * weight
            return [({letter: ONE}, weight), ({letter: IMAGINARY}, weight * weight)]
        for phase in phases:
            if at(zeros | {letter: ONE}) != at(zeros | (turned := {letter: ONE, phase: domain.pi() * HALF})):
                angle = numbers[phase]
                return [({letter: ONE}, weight * domain.cos(angle)), (turned, weight * domain.sin(angle))]
        return [({letter: ONE}, weight)]

    try:
        if len(letters) == 1 and _multiplies_a_square(tree, size):
            zeros[letters[0]] = Matrix.zeros(size, 1)
        particular = at(zeros)
        found = [share for letter in letters if letter not in phases for share in shares(letter)]
        columns = [(at(zeros | {**values}) - particular).map(_without_zeros) for values, _ in found]
        mixed = (column * weight for column, (_, weight) in zip(columns, found, strict=True))
        is_linear = at(probes) == sum(mixed, particular)
    except OutsideFamily:
        raise Unreadable(
            "This is no sum of polynomials, exponentials and sinusoids. Write it as one.", 0
        ) from None
    except Undefined:
        if not letters:
            raise
        is_linear = False
    if not is_linear:
        raise Unreadable(
            f"The letters {', '.join(letters)} are taken for free constants, but are not mere factors. "
            "Write a sum of solutions, each times one constant, with numbers for any other letter.",
            0,
        )
    return Matrix.beside([particular, *columns])


def _family(at: Callable[[Values], Matrix], whole: list[str], real: list[str]) -> PointFamily | None:
    """None unless the point moves in proportion to each letter."""
    zeros: dict[str, Evaluated] = dict.fromkeys(whole + real, ZERO)
    point = at(zeros)
    moves = {letter: at(zeros | {letter: ONE}) - point for letter in zeros}
    for index, counts in enumerate(((2, 3, 5), (-1, -7, 4), (101, -64, -9)) if zeros else ()):
        values = dict(zip(whole, map(fmpq, counts), strict=False)) | {x: probe(x, index) for x in real}
        if at(values) != sum((moves[letter] * value for letter, value in values.items()), point):
            return None
    kept: dict[str, Matrix] = {}
    for letter in real + whole:
        if rank_of([move.map(spelled) for move in (*kept.values(), moves[letter])]) > len(kept):
            kept[letter] = moves[letter]
        elif letter in whole and not moves[letter].is_zero():
            raise Unreadable("Two letters count steps in the same direction here. Write it with one.", 0)
    return PointFamily(point, *(tuple(kept[x] for x in letters if x in kept) for letters in (whole, real)))


def _families(at: Callable[[Values], Matrix], whole: list[str], real: list[str]) -> list[PointFamily]:
    """Even and odd counts may need a family each, as for (-1)ᵏ."""

    def halved(odd: tuple[int, ...]) -> PointFamily | None:
        def at_counts(values: Values) -> Matrix:
            counts = {x: cast(fmpq, values[x]) * 2 + n for x, n in zip(whole, odd, strict=True)}
            return at({**values, **counts})

        return _family(at_counts, whole, real)

    if len(whole) > _MOST_COUNTERS or len(real) > MAX_SIZE:
        raise PastLimit(
            f"This passes the limit of {_MOST_COUNTERS} whole and {MAX_SIZE} real letters in a point."
        )
    if family := _family(at, whole, real):
        return [family]
    halves = list(map(halved, product((0, 1), repeat=len(whole))))
    if None in halves:
        raise Unreadable(
            f"With {', '.join(whole + real)} free, this is no row of points, line or plane. Let each letter "
            "stand as a mere factor, as in (k*pi, 0) or (a, 2a).",
            0,
        )
    return [half for half in halves if half]


def points_value(tree: Items, at: Callable[[Node, Values], Matrix]) -> list[Matrix]:
    """The packed families of a list of points, which ends with the set over which each letter runs."""
    ranges = {
        spelling(cast(Name, item.sides[0])): item.sides[1]
        for item in tree.items
        if isinstance(item, Relation)
    }

    def families(point: Node) -> Iterator[PointFamily]:
        column = Grid(tuple((x,) for x in point.items)) if isinstance(point, Items) else point
        whole, real = (
            sorted(x for x in letters_in(point) if ranges.get(x) == over) for over in (INTEGERS, REALS)
        )
        yield from _families(lambda values: at(column, values), whole, real)

    found = [family for item in tree.items if not isinstance(item, Relation) for family in families(item)]
    if len(found) > MAX_FAMILIES:
        raise PastLimit(f"This passes the limit of {MAX_FAMILIES} points or families.", 0)
    return [family.packed() for family in found]
