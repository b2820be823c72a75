"""The vectors that become the columns of T: eigenvectors, and the rest of their chains."""

from ltigrade.algebra.jordan import Chain, jordan_chains
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import same
from ltigrade.grading.fields import Field
from ltigrade.notation.formula import formula
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues


class Eigenvectors(SystemQuantity[list[Matrix]]):
    """Only working states them, and `working/eigenvectors.py` judges them one by one."""

    judged_by_key = False

    def field(self) -> Field:
        labels = ("u", "w", "x", "p", "xi", "eigenvector")
        return Field("vectors", formula("v_1"), shape=(self.A.height, 1), labels=labels)

    @rule(Eigenvalues)
    def _chain_by_chain(self) -> list[Matrix]:
        values = self[Eigenvalues].value

        def place(chain: Chain) -> int:
            return next((n for n, x in enumerate(values) if same(x, chain.eigenvalue)), len(values))

        return [
            vector for chain in sorted(jordan_chains(self.spectrum), key=place) for vector in chain.vectors
        ]
