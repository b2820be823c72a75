"""A real T and a J in real Jordan form."""

from ltigrade.algebra.numbers.domain import known_sign
from ltigrade.algebra.numbers.symbolic import shared_atoms
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.problems.quantities.eigenstructure.convention import DecompositionProblem
from ltigrade.problems.quantities.eigenstructure.decomposition import Decomposition
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class RealJordanForm(Decomposition):
    def read_givens(self) -> None:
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


class RealJordanFormProblem(DecompositionProblem):
    name = "real_jordan_form"
    title = "Real Jordan form"
    asks = RealJordanForm
    needs = Needs(structures=("complex",), sizes=(2, 3))

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find a real Jordan form $J$ of $A$, and a real invertible ${T}$ with {relation}. "
            "Write a complex pair $sigma + pm(i*omega)$ as the block $[[sigma, omega], [-omega, sigma]]$.",
            T=self.symbol,
            relation=self.relation,
        )
