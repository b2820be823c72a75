"""A longest Jordan chain of an eigenvalue."""

from collections.abc import Iterable
from itertools import islice

from flint import fmpq

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.generator.needs import Needs
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.bases import mark_chain
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Words
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.quantities.eigenstructure.canonical import CHAIN_ZEROS, LEADING_ONE
from ltigrade.problems.quantities.eigenstructure.chains import chain_steps, shifted_name
from ltigrade.problems.quantities.eigenstructure.decomposition import CHAIN_REVERSED, CHAIN_SCALED
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EigenvalueProblem, EigenvalueQuantity
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Display, Paragraph, Step
from ltigrade.problems.solutions.writing import equation, indexed

_SIGN = Finding(
    "Your vectors follow λI − A. A chain follows A − λI, and the sign matters here.", "sign_of_a", 0.5
)


def _alternating(chain: list[Matrix]) -> list[Matrix]:
    return [-v if n % 2 else v for n, v in enumerate(chain)]


class JordanChain(EigenvalueQuantity[list[Matrix]]):
    def field(self) -> Field:
        return Field("vectors", Words("chain"), shape=(self.A.height, 1), chain=True)

    def derive(self) -> list[Matrix]:
        return self.chains[0].vectors

    def verify(self, value: list[Matrix]) -> bool:
        linked = [self.shifted @ v for v in value] == [Matrix.zeros(self.A.height, 1), *value[:-1]]
        return linked and not value[0].is_zero() and len(value) == self.spectrum.index(self.eigenvalue)

    def judge(self, typed: list[Matrix], compare: Comparer) -> Mark:
        return mark_chain(typed, self.A, self.eigenvalue, len(self.value), compare)

    def mistakes(self) -> Iterable[Mistake[list[Matrix]]]:
        if len(chain := self.value) > 1:
            yield CHAIN_REVERSED.giving(lambda: chain[::-1])
            yield _SIGN.giving(lambda: _alternating(chain))
            yield CHAIN_SCALED.giving(lambda: [*chain[:-1], chain[-1] * fmpq(2)])

    def diagnose(self, typed: list[Matrix], compare: Comparer) -> Iterable[Finding]:
        if self.judge(_alternating(typed), compare).correct:
            yield _SIGN

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self.multiplicity_steps()
        yield from islice(chain_steps(self.A, self.chains), 2)  # up to the first chain
        if len(self.value) == 1:
            yield step(
                "Compare the multiplicities",
                "A chain goes past its eigenvector only where there are fewer eigenvectors than repeats.",
                "None is missing here, so every chain has length 1, and $v_1$ alone is a longest one.",
            )

    def check(self, method: str | None) -> Step:
        N, checks = shifted_name(self.eigenvalue), []
        for n, v in enumerate(self.value):
            sides = formula("{N}*{v}", N=N, v=indexed("v", n)), formula("{N}*{v}", N=self.shifted, v=v)
            checks.append(Display(equation(*sides, self.shifted @ v, *([indexed("v", n - 1)] if n else []))))
        why = "{N} must take the eigenvector to zero, and each later vector to the one before it."
        return step("Check", say(why, N=N), *checks)

    def canonical(self) -> Iterable[Canonical]:
        text = "{scale} {zeros} Fill any columns that are left over with 0."
        rules = say(text, scale=LEADING_ONE, zeros=CHAIN_ZEROS)
        yield Canonical(self.only_chain(), (rules,), counts=range(1, self.A.height + 1))


class JordanChainProblem(EigenvalueProblem):
    name = "jordan_chain"
    title = "Jordan chain"
    asks = JordanChain
    needs = Needs(structures=("defective",), sizes=(2, 3))

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find a longest Jordan chain $v_1, v_2, dots$ of $A$ for the eigenvalue {named}, with the "
            "eigenvector first.",
            named=self.named,
        )
