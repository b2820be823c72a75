"""The life cycle that every problem type follows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from ltigrade.algebra.spectrum import Spectrum, spectrum_of
from ltigrade.generator.needs import Needs
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Answer, Field, Value
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.tree import Node
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.solutions.solution import Paragraph, Plot, Step

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem


class ProblemType(ABC):
    """One problem with its givens read. Setting `name` on a subclass registers it as a type.

    The same code runs on two kinds of givens. For verdicts, parameters are rationals and irrational
    numbers are balls. For keys and solutions `symbolic` is set, and both stay in closed form.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    topic: ClassVar[str]
    takes: ClassVar[tuple[Given, ...]]
    methods: ClassVar[tuple[str, ...]] = ()  # the first that applies is the default
    needs: ClassVar[Needs] = Needs()

    def __init__(self, given: Givens) -> None:
        """Subclasses raise `InputError` here for givens that do not fit together."""
        self.given = given
        self.domain = given.domain

    @cached_property
    def spectrum(self) -> Spectrum:
        """Of the given A."""
        return spectrum_of(self.given.matrix("A"), self.domain)

    @classmethod
    @abstractmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        """Givens, as values or as text. Raises `Redraw` if the system does not suit."""

    @abstractmethod
    def fields(self) -> tuple[Field, ...]: ...

    @abstractmethod
    def key(self) -> Answer:
        """A right answer, by field name. Time is counted from t0 or k0."""

    @abstractmethod
    def verify(self, key: Answer) -> bool:
        """Whether the key has its defining property. No key is printed without it."""

    def written_key(self, key: Answer) -> dict[str, Node]:
        """How to print a field of the key, where its value written out would not do, as for 3²⁰²⁰."""
        return {}

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        """Mark one field. `answer` holds just the fields that were typed and have the right shape."""
        return compare.mark(answer[field], key[field])

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
        """The typical mistakes, to be carried out on this very problem."""
        return ()

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        """What the properties of a wrong answer show. It has every field, with decimals as spelled.

        Findings with a code all count. Of the rest, only the first is asked for and shown.
        """
        return ()

    def context(self) -> Paragraph | None:
        """The sentence that leads to the givens. Parts of a problem that agree on it share it."""
        return None

    @abstractmethod
    def task(self, method: str | None) -> Paragraph:
        """What to do, naming the givens by their symbols. `method` is None where the choice is free."""

    def applicable_methods(self) -> tuple[str, ...]:
        return self.methods

    @abstractmethod
    def solve(self, method: str | None) -> Iterable[Step]:
        """The worked solution, ending with a check. `method` is None only for a type that has none."""

    def plots(self, key: Answer) -> Iterable[Plot]:
        return ()

    def workings(self, key: Answer) -> Iterable[Value]:
        """The values that a student writes down on the way, from which effort is measured."""
        return key.values()
