"""Small matrices whose entries are numbers or normal forms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import mul

from flint import fmpq, fmpq_mat

from ltigrade.algebra.limits import cost, spend
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, bounded, is_zero, reciprocal, same


def _dot(row: Sequence[Scalar], column: Sequence[Scalar]) -> Scalar:
    products = list(map(mul, row, column))
    signal = next((x for x in products if isinstance(x, ModeSum)), None)
    return sum(products[1:], products[0]) if signal is None else signal.total(products)


class Matrix:
    """Immutable. `@` is the matrix product and `*` scales. Indices count from 0."""

    __slots__ = ("_flint", "rows")

    def __init__(self, rows: Iterable[Iterable[Scalar]]) -> None:
        self.rows: tuple[tuple[Scalar, ...], ...] = tuple(map(tuple, rows))
        self._flint: tuple[fmpq_mat | None, int] | None = None

    @classmethod
    def of_integers(cls, rows: Iterable[Iterable[int]]) -> Matrix:
        return cls(map(fmpq, row) for row in rows)

    @classmethod
    def zeros(cls, height: int, width: int) -> Matrix:
        return cls([[ZERO] * width] * height)

    @classmethod
    def diagonal(cls, entries: Sequence[Scalar]) -> Matrix:
        return cls([x if i == j else ZERO for j in range(len(entries))] for i, x in enumerate(entries))

    @classmethod
    def identity(cls, size: int) -> Matrix:
        return cls.diagonal([ONE] * size)

    @classmethod
    def column_of(cls, entries: Iterable[Scalar]) -> Matrix:
        return cls([x] for x in entries)

    @classmethod
    def beside(cls, blocks: Iterable[Matrix]) -> Matrix:
        """Matrices or columns of one height, side by side."""
        return cls([x for row in rows for x in row] for rows in zip(*(b.rows for b in blocks), strict=True))

    @classmethod
    def block_diagonal(cls, blocks: Sequence[Matrix]) -> Matrix:
        width, before, rows = sum(b.width for b in blocks), 0, []
        for block in blocks:
            rows += [[ZERO] * before + [*row] + [ZERO] * (width - before - block.width) for row in block.rows]
            before += block.width
        return cls(rows)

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
    def entries(self) -> list[Scalar]:
        """Row after row."""
        return [x for row in self.rows for x in row]

    def __repr__(self) -> str:
        return f"Matrix({self.rows})"

    def __getitem__(self, place: tuple[int, int]) -> Scalar:
        return self.rows[place[0]][place[1]]

    def places(self) -> Iterator[tuple[int, int]]:
        return ((i, j) for i in range(self.height) for j in range(self.width))

    def columns(self) -> list[Matrix]:
        return [Matrix.column_of(column) for column in zip(*self.rows, strict=True)]

    def part(self, rows: Iterable[int], columns: Sequence[int]) -> Matrix:
        return Matrix([self.rows[i][j] for j in columns] for i in rows)

    def without(self, row: int, column: int) -> Matrix:
        return self.part(
            (i for i in range(self.height) if i != row), [j for j in range(self.width) if j != column]
        )

    def map(self, change: Callable[[Scalar], Scalar]) -> Matrix:
        return Matrix([map(change, row) for row in self.rows])

    def transpose(self) -> Matrix:
        return Matrix(zip(*self.rows, strict=True))

    def is_zero(self) -> bool:
        return all(map(is_zero, self.entries))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        return self.shape == other.shape and all(map(same, self.entries, other.entries))

    def is_triangular(self) -> bool:
        return any(
            all(is_zero(self[i, j]) for i, j in self.places() if (i - j) * side > 0) for side in (1, -1)
        )

    def is_diagonal(self) -> bool:
        return all(is_zero(self[i, j]) for i, j in self.places() if i != j)

    def is_symmetric(self) -> bool:
        return self == self.transpose()

    def diagonal_entries(self) -> list[Scalar]:
        return [self.rows[i][i] for i in range(min(self.shape))]

    def trace(self) -> Scalar:
        return sum(self.diagonal_entries(), ZERO)

    def __add__(self, other: Matrix) -> Matrix:
        spend(self.height * self.width)
        return Matrix(
            [a + b for a, b in zip(*rows, strict=True)] for rows in zip(self.rows, other.rows, strict=True)
        )

    def __neg__(self) -> Matrix:
        return self.map(lambda x: -x)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + -other

    def __mul__(self, factor: Scalar) -> Matrix:
        spend(self.height * self.width)
        return self.map(lambda x: x * factor)

    def _rational(self) -> fmpq_mat | None:
        """The same matrix in flint's own type, where it can hold it."""
        if self._flint is None:
            entries = self.entries
            if set(map(type, entries)) != {fmpq}:
                self._flint = None, 0
            else:
                size = max(map(fmpq.height_bits, entries))
                work = len(entries) * (1 if size < 200 else self.width * cost(size * self.width))
                self._flint = fmpq_mat(self.height, self.width, entries), work
        spend(self._flint[1])
        return self._flint[0]

    def __matmul__(self, other: Matrix) -> Matrix:
        if self.width != other.height:
            raise ValueError(f"cannot multiply {self.shape} by {other.shape}")
        if (left := self._rational()) is not None and (right := other._rational()) is not None:
            return Matrix((left * right).tolist())
        spend(2 * self.height * self.width * other.width)
        columns = list(zip(*other.rows, strict=True))
        return Matrix([[_dot(row, column) for column in columns] for row in self.rows])

    def shifted(self, value: Scalar) -> Matrix:
        """A - value·I."""
        return Matrix(
            [x - value if i == j else x for j, x in enumerate(row)] for i, row in enumerate(self.rows)
        )

    def power(self, n: int) -> Matrix:
        base, result = self if n >= 0 else self.inverse(), Matrix.identity(self.height)
        for digit in bin(abs(n))[2:]:
            result = result @ result if digit == "0" else result @ result @ base
            for x in result.entries:
                if not hasattr(x, "constant"):
                    bounded(x)
        return result

    def adjugate_series(self) -> tuple[Polynomial, list[Matrix]]:
        """det(sI - A), and the coefficients of adj(sI - A) from s⁰ up (Faddeev–LeVerrier)."""
        coefficients, adjugates = [ONE], [Matrix.identity(self.height)]
        for n in range(1, self.height + 1):
            product = self @ adjugates[-1]
            coefficients.append(product.trace() * fmpq(-1, n))
            adjugates.append(product.shifted(-coefficients[-1]))
        return Polynomial(reversed(coefficients)), adjugates[-2::-1]

    def characteristic(self) -> Polynomial:
        """det(λI - A)."""
        rational = self._rational()
        return self.adjugate_series()[0] if rational is None else Polynomial(rational.charpoly().coeffs())

    def determinant(self) -> Scalar:
        if (rational := self._rational()) is not None:
            return rational.det()
        if self.height > 3:
            return self.characteristic().coefficient(0) * (-1) ** self.height
        if self.height == 1:
            return self.rows[0][0]
        signed = [self.without(0, j).determinant() * (-1) ** j for j in range(self.width)]
        return _dot(self.rows[0], signed)

    def adjugate(self) -> Matrix:
        return self.adjugate_series()[1][0] * fmpq((-1) ** (self.height + 1))

    def inverse(self) -> Matrix:
        """Raises `ZeroDivisionError` if there is none."""
        if (rational := self._rational()) is not None:
            return Matrix(rational.inv().tolist())
        # Only the determinant is divided by, which a matrix of signals may allow where its entries do not.
        characteristic, adjugates = self.adjugate_series()
        scale = -reciprocal(characteristic.coefficient(0))
        return adjugates[0].map(lambda x: x * scale)

    def echelon(self) -> tuple[Matrix, list[int]]:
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

    def rank(self) -> int:
        return len(self.echelon()[1])

    def null_space(self) -> list[Matrix]:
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

    def solve(self, right: Matrix) -> Matrix | None:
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
