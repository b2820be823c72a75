"""Tree to value: a number, a normal form, or a matrix of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import TypeAlias, cast

from flint import fmpq, fmpz

from ltigrade.algebra.elementary import Elementary
from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.limits import MAX_SIZE, spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import NUMERIC, Domain
from ltigrade.algebra.numbers.scalars import IMAGINARY, ONE, Scalar, as_integer, bounded, same, to_complex
from ltigrade.algebra.values import Entry, as_constant, as_matrix, entries_of, is_number
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.tree import (
    Call,
    Grid,
    Name,
    Neg,
    Node,
    Number,
    PlusMinus,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    spelling,
)

Evaluated: TypeAlias = Entry | Matrix[Entry]


class Undefined(Unreadable):
    """A division by zero, or another place where a formula has no value."""


def _restated(what: str, at: int) -> Unreadable:
    return Unreadable(f"{what} is work that the question asks for. Work it out and give the result.", at)


def _shape(value: Evaluated) -> tuple[int, int] | None:
    return value.shape if isinstance(value, Matrix) else None


def _size(value: Evaluated) -> str:
    return f"a {value.height}×{value.width} matrix" if isinstance(value, Matrix) else "a number"


def _entries(values: list[Evaluated]) -> list[Entry] | None:
    """The values, unless one is a matrix."""
    return None if Matrix in map(type, values) else cast("list[Entry]", values)


def _bounded(entry: Entry) -> Entry:
    """A normal form keeps to the limits by itself."""
    return entry if isinstance(entry, (ModeSum, Rational)) else bounded(entry)


def _total(terms: list[Entry]) -> Entry:
    for term in terms:
        if isinstance(term, ModeSum):
            return term.total(terms)
    return reduce(lambda a, b: _bounded(a + b), terms)


def _scaled(matrix: Matrix[Entry], factor: Entry) -> Matrix[Entry]:
    spend(matrix.height * matrix.width)
    return matrix.map(lambda entry: _bounded(entry * factor))


@dataclass
class Evaluator:
    """`names` holds the variable, the parameters and `A`. `rounded` takes a numeral, value and unit."""

    names: Mapping[str, Evaluated] = field(default_factory=dict)
    domain: Domain = NUMERIC
    rounded: Callable[[Number, fmpq, fmpq], Scalar] | None = None
    discrete: bool = False
    refuses: tuple[str, ...] = ()
    longest: int = MAX_SIZE  # side of a matrix

    def __post_init__(self) -> None:
        self._elementary = Elementary(self.domain, self.discrete)
        self._known: dict[int, tuple[Node, Evaluated]] = {}  # by identity, kept unique by holding the node
        self._at = 0  # the last place seen, for a node that has none of its own

    def __call__(self, node: Node) -> Evaluated:
        if type(node) is Number:
            return self._number(node)
        if type(node) is Name:
            return self._name(node)
        spend(2)
        if type(node) is Product:
            return reduce(self._times, map(self, node.factors))
        if type(node) is Neg:
            return -self(node.operand)
        if type(node) is Sum:
            return self._sum([*map(self, node.terms)])
        if type(node) is Grid:
            return self._grid(node)
        if type(node) is Relation:
            return self._chain(node)
        if type(node) is Quotient:
            return self._operation(node)
        if type(node) is Call or type(node) is Power:
            if id(node) not in self._known:
                self._known[id(node)] = node, self._operation(node)
            return self._known[id(node)][1]
        if isinstance(node, PlusMinus):
            raise Unreadable("'±' gives two values, and one is asked for. Choose a sign.", node.at)
        raise Unreadable("A list cannot be part of a formula. Give the list alone.", self._at)

    def _operation(self, node: Call | Power | Quotient) -> Evaluated:
        at = node.at if node.at >= 0 else self._at
        try:
            if isinstance(node, Call):
                return self._function(node, at)
            if isinstance(node, Power):
                return self._power(self(node.base), self(node.exponent), at)
            top, bottom = self(node.numerator), self(node.denominator)
            if type(bottom) is fmpq:
                return self._times(top, ONE / bottom)
            return self._times(top, self._power(bottom, -ONE, at))
        except ZeroDivisionError:
            raise Undefined("This has no value: it divides by zero or is undefined. Check it.", at) from None
        except PastLimit as limit:
            limit.at = at if limit.at is None else limit.at
            raise

    def _function(self, node: Call, at: int) -> Evaluated:
        return self._call(node.name, [self(argument) for argument in node.arguments], at)

    def _number(self, node: Number) -> Scalar:
        text = node.text
        if text.isdigit():
            whole = fmpq(int(text) if len(text) < 100 else fmpz(text))
            return self.rounded(node, whole, ONE) if self.rounded else whole
        mantissa, _, exponent = text.partition("e")
        units, _, decimals = mantissa.partition(".")
        unit = fmpq(10) ** (int(exponent or 0) - len(decimals))
        value = bounded(fmpz(units + decimals) * unit)
        return self.rounded(node, value, unit) if self.rounded else value

    def _name(self, node: Name) -> Evaluated:
        name = node.name if node.subscript is None else spelling(node)
        self._at = max(node.at, 0)
        if name in self.names:
            if name == "A" and "A" in self.refuses:
                raise _restated("Writing the answer with A", node.at)
            return self.names[name]
        if name == "i":
            return IMAGINARY
        if name == "pi":
            return self.domain.pi()
        if name == "e":
            return self.domain.exp(ONE)
        if node.name == "I" and isinstance(node.subscript, Number):
            return Matrix.identity(self._side(self(node.subscript), node.at))
        raise Unreadable(f"'{name}' has no meaning here. Use a number in its place.", node.at)

    @staticmethod
    def _side(value: Evaluated, at: int) -> int:
        side = as_integer(value) if is_number(value) else None
        if side is None or not 1 <= side <= MAX_SIZE:
            raise PastLimit(f"The size of a matrix is a whole number from 1 to {MAX_SIZE}.", at)
        return side

    def _sum(self, terms: list[Evaluated]) -> Evaluated:
        if (entries := _entries(terms)) is not None:
            return _total(entries)
        matrices = [term for term in terms if isinstance(term, Matrix)]
        first = matrices[0]
        if (odd := next((term for term in terms if _shape(term) != first.shape), None)) is not None:
            cure = "Check the sizes." if isinstance(odd, Matrix) else "Multiply the number by I."
            raise Unreadable(f"This adds {_size(odd)} to {_size(first)}. {cure}", self._at)
        return Matrix(
            [_total([matrix[i, j] for matrix in matrices]) for j in range(first.width)]
            for i in range(first.height)
        )

    def _times(self, left: Evaluated, right: Evaluated) -> Evaluated:
        if not isinstance(left, Matrix):
            return _scaled(right, left) if isinstance(right, Matrix) else _bounded(left * right)
        if not isinstance(right, Matrix):
            return _scaled(left, right)
        if left.width != right.height:
            raise Unreadable(f"This multiplies {_size(left)} by {_size(right)}. Check the sizes.", self._at)
        if "power" in self.refuses and left.shape == right.shape and self._is_given(right) and left == right:
            raise _restated("A power of the matrix", self._at)
        product = (left @ right).map(_bounded)
        return product[0, 0] if product.shape == (1, 1) else product

    def _is_given(self, matrix: Matrix[Entry]) -> bool:
        return "A" in self.names and matrix == self.names["A"]

    def _power(self, base: Evaluated, exponent: Evaluated, at: int) -> Evaluated:
        if isinstance(exponent, Matrix):
            raise _restated("A matrix in an exponent", at)
        if not isinstance(base, Matrix):
            return self._elementary.power(base, exponent)
        constant = as_constant(exponent)
        n = None if constant is None else as_integer(constant)
        if n is None:
            raise _restated("This power of a matrix", at)
        if base.height != base.width:
            raise Unreadable(f"Only a square matrix has powers or an inverse, not {_size(base)}.", at)
        if n < 0 and "inverse" in self.refuses:
            raise _restated("The inverse of a matrix", at)
        if "power" in self.refuses and abs(n) >= (base.height if self._is_given(base) else 2):
            raise _restated("A power of a matrix", at)
        return base.power(n)

    def _call(self, name: str, arguments: list[Evaluated], at: int) -> Evaluated:
        first = arguments[0]
        if name == "diag":
            blocks = [as_matrix(a) for a in arguments]
            return self._checked(Matrix.block_diagonal(blocks), at)
        if name in ("zeros", "ones", "eye"):
            height, width = self._side(first, at), self._side(arguments[-1], at)
            filled = Matrix([[fmpq(int(name == "ones"))] * width] * height)
            return Matrix.identity(height) if name == "eye" else filled
        if name == "inv":
            return self._power(first, -ONE, at)
        if name == "det" and "det" in self.refuses:
            raise _restated("The determinant", at)
        if name == "trace" and "trace" in self.refuses:
            raise _restated("The trace", at)
        if (entries := _entries(arguments)) is not None:
            return first if name in ("transpose", "det", "trace") else self._elementary.apply(name, entries)
        matrix = as_matrix(first)
        if name == "transpose":
            return matrix.transpose()
        if name in ("re", "im", "conj"):
            return matrix.map(lambda entry: self._elementary.apply(name, [entry]))
        if name in ("det", "trace") and matrix.height == matrix.width:
            return matrix.determinant() if name == "det" else matrix.trace()
        raise _restated(f"{name}(…) of a matrix", at)

    def _grid(self, node: Grid) -> Evaluated:
        rows = [[self(cell) for cell in row] for row in node.rows]
        self._at = max(node.at, 0)
        plain = [entries for row in rows if (entries := _entries(row)) is not None]
        if len(plain) == len(rows) and len(set(map(len, rows))) == 1:
            return Matrix(plain)
        blocks = [[as_matrix(cell) for cell in row] for row in rows]
        if all(len({block.height for block in row}) == 1 for row in blocks):
            lines = [line for row in blocks for line in Matrix.beside(row).rows]
            if len(set(map(len, lines))) == 1:
                return self._checked(Matrix(lines), node.at)
        raise Unreadable("The parts of this matrix do not fit together. Put commas between entries.", node.at)

    def _checked(self, matrix: Matrix[Entry], at: int) -> Matrix[Entry]:
        if max(matrix.shape) > self.longest:
            raise PastLimit(f"This passes the limit of {MAX_SIZE}×{MAX_SIZE} for a matrix.", at)
        return matrix

    def _chain(self, node: Relation) -> Evaluated:
        """`2/6 = 1/3 ≈ 0.33` is its first side, provided that the others agree with it."""
        first, *others = (self(side) for side in node.sides)
        for other in others:
            if _shape(first) != _shape(other) or not all(map(_agrees, entries_of(first), entries_of(other))):
                raise Unreadable("The two sides of '=' differ. Give just the answer itself.", self._at)
        return first


def _agrees(exact: Entry, other: Entry) -> bool:
    if same(exact, other):
        return True
    return (
        is_number(exact) and is_number(other) and abs(to_complex(exact - other)) < abs(to_complex(exact)) / 20
    )
