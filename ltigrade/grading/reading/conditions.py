"""A field that holds a condition on the parameters."""

import re
from collections.abc import Iterator
from contextlib import suppress

from ltigrade.errors import Unreadable
from ltigrade.grading.answers import Reading, Scope
from ltigrade.grading.fields import Field
from ltigrade.grading.regions import region_of
from ltigrade.notation.dialects.conditions import ConditionReader
from ltigrade.notation.tree import holds_decimal


def read_condition(
    text: str, field: Field, scope: Scope, decimal_comma: bool, regrouped: bool = False
) -> Reading:
    names, verdicts = scope.unknowns, {phrase: word == "yes" for phrase, word in field.synonyms.items()}
    reader = ConditionReader(
        names, verdicts, lambda node: region_of(node, names).is_empty(), decimal_comma, regrouped
    )
    tree = reader.read(text)
    return Reading(field, tree, has_decimals=holds_decimal(tree), value=region_of(tree, names))


def other_conditions(text: str, field: Field, scope: Scope, decimal_comma: bool) -> Iterator[Reading]:
    """With `and` and `or` grouped the other way, or with the other meaning of a comma between digits."""
    for comma, regrouped in [
        (decimal_comma, True),
        *[(not decimal_comma, False)] * bool(re.search(r"\d,\d", text)),
    ]:
        with suppress(Unreadable):
            yield read_condition(text, field, scope, comma, regrouped)
