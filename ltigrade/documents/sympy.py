"""A problem's key as SymPy objects."""

from itertools import pairwise

import sympy
from sympy.core.symbol import Str

from ltigrade.grading.fields import Field
from ltigrade.notation.logic import ALL_VALUES, connective, ungrouped
from ltigrade.notation.tree import Items, Name, Node, Relation, Words, spelling, transform
from ltigrade.notation.write.sympy import Expression, to_sympy
from ltigrade.problems.problem import Problem

_SEVERAL = ("vectors", "list", "coefficients", "partitions", "points")


def key_to_sympy(problem: Problem, rounded: bool) -> dict[str, Expression]:
    def named(node: Node) -> Node:
        """So that an inertia I_1 is no identity matrix."""
        return (
            Name(spelling(node)) if isinstance(node, Name) and spelling(node) in problem.parameters else node
        )

    formulas = problem.key_formulas()
    return {f.name: _converted(f, transform(formulas[f.name], named), rounded) for f in problem.fields}


def _condition(node: Node, rounded: bool) -> Expression:
    if not isinstance(node := ungrouped(node), Relation):
        return sympy.true if node == ALL_VALUES else sympy.false
    if word := connective(node):
        return (sympy.And if word == "and" else sympy.Or)(*(_condition(side, rounded) for side in node.sides))
    pairs = pairwise(to_sympy(side, False, rounded) for side in node.sides)
    links = zip(pairs, node.signs, strict=True)
    return sympy.And(*(sympy.Rel(*pair, "==" if sign == "=" else sign) for pair, sign in links))


def _converted(field: Field, node: Node, rounded: bool) -> Expression:
    if field.kind == "condition":
        return _condition(node, rounded)
    if isinstance(node, Words):
        return sympy.Tuple() if field.kind in _SEVERAL and node.text == "none" else Str(node.text)
    if field.kind == "points" and isinstance(node, Items):  # its letters are symbols, with no sets to them
        node = Items(tuple(item for item in node.items if not isinstance(item, Relation)))
    if field.kind in _SEVERAL and not isinstance(node, Items):
        node = Items((node,))
    return to_sympy(node, field.variable == "k", rounded)
