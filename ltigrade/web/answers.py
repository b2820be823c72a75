"""The server's side of the answer form in `answer_form.html`."""

from typing import Any

from flask import get_template_attribute
from msgspec import Struct, to_builtins
from werkzeug.datastructures import MultiDict

from ltigrade.documents.pages.html import formula_html
from ltigrade.errors import Unreadable
from ltigrade.grading.fields import Field
from ltigrade.grading.options import Options
from ltigrade.grading.result import Result
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Grid, Items, Node
from ltigrade.notation.write.latex import to_latex
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import Problem
from ltigrade.problems.solutions.solution import Paragraph

_PREFIX = "answer."


class Blank(Struct, frozen=True):
    """One field as a form shows it. It holds nothing of the key."""

    field: Field
    symbol: Node
    options: tuple[Paragraph, ...] = ()  # of a multiple choice, in the order of the field's letters

    @property
    def has_grid(self) -> bool:
        """None where the student chooses the number of states, which a grid would give away."""
        field = self.field
        is_fixed = field.kind == "matrix" and field.states in (None, "none")
        return field.kind == "vectors" or (is_fixed and field.shape != (1, 1))

    @property
    def advice(self) -> str:
        """How to write this kind of answer in one box."""
        match self.field.kind:
            case "vectors":
                return "Vectors with commas between them, such as [1; 0], [2; 1]"
            case "list":
                return "Values in any order, such as -1, 2 + 3i, 2 - 3i"
            case "coefficients":
                return "Values in order, with commas between them"
            case "polynomial":
                return "A polynomial, such as s^2 + 3s + 2"
            case "condition":
                return "A condition, such as 0 < a < 2, a != 1 and b > 0, all values or none"
            case "general":
                mode = "2^k" if self.field.variable == "k" else "e^(2t)"
                return f"A formula with free constants C1, C2, …, such as C1 {mode} [1; 2] + C2 [0; 1]"
            case "points":
                return "Points, such as (0, 0), (±1, 2); a family, such as (k pi, 0) or (a, 2a); or none"
            case "partitions":
                return "Lists of block sizes, such as [3, 1], [2, 2]"
        if self.has_grid or self.field.states not in (None, "none"):
            return "The whole matrix, such as [1, 2; 3, 4], or as MATLAB, Python or LaTeX writes it"
        return f"A formula, such as {self.example}" if self.field.variable else "A number, such as -3/4"

    @property
    def example(self) -> str:
        """An entry in this field's variable, which shows the syntax."""
        examples = {
            "t": "2t e^(-3t) + cos(4t)",
            "k": "k (1/2)^k + 3^k",
            "s": "1/(s + 2)^2",
            "z": "z/(z - 2)^2",
        }
        return examples.get(self.field.variable or "", "-3/4")


def blanks(problem: Problem, style: Style) -> tuple[Blank, ...]:
    symbols = problem.symbols(style)
    return tuple(Blank(field, symbols[field.name], problem.options(style)) for field in problem.fields)


def posted_answer(form: "MultiDict[str, str]") -> dict[str, str]:
    """The text of each field, from a posted answer form. Ticked boxes come as one list of letters."""
    names = (name for name in form if name.startswith(_PREFIX))
    return {name.removeprefix(_PREFIX): ", ".join(form.getlist(name)) for name in names}


def _cells(node: Node) -> list[list[str]] | None:
    """The entries of a matrix, or of a list of columns set side by side."""
    items = node.items if isinstance(node, Items) else (node,)
    grids = [item.rows for item in items if isinstance(item, Grid)]
    if len(grids) < len(items) or len(set(map(len, grids))) != 1:
        return None
    if len(grids) > 1 and any(len(rows[0]) > 1 for rows in grids):
        return None
    return [[to_plain(entry) for row in beside for entry in row] for beside in zip(*grids, strict=True)]


def reading(node: Node) -> dict[str, Any]:
    """How a text was read. A matrix also comes cell by cell, to fill a grid."""
    return {
        "readable": True,
        "read_as": to_plain(node),
        "latex": to_latex(node),
        "mathml": str(formula_html(node, display=True)),
        "cells": _cells(node),
    }


def misreading(error: Unreadable) -> dict[str, Any]:
    return {"readable": False, "message": str(error), "at": error.at, "readings": list(error.readings)}


def preview(problem: Problem, field: str, text: str, options: Options, style: Style) -> dict[str, Any]:
    """The reply to a form's preview request, which posts `field` and `text`."""
    try:
        return reading(problem.preview(field, text, options, style))
    except Unreadable as error:
        return misreading(error)


def marks(result: Result) -> dict[str, Any]:
    """What the form's script needs to mark fields and entries."""
    return {"fields": to_builtins(result.fields)}


def checked(result: Result, explanation: str) -> dict[str, Any]:
    """The reply to a form's check request. `explanation` is the result's, typeset."""
    html = get_template_attribute("answer_form.html", "feedback")(result, explanation)
    return result.to_dict() | marks(result) | {"html": str(html)}
