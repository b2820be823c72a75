"""An instructor's own `$…$` maths. Only commands that set a formula pass, so it can do nothing else in TeX."""

import re

from ltigrade.errors import InputError
from ltigrade.notation.latex import GREEK
from ltigrade.notation.tree import Markup

_ALLOWED = {
    *GREEK,
    *["frac", "dfrac", "tfrac", "sqrt", "binom", "left", "right", "begin", "end", "text", "mathrm", "mathbf", "mathit", "mathcal", "mathbb", "mathsf", "boldsymbol", "operatorname", "dot", "ddot", "hat", "bar", "tilde", "vec", "overline", "sin", "cos", "tan", "exp", "ln", "log", "det", "dim", "ker", "lim", "max", "min", "sum", "int", "prod", "cdot", "times", "pm", "mp", "le", "ge", "leq", "geq", "ne", "neq", "approx", "to", "in", "infty", "dots", "cdots", "ldots", "vdots", "ddots", "quad", "qquad", "top"],
}


def latex_markup(text: str) -> Markup:
    for command in re.findall(r"\\([A-Za-z]+)", text):
        if command not in _ALLOWED:
            raise InputError(f"The command \\{command} is not allowed in ${text}$.")
    return Markup(text)
