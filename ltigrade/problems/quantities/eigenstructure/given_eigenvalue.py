"""Problems on one given eigenvalue of a matrix."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import ClassVar

from ltigrade.algebra.jordan import Chain, chains_of
from ltigrade.algebra.scalars import Scalar, is_exact, same, to_complex
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Answer, Value
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node, Number, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.solutions.writing import eigenvalue_letter
from ltigrade.problems.types.linear_algebra.matrices import SQUARE, MatrixProblem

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


class EigenvalueProblem(MatrixProblem):
    topic = "eigenstructure"
    takes: ClassVar[tuple[Given, ...]] = (SQUARE, EIGENVALUE)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.eigenvalue = given_eigenvalue(given, self.spectrum)
        self.multiplicity = self.spectrum.multiplicity(self.eigenvalue)
        self.shifted = self.A.shifted(self.eigenvalue)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        """Prefer the longest chain, then the most repeats, then a complex eigenvalue."""
        spectrum = system.spectrum
        ranked = [
            ((spectrum.index(value), count, to_complex(value).imag > 0), value)
            for value, count in spectrum.eigenvalues
        ]
        best = max(rank for rank, _ in ranked)
        return {"A": system.A, "eigenvalue": draws.choice([value for rank, value in ranked if rank == best])}

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.shifted, *key.values()]

    @cached_property
    def chains(self) -> list[Chain]:
        return chains_of(self.A, self.eigenvalue, self.multiplicity)

    @property
    def named(self) -> Node:
        """λ = 2, as it was given."""
        typed = self.given.tree("eigenvalue")
        template = (
            "{x} = {value}" if same(self.eigenvalue, self.given.number("eigenvalue")) else "{x} ~= {value}"
        )
        return formula(template, x=eigenvalue_letter(self.A), value=typed)

    @property
    def eigenvalue_text(self) -> str:
        return to_plain(self.given.tree("eigenvalue"))
