"""A problem type: which givens it takes and draws, which quantities it asks for, and in what words."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar

from ltigrade.generator.needs import Needs
from ltigrade.notation.tree import Node
from ltigrade.problems.core.denial import Denial
from ltigrade.problems.core.only import narrowed
from ltigrade.problems.core.quantity import Quantity, Several, Work
from ltigrade.problems.core.registry import register
from ltigrade.problems.givens.given import ASSUME, TIME, Given
from ltigrade.problems.givens.written import Written
from ltigrade.problems.solutions.solution import Paragraph

if TYPE_CHECKING:
    from ltigrade.algebra.linear.matrix import Matrix
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem


class ProblemType(ABC):
    """A subclass with a `name` must be the one that the registry lists under it."""

    name: ClassVar[str]
    title: ClassVar[str]
    takes: ClassVar[tuple[Given, ...]]
    asks: ClassVar[type[Quantity[Any]] | Mapping[str, type[Quantity[Any]]]]  # one, or several by field name
    needs: ClassVar[Needs] = Needs()
    has_condition: ClassVar[bool] = False  # whether parameter_condition asks where its answer is yes
    denial: ClassVar[type[Denial] | None] = None  # the answer where what is asked for does not exist
    topic: ClassVar[str]
    methods: ClassVar[tuple[str, ...]]  # unless set, those of the quantity
    is_own: ClassVar[bool] = False  # an instructor words it, and no module can draw it
    by_hand: ClassVar[bool] = False  # a person marks it
    also_takes: ClassVar[Collection[str]] = ()  # givens that it reads by itself, and that are never printed
    ask: ClassVar[tuple[str, ...]] = ()  # the fields that are asked for, if not all

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            cls.topic = register(cls)
            cls.takes = (*(given for given in cls.takes if given is not ASSUME), ASSUME)
            if not hasattr(cls, "methods"):
                cls.methods = () if isinstance(cls.asks, Mapping) else cls.asks.methods

    def __init__(self, work: Work) -> None:
        self.work = work
        self.given = work.given
        self.asked = self.quantity()
        self.due = narrowed(self.asked, self.ask) if self.ask else self.asked  # what is printed and marked
        if self.denial and (denial := self.denial(work, self.due)).applies():
            self.due = denial

    @classmethod
    @lru_cache(maxsize=256)
    def asking(cls, ask: tuple[str, ...]) -> type[ProblemType]:
        """The same type, narrowed to some of its fields."""
        return type(cls.__name__, (cls,), {"ask": ask}) if ask else cls

    @classmethod
    def posing(cls, given: Mapping[str, str]) -> type[ProblemType]:
        """The type of the problem with these givens. An own type takes whichever its question names."""
        return cls

    @classmethod
    def written(cls, given: Mapping[str, str]) -> Written:
        return Written(cls.takes, given, discrete=cls.needs.time == "discrete")

    @classmethod
    def posed(cls, given: Mapping[str, str]) -> dict[str, str]:
        """The givens that make it this problem, however it is worded and marked."""
        return dict(given)

    def options(self) -> dict[str, Paragraph]:
        """What a sheet prints to choose from, by letter."""
        return {}

    def remarks(self) -> list[Paragraph]:
        """What a marker must know of the key, where the solution does not say it."""
        return []

    def rubric(self) -> list[Paragraph]:
        """What a person gives points for."""
        return []

    def rubric_points(self) -> list[float]:
        """The most that each line of the rubric gives."""
        return []

    def is_asked(self, field: str) -> bool:
        """For a task that names only what is asked. Any other is followed by "Give only …"."""
        return any(each.name == field for each in self.due.fields())

    def quantity(self) -> Quantity[Any]:
        return Several(self.work, self.asks) if isinstance(self.asks, Mapping) else self.work[self.asks]

    @property
    def symbol(self) -> Node:
        """Of the first field."""
        return self.asked.fields()[0].symbol

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        """Givens, as values or as text. Raises `Redraw` if the system does not suit."""
        ports = [name for name in cls.needs.ports if name != "D" or not system.D.is_zero()]
        time = ["time"] if TIME in cls.takes else []
        return {name: getattr(system, name) for name in ("A", *ports, *time)}

    def new_system(self) -> Mapping[str, Matrix]:
        """The matrices on which the later parts of a problem are drawn, if this part sets them up."""
        return {}

    def context(self) -> Paragraph | None:
        """The sentence that leads to the givens. Parts of a problem that agree on it share it."""
        return None

    def premise(self, others: Collection[str]) -> Paragraph | None:
        """What `context` says beside the model, for a system that has been introduced already.

        `others` names the givens of the problem's other parts.
        """
        return None

    @abstractmethod
    def task(self, method: str | None) -> Paragraph:
        """What to do, naming the givens by their symbols. `method` is None where the choice is free."""
