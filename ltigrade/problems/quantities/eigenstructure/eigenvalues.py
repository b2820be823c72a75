"""The characteristic polynomial, the eigenvalues and their multiplicities."""

from collections.abc import Iterable, Mapping
from math import prod

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, conjugate, is_real, is_zero, same, sign, to_complex
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.gaps import far_apart
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node, Words
from ltigrade.problems.quantities.eigenstructure.chains import (
    eigenvalue_check,
    eigenvalue_steps,
    shifted_name,
)
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EigenvalueProblem
from ltigrade.problems.quantities.eigenstructure.roots import (
    characteristic_matrix,
    division_step,
    polynomial_step,
    substituted,
)
from ltigrade.problems.quantities.elimination.expansion import (
    pivot_product,
    without_signs,
    written_determinant,
)
from ltigrade.problems.quantities.elimination.kernels import kernel_blocks
from ltigrade.problems.quantities.elimination.row_reduction import Triangulation
from ltigrade.problems.solutions.plotting import eigenvalue_map
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import counted, eigenvalue_letter, equation, total
from ltigrade.problems.types.linear_algebra.determinant import SIGNS_HINT
from ltigrade.problems.types.linear_algebra.matrices import MatrixProblem

_SIGN_HINT = "The eigenvalues make λI − A singular. Check the sign in front of A, and that of each root."
_DIAGONAL_HINT = "The entries off the diagonal count too, unless the matrix is triangular."


def _is_characteristic(polynomial: Polynomial, matrix: Matrix) -> bool:
    """A monic polynomial of degree n is fixed by its values at n points."""
    n = matrix.height
    values = (same(polynomial(fmpq(x)), pivot_product((-matrix).shifted(fmpq(-x)))) for x in range(n))
    return polynomial.degree == n and same(polynomial.leading, ONE) and all(values)


def _diagonal(matrix: Matrix) -> list[Scalar]:
    return [matrix[i, i] for i in range(matrix.height)]


class CharacteristicPolynomial(MatrixProblem):
    name = "char_poly"
    title = "Characteristic polynomial"
    topic = "eigenstructure"
    needs = Needs(sizes=(3,))

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A}

    def fields(self) -> tuple[Field, ...]:
        return (Field("polynomial", formula("p({x})", x=eigenvalue_letter(self.A)), refuses=("det",)),)

    def key(self) -> Answer:
        return {ONLY: Rational(self.spectrum.characteristic)}

    def verify(self, key: Answer) -> bool:
        return _is_characteristic(key[ONLY].numerator, self.A)

    def written_key(self, key: Answer) -> dict[str, Node]:
        return {ONLY: express(key[ONLY].numerator, eigenvalue_letter(self.A))}

    def _as_monic(self, typed: Rational) -> Rational:
        """det(A - λI) is as good as det(λI - A), and is its negative at odd sizes."""
        return (
            -typed
            if self.A.height % 2 and not typed.is_zero() and sign(typed.numerator.leading) < 0
            else typed
        )

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        return Mark(correct=compare.equal(self._as_monic(answer[ONLY]), key[ONLY]))

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        A = self.A
        if any(not is_zero(c) for c in self.spectrum.characteristic.coefficients[-2::-2]):
            hint = "You have worked out det(λI + A). Check the sign in front of A."
            yield Mistake("sign_of_a", hint, 0.5, lambda: {ONLY: Rational((-A).characteristic())})
        if not A.is_triangular():
            yield Mistake(
                "cofactor_signs_missing",
                SIGNS_HINT,
                0.25,
                lambda: {ONLY: without_signs(characteristic_matrix(A))},
            )
            yield Mistake(
                "diagonal_entries",
                _DIAGONAL_HINT,
                0,
                lambda: {ONLY: Rational(Polynomial.with_roots(_diagonal(A)))},
            )

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        typed, n = self._as_monic(answer[ONLY]), self.A.height
        if typed is not answer[ONLY]:
            for mistake in self.mistakes(key):
                if (slip := mistake.carry_out()) and compare.equal(typed, slip[ONLY]):
                    yield Finding(mistake.hint, mistake.code, mistake.share)
        mine, right = typed.numerator, self.spectrum.characteristic
        if typed.denominator.degree or mine.degree != n:
            yield Finding(f"The characteristic polynomial of an n×n matrix has degree n, which is {n} here.")
        elif far_apart(mine.leading, ONE):
            yield Finding("The highest power in det(λI − A) has the coefficient 1.")
        elif far_apart(mine.coefficient(n - 1), right.coefficient(n - 1)):
            yield Finding(
                "In det(λI − A) the second-highest power has the coefficient −trace(A). Yours does not."
            )
        else:
            x = max(range(n + 1), key=lambda x: abs(to_complex((mine - right)(fmpq(x)))) / (1 + x) ** n)
            yield Finding(f"Put λ = {x} into your polynomial and into the determinant: the two differ.")

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find the characteristic polynomial $p({x}) = det({x}*I - A)$.", x=eigenvalue_letter(self.A)
        )

    def solve(self, method: str | None) -> Iterable[Step]:
        A, polynomial, x = self.A, self.spectrum.characteristic, eigenvalue_letter(self.A)
        yield polynomial_step(self.spectrum)
        at_one = (-A).shifted(-ONE)
        name = formula("det(I - A)")
        yield step(
            "Check",
            say(
                "The second-highest power must have the coefficient $-trace(A)$, and at ${x} = 1$ the "
                "polynomial must agree with a determinant of plain numbers.",
                x=x,
            ),
            Display(equation(formula("trace(A)"), total([*map(express, _diagonal(A))]), express(A.trace()))),
            Display(equation(formula("p(1)"), substituted(polynomial, ONE), express(polynomial(ONE)))),
            Display(equation(name, written_determinant(at_one), express(at_one.determinant()))),
        )


class Eigenvalues(MatrixProblem):
    name = "eigenvalues"
    title = "Eigenvalues"
    topic = "eigenstructure"
    needs = Needs(sizes=(2, 3))

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A}

    def fields(self) -> tuple[Field, ...]:
        return (Field("list", eigenvalue_letter(self.A)),)

    def key(self) -> Answer:
        return {ONLY: self.spectrum.repeated_eigenvalues}

    def verify(self, key: Answer) -> bool:
        return _is_characteristic(Polynomial.with_roots(key[ONLY]), self.A)

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        return compare.mark_unordered(answer[ONLY], key[ONLY])

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        values, distinct = key[ONLY], [value for value, _ in self.spectrum.eigenvalues]
        if not all(self.spectrum.multiplicity(-value) for value in distinct):
            yield Mistake("sign_of_a", _SIGN_HINT, 0.25, lambda: {ONLY: [-value for value in values]})
        if not self.A.is_triangular():
            yield Mistake("diagonal_entries", _DIAGONAL_HINT, 0, lambda: {ONLY: _diagonal(self.A)})
        if len(distinct) < len(values):
            hint = "An n×n matrix has n eigenvalues. Write each one as often as it is a root."
            yield Mistake("repeats_missing", hint, 0.5, lambda: {ONLY: distinct})
        if self.spectrum.is_real and not all(map(is_real, values)):
            hint = "The characteristic polynomial has more roots. A quadratic has two, real or not."
            upper = [value for value in values if is_real(value) or to_complex(value).imag > 0]
            for half in (upper, [*map(conjugate, upper)]):
                yield Mistake("conjugate_missing", hint, 0.5, {ONLY: half}.copy)

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        typed, n = answer[ONLY], self.A.height
        if len(typed) != n:
            yield Finding(
                f"A has {counted(n, 'eigenvalue')}, counted with repeats, and you gave {len(typed)}."
            )
        elif far_apart(sum(typed, ZERO), self.A.trace(), *typed):
            yield Finding("The eigenvalues must add up to the trace of A, and yours do not.")
        elif far_apart(prod(typed, start=ONE), self.A.determinant(), *typed):
            yield Finding("The product of the eigenvalues must be det(A), and that of yours is not.")
        yield Finding("Put each value into det(λI − A): it must give 0.")

    def task(self, method: str | None) -> Paragraph:
        return say("Find the eigenvalues of $A$, and write each one as often as it repeats.")

    def solve(self, method: str | None) -> Iterable[Step]:
        return [*eigenvalue_steps(self.spectrum), eigenvalue_check(self.spectrum)]

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.spectrum.characteristic, *key.values()]

    def plots(self, key: Answer) -> Iterable[Plot]:
        return filter(None, [eigenvalue_map(self.spectrum, self.given.discrete)])


class Multiplicities(EigenvalueProblem):
    name = "multiplicities"
    title = "Algebraic and geometric multiplicity"
    needs = Needs(structures=("repeated", "defective", "nilpotent"), sizes=(3, 4))

    def fields(self) -> tuple[Field, ...]:
        return tuple(Field("number", Words(name), name, whole=True) for name in ("algebraic", "geometric"))

    def key(self) -> Answer:
        return {"algebraic": fmpq(self.multiplicity), "geometric": fmpq(self.A.height - self.shifted.rank())}

    def verify(self, key: Answer) -> bool:
        n = self.A.height
        nullities = [n - len(Triangulation(self.shifted.power(m)).pivots) for m in (n, 1)]
        return nullities == [key["algebraic"], key["geometric"]]

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        algebraic, geometric = key["algebraic"], key["geometric"]
        if algebraic != geometric:
            hint = "The two multiplicities need not be equal. Count the free variables of (A − λI)x = 0."
            yield Mistake("multiplicities_equated", hint, 0.5, lambda: {"geometric": algebraic})
            hint = "Go over which multiplicity counts roots, and which counts eigenvectors."
            yield Mistake("fields_swapped", hint, 0, lambda: {"algebraic": geometric, "geometric": algebraic})
        if (rank := self.A.height - geometric) not in (geometric, algebraic):
            hint = "The eigenvectors are counted by the free variables of A − λI, not by its pivots."
            yield Mistake("rank_for_nullity", hint, 0.5, lambda: {"geometric": rank})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        if not same(answer["algebraic"], key["algebraic"]):
            yield Finding("Count how often the eigenvalue's factor divides the characteristic polynomial.")
        yield Finding("Reduce A − λI and count its free variables: that is the geometric multiplicity.")

    def task(self, method: str | None) -> Paragraph:
        return say("Find the algebraic and the geometric multiplicity of the eigenvalue {x}.", x=self.named)

    def solve(self, method: str | None) -> Iterable[Step]:
        name, n = shifted_name(self.eigenvalue), self.A.height
        algebraic, geometric = self.multiplicity, n - self.shifted.rank()
        yield polynomial_step(self.spectrum)
        yield division_step(self.spectrum, self.eigenvalue)
        yield step(
            "Count the eigenvectors",
            say("The geometric multiplicity is the number of free variables of ${N}*x = 0$.", N=name),
            Display(equation(name, express(self.shifted))),
            *kernel_blocks(self.shifted),
            say(
                f"That leaves {counted(geometric, 'free variable')}, so the geometric multiplicity is "
                f"{geometric}."
            ),
        )
        settled = self.spectrum.index(self.eigenvalue) if algebraic > geometric else 2
        top, raised = formula("{N}^{m}", N=name, m=settled), self.shifted.power(settled)
        yield step(
            "Check",
            say(
                "The null spaces of the powers of {N} grow until their dimension is the algebraic "
                "multiplicity.",
                N=name,
            ),
            Display(equation(top, express(raised))),
            show("dim(ker({top})) = {n} - {rank} = {d}", top=top, n=n, rank=raised.rank(), d=algebraic),
        )
