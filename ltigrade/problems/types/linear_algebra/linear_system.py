"""Linear equations, and the LU factorization."""

from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ONE, ZERO, is_zero, reciprocal, same
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.gaps import worst_place
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.quantities.elimination.kernels import adjugate_steps, solved_equations
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Step
from ltigrade.problems.solutions.writing import (
    combination,
    dimensions,
    enumeration,
    equation,
    in_lines,
    indexed,
    joined,
)
from ltigrade.problems.types.linear_algebra.factors import (
    factor_steps,
    has_regular_factors,
    is_upper,
    lu_factors,
    substitution_blocks,
)
from ltigrade.problems.types.linear_algebra.matrices import ANY_SHAPE, PLAIN, MatrixProblem, regular_matrix

_HOW = {
    "gauss_jordan": " by Gauss–Jordan elimination",
    "lu": " by LU factorization",
    "adjugate": " with the adjugate of $A$",
}


class LinearSystem(MatrixProblem):
    name = "linear_system"
    title = "Linear equations"
    topic = "linear algebra"
    takes = (ANY_SHAPE, Given("b", "vector", "the right-hand side"))
    methods = tuple(_HOW)
    needs = PLAIN

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.b = given.matrix("b")
        if self.b.height != self.A.height:
            raise InputError(
                f"A is {dimensions(self.A)}, but b has length {self.b.height}. Give b one entry for each row."
            )
        solution = self.A.solve(self.b)
        if solution is None:
            raise InputError("Ax = b has no solution: b is not a combination of the columns of A. Change b.")
        self.x = solution
        self.unique = self.A.rank() == self.A.width

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        A = regular_matrix(system)
        b = A @ Matrix.of_integers([draws.nonzero(4)] for _ in range(A.width))
        if b.is_zero() and not A.is_zero():
            raise Redraw("The right-hand side is zero.")
        return {"A": A, "b": b}

    def fields(self) -> tuple[Field, ...]:
        return (Field("matrix", Name("x"), shape=self.x.shape, refuses=("inverse",)),)

    def key(self) -> Answer:
        return {ONLY: self.x}

    def verify(self, key: Answer) -> bool:
        return self.A @ key[ONLY] == self.b

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        if self.unique:
            return compare.mark(answer[ONLY], key[ONLY])
        return Mark(correct=compare.solves(self.A, answer[ONLY], self.b))

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        A = self.A
        if self.unique and A.height == A.width > 1 and not self.b.is_zero():
            hint = "Each equation is a row of A. Your vector solves the equations made from its columns."
            yield Mistake("transposed", hint, 0.25, lambda: {ONLY: A.transpose().solve(self.b)})
            hint = "Multiplying b by A does not solve the equations. Find the x that A takes to b."
            yield Mistake("inverse_missing", hint, 0, lambda: {ONLY: A @ self.b})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        row, _ = worst_place(self.A @ answer[ONLY] - self.b)
        yield Finding(f"Put your x into the equations: equation {row} of Ax = b does not hold.")

    def context(self) -> Paragraph:
        return say("Let")

    def task(self, method: str | None) -> Paragraph:
        what = "Solve $A*x = b$" if self.unique else "Find one solution of $A*x = b$"
        return say(f"{what}{_HOW.get(method or '', '')}.")

    def applicable_methods(self) -> tuple[str, ...]:
        applies = {
            "lu": has_regular_factors(self.A),
            "adjugate": self.unique and self.A.height == self.A.width,
        }
        return tuple(method for method in self.methods if applies.get(method, True))

    def solve(self, method: str | None) -> Iterable[Step]:
        A, b, x = self.A, self.b, self.x
        if method == "lu":
            yield from self._by_factors()
        elif method == "adjugate":
            yield from adjugate_steps(A)
            scale = reciprocal(A.determinant())
            factors = formula("{adjugate}*{b}", adjugate=A.adjugate(), b=b)
            sides = [combination([(scale, side)]) for side in (factors, express(A.adjugate() @ b))]
            why = "Multiplying $A*x = b$ by the adjugate leaves $det(A)*x = adj(A)*b$. This is Cramer's rule."
            yield step("Multiply and divide", why, Display(equation(Name("x"), *sides, express(x))))
        else:
            yield from self._by_elimination()
        product = show("A*x = {A}*{x} = {product} = b", A=A, x=x, product=A @ x)
        yield step("Check", "Put the solution back into the equations.", product)

    def _by_elimination(self) -> Iterable[Step]:
        work = GaussJordan(self.A, self.b)
        yield step(
            "Reduce the augmented matrix",
            "Row operations on $A$ and $b$ together keep the solutions, so use them to leave each pivot "
            "alone in its column.",
            Display(work.grid(work.start)),
            *(work.blocks() or [say("It is in reduced form already.")]),
        )
        free = [indexed("x", j) for j in range(self.A.width) if j not in work.pivots]
        choice = joined("No pivot fixes ", enumeration(free), ", so any value will do there. Taking 0 gives")
        yield step(
            "Read off the solution",
            "Each non-zero row is now an equation for the variable at its pivot.",
            *in_lines(solved_equations(work), 4),
            *([choice] if free else []),
            show("x = {x}", x=self.x),
        )

    def _by_factors(self) -> Iterable[Step]:
        lower, upper = lu_factors(self.A)
        yield from factor_steps(self.A)
        yield step(
            say("Solve $L*y = b$ from the top"),
            "With $y = U*x$, the equations become $L*y = b$. Each row of $L$ brings in one new unknown.",
            *substitution_blocks(lower, self.b, "y", upwards=False),
        )
        yield step(
            say("Solve $U*x = y$ from the bottom"),
            "The last row of $U$ holds one unknown, and each row above it brings in one more.",
            *substitution_blocks(upper, upper @ self.x, "x", upwards=True),
        )


def _is_unit_lower(matrix: Matrix) -> bool:
    return all(same(matrix[i, j], ONE if i == j else ZERO) for i, j in matrix.places() if i <= j)


class LuFactorization(MatrixProblem):
    name = "lu"
    title = "LU factorization"
    topic = "linear algebra"
    takes = (ANY_SHAPE,)
    methods = ("lu",)
    needs = PLAIN

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.lower, self.upper = lu_factors(self.A)
        if not is_upper(self.upper):
            raise InputError(
                "A has no LU factorization: elimination meets a zero pivot with a non-zero entry below it. "
                "Put the rows of A in another order."
            )
        leading = range(self.A.height - 1)
        self.unique = all(i < self.A.width and not is_zero(self.upper[i, i]) for i in leading)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": regular_matrix(system)}

    def fields(self) -> tuple[Field, ...]:
        return (
            Field("matrix", Name("L"), "L", self.lower.shape),
            Field("matrix", Name("U"), "U", self.upper.shape),
        )

    def key(self) -> Answer:
        return {"L": self.lower, "U": self.upper}

    def verify(self, key: Answer) -> bool:
        return _is_unit_lower(key["L"]) and is_upper(key["U"]) and key["L"] @ key["U"] == self.A

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        if not self.unique and len(answer) == 2:
            lower, upper = answer["L"], answer["U"]
            if _is_unit_lower(lower) and is_upper(upper) and compare.equal(lower @ upper, self.A):
                return RIGHT
        mark = compare.mark(answer[field], key[field])
        if field == "U" or mark.correct:
            return mark
        # The ones and zeros of L are part of the question, so only the multipliers earn credit.
        below = [place for place in self.lower.places() if place[0] > place[1]]
        right = [(i + 1, j + 1) not in mark.wrong_entries for i, j in below if not is_zero(self.lower[i, j])]
        share = sum(right) / len(right) if right else 0.0
        return replace(mark, entries=share)

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        lower, upper, n = self.lower, self.upper, self.A.height
        if not is_upper(lower):
            hint = "L must undo the elimination. Compare the signs of its entries with your row operations."
            yield Mistake("multiplier_sign", hint, 0.6, lambda: {"L": (-lower).shifted(-ONE - ONE)})
        if n > 2 and lower.inverse() != (-lower).shifted(-ONE - ONE):
            hint = "Your L carries out the elimination, as in LA = U. The factor in A = LU undoes it."
            yield Mistake("inverse_missing", hint, 0.6, lambda: {"L": lower.inverse()})
        if has_regular_factors(self.A) and not all(same(upper[i, i], ONE) for i in range(n)):
            pivots = Matrix.diagonal([upper[i, i] for i in range(n)])
            hint = "The product is A, but the ones belong on the diagonal of L. Do not scale the rows."
            yield Mistake(
                "pivots_scaled", hint, 0.5, lambda: {"L": lower @ pivots, "U": pivots.inverse() @ upper}
            )

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        if not _is_unit_lower(answer["L"]):
            yield Finding("L must have ones on its diagonal and zeros above it.")
        if not is_upper(answer["U"]):
            yield Finding("U must have zeros below its diagonal.")
        row, column = worst_place(answer["L"] @ answer["U"] - self.A)
        yield Finding(f"Multiply your factors: LU differs from A in entry ({row},{column}).")

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Factor $A = L*U$, where $L$ is lower triangular with ones on its diagonal and $U$ is upper "
            "triangular."
        )

    def solve(self, method: str | None) -> Iterable[Step]:
        yield from factor_steps(self.A)
        holes = {"L": self.lower, "U": self.upper, "product": self.lower @ self.upper}
        yield step("Check", "Multiply the factors.", show("L*U = {L}*{U} = {product} = A", **holes))
