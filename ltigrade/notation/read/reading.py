"""Text to tree: the one way in for every notation."""

from itertools import pairwise
from typing import NamedTuple

from ltigrade.algebra.limits import spend
from ltigrade.notation.read.doubts import Doubts
from ltigrade.notation.read.labels import Label
from ltigrade.notation.read.lexer import tokenize
from ltigrade.notation.read.matrices import Spacing, TableParser
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.read.shapes import settle_capital_i
from ltigrade.notation.tree import Grid, Node


class Parsed(NamedTuple):
    tree: Node
    list_of_rows: bool  # written as [[a, b], [c, d]], which may also be a list of vectors
    has_decimals: bool
    labels: tuple[Label, ...]  # those that stood first, and were dropped
    doubts: Doubts


def parse(
    text: str, setting: Setting, spacing: Spacing = Spacing.SQUARE_BRACKETS, doubts: Doubts | None = None
) -> Parsed:
    """Read the whole text, or raise `Unreadable` at the place where reading stopped."""
    spend(len(text) if doubts else 0)  # a text is read once for nothing
    tokens = tokenize(text, setting, wrapped=spacing is Spacing.WRAPPED)
    if spacing is Spacing.DOUBLE:
        for before, token in pairwise(tokens):
            token.spaced = token.at - before.end > 1 and token.spaced
    parser = TableParser(text, tokens, setting, spacing, doubts or Doubts())
    tree = parser.whole()
    if parser.saw_capital_i:
        tree = settle_capital_i(tree, setting)
    nested = isinstance(tree, Grid) and tree.at in parser.nested_lists
    return Parsed(tree, nested, parser.saw_decimal, tuple(parser.labels), parser.doubts)
