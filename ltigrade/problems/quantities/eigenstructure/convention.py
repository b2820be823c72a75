"""T and J under the convention z = Tx, in which T is the inverse of the matrix of eigenvectors."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from msgspec.structs import replace

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import is_real, is_zero
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.decompositions import mark_decomposition
from ltigrade.grading.marks import Finding, Mark, Mistake, wrong
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.core.quantity import Quantity, rule
from ltigrade.problems.givens.given import CONVENTION
from ltigrade.problems.models.on_system import SQUARE, MatrixProblem, SystemGroup
from ltigrade.problems.quantities.eigenstructure.decomposition import Decomposition
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.elimination.inversion import inverse_blocks
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Plot, Step
from ltigrade.problems.solutions.writing import basis_letter

_SWAPPED = Finding(
    "Your matrices satisfy A{T} = {T}J. With z = {T}x, {T} is the inverse of the matrix of the vectors.",
    "inverse_swapped",
    0.5,
)


def _inverted(value: Mapping[str, Matrix]) -> dict[str, Matrix]:
    return {name: matrix.inverse() if name == "T" else matrix for name, matrix in value.items()}


def _mirrored(value: Mapping[str, Matrix]) -> dict[str, Matrix]:
    """TA = JT, transposed and in reversed coordinates, is AᵀT′ = T′J′ with J′ of the same form."""
    turned = {name: Matrix(matrix.rows[::-1]).transpose() for name, matrix in value.items()}
    return {name: Matrix(matrix.rows[::-1]) if name == "J" else matrix for name, matrix in turned.items()}


class LeftDecomposition(SystemGroup[Matrix]):
    of: ClassVar[type[Decomposition]]

    def read_givens(self) -> None:
        self.right, self.letter = self[self.of], basis_letter(self.given.parameters)

    def fields(self) -> tuple[Field, ...]:
        T, J = self.right.fields()
        return replace(T, symbol=self.letter, labels=()), J

    @rule(Eigenvalues)
    def _from_eigenvalues(self) -> dict[str, Matrix]:
        return _inverted(self.right.value)

    def implied_givens(self, value: dict[str, Matrix]) -> Answer:
        return self.right.implied_givens(_inverted(value))

    def verify(self, value: dict[str, Matrix]) -> bool:
        return value["T"] @ self.A == value["J"] @ value["T"] and self.right.verify(_inverted(value))

    def mark(self, field: str, typed: dict[str, Matrix], compare: Comparer) -> Mark:
        if field == "J":
            return self.right.mark(field, {"J": typed["J"]}, compare)
        form, T = self.right.form, typed["T"].map(spelled)
        mark = mark_decomposition(
            field, _mirrored(typed), self.A.transpose(), _mirrored(self.value), compare, form
        )
        if mark.correct:
            return mark
        if form == "real" and not all(map(is_real, T.entries)):
            return wrong("{T} must be real.")
        if is_zero(T.determinant()):
            return wrong("{T} is not invertible.", "dependent_vectors")
        if self.right.mark(field, typed, compare).correct:
            return Mark(False, findings=(_SWAPPED,))
        hint = (
            "{T}A{T}⁻¹ is not of the form asked for."
            if "J" not in typed
            else "Multiply out {T}A and J{T}: they differ."
        )
        return wrong(hint, entries=mark.entries)

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        if not self.right.value["J"].shifted(self.right.value["J"][0, 0]).is_zero():
            yield _SWAPPED.giving(self.right.value.copy)
        for mistake in self.right.mistakes():
            if mistake.code in ("jordan_terms_missing", "chain_reversed", "chain_scaling"):
                yield mistake.then(_inverted)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        V, T = self.right.letter, self.letter
        yield from self.right.steps(method)
        why = say(
            "These columns give $x = {V}*z$, so the matrix with $z = {T}*x$ is their inverse.", V=V, T=T
        )
        found = show("{T} = {V}^-1 = {value}", T=T, V=V, value=self.value["T"])
        yield step(say("Invert ${V}$", V=V), why, *inverse_blocks(self.right.value["T"], V.name), found)

    def check(self, method: str | None) -> Step:
        T, J = self.value["T"], self.value["J"]
        return step(
            "Check",
            say("${T}*A = J*{T}$ must hold.", T=self.letter),
            show("{T}*A = {basis}*{A} = {product}", T=self.letter, A=self.A, basis=T, product=T @ self.A),
            show("J*{T} = {J}*{basis} = {product}", T=self.letter, basis=T, J=J, product=J @ T),
        )

    def workings(self) -> Iterable[object]:
        return [*self.right.workings(), self.value["T"]]

    def plots(self) -> Iterable[Plot | None]:
        return self.right.plots()

    def canonical(self) -> Iterable[Canonical]:
        J, V = self.right.canonical()
        assert isinstance(V.value, Matrix)
        lead = say("Let ${V} = {T}^-1$ hold the vectors in its columns.", V=self.right.letter, T=self.letter)
        return replace(J, rules=(lead, *J.rules)), replace(V, value=V.value.inverse())


class DecompositionProblem(MatrixProblem):
    takes = (SQUARE, CONVENTION)
    asks: ClassVar[type[Decomposition]]

    inverted: ClassVar[type[LeftDecomposition]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.inverted = type(f"Left{cls.asks.__name__}", (LeftDecomposition,), {"of": cls.asks})

    def quantity(self) -> Quantity[Any]:
        return self.work[self.inverted] if self.given.maps_to_new else self.work[self.asks]

    @property
    def relation(self) -> Node:
        return formula("J = {T}*A*{T}^-1" if self.given.maps_to_new else "A = {T}*J*{T}^-1", T=self.symbol)
