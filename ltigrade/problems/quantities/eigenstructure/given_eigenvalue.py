"""Quantities that belong to one given eigenvalue of a matrix."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from ltigrade.algebra.jordan import Chain, chains_of
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import Scalar, is_exact, same, to_complex
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.system import DrawnSystem
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node, Number, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.canonical import NOT_UNIQUE, NotExportable
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.models.on_system import SQUARE, MatrixProblem, SystemQuantity
from ltigrade.problems.quantities.eigenstructure.canonical import canonical_chains
from ltigrade.problems.solutions.writing import eigenvalue_letter

V = TypeVar("V")

EIGENVALUE = Given("eigenvalue", "number", "an eigenvalue of A", shown=False)

_ROUNDING = 0.01


def given_eigenvalue(given: Givens, spectrum: Spectrum) -> Scalar:
    """The eigenvalue that is meant. An irrational one may be given as a decimal close to it alone."""
    typed, values = given.number("eigenvalue"), [value for value, _ in spectrum.eigenvalues]
    meant = [value for value in values if same(value, typed)]
    if not meant and any(isinstance(n, Number) and n.is_decimal for n in walk(given.tree("eigenvalue"))):
        near = [x for x in values if abs(to_complex(x - typed)) < _ROUNDING * abs(to_complex(x))]
        meant = near if len(near) == 1 and not is_exact(near[0]) and not given.parameters else []
    if not meant:
        listed = "" if given.parameters and not given.domain.closed else f" Choose from {_listed(spectrum)}."
        raise InputError(f"{to_plain(given.tree('eigenvalue'))} is not an eigenvalue of A.{listed}")
    return meant[0]


def _listed(spectrum: Spectrum) -> str:
    return to_plain(express([value for value, _ in spectrum.eigenvalues]))


class EigenvalueQuantity(SystemQuantity[V]):
    def read_givens(self) -> None:
        self.eigenvalue = given_eigenvalue(self.given, self.spectrum)
        self.multiplicity = self.spectrum.multiplicity(self.eigenvalue)
        self.shifted = self.A.shifted(self.eigenvalue)

    @cached_property
    def chains(self) -> list[Chain]:
        return chains_of(self.A, self.eigenvalue, self.multiplicity)

    def workings(self) -> Iterable[object]:
        return [self.shifted, *super().workings()]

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
