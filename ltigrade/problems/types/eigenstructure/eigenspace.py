"""Eigenspaces and Jordan chains."""

from collections.abc import Iterable
from functools import cached_property

from flint import fmpq

from ltigrade.algebra.jordan import eigenspace
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import conjugate, is_real, is_zero, same
from ltigrade.generator.needs import Needs
from ltigrade.grading.bases import mark_basis, mark_chain
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Words
from ltigrade.problems.core.givens import Given
from ltigrade.problems.quantities.eigenstructure.chains import (
    block_size_step,
    chain_step,
    eigenvector_step,
    shifted_name,
)
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EIGENVALUE, EigenvalueProblem
from ltigrade.problems.quantities.eigenstructure.roots import division_step, polynomial_step
from ltigrade.problems.quantities.elimination.row_reduction import Triangulation
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Step
from ltigrade.problems.solutions.writing import combination, eigenvalue_letter, equation, indexed
from ltigrade.problems.types.linear_algebra.matrices import SQUARE
from ltigrade.problems.types.linear_algebra.subspaces import is_basis, slips_in_any_basis

CHAIN_REVERSED = "A chain starts with its eigenvector, and A − λI takes each vector to the one before it."
CHAIN_SCALED = "The vectors of a chain cannot be scaled one by one: (A − λI)v₂ must be v₁ itself."
_CHAIN_SIGN = "Your vectors follow λI − A. A chain follows A − λI, and the sign matters here."


class Eigenspace(EigenvalueProblem):
    name = "eigenspace"
    title = "Eigenvectors"
    takes = (
        SQUARE,
        EIGENVALUE,
        Given("side", "choice", "which eigenvectors", "right", choices=("right", "left")),
    )
    needs = Needs(structures=("distinct", "complex", "repeated", "defective"), sizes=(2, 3))

    @cached_property
    def left(self) -> bool:
        return self.given.choice("side") == "left"

    @cached_property
    def matrix(self) -> Matrix:
        """The matrix whose right eigenvectors are wanted."""
        return self.A.transpose() if self.left else self.A

    def fields(self) -> tuple[Field, ...]:
        return (Field("vectors", Words("basis"), shape=(self.A.height, 1)),)

    def key(self) -> Answer:
        return {ONLY: eigenspace(self.matrix, self.eigenvalue)}

    def verify(self, key: Answer) -> bool:
        solved = all(self.matrix @ v == v * self.eigenvalue for v in key[ONLY])
        return solved and is_basis(key[ONLY], self.A.height - len(Triangulation(self.shifted).pivots))

    @property
    def _has_twin(self) -> bool:
        return self.spectrum.is_real and not is_real(self.eigenvalue)

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        member = f"{'a left' if self.left else 'an'} eigenvector for {self.eigenvalue_text}"
        return mark_basis(answer[ONLY], key[ONLY], compare, member, conjugate=self._has_twin)

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        matrix, value, basis = self.matrix, self.eigenvalue, key[ONLY]
        if len(basis) > 1:
            hint = "Your vectors do not span the whole eigenspace. Each free variable gives one."
            yield Mistake("incomplete_basis", hint, 0.25, lambda: {ONLY: basis[:-1]})
        if len(basis) == matrix.height:
            return
        hint = "Right eigenvectors solve Av = λv and left ones solve wᵀA = λwᵀ. You have the other kind."
        yield Mistake("transposed", hint, 0.25, lambda: {ONLY: eigenspace(matrix.transpose(), value)})
        if self._has_twin:
            hint = "This belongs to the conjugate eigenvalue. Check the sign of i in A − λI."
            yield Mistake(
                "conjugate_eigenvector", hint, 0.5, lambda: {ONLY: [v.map(conjugate) for v in basis]}
            )
        elif matrix.height == 2 and is_real(value):
            rows = [row for row in matrix.shifted(value).transpose().columns() if not row.is_zero()]
            hint = "A row of A − λI gives an equation for the eigenvector. It is not the eigenvector itself."
            yield Mistake("row_for_eigenvector", hint, 0, lambda: {ONLY: rows[:1]})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        vectors = answer[ONLY]
        if not vectors or any(v.is_zero() for v in vectors):
            return
        yield from slips_in_any_basis(vectors, self.mistakes(key), compare)
        for other, _ in self.spectrum.eigenvalues:
            known = same(other, self.eigenvalue) or (
                self._has_twin and same(other, conjugate(self.eigenvalue))
            )
            if not known and all(compare.solves(self.matrix.shifted(other), v) for v in vectors):
                hint = "Multiply by A: this is an eigenvector, but for another eigenvalue."
                yield Finding(hint, "other_eigenvalue", 0.25)

    def task(self, method: str | None) -> Paragraph:
        if self.left:
            text = "Find a basis of the left eigenvectors for the eigenvalue {named}: the $w$ with {rule}."
            rule = formula("transpose(w)*A = {x}*transpose(w)", x=eigenvalue_letter(self.A))
            return say(text, named=self.named, rule=rule)
        return say("Find a basis of the eigenspace of $A$ for the eigenvalue {named}.", named=self.named)

    def solve(self, method: str | None) -> Iterable[Step]:
        basis, A, value = eigenspace(self.matrix, self.eigenvalue), self.A, self.eigenvalue
        if self.left:
            why = (
                "Transposing the equation for $w$ shows that it is an ordinary eigenvector of $transpose(A)$."
            )
            yield step("Transpose", why, show("transpose(A) = {M}", M=self.matrix))
        yield eigenvector_step(self.matrix, value, basis, left=self.left)
        checks = []
        for n, v in enumerate(basis):
            if self.left:
                name, row = formula("transpose({w})", w=indexed("w", n)), v.transpose()
                sides = formula("{w}*A", w=name), formula("{w}*{A}", w=row, A=A), express(row @ A)
            else:
                name = indexed("v", n)
                sides = formula("A*{v}", v=name), formula("{A}*{v}", A=A, v=v), express(A @ v)
            scaled = formula("0*{v}", v=name) if is_zero(value) else combination([(value, name)])
            checks.append(Display(equation(*sides, scaled)))
        yield step("Check", "Multiplying by $A$ must only scale each vector by the eigenvalue.", *checks)


class JordanChain(EigenvalueProblem):
    name = "jordan_chain"
    title = "Jordan chain"
    needs = Needs(structures=("defective",), sizes=(2, 3))

    def fields(self) -> tuple[Field, ...]:
        return (Field("vectors", Words("chain"), shape=(self.A.height, 1), chain=True),)

    def key(self) -> Answer:
        return {ONLY: self.chains[0].vectors}

    def verify(self, key: Answer) -> bool:
        chain = key[ONLY]
        below = [Matrix.zeros(self.A.height, 1), *chain[:-1]]
        linked = all(self.shifted @ v == w for v, w in zip(chain, below, strict=True))
        return linked and not chain[0].is_zero() and len(chain) == self.spectrum.index(self.eigenvalue)

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        return mark_chain(answer[ONLY], self.A, self.eigenvalue, len(key[ONLY]), compare)

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        chain = key[ONLY]
        if len(chain) == 1:
            return
        yield Mistake("chain_reversed", CHAIN_REVERSED, 0.5, lambda: {ONLY: chain[::-1]})
        yield Mistake("sign_of_a", _CHAIN_SIGN, 0.5, lambda: {ONLY: _alternating(chain)})
        yield Mistake("chain_scaling", CHAIN_SCALED, 0.5, lambda: {ONLY: [*chain[:-1], chain[-1] * fmpq(2)]})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        if self.judge(ONLY, {ONLY: _alternating(answer[ONLY])}, key, compare).correct:
            yield Finding(_CHAIN_SIGN, "sign_of_a", 0.5)

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find a longest Jordan chain $v_1, v_2, dots$ of $A$ for the eigenvalue {named}, with the "
            "eigenvector first.",
            named=self.named,
        )

    def solve(self, method: str | None) -> Iterable[Step]:
        chain, value = self.chains[0], self.eigenvalue
        lengths, name = [len(c.vectors) for c in self.chains], shifted_name(value)
        yield polynomial_step(self.spectrum)
        yield division_step(self.spectrum, value)
        if lengths[0] == 1:
            yield eigenvector_step(self.A, value, [c.vectors[0] for c in self.chains])
            yield step(
                "Compare the multiplicities",
                "A chain goes past its eigenvector only where there are fewer eigenvectors than repeats.",
                "None is missing here, so every chain has length 1, and $v_1$ alone is a longest one.",
            )
        else:
            yield block_size_step(self.A, value, lengths)
            yield chain_step(self.A, chain)
        checks = [
            Display(
                equation(
                    formula("{N}*{v}", N=name, v=indexed("v", n)),
                    formula("{N}*{v}", N=self.shifted, v=v),
                    express(self.shifted @ v),
                    *([indexed("v", n - 1)] if n else []),
                )
            )
            for n, v in enumerate(chain.vectors)
        ]
        why = say(
            "{N} must take the eigenvector to zero, and each later vector to the one before it.", N=name
        )
        yield step("Check", why, *checks)


def _alternating(chain: list[Matrix]) -> list[Matrix]:
    return [-v if n % 2 else v for n, v in enumerate(chain)]
