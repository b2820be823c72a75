"""AT = TJ, with J diagonal, in Jordan form or in real Jordan form."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import ClassVar, Literal

from flint import fmpq

from ltigrade.algebra.domain import known_sign
from ltigrade.algebra.jordan import Chain, jordan_chains, jordan_form, real_jordan_form
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import is_real, is_zero, same
from ltigrade.algebra.symbolic import shared_atoms
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.compare import Comparer
from ltigrade.grading.decompositions import mark_decomposition
from ltigrade.grading.fields import Answer, Field, Value
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.tree import Name
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.givens import Givens
from ltigrade.problems.quantities.eigenstructure.chains import basis_steps, eigenvalue_steps
from ltigrade.problems.solutions.plotting import phase_portrait
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import basis_letter
from ltigrade.problems.types.eigenstructure.eigenspace import CHAIN_REVERSED, CHAIN_SCALED
from ltigrade.problems.types.linear_algebra.matrices import MatrixProblem

# For each slip, its hint and its share.
_SLIPS = {
    "order_mismatch": ("The columns of T must stand in the same order as their eigenvalues in J.", 0.6),
    "transposed": ("The vectors belong in the columns of T, and you have put them in its rows.", 0.6),
    "inverse_swapped": ("Your matrices satisfy TA = JT. The vectors themselves make a T with AT = TJ.", 0.5),
    "jordan_terms_missing": ("A has too few eigenvectors for J to be diagonal. Find its chains.", 0.25),
    "chain_reversed": (CHAIN_REVERSED, 0.5),
    "chain_scaling": (CHAIN_SCALED, 0.5),
    "rotation_sign": (
        "The sign of ω in a block must fit the order and the signs of its two columns of T.",
        0.5,
    ),
    "complex_form": (
        "AT = TJ holds, but T and J must be real. Split the complex vectors into their parts.",
        0.4,
    ),
}


def _slip(code: str, carry_out: Callable[[], Answer | None]) -> Mistake:
    return Mistake(code, *_SLIPS[code], carry_out)


def _diagonal_part(matrix: Matrix) -> Matrix:
    return Matrix.diagonal([matrix[i, i] for i in range(matrix.height)])


class Decomposition(MatrixProblem):
    topic = "eigenstructure"
    form: ClassVar[Literal["diagonal", "jordan", "real"]]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A}

    @cached_property
    def chains(self) -> list[Chain]:
        return jordan_chains(self.spectrum)

    @cached_property
    def defective(self) -> bool:
        return len(self.chains) < self.A.height

    @cached_property
    def rotates(self) -> bool:
        """Whether J has real blocks for complex pairs."""
        return self.form == "real" and not all(is_real(chain.eigenvalue) for chain in self.chains)

    @cached_property
    def letter(self) -> Name:
        return basis_letter(self.A)

    def fields(self) -> tuple[Field, ...]:
        symbols = {"T": self.letter, "J": Name("J")}
        return tuple(Field("matrix", symbol, name, self.A.shape) for name, symbol in symbols.items())

    def _assembled(self, chains: list[Chain]) -> Answer:
        basis, form = real_jordan_form(chains) if self.form == "real" else jordan_form(chains)
        return {"T": basis, "J": form}

    def key(self) -> Answer:
        return self._assembled(self.chains)

    def verify(self, key: Answer) -> bool:
        T, J = key["T"], key["J"]
        real = self.form != "real" or all(map(is_real, T.entries + J.entries))
        return real and self.A @ T == T @ J and T.rank() == T.height

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        return mark_decomposition(field, answer, self.A, key, compare, self.form)

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        T, J, chains = key["T"], key["J"], self.chains
        if J.shifted(J[0, 0]).is_zero():
            return

        def with_vectors(change: Callable[[list[Matrix]], list[Matrix]]) -> Answer:
            return self._assembled([Chain(value, change(vectors)) for value, vectors in chains])

        if self._assembled(chains[::-1])["J"] != J:
            yield _slip("order_mismatch", lambda: {"T": self._assembled(chains[::-1])["T"]})
        # A symmetric T says nothing against the variant, since other choices of T are as likely.
        if T != T.transpose():
            yield _slip("transposed", lambda: {"T": T.transpose()})
        if self.defective:
            yield _slip("chain_reversed", lambda: with_vectors(lambda vectors: vectors[::-1]))
            yield _slip(
                "chain_scaling", lambda: with_vectors(lambda v: [*v[:-1], v[-1] * fmpq(min(len(v), 2))])
            )
        if self.defective and not self.rotates:
            yield _slip("jordan_terms_missing", lambda: {"J": _diagonal_part(J)})
        if self.rotates:
            yield _slip("rotation_sign", lambda: {"J": _turned(J)})
            yield _slip("complex_form", lambda: dict(zip("TJ", jordan_form(chains), strict=True)))

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        """The slips that show in any choice of T, beyond those that the judge names."""
        T, J, A = answer["T"], answer["J"], self.A
        codes = []
        if self.defective and not self.rotates and J == _diagonal_part(J):
            diagonal = [J[i, i] for i in range(J.height)]
            if compare.mark_unordered(diagonal, self.spectrum.repeated_eigenvalues).correct:
                codes.append("jordan_terms_missing")
        elif T.rank() == T.height:
            if not self.judge("J", answer, key, compare).correct:
                if self.rotates and J.is_triangular() and A @ T == T @ J:
                    codes.append("complex_form")
            elif T @ A == J @ T:
                codes.append("inverse_swapped")
            elif self.defective and not self.rotates and _same_pattern(T.inverse() @ A @ T, J):
                codes.append("chain_scaling")
        return [Finding(_SLIPS[code][0], code, _SLIPS[code][1]) for code in codes]

    def solve(self, method: str | None) -> Iterable[Step]:
        steps, T, J = basis_steps(self.spectrum, real=self.form == "real")
        yield from eigenvalue_steps(self.spectrum)
        yield from steps
        yield step(
            "Check",
            say("${T}$ must be invertible, and $A*{T} = {T}*J$ must hold.", T=self.letter),
            show("A*{T} = {A}*{basis} = {product}", T=self.letter, A=self.A, basis=T, product=self.A @ T),
            show("{T}*J = {basis}*{J} = {product}", T=self.letter, basis=T, J=J, product=T @ J),
            show("det({T}) = {value} != 0", T=self.letter, value=T.determinant()),
        )

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.spectrum.characteristic, *key.values()]

    def plots(self, key: Answer) -> Iterable[Plot]:
        return filter(None, [phase_portrait(self.spectrum, self.given.discrete)])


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


class Diagonalize(Decomposition):
    name = "diagonalize"
    title = "Diagonalization"
    form = "diagonal"
    needs = Needs(structures=("distinct", "complex", "repeated"), sizes=(2, 3), diagonalizable=True)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        if self.defective:
            value = next(chain.eigenvalue for chain in self.chains if len(chain.vectors) > 1)
            named = "one eigenvalue" if given.parameters else f"the eigenvalue {to_plain(express(value))}"
            raise InputError(
                f"A is not diagonalizable: {named} has fewer independent eigenvectors than it has repeats. "
                "Use the type 'jordan_form'."
            )

    def task(self, method: str | None) -> Paragraph:
        return say("Find an invertible ${T}$ and a diagonal $J$ with $A = {T}*J*{T}^-1$.", T=self.letter)


class JordanForm(Decomposition):
    name = "jordan_form"
    title = "Jordan form"
    form = "jordan"
    needs = Needs(structures=("defective",), sizes=(2, 3))

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find a Jordan form $J$ of $A$, and an invertible ${T}$ with $A = {T}*J*{T}^-1$.", T=self.letter
        )


class RealJordanForm(Decomposition):
    name = "real_jordan_form"
    title = "Real Jordan form"
    form = "real"
    needs = Needs(structures=("complex",), sizes=(2, 3))

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        if not self.spectrum.is_real:
            raise InputError(
                "A has a complex entry, so it has no real Jordan form. Use the type 'jordan_form'."
            )
        atoms = shared_atoms(*self.spectrum.repeated_eigenvalues)
        if any(atom.kind == "sqrt" and known_sign(atom.arguments[0]) is None for atom in atoms):
            raise InputError(
                "Whether the eigenvalues of A are real depends on its parameters, and so does the real "
                "Jordan form. Give the parameters numbers."
            )

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find a real Jordan form $J$ of $A$, and a real invertible ${T}$ with $A = {T}*J*{T}^-1$. "
            "Write a complex pair $sigma + pm(i*omega)$ as the block $[[sigma, omega], [-omega, sigma]]$.",
            T=self.letter,
        )
