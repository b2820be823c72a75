"""T and a diagonal J."""

from collections.abc import Iterable

from msgspec.structs import replace

from ltigrade.algebra.linear.jordan import Chain, jordan_form
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs
from ltigrade.grading.fields import Field
from ltigrade.problems.core.denial import Denial
from ltigrade.problems.quantities.eigenstructure.chains import shifted_name
from ltigrade.problems.quantities.eigenstructure.convention import DecompositionProblem
from ltigrade.problems.quantities.eigenstructure.decomposition import Decomposition
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import in_words


class Diagonalization(Decomposition):
    form = "diagonal"

    def fields(self) -> tuple[Field, ...]:
        return tuple(replace(field, denial="not diagonalizable") for field in super().fields())

    def derive(self) -> dict[str, Matrix]:
        if self.defective:
            raise InputError("A is not diagonalizable.")
        return super().derive()


class Defect(Denial):
    refutation = "{T} must be invertible and J diagonal, with A{T} = {T}J. Yours fail one of these."

    def read_givens(self) -> None:
        self.whole = self[Diagonalization]

    def applies(self) -> bool:
        return self.whole.defective

    @property
    def chain(self) -> Chain:
        return next(chain for chain in self.whole.chains if len(chain.vectors) > 1)

    def verify(self, value: dict[str, str]) -> bool:
        N = self.whole.A.shifted(self.chain.eigenvalue)
        return (N @ N).rank() < N.rank()

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self[Eigenvalues].steps()
        x, A = self.chain.eigenvalue, self.whole.A
        N, count = A.shifted(x), self.whole.spectrum.multiplicity(x)
        work = GaussJordan(N)
        text = "So {x}, of multiplicity {n}, has only {vectors}. Therefore $A$ is not diagonalizable."
        yield step(
            "Count the eigenvectors",
            "A repeated eigenvalue must have as many independent eigenvectors as it has repeats, or there "
            "are too few for a basis.",
            show("{name} = {N}", name=shifted_name(x), N=N),
            *work.blocks(),
            show(
                "dim(ker({name})) = {size} - {rank} = {left}",
                name=shifted_name(x),
                size=A.height,
                rank=N.rank(),
                left=A.height - N.rank(),
            ),
            say(text, x=x, n=count, vectors=in_words(A.height - N.rank(), "independent eigenvector")),
        )

    def check(self, method: str | None) -> Step:
        x, (first, second, *_) = self.chain
        N = self.whole.A.shifted(x)
        why = (
            "If $A$ were diagonalizable, {N} could not take a vector to 0 in two steps without doing so in "
            "one."
        )
        lines = (show("{N}*{v} = {w}", N=N, v=v, w=N @ v) for v in (second, first))
        return step("Check", say(why, N=shifted_name(x)), *lines)

    def workings(self) -> Iterable[object]:
        """As for a matrix that has an answer, so that the two cases can share an exam."""
        T, J = jordan_form(self.whole.chains)
        return [self.whole.spectrum.characteristic, T, J, *[T.inverse()] * self.given.maps_to_new]


class DiagonalizeProblem(DecompositionProblem):
    name = "diagonalize"
    title = "Diagonalization"
    asks = Diagonalization
    denial = Defect
    needs = Needs(structures=("distinct", "complex", "repeated"), sizes=(2, 3), diagonalizable=True)

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find an invertible ${T}$ and a diagonal $J$ with {relation}, or say that there are none.",
            T=self.symbol,
            relation=self.relation,
        )
