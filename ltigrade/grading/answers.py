"""One field as it was read, and its value in the kind and shape that are due."""

import dataclasses
from collections.abc import Mapping
from typing import cast

from flint import fmpq
from msgspec import Struct

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import NUMERIC, Domain
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_zero
from ltigrade.algebra.values import FAMILIES, Entry, Value, as_matrix, is_number
from ltigrade.errors import PastLimit
from ltigrade.grading.fields import Field
from ltigrade.grading.rounding.numerals import Numerals
from ltigrade.notation.evaluate import Evaluated, Evaluator
from ltigrade.notation.message import Message
from ltigrade.notation.read.doubts import Doubts
from ltigrade.notation.read.matrices import Spacing
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import (
    Grid,
    Items,
    Name,
    Neg,
    Node,
    Number,
    Product,
    Quotient,
    Sum,
    Words,
    both_signs,
    children,
    letters_in,
    walk,
)


class Scope(Struct, frozen=True):
    """What a problem's letters stand for: its parameters and, where it may be named, A."""

    names: Mapping[str, Evaluated]
    origin: Scalar = ZERO
    size: int = 0
    domain: Domain = NUMERIC
    unknowns: tuple[str, ...] = ()  # the letters of a condition, in order


class Misfit(Exception):
    """The answer is readable but has the wrong shape. The message says so to the student."""

    def __init__(self, template: str, /, **holes: object) -> None:
        self.message = Message(template, **holes)


class Reading(Struct, frozen=True):
    """One field as read. `value` is None if it is a `misfit`, or a formula outside the normal forms."""

    field: Field
    tree: Node
    variable: str | None = None
    list_of_rows: bool = False
    has_decimals: bool = False
    value: Value | None = None
    misfit: Message | None = None
    source: tuple[str, Setting, Spacing, Doubts] | None = None  # how to read it again, otherwise

    @property
    def shifts_time(self) -> bool:
        """Whether the variable is written with an offset, as in t - 2 or exp(4 - 2t)."""

        def is_variable(node: Node) -> bool:
            return isinstance(node, Name) and node.name == self.variable

        def is_multiple(node: Node) -> bool:
            return is_variable(node) or (
                isinstance(node, Neg | Product | Quotient) and any(map(is_multiple, children(node)))
            )

        return any(isinstance(node, Sum) and any(map(is_multiple, node.terms)) for node in walk(self.tree))

    @property
    def shown(self) -> Node:
        """The tree to show back: a list as a list and vectors as columns, however they were laid out."""
        tree, kind = self.tree, self.field.kind
        rows = tree.rows if isinstance(tree, Grid) else ((tree,),)
        if self.value is None or isinstance(tree, Words):
            return tree
        if kind == "vectors" and len(rows) != self.field.shape[0] == len(rows[0]):
            return Items(tuple(Grid(tuple((cell,) for cell in row)) for row in rows))
        if kind not in ("list", "coefficients"):
            return tree
        return Items(tuple(value for cell in self._cells() for value in both_signs(cell)))

    def _cells(self) -> list[Node]:
        """The items of a list. A matrix that is no list is one item."""
        rows = self.tree.rows if isinstance(self.tree, Grid) else ((self.tree,),)
        if 1 in (len(rows), len(rows[0])):
            return [cell for row in rows for cell in row]
        # Maxima prints the values, then their multiplicities.
        counts = [int(n.text) for n in rows[-1] if isinstance(n, Number) and n.text in tuple("12345678")]
        if self.list_of_rows and len(rows) == 2 and len(counts) == len(rows[0]):
            return [cell for cell, count in zip(rows[0], counts, strict=True) for _ in range(count)]
        return [self.tree]

    def value_in(self, scope: Scope, rounded: Numerals | None = None, at: Scalar | None = None) -> Value:
        """The value under other parameters, with numerals as roundings, or at one point."""
        field = self.field
        if field.kind in ("choice", "partitions") or isinstance(self.tree, Words):
            return cast(Value, self.value)
        if field.kind == "condition":
            from ltigrade.grading.regions import region_of

            return region_of(self.tree, scope.unknowns, rounded)
        if field.first_steps and at is None:
            steps = [cast(Matrix, self.value_in(scope, rounded, fmpq(n))) for n in range(field.first_steps)]
            height, width = map(range, field.shape)
            return Matrix([Sequence.listing(x[i, j] for x in steps) for j in width] for i in height)
        evaluate = self._evaluator(scope, rounded, at)
        if field.kind == "general":
            return self._general(evaluate)
        if field.kind == "points":
            return self._points(evaluate)
        if field.kind == "vectors":
            return self._vectors(evaluate)
        if field.kind == "list":
            return self._values(evaluate)
        matrix = self._matrix(evaluate)
        if self.variable and at is None:
            matrix = matrix.map(self._family.lift)
        if field.kind == "coefficients":
            return matrix.entries
        return matrix if field.kind == "matrix" else matrix[0, 0]

    @property
    def _family(self) -> type[Signal] | type[Sequence] | type[Rational]:
        return FAMILIES.get(self.field.variable or "", Rational)

    def _evaluator(self, scope: Scope, rounded: Numerals | None, at: Scalar | None) -> Evaluator:
        field, names = self.field, scope.names
        if self.variable:
            timed = self._family is not Rational and not is_zero(scope.origin)
            running = self._family.variable() if at is None else at
            names = {**names, self.variable: running + scope.origin if timed else running}
        numerals = None if field.whole else rounded
        return Evaluator(names, scope.domain, numerals, field.variable == "k", field.refuses, field.longest)

    def _matrix(self, evaluate: Evaluator) -> Matrix[Entry]:
        value = evaluate(self.tree)
        if self.field.listed and isinstance(value, Matrix) and min(value.shape) == 1 < max(value.shape):
            constants = [x for x in value.entries if is_number(x)]
            value = Sequence.listing(constants) if len(constants) == len(value.entries) else value
        return _fitted(as_matrix(value), self.field)

    def _general(self, evaluate: Evaluator) -> Matrix[ModeSum]:
        from ltigrade.grading.families import Values, general_value

        def at(values: Values) -> Matrix[ModeSum]:
            matrix = as_matrix(dataclasses.replace(evaluate, names={**evaluate.names, **values})(self.tree))
            return _fitted(matrix, self.field).map((Sequence if evaluate.discrete else Signal).lift)

        letters = sorted(letters_in(self.tree) - (evaluate.names.keys() - {"A"}))
        return general_value(self.tree, letters, at, self.field.shape[0], evaluate.domain)

    def _points(self, evaluate: Evaluator) -> list[Matrix]:
        from ltigrade.grading.families import Values, points_value

        def at(point: Node, values: Values) -> Matrix:
            matrix = as_matrix(dataclasses.replace(evaluate, names={**evaluate.names, **values})(point))
            return cast(Matrix, _fitted(matrix, self.field))

        return points_value(cast(Items, self.tree), at)

    def _vectors(self, evaluate: Evaluator) -> list[Matrix[Entry]]:
        height, vectors = self.field.shape[0], []
        for item in self.tree.items if isinstance(self.tree, Items) else [self.tree]:
            value = evaluate(item)
            # A lone 0 is the zero vector, as in {0}.
            matrix = (
                value
                if isinstance(value, Matrix)
                else Matrix([[value]] * (height if isinstance(item, Number) and is_zero(value) else 1))
            )
            if (
                matrix.height != height
                and matrix.width == height
                and (matrix.height == 1 or self.list_of_rows)
            ):
                matrix = matrix.transpose()
            if matrix.height != height:
                raise Misfit(
                    "Each vector needs {n} entries, but you typed {typed}. "
                    "List the vectors, or make them the columns of one matrix.",
                    n=height,
                    typed=_described(matrix),
                )
            vectors += matrix.columns()
        return vectors

    def _values(self, evaluate: Evaluator) -> list[Entry]:
        values: list[Entry] = []
        for cell in self._cells():
            for value in map(evaluate, both_signs(cell)):
                values += self._listed(value) if isinstance(value, Matrix) else [value]
        if len(values) > MAX_SIZE:
            raise PastLimit(f"This passes the limit of {MAX_SIZE} values in a list.", 0)
        return values

    def _listed(self, matrix: Matrix[Entry]) -> list[Entry]:
        if 1 in matrix.shape:
            return matrix.entries
        if matrix.height == matrix.width and matrix.is_diagonal():
            return matrix.diagonal_entries()
        raise Misfit("A list of numbers is asked for, but you typed {typed}.", typed=_described(matrix))


def _described(matrix: Matrix[Entry]) -> str:
    height, width = matrix.shape
    if 1 in matrix.shape:
        return (
            "a single value"
            if height == width
            else f"a {'row' if height == 1 else 'column'} of {height * width}"
        )
    return f"a {height}×{width} matrix"


def _of_any_order(matrix: Matrix[Entry], field: Field) -> Matrix[Entry]:
    if field.states == "both":
        if matrix.height != matrix.width:
            raise Misfit("A square matrix is asked for, but you typed {typed}.", typed=_described(matrix))
        return matrix
    side = int(field.states == "rows")  # that of the inputs or outputs
    ports = field.shape[side]
    if matrix.shape[side] == ports:
        return matrix
    if ports == 1 and 1 in matrix.shape:
        return matrix.transpose()
    text = (
        "It needs {n} {B?{n#column|columns}, one for each input|{n#row|rows}, one for each output}, but you "
        "typed {typed}."
    )
    raise Misfit(text, n=ports, B=side, typed=_described(matrix))


def _fitted(matrix: Matrix[Entry], field: Field) -> Matrix[Entry]:
    shape = (1, 1) if field.kind in ("number", "polynomial") else field.shape
    if field.states == "none" and matrix.shape == (1, 1) and matrix.is_zero():
        return Matrix.zeros(*shape)
    if field.states in ("rows", "columns", "both"):
        return _of_any_order(matrix, field)
    if matrix.shape == shape:
        return matrix
    if (shape[1] == 1 or (shape[0] == 1 and field.either_way)) and matrix.shape == shape[::-1]:
        return matrix.transpose()
    due = f"a list of {shape[0]}" if field.kind == "coefficients" else _described(Matrix.zeros(*shape))
    raise Misfit(
        "The shape is wrong: {due} is asked for, but you typed {typed}.", due=due, typed=_described(matrix)
    )
