"""A basis of the right or the left eigenvectors of an eigenvalue."""

from collections.abc import Iterable

from ltigrade.algebra.linear.jordan import eigenspace
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import conjugate, is_real, is_zero, same
from ltigrade.generator.needs import Needs
from ltigrade.grading.judges.bases import CONJUGATE_EIGENVECTOR
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.problems.givens.given import Given
from ltigrade.problems.quantities.eigenstructure.chains import eigenvector_step
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EigenvalueProblem, EigenvalueQuantity
from ltigrade.problems.quantities.elimination.kernels import Subspace, is_null_basis
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import chain, combination, eigenvalue_letter, indexed

_SIDE = Given("side", "choice", "which eigenvectors", "right", choices=("right", "left"))


class Eigenspace(EigenvalueQuantity[list[Matrix]], Subspace):
    def read_givens(self) -> None:
        super().read_givens()
        self.left = self.given.choice("side") == "left"
        self.matrix = self.A.transpose() if self.left else self.A  # its right eigenvectors are wanted
        self.has_twin = self.spectrum.is_real and not is_real(self.eigenvalue)
        named = self.given.tree("eigenvalue")
        self.member = Message("{left?a left|an} eigenvector for {x}", left=self.left, x=named)

    def derive(self) -> list[Matrix]:
        return eigenspace(self.matrix, self.eigenvalue)

    def verify(self, value: list[Matrix]) -> bool:
        return is_null_basis(value, self.matrix.shifted(self.eigenvalue))

    def mistakes(self) -> Iterable[Mistake[list[Matrix]]]:
        matrix, value, basis = self.matrix, self.eigenvalue, self.value
        if len(basis) > 1:
            hint = "Your vectors do not span the whole eigenspace. Each free variable gives one."
            yield Mistake("incomplete_basis", hint, 0.25, lambda: basis[:-1])
        if len(basis) == matrix.height:
            return
        hint = "Right eigenvectors solve Av = λv and left ones solve wᵀA = λwᵀ. You have the other kind."
        yield Mistake("transposed", hint, 0.25, lambda: eigenspace(matrix.transpose(), value))
        if self.has_twin:
            yield CONJUGATE_EIGENVECTOR.giving(lambda: [v.map(conjugate) for v in basis])
        elif matrix.height == 2 and is_real(value):
            rows = [row for row in matrix.shifted(value).transpose().columns() if not row.is_zero()]
            hint = "A row of A − λI gives an equation for the eigenvector. It is not the eigenvector itself."
            yield Mistake("row_for_eigenvector", hint, 0, lambda: rows[:1])

    def diagnose(self, typed: list[Matrix], compare: Comparer) -> Iterable[Finding]:
        if not typed or any(v.is_zero() for v in typed):
            return
        yield from super().diagnose(typed, compare)
        own = [self.eigenvalue, conjugate(self.eigenvalue)] if self.has_twin else [self.eigenvalue]
        for other, _ in self.spectrum.eigenvalues:
            is_foreign = not any(same(other, x) for x in own)
            if is_foreign and all(compare.solves(self.matrix.shifted(other), v) for v in typed):
                hint = "Multiply by A: this is an eigenvector, but for another eigenvalue."
                yield Finding(hint, "other_eigenvalue", 0.25)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if self.left:
            why = (
                "Transposing the equation for $w$ shows that it is an ordinary eigenvector of $transpose(A)$."
            )
            yield step("Transpose", why, show("transpose(A) = {M}", M=self.matrix))
        yield eigenvector_step(self.matrix, self.eigenvalue, self.value, left=self.left)

    def check(self, method: str | None) -> Step:
        A, value, checks = self.A, self.eigenvalue, []
        for n, v in enumerate(self.value):
            if self.left:
                name, row = formula("transpose({w})", w=indexed("w", n)), v.transpose()
                sides = formula("{w}*A", w=name), formula("{w}*{A}", w=row, A=A), row @ A
            else:
                name = indexed("v", n)
                sides = formula("A*{v}", v=name), formula("{A}*{v}", A=A, v=v), A @ v
            scaled = formula("0*{v}", v=name) if is_zero(value) else combination([(value, name)])
            checks.append(chain(*sides, scaled))
        return step("Check", "Multiplying by $A$ must only scale each vector by the eigenvalue.", *checks)

    def dimensions(self) -> range:
        return super().dimensions()[1:]


class EigenspaceProblem(EigenvalueProblem):
    name = "eigenspace"
    title = "Eigenvectors"
    takes = (*EigenvalueProblem.takes, _SIDE)
    asks = Eigenspace
    needs = Needs(structures=("distinct", "complex", "repeated", "defective"), sizes=(2, 3))

    def task(self, method: str | None) -> Paragraph:
        if self.work[Eigenspace].left:
            text = "Find a basis of the left eigenvectors for the eigenvalue {named}: the $w$ with {rule}."
            rule = formula("transpose(w)*A = {x}*transpose(w)", x=eigenvalue_letter(self.asked.A))
            return say(text, named=self.named, rule=rule)
        return say("Find a basis of the eigenspace of $A$ for the eigenvalue {named}.", named=self.named)
