"""Quantities that belong to one given eigenvalue of a matrix."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, ClassVar

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.jordan import Chain, chains_of
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import is_exact, same, to_complex
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.system import DrawnSystem
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Node, holds_decimal
from ltigrade.problems.core.canonical import NOT_UNIQUE, NotExportable
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import SQUARE, MatrixProblem, SystemQuantity, V
from ltigrade.problems.quantities.eigenstructure.canonical import canonical_chains
from ltigrade.problems.quantities.eigenstructure.characteristic import polynomial_step
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Step
from ltigrade.problems.solutions.writing import eigenvalue_letter

EIGENVALUE = Given("eigenvalue", "number", "an eigenvalue of A", shown=False)

_ROUNDING = 0.01


class EigenvalueQuantity(SystemQuantity[V]):
    def read_givens(self) -> None:
        """An irrational eigenvalue may be given as a decimal that is close to it alone."""
        given, values = self.given, [value for value, _ in self.spectrum.eigenvalues]
        typed, tree = given.number("eigenvalue"), given.tree("eigenvalue")
        meant = [value for value in values if same(value, typed)]
        if not meant and holds_decimal(tree):
            near = [x for x in values if abs(to_complex(x - typed)) < _ROUNDING * abs(to_complex(x))]
            meant = near if len(near) == 1 and not is_exact(near[0]) and not given.parameters else []
        if not meant:
            probed = given.parameters and not given.domain.closed
            text = "{x} is not an eigenvalue of A.{probed?| Choose from {values}.}"
            raise InputError(Message(text, x=tree, probed=probed, values=express(values)).text)
        self.eigenvalue = meant[0]
        self.multiplicity = self.spectrum.multiplicity(self.eigenvalue)
        self.shifted = self.A.shifted(self.eigenvalue)

    @cached_property
    def chains(self) -> list[Chain]:
        return chains_of(self.A, self.eigenvalue, self.multiplicity)

    def workings(self) -> Iterable[object]:
        return [self.shifted, *super().workings()]

    def multiplicity_steps(self) -> Iterable[Step]:
        """The algebraic multiplicity, which needs no other root."""
        x, root, count = eigenvalue_letter(self.A), self.eigenvalue, self.multiplicity
        factor = express(Polynomial.with_roots([root]), x)
        rest = self.spectrum.characteristic // Polynomial.with_roots([root] * count)
        power = formula("{f}^{m}", f=factor, m=count) if count > 1 else factor
        reason = (
            "{more?At ${x} = {root}$ the last factor is ${y} != 0$|No other factor is left}, so the "
            "algebraic multiplicity is {count}."
        )
        yield polynomial_step(self.spectrum)
        yield step(
            "Divide out the root",
            say("Divide $p({x})$ by {factor} for as long as that leaves no remainder.", x=x, factor=factor),
            show("p({x}) = {f}*{q}" if rest.degree else "p({x}) = {f}", x=x, f=power, q=express(rest, x)),
            say(reason, more=rest.degree, x=x, root=root, y=rest(root), count=count),
        )

    def only_chain(self) -> list[Matrix]:
        """In canonical form."""
        if len(self.chains) > 1:
            raise NotExportable(NOT_UNIQUE)
        return canonical_chains(self.spectrum, self.eigenvalue)[0].vectors


class EigenvalueProblem(MatrixProblem):
    takes: ClassVar[tuple[Given, ...]] = (SQUARE, EIGENVALUE)
    asked: EigenvalueQuantity[Any]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        """Prefer the longest chain, then the most repeats, then a complex eigenvalue."""
        spectrum = system.spectrum
        ranked = [
            ((spectrum.index(value), count, to_complex(value).imag > 0), value)
            for value, count in spectrum.eigenvalues
        ]
        best = max(rank for rank, _ in ranked)
        return {"A": system.A, "eigenvalue": draws.choice([value for rank, value in ranked if rank == best])}

    @property
    def named(self) -> Node:
        """λ = 2, as it was given."""
        is_exact = same(self.asked.eigenvalue, self.given.number("eigenvalue"))
        template = "{x} = {value}" if is_exact else "{x} ~= {value}"
        return formula(template, x=eigenvalue_letter(self.asked.A), value=self.given.tree("eigenvalue"))
