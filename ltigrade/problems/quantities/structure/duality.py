"""Observability of (A, C) is controllability of (Aᵀ, Cᵀ), so each pair of duals is written once."""

from __future__ import annotations

from typing import Any, ClassVar, NamedTuple

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node, Words
from ltigrade.problems.core.quantity import Rule
from ltigrade.problems.models.on_system import SystemQuantity, V
from ltigrade.problems.models.system import System
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.solutions.writing import times


class Duality(NamedTuple):
    """The input's or the output's side of a system, with the words for it."""

    port: str
    symbol: Node  # of its matrix
    noun: str
    adjective: str
    weaker: str  # what it is if its hidden modes decay

    @property
    def dual(self) -> bool:
        return self.port == "C"

    def turned(self, matrix: Matrix) -> Matrix:
        """Between this side's own layout and that of the input's side, either way."""
        return matrix.transpose() if self.dual else matrix

    def pair(self, system: System) -> tuple[Matrix, Matrix]:
        """(A, B), or (Aᵀ, Cᵀ)."""
        return self.turned(system.A), self.turned(system.C if self.dual else system.B)

    def product(self, of_A: Node, block: Node, flipped: bool = False) -> Node:
        """A·B, or C·A. `flipped` is for the vectors that test them: w·A, or A·v."""
        return times(block, of_A) if self.dual != flipped else times(of_A, block)

    def message(self, template: str, /, **holes: object) -> Message:
        """Any template may hold {dual?…|…}, {Q}, {port}, {noun}, {adjective} and {weaker}."""
        own = self._asdict() | {"dual": self.dual, "Q": self.symbol, "port": Name(self.port)}
        return Message(template, **own | holes)

    def say(self, template: str, /, **holes: object) -> Paragraph:
        return Paragraph(self.message(template, **holes).runs)


INPUT = Duality("B", formula("Q_c"), "controllability", "controllable", "stabilizable")
OUTPUT = Duality("C", formula("Q_o"), "observability", "observable", "detectable")


class Sided(SystemQuantity[V]):
    """One of two duals. Each names its `side`, and may name the `source` from which `follow` leads to it."""

    side: ClassVar[Duality]
    source: ClassVar[type[Sided[Any]]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "source" in vars(cls):
            cls.rules += (Rule((cls.source,), cls.follow),)

    def follow(self) -> V | None:
        raise NotImplementedError

    def read_givens(self) -> None:
        if not self.given.has(self.side.port):
            raise InputError(f"There is no {self.side.noun} without the given {self.side.port}.")
        self.pair = self.side.pair(self.system)
        self.n = self.A.height


def by_method(side: Duality, method: str | None) -> Message:
    """The end of a question, which names the method if one is set."""
    text = "{pbh? Use the PBH test.}{rank? Use the {noun} matrix.}"
    return side.message(text, pbh=method == "pbh", rank=method == "rank_test")


def verdict_word(true: bool) -> str:
    return "yes" if true else "no"


def yes_or_no(*adjectives: str, opposites: tuple[str, ...] = ()) -> Field:
    """The first adjective is the one that is asked about. Each is read as yes, and after `not` as no."""
    yes = [f"{degree}{word}" for word in adjectives for degree in ("", "completely ")]
    synonyms = dict.fromkeys(yes, "yes") | dict.fromkeys([*(f"not {word}" for word in yes), *opposites], "no")
    return Field("choice", Words(adjectives[0]), choices=("yes", "no"), synonyms=synonyms)
