"""The eigenvalues that the input cannot move or the output cannot see, and the PBH test for them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import ClassVar

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.krylov import restricted, unreached_polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import Scalar, conjugate, is_real, same
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Mark
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Words
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.elimination.kernels import kernel_basis
from ltigrade.problems.quantities.structure.duality import INPUT, OUTPUT, Sided
from ltigrade.problems.quantities.structure.rank_test import (
    ControllabilityMatrix,
    KalmanMatrix,
    ObservabilityMatrix,
)
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import chain, eigenvalue_letter, grouped, indexed, times


class HiddenModes(Sided[list[Scalar]]):
    """Each as often as it is hidden."""

    source: ClassVar[type[KalmanMatrix]]

    def field(self) -> Field:
        return Field("list", Words(f"un{self.side.adjective} modes"))

    @cached_property
    def polynomial(self) -> Polynomial:
        return unreached_polynomial(*self.pair)

    def derive(self) -> list[Scalar]:
        return repeated(roots(self.polynomial, self.domain)) if self.polynomial.degree else []

    def follow(self) -> list[Scalar] | None:
        if not self._normals:
            return []
        basis = Matrix.beside(self._normals)
        part = basis.solve(self.pair[0].transpose() @ basis)  # there is none after a slip in the matrix
        return repeated(roots(part.characteristic(), self.domain)) if part else None

    @rule(Eigenvalues)
    def _among_the_eigenvalues(self) -> list[Scalar]:
        return [x for x in self.derive() if any(same(x, found) for found in self[Eigenvalues].value)]

    def verify(self, value: list[Scalar]) -> bool:
        failing = [x for x, _ in self.spectrum.eigenvalues if self.pencil(x).rank() < self.n]
        return len(value) == len(self._normals) and all(
            any(same(x, y) for y in others)
            for own, others in ((value, failing), (failing, value))
            for x in own
        )

    def judge(self, typed: list[Scalar], compare: Comparer) -> Mark:
        return compare.mark_unordered(typed, self.value, "hidden mode")

    def pencil(self, x: Scalar) -> Matrix:
        """[λI - A, B]."""
        return Matrix.beside([-self.pair[0].shifted(x), self.pair[1]])

    def _pencil_name(self, x: Node) -> Node:
        return formula("[[{x}*I - A], [C]]" if self.side.dual else "[[{x}*I - A, B]]", x=x)

    def pbh_step(self, values: Sequence[Scalar], *ending: Block) -> Step:
        """The test of these eigenvalues."""
        side, letter, blocks = self.side, eigenvalue_letter(self.A), list[Block]()
        for place, x in enumerate(values):
            if self._is_real and not is_real(x) and any(same(conjugate(x), y) for y in values[:place]):
                blocks.append(say("Its conjugate {x} fares the same, since the matrices are real.", x=x))
                continue
            pencil = self.pencil(x)
            text = (
                "For ${letter} = {x}$ the rank is {full?full, so the mode is |below {n}, so the mode is "
                "un}{adjective}:"
            )
            blocks.append(side.say(text, letter=letter, x=x, n=self.n, full=pencil.rank() == self.n))
            blocks.append(show("rank({M}) = {r}", M=side.turned(pencil), r=pencil.rank()))
        why = "The mode of an eigenvalue {letter} is {adjective} exactly when {pencil} has the full rank {n}."
        reason = side.say(why, letter=letter, pencil=self._pencil_name(letter), n=self.n)
        return step("Apply the PBH test", reason, *blocks, *ending)

    @property
    def _is_real(self) -> bool:
        return self.spectrum.is_real and all(map(is_real, self.pair[1].entries))

    @cached_property
    def _normals(self) -> list[Matrix]:
        return kernel_basis(self.side.turned(self[self.source].value).transpose())

    def steps(self, method: str | None = None) -> Iterable[Step]:
        """On from the matrix of the rank test, whose rank falls short."""
        side, letter, A = self.side, eigenvalue_letter(self.A), self.pair[0]
        basis = Matrix.beside(self._normals)
        W, part = side.turned(basis.transpose()), side.turned(restricted(A.transpose(), basis).transpose())
        why = (
            "{dual?The states with ${Q}*v = 0$ never show in the output. Take a basis of them as the columns "
            "of $V$. They move by $A*V = V*A_u$|The input has no effect on $w*x$ if $w*{Q} = 0$. Take a "
            "basis of such rows as the rows of $W$. They move by $W*A = A_u*W$}, so the eigenvalues of $A_u$ "
            "are the un{adjective} modes."
        )
        name, moved = (Name("V"), self.A @ W) if side.dual else (Name("W"), W @ self.A)
        yield step(
            side.say("Find the un{adjective} modes"),
            side.say(why),
            chain(name, W),
            chain(side.product(Name("A"), name, flipped=True), moved),
            chain(formula("A_u"), part),
            say("Its characteristic polynomial is {p}.", p=express_factored(self.polynomial, letter)),
        )

    def witness(self, x: Scalar, number: int | None = None) -> list[Block]:
        """An eigenvector that shows this mode to be hidden."""
        side = self.side
        w = side.turned(kernel_basis(self.pencil(x).transpose())[0].transpose())
        port, letter = side.turned(self.pair[1]), "v" if side.dual else "w"
        vector = Name(letter) if number is None else indexed(letter, number)

        def applied(name: str, matrix: Matrix) -> list[object]:
            pairs = ((Name(name), vector), (express(matrix), express(w)))
            return [
                *(side.product(*pair, flipped=True) for pair in pairs),
                matrix @ w if side.dual else w @ matrix,
            ]

        text = (
            "{dual?For the eigenvalue {x}, the eigenvector {v} has $C*{v} = 0$, so its mode never shows in "
            "the output|The left eigenvector {v} of {x} has ${v}*B = 0$, so the input cannot move its mode}:"
        )
        return [
            side.say(text, x=x, v=vector),
            chain(vector, w),
            chain(*applied("A", self.A), times(grouped(x), vector)),
            chain(*applied(side.port, port)),
        ]


class UncontrollableModes(HiddenModes):
    side, source = INPUT, ControllabilityMatrix


class UnobservableModes(HiddenModes):
    side, source = OUTPUT, ObservabilityMatrix
