"""Putting a course's own letters into formulas."""

from collections.abc import Iterable, Mapping

from ltigrade.notation.style import Style
from ltigrade.notation.tree import Name, Node, transform
from ltigrade.problems.solutions.solution import Block, Paragraph, Step


class Renaming:
    """Other names for letters that have no subscript."""

    def __init__(self, letters: Mapping[str, Node]) -> None:
        self._letters = letters

    def _renamed(self, node: Node) -> Node:
        if isinstance(node, Name) and node.subscript is None:
            return self._letters.get(node.name, node)
        return node

    def formula(self, node: Node) -> Node:
        return transform(node, self._renamed) if self._letters else node

    def paragraph(self, paragraph: Paragraph) -> Paragraph:
        return paragraph.map(self.formula)

    def blocks(self, blocks: Iterable[Block]) -> tuple[Block, ...]:
        return tuple(block.map(self.formula) for block in blocks)

    def steps(self, steps: Iterable[Step]) -> tuple[Step, ...]:
        return tuple(step.map(self.formula) if self._letters else step for step in steps)


class Lettering(Renaming):
    """A parameter called T, such as a sampling period, keeps its name."""

    def __init__(self, style: Style, parameters: frozenset[str]) -> None:
        wanted = {"i": style.imaginary, "T": style.basis}
        super().__init__(
            {old: Name(new) for old, new in wanted.items() if old != new and not {old, new} & parameters}
        )
