"""Drawing systems with one letter, whose conditions have simple end points."""

from collections.abc import Callable, Mapping

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.krylov import krylov_matrix
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.scalars import ONE, Scalar
from ltigrade.algebra.numbers.symbolic import parameter
from ltigrade.algebra.regions.inequalities import has_sign
from ltigrade.algebra.regions.predicates import NONZERO, Predicate
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.regions.simplest import simplest
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.notation.express import express
from ltigrade.notation.tree import Name
from ltigrade.problems.quantities.eigenstructure.criteria import criterion
from ltigrade.problems.types.stability.conditions.diagonalizable import where_diagonalizable

_TRIES = 200
_Drawn = tuple[Mapping[str, object], Predicate]


class LetteredDraws:
    """Small whole numbers round a letter. The ends are then checked for being simple."""

    def __init__(self, system: DrawnSystem, draws: Draws, letter: str) -> None:
        self.draws, self.discrete, self.difficulty = draws, system.discrete, system.difficulty
        self.letters = Assumptions([letter])
        self.letter = parameter(letter, self.letters)
        self.order = system.size if system.asked("size") else None
        if self.order not in (None, 2, 3, 4):
            raise Redraw("It is drawn with 2 to 4 states.")
        self.size = self.order or (2 if system.difficulty == "easy" else 3)

    def _matrix(self, height: int, width: int, entries: tuple[int, ...]) -> list[list[Scalar]]:
        return [[fmpq(self.draws.choice(entries)) for _ in range(width)] for _ in range(height)]

    def stable(self) -> _Drawn:
        degree = {"easy": 2, "hard": 4}.get(self.difficulty, 3)
        degree = self.order or max(2, degree - self.discrete)
        if self.discrete:
            lower: list[Scalar] = [fmpq(self.draws.integer(-3, 3), 4) for _ in range(degree)]
        else:
            lower = [fmpq(self.draws.integer(-4 if n == 0 else 1, 7)) for n in range(degree)]
        lower[0] += self.letter
        if self.draws.choice((False, True)) or (degree == 2 and not self.discrete):
            lower[1] += self.letter * self.draws.choice((1, -1))
        p = Polynomial([*lower, ONE])
        variable = "z" if self.discrete else "s"
        given = {"A": companion(p)} if self.draws.choice((False, True)) else {"p": express(p, variable)}
        return given, criterion(p, self.discrete, Name(variable)).predicate(self.letters)

    def controllable(self) -> _Drawn:
        n, pick = self.size, self.draws.integer
        A, B = self._matrix(n, n, (-2, -1, 0, 0, 1, 1, 2)), self._matrix(n, 1, (0, 1, 1, 2, -1))
        if self.difficulty == "hard" or pick(0, 1):
            A[pick(0, n - 1)][pick(0, n - 1)] = self.letter
        else:
            B[pick(0, n - 1)][0] = self.letter
        determinant = krylov_matrix(Matrix(A), Matrix(B)).determinant()
        return {"A": Matrix(A), "B": Matrix(B)}, has_sign(determinant, NONZERO, self.letters)

    def observable(self) -> _Drawn:
        given, predicate = self.controllable()
        A, B = (matrix.transpose() for matrix in given.values() if isinstance(matrix, Matrix))
        return {"A": A, "C": B}, predicate

    def diagonalizable(self) -> _Drawn:
        """Triangular but for one entry at most, so that the eigenvalues can be found."""
        n, pick = self.size, self.draws.integer
        A = self._matrix(n, n, (-1, 0, 1, 1, 2, 3))
        kept = n == 2 or self.difficulty == "hard"
        A = [
            [x * (j >= i or (kept and (i, j) == (1, 0))) for j, x in enumerate(row)]
            for i, row in enumerate(A)
        ]
        place = pick(0, n - 1)
        A[place][place] = self.letter
        if n > 2:
            A[pick(0, 1)][2] += self.letter * pick(0, 1)
        return {"A": Matrix(A)}, where_diagonalizable(Matrix(A), self.letters)

    def with_simple_ends(self, attempt: Callable[[], _Drawn], fewest: int) -> Mapping[str, object]:
        for _ in range(_TRIES):
            given, predicate = attempt()
            ends = [b.level for b in simplest(Region(self.letters.names, predicate)).boundaries()]
            finest = 8 if self.discrete and fewest > 1 else 1
            is_simple = all(isinstance(x, fmpq) and x.q <= finest and abs(x) <= 40 for x in ends)
            if is_simple and fewest <= len(ends) <= 2:
                return given
        raise Redraw("No small numbers gave simple end points.")
