"""A solution of Ax = b."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from ltigrade.algebra.linear.jordan import tidy
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, is_zero, reciprocal, same
from ltigrade.algebra.values import Value
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import worst_place
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Quotient
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.core.denial import Denial
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.elimination.inversion import adjugate_steps
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Step
from ltigrade.problems.solutions.writing import (
    chain,
    combination,
    dimensions,
    equation,
    in_lines,
    indexed,
    total,
    written,
)
from ltigrade.problems.types.linear_algebra.inverse import Inverse
from ltigrade.problems.types.linear_algebra.lu import Factors, has_regular_factors
from ltigrade.problems.types.linear_algebra.matrices import ANY_SHAPE, PLAIN, regular_matrix

_HOW = {
    "gauss_jordan": Message("by Gauss–Jordan elimination"),
    "lu": Message("by LU factorization"),
    "adjugate": Message("with the adjugate of $A$"),
}


class ForwardSolution(SystemQuantity[Matrix]):
    """The y of Ly = b."""

    def read_givens(self) -> None:
        if not has_regular_factors(self.A):
            raise InputError("Substitution needs a square A with regular factors.")

    def field(self) -> Field:
        return Field("matrix", Name("y"), shape=(self.A.height, 1), labels=("c", "d", "w"))

    @rule(Factors)
    def _downwards(self) -> Matrix:
        return self[Factors].value["L"].inverse() @ self.given.matrix("b")

    def converted(self, field: str, value: Value) -> Value | None:
        return self[Factors].converted("U", value)


class Unknowns(SystemQuantity[Matrix]):
    methods = tuple(_HOW)

    def read_givens(self) -> None:
        self.b = self.given.matrix("b")
        if self.b.height != self.A.height:
            raise InputError(
                f"A is {dimensions(self.A)}, but b has length {self.b.height}. Give b one entry for each row."
            )
        self.unique = self.A.rank() == self.A.width

    def field(self) -> Field:
        return Field("matrix", Name("x"), shape=(self.A.width, 1), refuses=("inverse",), denial="no solution")

    @cached_property
    def x(self) -> Matrix:
        if (solution := self.A.solve(self.b)) is None:
            raise InputError("Ax = b has no solution: b is not a combination of the columns of A.")
        return solution

    def derive(self) -> Matrix:
        return self.x

    @rule(Factors, methods=("lu",))
    def _from_factors(self) -> Matrix | None:
        return self[Factors].product.solve(self.b)

    @rule(ForwardSolution, methods=("lu",))
    def _upwards(self) -> Matrix | None:
        return self[Factors].value["U"].solve(self[ForwardSolution].value)

    @rule(Inverse, methods=("adjugate",))
    def _from_inverse(self) -> Matrix:
        return self[Inverse].value @ self.b

    def verify(self, value: Matrix) -> bool:
        return self.A @ value == self.b

    def judge(self, typed: Matrix, compare: Comparer) -> Mark:
        if self.unique:
            return compare.mark(typed, self.value)
        matrix = self[Factors].product if Factors in self.work.claims else self.A
        return Mark(correct=compare.solves(matrix, typed, self.b))

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        A = self.A
        if self.unique and A.height == A.width > 1 and not self.b.is_zero():
            hint = "Each equation is a row of A. Your vector solves the equations made from its columns."
            yield Mistake("transposed", hint, 0.25, lambda: A.transpose().solve(self.b))
            hint = "Multiplying b by A does not solve the equations. Find the x that A takes to b."
            yield Mistake("inverse_missing", hint, 0, lambda: A @ self.b)

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        hint = "Put your x into the equations: equation {row} of Ax = b does not hold."
        yield Finding(Message(hint, row=worst_place(self.A @ typed - self.b).row))

    def applicable_methods(self) -> tuple[str, ...]:
        is_regular = self.unique and self.A.height == self.A.width
        applies = {"lu": has_regular_factors(self.A), "adjugate": is_regular}
        return tuple(method for method in self.methods if applies.get(method, True))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        A, b, x = self.A, self.b, self.x
        if method == "lu":
            yield from self._by_factors()
        elif method == "adjugate":
            yield from adjugate_steps(A)
            scale = reciprocal(A.determinant())
            factors = formula("{adjugate}*{b}", adjugate=A.adjugate(), b=b)
            sides = [combination([(scale, side)]) for side in (factors, express(A.adjugate() @ b))]
            why = "Multiplying $A*x = b$ by the adjugate leaves $det(A)*x = adj(A)*b$. This is Cramer's rule."
            yield step("Multiply and divide", why, chain(Name("x"), *sides, x))
        else:
            yield from self._by_elimination()

    def check(self, method: str | None) -> Step:
        product = show("A*x = {A}*{x} = {product} = b", A=self.A, x=self.x, product=self.A @ self.x)
        return step("Check", "Put the solution back into the equations.", product)

    def _by_elimination(self) -> Iterable[Step]:
        work = GaussJordan(self.A, self.b)
        yield step(
            "Reduce the augmented matrix",
            "Row operations on $A$ and $b$ together keep the solutions, so use them to leave each pivot "
            "alone in its column.",
            work.shown(work.start),
            *(work.blocks() or [say("It is in reduced form already.")]),
        )
        free = [indexed("x", j) for j in work.free]
        choice = say("No pivot fixes {free}, so any value will do there. Taking 0 gives", free=free)
        yield step(
            "Read off the solution",
            "Each non-zero row is now an equation for the variable at its pivot.",
            *in_lines(work.solved_equations(), 4),
            *([choice] if free else []),
            show("x = {x}", x=self.x),
        )

    def _by_factors(self) -> Iterable[Step]:
        lower, upper = self[Factors].lower, self[Factors].upper
        yield from self[Factors].steps()
        yield step(
            "Solve $L*y = b$ from the top",
            "With $y = U*x$, the equations become $L*y = b$. Each row of $L$ brings in one new unknown.",
            *_substitution_blocks(lower, self.b, "y", upwards=False),
        )
        yield step(
            "Solve $U*x = y$ from the bottom",
            "The last row of $U$ holds one unknown, and each row above it brings in one more.",
            *_substitution_blocks(upper, upper @ self.x, "x", upwards=True),
        )

    def canonical(self) -> Iterable[Canonical]:
        free = say("Give the solution whose free variables, those of the columns with no pivot, are 0.")
        yield Canonical(self.x, () if self.unique else (free,))


class Inconsistency(Denial):
    refutation = "Put your x into the equations: not every equation of Ax = b holds."

    def read_givens(self) -> None:
        self.A, self.b = self[Unknowns].A, self[Unknowns].b

    def applies(self) -> bool:
        return self.A.solve(self.b) is None

    @cached_property
    def weights(self) -> Matrix:
        """Of a combination of the equations that has 0 on the left only."""
        rows = (tidy(w).transpose() for w in self.A.transpose().null_space())
        return next(w for w in rows if not (w @ self.b).is_zero())

    def verify(self, value: dict[str, str]) -> bool:
        return (self.weights @ self.A).is_zero()

    def steps(self, method: str | None = None) -> Iterable[Step]:
        work = GaussJordan(self.A, self.b)
        why = (
            "{other?That method needs an invertible $A$, and this one is not. }Row operations on $A$ and $b$ "
            "together keep the solutions, so use them to leave each pivot alone in its column."
        )
        reason = say(why, other=method in ("lu", "adjugate"))
        yield step("Reduce the augmented matrix", reason, work.shown(work.start), *work.blocks())
        row = next(i for i in range(self.A.rank(), self.A.height) if not is_zero(work.right[i, 0]))
        text = (
            "Row {row} has only zeros on the left, and ${c}$ on the right. No $x$ meets it, so there is no "
            "solution."
        )
        why = "Each row is an equation that any solution must meet."
        yield step("Read the rows as equations", why, say(text, row=row + 1, c=work.right[row, 0]))

    def check(self, method: str | None) -> Step:
        w = self.weights
        why = "With these weights, the left sides of the equations add up to 0, and the right sides do not."
        lines = (show("{w}*{M} = {total}", w=w, M=M, total=written(w @ M)) for M in (self.A, self.b))
        return step("Check", why, *lines)

    def workings(self) -> Iterable[object]:
        return [self.b]


def _substitution_blocks(matrix: Matrix, right: Matrix, letter: str, upwards: bool) -> list[Block]:
    """A regular triangular system, one unknown at a time."""
    solution, blocks = matrix.inverse() @ right, list[Block]()
    for i in range(matrix.height)[:: -1 if upwards else 1]:
        row = matrix.rows[i]
        left = combination((x, indexed(letter, j)) for j, x in enumerate(row))
        others = [j for j, x in enumerate(row) if j != i and not is_zero(x)]
        known = [formula("-({a}*{x})", a=row[j], x=solution[j, 0]) for j in others]
        value = total([express(right[i, 0]), *known])
        if not same(row[i], ONE):
            value = Quotient(value, express(row[i]))
        stated = equation(left, right[i, 0])
        solved = equation(indexed(letter, i), value, solution[i, 0])
        blocks.append(Display(solved if solved == stated else formula("{a} => {b}", a=stated, b=solved)))
    return blocks


class LinearSystemProblem(ProblemType):
    name = "linear_system"
    title = "Linear equations"
    takes = (ANY_SHAPE, Given("b", "vector", "the right-hand side"))
    asks = Unknowns
    denial = Inconsistency
    needs = PLAIN

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        A = regular_matrix(system)
        b = A @ Matrix.of_integers([draws.nonzero(4)] for _ in range(A.width))
        if system.unsolvable:
            b += Matrix.identity(A.height).columns()[draws.integer(0, A.height - 1)] * draws.nonzero(2)
        if b.is_zero() and not A.is_zero():
            raise Redraw("The right-hand side is zero.")
        return {"A": A, "b": b}

    def context(self) -> Paragraph:
        return say("Let")

    def task(self, method: str | None) -> Paragraph:
        text = "Solve $A*x = b${how? {how}}. If there are many solutions, give one. If there is none, say so."
        return say(text, how=_HOW.get(method or ""))
