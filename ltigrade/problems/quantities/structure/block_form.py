"""The block form of a Kalman decomposition, and judging any T and Â that claim to give it."""

from functools import cached_property
from itertools import product
from typing import NamedTuple

from flint import fmpq

from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.jordan import tidy
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import reach, spelled
from ltigrade.algebra.numbers.scalars import ZERO, is_zero
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Finding, Mark, wrong
from ltigrade.grading.rounding.tolerance import Scale, size
from ltigrade.grading.rounding.vectors import independent, is_rounded, nearest_solution
from ltigrade.notation.message import Message

OTHER_WAY_ROUND = Finding(
    "You have changed coordinates the other way round: {T} and its inverse are exchanged.",
    "inverse_swapped",
    0.5,
)
_COMBINATIONS = 3  # of the solutions of AT = TÂ. If one of them is invertible, nearly all are


class Kind(NamedTuple):
    """Of a new state."""

    controllable: bool
    observable: bool


def _normals(vectors: list[Matrix], n: int) -> list[Matrix]:
    return Matrix.beside(vectors).transpose().null_space() if vectors else Matrix.identity(n).columns()


def _rows(vectors: list[Matrix], n: int) -> Matrix:
    return Matrix.beside(vectors).transpose() if vectors else Matrix.zeros(1, n)


class BlockForm:
    """`reached` and `unseen` are bases of the two subspaces, or None without B or C.

    With `inverted`, T is that of z = Tx.
    """

    def __init__(
        self, A: Matrix, reached: list[Matrix] | None, unseen: list[Matrix] | None, inverted: bool
    ) -> None:
        self.A, self.inverted, self.has_both = A, inverted, reached is not None and unseen is not None
        self.n = n = A.height
        self.reached = reached = Matrix.identity(n).columns() if reached is None else reached
        self.unseen = unseen = unseen or []
        self._outside = _normals(reached, n), _normals(unseen, n)
        self.intersection = [tidy(v) for v in self._conditions(Kind(True, False), False).null_space()]
        shared = len(self.intersection)
        self._counts = {
            Kind(True, True): len(reached) - shared,
            Kind(True, False): shared,
            Kind(False, True): n - len(reached) - len(unseen) + shared,
            Kind(False, False): len(unseen) - shared,
        }
        self.order_hint = Message(
            "The parts are in the wrong order: put the {B?controllable|observable} one first.",
            B=len(reached) < n,
        )

    def _states(self, blocks: tuple[Kind, ...]) -> tuple[Kind, ...]:
        return tuple(kind for kind in blocks for _ in range(self._counts[kind]))

    @cached_property
    def orders(self) -> list[tuple[Kind, ...]]:
        """The kinds of the new states, in each order that textbooks use. The first is the key's."""
        co, c, o, neither = self._counts
        halves = (
            [[(co, c), (c, co)], [(o, neither), (neither, o)]],
            [[(co, o), (o, co)], [(c, neither), (neither, c)]],
        )
        found = [self._states(first + second) for split in halves for first, second in product(*split)]
        return list(dict.fromkeys(found if self.has_both else found[:1]))

    def zeros(self, kinds: tuple[Kind, ...]) -> list[tuple[int, int]]:
        """No controllable state drives an uncontrollable one, and no unobservable state an observable one."""
        return [
            (i, j)
            for (i, driven), (j, driving) in product(enumerate(kinds), repeat=2)
            if driving.controllable > driven.controllable or driven.observable > driving.observable
        ]

    def _conditions(self, kind: Kind, inverted: bool) -> Matrix:
        """It takes to zero just the columns of T, or the rows of an inverted T, that may be of this kind."""
        if inverted:
            return _rows(self.reached * (not kind.controllable) + self.unseen * kind.observable, self.n)
        return _rows(self._outside[0] * kind.controllable + self._outside[1] * (not kind.observable), self.n)

    def _nearest(
        self, T: Matrix, kinds: tuple[Kind, ...], inverted: bool, compare: Comparer
    ) -> list[Matrix | None]:
        lines = (T.transpose() if inverted else T).columns()
        return [
            nearest_solution(self._conditions(kind, inverted), line, None, compare.tolerance)
            for kind, line in zip(kinds, lines, strict=True)
        ]

    def _fit(self, T: Matrix, inverted: bool, compare: Comparer) -> tuple[tuple[Kind, ...], Matrix] | None:
        """The order that T has, and the exact basis for which it stands."""
        for trial, kinds in product((Comparer(), compare)[: 1 + is_rounded(T)], self.orders):
            lines = [line for line in self._nearest(T, kinds, inverted, trial) if line is not None]
            if len(lines) == self.n and independent(lines, trial.tolerance):
                exact = Matrix.beside(lines)
                return kinds, exact.transpose().inverse() if inverted else exact
        return None

    def mark_basis(self, T: Matrix, compare: Comparer) -> Mark:
        inverted = self.inverted
        if self._fit(T, inverted, compare):
            return RIGHT
        if is_zero(T.map(spelled).determinant()):
            return wrong("{T} is not invertible, so it is no change of coordinates.", "dependent_vectors")
        backwards = Matrix(T.rows[::-1]) if inverted else Matrix(row[::-1] for row in T.rows)
        across = Message("The vectors belong in the {rows?rows|columns} of {T}.", rows=inverted)
        for other, turned, finding in (
            (T, not inverted, OTHER_WAY_ROUND),
            (backwards, inverted, Finding(self.order_hint, "wrong_order", 0.5)),
            (T.transpose(), inverted, Finding(across, "transposed", 0.4)),
        ):
            if self._fit(other, turned, compare):
                return Mark(False, findings=(finding,))
        kinds = self.orders[0]
        nearest = self._nearest(T, kinds, inverted, compare)
        if all(line is not None for line in nearest):
            return wrong(
                "{T} is so near to singular that its rounded entries do not settle it.", "dependent_vectors"
            )
        at = next(j for j, line in enumerate(nearest) if line is None)
        hint = (
            "{many?{T} does not give the block form: check which of its vectors lie in which subspace|"
            "{rows?Row {n} of {T} must be perpendicular to|Column {n} of {T} must lie in} the "
            "{B?controllable|unobservable} subspace, and does not}."
        )
        return wrong(Message(hint, many=self.has_both, rows=inverted, n=at + 1, B=len(self.reached) < self.n))

    def mark_matrix(self, new: Matrix, T: Matrix | None, key: Matrix, compare: Comparer) -> Mark:
        """Â must go with a right T. Beside a wrong one or none, it is right if it goes with some right T."""
        if T is not None and (fit := self._fit(T, self.inverted, compare)):
            kinds, basis = fit
            mark = compare.mark(new, basis.inverse() @ self.A @ basis)
            if mark.correct or self._is_rounded_with(new, T, kinds, compare):
                return RIGHT
            if compare.equal(new, basis @ self.A @ basis.inverse()):
                return Mark(False, findings=(OTHER_WAY_ROUND,))
            return mark
        if any(self._has_a_basis(new, kinds, key, compare) for kinds in self.orders):
            return RIGHT
        if any(all(is_zero(spelled(new[at])) for at in self.zeros(kinds)) for kinds in self.orders):
            return wrong("Your new A has its zeros in place, but no change of coordinates gives its blocks.")
        return wrong("Your new A lacks the block of zeros that parts its states.")

    def _cleared(self, new: Matrix, kinds: tuple[Kind, ...], compare: Comparer) -> Matrix | None:
        """With true zeros in its zero blocks, if what stands there is no more than rounding leaves."""
        zeros, tolerance = self.zeros(kinds), compare.tolerance
        allowed = tolerance.allowed(Scale.of(new.entries).largest) / 10 if tolerance else 0
        if not all(is_zero(new[at]) or size(new[at]) < allowed for at in zeros):
            return None
        return Matrix([ZERO if (i, j) in zeros else new[i, j] for j in range(self.n)] for i in range(self.n))

    def _is_rounded_with(self, new: Matrix, T: Matrix, kinds: tuple[Kind, ...], compare: Comparer) -> bool:
        """Rounding T moves a small entry of Â by far more than its own last digit, so AT = TÂ is the test."""
        if not is_rounded(T) or (cleared := self._cleared(new, kinds, compare)) is None:
            return False
        defect = T @ self.A - cleared @ T if self.inverted else self.A @ T - T @ cleared
        return all(is_zero(x) or size(spelled(x)) < reach(x) for x in defect.entries)

    def _has_a_basis(self, new: Matrix, kinds: tuple[Kind, ...], key: Matrix, compare: Comparer) -> bool:
        if (cleared := self._cleared(new, kinds, compare)) is None:
            return False
        if is_rounded(cleared):  # rounding hides all but the eigenvalues of each block

            def polynomials(matrix: Matrix, order: tuple[Kind, ...]) -> list[Rational]:
                blocks = ([j for j, kind in enumerate(order) if kind == own] for own in self._counts)
                return [Rational(matrix.part(states, states).characteristic()) for states in blocks if states]

            pairs = zip(polynomials(cleared, kinds), polynomials(key, self.orders[0]), strict=True)
            if all(compare.equal(*pair) for pair in pairs):
                return True
        n, exact = self.n, cleared.map(spelled)
        places = list(product(range(n), repeat=2))  # (column, row) of the unknown T
        rows = [
            [(self.A[i, k] if c == d else ZERO) - (exact[d, c] if i == k else ZERO) for d, k in places]
            for c, i in places
        ]
        for c, kind in enumerate(kinds):
            rows += [
                [row[k] if c == d else ZERO for d, k in places] for row in self._conditions(kind, False).rows
            ]
        if not (solutions := Matrix(rows).null_space()):
            return False
        for trial in range(_COMBINATIONS):
            weights = Matrix.column_of(
                fmpq(pow(7 + trial, 3 + j * j, 1_000_003)) for j in range(len(solutions))
            )
            flat = (Matrix.beside(solutions) @ weights).entries
            if Matrix(flat[c * n : (c + 1) * n] for c in range(n)).rank() == n:
                return True
        return False
