"""Where a matrix is diagonalizable."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import combinations
from math import prod

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.krylov import krylov_blocks
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero
from ltigrade.algebra.numbers.symbolic import Symbolic, parameter
from ltigrade.algebra.regions.cells import coefficient_of
from ltigrade.algebra.regions.inequalities import has_sign
from ltigrade.algebra.regions.predicates import (
    ALWAYS,
    NONZERO,
    NULL,
    POSITIVE,
    Boundary,
    Predicate,
    SignOf,
    every,
    some,
)
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.regions.simplest import simplest
from ltigrade.errors import InputError
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.evaluate import Undefined
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.express.regions import as_scalar, in_letters
from ltigrade.notation.formula import formula
from ltigrade.problems.quantities.eigenstructure.chains import shifted_name
from ltigrade.problems.quantities.eigenstructure.characteristic import polynomial_step
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import chain, eigenvalue_letter, has_parameters
from ltigrade.problems.types.stability.conditions.condition import (
    ParameterCondition,
    Values,
    deciding,
    factors_of,
    matrix_at,
    run_on,
)


def _powers(matrix: Matrix, count: int) -> list[Matrix]:
    return krylov_blocks(matrix, Matrix.identity(matrix.height), count)


def discriminant(polynomial: Polynomial) -> Scalar:
    """The product of the squared differences of its roots."""
    n = polynomial.degree
    sums = [power.trace() for power in _powers(companion(polynomial), 2 * n - 1)]
    return Matrix(sums[i : i + n] for i in range(n)).determinant()


def where_diagonalizable(A: Matrix, letters: Assumptions) -> Predicate:
    """With m distinct eigenvalues, the m×m Hankel matrix of the traces of the powers is invertible.

    It then gives the polynomial with just these roots, and that vanishes at A exactly if A is diagonalizable.
    """
    n, cases = A.height, []
    powers = _powers(A, 2 * n - 1)
    traces = [power.trace() for power in powers]
    for m in range(n, 0, -1):
        hankel = Matrix(traces[i : i + m] for i in range(m))
        if is_zero(determinant := hankel.determinant()):
            continue
        rest = Matrix.zeros(1, 1)
        if m < n:
            weights = (hankel.adjugate() @ Matrix.column_of(traces[m : 2 * m])).entries
            rest = sum(
                (power * -c for power, c in zip(powers, weights, strict=False)), powers[m] * determinant
            )
        entries = sorted(rest.entries, key=lambda x: len(x.numerator) if type(x) is Symbolic else 0)
        is_plane = len(letters.names) < 3
        vanishes = (
            deciding(entries, letters)[1] if is_plane else every(has_sign(x, NULL, letters) for x in entries)
        )
        cases.append(vanishes & has_sign(determinant, NONZERO, letters))
    return some(cases)


class DiagonalizableFor(ParameterCondition):
    adjective = "diagonalizable"
    synonyms, opposites = ("diagonalisable",), ("defective", "non-diagonalizable")

    def numbers(self) -> list[Scalar]:
        return self.A.entries

    @cached_property
    def _where(self) -> Predicate:
        return where_diagonalizable(self.A, self.letters)

    def predicate(self) -> Predicate:
        return self._where

    def holds_for(self, values: Values) -> bool:
        A = matrix_at(self.A, values)
        return all(n == 1 or A.height - A.shifted(x).rank() == n for x, n in roots(A.characteristic()))

    def _repeated(self, A: Matrix) -> list[Block]:
        """Each eigenvalue that is repeated throughout, with the rank that it needs."""
        blocks: list[Block] = []
        for factor, count in factors_of(A.characteristic()):
            if count > 1 and factor.degree > 1 and any(map(has_parameters, factor.coefficients)):
                text = "The roots of {q} are repeated, and each needs as many eigenvectors as it has repeats."
                blocks.append(say(text, q=express(factor, eigenvalue_letter(self.A))))
                continue
            for x, _ in roots(factor, CLOSED_FORM) if count > 1 else ():
                M, due = A.shifted(x), A.height - count
                text = (
                    "The eigenvalue {x} has multiplicity {n}, so ${N}$ must have rank {due}{known?. It has "
                    "rank {r}}:"
                )
                known = not any(map(has_parameters, M.entries))
                blocks += [
                    say(text, x=x, n=count, N=shifted_name(x), due=due, known=known, r=M.rank()),
                    chain(shifted_name(x), M),
                ]
        return blocks

    def evidence(self, values: Values) -> list[Block]:
        A = matrix_at(self.A, values)
        found = repeated(roots(A.characteristic(), CLOSED_FORM))
        return [say("The {x#eigenvalue is|eigenvalues are} {x}.", x=found), *self._repeated(A)]

    def mistakes(self) -> Iterable[Mistake[Region]]:
        hint = (
            "A repeated eigenvalue may still have a full set of eigenvectors. Count them in each such case."
        )
        p = self.spectrum.characteristic
        yield self.mistake(
            Finding(hint, "repeats_unexamined", 0.5), lambda: has_sign(discriminant(p), NONZERO, self.letters)
        )
        hint = "Complex eigenvalues are allowed: distinct ones have independent eigenvectors too."
        yield self.mistake(
            Finding(hint, "real_eigenvalues_only", 0.5),
            lambda: has_sign(discriminant(p), POSITIVE, self.letters),
        )
        yield from super().mistakes()

    def _on(self, boundary: Boundary) -> Values | None:
        """A letter as it is on a boundary, if that can be solved for one."""
        names, p = self.letters.names, boundary.polynomial
        if boundary.level is not None:
            return {names[boundary.letters[0]]: as_scalar(boundary.level)}
        for n in reversed(boundary.letters):
            if p.degrees()[n] == 1 and (slope := coefficient_of(p, n, 1)).is_constant():
                return {names[n]: in_letters(-coefficient_of(p, n, 0) / slope, names)}
        return None

    def _case(self, on: Predicate, values: Values | None, lead: Paragraph) -> list[Block]:
        within = Region(self.letters.names, self.predicate(), self.space.allowed & self.defined & on)
        blocks: list[Block] = [lead]
        if values is not None:
            try:
                letters = {name: parameter(name, self.letters) for name in self.letters.names}
                blocks += self._repeated(matrix_at(self.A, {**letters, **values}))
            except (Undefined, InputError):  # a number with no closed form, beside another letter
                pass
        met = simplest(within)
        text = "So in this case $A$ is {never?not }diagonalizable{partly? exactly when {met}}."
        never = within.is_empty()
        ending = say(text, never=never, partly=not never and met != ALWAYS, met=express(within.where(met)))
        return list(run_on([*blocks, ending]))

    def working(self) -> Iterator[Step]:
        x, p = eigenvalue_letter(self.A), self.spectrum.characteristic
        yield polynomial_step(self.spectrum, "Only a repeated eigenvalue can lack eigenvectors")
        parts = factors_of(p)
        simple = prod((factor for factor, _ in parts), start=Polynomial([ONE]))
        factored = chain(formula("p({x})", x=x), express_factored(p, x))
        blocks: list[Block] = [factored] if parts[0][0].degree < p.degree else []
        meet = has_sign(delta := discriminant(simple), NULL, self.letters)
        if all(factor.degree == 1 for factor, _ in parts):
            found = sorted((-factor.coefficient(0) for factor, _ in parts), key=has_parameters, reverse=True)
            pairs = [(a, b) for a, b in combinations(found, 2) if has_parameters(a - b)]
            equal = [
                self.solved(formula("{a} = {b}", a=a, b=b), has_sign(a - b, NULL, self.letters))
                for a, b in pairs
            ]
            blocks += [
                say(
                    "The {x#eigenvalue is|eigenvalues are} {x}.{pairs? Set them equal in pairs:}",
                    x=found,
                    pairs=pairs,
                ),
                *equal,
            ]
        else:
            text = "Two roots of {q} coincide exactly when its discriminant is 0:"
            blocks += [say(text, q=express(simple, x)), self.solved(formula("{d} = 0", d=delta), meet)]
        why = (
            "Distinct eigenvalues have independent eigenvectors, so only the repeated ones need a closer "
            "look."
        )
        yield step("Find where eigenvalues coincide", why, *blocks)
        cases: list[Block] = []
        for boundary in meet.boundaries():
            on = SignOf((boundary,), NULL)
            if not self.space.where(on & meet & self.defined).is_empty():
                cases += self._case(
                    on, self._on(boundary), say("Take {on}.", on=express(self.space.where(on)))
                )
        if simple.degree < p.degree:
            cases += self._case(~meet, {}, say("Take {others?any other values|any values}.", others=cases))
        elif cases:
            cases.append(say("For all other values the eigenvalues are distinct, and $A$ is diagonalizable."))
        if cases:
            why = (
                "An eigenvalue needs as many independent eigenvectors as it has repeats. A rank counts them."
            )
            yield step("Examine each repeated case", why, *cases)

    def question(self) -> Paragraph:
        text = "For which real values of {letters} is $A$ diagonalizable? Complex eigenvalues are allowed."
        return say(text, letters=self.unknowns)
