"""`resolvent`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import is_zero, reciprocal
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.core.givens import TIME
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.models.system import STATE_MATRIX
from ltigrade.problems.quantities.eigenstructure.roots import characteristic_matrix
from ltigrade.problems.quantities.responses.slips import as_mistake
from ltigrade.problems.quantities.transforms.partial_fractions import resolvent_steps
from ltigrade.problems.quantities.transforms.samples import sample_point, values_at
from ltigrade.problems.solutions.plotting import eigenvalue_map
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import chain, times, written

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem


def sign_of_a(variable: str) -> Finding:
    hint = f"A has the wrong sign: you inverted {variable}I + A, where {variable}I - A is due."
    return Finding(hint, "sign_of_a", 0.4)


class Resolvent(ProblemType):
    name = "resolvent"
    title = "Resolvent"
    topic = "transfer functions"
    takes = (STATE_MATRIX, TIME)
    methods = ("adjugate",)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A, "time": system.time}

    def fields(self) -> tuple[Field, ...]:
        variable, shape = self.given.frequency, self.spectrum.matrix.shape
        symbol = formula("({s}*I - A)^-1", s=Name(variable))
        return (Field("matrix", symbol, shape=shape, variable=variable, refuses=("inverse",)),)

    def key(self) -> Answer:
        return {ONLY: self.spectrum.resolvent}

    def verify(self, key: Answer) -> bool:
        product = characteristic_matrix(self.spectrum.matrix) @ key[ONLY]
        return product == Matrix.identity(self.spectrum.size)

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        right, matrix, s = key[ONLY], self.spectrum.matrix, self.given.frequency
        pencil = characteristic_matrix(matrix)

        def slip(code: str, share: float, hint: str) -> Finding:
            return Finding(hint.replace("#", s), code, share)

        if not matrix.is_zero():
            yield as_mistake(sign_of_a(s), lambda: Spectrum(-matrix, self.domain).resolvent)
        hint = "Every sign is reversed: you inverted A - #I, where #I - A is due."
        yield as_mistake(slip("overall_sign", 0.6, hint), lambda: -right)
        yield as_mistake(
            slip("not_inverted", 0.1, "This is #I - A. It has yet to be inverted."), lambda: pencil
        )
        if self.given.discrete:
            hint = "This is the Z-transform of A^k. The resolvent has one factor z less."
            yield as_mistake(slip("extra_factor_z", 0.7, hint), lambda: right * Rational.variable())
        if all(is_zero(matrix[i, j]) for i, j in matrix.places() if i != j):
            return
        if matrix != matrix.transpose():
            hint = "Rows and columns are exchanged. The adjugate is the transpose of the matrix of cofactors."
            yield as_mistake(slip("transposed", 0.5, hint), right.transpose)
        hint = "This is the adjugate of #I - A. It has yet to be divided by the determinant."
        yield as_mistake(slip("determinant_missing", 0.4, hint), lambda: self.spectrum.adjugate)
        hint = "A matrix is not inverted entry by entry. Use the adjugate and the determinant."
        yield as_mistake(
            slip("entrywise", 0.0, hint), lambda: pencil.map(lambda x: x if is_zero(x) else reciprocal(x))
        )
        hint = "Some entries off the diagonal have the wrong sign. The signs of cofactors alternate."
        span = range(matrix.height)
        yield as_mistake(
            slip("cofactor_sign", 0.5, hint),
            lambda: Matrix([-right[i, j] if (i + j) % 2 else right[i, j] for j in span] for i in span),
        )

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        point, s = sample_point(self.spectrum, answer[ONLY]), self.given.frequency
        product = -self.spectrum.matrix.shifted(point) @ values_at(answer[ONLY], point)
        if entry := plain_gap(product, Matrix.identity(self.spectrum.size)):
            yield Finding(
                f"Multiply {s}I - A by your matrix, say at {s} = {point}. The product must be I, and is "
                f"not: see entry {entry}."
            )

    def context(self) -> Paragraph:
        return say("Consider the matrix")

    def task(self, method: str | None) -> Paragraph:
        route = " from the adjugate and the determinant" * (method is not None)
        return say("Find the resolvent {R}{route}.", R=self.fields()[0].symbol, route=route)

    def solve(self, method: str | None) -> Iterator[Step]:
        spectrum, variable = self.spectrum, self.given.frequency
        yield from resolvent_steps(spectrum, variable)
        pencil, s = characteristic_matrix(spectrum.matrix), Name(variable)
        product = times(express(pencil, variable), express(spectrum.adjugate, variable))
        yield step(
            "Check",
            say("Multiply ${s}*I - A$ by the adjugate. That must give the determinant times $I$.", s=s),
            chain(product, written(pencil @ spectrum.adjugate, variable)),
            say("Dividing by the determinant leaves $I$. So, with common factors cancelled in each entry,"),
            show("{R} = {value}", R=self.fields()[0].symbol, value=written(spectrum.resolvent, variable)),
        )

    def plots(self, key: Answer) -> Iterator[Plot]:
        if plot := eigenvalue_map(self.spectrum, self.given.discrete):
            yield plot

    def workings(self, key: Answer) -> Iterator[Value]:
        yield from (self.spectrum.adjugate, Rational(self.spectrum.characteristic), key[ONLY])
