"""Whether a formula with free constants gives all the solutions that the key does, and no others."""

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import Scalar, is_zero, same, to_complex
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Finding, Mark
from ltigrade.grading.rounding.vectors import independent, is_rounded
from ltigrade.notation.message import Message
from ltigrade.problems.types.responses.trial_solutions import Terms, terms_in

_NO_SOLUTION = (
    "With every constant 0, your formula {zero?is 0, which does not solve the equation with its input|does "
    "not solve the equation}. Put it into both sides."
)
_NOT_FREE = (
    "What each constant multiplies must solve the equation{forced? without its input}, and {several?not all "
    "of yours do|yours does not}. Put it into both sides."
)
_TOO_FEW = (
    "Your formula gives solutions, but not all of them. That takes {due} independent {due#one|ones}, each "
    "with a free constant, and you have {found}."
)


class SolutionSpace:
    """The first column of `key`, plus any combination of the others."""

    def __init__(self, key: Matrix[ModeSum], compare: Comparer) -> None:
        self.particular, *self.basis = key.columns()
        self.compare = compare
        self.terms = terms_in(key.columns())
        self.rates = [rate for rate, _ in self.terms if rate is not None]

    def _stands_for(self, typed: Scalar, rate: Scalar) -> bool:
        if self.compare.tolerance is None:
            return same(typed, rate)
        nearest = min(self.rates, key=lambda true: abs(to_complex(spelled(typed) - true)))
        return nearest is rate and self.compare.mark_unordered([typed], [rate]).correct

    def _stacked(self, column: Matrix[ModeSum]) -> Matrix:
        return Matrix(
            row for terms in self.terms for row in terms.coefficients(column, self._stands_for).rows
        )

    def _has_known_terms(self, x: ModeSum) -> bool:
        last = next((count for rate, count in self.terms if rate is None), 0)
        return (
            not x.delayed
            and all(is_zero(c) or to_complex(time).real < last for time, _, c in x.impulses)
            and all(
                is_zero(c)
                or any(r is not None and n < count and self._stands_for(rate, r) for r, count in self.terms)
                for rate, n, c in x.terms
            )
        )

    def _is_rounding(self, terms: Terms, column: Matrix[ModeSum], offset: Matrix[ModeSum]) -> bool:
        spanning = Matrix.beside(map(terms.coefficients, self.basis))
        if not (normals := spanning.transpose().null_space()):
            return True
        conditions, shift = Matrix.beside(normals).transpose(), terms.coefficients(offset)
        typed = terms.coefficients(column, self._stands_for)
        if spanning.is_zero():
            return self.compare.equal(typed, shift)
        return self.compare.solves(conditions, typed, None if shift.is_zero() else conditions @ shift)

    def holds(self, column: Matrix[ModeSum], free: bool) -> bool:
        """Whether it is a solution: with `free`, of the equation without its input."""
        offset = self.particular * 0 if free else self.particular
        if not all(map(self._has_known_terms, column.entries)):
            return False
        if is_rounded(typed := self._stacked(column)):
            return all(self._is_rounding(terms, column, offset) for terms in self.terms)
        return Matrix.beside(map(self._stacked, self.basis)).solve(typed - self._stacked(offset)) is not None

    def _rank(self, columns: list[Matrix[ModeSum]]) -> int:
        vectors, kept = list(map(self._stacked, columns)), list[Matrix]()
        tolerance = self.compare.tolerance if any(map(is_rounded, vectors)) else None
        for vector in vectors:
            if independent(trial := [*kept, vector.map(spelled)], tolerance):
                kept = trial
        return len(kept)

    def mark(self, typed: Matrix[ModeSum]) -> Mark:
        particular, *columns = typed.columns()
        forced, due = not self.particular.is_zero(), len(self.basis)
        solves = [self.holds(column, free=True) for column in columns]
        found = self._rank([column for column, ok in zip(columns, solves, strict=True) if ok])
        starts = self.holds(particular, free=False)
        if starts and all(solves) and found >= due:
            return RIGHT
        if not all(solves):
            finding = Finding(Message(_NOT_FREE, several=len(solves) > 1, forced=forced))
        elif found < due and starts:
            finding = Finding(Message(_TOO_FEW, due=due, found=found), "solutions_missing")
        else:
            finding = Finding(Message(_NO_SOLUTION, zero=particular.is_zero()))
        share = (found + (starts and forced)) / (max(due, len(columns)) + (forced or not starts))
        return Mark(False, share, share, findings=(finding,))
