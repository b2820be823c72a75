"""A problem's key as SymPy objects."""

import sympy
from sympy.core.symbol import Str

from ltigrade.grading.fields import Field
from ltigrade.notation.tree import Items, Name, Node, Words, spelling, transform
from ltigrade.notation.write.sympy import Expression, to_sympy
from ltigrade.problems.problem import Problem

_SEVERAL = ("vectors", "list", "coefficients", "partitions")


def key_to_sympy(problem: Problem, rounded: bool) -> dict[str, Expression]:
    def named(node: Node) -> Node:
        """So that an inertia I_1 is no identity matrix."""
        return (
            Name(spelling(node)) if isinstance(node, Name) and spelling(node) in problem.parameters else node
        )

    formulas = problem.key_formulas()
    return {f.name: _converted(f, transform(formulas[f.name], named), rounded) for f in problem.fields}


def _converted(field: Field, node: Node, rounded: bool) -> Expression:
    if isinstance(node, Words):
        return sympy.Tuple() if field.kind in _SEVERAL and node.text == "none" else Str(node.text)
    if field.kind in _SEVERAL and not isinstance(node, Items):
        node = Items((node,))
    return to_sympy(node, field.variable == "k", rounded)
