"""The minors and cofactors of A, and its adjugate. No type asks for them all, but working names them."""

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity, V
from ltigrade.problems.quantities.elimination.expansion import minor


class OfSquare(SystemQuantity[V]):
    """What a linear system leads back to only where it has as many equations as unknowns."""

    def read_givens(self) -> None:
        if self.A.height != self.A.width:
            raise InputError("A must be square.")


class Minors(OfSquare[Matrix]):
    entry_letters = ("M",)

    def field(self) -> Field:
        return Field("matrix", Name("M"), shape=self.A.shape)

    def derive(self) -> Matrix:
        span = range(self.A.height)
        return Matrix([minor(self.A, i, j) for j in span] for i in span)


class Cofactors(OfSquare[Matrix]):
    entry_letters = ("C",)

    def field(self) -> Field:
        return Field("matrix", Name("C"), shape=self.A.shape, labels=("cof(A)", "cof", "com(A)"))

    @rule(Minors)
    def _with_signs(self) -> Matrix:
        rows = enumerate(self[Minors].value.rows)
        return Matrix([-x if (i + j) % 2 else x for j, x in enumerate(row)] for i, row in rows)


class Adjugate(OfSquare[Matrix]):
    def field(self) -> Field:
        return Field("matrix", formula("adj(A)"), shape=self.A.shape, labels=("adj A",))

    @rule(Cofactors)
    def _transposed(self) -> Matrix:
        return self[Cofactors].value.transpose()
