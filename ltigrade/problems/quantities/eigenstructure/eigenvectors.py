"""The vectors that become the columns of T: eigenvectors, and the rest of their chains."""

from ltigrade.algebra.linear.jordan import Chain, jordan_chains
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import same
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Mark
from ltigrade.notation.formula import formula
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues


class Eigenvectors(SystemQuantity[list[Matrix]]):
    """No type asks for them. In working, each is also held to its own eigenvalue and chain."""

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

    def judge(self, typed: list[Matrix], compare: Comparer) -> Mark:
        kernels = [self.A.shifted(x).power(count) for x, count in self.spectrum.eigenvalues]
        belongs = (not v.is_zero() and any(compare.solves(kernel, v) for kernel in kernels) for v in typed)
        starts = (
            compare.solves(self.A.shifted(x), v) for v in typed[:1] for x, _ in self.spectrum.eigenvalues
        )
        return Mark(any(starts) and all(belongs))
