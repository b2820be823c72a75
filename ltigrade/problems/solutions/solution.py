"""Statements and worked solutions as data, for every output to render in its own way."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from msgspec import Struct

from ltigrade.notation.tree import Node
from ltigrade.notation.write.plain import to_plain


class Paragraph(Struct, frozen=True):
    """Prose. A `str` run is always plain text; a node is a formula set in the line."""

    runs: tuple[str | Node, ...]

    @property
    def text(self) -> str:
        return "".join(run if isinstance(run, str) else to_plain(run) for run in self.runs)

    def map(self, change: Callable[[Node], Node]) -> Paragraph:
        return Paragraph(tuple(run if isinstance(run, str) else change(run) for run in self.runs))


class Display(Struct, frozen=True):
    """A formula on a line of its own. The renderer breaks it if it is too wide."""

    formula: Node

    def map(self, change: Callable[[Node], Node]) -> Display:
        return Display(change(self.formula))


Block: TypeAlias = Paragraph | Display


class Step(Struct, frozen=True):
    """One stage of a solution. Its first paragraph says why it is taken, so it can serve as a hint."""

    title: Paragraph
    blocks: tuple[Block, ...]

    def map(self, change: Callable[[Node], Node]) -> Step:
        """With each of its formulas changed."""
        return Step(self.title.map(change), tuple(block.map(change) for block in self.blocks))


class Curve(Struct, frozen=True):
    label: str
    values: tuple[float, ...]


class ResponsePlot(Struct, frozen=True):
    """Curves over time, drawn as stems in discrete time."""

    times: tuple[float, ...]
    curves: tuple[Curve, ...]
    discrete: bool


class PhasePortrait(Struct, frozen=True):
    """The flow of a real 2×2 system, with its real eigen-directions as (eigenvalue, x1, x2)."""

    matrix: tuple[tuple[float, ...], ...]
    directions: tuple[tuple[float, float, float], ...]
    discrete: bool


class PoleMap(Struct, frozen=True):
    """Points of the complex plane beside the stability boundary. Repeats are written out."""

    poles: tuple[complex, ...]
    zeros: tuple[complex, ...]
    discrete: bool
    of_eigenvalues: bool = False


Plot: TypeAlias = ResponsePlot | PhasePortrait | PoleMap


class Solution(Struct, frozen=True):
    """A worked solution. The last step is a check that the student can repeat."""

    type: str
    method: str | None
    statement: tuple[Block, ...]
    steps: tuple[Step, ...]
    answer: tuple[Display, ...]
    key: str | dict[str, str]
    numeric: bool = False  # no tidy closed form exists, so the key is rounded
    plots: tuple[Plot, ...] = ()
