"""Small matrices whose entries are numbers or normal forms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import chain, starmap
from operator import add, mul
from typing import TYPE_CHECKING, Generic, cast, overload

from flint import fmpq, fmpq_mat

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.limits import cost, spend
from ltigrade.algebra.numbers.scalars import ONE, ZERO, AnyEntry, Scalar, bounded, is_zero, reciprocal, same

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    from ltigrade.algebra.forms.rational import Rational
    from ltigrade.algebra.values import Entry

    E = TypeVar("E", bound=Entry, covariant=True, default=Scalar)
else:  # `typing` has no defaults before Python 3.13
    from typing import TypeVar

    E = TypeVar("E", covariant=True)


def _dot(row: Sequence[AnyEntry], column: Sequence[AnyEntry]) -> AnyEntry:
    products: list[AnyEntry] = list(map(mul, row, column))
    for x in products:
        if isinstance(x, ModeSum):
            return x.total(products)  # collects like terms once
    return reduce(add, products)


def _alternating(n: int) -> fmpq:
    return -ONE if n % 2 else ONE


class Matrix(Generic[E]):
    """Immutable. `@` is the matrix product and `*` scales. Indices count from 0.

    A bare `Matrix` holds numbers. Combined with a matrix of normal forms, it gives one of those.
    """

    __slots__ = ("_flint", "rows")

    @overload
    def __init__(self: Matrix, rows: Iterable[Iterable[Scalar]]) -> None: ...
    @overload
    def __init__(self, rows: Iterable[Iterable[E]]) -> None: ...
    def __init__(self, rows: Iterable[Iterable[E]]) -> None:  # type: ignore[misc]  # E is Scalar in the first
        self.rows: tuple[tuple[E, ...], ...] = tuple(map(tuple, rows))
        self._flint: tuple[fmpq_mat | None, int] | None = None

    @staticmethod
    def of_integers(rows: Iterable[Iterable[int]]) -> Matrix:
        return Matrix(map(fmpq, row) for row in rows)

    @staticmethod
    def zeros(height: int, width: int) -> Matrix:
        return Matrix([[ZERO] * width] * height)

    @staticmethod
    def diagonal(entries: Sequence[AnyEntry]) -> Matrix[AnyEntry | Scalar]:
        return Matrix([x if i == j else ZERO for j in range(len(entries))] for i, x in enumerate(entries))

    @staticmethod
    @cache
    def identity(size: int) -> Matrix:
        return Matrix.diagonal([ONE] * size)

    @staticmethod
    def column_of(entries: Iterable[AnyEntry]) -> Matrix[AnyEntry]:
        return Matrix(zip(entries))

    @staticmethod
    def beside(blocks: Iterable[Matrix[AnyEntry]]) -> Matrix[AnyEntry]:
        """Matrices or columns of one height, side by side."""
        return Matrix(chain(*rows) for rows in zip(*(block.rows for block in blocks), strict=True))

    @staticmethod
    def block_diagonal(blocks: Sequence[Matrix[E]]) -> Matrix[E | Scalar]:
        width, before = sum(block.width for block in blocks), 0
        rows: list[list[E | Scalar]] = []
        for block in blocks:
            after = width - before - block.width
            rows += [[*[ZERO] * before, *line, *[ZERO] * after] for line in block.rows]
            before += block.width
        return Matrix(rows)

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @property
    def entries(self) -> list[E]:
        """Row after row."""
        return list(chain(*self.rows))

    def __repr__(self) -> str:
        return f"Matrix({self.rows})"

    def __getitem__(self, place: tuple[int, int]) -> E:
        return self.rows[place[0]][place[1]]

    def places(self) -> Iterator[tuple[int, int]]:
        return ((i, j) for i in range(self.height) for j in range(self.width))

    def columns(self) -> list[Matrix[E]]:
        return [Matrix(zip(column)) for column in zip(*self.rows, strict=True)]

    def part(self, rows: Iterable[int], columns: Sequence[int]) -> Matrix[E]:
        return Matrix([self.rows[i][j] for j in columns] for i in rows)

    def without(self, row: int, column: int) -> Matrix[E]:
        return self.part(
            (i for i in range(self.height) if i != row), [j for j in range(self.width) if j != column]
        )

    def map(self, change: Callable[[E], AnyEntry]) -> Matrix[AnyEntry]:
        return Matrix([map(change, row) for row in self.rows])

    def transpose(self) -> Matrix[E]:
        return Matrix(zip(*self.rows, strict=True))

    def is_zero(self) -> bool:
        return all(map(is_zero, self.entries))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        return self.shape == other.shape and all(map(same, self.entries, other.entries))

    def is_rational(self) -> bool:
        """Whether it holds only whole numbers and fractions."""
        return all(type(x) is fmpq for x in self.entries)

    def is_triangular(self) -> bool:
        return any(
            all(is_zero(self[i, j]) for i, j in self.places() if (i - j) * side > 0) for side in (1, -1)
        )

    def is_diagonal(self) -> bool:
        return all(is_zero(self[i, j]) for i, j in self.places() if i != j)

    def is_symmetric(self) -> bool:
        return self == self.transpose()

    def diagonal_entries(self) -> list[E]:
        return [self.rows[i][i] for i in range(min(self.shape))]

    def trace(self: Matrix[AnyEntry]) -> AnyEntry:
        return reduce(add, self.diagonal_entries())

    @overload
    def __add__(self: Matrix, other: Matrix[AnyEntry]) -> Matrix[AnyEntry]: ...
    @overload
    def __add__(self: Matrix[AnyEntry], other: Matrix[AnyEntry | Scalar]) -> Matrix[AnyEntry]: ...
    def __add__(self: Matrix[Entry], other: Matrix[Entry]) -> Matrix[Entry]:
        spend(self.height * self.width)
        return Matrix(
            [starmap(add, zip(*rows, strict=True)) for rows in zip(self.rows, other.rows, strict=True)]
        )

    def __neg__(self: Matrix[AnyEntry]) -> Matrix[AnyEntry]:
        return self.map(lambda x: -x)

    @overload
    def __sub__(self: Matrix, other: Matrix[AnyEntry]) -> Matrix[AnyEntry]: ...
    @overload
    def __sub__(self: Matrix[AnyEntry], other: Matrix[AnyEntry | Scalar]) -> Matrix[AnyEntry]: ...
    def __sub__(self: Matrix[Entry], other: Matrix[Entry]) -> Matrix[Entry]:
        return self + -other

    @overload
    def __mul__(self: Matrix[AnyEntry], factor: Scalar | int) -> Matrix[AnyEntry]: ...
    @overload
    def __mul__(self: Matrix[Scalar | ModeSum], factor: ModeSum) -> Matrix[ModeSum]: ...
    @overload
    def __mul__(self: Matrix[Scalar | Rational], factor: Rational) -> Matrix[Rational]: ...
    @overload
    def __mul__(self, factor: Entry) -> Matrix[Entry]: ...
    def __mul__(self: Matrix[Entry], factor: Entry | int) -> Matrix[Entry]:
        spend(self.height * self.width)
        return self.map(lambda x: x * factor)

    def _rational(self: Matrix[Entry]) -> fmpq_mat | None:
        """The same matrix in flint's own type, where it can hold it."""
        if self._flint is None:
            entries = cast("list[fmpq]", self.entries)
            if set(map(type, entries)) == {fmpq}:
                (height, width), size = self.shape, max(map(fmpq.height_bits, entries))
                work = len(entries) * (1 if size < 200 else width * cost(size * width))
                self._flint = fmpq_mat(height, width, entries), work
            else:
                self._flint = None, 0
        spend(self._flint[1])
        return self._flint[0]

    @overload
    def __matmul__(self: Matrix, other: Matrix[AnyEntry]) -> Matrix[AnyEntry]: ...
    @overload
    def __matmul__(self: Matrix[AnyEntry], other: Matrix[AnyEntry | Scalar]) -> Matrix[AnyEntry]: ...
    def __matmul__(self: Matrix[Entry], other: Matrix[Entry]) -> Matrix[Entry]:
        if self.width != other.height:
            raise ValueError(f"cannot multiply {self.shape} by {other.shape}")
        if (left := self._rational()) is not None and (right := other._rational()) is not None:
            return Matrix((left * right).tolist())
        spend(2 * self.height * self.width * other.width)
        columns = list(zip(*other.rows, strict=True))
        return Matrix([[_dot(row, column) for column in columns] for row in self.rows])

    def shifted(self: Matrix[AnyEntry], value: AnyEntry | Scalar | int) -> Matrix[AnyEntry]:
        """A - value·I."""
        return Matrix(
            [x - value if i == j else x for j, x in enumerate(row)] for i, row in enumerate(self.rows)
        )

    def power(self: Matrix[AnyEntry], n: int) -> Matrix[AnyEntry | Scalar]:
        base = self if n >= 0 else self.inverse()
        result: Matrix[AnyEntry | Scalar] = Matrix.identity(self.height)
        for digit in bin(abs(n))[2:]:
            result = result @ result if digit == "0" else result @ result @ base
            for x in result.entries:
                if isinstance(x, Scalar):
                    bounded(x)
        return result

    def _leverrier(self: Matrix[AnyEntry]) -> tuple[list[AnyEntry], list[Matrix[AnyEntry | Scalar]]]:
        """The coefficients of det(sI - A), but for its leading 1, and those of adj(sI - A), from s⁰ up."""
        coefficients: list[AnyEntry] = []
        adjugates: list[Matrix[AnyEntry | Scalar]] = [Matrix.identity(self.height)]
        for n in range(1, self.height + 1):
            product = self @ adjugates[-1]
            coefficients.append(product.trace() * fmpq(-1, n))
            adjugates.append(product.shifted(-coefficients[-1]))
        return coefficients[::-1], adjugates[-2::-1]

    def adjugate_series(self: Matrix) -> tuple[Polynomial, list[Matrix]]:
        """det(sI - A), and the coefficients of adj(sI - A) from s⁰ up (Faddeev–LeVerrier)."""
        coefficients, adjugates = self._leverrier()
        return Polynomial([*coefficients, ONE]), adjugates

    def characteristic(self: Matrix) -> Polynomial:
        """det(λI - A)."""
        rational = self._rational()
        return self.adjugate_series()[0] if rational is None else Polynomial(rational.charpoly().coeffs())

    def determinant(self: Matrix[AnyEntry]) -> AnyEntry:
        if (rational := self._rational()) is not None:
            return rational.det()  # type: ignore[return-value]  # only numbers come here
        if self.height > 3:
            return self._leverrier()[0][0] * _alternating(self.height)
        if self.height == 1:
            return self.rows[0][0]
        signed = [self.without(0, j).determinant() * _alternating(j) for j in range(self.width)]
        return _dot(self.rows[0], signed)

    def adjugate(self: Matrix[AnyEntry]) -> Matrix[AnyEntry | Scalar]:
        return self._leverrier()[1][0] * _alternating(self.height + 1)

    def inverse(self: Matrix[AnyEntry]) -> Matrix[AnyEntry]:
        """Raises `ZeroDivisionError` if there is none."""
        if (rational := self._rational()) is not None:
            return Matrix(rational.inv().tolist())  # type: ignore[return-value]  # only numbers come here
        # Only the determinant is divided by, which a matrix of signals may allow where its entries do not.
        coefficients, adjugates = self._leverrier()
        scale = -reciprocal(coefficients[0])
        return adjugates[0].map(lambda x: x * scale)

    def echelon(self: Matrix) -> tuple[Matrix, list[int]]:
        """The reduced row echelon form, and its pivot columns."""
        if (rational := self._rational()) is not None:
            reduced, rank = rational.rref()
            table = reduced.tolist()
            return Matrix(table), [next(j for j, x in enumerate(row) if x) for row in table[:rank]]
        rows = [list(row) for row in self.rows]
        pivots: list[int] = []
        for j in range(self.width):
            top = len(pivots)
            found = next((i for i in range(top, self.height) if not is_zero(rows[i][j])), None)
            if found is None:
                for row in rows[top:]:
                    row[j] = ZERO
                continue
            spend(self.height * self.width)
            rows[top], rows[found] = rows[found], rows[top]
            scale = reciprocal(rows[top][j])
            rows[top] = [bounded(x * scale) for x in rows[top]]
            for i, row in enumerate(rows):
                if i != top and not is_zero(factor := row[j]):
                    rows[i] = [x - factor * y for x, y in zip(row, rows[top], strict=True)]
                rows[i][j] = ONE if i == top else ZERO
            pivots.append(j)
        return Matrix(rows), pivots

    def rank(self: Matrix) -> int:
        return len(self.echelon()[1])

    def null_space(self: Matrix) -> list[Matrix]:
        """A basis with one column for each free variable, which is 1 there and 0 in the others."""
        reduced, pivots = self.echelon()
        return [
            Matrix.column_of(
                -reduced[pivots.index(j), free] if j in pivots else ONE if j == free else ZERO
                for j in range(self.width)
            )
            for free in range(self.width)
            if free not in pivots
        ]

    def solve(self: Matrix, right: Matrix) -> Matrix | None:
        """An X with AX = right, its free variables 0, or None if there is none."""
        reduced, pivots = Matrix.beside([self, right]).echelon()
        if pivots and pivots[-1] >= self.width:
            return None
        return Matrix(
            reduced.rows[pivots.index(j)][self.width :] if j in pivots else [ZERO] * right.width
            for j in range(self.width)
        )


def companion(polynomial: Polynomial) -> Matrix:
    """Ones above the diagonal, and the negated coefficients of the monic polynomial in the last row."""
    shifts = Matrix.identity(polynomial.degree).rows[1:]
    return Matrix([*shifts, [-c for c in polynomial.monic().coefficients[:-1]]])


def rank_of(vectors: Sequence[Matrix]) -> int:
    return Matrix.beside(vectors).rank() if vectors else 0
