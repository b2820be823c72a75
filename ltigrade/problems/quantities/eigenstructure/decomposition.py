"""T and J with AT = TJ, and the inverse of T."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from typing import cast

from flint import fmpq

from ltigrade.algebra.linear.jordan import Chain, jordan_form, real_jordan_form
from ltigrade.algebra.linear.matrix import Matrix, rank_of
from ltigrade.algebra.numbers.scalars import conjugate, imaginary_part, is_real, is_zero, real_part, same
from ltigrade.algebra.values import Value
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.decompositions import Form, mark_decomposition
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.core.canonical import ORDER, Canonical, descending
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemGroup, SystemQuantity
from ltigrade.problems.quantities.eigenstructure.canonical import CHAIN_ZEROS, LEADING_ONE, canonical_chains
from ltigrade.problems.quantities.eigenstructure.chains import basis_steps, form_step, ordered_chains
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.eigenstructure.eigenvectors import Eigenvectors
from ltigrade.problems.solutions.plotting import phase_portrait
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Plot, Step
from ltigrade.problems.solutions.writing import basis_letter, unused

CHAIN_REVERSED = Finding(
    "A chain starts with its eigenvector, and A − λI takes each vector to the one before it.",
    "chain_reversed",
    0.5,
)
CHAIN_SCALED = Finding(
    "The vectors of a chain cannot be scaled one by one: (A − λI)v₂ must be v₁ itself.", "chain_scaling", 0.5
)
_DIAGONAL = Finding(
    "A has too few eigenvectors for J to be diagonal. Find its chains.", "jordan_terms_missing", 0.25
)
_COMPLEX = Finding(
    "A{T} = {T}J holds, but {T} and J must be real. Split the complex vectors into their parts.",
    "complex_form",
    0.4,
)


class Decomposition(SystemGroup[Matrix]):
    """As the similarity method uses it: real if A is. Subclasses fix another form."""

    @property
    def form(self) -> Form:
        return "real" if self.spectrum.is_real else "jordan"

    @cached_property
    def chains(self) -> list[Chain]:
        return ordered_chains(self.spectrum)

    @cached_property
    def defective(self) -> bool:
        return len(self.chains) < self.A.height

    @cached_property
    def rotates(self) -> bool:
        """Whether J has real blocks for complex pairs."""
        return self.form == "real" and not all(is_real(chain.eigenvalue) for chain in self.chains)

    @property
    def letter(self) -> Name:
        """Under the convention z = Tx, the letter T is kept for the inverse."""
        return (
            unused("VW", self.given.parameters)
            if self.given.maps_to_new
            else basis_letter(self.given.parameters)
        )

    def fields(self) -> tuple[Field, ...]:
        return (
            Field("matrix", self.letter, "T", self.A.shape, labels=("P", "M", "V", "S")),
            Field("matrix", Name("J"), "J", self.A.shape, labels=("D", "Λ")),
        )

    def _assembled(self, chains: list[Chain]) -> dict[str, Matrix]:
        basis, form = real_jordan_form(chains) if self.form == "real" else jordan_form(chains)
        return {"T": basis, "J": form}

    def derive(self) -> dict[str, Matrix]:
        return self._assembled(self.chains)

    @rule(Eigenvalues)
    def _on_the_diagonal(self) -> dict[str, Matrix] | None:
        """Wrong eigenvalues have no eigenvectors, so only J can follow from them."""
        values = self[Eigenvalues].value
        fits = len(values) == self.A.height and not self.defective and not self.rotates
        return self.derive() | {"J": Matrix.diagonal(values)} if fits else None

    @rule(Eigenvectors)
    def _side_by_side(self) -> dict[str, Matrix] | None:
        T = Matrix.beside(self[Eigenvectors].value)
        fits = T.rank() == T.height and not self.rotates
        return self._with_form_for(T, self._on_the_diagonal.follow(self) or self.derive()) if fits else None

    def _with_form_for(self, T: Matrix, others: dict[str, Matrix]) -> dict[str, Matrix]:
        """A right T decides the order of the blocks of J."""
        is_right = self.mark("T", {"T": T}, Comparer(hints=False)).correct
        return {"T": T, "J": T.inverse() @ self.A @ T if is_right else others["J"]}

    def completed(self, typed: Answer) -> dict[str, Matrix]:
        whole = super().completed(typed)
        return whole if "J" in typed else self._with_form_for(whole["T"], whole)

    def is_fixed(self, field: str, stated: Collection[str]) -> bool:
        return field == "J" and "T" in stated

    def rests_on_claims(self, field: str, typed: Answer, compare: Comparer) -> bool:
        """The student's own eigenvalues or vectors, in any order and at any scale."""
        matrix = cast(Matrix, typed[field])
        if field == "J":
            return (
                matrix.is_diagonal()
                and compare.mark_unordered(matrix.diagonal_entries(), self[Eigenvalues].value).correct
            )
        parts = [
            v.map(part)
            for v in self[Eigenvectors].value
            for part in (lambda x: x, conjugate, real_part, imaginary_part)
        ]
        own = (any(rank_of([v, column]) == rank_of([v]) == 1 for v in parts) for column in matrix.columns())
        return all(own) and matrix.rank() >= Matrix.beside(self[Eigenvectors].value).rank()

    def converted(self, field: str, value: Value) -> Value | None:
        """Some books have J = TAT⁻¹."""
        return cast(Matrix, value).inverse() if field == "T" and type(self) is Decomposition else None

    def implied_givens(self, value: dict[str, Matrix]) -> Answer:
        return {"A": value["T"] @ value["J"] @ value["T"].inverse()}

    def verify(self, value: dict[str, Matrix]) -> bool:
        T, J = value["T"], value["J"]
        real = self.form != "real" or all(map(is_real, T.entries))
        in_form = mark_decomposition("J", value, self.A, value, Comparer(), self.form).correct
        return real and in_form and self.A @ T == T @ J and T.rank() == T.height

    def mark(self, field: str, typed: dict[str, Matrix], compare: Comparer) -> Mark:
        mark = mark_decomposition(field, typed, self.A, self.derive(), compare, self.form)
        if mark.correct or type(self) is not Decomposition:
            return mark
        # As a step on the way, any form will do: complex too, and with its ones below the diagonal.
        key, flip = (
            dict(zip("TJ", jordan_form(self.chains), strict=True)),
            Matrix(Matrix.identity(self.A.height).rows[::-1]),
        )
        flipped = {name: x @ flip if name == "T" else flip @ x @ flip for name, x in typed.items()}
        others = (
            mark_decomposition(field, each, self.A, key, compare, "jordan") for each in (typed, flipped)
        )
        return next((other for other in others if other.correct), mark)

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        T, J, chains = self.value["T"], self.value["J"], self.chains
        if J.shifted(J[0, 0]).is_zero():
            return

        def with_vectors(change: Callable[[list[Matrix]], list[Matrix]]) -> dict[str, Matrix]:
            return self._assembled([Chain(value, change(vectors)) for value, vectors in chains])

        if (backwards := self._assembled(chains[::-1]))["J"] != J:
            hint = "The columns of {T} must stand in the same order as their eigenvalues in J."
            yield Mistake("order_mismatch", hint, 0.6, lambda: {"T": backwards["T"]})
        # A symmetric T says nothing against the variant, since other choices of T are as likely.
        if not T.is_symmetric():
            hint = "The vectors belong in the columns of {T}, and you have put them in its rows."
            yield Mistake("transposed", hint, 0.6, lambda: {"T": T.transpose()})
        if self.defective:
            yield CHAIN_REVERSED.giving(lambda: with_vectors(lambda vectors: vectors[::-1]))
            yield CHAIN_SCALED.giving(lambda: with_vectors(lambda v: [*v[:-1], v[-1] * fmpq(min(len(v), 2))]))
        if self.defective and not self.rotates:
            yield _DIAGONAL.giving(lambda: {"J": Matrix.diagonal(J.diagonal_entries())})
        if self.rotates:
            hint = "The sign of ω in a block must fit the order and the signs of its two columns of {T}."
            yield Mistake("rotation_sign", hint, 0.5, lambda: {"J": _turned(J)})
            yield _COMPLEX.giving(lambda: dict(zip("TJ", jordan_form(chains), strict=True)))

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterable[Finding]:
        """The mistakes that show in any choice of T, beyond those that its mark names."""
        T, J, A = typed["T"], typed["J"], self.A
        if self.defective and not self.rotates and J.is_diagonal():
            if compare.mark_unordered(J.diagonal_entries(), self.spectrum.repeated_eigenvalues).correct:
                yield _DIAGONAL
        elif T.rank() == T.height:
            if not self.mark("J", typed, compare).correct:
                if self.rotates and J.is_triangular() and A @ T == T @ J:
                    yield _COMPLEX
            elif T @ A == J @ T:
                hint = (
                    "Your matrices satisfy {T}A = J{T}. The vectors themselves make a {T} with A{T} = {T}J."
                )
                yield Finding(hint, "inverse_swapped", 0.5)
            elif self.defective and not self.rotates and _same_pattern(T.inverse() @ A @ T, J):
                yield CHAIN_SCALED

    def is_near(self, typed: dict[str, Matrix], right: Collection[str]) -> bool:
        """With T right, or with J right and a T that one changed entry would mend."""

        def residual(basis: Matrix) -> Matrix:
            return Matrix.column_of((self.A @ basis - basis @ typed["J"]).entries)

        span, error = range(self.A.height), residual(typed["T"])
        units = (
            Matrix.of_integers([int((i, j) == at) for j in span] for i in span) for at in self.A.places()
        )
        mends = (rank_of([change, error]) == rank_of([change]) for change in map(residual, units))
        return "T" in right or ("J" in right and any(mends))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if self.value["T"] == Matrix.identity(self.A.height):
            return [form_step(self.A, self.letter)]
        with self.numbers_as_in_a():
            return *self[Eigenvalues].steps(), *basis_steps(self.spectrum, self.rotates, self.letter)

    def check(self, method: str | None) -> Step:
        T = self.value["T"]
        return step(
            "Check",
            say("${T}$ must be invertible, and $A*{T} = {T}*J$ must hold.", T=self.letter),
            show("A*{T} = {product} = {T}*J", T=self.letter, product=self.A @ T),
            show("det({T}) = {value} != 0", T=self.letter, value=T.determinant()),
        )

    def workings(self) -> Iterable[object]:
        return [self.spectrum.characteristic, *self.value.values()]

    def plots(self) -> Iterable[Plot | None]:
        yield phase_portrait(self.spectrum, self.given.discrete)

    def canonical(self) -> Iterable[Canonical]:
        eigenvalues, size = descending(value for value, _ in self.spectrum.eigenvalues), self.A.height
        chosen = self._assembled([chain for x in eigenvalues for chain in canonical_chains(self.spectrum, x)])
        # Every rule is stated whether or not it bears on this matrix, or its presence would be a hint.
        rules = say(
            "Order the eigenvalues in $J$ {order}. {leading}{several? Where an eigenvalue has several "
            "eigenvectors, take those that, written as rows, are in reduced row echelon form.}{chains? The "
            "ones of $J$ stand above its diagonal. {zeros}}{real? A complex pair goes by its eigenvalue "
            "$sigma + i*omega$ with $omega > 0$. Each vector of that eigenvalue gives two columns of ${T}$: "
            "its real part, then its imaginary part.}",
            T=self.letter,
            order=ORDER,
            leading=LEADING_ONE,
            zeros=CHAIN_ZEROS,
            several=size > 2 or (size == 2 and self.A.shifted(eigenvalues[0]).is_zero()),
            chains=self.form != "diagonal",
            real=self.form == "real",
        )
        return Canonical(chosen["J"], (rules,), "J"), Canonical(chosen["T"], field="T")


class BasisInverse(SystemQuantity[Matrix]):
    def field(self) -> Field:
        symbol = formula("{T}^-1", T=basis_letter(self.given.parameters))
        return Field("matrix", symbol, shape=self.A.shape)

    def formulas(self) -> Iterable[str]:
        return ["T^-1"]

    @rule(Decomposition)
    def _inverted(self) -> Matrix:
        return self[Decomposition].value["T"].inverse()


def _turned(form: Matrix) -> Matrix:
    """A real Jordan form with the other sign for every ω."""
    span = range(form.height)
    pairs = {frozenset((i, i + 1)) for i in span[:-1] if not is_zero(form[i + 1, i])}
    return Matrix([-form[i, j] if {i, j} in pairs else form[i, j] for j in span] for i in span)


def _same_pattern(actual: Matrix, form: Matrix) -> bool:
    """Whether a matrix differs from a Jordan form only in the size of the links above the diagonal."""
    return all(
        same(actual[i, j], form[i, j]) if i == j else is_zero(actual[i, j]) == is_zero(form[i, j])
        for i, j in form.places()
    )
