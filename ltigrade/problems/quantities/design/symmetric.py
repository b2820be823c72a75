"""Equations for a symmetric matrix P: their weights, and their entries written out in the unknowns."""

from collections.abc import Callable, Mapping
from itertools import combinations_with_replacement
from typing import NamedTuple, TypeAlias

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_zero, sign
from ltigrade.algebra.values import is_real_valued
from ltigrade.errors import InputError
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Grid, Name, Node, letters_in
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.solutions.writing import combination, dimensions, indexed, unused

Place: TypeAlias = tuple[int, int]
# A polynomial in the entries of P: the coefficient of each product of them.
Form: TypeAlias = dict[tuple[Place, ...], Scalar]


def refuse_complex(**matrices: Matrix) -> None:
    for name, matrix in matrices.items():
        if not is_real_valued(matrix):
            raise InputError(f"{name} has an entry that is not real. Give a real {name}.")


def read_weight(given: Givens, name: str, size: int) -> Matrix:
    """A symmetric matrix, from itself, from its diagonal, or from the number that multiplies I."""
    typed = weight = given.matrix(name)
    if named := sorted(letters_in(given.tree(name)) & {"A", "B", "C"}) if typed.shape == (1, 1) else []:
        raise InputError(f"{name} cannot be written with the matrix {named[0]}. Give its entries.")
    if 1 in typed.shape:
        weight = Matrix.diagonal(typed.entries * (size if typed.shape == (1, 1) else 1))
    if weight.shape != (size, size):
        raise InputError(
            f"{name} is {dimensions(typed)}, but must be {size}×{size}. Give that matrix, its diagonal, or "
            "one number for a multiple of I."
        )
    refuse_complex(**{name: weight})
    if not weight.is_symmetric():
        raise InputError(f"{name} must be symmetric. Give it the same entries above and below the diagonal.")
    return weight


def spelled_out(given: Givens, weights: Mapping[str, Matrix]) -> Message:
    """What the weights are that were typed as a number or a list where a matrix is meant."""
    short = [
        formula("{name} = {matrix}", name=Name(name), matrix=matrix)
        for name, matrix in weights.items()
        if given.matrix(name) != matrix and "I" not in letters_in(given.tree(name))
    ]
    return Message("{short? As {short#a matrix|matrices}, {short}.}", short=short)


def lowest_sign(matrix: Matrix) -> int:
    """That of the least eigenvalue of a symmetric matrix, by Descartes' rule of signs."""
    signs = [sign(c) for c in (-matrix).characteristic().coefficients]
    return -1 if -1 in signs else signs[0]


def upper_places(size: int) -> list[Place]:
    return list(combinations_with_replacement(range(size), 2))


def symmetric(entries: Mapping[Place, Scalar], size: int) -> Matrix:
    span = range(size)
    return Matrix([entries.get((min(i, j), max(i, j)), ZERO) for j in span] for i in span)


def units(size: int) -> dict[Place, Matrix]:
    """For each unknown, the P in which it is 1 and the others are 0."""
    return {place: symmetric({place: ONE}, size) for place in upper_places(size)}


def lyapunov_side(A: Matrix, P: Matrix, discrete: bool) -> Matrix:
    """AᵀP + PA, or AᵀPA - P."""
    return A.transpose() @ P @ A - P if discrete else A.transpose() @ P + P @ A


def coefficients(side: Callable[[Matrix], Matrix], size: int) -> Matrix:
    """Of a side that is linear in P: a row for each equation, and a column for each unknown."""
    images = [side(unit) for unit in units(size).values()]
    return Matrix([image[place] for image in images] for place in upper_places(size))


def solve_for(side: Callable[[Matrix], Matrix], right: Matrix) -> Matrix | None:
    """The symmetric P with side(P) = right, or None unless there is just one."""
    places = upper_places(right.height)
    table = Matrix.beside([coefficients(side, right.height), Matrix.column_of(right[p] for p in places)])
    reduced, pivots = table.echelon()
    if pivots != list(range(len(places))):
        return None
    return symmetric({place: row[-1] for place, row in zip(places, reduced.rows, strict=True)}, right.height)


def substituted(form: Form, known: Mapping[Place, Scalar]) -> Form:
    result: Form = {}
    for places, c in form.items():
        for place in places:
            c = c * known.get(place, ONE)
        left = tuple(place for place in places if place not in known)
        result[left] = result.get(left, ZERO) + c
    return {places: c for places, c in result.items() if not is_zero(c)}


def in_turn(forms: dict[Place, Form], P: Matrix) -> list[tuple[Place, Place, Form]] | None:
    """Each equation as it comes to hold one unknown, with that one. None if they are coupled."""
    known: dict[Place, Scalar] = {}
    order = []
    while len(known) < len(forms):
        left = {at: substituted(form, known) for at, form in forms.items()}
        ready = [
            (max(map(len, form)), at, min(held))
            for at, form in left.items()
            if len(held := {unknown for places in form for unknown in places}) == 1
        ]
        if not ready:
            return None
        _, at, unknown = min(ready)
        order.append((at, unknown, left[at]))
        known[unknown] = P[unknown]
    return order


class SymmetricEntries(NamedTuple):
    """How the entries of P are written."""

    size: int
    letter: str

    @classmethod
    def of(cls, given: Givens, size: int) -> "SymmetricEntries":
        return cls(size, unused("pvwy", given.parameters).name)

    def name(self, place: Place) -> Name:
        return indexed(self.letter, *place) if self.size > 1 else Name("P")

    @property
    def matrix(self) -> Node:
        span = range(self.size)
        return Grid(tuple(tuple(self.name((min(i, j), max(i, j))) for j in span) for i in span))

    def written(self, form: Form) -> Node:
        def term(places: tuple[Place, ...]) -> Node | None:
            if len(places) < 2:
                return self.name(places[0]) if places else None
            p, q = map(self.name, places)
            return formula("{p}^2" if p == q else "{p}*{q}", p=p, q=q)

        ordered = sorted(form, key=lambda places: (-len(places), places))
        return combination((form[places], term(places)) for places in ordered)
