"""The inverse of a matrix, by four methods."""

from collections.abc import Iterable

from msgspec.structs import replace

from ltigrade.algebra.linear.jordan import tidy
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero, reciprocal, same
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import worst_place
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name
from ltigrade.problems.core.denial import Denial
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.quantities.eigenstructure.characteristic import polynomial_step
from ltigrade.problems.quantities.elimination.cofactors import Adjugate, OfSquare
from ltigrade.problems.quantities.elimination.expansion import SIGNS_MISSING, determinant_blocks
from ltigrade.problems.quantities.elimination.inversion import (
    adjugate_quotient,
    adjugate_steps,
    has_plain_inverse,
)
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import chain, combination, power_symbol
from ltigrade.problems.types.linear_algebra.determinant import Determinant
from ltigrade.problems.types.linear_algebra.lu import Factors, has_regular_factors
from ltigrade.problems.types.linear_algebra.matrices import PLAIN, RegularProblem

_HOW = {
    "adjugate": "from its adjugate",
    "gauss_jordan": "by Gauss–Jordan elimination",
    "cayley_hamilton": "by the Cayley–Hamilton theorem",
    "lu": "from its LU factors",
}


class Inverse(OfSquare[Matrix]):
    methods = tuple(_HOW)

    def read_givens(self) -> None:
        super().read_givens()
        self.determinant = self.A.determinant()

    def field(self) -> Field:
        return Field(
            "matrix", formula("A^-1"), shape=self.A.shape, refuses=("inverse",), denial="not invertible"
        )

    def derive(self) -> Matrix:
        if is_zero(self.determinant):
            raise InputError("A has no inverse, because its determinant is 0.")
        return self.A.inverse()

    @rule(Adjugate, Determinant, unless=("gauss_jordan", "cayley_hamilton", "lu"))
    def _over_the_determinant(self) -> Matrix:
        """The determinant is the true one unless it is claimed: it is seldom found from these cofactors."""
        determinant: Scalar = self.work.claims.get(Determinant, self.determinant)
        return self[Adjugate].value * (1 / determinant)

    @rule(Factors, methods=("lu",))
    def _from_factors(self) -> Matrix:
        return self[Factors].product.inverse()

    def verify(self, value: Matrix) -> bool:
        return self.A @ value == Matrix.identity(self.A.height)

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        A, inverse = self.A, self.value
        if A.height == 1:
            return
        if not same(self.determinant, ONE):
            hint = "The adjugate is not yet the inverse: A times your matrix is only a multiple of I."
            yield Mistake("determinant_missing", hint, 0.4, lambda: inverse * self.determinant)
        if A.is_diagonal():
            return
        hint = "The matrix of cofactors is not yet the adjugate. Check which cofactor belongs in which place."
        yield Mistake("transposed", hint, 0.5, lambda: inverse.transpose())
        signs = Matrix.diagonal([(-ONE) ** i for i in range(A.height)])
        yield SIGNS_MISSING.giving(lambda: signs @ inverse @ signs)
        hint = "An inverse is not taken entry by entry. It is the matrix whose product with A is I."
        yield Mistake("entrywise", hint, 0, lambda: A.map(lambda x: x if is_zero(x) else reciprocal(x)))

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        hint = "A times your matrix must be I, and is not: see entry {entry} of the product."
        yield Finding(Message(hint, entry=worst_place((self.A @ typed).shifted(ONE))))

    def applicable_methods(self) -> tuple[str, ...]:
        methods = [m for m in self.methods if m != "lu" or has_regular_factors(self.A)]
        return tuple(
            methods if self.A.height <= 3 and not has_plain_inverse(self.A) else [*methods[1:], methods[0]]
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        A = self.A
        if method == "adjugate":
            yield from adjugate_steps(A)
            why = "Since $A*adj(A) = det(A)*I$, the adjugate over the determinant is the inverse."
            yield step("Divide", why, adjugate_quotient(A, Name("A")))
        elif method == "cayley_hamilton":
            yield from self._by_cayley_hamilton()
        elif method == "lu":
            yield from self._by_factors()
        else:
            why = (
                "The row operations that turn $A$ into $I$ amount to multiplying by $A^-1$, so they turn "
                "$I$ into $A^-1$. Write the two side by side, and treat them alike."
            )
            yield self._solving("Reduce $A$ to the identity", why, A, Matrix.identity(A.height), "A^-1")

    def check(self, method: str | None) -> Step:
        product = show("A*A^-1 = {A}*{X} = {product}", A=self.A, X=self.value, product=self.A @ self.value)
        return step("Check", "A matrix times its inverse is the identity.", product)

    def _solving(self, title: str, why: str, matrix: Matrix, right: Matrix, result: str) -> Step:
        work = GaussJordan(matrix, right)
        found = chain(formula(result), work.right)
        return step(title, why, work.shown(work.start), *work.blocks(), "The right half is", found)

    def _by_factors(self) -> Iterable[Step]:
        lower, upper = self[Factors].lower, self[Factors].upper
        yield from self[Factors].steps()
        why = "With $A = L*U$, the equation $A*X = I$ splits into $L*Y = I$ and $U*X = Y$. Work downwards."
        yield self._solving("Solve $L*Y = I$", why, lower, Matrix.identity(lower.height), "Y")
        why = "The solution $X$ of the second triangular system is the inverse."
        yield self._solving("Solve $U*X = Y$", why, upper, lower.inverse(), "A^-1")

    def _by_cayley_hamilton(self) -> Iterable[Step]:
        n, coefficients = self.A.height, self.spectrum.characteristic.coefficients
        names = [power_symbol("A", m) for m in range(n + 1)]
        rest = combination(reversed(list(zip(coefficients[1:], names, strict=False))))
        scale = -reciprocal(coefficients[0])
        yield polynomial_step(self.spectrum, purpose="A matrix satisfies its own characteristic equation")
        yield step(
            "Solve $p(A) = 0$ for the inverse",
            "By the Cayley–Hamilton theorem $p(A) = 0$. Multiplied by $A^-1$, its last term holds the "
            "inverse and the others only powers of $A$.",
            show("{p} = 0", p=combination(reversed(list(zip(coefficients, names, strict=True))))),
            show("A^-1 = {value}", value=combination([(scale, rest)])),
        )
        powers, bracket = self.spectrum.powers, self.value * reciprocal(scale)
        yield step(
            "Put in the powers",
            "Each power of $A$ is the one before it times $A$." if n > 2 else "Only $A$ and $I$ are needed.",
            *(show("{name} = {value}", name=names[m], value=powers[m]) for m in range(2, n)),
            chain(rest, bracket),
            chain(formula("A^-1"), combination([(scale, express(bracket))]), self.value),
        )


class Singularity(Denial):
    refutation = "A times your matrix must be I, and is not."
    fault = "A has no inverse, because its determinant is 0. Give an invertible A, or answer: not invertible."

    def read_givens(self) -> None:
        self.A = self.given.matrix("A")

    def applies(self) -> bool:
        return is_zero(self[Inverse].determinant)

    def verify(self, value: dict[str, str]) -> bool:
        return any(not v.is_zero() and (self.A @ v).is_zero() for v in self.A.null_space())

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if method == "cayley_hamilton":
            purpose = "A matrix satisfies its own characteristic equation"
            yield polynomial_step(self[Inverse].spectrum, purpose=purpose)
            why = "To solve $p(A) = 0$ for the inverse, one divides by the constant term of $p$."
            yield step(
                "Look at the constant term", why, "It is 0, and so is $det(A)$. So $A$ is not invertible."
            )
        elif method == "adjugate":
            why = "The inverse is the adjugate over the determinant, so find the determinant first."
            yield step(
                "Find the determinant",
                why,
                *determinant_blocks(self.A, formula("det(A)")),
                "So $A$ is not invertible.",
            )
        else:
            work = GaussJordan(self.A)
            why = "Row operations turn an invertible matrix into $I$, with a pivot in every row."
            ending = "A row of zeros is left, which has no pivot. So $A$ is not invertible."
            yield step("Reduce $A$", why, work.shown(work.start), *work.blocks(), ending)

    def check(self, method: str | None) -> Step:
        v = tidy(self.A.null_space()[0])
        why = "An invertible matrix takes no vector but 0 to 0."
        return step("Check", why, show("{A}*{v} = {zero}", A=self.A, v=v, zero=self.A @ v))

    def workings(self) -> Iterable[object]:
        return [self.A.adjugate()]


class InverseProblem(RegularProblem):
    name = "inverse"
    title = "Inverse of a matrix"
    asks = Inverse
    denial = Singularity
    needs = replace(PLAIN, invertible=True)

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find the inverse of $A${how? {how}}, or say that there is none.", how=_HOW.get(method or "")
        )
