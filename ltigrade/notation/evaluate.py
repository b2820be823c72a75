"""Tree to value: a number, a normal form, or a matrix of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce

from flint import fmpq, fmpz

from ltigrade.algebra.domain import NUMERIC, Domain
from ltigrade.algebra.elementary import Elementary
from ltigrade.algebra.limits import MAX_SIZE, spend
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.rounded import Rounded
from ltigrade.algebra.scalars import IMAGINARY, ONE, Scalar, as_integer, bounded, same, to_complex
from ltigrade.algebra.values import as_constant, as_matrix, is_number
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


class Undefined(Unreadable):
    """A division by zero, or another place where a formula has no value."""


def _restated(what: str, at: int) -> Unreadable:
    return Unreadable(f"{what} is work that the question asks for. Work it out and give the result.", at)


def _size(value: Scalar) -> str:
    return f"a {value.height}×{value.width} matrix" if isinstance(value, Matrix) else "a number"


@dataclass
class Evaluator:
    """`names` holds the variable, the parameters and `A`. With `rounded`, decimals become `Rounded`."""

    names: Mapping[str, Scalar] = field(default_factory=dict)
    domain: Domain = NUMERIC
    rounded: bool = False
    discrete: bool = False
    refuses: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._elementary = Elementary(self.domain, self.discrete)
        self._known: dict[int, tuple[Node, Scalar]] = {}  # by identity, which holding the node keeps unique
        self._at = 0  # the last place seen, for a node that has none of its own

    def __call__(self, node: Node) -> Scalar:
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
            return self._sum([self(term) for term in node.terms])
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

    def _operation(self, node: Call | Power | Quotient) -> Scalar:
        at = node.at if node.at >= 0 else self._at
        try:
            if isinstance(node, Call):
                return self._call(node.name, [self(argument) for argument in node.arguments], at)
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

    def _number(self, node: Number) -> Scalar:
        text = node.text
        if text.isdigit():
            return fmpq(int(text) if len(text) < 100 else fmpz(text))
        mantissa, _, exponent = text.partition("e")
        whole, _, decimals = mantissa.partition(".")
        unit = fmpq(10) ** (int(exponent or 0) - len(decimals))
        value = bounded(fmpz(whole + decimals) * unit)
        return Rounded.typed(value, unit) if self.rounded else value

    def _name(self, node: Name) -> Scalar:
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
    def _side(value: Scalar, at: int) -> int:
        side = as_integer(value) if is_number(value) else None
        if side is None or not 1 <= side <= MAX_SIZE:
            raise PastLimit(f"The size of a matrix is a whole number from 1 to {MAX_SIZE}.", at)
        return side

    def _sum(self, terms: list[Scalar]) -> Scalar:
        for term in terms:
            if isinstance(term, Matrix):
                if (odd := next((t for t in terms if _size(t) != _size(term)), None)) is not None:
                    cure = "Check the sizes." if isinstance(odd, Matrix) else "Multiply the number by I."
                    raise Unreadable(f"This adds {_size(odd)} to {_size(term)}. {cure}", self._at)
                return Matrix(
                    [self._sum([t[i, j] for t in terms]) for j in range(term.width)]
                    for i in range(term.height)
                )
        family = next((term for term in terms if isinstance(term, ModeSum)), None)
        if family is not None:
            return family.total(terms)
        return reduce(lambda a, b: bounded(a + b) if is_number(a) and is_number(b) else a + b, terms)

    def _times(self, left: Scalar, right: Scalar) -> Scalar:
        if type(left) is not Matrix and type(right) is not Matrix:
            product = left * right
            return bounded(product) if is_number(product) else product
        if type(left) is not Matrix or type(right) is not Matrix:
            matrix, factor = (left, right) if type(left) is Matrix else (right, left)
            spend(matrix.height * matrix.width)
            return matrix.map(lambda entry: self._times(entry, factor))
        if left.width != right.height:
            raise Unreadable(f"This multiplies {_size(left)} by {_size(right)}. Check the sizes.", self._at)
        if "power" in self.refuses and left.shape == right.shape and self._is_given(right) and left == right:
            raise _restated("A power of the matrix", self._at)
        return self._plain((left @ right).map(lambda entry: bounded(entry) if is_number(entry) else entry))

    def _is_given(self, matrix: Matrix) -> bool:
        return "A" in self.names and matrix == self.names["A"]

    @staticmethod
    def _plain(matrix: Matrix) -> Scalar:
        return matrix[0, 0] if matrix.shape == (1, 1) else matrix

    def _power(self, base: Scalar, exponent: Scalar, at: int) -> Scalar:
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

    def _call(self, name: str, arguments: list[Scalar], at: int) -> Scalar:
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
        if not any(isinstance(argument, Matrix) for argument in arguments):
            scalar = name in ("transpose", "det", "trace")
            return first if scalar else self._elementary.apply(name, arguments)
        if name == "transpose":
            return first.transpose()
        if name in ("re", "im", "conj"):
            return first.map(lambda entry: self._elementary.apply(name, [entry]))
        if name in ("det", "trace") and first.height == first.width:
            return first.determinant() if name == "det" else first.trace()
        raise _restated(f"{name}(…) of a matrix", at)

    def _grid(self, node: Grid) -> Scalar:
        rows = [[self(cell) for cell in row] for row in node.rows]
        self._at = max(node.at, 0)
        if not any(type(cell) is Matrix for row in rows for cell in row):
            return Matrix(rows)
        blocks = [[as_matrix(cell) for cell in row] for row in rows]
        if all(len({block.height for block in row}) == 1 for row in blocks):
            lines = [line for row in blocks for line in Matrix.beside(row).rows]
            if len(set(map(len, lines))) == 1:
                return self._checked(Matrix(lines), node.at)
        raise Unreadable("The parts of this matrix do not fit together. Put commas between entries.", node.at)

    @staticmethod
    def _checked(matrix: Matrix, at: int) -> Matrix:
        if max(matrix.shape) > MAX_SIZE:
            raise PastLimit(f"This passes the limit of {MAX_SIZE}×{MAX_SIZE} for a matrix.", at)
        return matrix

    def _chain(self, node: Relation) -> Scalar:
        """`2/6 = 1/3 ≈ 0.33` is its first side, provided that the others agree with it."""
        first, *others = (self(side) for side in node.sides)
        for other in others:
            pair = [x.entries if isinstance(x, Matrix) else [x] for x in (first, other)]
            if _size(first) != _size(other) or not all(map(_agrees, *pair)):
                raise Unreadable("The two sides of '=' differ. Give just the answer itself.", self._at)
        return first


def _agrees(exact: Scalar, other: Scalar) -> bool:
    if same(exact, other):
        return True
    return (
        is_number(exact) and is_number(other) and abs(to_complex(exact - other)) < abs(to_complex(exact)) / 20
    )
