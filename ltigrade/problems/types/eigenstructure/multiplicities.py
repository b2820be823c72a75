"""The algebraic and the geometric multiplicity of an eigenvalue."""

from collections.abc import Iterable

from flint import fmpq

from ltigrade.algebra.numbers.scalars import Scalar, same
from ltigrade.generator.needs import Needs
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Words
from ltigrade.problems.core.quantity import Group
from ltigrade.problems.quantities.eigenstructure.chains import shifted_name
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EigenvalueProblem, EigenvalueQuantity
from ltigrade.problems.quantities.elimination.kernels import kernel_blocks
from ltigrade.problems.quantities.elimination.row_reduction import counted_rank
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import chain, in_words


class Multiplicities(Group[Scalar], EigenvalueQuantity[dict[str, Scalar]]):
    def fields(self) -> tuple[Field, ...]:
        return tuple(Field("number", Words(name), name, whole=True) for name in ("algebraic", "geometric"))

    def derive(self) -> dict[str, Scalar]:
        return {"algebraic": fmpq(self.multiplicity), "geometric": fmpq(self.A.height - self.shifted.rank())}

    def verify(self, value: dict[str, Scalar]) -> bool:
        n = self.A.height
        nullities = [n - counted_rank(self.shifted.power(m)) for m in (n, 1)]
        return nullities == [value["algebraic"], value["geometric"]]

    def mistakes(self) -> Iterable[Mistake[dict[str, Scalar]]]:
        algebraic, geometric = self.value["algebraic"], self.value["geometric"]
        if algebraic != geometric:
            hint = "The two multiplicities need not be equal. Count the free variables of (A − λI)x = 0."
            yield Mistake("multiplicities_equated", hint, 0.5, lambda: {"geometric": algebraic})
            hint = "Go over which multiplicity counts roots, and which counts eigenvectors."
            yield Mistake("fields_swapped", hint, 0, lambda: {"algebraic": geometric, "geometric": algebraic})
        if (rank := self.A.height - geometric) not in (geometric, algebraic):
            hint = "The eigenvectors are counted by the free variables of A − λI, not by its pivots."
            yield Mistake("rank_for_nullity", hint, 0.5, lambda: {"geometric": rank})

    def diagnose(self, typed: dict[str, Scalar], compare: Comparer) -> Iterable[Finding]:
        if not same(typed["algebraic"], self.value["algebraic"]):
            yield Finding("Count how often the eigenvalue's factor divides the characteristic polynomial.")
        yield Finding("Reduce A − λI and count its free variables: that is the geometric multiplicity.")

    def steps(self, method: str | None = None) -> Iterable[Step]:
        name, free = shifted_name(self.eigenvalue), self.A.height - self.shifted.rank()
        found = "That leaves {free}, so the geometric multiplicity is {n}."
        yield from self.multiplicity_steps()
        yield step(
            "Count the eigenvectors",
            say("The geometric multiplicity is the number of free variables of ${N}*x = 0$.", N=name),
            *kernel_blocks(self.shifted, name),
            say(found, free=in_words(free, "free variable"), n=free),
        )

    def check(self, method: str | None) -> Step:
        name, n = shifted_name(self.eigenvalue), self.A.height
        settled = max(self.spectrum.index(self.eigenvalue), 2)
        top, raised = formula("{N}^{m}", N=name, m=settled), self.shifted.power(settled)
        why = "The null spaces of the powers of {N} grow until their dimension is the algebraic multiplicity."
        count = show("dim(ker({N})) = {n} - {r} = {d}", N=top, n=n, r=raised.rank(), d=self.multiplicity)
        return step("Check", say(why, N=name), chain(top, raised), count)


class MultiplicitiesProblem(EigenvalueProblem):
    name = "multiplicities"
    title = "Algebraic and geometric multiplicity"
    asks = Multiplicities
    needs = Needs(structures=("repeated", "defective", "nilpotent"), sizes=(3, 4))

    def task(self, method: str | None) -> Paragraph:
        return say("Find the algebraic and the geometric multiplicity of the eigenvalue {x}.", x=self.named)
